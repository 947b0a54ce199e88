//! The canonical order. Positions count from 1 in the examples.

mod brute_force;
mod model;
mod properties;

use hornflow_analysis::Analysis;
use hornflow_analysis::internal::order::{Layout, OrderKind};
use hornflow_domain::Arrangement;
use hornflow_ir::{Program, Project};

fn program(path: &str, text: &str) -> Program {
    let program = Program::new(Project::from_texts([(path, text)]), &[]);
    assert_eq!(program.project.diagnostics().count(), 0, "{text}");
    assert!(program.procedures().diagnostics.is_empty(), "{text}");
    program
}

fn arrange(path: &str, text: &str, layout: impl Fn(Layout) -> Layout) -> Arrangement {
    let program = program(path, text);
    let analysis = Analysis::new(&program);
    let procedure = analysis.procedures().find(|it| it.name() == "p").unwrap();
    let layout = layout(Layout::of(procedure.predicate()));
    analysis.arrange(procedure.id(), OrderKind::Canonical, &layout)
}

fn from_one(positions: &[usize]) -> Vec<usize> {
    positions.iter().map(|position| position + 1).collect()
}

fn order(text: &str) -> Vec<usize> {
    from_one(arrange("p.pl", text, |layout| layout).permutation().old_positions())
}

/// The ties of `p`, whose arguments are all inputs.
fn ties(arity: usize, clauses: &str) -> Vec<Vec<usize>> {
    let text = format!(":- mode(p({})).\n{clauses}", vec!["+"; arity].join(","));
    let arrangement = arrange("p.pl", &text, |layout| layout);
    assert!(!arrangement.budget_exhausted());
    arrangement.ties().iter().map(|group| from_one(group)).collect()
}

fn list(len: usize, item: impl Fn(usize) -> String) -> String {
    (0..len).map(item).collect::<Vec<_>>().join(",")
}

#[test]
fn tied_outputs_follow_their_inputs() {
    let swap = ":- mode p(in, in, out, out).\np(A, B, C, D) :- C := B, D := A.";
    let swap = arrange("swap.mlp", swap, |layout| layout);
    assert_eq!(from_one(swap.permutation().old_positions()), [1, 2, 4, 3]);
    assert_eq!(swap.ties(), [[0, 1], [2, 3]]);
    assert_eq!(order(":- mode(p(-,+,-,+,+,-)). p(C,A,B,B,C,A)."), [2, 4, 5, 6, 3, 1]);
}

#[test]
fn outputs_follow_inputs_that_only_a_test_separates() {
    assert_eq!(order(":- mode(p(+,+,-,-)). p(A,B,A,B) :- atom(B)."), [2, 1, 4, 3]);
}

#[test]
fn what_the_heads_match_on_is_first_and_what_is_unused_last() {
    assert_eq!(order(":- mode(p(+,+,+)). p(_,X,a) :- atom(X). p(_,_,b)."), [3, 2, 1]);
}

#[test]
fn only_equality_is_symmetric_among_built_ins() {
    assert_eq!(ties(2, "p(A,B) :- A = B."), [[1, 2]]);
    assert!(ties(2, "p(A,B) :- A < B.").is_empty());
    assert_eq!(ties(2, "p(A,B) :- A < B ; B < A."), [[1, 2]]);
}

#[test]
fn control_separates_arguments() {
    assert_eq!(ties(2, "p(A,B) :- atom(A), atom(B), !."), [[1, 2]]);
    assert!(ties(2, "p(A,B) :- atom(A), !, atom(B).").is_empty());
    assert!(ties(2, "p(A,B) :- atom(A), \\+ atom(B).").is_empty());
    assert!(ties(2, "p(A,B) :- ( true -> atom(A) ; atom(B) ).").is_empty());
}

#[test]
fn a_callee_counts_by_its_definition_however_deep() {
    let chain = |name: &str, last: &str| {
        let links: String =
            (0..8).map(|n| format!("{name}{n}(X) :- {name}{}(X).\n", n + 1)).collect();
        format!("{links}{name}8({last}).\n")
    };
    let calls =
        |last: &str| format!("p(A,B) :- q0(A), r0(B).\n{}{}", chain("q", "a"), chain("r", last));
    assert_eq!(ties(2, &calls("a")), [[1, 2]]);
    assert!(ties(2, &calls("b")).is_empty());
}

#[test]
fn a_callee_counts_up_to_its_group_and_not_its_orbits() {
    let rotation = "q(a,b,c). q(b,c,a). q(c,a,b).";
    assert_eq!(ties(3, &format!("p(A,B,C) :- q(A,B,C). {rotation}")), [[1, 2, 3]]);
    assert!(ties(2, &format!("p(A,B) :- q(A,B,x). {rotation}")).is_empty());
}

#[test]
fn a_dynamic_callee_may_lose_its_symmetries() {
    assert_eq!(ties(2, "p(A,B) :- q(A,B). q(a,a)."), [[1, 2]]);
    assert!(ties(2, ":- dynamic q/2. p(A,B) :- q(A,B). q(a,a).").is_empty());
}

#[test]
fn meta_calls_keep_their_meaning() {
    let symmetric = "p(A,B) :- maplist(q,A,B). q(X,X).";
    assert_eq!(ties(2, symmetric), [[1, 2]]);
    assert!(ties(3, "p(L,A,B) :- partition(atom,L,A,B).").is_empty());
    assert!(ties(3, "p(A,B,C) :- setup_call_cleanup(A,B,C).").is_empty());
    let sorts = ":- meta_predicate by(2,+). by(G,X) :- call(G,X,a).
        less(X,Y) :- X < Y. more(X,Y) :- Y < X. p(A,B) :- by(less,A), by(more,B).";
    assert!(ties(2, sorts).is_empty());
}

#[test]
fn hidden_arguments_stay_and_pairs_move_together() {
    assert_eq!(order(":- mode(p(-,+,+,-)). p(X,X) --> [a]."), [2, 1, 3, 4]);
    let text = ":- mode(p(-,+,-,+)). p(f(X),S,g(S),X).";
    let paired = arrange("p.pl", text, |layout| layout.group(1..3));
    assert_eq!(from_one(paired.permutation().old_positions()), [4, 2, 3, 1]);
}

#[test]
fn rings_of_arguments_are_tied_and_a_ring_differs_from_two() {
    let head = list(64, |own| format!("A{own}"));
    let rings = |size: usize| {
        list(64, |own| format!("A{own} @< A{}", own / size * size + (own + 1) % size))
    };
    for size in [64, 32] {
        let all: Vec<usize> = (1..=64).collect();
        assert_eq!(ties(64, &format!("p({head}) :- {}.", rings(size))), [all]);
    }
    let blanks = list(64, |_| "X".into());
    let callers = format!(
        "p(A,B) :- a(A), b(B). a(X) :- one({blanks}). b(X) :- two({blanks}).
         one({head}) :- {}. two({head}) :- {}.",
        rings(64),
        rings(32)
    );
    assert!(ties(2, &callers).is_empty());
}

#[test]
fn many_tied_pairs_are_chosen_consistently_and_only_once() {
    let modes = list(80, |own| if own < 40 { "+" } else { "-" }.into());
    let text = |source: &dyn Fn(usize) -> usize| {
        format!(":- mode(p({modes})). p({}).", list(80, |own| format!("A{}", source(own))))
    };
    let mirror = |own: usize| if own < 40 { own } else { 79 - own };
    let expected: Vec<usize> = (1..=40).chain((41..=80).rev()).collect();
    assert_eq!(order(&text(&mirror)), expected);
    assert!(order(&text(&|own| own % 40)).is_sorted());
}

#[test]
fn long_chains_and_rings_of_calls_need_no_stack() {
    let link = |own: usize, next: usize| format!("q{own}(A,B) :- A = B ; q{next}(A,B).\n");
    let chain: String = (0..3_000).map(|own| link(own, own + 1)).collect();
    let start = "p(A,B) :- q0(A,B).\n";
    assert_eq!(ties(2, &format!("{start}{chain}q3000(a,a).")), [[1, 2]]);
    assert!(ties(2, &format!("{start}{chain}q3000(a,b).")).is_empty());
    let ring: String = (0..500).map(|own| link(own, (own + 1) % 500)).collect();
    assert_eq!(ties(2, &format!("{start}{ring}")), [[1, 2]]);
}
