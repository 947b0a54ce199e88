//! `hornflow clones` as a command. `fixtures/clones` has its output, and the analysis its meaning.

use serde_json::json;

use crate::support::{Sandbox, fixture};

const APPEND: &str = "app([], L, L).\napp([H|T], L, [H|R]) :- app(T, L, R).\n";
const CONCAT: &str = "concat(C, [], C).\nconcat([I|A], [I|B], C) :- concat(A, B, C).\n";

#[test]
fn the_examples_of_the_paper_are_permuted_in_flat_and_in_plain_form() {
    let sandbox = Sandbox::with(&[("plain.pl", &format!("{APPEND}{CONCAT}"))]);
    let flat = fixture("core/paper.mlp");
    for (file, size) in [(flat.to_str().unwrap(), 33), ("plain.pl", 17)] {
        let document = sandbox.run(&["clones", file, "--format", "json"]).succeeds().json();
        let [group] = &document["groups"].as_array().unwrap()[..] else { panic!("{document}") };
        assert_eq!((&group["kind"], &group["size"]), (&json!("permuted"), &json!(size)));
        assert_eq!(group["members"][0]["mapping"], json!([1, 2, 3]));
        assert_eq!(group["members"][1]["mapping"], json!([2, 3, 1]));
    }
}

#[test]
fn check_fails_only_if_there_are_clones() {
    let sandbox = Sandbox::with(&[("a.pl", APPEND), ("b.pl", CONCAT)]);
    sandbox.run(&["clones"]).succeeds();
    sandbox.run(&["clones", "--check"]).exits(1);
    sandbox.run(&["clones", "--check", "--min-size", "18"]).succeeds();
    let alone = sandbox.run(&["clones", "--check", "a.pl", "--format", "json"]).succeeds();
    assert_eq!(alone.json()["groups"], json!([]));
}

#[test]
fn a_library_lends_definitions_and_is_not_reported() {
    let callers = "p(X) :- app(X, [a], [b]).\nq(X) :- concat([b], X, [a]).\n";
    let library = format!("{APPEND}{CONCAT}");
    let sandbox = Sandbox::with(&[("src/a.pl", callers), ("lib/lists.pl", &library)]);
    let args = ["clones", "src", "--library", "lib", "--min-size", "1", "--format", "json"];
    let groups = sandbox.run(&args).succeeds().json()["groups"].take();
    assert_eq!(groups.as_array().unwrap().len(), 1);
    assert_eq!(
        (&groups[0]["kind"], &groups[0]["members"][1]["name"]),
        (&json!("renamed"), &json!("q"))
    );
}

#[test]
fn an_unreadable_clause_is_reported_and_the_rest_is_searched() {
    let sandbox = Sandbox::with(&[("a.pl", &format!("{APPEND}broken(.\n{CONCAT}"))]);
    assert!(sandbox.run(&["clones"]).exits(1).says("a.pl:3").stdout.starts_with("permuted"));
}

#[test]
fn a_similarity_outside_its_range_is_wrong_usage() {
    let sandbox = Sandbox::with(&[("a.pl", APPEND)]);
    for share in ["80", "-0.1", "NaN", "high"] {
        sandbox.run(&["clones", "--similarity", share]).exits(2).says("from 0 to 1");
    }
}

#[test]
fn long_lists_and_deep_terms_are_compared() {
    let (list, deep) =
        ("0,".repeat(100_000), format!("{}X{}", "f(".repeat(9000), ")".repeat(9000)));
    let text = format!("p(X, [{list}1]) :- r({deep}).\nq([{list}2], X) :- r({deep}).\n");
    let sandbox = Sandbox::with(&[("a.pl", &text)]);
    let group = sandbox.run(&["clones", "--format", "json"]).succeeds().json()["groups"][0].take();
    assert_eq!(
        (&group["kind"], &group["members"][1]["mapping"]),
        (&json!("similar"), &json!([2, 1]))
    );
    let compared = sandbox.run(&["compare", "--pred", "p/2", "--with", "q/2"]).succeeds();
    assert!(compared.stdout.contains("Term1") && compared.stdout.ends_with("--generalize NAME\n"));
}

/// Five predicates that are unlike each other, whose names start with `prefix`.
fn five(prefix: &str) -> String {
    let one = |(index, goal)| {
        format!(
            "{prefix}{index}([], []).\n{prefix}{index}([X|Xs], [Y|Ys]) :- {goal}, {prefix}{index}(Xs, Ys).\n"
        )
    };
    let goals = [
        "succ(X, Y)",
        "Y is X * X + 1",
        "atom_length(X, N), Y = N-X",
        "( X > 0 -> Y = p ; Y = n )",
        "msort(X, Z), last(Z, Y), nl",
    ];
    goals.into_iter().enumerate().map(one).collect()
}

#[test]
fn a_copied_file_is_told_once() {
    let sandbox = Sandbox::with(&[("a.pl", &five("a")), ("b.pl", &five("b"))]);
    let run = |flags: &[&str]| {
        sandbox.run(&[&["clones", "a.pl", "b.pl", "--similarity", "1"], flags].concat()).succeeds()
    };
    let text = run(&[]).stdout;
    assert!(text.starts_with("b.pl copies a.pl, 100% of it\n") && !text.contains("b0/2"), "{text}");
    assert!(run(&["--all-groups"]).stdout.contains("b0/2"));
    let document = run(&["--format", "json"]).json();
    assert_eq!(document["groups"].as_array().unwrap().len(), 5);
    let copy = json!({"copy": "b.pl", "original": "a.pl", "predicates": 5, "exact": 5, "similar": 0, "share": 1.0});
    assert_eq!(document["file_copies"], json!([copy]));
}

#[test]
fn a_baseline_hides_known_groups_until_they_gain_a_copy() {
    let sandbox =
        Sandbox::with(&[("a.pl", &five("a")), ("b.pl", &five("b")), ("c.pl", &five("c"))]);
    let run = |flags: &[&str]| {
        sandbox.run(
            &[&["clones", "--similarity", "1", "--check", "--baseline", "known.json"], flags]
                .concat(),
        )
    };
    run(&["--write-baseline"]).succeeds();
    // Lines move, and one copy goes.
    std::fs::write(sandbox.path("b.pl"), format!("\n\n{}", five("b"))).unwrap();
    std::fs::write(sandbox.path("a.pl"), "").unwrap();
    assert!(run(&[]).succeeds().stderr.contains("5 clones in the baseline no longer found"));
    let first: String = five("new").split_inclusive('\n').take(2).collect();
    std::fs::write(sandbox.path("a.pl"), first).unwrap();
    let groups = &run(&["--format", "json"]).exits(1).json()["groups"];
    assert_eq!(
        (groups.as_array().unwrap().len(), &groups[0]["members"][0]["name"]),
        (1, &json!("new0"))
    );
}
