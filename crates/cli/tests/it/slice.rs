//! `hornflow slice`.

pub mod generate;

use std::collections::BTreeSet;

use serde_json::Value;

use crate::support::Sandbox;

fn number(value: &Value) -> u64 {
    value.as_u64().unwrap()
}

#[test]
fn its_points_are_those_of_the_interactions_and_stand_at_their_atoms() {
    let mut compared = 0;
    for seed in 0..30 {
        let mut rng = fastrand::Rng::with_seed(seed);
        let text = generate::text(&generate::program(&mut rng));
        let atom_lines = (1..).zip(text.lines()).filter(|(_, line)| line.starts_with(' '));
        let atom_lines: Vec<u64> = atom_lines.map(|(number, _)| number).collect();
        let sandbox = Sandbox::with(&[("a.mlp", &text)]);
        let profiles = sandbox.run(&["profile", "--points", "--format=json"]).succeeds().json();
        for procedure in profiles["procedures"].as_array().unwrap() {
            let (name, arity) = (procedure["name"].as_str().unwrap(), number(&procedure["arity"]));
            let (from, to) = (rng.u64(1..arity), rng.u64(arity - 1..=arity));
            for ends in [vec![("from", from), ("to", to)], vec![("from", from)], vec![("to", to)]] {
                let flows = procedure["interactions"].as_array().unwrap().iter();
                let expected: BTreeSet<u64> = flows
                    .filter(|flow| ends.iter().all(|&(end, at)| flow[end] == at))
                    .flat_map(|flow| flow["points"].as_array().unwrap().iter().map(number))
                    .collect();
                let mut command = sandbox.command(&["slice", "--format=json"]);
                command.arg(format!("--pred={name}/{arity}"));
                command.args(ends.iter().map(|(end, at)| format!("--{end}={at}")));
                let slice = crate::support::Outcome::of(&mut command).succeeds().json();
                let points = slice["points"].as_array().unwrap().iter();
                let found: Vec<_> = points
                    .map(|at| ["point", "line", "column"].map(|field| number(&at[field])))
                    .collect();
                let placed =
                    expected.iter().map(|&point| [point, atom_lines[point as usize - 1], 5]);
                assert_eq!(found, placed.collect::<Vec<_>>(), "{name} {ends:?} in\n{text}");
                compared += found.len();
            }
        }
    }
    assert!(compared > 500, "only {compared} points were compared");
}

/// The lines of the conditions of the flow from the first argument of `p/3` to the last.
fn conditions(clauses: &str) -> BTreeSet<u64> {
    let sandbox = Sandbox::with(&[("a.pl", &format!(":- mode(p(+,+,-)). {clauses}"))]);
    let args = ["slice", "--pred=p/3", "--from=1", "--to=3", "--conditions", "--format=json"];
    let slice = sandbox.run(&args).succeeds().json();
    let points = slice["points"].as_array().unwrap().iter();
    points.filter(|point| point["condition"] == true).map(|point| number(&point["line"])).collect()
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

#[test]
fn colour_marks_the_atoms() {
    let sandbox = Sandbox::with(&[("a.pl", ":- mode(p(+,-)).\np(X, Y) :- nl, Y is X.")]);
    let out = sandbox.run(&["slice", "--pred=p/2", "--color=always"]).succeeds().stdout;
    assert!(out.contains("nl, \x1b[1m\x1b[36mY is X\x1b[0m."), "{out:?}");
}

#[test]
fn a_flow_of_another_mode_is_pointed_out() {
    let sandbox = Sandbox::with(&[("a.pl", "%! p(+X, -Y)\n%! p(-X, +Y)\np(X, f(X)).")]);
    let outcome = sandbox.run(&["slice", "--pred=p/2", "--from=2"]).succeeds().says("p(-,+)");
    assert!(outcome.stdout.contains("no flow"));
}
