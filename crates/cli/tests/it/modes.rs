//! The flag that hides PlDoc.

use crate::support::{Sandbox, fixture};

#[test]
fn ignoring_pldoc_is_like_deleting_it() {
    let text = std::fs::read_to_string(fixture("modes/pldoc.pl")).unwrap();
    let bare: Vec<_> =
        text.lines()
            .map(|line| {
                if line.starts_with(['%', '/', ' ']) && !line.starts_with("    ") {
                    ""
                } else {
                    line
                }
            })
            .collect();
    let profile = |text: &str, flags: &[&str]| {
        Sandbox::with(&[("a.pl", text)])
            .run(&[&["profile", "--format", "json"], flags].concat())
            .succeeds()
            .json()
    };
    assert_eq!(profile(&text, &["--ignore-pldoc"]), profile(&bare.join("\n"), &[]));
    assert_ne!(profile(&text, &["--ignore-pldoc"]), profile(&text, &[]));
}
