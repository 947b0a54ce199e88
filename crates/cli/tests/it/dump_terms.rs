//! `hornflow dump terms`.

use serde_json::json;

use crate::support::Sandbox;

#[test]
fn json_has_a_line_for_each_term_of_every_branch() {
    let text = "p(X) :-\n    X = \"a\".\n:- if(fail).\nq - 1.\n:- endif.\n";
    let sandbox = Sandbox::with(&[("a.pl", text)]);
    let rows = sandbox.run(&["dump", "terms", "a.pl", "--format", "json"]).succeeds().json_lines();
    let row = |line: u32, term: &str| json!({"file": "a.pl", "line": line, "term": term});
    let expected = [
        row(1, ":-(p(X),=(X,\"a\"))"),
        row(3, ":-(if(fail))"),
        row(4, "-(q,1)"),
        row(5, ":-(endif)"),
    ];
    assert_eq!(rows, expected);
}

#[test]
fn an_error_is_placed_and_the_rest_is_printed() {
    let sandbox = Sandbox::with(&[("a.pl", "one.\ntwo(a b).\nthree.\n")]);
    let outcome = sandbox.run(&["dump", "terms", "a.pl"]).exits(1).says("a.pl:2:7");
    assert_eq!(outcome.stdout, "a.pl:1: one\na.pl:3: three\n");
}

#[test]
fn terminal_escapes_stay_text() {
    let sandbox = Sandbox::with(&[("a.pl", "p('\x1b[2J', {|q||\x1b[2J\n|}).\n")]);
    let stdout = sandbox.run(&["dump", "terms", "a.pl"]).succeeds().stdout;
    assert_eq!(stdout, "a.pl:1: p('\\x1B\\[2J',{|q||\\u{1b}[2J\\n|})\n");
}
