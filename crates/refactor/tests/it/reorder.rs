//! Moving one predicate's arguments.

use hornflow_ir::{Input, Loader, MemoryFiles, Program, Workers};

use crate::{plan, program, reorder};

/// `text` with the arguments of `p/2` swapped.
#[track_caller]
fn swapped(text: &str) -> String {
    let mut done = reorder(&program(&[("a.pl", text)]), "p/2", &[1, 0]);
    assert_eq!(done.skipped, [""; 0], "{:?}", done.obstacles);
    done.texts.remove(0)
}

#[test]
fn heads_calls_and_templates_move_and_data_and_layout_stay() {
    assert_eq!(
        swapped("%! p(+A, -B)\np(a, % key\r\n  b).\nq(X) :- p(X, p(1, 2))."),
        "%! p(-B, +A)\np(b, % key\r\n  a).\nq(X) :- p(p(1, 2), X)."
    );
}

#[test]
fn operands_get_the_blanks_and_parentheses_that_they_need() {
    assert_eq!(
        swapped(":- op(700, xfy, p).\n[a]p b.\na p b p c."),
        ":- op(700, xfy, p).\nb p [a].\n(b p c) p a."
    );
}

#[test]
fn the_edits_replace_only_the_arguments_that_change() {
    let text = "p(a, b, c).\nq :- p(f(X), y, f(X)).";
    let rewrite = plan(&program(&[("a.pl", text)]), "p/3", &[2, 1, 0]);
    let edits = rewrite.files[0].edits.iter().map(|edit| (&text[edit.span().range()], edit.text()));
    assert_eq!(edits.collect::<Vec<_>>(), [("a", "c"), ("c", "a")]);
    assert!(plan(&program(&[("a.pl", "p(a, a).")]), "p/2", &[1, 0]).files.is_empty());
}

#[test]
fn an_unreadable_clause_blocks_only_the_predicates_that_it_names() {
    let text = "p(a, b).\nq(a, b).\nr :- q(X, Y) oops.\n";
    let refused = reorder(&program(&[("a.pl", text)]), "q/2", &[1, 0]);
    assert_eq!((&*refused.obstacles[0], &*refused.texts[0]), ("a.pl:3:6", text));
    assert_eq!(swapped(text), "p(b, a).\nq(a, b).\nr :- q(X, Y) oops.\n");
}

#[test]
fn a_use_in_a_file_that_was_not_given_is_refused() {
    let mut files = MemoryFiles::new();
    files.insert("a.pl", ":- consult(b).\np(a, b).\n");
    files.insert("b.pl", "q :- p(a, _).\n");
    let program = Program::new(Loader::new(&files).load([Input::new("a.pl")]), &[]);
    let refused = reorder(&program, "p/2", &[1, 0]);
    assert_eq!(refused.obstacles, ["b.pl:1:6"]);
    assert!(refused.changed.is_empty());
}

#[test]
fn a_goal_that_is_written_for_unknown_code_is_in_doubt_though_its_question_takes_too_long() {
    let facts: String = (0..40_000).map(|n| format!("d(f({n}, X, X)).\n")).collect();
    let text =
        format!("p(a, b).\nq :- d(X), unknown(X), unknown(f(g(h(i(j(k(p(1, 2)))))))).\n{facts}");
    assert_eq!(reorder(&program(&[("a.pl", &text)]), "p/2", &[1, 0]).skipped, ["p: callback"]);
}

#[test]
fn long_bodies_and_deep_nests_of_calls_move() {
    let (body, nest) = (
        vec!["p(true, 1)"; 20_000].join(", "),
        format!("{}true{}", "p(".repeat(3000), ", 1)".repeat(3000)),
    );
    let text = format!("p(G, _) :- G.\nq :- {body}.\nr :- {nest}.\n");
    let workers = Workers::new(None).unwrap();
    assert_eq!(workers.run(|| swapped(&text)).matches("p(1, ").count(), 23_000);
}
