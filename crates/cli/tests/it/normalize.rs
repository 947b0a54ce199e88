//! `hornflow normalize`. The rewriting itself is tested in `refactor`.

use serde_json::Value;

use crate::support::Sandbox;
use crate::support::cases::contents;

const MODULE: &str = "\
:- module(m, [shown/2]).
:- dynamic stored/2.
:- table tabled/2.
:- mode shown(-, +), plain(-, +), indexed(-, +), stored(-, +), tabled(-, +), mapped(-, +).
shown(Y, X) :- plain(A, X), indexed(B, A), stored(C, B), tabled(D, C), maplist(mapped, Y, [D]).
plain(f(X), X).
indexed(a, 1).
indexed(b, _).
stored(f(X), X).
tabled(f(X), X).
mapped(f(X), X).
%!  rule(-Tree, +Token)// is det.
rule(t(X), X) --> [X].
";

/// The names of the predicates that would change, and `name: code` for those skipped.
fn decisions(sandbox: &Sandbox, flags: &[&str]) -> (Vec<String>, Vec<String>) {
    let json = sandbox.run(&[&["normalize", "--format", "json"], flags].concat()).succeeds().json();
    let text = |entry: &Value, field: &str| entry[field].as_str().unwrap().to_owned();
    let changed = json["changed"].as_array().unwrap().iter().map(|entry| text(entry, "name"));
    let skipped = json["skipped"].as_array().unwrap().iter();
    (
        changed.collect(),
        skipped.map(|entry| format!("{}: {}", text(entry, "name"), text(entry, "code"))).collect(),
    )
}

#[test]
fn flags_decide_on_exports_and_indexing() {
    let sandbox = Sandbox::with(&[("m.pl", MODULE)]);
    let (changed, skipped) = decisions(&sandbox, &[]);
    assert_eq!(changed, ["plain", "rule"]);
    assert_eq!(
        skipped,
        [
            "shown: exported",
            "indexed: indexing",
            "stored: dynamic",
            "tabled: tabled",
            "mapped: closure"
        ]
    );
    assert_eq!(decisions(&sandbox, &["--exports"]).0, ["shown", "plain", "rule"]);
    assert_eq!(decisions(&sandbox, &["--allow-reindex"]).0, ["plain", "indexed", "rule"]);
    sandbox
        .run(&["normalize", "--show-skipped"])
        .succeeds()
        .says("m.pl:8:9: warning: skipped m:indexed/2");
}

#[test]
fn check_fails_until_the_files_are_written() {
    let sandbox = Sandbox::with(&[("m.pl", MODULE)]);
    let before = contents(sandbox.root());
    assert!(
        sandbox
            .run(&["normalize", "--check"])
            .exits(1)
            .stdout
            .contains("\n+rule(X, t(X)) --> [X].\n")
    );
    sandbox.run(&["normalize", "--check", "--write"]).exits(2);
    assert_eq!(contents(sandbox.root()), before);
    sandbox.run(&["normalize", "--write"]).succeeds().says("reordered 2 predicates in 1 file");
    assert!(sandbox.read("m.pl").contains("%!  rule(+Token, -Tree)// is det."));
    assert_eq!(sandbox.run(&["normalize", "--check"]).succeeds().stdout, "");
}
