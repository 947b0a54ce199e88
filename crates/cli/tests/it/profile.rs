//! `hornflow profile`.

use std::fs;

use serde_json::{Value, json};

use crate::support::{Sandbox, fixture};

const APPEND: &str = "app([], Y, Y).\napp([E|Es], Y, [E|Zs]) :- app(Es, Y, Zs).\n";

fn core() -> Sandbox {
    Sandbox::copy_of(&fixture("core"))
}

fn procedures(sandbox: &Sandbox, args: &[&str]) -> Vec<Value> {
    let outcome = sandbox.run(&[&["profile", "--format", "json"], args].concat()).succeeds();
    outcome.json()["procedures"].as_array().unwrap().clone()
}

fn named<'a>(procedures: &'a [Value], name: &str) -> &'a Value {
    procedures.iter().find(|procedure| procedure["name"] == name).expect(name)
}

#[test]
fn the_core_programs_have_their_expected_results() {
    for name in ["paper", "edges", "cycle"] {
        let expected = fs::read(fixture(&format!("core/{name}.expected.json"))).unwrap();
        let expected: Value = serde_json::from_slice(&expected).unwrap();
        let args = format!("{name}.mlp {}", expected["flags"].as_str().unwrap());
        let found = procedures(&core(), &args.split(' ').collect::<Vec<_>>());
        let wanted = expected["procedures"].as_array().unwrap();
        assert_eq!(found.len(), wanted.len());
        for (found, wanted) in found.iter().zip(wanted) {
            for (field, value) in wanted.as_object().unwrap() {
                assert_eq!(&found[field], value, "{field} of {}", wanted["name"]);
            }
        }
        for pair in expected["same_psi"].as_array().unwrap() {
            let psi = |nth: usize| &named(&found, pair[nth].as_str().unwrap())["psi"];
            assert_eq!(psi(0), psi(1));
        }
    }
}

#[test]
fn the_document_has_the_promised_fields() {
    let args = ["profile", "paper.mlp", "--pred", "concat/3", "--format", "json"];
    let mut document = core().run(&args).succeeds().json();
    let psi = document["procedures"][0]["psi"].take();
    assert!(psi.as_str().is_some_and(|it| it.len() == 32 && u128::from_str_radix(it, 16).is_ok()));
    let counts = |assign, deconstruct| json!({ "assign": assign, "construct": 1, "deconstruct": deconstruct, "call": 1 });
    let expected = json!({
        "schema": 1,
        "files": [{ "path": "paper.mlp", "language": "mlp", "clauses": 5, "errors": 0 }],
        "procedures": [{
            "module": "user", "name": "concat", "arity": 3, "file": "paper.mlp", "line": 7,
            "modes": ["out", "in", "in"], "mode_source": "declared",
            "exact": true, "approximations": [],
            "order": [2, 3, 1], "ties": [], "psi": null,
            "interactions": [
                { "from": 2, "to": 1, "counts": counts(0, 1) },
                { "from": 3, "to": 1, "counts": counts(1, 0) },
            ],
        }],
    });
    assert_eq!(document, expected);
}

#[test]
fn plain_append_has_the_counts_of_the_papers_app() {
    let plain = procedures(&Sandbox::with(&[("a.pl", APPEND)]), &["--mode", "app(+,+,-)"]);
    assert_eq!(plain[0]["mode_source"], "given");
    assert_eq!(plain[0]["interactions"], procedures(&core(), &["paper.mlp"])[0]["interactions"]);
}

#[test]
fn an_argument_with_no_variable_of_its_own_is_named_after_its_tail() {
    let outcome = Sandbox::with(&[("a.pl", APPEND)]).run(&["profile", "--mode", "app(+,+,-)"]);
    assert!(outcome.stdout.contains("order: app(Es, Y, Zs)"), "{}", outcome.stdout);
}

#[test]
fn app_and_concat_have_one_ordered_profile() {
    for order in ["paper", "canonical"] {
        let found = procedures(&core(), &["paper.mlp", "--ordered", "--order", order]);
        assert_eq!(named(&found, "app")["ordered"], named(&found, "concat")["ordered"]);
        assert_eq!(named(&found, "concat")["ordered"][0][0]["to"], 3);
        let call = json!({ "kind": "call", "psi": named(&found, "app")["psi"], "count": 2 });
        let operations = &named(&found, "dapp")["ordered"][0][0]["operations"];
        assert!(operations.as_array().unwrap().contains(&call), "{operations}");
    }
}

#[test]
fn one_predicate_has_the_profile_that_it_has_among_all() {
    let all = procedures(&core(), &["paper.mlp", "--points"]);
    let one = procedures(&core(), &["paper.mlp", "--points", "--pred", "dapp/4"]);
    assert_eq!(one, [named(&all, "dapp").clone()]);
}

#[test]
fn a_wrong_pred_or_mode_is_a_usage_error() {
    let sandbox = Sandbox::with(&[("a.pl", APPEND), ("b.pl", APPEND), ("c.pl", ":- dynamic d/1.")]);
    let run = |flag, value| sandbox.run(&["profile", flag, value]).exits(2);
    run("--pred", "app/3").says("several").says("a.pl:app/3").says("b.pl:app/3");
    run("--pred", "apq/3").says("no predicate matches").says("app/3");
    run("--pred", "d/1").says("no clauses");
    run("--mode", "app(+,-)").says("no predicate matches");
    run("--mode", "app(+,*,-)").says("not a mode");
    assert_eq!(procedures(&sandbox, &["--pred", "b.pl:app/3"])[0]["file"], "./b.pl");
}

#[test]
fn an_approximation_has_its_reason_and_place_and_is_summed_up() {
    let text =
        ":- mode(p(+,-)).\np(X, Y) :-\n  nowhere(X, Y).\n:- mode(q(+,-)).\nq(X, Y) :- p(X, Y).";
    let sandbox = Sandbox::with(&[("a.pl", text)]);
    let found = procedures(&sandbox, &["a.pl"]);
    let reason = json!([{ "reason": "unknown callee: nowhere/2", "file": "a.pl", "line": 3 }]);
    assert_eq!((&found[0]["exact"], &found[0]["approximations"]), (&json!(false), &reason));
    assert_eq!(found[1]["exact"], true);
    let summary = "1 file, 2 predicates, 2 procedures, 1 exact (50%)\n\
                   procedures that are approximate, by reason:\n  1  unknown callee: nowhere/2\n";
    assert!(sandbox.run(&["profile"]).succeeds().stdout.ends_with(summary));
}

#[test]
fn text_stays_short_however_large_the_sets_are() {
    let calls: String =
        (0..2000).map(|at| format!("p{}(X, Y) :- p{at}(X, Y).\n", at + 1)).collect();
    let sandbox = Sandbox::with(&[("a.pl", &format!("p0(X, f(X)).\n{calls}"))]);
    let args = ["profile", "--pred", "p2000/2", "--mode", "p2000(+,-)"];
    let text = sandbox.run(&args).succeeds().stdout;
    assert!(text.contains("ψ×2000") && text.len() < 200, "{text}");
}
