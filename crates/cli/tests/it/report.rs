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
    assert_eq!((page.matches("<script").count(), page.matches("</script").count()), (3, 3));
    assert!(!page.contains("<img") && !page.contains("<!--"));
}

#[test]
fn a_syntax_error_leaves_the_rest_in_the_page() {
    let sandbox = Sandbox::with(&[("a.pl", "broken(.\nsound(X, X).\n")]);
    sandbox.run(&["report", "--output", "r.html"]).exits(1).says("a.pl:1:");
    assert!(sandbox.read("r.html").contains("\"sound/2\""));
}
