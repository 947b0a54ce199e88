//! Properties of profiles, on seeded random programs.

mod paper;
mod program;

use std::collections::BTreeMap;

use serde_json::{Value, json};

use self::program::Program;
use crate::support::Sandbox;

const PROGRAMS: u64 = 300;

/// The procedures of an `.mlp` text, by name.
#[track_caller]
fn profile(text: &str, flags: &[&str]) -> BTreeMap<String, Value> {
    let args = ["profile", "-", "--language", "mlp", "--format", "json", "--jobs", "1"];
    let outcome = Sandbox::new().run_with_stdin(&[&args, flags].concat(), text);
    assert_eq!((outcome.status, &*outcome.stderr), (0, ""), "{text}");
    let named = |procedure: &Value| (procedure["name"].as_str().unwrap().into(), procedure.clone());
    outcome.json()["procedures"].as_array().unwrap().iter().map(named).collect()
}

fn interactions(profile: &paper::Interactions) -> Value {
    let interaction = |(&(from, to), operations): (&(usize, usize), &paper::Operations)| {
        let [call, construct, deconstruct, assign] = paper::counts(operations);
        json!({
            "from": from + 1,
            "to": to + 1,
            "points": operations.iter().map(|(point, _)| point).collect::<Vec<_>>(),
            "counts": {
                "assign": assign, "construct": construct, "deconstruct": deconstruct, "call": call
            },
        })
    };
    profile.iter().map(interaction).collect()
}

#[test]
fn points_counts_order_and_psi_agree_with_the_paper() {
    let mut psis = paper::Psis::default();
    let (mut fingerprints, mut classes) = (BTreeMap::new(), BTreeMap::new());
    let mut cycles = 0;
    for program in (0..PROGRAMS).map(Program::random) {
        let (text, expected) = (program.text(), paper::analyse(&program, &mut psis));
        let found = profile(&text, &["--points", "--order", "paper"]);
        assert_eq!(found.len(), program.0.len(), "{text}");
        for (index, predicate) in program.0.iter().enumerate() {
            let (name, profile) = (&predicate.name, &expected.profiles[index]);
            assert_eq!(found[name]["interactions"], interactions(profile), "{name} in\n{text}");
            let order = paper::order(predicate.is_input.len(), profile);
            let order = Value::from_iter(order.iter().map(|position| position + 1));
            assert_eq!(found[name]["order"], order, "{name} in\n{text}");

            // Fingerprints and classes match one to one, across all the programs.
            let (psi, class) = (found[name]["psi"].to_string(), expected.psis[index].unwrap());
            assert_eq!(*fingerprints.entry(class).or_insert(psi.clone()), psi, "{name} in\n{text}");
            assert_eq!(*classes.entry(psi).or_insert(class), class, "{name} in\n{text}");
            cycles += usize::from(profile.keys().any(|&(x, z)| profile.contains_key(&(z, x))));
        }
    }
    assert!(classes.len() > 300 && cycles > 50, "too tame: {} ψ, {cycles} cycles", classes.len());
}

#[test]
fn renaming_and_permuting_leave_psi_alone() {
    for seed in 0..PROGRAMS {
        let program = Program::random(seed);
        let text = program.text() + &program.scrambled_text(seed);
        let found = profile(&text, &["--order", "paper"]);
        for name in program.0.iter().map(|predicate| &predicate.name) {
            assert_eq!(
                found[name]["psi"],
                found[&format!("other_{name}")]["psi"],
                "{name}\n{text}"
            );
        }
    }
}

#[test]
fn the_flat_program_reads_back_with_the_same_profiles() {
    for text in (0..PROGRAMS / 3).map(|seed| Program::random(seed).text()) {
        let flat = Sandbox::with(&[("a.mlp", &text)]).run(&["dump", "flat", "a.mlp"]).succeeds();
        let essence = |text: &str| {
            let procedures = profile(text, &["--points"]).into_iter();
            let fields = ["modes", "order", "ties", "psi", "interactions"];
            Vec::from_iter(
                procedures.map(|(name, it)| (name, fields.map(|field| it[field].clone()))),
            )
        };
        assert_eq!(essence(&text), essence(&flat.stdout), "{text}\n{}", flat.stdout);
    }
}

#[test]
fn one_thread_and_many_print_the_same_bytes() {
    let sandbox = Sandbox::new();
    for seed in 0..PROGRAMS {
        let text = Program::random(seed).text().replace('p', &format!("p{seed}_"));
        sandbox.write(&format!("{seed}.mlp"), text);
        // No modes are given here, so they are inferred across the files.
        let callee = (seed * 7 + 1) % PROGRAMS;
        let plain =
            format!("q{seed}([], A, A).\nq{seed}([H|T], A, R) :- q{callee}(T, [H|A], R).\n");
        sandbox.write(&format!("{seed}.pl"), plain + "broken(.\n");
    }
    for format in ["text", "json"] {
        let run = |jobs| sandbox.run(&["profile", "--points", "--format", format, "--jobs", jobs]);
        let alone = run("1").exits(1);
        assert!(alone.stdout.lines().count() > 1000);
        assert!(alone == run("2") && alone == run("7"), "the {format} output differs");
    }
}
