//! `hornflow reorder`. The diff of each case is a fixture; what SWI-Prolog makes of it, a peer test.
//! The rewriting itself is tested in `refactor`.

#[cfg(unix)]
mod writing;

use std::process::Command;

use serde_json::json;

use crate::support::cases::{Case, contents, inverse};
use crate::support::{Outcome, Sandbox};

const SWAP: [&str; 5] = ["reorder", "--pred", "p/2", "--to", "2,1"];

fn swap(sandbox: &Sandbox, more: &[&str]) -> Outcome {
    sandbox.run(&[&SWAP, more].concat())
}

#[test]
fn every_case_is_rewritten_or_refused_as_it_expects() {
    for case in Case::all() {
        let (copy, before, name) =
            (Sandbox::copy_of(&case.folder), contents(&case.folder), case.folder.display());
        let outcome = case.reorder(&copy, &case.order());
        let refusal = &outcome.json()["skipped"][0];
        if refusal.is_null() {
            assert_ne!(case.json["expect"], "refuse", "{name}");
            assert_eq!(outcome.status, 0, "{name}: {}", outcome.stderr);
            assert_ne!(contents(copy.root()), before, "{name}");
            case.reorder(&copy, &inverse(&case.order())).succeeds();
        } else {
            assert_ne!(case.json["expect"], "rewrite", "{name}: {}", outcome.stderr);
            assert!(
                case.json["code"].is_null() || case.json["code"] == refusal["code"],
                "{name}: {refusal}"
            );
            outcome.exits(1).says(&format!(
                "{}:{}:",
                refusal["file"].as_str().unwrap(),
                refusal["line"]
            ));
        }
        // Parentheses that an operator needed stay.
        assert!(
            contents(copy.root()) == before || case.folder.ends_with("operator_notation"),
            "{name}"
        );
    }
}

#[test]
fn an_order_that_is_no_permutation_of_the_arguments_is_a_usage_error() {
    let sandbox = Sandbox::with(&[("a.pl", "p(a, b).\nq(a, b) --> [].\n")]);
    for to in ["1,1", "0,1", "2,3", "2", "3,1,2", "a,b", "", "2,1,"] {
        sandbox.run(&["reorder", "--pred", "p/2", "--to", to]).exits(2);
    }
    sandbox.run(&["reorder", "--pred", "q//2", "--to", "2,1,3,4"]).exits(2).says("has 2 arguments");
    sandbox.run(&["reorder", "--pred", "q/4", "--to", "2,1,3,4"]).succeeds();
    sandbox.run(&["reorder", "--pred", "q/4", "--to", "1,2,4,3"]).exits(1);
    swap(&sandbox, &["--verify", "true"]).exits(2);
    swap(&sandbox, &["-", "--write"]).exits(2);
}

#[test]
fn json_lists_the_change_and_its_warnings() {
    let sandbox = Sandbox::with(&[("m.pl", ":- module(m, [p/2]).\np(a, 1).\np(b, 2).\n")]);
    let outcome = swap(&sandbox, &["m.pl", "--format", "json"])
        .succeeds()
        .says("is exported")
        .says("choice point");
    let json = outcome.json();
    let changed = json!({"module": "m", "name": "p", "arity": 2, "order": [2, 1], "file": "m.pl", "line": 2, "column": 1});
    assert_eq!(json["changed"], json!([changed]));
    assert_eq!(
        (&json["schema"], &json["skipped"], &json["written"]),
        (&json!(1), &json!([]), &json!(false))
    );
    assert_eq!(json["warnings"].as_array().unwrap().len(), 2);
}

#[test]
fn an_unreadable_clause_blocks_only_the_predicates_that_it_names() {
    let sandbox = Sandbox::with(&[("a.pl", "p(a, b).\nq(a, b).\nr :- q(X, Y) oops.\n")]);
    sandbox
        .run(&["reorder", "--pred", "q/2", "--to", "2,1", "--write"])
        .exits(1)
        .says("a.pl:3:6: error: cannot reorder");
    swap(&sandbox, &["--write"]).exits(1);
    assert_eq!(sandbox.read("a.pl"), "p(b, a).\nq(a, b).\nr :- q(X, Y) oops.\n");
}

#[test]
fn a_use_in_a_file_that_was_not_given_is_refused() {
    let sandbox =
        Sandbox::with(&[("a.pl", ":- consult(b).\np(a, b).\n"), ("b.pl", "q :- p(a, _).\n")]);
    swap(&sandbox, &["a.pl"]).exits(1).says("b.pl:1:6").says("not among those given");
}

#[test]
fn git_applies_the_diff_to_the_bytes_that_a_write_gives() {
    let utf16 = "\u{feff}p('é', b).\r\nq.\r\n"
        .encode_utf16()
        .flat_map(u16::to_le_bytes)
        .collect::<Vec<_>>();
    let long = format!("q :- p(1,\n  2).\n{}r :- p(x, y).", "% filler\n".repeat(9));
    let files: [(&str, &[u8]); 7] = [
        ("crlf.pl", b"p(a, % key\r\n  b).\r\n"),
        ("mark.pl", b"\xef\xbb\xbfp('\xc3\xa9', b).\n"),
        ("latin.pl", b"p('\xe9', b). % caf\xe9\n"),
        ("wide.pl", &utf16),
        ("no end.pl", long.as_bytes()),
        ("sub/\u{fc}.pl", b"p(f(\n1,\n2), b).\n"),
        (if cfg!(unix) { "\"odd\"\tname.pl" } else { "odd.pl" }, b"p(c, d).\n"),
    ];
    let [patched, written] = [(); 2].map(|()| {
        let sandbox = Sandbox::new();
        files.iter().for_each(|(path, bytes)| sandbox.write(path, bytes));
        let loads: Vec<_> =
            files.iter().map(|(path, _)| format!("'{}'", path.replace('\t', "\\t"))).collect();
        sandbox.write("all.pl", format!(":- [{}].\n", loads.join(",")));
        sandbox
    });
    let before = contents(patched.root());
    let diff = patched.command(&SWAP).arg(patched.root()).output().unwrap().stdout;
    assert_eq!(contents(patched.root()), before);
    let store = Sandbox::new();
    store.write("patch", diff);
    Outcome::of(
        Command::new("git").arg("apply").arg(store.path("patch")).current_dir(patched.root()),
    )
    .succeeds();
    swap(&written, &["--write"]).succeeds();
    let after = contents(written.root());
    assert_eq!(contents(patched.root()), after);
    assert_eq!(after.iter().filter(|(path, bytes)| before[*path] != **bytes).count(), files.len());
    assert_eq!(after[std::path::Path::new("latin.pl")], b"p(b, '\xe9'). % caf\xe9\n");
    assert_eq!(after[std::path::Path::new("crlf.pl")], b"p(b, % key\r\n  a).\r\n");
    swap(&written, &["--write"]).succeeds();
    assert_eq!(contents(written.root()), before);
}
