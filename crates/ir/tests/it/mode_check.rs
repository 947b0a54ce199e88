//! Mode errors in the paper's language.

use expect_test::{Expect, expect};

use crate::support::{diagnostics, program};

fn check(text: &str, expected: Expect) {
    expected.assert_eq(&diagnostics(&program(&[("a.mlp", text)])));
}

#[test]
fn a_read_of_an_unbound_variable_points_at_it() {
    check(
        ":- mode p(in, out).
         p(X, Y) :- Y := Z.
         p(X, Y) :- Y := Z, Z := X.
         p(X, Y) :- ( Z := X ; true ), Y := Z.",
        expect![[r#"
            a.mlp:2:26: Error: mode error: `Z` is read before it is bound
              `p(X, Y)`: it is no input of `p(in, out)`
              help: bind it in an earlier goal, or make it an input
            a.mlp:3:26: Error: mode error: `Z` is read before it is bound
              `Z := X`: it is bound only here
              help: bind it before the goal that reads it
            a.mlp:4:45: Error: mode error: `Z` is read before it is bound
              `Z := X`: this binds it, but another branch does not
              help: bind it in every branch that can succeed
        "#]],
    );
}

#[test]
fn an_output_must_be_bound_in_every_branch() {
    check(
        ":- mode p(in, out).
         p(X, Y).
         p(X, Y) :- ( Y := X ; true ).
         p(X, Y) :- ( Y := X ; fail ).",
        expect![[r#"
            a.mlp:2:15: Error: mode error: the output `Y` of `p(in, out)` is left unbound
              help: bind it in the body of this clause, or make it an input
            a.mlp:3:15: Error: mode error: the output `Y` of `p(in, out)` is left unbound
              `Y := X`: this binds it, but another branch does not
              help: bind it in every branch that can succeed
        "#]],
    );
}

#[test]
fn a_variable_is_bound_once() {
    check(
        ":- mode p(in, out).
         p(X, Y) :- Y := X, Y <= a.
         p(X, Y) :- X <= a, Y := X.",
        expect![[r#"
            a.mlp:2:29: Error: mode error: `Y` is already bound
              `Y := X`: it is first bound here
              help: bind a new variable, and compare the two with `<->`
            a.mlp:3:21: Error: mode error: `X` is already bound
              `p(X, Y)`: it is an input of `p(in, out)`
              help: bind a new variable, and compare the two with `<->`
        "#]],
    );
}

#[test]
fn the_sides_of_a_unification_have_their_forms() {
    check(
        ":- mode p(in, out).
         p(X, Y) :- Y <= X.
         p(X, Y) :- f(X) => f(Y).",
        expect![[r#"
            a.mlp:2:26: Error: expected a functor; `:=` assigns one variable to another
            a.mlp:3:21: Error: expected a variable
        "#]],
    );
}

#[test]
fn a_missing_mode_or_callee_is_the_only_error() {
    check(
        "p(X, Y) :- Y := Z.
         :- mode q(in, out).
         q(X, Y) :- succ(X, Y).",
        expect![[r#"
            a.mlp:1:1: Error: `p/2` has no mode
              help: declare one, with `in` or `out` for each argument: `:- mode p(…).`
            a.mlp:3:21: Error: unknown predicate `succ/2`
              help: a moded program has no built-ins: define it, with a mode
        "#]],
    );
}
