//! `hornflow compare` as a command. `fixtures/clones` has its output, and the analysis its meaning.

use crate::support::Sandbox;

#[test]
fn an_unknown_predicate_is_wrong_usage() {
    let sandbox = Sandbox::with(&[("a.pl", "p(1). q(2).")]);
    sandbox.run(&["compare", "--pred", "p/1", "--with", "q/2"]).exits(2).says("q/1");
    sandbox.run(&["compare", "--pred", "p/1"]).exits(2).says("--with");
}

#[test]
fn terminal_escapes_stay_text() {
    let text = "'p\x1b[2J'(X) :- r(X, '\x1b[1m'), s(X).\nq(X) :- r(X, '\u{202e}'), s(X).\n";
    let sandbox = Sandbox::with(&[("a\x1b.pl", text)]);
    let compare = ["compare", "--pred", "'p\x1b[2J'/1", "--with", "q/1"];
    for args in [&compare[..], &["clones", "--min-size", "1"]] {
        let stdout = sandbox.run(args).succeeds().stdout;
        assert!(
            stdout.starts_with("similar") && !stdout.contains(['\x1b', '\u{202e}']),
            "{stdout}"
        );
    }
}

#[test]
fn line_ends_change_nothing() {
    let text = "p(X) :-\n\tr(X), % first\n\ts(X).\nq(X) :-\n\tr(X),\n\tt,\n\ts(X).\n";
    let [unix, windows] = [text.to_owned(), text.replace('\n', "\r\n")].map(|text| {
        Sandbox::with(&[("a.pl", &text)])
            .run(&["compare", "--pred", "p/1", "--with", "q/1"])
            .succeeds()
    });
    assert_eq!(unix, windows);
}
