//! `report` as a file. The peer tests drive it in a browser.

use crate::support::{Sandbox, fixture};

#[test]
fn the_page_is_the_same_for_any_number_of_threads() {
    let sandbox = Sandbox::copy_of(&fixture("flat"));
    let page = |jobs| sandbox.run(&["report", "--output", "-", "--jobs", jobs]).succeeds().stdout;
    assert!(page("1") == page("4"));
}

#[test]
fn source_text_cannot_end_its_element() {
    let sandbox =
        Sandbox::with(&[("<!--<script>.pl", "'</script><img src=x>'(a).\n% <!-- </ScRiPt>\n")]);
    sandbox.run(&["report", "<!--<script>.pl", "--output", "r.html"]).succeeds();
    let page = sandbox.read("r.html").to_lowercase();
    assert_eq!((page.matches("<script").count(), page.matches("</script").count()), (4, 4));
    assert!(!page.contains("<img") && !page.contains("<!--"));
}

#[test]
fn a_syntax_error_leaves_the_rest_in_the_page() {
    let sandbox = Sandbox::with(&[("a.pl", "broken(.\nsound(X, X).\n")]);
    sandbox.run(&["report", "--output", "r.html"]).exits(1).says("a.pl:1:");
    assert!(sandbox.read("r.html").contains("\"sound/2\""));
}

#[cfg(unix)]
#[test]
fn a_failed_write_leaves_the_folder_as_it_was() {
    let sandbox = Sandbox::with(&[("a.pl", "p(X, X).\n"), ("r.html", "old")]);
    let mut limited = std::process::Command::new("sh");
    limited.args([
        "-c",
        "ulimit -f 8; exec \"$0\" report --output r.html",
        env!("CARGO_BIN_EXE_hornflow"),
    ]);
    crate::support::Outcome::of(limited.current_dir(sandbox.root()))
        .exits(1)
        .says("cannot write r.html");
    assert_eq!(std::fs::read_dir(sandbox.root()).unwrap().count(), 2);
    assert_eq!(sandbox.read("r.html"), "old");
}
