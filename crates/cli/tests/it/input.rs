//! Finding files, and input that is bad or oddly saved.

use std::io::Read;
use std::process::Stdio;

use serde_json::Value;

use crate::support::{Outcome, Sandbox};

const FACT: &str = "p(a).\n";

fn profile(sandbox: &Sandbox, args: &[&str]) -> Outcome {
    sandbox.run(&[&["profile", "--format", "json"], args].concat())
}

/// One field of each entry of a list in the document.
fn column(outcome: &Outcome, list: &str, field: &str) -> Vec<Value> {
    outcome.json()[list].as_array().unwrap().iter().map(|entry| entry[field].clone()).collect()
}

fn paths(outcome: &Outcome) -> Vec<Value> {
    column(outcome, "files", "path")
}

#[test]
fn a_missing_path_is_a_usage_error() {
    let sandbox = Sandbox::with(&[("a.pl", FACT)]);
    for args in [&["a.pl", "gone.pl"][..], &["a.pl", "--library", "gone.pl"]] {
        assert_eq!(profile(&sandbox, args).exits(2).says("gone.pl: no such file").stdout, "");
    }
}

#[test]
fn an_empty_file_is_fine_and_an_empty_folder_gets_a_warning() {
    let outcome = profile(&Sandbox::with(&[("a.pl", "")]), &["a.pl"]).succeeds();
    assert_eq!((column(&outcome, "files", "clauses"), &*outcome.stderr), (vec![0.into()], ""));
    assert!(paths(&profile(&Sandbox::new(), &[]).succeeds().says("no Prolog")).is_empty());
}

#[test]
fn a_syntax_error_has_its_place_and_the_rest_is_analysed() {
    let sandbox = Sandbox::with(&[("a.pl", "p(a).\nq(a b).\nr(c).\n")]);
    let outcome = profile(&sandbox, &["a.pl"]).exits(1).says("a.pl:2:5: error").says("2 | q(a b).");
    assert_eq!(column(&outcome, "procedures", "name"), ["p", "r"]);
    assert_eq!(column(&outcome, "files", "errors"), [1]);
}

#[test]
fn a_mode_error_points_at_the_variable() {
    let sandbox = Sandbox::with(&[("a.mlp", ":- mode p(in, out).\np(X, Y) :- Y := Z.\n")]);
    let outcome = profile(&sandbox, &["a.mlp"]).exits(1).says("a.mlp:2:17: error").says("`Z`");
    assert_eq!(column(&outcome, "files", "errors"), [1]);
}

#[test]
fn a_binary_file_gets_one_line() {
    let sandbox = Sandbox::with(&[("b.pl", FACT)]);
    sandbox.write("a.pl", (0..4096u32).map(|at| (at * 37 % 256) as u8).collect::<Vec<_>>());
    let outcome = profile(&sandbox, &["a.pl", "b.pl"]).exits(1).says("a.pl:1:1: error");
    assert_eq!(outcome.stderr.lines().count(), 1, "{}", outcome.stderr);
    assert_eq!(column(&outcome, "procedures", "name"), ["p"]);
}

#[test]
fn other_languages_in_a_folder_are_skipped_with_one_line_each() {
    let sandbox = Sandbox::with(&[
        ("a.pl", FACT),
        ("tool.pl", "use strict;\nmy $name = shift;\nprint \"hello $name\\n\";\n"),
        ("view.m", "#import <UIKit/UIKit.h>\n@implementation View\n@end\n"),
        ("plot.m", "function y = square(x)\n  y = x .^ 2;\nend\n"),
        ("hello.p", "program Hello;\nbegin\n  writeln('hello')\nend.\n"),
    ]);
    let outcome = profile(&sandbox, &[]).succeeds().says("Perl").says("Objective-C").says("MATLAB");
    assert_eq!((paths(&outcome), outcome.stderr.lines().count()), (vec!["./a.pl".into()], 4));
    profile(&sandbox, &["tool.pl"]).exits(1);
}

#[test]
fn standard_input_is_prolog_unless_a_language_is_given() {
    let run = |args: &[&str], text| {
        Sandbox::new().run_with_stdin(&[&["profile", "-", "--format", "json"], args].concat(), text)
    };
    let outcome = run(&[], FACT).succeeds();
    assert_eq!(column(&outcome, "procedures", "file"), ["-"]);
    let outcome = run(&["--language", "mlp"], ":- mode p(out).\np(X) :- X <= a.").succeeds();
    assert_eq!(column(&outcome, "files", "language"), ["mlp"]);
}

#[test]
fn the_dialect_decides_the_operators() {
    let sandbox = Sandbox::with(&[("a.pl", "p(X, Y) :- X #=# Y.\n")]);
    profile(&sandbox, &[]).exits(1);
    profile(&sandbox, &["--dialect", "gnu"]).succeeds();
}

#[test]
fn a_library_lends_operators_and_definitions_and_is_not_reported() {
    let library = ":- module(boxes, [box/2, op(200, xf, cm)]).\nbox(X, b(X)).\nbroken(.\n";
    let main = ":- use_module(library(boxes)).\n:- mode(p(+,-)).\np(X, Y) :- box(X cm, Y).\n";
    let sandbox = Sandbox::with(&[("vendor/boxes.pl", library), ("main.pl", main)]);
    let outcome = profile(&sandbox, &["main.pl", "--library", "vendor"]).succeeds();
    assert_eq!((paths(&outcome), &*outcome.stderr), (vec!["main.pl".into()], ""));
    assert_eq!(column(&outcome, "procedures", "exact"), [true]);
}

#[test]
fn a_library_inside_a_path_is_neither_reported_nor_changed() {
    let swapped = ":- mode(q(-,+)).\nq(f(X), X).\n";
    let files = [("main.pl", FACT), ("vendor/a.pl", swapped), ("vendor/own/b.pl", FACT)];
    let sandbox = Sandbox::with(&files);
    let reported = |args: &[&str]| paths(&profile(&sandbox, args).succeeds());
    assert_eq!(reported(&["--library", "vendor"]), ["./main.pl"]);
    sandbox.run(&["normalize", "--exports", "--write", "--library", "vendor"]).succeeds();
    assert_eq!(sandbox.read("vendor/a.pl"), swapped);
    sandbox.run(&["normalize", "--exports", "--write"]).succeeds();
    assert_ne!(sandbox.read("vendor/a.pl"), swapped);
}

#[test]
fn diagnostics_are_few_and_short_and_one_file_hides_no_other() {
    let long = format!("p([{} oops oops]).\n", "element, ".repeat(100_000));
    let sandbox = Sandbox::with(&[("a.pl", &"p(a b).\n".repeat(500)), ("z.pl", &long)]);
    let outcome = profile(&sandbox, &[]).exits(1).says("z.pl:1:").says("showing 50 of 501 errors");
    assert!(outcome.stderr.lines().all(|line| line.len() < 200), "{}", outcome.stderr);
    let all = profile(&sandbox, &["--max-diagnostics", "0"]).exits(1);
    assert_eq!(all.stderr.matches(": error: ").count(), 501);
}

#[test]
fn terminal_escapes_stay_text() {
    let text = "'\x1b[2J'(X, '\x1b[1m'(X)) :- '\x1b]0;x\x07'(X).\nq(\x1b[31m oops).\n";
    let sandbox = Sandbox::with(&[("a.pl", text)]);
    for args in [&["profile"][..], &["profile", "--ordered"], &["profile", "--pred", "2J/9"]] {
        let Outcome { stdout, stderr, .. } = sandbox.run(args).says(r"\u{1b}[31m");
        assert!(!(stdout + &stderr).contains(['\x1b', '\x07']));
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let facts: String = (0..20_000).map(|nth| format!("p{nth}(a).\n")).collect();
    let sandbox = Sandbox::with(&[("a.pl", &facts)]);
    let mut command = sandbox.command(&["profile"]);
    let mut child = command.stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}

#[test]
fn tracing_goes_to_standard_error() {
    let sandbox = Sandbox::with(&[("a.pl", FACT)]);
    let quiet = sandbox.run(&["profile"]).stdout;
    assert_eq!(sandbox.run(&["profile", "-v"]).says("analyse").stdout, quiet);
    Outcome::of(sandbox.command(&["profile"]).env("RUST_LOG", "hornflow_ir=info")).says("load");
}

#[cfg(unix)]
mod links {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn a_file_that_cannot_be_opened_is_an_error_and_the_rest_is_analysed() {
        let sandbox = Sandbox::with(&[("b.pl", FACT)]);
        symlink("a.pl", sandbox.path("a.pl")).unwrap();
        let outcome = profile(&sandbox, &["a.pl", "b.pl"]).exits(1).says("cannot read");
        assert_eq!(column(&outcome, "files", "errors"), [1, 0]);
    }
}
