//! The reference index: which terms name predicates, and where.

use expect_test::{Expect, expect};
use hornflow_ir::Program;
use hornflow_ir::internal::model::{FileId, PredId};
use hornflow_ir::internal::refs::Reference;

use crate::support::program;

fn describe(program: &Program, reference: &Reference) -> Option<String> {
    let predicate = program.predicate(reference.callee.defined()?);
    let source = &program.project.file(reference.place.file).source;
    let marks = [
        reference.inferred.then(|| " inferred".to_owned()),
        reference.skipped.then(|| " skipped".to_owned()),
        reference.doubt.map(|doubt| format!(" {doubt:?}")),
    ];
    Some(format!(
        "{:?} {}/{} as `{}` with {}{}\n",
        reference.kind,
        predicate.name,
        predicate.arity,
        source.slice(reference.name),
        reference.written_arity(),
        marks.into_iter().flatten().collect::<String>(),
    ))
}

fn id(program: &Program, name: &str) -> PredId {
    PredId::new(program.predicates.iter().position(|it| it.name.as_str() == name).unwrap())
}

/// The references to the predicate of this name.
fn check(files: &[(&str, &str)], name: &str, expected: Expect) {
    let program = program(files);
    let found = program.refs().to(id(&program, name));
    expected.assert_eq(&found.filter_map(|it| describe(&program, it)).collect::<String>());
}

#[test]
fn every_kind_of_reference_is_listed_and_data_is_not() {
    let text = r#"
        :- module(m, [p/2]).
        :- dynamic p/2.
        :- meta_predicate p(+, -).
        %! p(+A, -B) is det.
        p(1, 2).
        q(X) :- p(X, _), maplist(p(1), X), call(p, 1, X), apply(p(1), [X]), write(p(1, 2)).
        r --> { assertz((p(1, 2) :- 'p'(3, 4))), retract(p(_, _)) }, p.
        s :- format("~w ~@", [p(1, 2), p(3, 4)]), maplist([X]>>p(X, _), [1]).
        :- if(fail).
        t :- m:p(1, 2).
        :- endif.
    "#;
    check(
        &[("m.pl", text)],
        "p",
        expect![[r#"
        Indicator p/2 as `p` with 0
        Indicator p/2 as `p` with 0
        Template p/2 as `p` with 2
        Template p/2 as `p` with 2
        Head p/2 as `p` with 2
        Call p/2 as `p` with 2
        Closure p/2 as `p` with 1
        Closure p/2 as `p` with 2
        Closure p/2 as `p` with 2
        Stored p/2 as `p` with 2
        Call p/2 as `'p'` with 2
        Stored p/2 as `p` with 2
        Call p/2 as `p` with 0
        Call p/2 as `p` with 2
        Call p/2 as `p` with 2
        Call p/2 as `p` with 2 skipped
    "#]],
    );
}

#[test]
fn an_undeclared_meta_argument_is_inferred_through_wrappers_and_aliases() {
    let main = ":- use_module(lib, [twice/3 as again]).
        add(A, B, X, Y) :- Y is X + A + B.
        outer(G, Y) :- findall(Y, again(G, 0, Y), _).
        main :- outer(user:add(1, 2), _), keep(add(1, 2)).
        keep(_).";
    let lib = ":- module(lib, [twice/3]). twice(G, X, Z) :- call(G, X, Y), call(G, Y, Z).";
    check(
        &[("main.pl", main), ("lib.pl", lib)],
        "add",
        expect![[r#"
        Head add/4 as `add` with 4
        Closure add/4 as `add` with 2 inferred
    "#]],
    );
}

#[test]
fn a_call_in_an_unknown_module_is_in_doubt() {
    let program = program(&[("a.pl", "p(1). q(M) :- M:p(2).")]);
    let call = program.refs().at(FileId(0), 16).unwrap();
    assert_eq!(
        (call.callee.defined(), format!("{:?}", call.doubt)),
        (None, "Some(AnyNamesake)".into())
    );
}

#[test]
fn an_offset_finds_the_name_that_holds_it() {
    let text = ":- op(700, xfx, likes).\na /* likes */ likes b.\nq :- 'q', _ likes write.\n";
    let program = program(&[("a.pl", text)]);
    let at = |before: &str| {
        let offset = text.find(before).unwrap() + before.len();
        program.refs().at(FileId(0), offset as u32).and_then(|it| describe(&program, it))
    };
    assert_eq!(at("*/ li").unwrap(), "Head likes/2 as `likes` with 2\n");
    assert_eq!(at(":- 'q'").unwrap(), "Call q/0 as `'q'` with 0\n");
    assert_eq!((at("/* li"), at("likes wr")), (None, None));
}

#[test]
fn mercury_has_the_same_index() {
    let text = "
        :- module m.
        :- interface.
        :- pred add(int::in, int::in, int::out) is det.
        :- pred run(int::out, (pred(int, int))::out(pred(in, out) is det)) is det.
        :- implementation.
        add(_, X, X).
        run(Y, add(1)) :- m.add(1, 2, Y).
    ";
    check(
        &[("m.m", text)],
        "add",
        expect![[r#"
        Template add/3 as `add` with 3
        Head add/3 as `add` with 3
        Closure add/3 as `add` with 1
        Call add/3 as `add` with 3
    "#]],
    );
}

#[test]
fn the_call_graph_has_the_closures_of_undeclared_meta_predicates() {
    let text = "add(A, B, X, Y) :- Y is X + A + B.
        twice(G, X, Z) :- call(G, X, Y), call(G, Y, Z).
        main(Z) :- twice(add(1, 2), 0, Z).";
    let program = program(&[("a.pl", text)]);
    let callees = program.calls().get(id(&program, "main").0);
    assert_eq!(callees, [id(&program, "add").0, id(&program, "twice").0]);
}
