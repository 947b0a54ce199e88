//! Alignments and generalizations.

mod instance;

use fastrand::Rng;
use hornflow_analysis::{CloneKind, CloneMember, ComparedClause, Comparison};
use hornflow_ir::Program;

use crate::clones::program;
use crate::clones::random::Datalog;

/// Compares two predicates, and checks that each is an instance of the generalization.
fn compare<'p>(program: &'p Program, first: &str, second: &str) -> Comparison<'p> {
    let [first, second] = [first, second].map(|name| {
        let predicate = program.predicates.iter().find(|found| found.name.as_str() == name);
        format!("{name}/{}", predicate.unwrap().arity).parse().unwrap()
    });
    let comparison = Comparison::new(program, &first, &second).unwrap();
    instance::check(program, &comparison);
    comparison
}

fn generalization(text: &str) -> String {
    let program = program(&[("a.pl", text)]);
    let comparison = compare(&program, "p", "q");
    comparison.clauses().iter().map(|pair| pair.generalization()).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_variable_stands_wherever_the_two_differ() {
    for (text, expected) in [
        ("p(a, f(a), b). q(c, f(c), b).", "p(Term1, f(Term1), b)."),
        ("p(Term1, a). q(X, b).", "p(Term1, Term2)."),
        ("p(X, Y) :- r(X), s(X, Y). q(A, B) :- r(A), s(B, B).", "p(X, Y) :- r(X), s(Term1, Y)."),
        ("p(X) :- r(X, 1). q(X) :- s(X, 1).", "p(X) :- call(Pred1, X, 1)."),
        ("p(X) :- X is-1. q(X) :- X is 2.", "p(X) :- X is Term1."),
        ("p([a, b]). q([a, b, c]).", "p([a, b|Term1])."),
        ("p([a|T], T). q([a], []).", "p([a|Term1], Term1)."),
        ("p(X) :- r(X). q(X, k) :- r(X).", "p(X, Arg1) :- r(X)."),
        ("p(X). q(X) :- r(X).", "p(X) :- Goal1."),
        ("p(X) :- r(X), % why\n s. q(X) :- s, t, r(X).", "p(X) :- r(X),\n s,\n Goal1."),
        ("p :- \\+r. q :- \\+ (r, s).", "p :- \\+ (r, Goal1)."),
        ("p :- r ; s. q :- t, (r ; s ; u).", "p :- Goal1, (r ; s ; Goal2)."),
        (
            "p(L) :- findall(X, r(X), L). q(L) :- findall(X, (r(X), X > 0), L).",
            "p(L) :- findall(X,  (r(X), Goal1), L).",
        ),
        ("p --> [a], r. q --> [a], s(1), r.", "p --> [a], Goal1, r."),
        ("p(1). q(1). q(2) :- r.", "p(1). p(Arg1) :- Goal1."),
    ] {
        assert_eq!(generalization(text), expected);
    }
}

#[test]
fn arguments_and_clauses_are_mapped_and_differences_marked() {
    let text = "p([], S, S). p([X|Xs], A, S) :- B is A + X, p(Xs, B, S).
                q(R, [N|Ns], P) :- N > 0, Q is P * N, q(R, Ns, Q). q(R, [], R).";
    let program = program(&[("a.pl", text)]);
    let comparison = compare(&program, "p", "q");
    assert_eq!(comparison.second().mapping(), [Some(1), Some(2), Some(0)]);
    let partners = comparison.clauses().iter().map(|pair| pair.second().unwrap().index());
    assert!(partners.eq([1, 0]));
    let marked = |clause: Option<&ComparedClause<'_>>| {
        let clause = clause.unwrap();
        clause.differences().map(|range| clause.text()[range].to_owned()).collect::<Vec<_>>()
    };
    assert_eq!(marked(comparison.clauses()[1].first()), ["+"]);
    assert_eq!(marked(comparison.clauses()[1].second()), ["N > 0", "*"]);
    assert!(marked(comparison.clauses()[0].second()).is_empty());
}

#[test]
fn callees_that_are_clones_are_no_difference_and_namesakes_are() {
    let program = program(&[
        ("a.pl", ":- module(a, []). p(X) :- less(X, 1), step(X). less(X, Y) :- X < Y. step(1)."),
        ("b.pl", ":- module(b, []). q(X) :- more(1, X), step(X). more(Y, X) :- X < Y. step(2)."),
    ]);
    let comparison = compare(&program, "p", "q");
    let [pair] = comparison.clauses() else { panic!("one clause each") };
    assert_eq!(pair.generalization(), "p(X) :- less(X, 1), call(Pred1, X).");
    let binding = pair.bindings().iter().find(|binding| binding.is_difference()).unwrap();
    assert_eq!((binding.first(), binding.second()), (Some("a:step"), Some("b:step")));
    assert_eq!(comparison.callees()[0][1].mapping(), [Some(1), Some(0)]);
}

#[test]
fn a_predicate_without_clauses_can_be_compared() {
    let program = program(&[("a.pl", ":- dynamic p/1. q(1, 2).")]);
    assert_eq!(compare(&program, "p", "q").kind(), None);
    assert_eq!(compare(&program, "q", "q").kind(), Some(CloneKind::Renamed));
}

#[test]
fn scrambled_copies_show_no_difference() {
    let mut checked = 0;
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let original = Datalog::random(&mut rng, 3, 3);
        let (copy, mappings) = original.scrambled(&mut rng, true, true);
        let text = original.text("p") + &copy.text("q");
        let program = program(&[("a.pl", &text)]);
        let comparison = compare(&program, "p0", "q0");
        // Of a symmetric predicate's several mappings, the calls follow only the planted one.
        let is_planted = |member: &CloneMember<'_>| {
            let planted = &mappings[member.name()[1..].parse::<usize>().unwrap()];
            member.mapping().iter().flatten().eq(planted)
        };
        let mut copies =
            comparison.callees().iter().map(|[_, copy]| copy).chain([comparison.second()]);
        if comparison.similarity() == 1.0 && copies.all(is_planted) {
            let mut bindings = comparison.clauses().iter().flat_map(|pair| pair.bindings());
            assert!(!bindings.any(|binding| binding.is_difference()), "seed {seed}\n{text}");
            checked += 1;
        }
    }
    assert!(checked > 140, "only {checked} programs had no symmetry");
}

fn random_term(rng: &mut Rng, depth: usize) -> String {
    let inner = |rng: &mut Rng| random_term(rng, depth - 1);
    match rng.usize(..if depth == 0 { 6 } else { 11 }) {
        0..=3 => ["X", "Y", "Z", "_"][rng.usize(..4)].to_owned(),
        4 | 5 => ["a", "[]", "-1", "\"s\"", "'B c'"][rng.usize(..5)].to_owned(),
        6 => format!("f({})", inner(rng)),
        7 => format!("[{}, {}]", inner(rng), inner(rng)),
        8 => format!("[{}|{}]", inner(rng), inner(rng)),
        9 => format!("({} - {})", inner(rng), inner(rng)),
        _ => format!("g({}, {})", inner(rng), inner(rng)),
    }
}

fn random_call(rng: &mut Rng, name: &str, arity: usize) -> String {
    let args: Vec<_> = (0..arity).map(|_| random_term(rng, 2)).collect();
    if arity == 0 { name.to_owned() } else { format!("{name}({})", args.join(", ")) }
}

fn random_goals(rng: &mut Rng, own: (&str, usize), depth: usize) -> String {
    let inner = |rng: &mut Rng| random_goals(rng, own, depth - 1);
    let goal = |rng: &mut Rng| match rng.usize(..if depth == 0 { 5 } else { 9 }) {
        0 => random_call(rng, own.0, own.1),
        1 | 2 => {
            let (name, arity) = (["r", "s"][rng.usize(..2)], rng.usize(..3));
            random_call(rng, name, arity)
        }
        3 => format!("X = {}", random_term(rng, 1)),
        4 => "!".to_owned(),
        5 => format!("( {} ; {} )", inner(rng), inner(rng)),
        6 => format!("( {} -> {} ; {} )", inner(rng), inner(rng), inner(rng)),
        7 => format!("\\+ ({})", inner(rng)),
        _ => format!("findall(X, ({}), Y)", inner(rng)),
    };
    (0..rng.usize(1..4)).map(|_| goal(rng)).collect::<Vec<_>>().join(",\n    ")
}

#[test]
fn any_two_predicates_are_instances_of_their_generalization() {
    for seed in 0..500 {
        let (mut rng, mut text) = (Rng::with_seed(seed), String::new());
        for name in ["p", "q"] {
            let arity = rng.usize(..4);
            for _ in 0..rng.usize(1..4) {
                text += &random_call(&mut rng, name, arity);
                if rng.usize(..4) > 0 {
                    text += &format!(" :-\n    {}", random_goals(&mut rng, (name, arity), 2));
                }
                text += ".\n";
            }
        }
        generalization(&text);
    }
}

#[test]
fn a_state_variable_of_mercury_is_two_arguments() {
    let text = ":- module m. :- implementation.
        :- pred p(int::in, int::in, int::out). p(X, !S) :- r(X, !S).
        :- pred q(int::in, int::out, int::in). q(A, B, X) :- r(X, A, B).
        :- pred t(int::in, int::in). t(X, A) :- r(X, A, 0).
        :- pred r(int::in, int::in, int::out). r(_, S, S).";
    let program = program(&[("m.m", text)]);
    for (other, expected) in
        [("q/3", "p(X, !S) :- r(X, !S)."), ("t/2", "p(X, !.S, Arg1) :- r(X, !.S, Term1).")]
    {
        let comparison =
            Comparison::new(&program, &"p/3".parse().unwrap(), &other.parse().unwrap());
        assert_eq!(comparison.unwrap().clauses()[0].generalization(), expected);
    }
}
