//! The Mercury front end. Flows through its constructs are tested with the commands.

use expect_test::{Expect, expect};
use hornflow_ir::{ModeSource, Program};

use crate::support::{diagnostics, flat, mercury_fixtures, procedures, program, reasons};

/// The module `m`, which imports `imports` and exports nothing, beside other files.
fn module(imports: &str, body: &str, others: &[(&str, &str)]) -> Program {
    let header =
        format!(":- module m. :- interface. :- implementation. :- import_module {imports}.\n");
    program(&[&[("m.m", &*(header + body))], others].concat())
}

fn check(body: &str, expected: Expect) {
    expected.assert_eq(&flat(&module("int", body, &[])));
}

#[test]
fn functions_become_calls() {
    check(
        ":- func twice(int) = int.
         twice(X) = X * 2 + 1.",
        expect![[r#"
            :- mode twice(in, out).
            twice(X, A2) :-
                T1 <= 2,                                 % 1
                *(X, T1, T2),                            % 2
                T3 <= 1,                                 % 3
                +(T2, T3, A2).                           % 4
        "#]],
    );
}

#[test]
fn branches_end_with_one_version_of_a_state_variable() {
    check(
        ":- pred bump(int::in, int::in, int::out) is det.
         bump(X, !N) :- ( if X > 0 then !:N = !.N + X else true ).",
        expect![[r#"
            :- mode bump(in, in, out).
            bump(X, N0, N) :-
                (   T1 <= 0,                             % 1
                    >(X, T1)                             % 2
                ->  +(N0, X, N)                          % 3
                ;   N := N0                              % 4
                ).
        "#]],
    );
}

#[test]
fn goals_are_reordered_for_each_mode() {
    check(
        ":- pred link(int, int).
         :- mode link(in, out) is det.
         :- mode link(out, in) is det.
         link(X, Y) :- Y = Z, Z = X.",
        expect![[r#"
            :- mode link(in, out).
            link(X, Y) :-
                Z := X,                                  % 1
                Y := Z.                                  % 2
            % m:link/2
            :- mode link_2(out, in).
            link_2(X, Y) :-
                Z := Y,                                  % 3
                X := Z.                                  % 4
        "#]],
    );
}

#[test]
fn a_field_update_rebuilds_its_term() {
    check(
        ":- type point ---> point(x :: int, y :: int).
         :- func flatten(point) = point.
         flatten(P) = P ^ y := 0.",
        expect![[r#"
            :- mode flatten(in, out).
            flatten(P, A2) :-
                P => point(T1, T2),                      % 1
                T3 <= 0,                                 % 2
                A2 <= point(T1, T3).                     % 3
        "#]],
    );
}

#[test]
fn every_construct_is_exact_without_the_librarys_source() {
    let program = mercury_fixtures("mercury/constructs");
    assert_eq!(diagnostics(&program), "");
    assert!(procedures(&program).len() > 50);
    for (name, procedure) in procedures(&program) {
        assert!(procedure.approximations.is_empty(), "{name}");
        assert_eq!(procedure.mode_source, ModeSource::Declared, "{name}");
    }
}

const OVERLOADS: [(&str, &str); 2] = [
    (
        "left.m",
        ":- module left. :- interface. :- pred get(int::in, string::in, T::in, T::out) is det.
         :- implementation. get(_, _, X, X).",
    ),
    (
        "right.m",
        ":- module right. :- interface. :- pred get(string::in, int::in, T::in, int::out) is det.
         :- implementation. get(_, N, _, N).",
    ),
];

#[test]
fn types_settle_an_overload_or_else_it_is_approximate() {
    let program = module(
        "left, right",
        ":- pred one(int::in, int::in, int::out) is det.  one(N, X, Y) :- get(N, \"\", X, Y).
         :- some [A, B] pred open(A::in, B::in, int::out) is det.  open(A, B, Y) :- get(A, B, 1, Y).
         :- pred clash(int::in, int::out) is det.  clash(N, Y) :- N = \"\", get(N, \"\", 1, Y).",
        &OVERLOADS,
    );
    assert_eq!(diagnostics(&program), "");
    assert_eq!(reasons(&program, "one"), [""; 0]);
    assert_eq!(reasons(&program, "open"), ["overloaded name: get/4"]);
    assert_eq!(reasons(&program, "clash"), ["overloaded name: get/4"]);
}

#[test]
fn a_name_whose_declaration_does_not_fit_is_unknown() {
    let body = ":- pred key(string::in, int::out) is det.  key(Pair, Key) :- Pair = Key - _.";
    let program = module("list, uint", body, &[]);
    assert_eq!(diagnostics(&program), "");
    assert_eq!(reasons(&program, "key")[0], "unknown callee: -/2");
}

#[test]
fn errors_are_reported_and_the_rest_is_analysed() {
    let program = mercury_fixtures("mercury/errors");
    expect![[r#"
        mode_errors.m:16:30: Error: no head and no `some [!S]` introduces the state variable `!S`
        mode_errors.m:19:20: Error: this if-then-else has no else part
        mode_errors.m:7:32: Error: mode error: `Z` is read before it is bound
          `unbound_input(X, Y)`: it is no input of `unbound_input(in, out)`
          help: bind it in an earlier goal, or make it an input
        mode_errors.m:10:15: Error: mode error: the output `Y` of `one_branch(in, out)` is left unbound
          `Y = X`: this binds it, but another branch does not
          help: bind it in every branch that can succeed
        mode_errors.m:13:12: Error: mode error: the output `Y` of `negated(in, out)` is left unbound
          help: bind it in the body of this clause, or make it an input
    "#]].assert_eq(&diagnostics(&program));
    assert_eq!(procedures(&program).len(), 3);
}

#[test]
fn what_in_and_out_cannot_express_is_no_mode_error() {
    let types = ":- type t ---> f(a :: int, b :: int). :- type rw ---> r ; w.";
    for body in [
        // Fields in any order, read back, and filled in branches.
        ":- pred p(int::in, t::out). p(X, T) :- T ^ b = T ^ a + 1, T ^ a = X.",
        ":- pred p(int::in, t::out). p(X, T) :- T = f(1, _), ( if X = 0 then T = f(_, 2) else T = f(_, X) ).",
        ":- pred p(int::in, t::out). p(X, U) :- T ^ a = X, T ^ b = 2, U = T ^ a := 3.",
        ":- pred p(int::in, t::out). p(X, T) :- ( X = 0, T = f(1, _) ; T = f(2, _) ), T = f(_, X).",
        ":- pred q(t::(bound(f(ground, free)) >> ground)). q(f(_, 1)). :- pred p(t::out). p(T) :- T = f(1, _), q(T).",
        ":- pred p(int::oa). p(_).",
        ":- pred p(rw, int). :- mode p(in, in). :- mode p(in(bound(r)), out). p(r, 1). p(w, _).",
    ] {
        assert_eq!(diagnostics(&module("int", &format!("{types} {body}"), &[])), "", "{body}");
    }
    let unfilled = format!("{types} :- pred p(int::in, t::out). p(X, T) :- T ^ a = X.");
    assert!(diagnostics(&module("int", &unfilled, &[])).contains("mode error"));
}
