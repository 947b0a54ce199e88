//! The roles of arguments.

use hornflow_analysis::Role::{self, *};
use hornflow_analysis::{Analysis, ArgumentRole, Roles};
use hornflow_ir::{Program, Project};

/// Those of the first predicate in `text`.
fn explained(text: &str) -> Vec<ArgumentRole> {
    let program = Program::new(Project::from_texts([("a.pl", text)]), &[]);
    let analysis = Analysis::new(&program);
    Roles::new(&analysis).of(analysis.procedures().next().unwrap())
}

#[track_caller]
fn assert_roles(modes: &str, clauses: &str, expected: &[Role]) {
    let roles = explained(&format!(":- mode(p({modes})).\n{clauses}"));
    assert_eq!(roles.iter().map(ArgumentRole::role).collect::<Vec<_>>(), expected, "{roles:#?}");
}

#[test]
fn append_walks_one_list_and_passes_the_other_through() {
    let append = "p([], Y, Y). p([E|X], Y, [E|Z]) :- p(X, Y, Z).";
    assert_roles("+,+,-", append, &[Walked, PassedThrough, Built]);
}

#[test]
fn an_accumulator_is_paired_with_its_own_result() {
    let roles = explained(
        ":- mode(p(+,+,+,-,-)).
         p([], S, N, N, S).
         p([X|Xs], S0, N0, N, S) :- S1 is S0 + X, N1 is N0 + 1, p(Xs, S1, N1, N, S).",
    );
    let kinds: Vec<_> = roles.iter().map(ArgumentRole::role).collect();
    assert_eq!(kinds, [Walked, Accumulator, Accumulator, Result, Result]);
    assert_eq!((roles[1].related(), roles[2].related()), (&[4][..], &[3][..]));
}

#[test]
fn a_state_that_a_table_advances_is_an_accumulator() {
    let machine = "p([], S, S). p([_|T], S0, S) :- next(S0, S1), p(T, S1, S).
                   next(a, b). next(b, a).";
    assert_roles("+,+,-", machine, &[Walked, Accumulator, Result]);
}

#[test]
fn roles_hold_across_a_mutual_recursion_that_moves_arguments() {
    let pair = "p([], A, A). p([X|Xs], A, R) :- q(R, [X|A], Xs).
                q(R, A, Xs) :- p(Xs, A, R).";
    assert_roles("+,+,-", pair, &[Walked, Accumulator, Result]);
}

#[test]
fn a_key_that_only_selects_is_only_tested() {
    let lookup = "p(K, [F-V|_], V) :- K == F. p(K, [_|T], V) :- p(K, T, V).";
    assert_roles("+,+,-", lookup, &[Tested, Walked, Part]);
    assert_roles("+,-", "p(K, V) :- t(K, V). t(a, 1). t(b, 2).", &[Tested, Constant]);
}

#[test]
fn what_is_only_handed_on_is_unused() {
    assert_roles("+,+", "p([], _). p([_|T], U) :- p(T, U).", &[Walked, Unused]);
    assert_roles("+,+", "p([], _). p([_|T], N) :- M is N + 1, p(T, M).", &[Walked, Unused]);
    assert_roles("+", "p(U) :- q(U). q(_).", &[Unused]);
}

#[test]
fn a_counter_is_stepped() {
    assert_roles("+", "p(0). p(N) :- N > 0, M is N - 1, p(M).", &[Stepped]);
}

#[test]
fn a_callee_may_walk_consume_or_produce() {
    assert_roles("+", "p(L) :- q(L). q([]). q([_|T]) :- q(T).", &[Walked]);
    assert_roles(
        "+,-",
        "p(X, Y) :- q(X), getenv(home, Y). q(X) :- print(f(X)).",
        &[Consumed, Produced],
    );
}

#[test]
fn a_wrapper_takes_the_roles_that_its_callee_gives() {
    let fold = "p(G, [X|L], A0, A) :- q(L, G, A0, A), print(X).
                q([], _, A, A). q([X|T], G, A0, A) :- call(G, X, A0, A1), q(T, G, A1, A).";
    assert_roles("+,+,+,-", fold, &[Called, Walked, Accumulator, Result]);
}

#[test]
fn plain_flows_are_told_apart() {
    assert_roles(
        "+,+,-,-,-",
        "p(X, Y, X, f(Y), _).",
        &[PassedThrough, Source, Copy, Built, Unbound],
    );
}

/// The descriptions of the first predicate's arguments.
#[track_caller]
fn assert_says(text: &str, expected: &[&str]) {
    let roles = explained(text);
    assert_eq!(roles.iter().map(ArgumentRole::description).collect::<Vec<_>>(), expected);
}

#[test]
fn the_call_that_the_reader_sees_is_named() {
    assert_says(
        ":- mode(p(+)). p(X) :- q(X). q(X) :- r(X). r(X) :- X < 1, print(X).",
        &["passed to q/1"],
    );
    assert_says(
        ":- mode(p(+,-)). p(L, M) :- maplist(q, L, M). q(X, f(X)).",
        &[
            "walked by maplist/3; its parts go to q/2; flows into M",
            "given by maplist/3, with parts from q/2; holds data of L",
        ],
    );
}

#[test]
fn an_output_depends_only_on_the_inputs_that_it_meets() {
    assert_says(
        ":- mode(p(+,+,-)). p(A, N, S) :- atom(A), ( N < 0 -> S = minus ; S = plus ).",
        &[
            "tested by atom/1",
            "compared as a number; selects S",
            "`minus` or `plus`; selected by N",
        ],
    );
}

#[test]
fn an_unused_argument_names_the_predicate_that_it_goes_to() {
    let roles = explained(":- mode(p(+,+)). p([], _). p([_|T], U) :- q(T, U). q(T, U) :- p(T, U).");
    assert_eq!(roles[1].description(), "unused: only handed to q/2, where nothing depends on it");
}

#[test]
fn a_grammar_rule_is_explained_as_it_is_written() {
    let roles =
        explained("p(Label, X) --> [X], shown(Label). q(L) :- phrase(p(a, _), [b|L]), q([]).");
    let said = roles[..2].iter().map(ArgumentRole::description).collect::<Vec<_>>().join("; ");
    assert!(said.contains("shown//1") && !said.contains(" S"), "{said}");
}

#[test]
fn what_is_not_known_is_not_claimed() {
    assert_says(
        ":- mode(p(+,-)). p(K, V) :- elsewhere(K, V).",
        &["passed to elsewhere/2; may affect V", "given by elsewhere/2; may depend on K"],
    );
    assert_says(":- multifile p/1. :- mode(p(+)). p(_).", &["no use was found (approximate)"]);
}

#[test]
fn a_table_is_explained_by_its_callers() {
    assert_says(
        ":- mode(p(+,-)). p(a, 1). p(b, 2). main :- read(Key), p(Key, Code), print(Code).",
        &[
            "matched against `a` or `b`; a key to the 2 facts; selects Code; main/0 gets it from read/1",
            "`1` or `2`; selected by Key; main/0 hands it on to print/1",
        ],
    );
}

#[test]
fn an_input_is_followed_past_the_first_call() {
    assert_says(
        ":- mode(p(+)). p(Text) :- q(Text, S), print(S). :- mode(q(+,-)). q(Source, s(Source)).",
        &["passed to q/2 as its Source; what comes back goes to print/1"],
    );
    assert_says(
        ":- mode(p(+,+)). p(Key, box(Key)).",
        &["unified with a part of Box", "matched against `box(_)`"],
    );
}

#[test]
fn a_flow_between_two_outputs_is_told() {
    let roles = explained(":- mode(p(-,-)). p(Name, Size) :- read(Name), atom_length(Name, Size).");
    assert_eq!(roles[1].description(), "given by atom_length/2; may depend on the output Name");
}

#[test]
fn namesakes_are_told_apart_by_their_modules() {
    assert_says(
        ":- mode(p(+)). p(X) :- one:q(X), two:q(X). one:q(a). two:q(b).",
        &["passed to one:q/1 and two:q/1"],
    );
}

#[test]
fn a_module_is_not_called() {
    assert_says(
        ":- mode(p(+,+,+)). p(M, G, X) :- M:'Q'(X), call(M : r(X, 1)), call(G, X).",
        &[
            "the module of 'Q'/1 and r/2",
            "called with one more argument",
            "passed to 'Q'/1, r/2 and a goal known only at run time",
        ],
    );
    assert_roles("+", "p(M) :- q(M). q(M) :- M:r.", &[Consumed]);
}

#[test]
fn a_count_holds_no_part_of_what_is_counted() {
    assert_says(
        ":- mode(p(-)). p(N) :- aggregate_all(count(X), q(X), N). q(a).",
        &["given by aggregate_all/3, from the answers of q/1"],
    );
}

#[test]
fn a_grammar_rule_shows_its_terminals() {
    let roles = explained(r#"p --> "if", q, [0'.]. q --> []."#);
    let said = roles[0].description();
    assert!(said.ends_with(r#"the rule spells out `"if"` and `[0'.]`"#), "{said}");
}

#[test]
fn a_result_that_another_call_may_give_is_no_last_value() {
    let text = ":- mode(p(+,+,-)). p(L, A, R) :- ( q(L, A, R) -> true ; getenv(home, R) ).
                q([], A, A). q([X|T], A, R) :- q(T, [X|A], R).";
    assert_eq!(explained(text)[2].role(), Built);
}

#[test]
fn no_choice_is_claimed_where_data_may_pass_unseen() {
    let roles = explained(":- multifile p/2. :- mode(p(+,-)). p(a, 1). p(b, 2).");
    assert_eq!(roles[0].related(), [1]);
}

#[test]
fn names_come_from_callers_callees_and_shapes() {
    for (text, expected) in [
        ("p([]). p([_|T]) :- p(T). q(Orders) :- p(Orders).", &["Orders"][..]),
        ("p([]). p([Entry|T]) :- print(Entry), p(T).", &["Entries"]),
        ("p([]). p([X|Xs]) :- print(X), p(Xs).", &["Xs"]),
        ("p([], []). p([H|T], [H|R]) :- p(T, R).", &["List", "List2"]),
        ("p(X, X) :- q(X). q(Colour) :- print(Colour).", &["X", "Colour"]),
        ("p(line_item(_, _), true). p(line_item(_), false).", &["LineItem", "Flag"]),
        ("code_to_name(1, one).", &["Code", "Name"]),
        ("p(_).", &["Arg1"]),
    ] {
        let program = Program::new(Project::from_texts([("a.pl", text)]), &[]);
        let analysis = Analysis::new(&program);
        assert_eq!(analysis.procedures().next().unwrap().argument_names(), expected, "{text}");
    }
}

#[test]
fn what_is_packed_and_unpacked_does_not_change() {
    let pair = "p([], _). p([H|T], S) :- q(f(S, H)), p(T, S). q(f(S, L)) :- print(S), p(L, S).";
    assert_roles("+,+", pair, &[Walked, PassedThrough]);
}
