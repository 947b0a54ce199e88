//! SWI-Prolog passes its own suites on a normalized copy of its library.

use crate::swi::{Suites, passes};

#[test]
fn the_normalized_library_passes_its_suites_and_stays_put() {
    let suites = Suites::on_a_copy();
    let home = &suites.home;
    let normalize = || {
        let json = home.run(&["normalize", "library", "--write", "--format", "json"]).json();
        json["changed"].as_array().unwrap().clone()
    };
    let moved = normalize().len();
    assert!(moved >= 900, "only {moved} predicates moved");
    let failing = suites.failing();
    assert!(failing.is_empty(), "{failing:?}");
    assert_eq!(normalize(), Vec::<serde_json::Value>::new());

    // The suites do run on the copy.
    home.write("library/lists.pl", ":- module(lists, []).\n");
    assert!(!passes(home, &home.path("test/Tests/library/test_lists.pl")));
}
