//! What counts as a clone, and of which kind.

mod properties;
pub mod random;

use hornflow_analysis::{CloneGroup, CloneMember, CloneOptions, Clones};
use hornflow_ir::{Program, Project};

#[track_caller]
pub fn program(files: &[(&str, &str)]) -> Program {
    let project = Project::from_texts(files.iter().copied());
    assert_eq!(project.diagnostics().count(), 0, "{files:?}");
    Program::new(project, &[])
}

/// Each group as its kind and members, and the mapping of those in which an argument moves.
fn describe(files: &[(&str, &str)], options: CloneOptions) -> Vec<String> {
    let member = |member: &CloneMember<'_>| {
        let positions =
            member.mapping().iter().map(|to| to.map_or("-".into(), |to| (to + 1).to_string()));
        let is_moved = (0..).zip(member.mapping()).any(|(from, &to)| to != Some(from));
        let mapping = if is_moved {
            format!("[{}]", positions.collect::<Vec<_>>().join(","))
        } else {
            String::new()
        };
        let module =
            if member.module() == "user" { String::new() } else { format!("{}:", member.module()) };
        format!(" {module}{}{mapping}", member.name())
    };
    let group = |group: &CloneGroup<'_>| {
        group.kind().as_str().to_owned() + &group.members().iter().map(member).collect::<String>()
    };
    Clones::new(&program(files), options).groups().iter().map(group).collect()
}

fn groups(text: &str) -> Vec<String> {
    describe(&[("a.pl", text)], CloneOptions::default())
}

/// The exact groups of any size, sorted.
fn exact(text: &str) -> Vec<String> {
    let mut groups =
        describe(&[("a.pl", text)], CloneOptions::default().min_size(0).similarity(1.0));
    groups.sort();
    groups
}

const NONE: [&str; 0] = [];
const APPEND: &str = "app([], L, L). app([H|T], L, [H|R]) :- app(T, L, R).\n";

#[test]
fn size_counts_the_clauses_as_written() {
    let text = format!("{APPEND} cat(C, [], C). cat([I|A], [I|B], C) :- cat(A, B, C).");
    let program = program(&[("a.pl", &text)]);
    let clones = Clones::new(&program, CloneOptions::default().min_size(17));
    assert_eq!((clones.groups()[0].size(), clones.groups()[0].saved()), (17, 17));
    assert_eq!(groups(&text), ["permuted app cat[2,3,1]"]);
    assert!(Clones::new(&program, CloneOptions::default().min_size(18)).groups().is_empty());
}

#[test]
fn a_group_has_the_weakest_kind_of_its_members() {
    let renamed = "% A comment.\n j([],X,X).\n j([A|B],X,[A|C]):-\n j(B,X,C).\n";
    let reordered = "k([H|T], L, [H|R]) :- k(T, L, R). k([], L, L).";
    assert_eq!(groups(&format!("{APPEND}{renamed}")), ["renamed app j"]);
    assert_eq!(groups(&format!("{APPEND}{renamed}{reordered}")), ["reordered app j k"]);
    assert_eq!(exact("p(X) :- a(X), b(X). q(X) :- b(X), a(X)."), ["reordered p q"]);
}

#[test]
fn modes_make_no_difference() {
    let copy = APPEND.replace("app", "split");
    let text = format!(":- mode app(+,+,-).\n{APPEND}\n%! split(-A, -B, +C) is nondet.\n{copy}");
    assert_eq!(groups(&text), ["renamed app split"]);
}

#[test]
fn calls_to_clones_match_through_the_mapping_of_the_callees() {
    let callees = "a(X, Y) :- X < Y. b(Y, X) :- X < Y.";
    let callers = "p(X) :- a(X, 1). q(X) :- b(1, X). r(X) :- b(X, 1).";
    assert_eq!(exact(&format!("{callees} {callers}")), ["permuted a b[2,1]", "renamed p q"]);
}

#[test]
fn callers_of_reordered_clones_are_reordered() {
    let text = "a(1). a(2). b(2). b(1). p(X) :- a(X), !. q(X) :- b(X), !.";
    assert_eq!(exact(text), ["reordered a b", "reordered p q"]);
}

#[test]
fn mutual_recursion_matches() {
    let text = "even([], a). even([_|T], R) :- odd(T, R). odd([], b). odd([_|T], R) :- even(T, R).
                o(b, []). o(R, [_|T]) :- e(T, R). e([], a). e([_|T], R) :- o(R, T).";
    assert_eq!(exact(text), ["permuted odd o[2,1]", "renamed even e"]);
    assert_eq!(exact(&text.replace("o(b", "o(c")), NONE);
}

#[test]
fn a_copy_may_call_its_original() {
    let text = format!("{APPEND} cat(C, [], C). cat([I|A], [I|B], C) :- app(B, C, A).");
    assert_eq!(groups(&text), ["permuted app cat[2,3,1]"]);
}

#[test]
fn a_callee_with_the_same_name_and_another_definition_is_a_difference() {
    let walk = "walk([], A, A). walk([X|Xs], A, R) :- step(X, A, B), B > 0, walk(Xs, B, R).";
    let find = |left: &str, right: &str| {
        let [a, b] = [("a", left), ("b", right)]
            .map(|(name, step)| format!(":- module({name}, []). {walk} {step}"));
        describe(&[("a.pl", &a), ("b.pl", &b)], CloneOptions::default())
    };
    assert_eq!(find("step(X, X, X).", "step(Y, Y, Y)."), ["renamed a:walk b:walk"]);
    assert_eq!(find("step(X, X, X).", "step(_, Y, Y)."), ["similar a:walk b:walk"]);
    assert_eq!(find(":- dynamic step/3.", ":- dynamic step/3."), ["similar a:walk b:walk"]);
}

#[test]
fn swapped_variables_are_never_equal() {
    assert_eq!(exact("p(X, Y) :- a(X), b(X, Y). q(X, Y) :- a(X), b(Y, X)."), NONE);
    // Not even where the callee is symmetric.
    assert_eq!(exact("s(X, X). p(X, Y) :- a(X), s(X, Y). q(X, Y) :- a(X), s(Y, X)."), NONE);
    let lengths = "p([], []). p([_|A], [_|B]) :- p(A, B). q([], []). q([_|A], [_|B]) :- q(B, A).";
    assert_eq!(exact(lengths), NONE);
}

#[test]
fn permuted_callees_match_up_to_their_symmetries_and_no_further() {
    let rotations = "a(k, X, Y, Z) :- X < Y, Y < Z, Z < X. b(X, Y, Z, k) :- X < Y, Y < Z, Z < X.";
    let callers = "p :- a(k, 1, 2, 3). q :- b(2, 3, 1, k). r :- b(2, 1, 3, k).";
    assert_eq!(
        exact(&format!("{rotations} {callers}")),
        ["permuted a b[4,1,2,3]", "reordered p q"]
    );
}

#[test]
fn control_that_changes_no_flow_is_still_a_difference() {
    for (one, other) in [
        ("p(X) :- !, a(X).", "q(X) => a(X)."),
        ("p(X) :- ( a(X) -> b ; c ).", "q(X) :- ( a(X) *-> b ; c )."),
        ("p(X) :- ( a(X) -> b ; c ).", "q(X) :- ( a(X) -> c ; b )."),
        ("p :- setup_call_cleanup((a, b), c, d).", "q :- setup_call_cleanup(a, (b, c), d)."),
        ("p(L) :- bagof(X, a(X, _Y), L).", "q(L) :- bagof(X, Y^a(X, Y), L)."),
        ("p :- a:go.", "q :- b:go."),
        ("p(a).", "q(\"a\")."),
    ] {
        assert_eq!(exact(&format!("{one} {other}")), NONE, "{one}");
    }
}

#[test]
fn closures_and_grammar_rules_match() {
    let closures = "a(N, X, Y) :- Y is X + N. p(L, M) :- maplist(a(1), L, M).
                    b(N, X, Y) :- Y is X + N. q(M, L) :- maplist(b(1), L, M).";
    assert_eq!(exact(closures), ["permuted p q[2,1]", "renamed a b"]);
    let grammars =
        "p(A, B) --> [A], \"-\", p(B, A), {A > B}. q(B, A) --> [A], \"-\", q(A, B), {A > B}.";
    assert_eq!(exact(grammars), ["permuted p q[2,1,3,4]"]);
}

#[test]
fn similar_copies_are_found_with_their_mapping() {
    let original = "p([], _, S, S). p([X|Xs], K, A, S) :- X > K, B is A + X * 2, p(Xs, K, B, S).";
    for (copy, mapping) in [
        (
            "q(S, [], _, S). q(S, [X|Xs], K, A) :- X > K, !, B is A + X * 2, q(S, Xs, K, B).",
            "2,3,4,1",
        ),
        ("q(_, [], S, S). q(K, [X|Xs], A, S) :- X > K, B is A + X * 3, q(K, Xs, B, S).", "2,1,3,4"),
        ("q(_, [], S, S). q(K, [X|Xs], A, S) :- K > X, B is A + X * 2, q(K, Xs, B, S).", "2,1,3,4"),
        (
            "q(_, [], _, S, S). q(O, [X|Xs], K, A, S) :- X > K, B is A + X * 2, q(O, Xs, K, B, S).",
            "2,3,4,5",
        ),
        ("q([], S, S). q([X|Xs], A, S) :- X > 0, B is A + X * 2, q(Xs, B, S).", "1,-,2,3"),
        (
            "q(_, no, _, 0). q(_, [], S, S). q(K, [X|Xs], A, S) :- X > K, B is A + X * 2, q(K, Xs, B, S).",
            "2,1,3,4",
        ),
    ] {
        assert_eq!(groups(&format!("{original} {copy}")), [format!("similar p q[{mapping}]")]);
    }
}

#[test]
fn a_similar_member_stands_for_its_exact_clones() {
    let text = |name: &str, step| {
        format!(
            "{name}([], S, S). {name}([X|Xs], A, S) :- B is A + X * {step}, !, {name}(Xs, B, S). "
        )
    };
    let all = [text("a", 1), text("b", 2), text("c", 1), text("d", 2), text("e", 2)].concat();
    assert_eq!(groups(&all), ["renamed b d e", "renamed a c", "similar a b"]);
}

#[test]
fn tables_are_reported_only_as_exact_copies() {
    let table = |name: &str, rows: std::ops::Range<u32>| {
        rows.map(|row| format!("{name}({row}, f(c{row}), _). ")).collect::<String>()
    };
    assert_eq!(groups(&[table("a", 0..30), table("b", 1..31), table("c", 40..70)].concat()), NONE);
    assert_eq!(groups(&[table("a", 0..30), table("b", 0..30)].concat()), ["renamed a b"]);
}

#[test]
fn one_name_with_two_argument_orders_is_reported_at_any_size() {
    let files = [
        ("a.pl", ":- module(a, []). first([X|_], X). same(X, X)."),
        ("b.pl", ":- module(b, []). first(X, [X|_]). same(Y, Y). head([X|_], X)."),
    ];
    assert_eq!(describe(&files, CloneOptions::default()), ["permuted a:first b:first[2,1]"]);
    assert!(Clones::new(&program(&files), CloneOptions::default()).groups()[0].is_porting_trap());
}

#[test]
fn one_ring_of_arguments_is_not_two() {
    let head = (0..64).map(|index| format!("A{index}")).collect::<Vec<_>>().join(",");
    let rings = |name: &str, len: usize, step: usize| {
        let link = |index| format!("A{index} @< A{}", index / len * len + (index + step) % len);
        format!("{name}({head}) :- {}. ", (0..64).map(link).collect::<Vec<_>>().join(","))
    };
    let found = exact(&[rings("p", 64, 1), rings("q", 32, 1), rings("r", 64, 5)].concat());
    assert!(found.len() == 1 && found[0].starts_with("reordered p r["), "{found:?}");
}

#[test]
fn a_difference_at_the_end_of_a_long_chain_reaches_its_top() {
    let chain = |name: &str, end: &str| {
        let link = |index| format!("{name}{}(X, Y) :- {name}{index}(X, Y).\n", index + 1);
        format!("{name}0({end}).\n") + &(0..2000).map(link).collect::<String>()
    };
    assert_eq!(exact(&[chain("p", "a, b"), chain("q", "a, c")].concat()), NONE);
    assert_eq!(exact(&[chain("p", "a, b"), chain("q", "b, a")].concat()).len(), 2001);
}
