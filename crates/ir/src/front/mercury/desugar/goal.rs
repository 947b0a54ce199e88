//! Calls, unifications and the logical connectives.

use hornflow_syntax::{Span, Term, TermKind};

use super::Desugarer;
use super::state::Branch;
use crate::front::mercury::name::{Name, is_application, is_state_pair};
use crate::front::mercury::scopes::RegionKind;
use crate::front::mercury::tree::{Kind, NodeId, Reference};
use crate::model::limits::{MAX_ARITY, MAX_GOALS};

/// The condition and the two branches, in either syntax.
pub(super) fn conditional(term: Term<'_>) -> Option<[Term<'_>; 3]> {
    let guarded = match term.functor()? {
        (";", 2) if term.arg(0).is("->", 2) => term.arg(0),
        ("else", 2) if term.arg(0).is("if", 1) && term.arg(0).arg(0).is("then", 2) => {
            term.arg(0).arg(0)
        }
        _ => return None,
    };
    Some([guarded.arg(0), guarded.arg(1), term.arg(1)])
}

/// Whether `name` only checks or promises something about the goal that is its last argument.
fn is_transparent(name: &str, arity: usize) -> bool {
    let is_determinism = |word| {
        matches!(
            word,
            "det"
                | "semidet"
                | "multi"
                | "nondet"
                | "cc_multi"
                | "cc_nondet"
                | "erroneous"
                | "failure"
        )
    };
    match (name, arity) {
        ("impure" | "semipure" | "promise_pure" | "promise_semipure" | "promise_impure", 1)
        | ("promise_equivalent_solutions" | "promise_equivalent_solution_sets" | "arbitrary", 2)
        | ("require_complete_switch" | "disable_warning" | "disable_warnings", 2) => true,
        (_, 1) => name.strip_prefix("require_").is_some_and(is_determinism),
        (_, 2) => name.strip_prefix("require_switch_arms_").is_some_and(is_determinism),
        _ => false,
    }
}

pub(super) fn is_list(term: Term<'_>) -> bool {
    term.is("[|]", 2) || (term.arity() == 0 && term.name().as_str() == "[]")
}

impl<'a> Desugarer<'_, 'a> {
    /// Pushes the goals that `term` stands for.
    pub(super) fn goal(&mut self, mut term: Term<'a>) {
        while term.is(",", 2) || term.is("&", 2) {
            self.goal(term.arg(0));
            term = term.arg(1);
        }
        self.goal_count += 1;
        if self.goal_count > MAX_GOALS || (self.grammar && self.grammar_goal(term)) {
            return;
        }
        if let Some(parts) = conditional(term) {
            return self.if_then_else(parts, term.span());
        }
        let span = term.span();
        match term.functor().unwrap_or_default() {
            ("true", 0) => {}
            ("fail" | "false", 0) => self.leaf(Kind::Or, span),
            (";" | "or_else", 2) => self.disjunction(term),
            ("not" | "\\+", 1) => self.negation(span, |this| this.goal(term.arg(0))),
            ("=", 2) => self.unification(term),
            ("\\=", 2) => self.negation(span, |this| this.unification(term)),
            (":=", 2) if term.arg(0).is("^", 2) && is_state_pair(term.arg(0).arg(0)) => {
                self.update_state(
                    Some(term.arg(0).arg(0).arg(0)),
                    term.arg(0).arg(1),
                    term.arg(1),
                    span,
                );
            }
            ("some", 2) if is_list(term.arg(0)) => {
                self.quantified(term.arg(0), |this| this.goal(term.arg(1)))
            }
            ("all", 2) if is_list(term.arg(0)) => self.negation(span, |this| {
                this.quantified(term.arg(0), |this| {
                    this.negation(span, |this| this.goal(term.arg(1)))
                });
            }),
            ("=>", 2) => self.implication(term.arg(0), term.arg(1), span),
            ("<=", 2) => self.implication(term.arg(1), term.arg(0), span),
            ("<=>", 2) => {
                self.implication(term.arg(0), term.arg(1), span);
                self.implication(term.arg(1), term.arg(0), span);
            }
            ("trace", 2) if is_list(term.arg(0)) => self.trace(term),
            ("atomic", 2) if is_list(term.arg(0)) => self.atomic(term),
            ("then" | "else" | "catch" | "catch_any", 2) => self.attempt(term),
            ("if", 1) | ("->", 2) => self.malformed(term, "this if-then-else has no else part"),
            ("event", 1) => {}
            (name, arity) if is_transparent(name, arity) => self.goal(term.arg(arity - 1)),
            _ => self.call(term),
        }
    }

    /// Reports an error in a goal, and pushes a placeholder for it.
    pub(super) fn malformed(&mut self, term: Term<'a>, message: &str) {
        self.error(term.span(), message);
        self.leaf(Kind::Or, term.span());
    }

    /// Pushes `term` as one goal.
    pub(super) fn single(&mut self, term: Term<'a>) {
        let start = self.stack.len();
        self.goal(term);
        self.conjoin(start, term.span());
    }

    /// Pushes a call or unification of what `push` pushes.
    pub(super) fn primitive(&mut self, kind: Kind<'a>, span: Span, push: impl FnOnce(&mut Self)) {
        self.enclose(kind, span, push);
        self.advance();
    }

    fn unification(&mut self, term: Term<'a>) {
        self.primitive(Kind::Unify, term.span(), |this| {
            term.args().for_each(|side| this.expression(side))
        });
    }

    pub(super) fn call(&mut self, whole: Term<'a>) {
        let (kind, term) = match Name::of(whole) {
            Some((name, term))
                if name.qualifier.is_some()
                    || name.base.as_str() != "call"
                    || term.arity() == 0 =>
            {
                (Kind::Call(Reference { name, written: Some(term) }), term)
            }
            None if whole.kind() != TermKind::Variable && !is_application(whole) => {
                return self.malformed(whole, "this is not a goal");
            }
            _ => (Kind::CallClosure, whole),
        };
        if term.arity() > MAX_ARITY as usize {
            let message =
                format!("this call has {} arguments; the limit is {MAX_ARITY}", term.arity());
            return self.malformed(whole, &message);
        }
        self.primitive(kind, whole.span(), |this| {
            if term.kind() == TermKind::Variable {
                this.expression(term);
            }
            term.args().for_each(|arg| this.argument(arg));
            if this.grammar {
                this.grammar_pair(whole.span());
            }
        });
    }

    pub(super) fn update_state(
        &mut self,
        state: Option<Term<'a>>,
        fields: Term<'a>,
        value: Term<'a>,
        span: Span,
    ) {
        let written = state.map_or(span, Term::span);
        self.primitive(Kind::Unify, span, |this| {
            this.state(state, true, written);
            this.state(state, false, written);
            this.update(fields, value, span);
        });
    }

    pub(super) fn quantified<T>(&mut self, list: Term<'a>, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.states.len();
        for state in list.elements().filter(|&element| is_state_pair(element)) {
            self.introduce(Some(state.arg(0)));
        }
        let result = self.shadowing(&[list], work);
        self.states.truncate(outer);
        result
    }

    /// Pushes a condition, then runs `rest` in the scope of any `some` that opens it.
    pub(super) fn guarded<T>(
        &mut self,
        condition: Term<'a>,
        rest: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let is_quantified = condition.is("some", 2) && is_list(condition.arg(0));
        let work = |this: &mut Self| {
            this.single(if is_quantified { condition.arg(1) } else { condition });
            rest(this)
        };
        self.within(RegionKind::Conjunction, |this| {
            if is_quantified { this.quantified(condition.arg(0), work) } else { work(this) }
        })
    }

    /// Takes the goals that `push` pushes as a branch.
    pub(super) fn branch(&mut self, span: Span, push: impl FnOnce(&mut Self)) -> Branch {
        let (start, own) = (self.stack.len(), self.scopes.next());
        self.within(RegionKind::Conjunction, push);
        self.conjoin(start, span);
        Branch { goal: self.pop(), versions: self.versions(), own }
    }

    pub(super) fn if_then_else(&mut self, [condition, then, otherwise]: [Term<'a>; 3], span: Span) {
        let before = self.versions();
        self.scopes.enter(RegionKind::Choice);
        self.enclose(Kind::IfThenElse, span, |this| {
            let then =
                this.guarded(condition, |this| this.branch(then.span(), |this| this.goal(then)));
            this.restore(&before);
            let otherwise = this.branch(otherwise.span(), |this| this.goal(otherwise));
            this.meet(&before, &[then, otherwise]);
        });
        self.scopes.leave();
    }

    fn disjunction(&mut self, whole: Term<'a>) {
        let (before, mut branches, mut rest) = (self.versions(), Vec::new(), Some(whole));
        self.scopes.enter(RegionKind::Choice);
        while let Some(term) = rest {
            let is_choice =
                (term.is(";", 2) || term.is("or_else", 2)) && conditional(term).is_none();
            let goal = if is_choice { term.arg(0) } else { term };
            rest = is_choice.then(|| term.arg(1));
            self.restore(&before);
            branches.push(self.branch(goal.span(), |this| this.goal(goal)));
        }
        self.scopes.leave();
        self.enclose(Kind::Or, whole.span(), |this| this.meet(&before, &branches));
    }

    /// Negates what `push` pushes. Double negations cancel, as the language requires.
    fn negation(&mut self, span: Span, push: impl FnOnce(&mut Self)) {
        let start = self.stack.len();
        self.isolated(push);
        let negated = |&goal: &NodeId| {
            matches!(self.tree.node(goal).kind, Kind::Not).then(|| self.tree.children(goal)[0])
        };
        match self.stack[start..].iter().map(negated).collect::<Option<Vec<_>>>() {
            Some(goals) => {
                self.stack.splice(start.., goals);
                if self.stack.len() != start + 1 {
                    self.adopt(start, Kind::Or, span);
                }
            }
            None => {
                self.conjoin(start, span);
                self.adopt(start, Kind::Not, span);
            }
        }
    }

    fn implication(&mut self, premise: Term<'a>, conclusion: Term<'a>, span: Span) {
        self.negation(span, |this| {
            this.goal(premise);
            this.negation(conclusion.span(), |this| this.goal(conclusion));
        });
    }
}
