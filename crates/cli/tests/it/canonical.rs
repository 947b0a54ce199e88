//! `profile --order canonical`. The order itself is tested in `analysis`.

use serde_json::json;

use crate::support::Sandbox;

#[test]
fn it_is_the_default_and_decides_what_the_paper_leaves_tied() {
    let text = ":- mode(p(-,+,+)). p(done,_,a). p(done,_,b).";
    let sandbox = Sandbox::with(&[("p.pl", text)]);
    let order_and_ties = |flags: &[&str]| {
        let args = [&["profile", "p.pl", "--format", "json"], flags].concat();
        let procedure = &sandbox.run(&args).succeeds().json()["procedures"][0];
        json!([procedure["order"], procedure["ties"]])
    };
    assert_eq!(order_and_ties(&["--order", "paper"]), json!([[1, 2, 3], [[1, 2, 3]]]));
    assert_eq!(order_and_ties(&["--order", "canonical"]), json!([[3, 2, 1], []]));
    assert_eq!(order_and_ties(&[]), json!([[3, 2, 1], []]));
}

/// Pairs of arguments do not describe the even permutations of four, and three such blocks have too
/// many symmetries to list.
#[test]
fn a_search_that_runs_out_says_so_and_moves_nothing() {
    let even = "abcd acdb adbc badc bcad bdca cabd cbda cdab dacb dbac dcba".split(' ');
    let fact = |word: &str| {
        format!("even({}).\n", word.chars().map(String::from).collect::<Vec<_>>().join(","))
    };
    let text = ":- mode(p(+,+,+,+,+,+,+,+,+,+,+,+)).
        p(A,B,C,D,E,F,G,H,I,J,K,L) :- even(A,E,I,B), even(F,J,C,G), even(K,D,H,L).\n";
    let text = text.to_owned() + &even.map(fact).collect::<String>();
    let sandbox = Sandbox::with(&[("p.pl", &text)]);

    let found = sandbox.run(&["profile", "p.pl", "--format", "json"]).succeeds().json();
    let [p, even] = [0, 1].map(|index| &found["procedures"][index]);
    assert_eq!(p["budget_exhausted"], json!(["order"]));
    assert_eq!(p["order"], json!((1..=12).collect::<Vec<_>>()));
    assert_eq!(even["ties"], json!([[1, 2, 3, 4]]));
    assert!(even["budget_exhausted"].is_null());
    assert!(sandbox.run(&["profile", "p.pl"]).succeeds().stdout.contains("budget"));
}
