//! Adding and removing arguments.

use hornflow_refactor::internal::NewArgument;

use crate::{Rewritten, refactor};

/// `position` counts from 1.
fn remove(text: &str, predicate: &str, position: usize) -> Rewritten {
    refactor(&[("a.pl", text)], predicate, |rewriter, id| {
        rewriter.remove_argument(id, position - 1)
    })
}

fn add(text: &str, predicate: &str, value: &str, position: usize) -> Rewritten {
    let new = NewArgument { name: "New", value, at: Some(position - 1) };
    refactor(&[("a.pl", text)], predicate, |rewriter, id| rewriter.add_argument(id, new).unwrap())
}

#[test]
fn a_new_argument_reaches_every_reference_and_its_removal_restores_the_bytes() {
    let old = "\
:- module(a, [p/2]).
:- meta_predicate p(0, ?).
:- table p(_, max).
%!  p(:G, -N) is det.
p(G, 0) :- G.
p(G, New) :- p(G, N), New is N + 1.
q :- call(p(true), _), maplist(p(true), [_]),
    p(true,
      _).
";
    let new = "\
:- module(a, [p/3]).
:- meta_predicate p(0, ?, ?).
:- table p(_, _, max).
%!  p(:G, +New, -N) is det.
p(G, _New, 0) :- G.
p(G, New1, New) :- p(G, New1, N), New is N + 1.
q :- call(p(true, (a, b)), _), maplist(p(true, (a, b)), [_]),
    p(true,
      (a, b),
      _).
";
    assert_eq!(add(old, "p/2", "a, b", 2).text(), new);
    assert_eq!(remove(new, "p/3", 2).text(), old);
}

#[test]
fn the_only_argument_comes_and_goes_with_its_parentheses() {
    let (old, new) =
        ("%! g//\ng --> [].\nh --> g.\n", "%! g(+New)//\ng(_New) --> [].\nh --> g(1).\n");
    assert_eq!(add(old, "g//0", "1", 1).text(), new);
    assert_eq!(remove(new, "g//1", 1).text(), old);
}

#[test]
fn a_removal_leaves_no_hole_and_keeps_the_comments() {
    let call = |args: &str| format!("p(_, _, _).\nq :-\n    p({args}).\n");
    for (old, position, new) in [
        ("a,\n      b,\n      c", 1, "b,\n      c"),
        ("a,\n      b,\n      c", 2, "a,\n      c"),
        ("a,\n      b,\n      c", 3, "a,\n      b"),
        ("a, b,\n      c", 2, "a,\n      c"),
        ("a, f(x,\n           y), c", 1, "f(x,\n        y), c"),
        ("a, b, % why\n      c", 2, "a, % why\n      c"),
        ("a, b, % why\n      c", 3, "a, b % why\n      "),
    ] {
        let expected = call(new).replace("p(_, _, _)", "p(_, _)");
        assert_eq!(remove(&call(old), "p/3", position).text(), expected);
    }
}

#[test]
fn what_an_argument_is_only_handed_to_goes_with_it() {
    let old = "\
%!  even(+N, +Log).
%
%   @arg Log  where it
%             goes
even(0, _).
even(s(N), Log) :- odd(N, f(Log)).
odd(s(N), Log) :- even(N, Log).
main(Log) :- even(0, Log).
";
    let new = "%!  even(+N).\neven(0).\neven(s(N)) :- odd(N).\nodd(s(N)) :- even(N).\nmain(_Log) :- even(0).\n";
    assert_eq!(remove(old, "even/2", 2).text(), new);
}

#[test]
fn an_argument_that_something_depends_on_is_refused() {
    assert_eq!(remove("p(a, 1).\n", "p/2", 1).refusal(), "p: matched at a.pl:1:3");
    assert_eq!(remove("p(X, f(X)).\n", "p/2", 1).refusal(), "p: matched at a.pl:1:8");
    assert_eq!(
        remove("p(X) :- q(X).\nq(Y) :- write(Y).\n", "p/1", 1).refusal(),
        "p: used at a.pl:2:15"
    );
    assert_eq!(remove("p(D) :- q(D.x).\nq(_).\n", "p/1", 1).refusal(), "p: used at a.pl:1:11");
    assert_eq!(remove("p(_, _).\np(_).\n", "p/2", 1).refusal(), "p: clash at a.pl:2:1");
    assert_eq!(remove("p --> [].\n", "p//0", 1).refusal(), "p: hidden at a.pl:1:1");
    assert_eq!(add("p.\nq :- p.\n", "p/0", "f(X)", 1).refusal(), "p: unknown-variable at a.pl:2:6");
}

#[test]
fn variables_that_are_left_alone_are_marked() {
    let body = |body: &str| remove(&format!("p(_).\nq :- {body}.\n"), "p/1", 1).text();
    assert_eq!(body("r(X), p(X)"), "p.\nq :- r(_X), p.\n");
    assert_eq!(body("r(X, _X), p(X)"), "p.\nq :- r(_, _X), p.\n");
    assert_eq!(body("( r(X), p(X) ; r(X), r(X) )"), "p.\nq :- ( r(_), p ; r(X), r(X) ).\n");
    assert_eq!(body("p(X), \\+ r(X), r(X), r(X)"), "p.\nq :- p, \\+ r(_), r(X), r(X).\n");
    assert_eq!(body("r(X), p(X), \\+ r(X)"), "p.\nq :- r(X), p, \\+ r(X).\n");
    assert_eq!(remove("p(_).\nq :- p(X), var(X).\n", "p/1", 1).refusal(), "p: effect at a.pl:2:16");
    assert_eq!(body("r((a(X) ; b(X))), p(X)"), "p.\nq :- r((a(X) ; b(X))), p.\n");
}

#[test]
fn calls_on_dicts_and_the_order_of_groups_are_kept() {
    let body = |body: &str| remove(&format!("p(_).\nq(D) :- {body}.\n"), "p/1", 1).text();
    assert_eq!(body("p(D.get(k)), r"), "p.\nq(D) :- _ = D.get(k), p, r.\n");
    assert_eq!(body("\\+ p(f(D.k))"), "p.\nq(D) :- \\+ (_ = D.k, p).\n");
    assert_eq!(
        body("bagof(X, (p(B), r(A, B, X)), D), r(A, B)"),
        "p.\nq(D) :- bagof(X, (_ = B, p, r(A, B, X)), D), r(A, B).\n"
    );
    assert_eq!(body("bagof(X, (r(A, X), p(A)), D)"), "p.\nq(D) :- bagof(X, (r(_A, X), p), D).\n");
}

#[test]
fn a_closure_whose_caller_supplies_the_place_is_wrapped() {
    let text = "p(_K, X, X).\nq(K, L) :- maplist(p(K), L, _).\n";
    assert!(add(text, "p/3", "0", 4).text().contains("maplist({K}/[X, Arg3]>>p(K, X, Arg3, 0), L"));
    let text = "p(_, X) :- write(X).\nq(L) :- maplist(user:p, L, L).\n";
    assert!(remove(text, "p/2", 1).text().contains("maplist(user:[_, X]>>p(X), L"));
}

#[test]
fn mercury_loses_a_plain_argument_and_gains_none() {
    let module = |rest: &str| format!(":- module m.\n:- implementation.\n{rest}");
    let old = module(
        ":- pred p(int::in, int::in) is semidet.\n:- pragma inline(p/2).\np(_, 0).\n\
         :- pred q(int::in) is semidet.\nq(X) :- p(X, 1).\n",
    );
    let new = module(
        ":- pred p(int::in) is semidet.\n:- pragma inline(p/1).\np(0).\n\
         :- pred q(int::in) is semidet.\nq(_X) :- p(1).\n",
    );
    let remove = |text: &str| refactor(&[("m.m", text)], "p/2", |it, id| it.remove_argument(id, 0));
    assert_eq!(remove(&old).text(), new);
    assert_eq!(remove(&old.replace("p(X, 1)", "p({X}, 1)")).refusal(), "p: effect at m.m:7:9");
    let new = NewArgument { name: "N", value: "0", at: None };
    let added = refactor(&[("m.m", &old)], "p/2", |it, id| it.add_argument(id, new).unwrap());
    assert!(added.refusal().starts_with("p: typed"));
}
