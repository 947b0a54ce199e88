//! Lowering: Prolog clauses with their names resolved and their sugar removed, before any mode.

use expect_test::{Expect, expect};
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Callee, Definition, Expr, Goal, GoalKind, IdxRange};

use crate::support::{diagnostics, program};

fn check(text: &str, expected: Expect) {
    let program = program(&[("a.pl", text)]);
    let mut out = String::new();
    for predicate in program.predicates.iter().filter(|predicate| predicate.reported) {
        let writer = Writer { program: &program, definition: &predicate.definition };
        for clause in &predicate.definition.clauses {
            out +=
                &format!("{}:{}{}\n", predicate.module, predicate.name, writer.args(clause.head));
            writer.goal(&clause.body, 1, &mut out);
        }
    }
    expected.assert_eq(&(out + &diagnostics(&program)));
}

struct Writer<'a> {
    program: &'a Program,
    definition: &'a Definition,
}

impl Writer<'_> {
    /// One goal on each line, with its children indented below it.
    fn goal(&self, goal: &Goal, depth: usize, out: &mut String) {
        let name = match goal.kind {
            GoalKind::Call(Callee::Defined(id)) => {
                let callee = self.program.predicate(id);
                format!("{}:{}", callee.module, callee.name)
            }
            GoalKind::Call(Callee::Builtin(id)) => format!("built-in {}", id.get().name),
            GoalKind::Element(id) => format!("Element({})", id.get().name),
            kind => format!("{kind:?}"),
        };
        *out += &format!("{}{name}{}\n", "  ".repeat(depth), self.args(goal.args));
        for child in self.definition.goals(goal.children) {
            self.goal(child, depth + 1, out);
        }
    }

    fn args(&self, args: IdxRange) -> String {
        let each: Vec<_> = self.definition.exprs(args).iter().map(|it| self.term(it)).collect();
        if each.is_empty() { String::new() } else { format!("({})", each.join(", ")) }
    }

    /// A variable that is not written shows its number.
    fn term(&self, term: &Expr) -> String {
        match term.variable() {
            Some(variable) if term.name.as_str() == "_" => format!("_{}", variable.0),
            _ => format!("{}{}", term.name, self.args(term.args())),
        }
    }
}

#[test]
fn calls_resolve_to_predicates_built_ins_or_nothing() {
    check(
        ":- module(m, []).
         p(X) :- q(X), atom(X), missing(X), call(X, 1), call(q, X).
         q(a).",
        expect![[r#"
            m:p(X)
              And
                m:q(X)
                built-in atom(X)
                Call(Unknown("missing"))(X)
                Wrap("call")
                  Call(Variable)(X, 1)
                Wrap("call")
                  m:q(X)
            m:q(a)
              And
        "#]],
    );
}

#[test]
fn a_grammar_rule_threads_two_lists() {
    check(
        "pair(X) --> [X], item, { atom(X) }.
         item --> [].",
        expect![[r#"
            user:pair(X, _1, _2)
              And
                Unify(Any)(_1, [|](X, _3))
                user:item(_3, _4)
                built-in atom(X)
                Unify(Any)(_2, _4)
            user:item(_0, _1)
              Unify(Any)(_0, _1)
        "#]],
    );
}

#[test]
fn control_constructs_hold_their_goals() {
    check(
        "p(X, L) :- ( q(X) -> ! ; \\+ q(L) ), findall(Y, q(Y), L).
         q(a).",
        expect![[r#"
            user:p(X, L)
              And
                IfThenElse
                  user:q(X)
                  Cut
                  Not
                    user:q(L)
                Scope("findall")(L)
                  And
                    user:q(Y)
                    built-in findall(Y, $closure, L)
            user:q(a)
              And
        "#]],
    );
}

#[test]
fn maplist_is_expanded_around_its_closure() {
    check(
        "p(Xs, Ys) :- maplist(q(1), Xs, Ys).
         q(_, X, X).",
        expect![[r#"
            user:p(Xs, Ys)
              Wrap("maplist")
                And
                  Element(maplist)(Xs, _2)
                  Element(maplist)(Ys, _3)
                  user:q(1, _2, _3)
            user:q(_0, X, X)
              And
        "#]],
    );
}

#[test]
fn a_matching_rule_cuts_after_its_guard() {
    check(
        "p(f(X), Y), X > 0 => Y = X.",
        expect![[r#"
        user:p(f(X), Y)
          And
            built-in >(X, 0)
            Cut
            Unify(Any)(Y, X)
    "#]],
    );
}

#[test]
fn a_clause_without_meaning_is_an_error_and_the_rest_is_lowered() {
    check(
        "3 :- true.
         p(a).",
        expect![[r#"
            user:p(a)
              And
            a.pl:1:1: Error: a clause's head must be an atom or a compound term
        "#]],
    );
}
