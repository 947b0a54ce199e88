//! Profiles against the modes and flows that SWI-Prolog shows when it runs the same code.

#[path = "../../../../xtask/src/observe/compare.rs"]
mod compare;

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use self::compare::Observations;
use crate::support::{Outcome, fixture, hornflow};
use crate::swi;

fn profile(path: &Path) -> Value {
    Outcome::of(hornflow().args(["profile", "--format", "json", "--order", "paper"]).arg(path))
        .json()
}

fn observe(watched: &Path, goal: &str, file: PathBuf) -> Observations {
    let mut observations = Observations::default();
    observations.record(watched, goal, &[file]).unwrap();
    observations
}

#[test]
fn flows_through_holes_updates_and_stores_are_seen_and_predicted() {
    for case in ["holes", "updates", "global_variable", "setarg_in_callee", "tail_closed_later"] {
        let file = fixture("flows").join(case).join("main.pl");
        let (observations, mut profile) = (observe(&file, "top", file.clone()), profile(&file));
        let verdict = observations.judge(&profile);
        assert!(verdict.flows > 0, "{case}");
        assert_eq!(verdict.missing_flows, [""; 0], "{case}");

        for procedure in profile["procedures"].as_array_mut().unwrap() {
            procedure["interactions"] = json!([]);
        }
        assert_eq!(observations.judge(&profile).missing_flows.len(), verdict.flows, "{case}");
    }
}

#[test]
fn the_library_runs_as_its_profiles_say() {
    let library = swi::home().join("library");
    let workload = fixture("execution/library.pl");
    let verdict = observe(&library, "main", workload).judge(&profile(&library));
    assert!(
        verdict.predicates >= 150 && verdict.flows >= 150,
        "{} {}",
        verdict.predicates,
        verdict.flows
    );
    assert_eq!(verdict.missing_flows, [""; 0]);
    let wrong = &verdict.wrong_modes;
    assert!(wrong.len() * 5 <= verdict.predicates, "{}", wrong.join("\n"));
}
