//! Programs that are hard on the analysis, and input past the limits.

use serde_json::{Value, json};

use crate::support::{Outcome, Sandbox};

const APPEND: &str =
    ":- mode(p0(+,+,-)).\np0([], Y, Y).\np0([E|Es], Y, [E|Zs]) :- p0(Es, Y, Zs).\n";

fn profile(text: &str, flags: &[&str]) -> Outcome {
    let args = [&["profile", "a.pl", "--format", "json"], flags].concat();
    Sandbox::with(&[("a.pl", text)]).run(&args)
}

/// The counts of the first flow of `pred`.
fn counts(text: &str, pred: &str) -> Value {
    let mut document = profile(text, &["--pred", pred]).succeeds().json();
    document["procedures"][0]["interactions"][0]["counts"].take()
}

fn expected(assign: usize, construct: usize, deconstruct: usize, call: usize) -> Value {
    json!({ "assign": assign, "construct": construct, "deconstruct": deconstruct, "call": call })
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn a_chain_of_doubled_calls_counts_each_point_once() {
    let level = |at| {
        let next = at + 1;
        format!(":- mode(p{next}(+,+,-)).\np{next}(X, Y, Z) :- p{at}(X, Y, T), p{at}(T, Y, Z).")
    };
    let text = APPEND.to_owned() + &joined(2000, "\n", level);
    assert_eq!(counts(&text, "p2000/3"), expected(0, 1, 1, 4001));
}

#[test]
fn a_ring_of_predicates_has_one_joint_fixpoint() {
    let member = |at| APPEND.replace("p0(Es", "next(Es").replace("p0", &format!("p{at}"));
    let linked = |at| member(at).replace("next", &format!("p{}", (at + 1) % 1000));
    assert_eq!(counts(&joined(1000, "", linked), "p0/3"), expected(0, 1000, 1000, 1000));
}

#[test]
fn disjunctions_are_not_multiplied_out() {
    let choice = |at| format!("(V{next} = f(V{at}) ; V{next} = g(V{at}))", next = at + 1);
    let text = format!(":- mode(p(+,-)).\np(V0, V1000) :- {}.", joined(1000, ", ", choice));
    assert_eq!(counts(&text, "p/2"), expected(0, 2000, 0, 0));
}

#[test]
fn a_deep_term_is_analysed() {
    let text = format!(":- mode(p(+,-)).\np(X, {}X{}).", "f(".repeat(10_000), ")".repeat(10_000));
    assert_eq!(counts(&text, "p/2"), expected(0, 10_000, 0, 0));
}

#[test]
fn input_past_a_limit_gets_a_short_error_and_the_rest_is_analysed() {
    for clause in [
        format!("p({}a{}).", "f(".repeat(100_000), ")".repeat(100_000)),
        format!("p({}).", joined(3000, ",", |at| format!("A{at}"))),
        format!("p({}.", "[".repeat(100_000)),
        format!("p('{}).", "x".repeat(500_000)),
    ] {
        let outcome = profile(&format!("{clause}\nafter(ok).\n"), &[]).exits(1).says("a.pl:1:");
        assert!(outcome.stderr.len() < 1000, "{}", outcome.stderr);
        assert_eq!(outcome.json()["procedures"][0]["name"], "after", "{}", outcome.stderr);
    }
}
