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
