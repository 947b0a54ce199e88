//! Flattening: each predicate in each mode, as the paper's four unifications and calls.

use expect_test::{Expect, expect};

use crate::support::{fixture, flat, program};

fn check(text: &str, expected: Expect) {
    expected.assert_eq(&flat(&program(&[("a.pl", text)])));
}

#[test]
fn inputs_are_taken_apart_first_and_outputs_are_built_last() {
    check(
        ":- mode(app(+,+,-)).
         app([], Ys, Ys).
         app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).",
        expect![[r#"
            :- mode app(in, in, out).
            app(A1, Ys, A3) :-
                A1 => [],                                % 1
                A3 := Ys.                                % 2
            app(A1, Ys, A3) :-
                A1 => [X|Xs],                            % 3
                app(Xs, Ys, Zs),                         % 4
                A3 <= [X|Zs].                            % 5
        "#]],
    );
}

#[test]
fn a_unification_waits_until_one_side_is_bound() {
    check(
        ":- mode(p(+,-)).
         p(X, Y) :- Y = f(Z), Z is X + 1.",
        expect![[r#"
            :- mode p(in, out).
            p(X, Y) :-
                T1 <= 1,                                 % 1
                T2 <= +(X, T1),                          % 2
                is(Z, T2),                               % 3
                Y <= f(Z).                               % 4
        "#]],
    );
}

#[test]
fn a_repeated_input_and_a_bound_output_become_tests() {
    check(
        ":- mode(p(+,+)).
         p(X, X) :- atom_length(X, 3).",
        expect![[r#"
            :- mode p(in, in).
            p(X, X_2) :-
                X <-> X_2,                               % 1
                (   X_3 := X                             % 2
                ;   X_3 := X_2                           % 3
                ),
                atom_length(X_3, T1),                    % 4
                T1 => 3.                                 % 5
        "#]],
    );
}

#[test]
fn a_call_in_a_new_pattern_gets_a_procedure_of_its_own() {
    check(
        ":- mode(p(+,-)).
         p(X, Y) :- wrap(X, Z), wrap(Y, Z).
         wrap(X, f(X)).",
        expect![[r#"
            :- mode p(in, out).
            p(X, Y) :-
                wrap(X, Z),                              % 1
                wrap_2(Y, Z).                            % 2
            :- mode wrap(in, out).
            wrap(X, A2) :-
                A2 <= f(X).                              % 3
            % user:wrap/2
            :- mode wrap_2(out, in).
            wrap_2(A1, A2) :-
                A2 => f(X),                              % 4
                A1 := X.                                 % 5
        "#]],
    );
}

#[test]
fn control_stays_a_tree() {
    check(
        ":- mode(p(+,-)).
         p(X, Y) :- ( X = a -> Y = 1 ; \\+ X = b, !, Y = 2 ).",
        expect![[r#"
            :- mode p(in, out).
            p(X, Y) :-
                (   X => a                               % 1
                ->  Y <= 1                               % 2
                ;   \+ ( X => b                          % 3
                    ),
                    !,
                    Y <= 2                               % 4
                ).
        "#]],
    );
}

#[test]
fn what_is_guessed_is_named() {
    check(
        ":- mode(p(+,-,-)).
         p(G, Y, Z) :- call(G, X), missing(X, Y).",
        expect![[r#"
            % approximate, line 2: output not bound: Z
            % approximate, line 2: goal known only at run time
            % approximate, line 2: unknown callee: missing/2
            :- mode p(in, out, out).
            p(G, Y, Z) :-
                call(G, X),                              % 1
                missing(X, Y).                           % 2
        "#]],
    );
}

#[test]
fn ignoring_pldoc_is_like_deleting_it() {
    let text = std::fs::read_to_string(fixture("modes/pldoc.pl")).unwrap();
    let is_comment = |line: &str| line.starts_with(['%', '/', ' ']) && !line.starts_with("    ");
    let bare: Vec<_> = text.lines().map(|line| if is_comment(line) { "" } else { line }).collect();
    let ignoring = flat(&program(&[("a.pl", &text)]).ignoring_pldoc());
    assert_eq!(ignoring, flat(&program(&[("a.pl", &bare.join("\n"))])));
    assert_ne!(ignoring, flat(&program(&[("a.pl", &text)])));
}
