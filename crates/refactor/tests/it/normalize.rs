//! Putting all predicates in order.

use hornflow_refactor::internal::NormalizeOptions;

use crate::{Rewritten, normalize};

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
    let Rewritten { changed, skipped, .. } =
        normalize(&[("one.pl", one), ("two.pl", all)], NormalizeOptions::default());
    assert_eq!(changed, ["b", "d"]);
    assert_eq!(skipped, ["a: kept", "c: kept", "e: kept", "g: kept"]);
}

#[test]
fn nested_calls_of_different_predicates_move_in_one_pass() {
    let modes = ":- mode run(-, +), wrap(-, +).\n";
    let text = format!(
        "{modes}run(done, G) :- G.\nwrap(f(X), X).\nmain :- run(A, run(B, call(wrap(C), 1))), print(A-B-C).\n"
    );
    let new = normalize(&[("a.pl", &text)], NormalizeOptions::default()).texts.remove(0);
    assert!(new.ends_with("main :- run(run(call(wrap(1), C), B), A), print(A-B-C).\n"));
}
