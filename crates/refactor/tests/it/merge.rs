//! Merging exact clones and near copies.

use hornflow_ir::Selector;
use hornflow_refactor::internal::Rewriter;

use crate::{Rewritten, program};

fn run(files: &[(&str, &str)], pair: [&str; 2], name: Option<&str>) -> Rewritten {
    let program = program(files);
    let [kept, copy] = pair.map(|it| it.parse::<Selector>().unwrap().find(&program).unwrap());
    let rewriter = Rewriter::new(&program);
    let rewrite = match name {
        Some(name) => rewriter.generalize(kept, copy, name),
        None => rewriter.merge(kept, copy),
    };
    Rewritten::new(&program, &rewrite.unwrap())
}

/// Merges `b/2` into `a/2`.
fn merge(text: &str) -> Rewritten {
    run(&[("main.pl", text)], ["a/2", "b/2"], None)
}

fn generalize(text: &str) -> Rewritten {
    run(&[("main.pl", text)], ["a/2", "b/2"], Some("g"))
}

#[track_caller]
fn code(rewritten: Rewritten) -> String {
    rewritten.refusal().split(' ').nth(1).unwrap().to_owned()
}

const A: &str = "a(X, Y) :- Y is X + 1.\n";
const B: &str = "b(N, M) :- N is M + 1.\n";

#[test]
fn the_copy_goes_with_its_comments_and_declarations() {
    let old = ":- table a/2, b/2.\n\na(X, Y) :- Y is X + 1.\n\n%!  b(-N, +M) is det.\n%   Adds one.\n\n\
               b(N, M) :- N is M + 1. % plain\n\n% See b/2.\nmain :- b(R, 1), print(R).\n";
    let new = ":- table a/2.\n\na(X, Y) :- Y is X + 1.\n\n% See a/2.\nmain :- a(1, R), print(R).\n";
    assert_eq!(merge(old).text(), new);
}

#[test]
fn a_closure_of_a_permuted_copy_is_wrapped() {
    let new = merge(&format!("{A}{B}main :- maplist(b, L, [1]), print(L).\n")).text();
    assert_eq!(new, format!("{A}main :- maplist([N, M]>>a(M, N), L, [1]), print(L).\n"));
}

#[test]
fn an_exported_copy_stays_as_one_clause() {
    let header = ":- module(m, [b/2]).\n";
    let new = merge(&format!("{header}{A}% Adds one.\n{B}c :- b(_, 1).\n")).text();
    assert_eq!(new, format!("{header}{A}% Adds one.\nb(N, M) :-\n    a(M, N).\nc :- a(1, _).\n"));
}

#[test]
fn so_does_one_whose_name_may_be_built() {
    let call = "main(S) :- atom_concat(get_, S, Name), call(Name, _, 1).\n";
    let merged = run(&[("main.pl", &format!("{A}get_{B}{call}"))], ["a/2", "get_b/2"], None);
    assert_eq!(merged.text(), format!("{A}get_b(N, M) :-\n    a(M, N).\n{call}"));
}

#[test]
fn helpers_go_with_it_even_in_mutual_recursion() {
    let kept = "a([], even).\na([_|T], P) :- a_(T, P).\na_([], odd).\na_([_|T], P) :- a(T, P).\n";
    let copy = "b([], even).\nb([_|T], P) :- b_(P, T).\nb_(odd, []).\nb_(P, [_|T]) :- b(T, P).\n";
    let merged = merge(&format!("{kept}{copy}main :- b([], P), b_(P, []).\n"));
    assert_eq!(merged.changed, ["b", "b_"]);
    assert_eq!(merged.text(), format!("{kept}main :- a([], P), a_([], P).\n"));
}

#[test]
fn what_would_run_otherwise_is_refused() {
    for (text, expected) in [
        (format!(":- table a/2.\n{A}{B}"), "declarations"),
        (format!(":- det(b/2).\n{A}{B}"), "declarations"),
        (format!(":- dynamic b/2.\n{A}{B}"), "open"),
        (format!("{A}b(N, M) :- N is M + 2.\n"), "no-clone"),
        (format!("{B}:- b(X, 1), print(X).\n{A}"), "load-order"),
        (format!(":- if(current_prolog_flag(x, y)).\n{A}:- endif.\n{B}"), "conditional"),
        (
            "a(X, Y) :- print(X), nl, atom(Y).\nb(X, Y) :- nl, print(X), atom(Y).\n".into(),
            "answer-order",
        ),
        (
            ":- table p/1.\na(X, Y) :- p(X-Y).\nb(X, Y) :- q(X-Y).\np(1-2).\nq(1-2).\n".into(),
            "declarations",
        ),
    ] {
        assert_eq!(code(merge(&text)), expected, "{text}");
    }
    assert_eq!(merge(&format!("{B}:- initialization(b(_, 1)).\n{A}")).changed, ["b"]);
}

#[test]
fn another_module_gets_an_export_and_an_import() {
    let files = [
        (
            "app/two.pl",
            ":- module(two, [c/0]).\n:- use_module(library(lists)).\n\nc :- a(1, _).\na(N, M) :- M is N + 1.\n",
        ),
        ("lib/one.pl", ":- module(one, []).\na(X, Y) :- Y is X + 1.\n"),
    ];
    let merged = run(&files, ["one:a/2", "two:a/2"], None);
    assert_eq!(
        merged.texts[..2],
        [
            ":- module(two, [c/0]).\n:- use_module(library(lists)).\n:- use_module('../lib/one', [a/2]).\n\nc :- a(1, _).\n",
            ":- module(one, [a/2]).\na(X, Y) :- Y is X + 1.\n"
        ]
    );
}

#[test]
fn a_module_matters_to_a_goal_that_no_declaration_qualifies() {
    let merge = |declaration: &str, more: &str| {
        let text = |name: &str| {
            format!(":- module({name}, []).\n{declaration}\nrun(G, X) :- call(G, X).\n")
        };
        let (one, two) = (text("one"), text("two"));
        run(
            &[("one.pl", &one), ("two.pl", &two), ("more.pl", more)],
            ["one:run/2", "two:run/2"],
            None,
        )
    };
    assert_eq!(code(merge("", "")), "module");
    let declaration = ":- meta_predicate run(1, ?).";
    assert_eq!(merge(declaration, "").changed, ["run"]);
    assert_eq!(
        code(merge(declaration, ":- module(more, []).\n:- use_module(one).\nrun(_, _).\n")),
        "clash"
    );
}

#[test]
fn mercury_clones_merge_if_their_declarations_agree() {
    let module = |declaration: &str| {
        let text = format!(
            ":- module m.\n:- interface.\n:- pred c(int::out) is det.\n:- implementation.\n:- import_module int.\n\
             c(R) :- b(R, 1).\n:- pred a(int::in, int::out) is det.\na(X, Y) :- Y = X + 1.\n\
             :- pred {declaration}.\nb(Y, X) :- Y = X + 1.\n"
        );
        run(&[("m.m", &text)], ["a/2", "b/2"], None)
    };
    let new = module("b(int::out, int::in) is det").text();
    assert!(
        new.ends_with(
            "c(R) :- a(1, R).\n:- pred a(int::in, int::out) is det.\na(X, Y) :- Y = X + 1.\n"
        ),
        "{new}"
    );
    assert_eq!(code(module("b(int::out, int::in) is cc_multi")), "declarations");
}

#[test]
fn constants_callees_and_terms_with_variables_become_parameters() {
    let old = "a([], 0).\n% The step.\na([X|Xs], S) :-\n    X < 9, a(Xs, T), S is X + T. % last\n\n\
               b(1, []).\nb(P, [N|Ns]) :- N > 9, b(Q, Ns), P is N * Q.\n";
    let new = "a(Xs, S) :-\n    g(Xs, 0, (<), [X, T]-(X + T), S).\n\n\
               g([], Term1, _, _, Term1).\n% The step.\ng([X|Xs], Term1, Pred1, Form1, S) :-\n    \
               copy_term(Form1, [X, T]-Term2),\n    call(Pred1, X, 9), g(Xs, Term1, Pred1, Form1, T), S is Term2. % last\n\n\
               b(P, Ns) :-\n    g(Ns, 1, (>), [N, Q]-(N * Q), P).\n";
    assert_eq!(generalize(old).text(), new);
}

#[test]
fn differences_that_no_parameter_can_stand_for_are_refused() {
    for (text, expected) in [
        ("a(X, Y) :- Y = X, !.\nb(X, Y) :- Y = X, true.\n", "differences"),
        ("a(X, Y) :- Y = X.\nb(X, Y) :- Y = X.\nb(_, none).\n", "differences"),
        ("a(X, Y) :- Y = X.one.\nb(X, Y) :- Y = X.two.\n", "no-parameter"),
        (
            "a(X, Y) :- maplist([E]>>(E > 1), X), Y = X.\nb(X, Y) :- maplist([E]>>(E > 2), X), Y = X.\n",
            "no-parameter",
        ),
        ("a(f(X), Y) => Y = X.\nb(g(X), Y) => Y = X.\n", "no-parameter"),
        (":- table a/2, b/2.\na(X, 1) :- a(X, _).\nb(X, 2) :- b(X, _).\n", "declarations"),
        ("a(X, X-1).\nb(X, X-2).\ng(_, _, _).\n", "clash"),
    ] {
        assert_eq!(code(generalize(text)), expected, "{text}");
    }
}
