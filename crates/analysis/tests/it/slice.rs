//! Slices.

use std::collections::BTreeSet;

use hornflow_analysis::Analysis;
use hornflow_analysis::internal::slice::{Criterion, SlicePoint, slice};

use crate::{generate, line, program};

#[test]
fn its_points_are_those_of_the_interactions_and_stand_at_their_atoms() {
    let mut compared = 0;
    for seed in 0..30 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let text = generate::text(&generate::program(&mut rng));
        let atom_lines = (1..).zip(text.lines()).filter(|(_, line)| line.starts_with(' '));
        let atom_lines: Vec<u32> = atom_lines.map(|(number, _)| number).collect();
        let program = program(&[("a.mlp", &text)]);
        let (analysis, source) = (Analysis::new(&program), &program.project.files[0].source);
        for procedure in analysis.procedures() {
            let arity = procedure.arity();
            let (start, end) = (Some(rng.usize(..arity - 1)), Some(rng.usize(arity - 2..arity)));
            for (from, to) in [(start, end), (start, None), (None, end)] {
                let flows = procedure.profile().interactions().iter();
                let expected: BTreeSet<u32> = flows
                    .filter(|flow| from.is_none_or(|at| flow.from() == at))
                    .filter(|flow| to.is_none_or(|at| flow.to() == at))
                    .flat_map(|flow| flow.points().iter())
                    .collect();
                let points =
                    slice(&analysis, procedure.id(), Criterion { from, to, conditions: false });
                let place = |&SlicePoint { point, place, .. }| {
                    [point, line(&program, place), source.column(place.span.start())]
                };
                let found: Vec<_> = points.iter().map(place).collect();
                let placed =
                    expected.iter().map(|&point| [point, atom_lines[point as usize - 1], 5]);
                assert_eq!(
                    found,
                    placed.collect::<Vec<_>>(),
                    "{} {from:?} {to:?} in\n{text}",
                    procedure.name()
                );
                compared += found.len();
            }
        }
    }
    assert!(compared > 500, "only {compared} points were compared");
}

/// The lines of the conditions of the flow from the first argument of `p/3` to the last.
fn conditions(clauses: &str) -> BTreeSet<u32> {
    let program = program(&[("a.pl", &format!(":- mode(p(+,+,-)). {clauses}"))]);
    let analysis = Analysis::new(&program);
    let criterion = Criterion { from: Some(0), to: Some(2), conditions: true };
    let points = slice(&analysis, analysis.roots()[0], criterion).into_iter();
    points.filter(|point| point.is_condition).map(|point| line(&program, point.place)).collect()
}

#[test]
fn conditions_leave_out_effects_and_other_branches() {
    let clause = "p(X, K, Y) :-
        K > 0,
        print(K),
        ( K == 1 -> nl ; true ),
        \\+ K == 2,
        (   K == 3,
            Y = other
        ;   K == 4,
            Y = f(X)
        ).";
    assert_eq!(conditions(clause), [2, 5, 8].into());
}

#[test]
fn an_else_branch_is_guarded_by_its_condition_and_a_clause_by_earlier_cuts() {
    let clauses = "p(_, K, none) :- K == 0, !,
            K < 9.
        p(_, K, other) :- K == 1.
        p(X, K, Y) :-
            (   K == 2
            ->  K > 1, Y = two
            ;   Y = f(X)
            ).
        p(_, K, last) :- K == 3, !.";
    assert_eq!(conditions(clauses), [1, 5].into());
}
