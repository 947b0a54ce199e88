//! SWI-Prolog prints the same for each project in `fixtures/rewrite` before and after a rewrite.

use std::process::Command;

use crate::support::cases::Case;
use crate::support::{Outcome, Sandbox};

fn output(project: &Sandbox) -> (i32, String) {
    let mut swipl = Command::new("swipl");
    let outcome = Outcome::of(
        swipl.args(["-q", "-g", "main", "-t", "halt", "main.pl"]).current_dir(project.root()),
    );
    assert!(!outcome.stdout.is_empty(), "{}", outcome.stderr);
    (outcome.status, outcome.stdout)
}

#[test]
fn every_case_prints_the_same_after_its_reorder_and_after_normalizing() {
    for case in Case::all() {
        let copy = Sandbox::copy_of(&case.folder);
        let before = output(&copy);
        case.reorder(&copy, &case.order()).json();
        assert_eq!(output(&copy), before, "{}", case.folder.display());
        copy.run(&["normalize", "--exports", "--allow-reindex", "--write", "--format", "json"])
            .json();
        assert_eq!(output(&copy), before, "normalized {}", case.folder.display());
    }
}
