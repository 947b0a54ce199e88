//! The flags and the JSON of the refactoring commands. The rewriting itself is tested in `refactor`.

use serde_json::{Value, json};

use crate::support::Sandbox;

const TEXT: &str = "\
:- module(a, [top/1]).
top(Sum) :- total([1], euro, Sum).
total([], _, 0).
total([P|Ps], Currency, Sum) :-
    total(Ps, Currency, Rest),
    Sum is Rest + P.
";

fn project() -> Sandbox {
    Sandbox::with(&[("a.pl", TEXT)])
}

fn args(command: &str) -> Vec<&str> {
    command.split(' ').collect()
}

#[test]
fn json_says_what_became_of_the_predicate_and_nothing_is_written() {
    let sandbox = project();
    for (command, field, value) in [
        ("rename --pred a.pl:5 --to sum", "to", json!("sum")),
        ("reorder --pred total/3 --to 1,Sum,Currency", "order", json!([1, 3, 2])),
        ("add-argument --pred total/3 --name Vat --value -1 --at 2", "added", json!(2)),
        ("remove-argument --pred total/3 --argument Currency", "removed", json!([2])),
        ("annotate --pred total/3", "annotated", json!(true)),
        ("check --fix --rule unused-argument", "removed", json!([2])),
    ] {
        let json = sandbox.run(&args(&format!("{command} a.pl --format json"))).succeeds().json();
        let changed = &json["changed"][0];
        assert_eq!((&changed["name"], &changed[field]), (&json!("total"), &value), "{command}");
        assert_eq!((&json["files"], &json["written"]), (&json!(["a.pl"]), &json!(false)));
        assert_eq!((&json["skipped"], &json["warnings"]), (&json!([]), &json!([])));
    }
    assert_eq!(sandbox.read("a.pl"), TEXT);
}

#[test]
fn a_request_that_makes_no_sense_is_a_usage_error() {
    let sandbox = project();
    for (command, message) in [
        ("rename --pred total/3 --to sum/3", "expected an atom"),
        ("rename --pred total/3 --to Sum", "expected an atom"),
        ("rename --pred a.pl:9 --to sum", "no clause stands at `a.pl:9`"),
        ("reorder --pred total/3 --to Sum,Sum,1", "no permutation"),
        ("remove-argument --pred total/3 --argument 4", "has no argument `4`"),
        ("remove-argument --pred total/3 --argument Price", "2 Currency"),
        ("add-argument --pred total/3 --name vat --value 0", "no name for a variable"),
        ("add-argument --pred total/3 --name Vat --value f(", "cannot be the value"),
        ("add-argument --pred total/3 --name Vat --value 0 --at 5", "1 to 4"),
        ("check --write", "need --fix"),
        ("check --fix --format sarif", "no SARIF"),
    ] {
        sandbox.run(&args(command)).exits(2).says(message);
    }
}

#[test]
fn a_fix_lists_what_remains_at_its_new_place() {
    let text = ":- module(a, [e/2]).\np(_,\n  A) :- print(A).\ne(A, _) :- p(1, A).\n";
    let sandbox = Sandbox::with(&[("a.pl", text)]);
    let fix = |more: &str| {
        sandbox.run(&args(&format!("check --fix --rule unused-argument --format json{more}")))
    };
    let json = fix("").exits(1).json();
    assert_eq!(
        (&json["skipped"][0]["code"], &json["skipped"][0]["line"]),
        (&json!("exported"), &json!(4))
    );
    assert_eq!(json["findings"][0]["line"], 3);

    fix(" --exports --write --verify false").exits(1);
    assert_eq!(sandbox.read("a.pl"), text);
    assert_eq!(fix(" --exports --write").succeeds().json()["findings"], Value::Array(Vec::new()));
    assert_eq!(sandbox.read("a.pl"), ":- module(a, [e/1]).\np(A) :- print(A).\ne(A) :- p(A).\n");
}

#[test]
fn a_dialect_without_lambdas_gets_a_predicate_for_its_closures() {
    let text = "minus(A, B, C) :- C is A - B.\n\nall(L) :- maplist(minus(1), [2], L).\n";
    let sandbox = Sandbox::with(&[("a.pl", text)]);
    sandbox.run(&args("reorder --pred minus/3 --to 2,1,3 --dialect gnu --write")).succeeds();
    let new = "\
minus(B, A, C) :- C is A - B.

minus_closure(A, B, C) :-
    minus(B, A, C).

all(L) :- maplist(minus_closure(1), [2], L).
";
    assert_eq!(sandbox.read("a.pl"), new);
}

#[test]
fn a_new_first_argument_warns_that_clauses_are_no_longer_picked_by_it() {
    let command = "add-argument --pred total/3 --name Vat --value 0 --at 1 --format json";
    assert_eq!(project().run(&args(command)).succeeds().json()["warnings"][0]["code"], "indexing");
}
