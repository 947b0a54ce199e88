//! What the commands print of the seeded random programs on which `analysis` tests profiles.

// The tests of `analysis` use the rest.
#[allow(dead_code)]
#[path = "../../../analysis/tests/it/reference/program.rs"]
mod program;

use std::collections::BTreeMap;

use serde_json::Value;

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
