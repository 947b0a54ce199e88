//! `hornflow normalize`.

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

#[test]
fn a_comment_keeps_one_predicate_or_a_whole_file() {
    let one = "\
:- mode a(-, +), b(-, +), c(-, +), d(-, +), e(-, +).
a(f(X), X). % hornflow: keep
b(f(X), X).
/* hornflow: keep (the order of the paper) */
:- discontiguous c/2.
c(f(X), X).
d(f(X), X).
e(f(X), X) :-
    % hornflow: keep
    d(_, X).
";
    let all = "g(f(X), X).\n:- mode g(-, +).\n% hornflow: keep-file\n";
    let (changed, skipped) = decisions(&Sandbox::with(&[("one.pl", one), ("two.pl", all)]), &[]);
    assert_eq!(changed, ["b", "d"]);
    assert_eq!(skipped, ["a: kept", "c: kept", "e: kept", "g: kept"]);
}

#[test]
fn nested_calls_of_different_predicates_move_in_one_pass() {
    let modes = ":- mode run(-, +), wrap(-, +).\n";
    let text = format!(
        "{modes}run(done, G) :- G.\nwrap(f(X), X).\nmain :- run(A, run(B, call(wrap(C), 1))), print(A-B-C).\n"
    );
    let sandbox = Sandbox::with(&[("a.pl", &text)]);
    sandbox.run(&["normalize", "--write"]).succeeds();
    assert!(
        sandbox.read("a.pl").ends_with("main :- run(run(call(wrap(1), C), B), A), print(A-B-C).\n")
    );
}
