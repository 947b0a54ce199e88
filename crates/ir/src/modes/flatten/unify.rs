//! Gives each unification a direction.

use hornflow_syntax::Span;

use super::bindings::{Claim, State};
use super::code::{input, output};
use super::faults::FaultKind;
use super::schedule::{Block, Outcome};
use super::terms::VarStates;
use super::{ExprId, Flattener};
use crate::builtins::BuiltinId;
use crate::model::definition::{Callee, Goal, Unification};
use crate::model::flat::{Op, Var};
use crate::source::project::Language;

impl Flattener<'_> {
    pub(super) fn unify(&mut self, goal: &Goal, forced: bool) -> Outcome {
        let (mut left, mut right) = (goal.args.start, goal.args.start + 1);
        // Where there is a variable, it goes to the left; of two, the one that is more bound.
        let rank = |term| self.var(self.expr(term)).map(|var| self.at.bindings[var].state);
        if rank(left) < rank(right) {
            std::mem::swap(&mut left, &mut right);
        }
        let (one, other) = (self.survey(left), self.survey(right));
        if !forced && (one.promised() || other.promised()) {
            self.wait_for_promises(goal.args);
            if !one.promised() && !one.is_ready() {
                self.wait_for_shape(left, right);
            }
            return Err(Block::NoInput);
        }
        let span = goal.span;
        match (self.var(self.expr(left)), self.var(self.expr(right))) {
            (Some(var), Some(same)) if var == same => {}
            (Some(var), _) if self.at.bindings[var].state == State::Bound => {
                self.match_term(var, right, span)
            }
            (Some(var), Some(twin)) if other.is_ready() => self.alias(var, twin, span),
            (Some(var), None) if other.is_ready() => self.bind_to(var, right, true, span),
            _ if one.is_ready() => self.match_value(left, right, span),
            _ if other.is_ready() => self.match_value(right, left, span),
            (Some(_), _) if one.void() => {}
            (_, Some(_)) if other.void() => {}
            _ if !forced => {
                self.wait_for_shape(left, right);
                return Err(Block::NoDirection);
            }
            (Some(_), _) if one.maybe() && !other.maybe() && other.unbound() => {
                self.force_match(left, right, span)
            }
            (Some(var), Some(twin)) => self.force_alias([(var, left), (twin, right)], span),
            (Some(var), None) => self.force_bind(var, right, span),
            (None, _) => self.force_match(left, right, span),
        }
        Ok(())
    }

    fn wait_for_shape(&mut self, left: ExprId, right: ExprId) {
        let has_shape = self.expr(right).variable().is_none();
        self.wait_for(left, if has_shape { Claim::Shaped } else { Claim::Awaited });
        self.wait_for(right, Claim::Awaited);
    }

    fn match_value(&mut self, source: ExprId, pattern: ExprId, span: Span) {
        let value = self.value(source);
        self.match_term(value, pattern, span);
    }

    fn force_match(&mut self, source: ExprId, pattern: ExprId, span: Span) {
        self.force_read(source);
        self.match_value(source, pattern, span);
    }

    fn force_bind(&mut self, var: Var, term: ExprId, span: Span) {
        self.force_read(term);
        self.bind_to(var, term, false, span);
    }

    /// Unifies two unbound variables, towards the one that is read in the end if that is clear.
    fn force_alias(&mut self, [one, other]: [(Var, ExprId); 2], span: Span) {
        let pull =
            |var: Var| (!self.at.bindings[var].is(Claim::Promised), self.at.bindings[var].wanted);
        match pull(one.0).cmp(&pull(other.0)) {
            std::cmp::Ordering::Greater => self.force_bind(one.0, other.1, span),
            std::cmp::Ordering::Less => self.force_bind(other.0, one.1, span),
            std::cmp::Ordering::Equal => {
                self.force_read(other.1);
                self.alias(one.0, other.0, span);
            }
        }
    }

    /// Lets whatever reaches one variable reach the other.
    fn alias(&mut self, one: Var, other: Var, span: Span) {
        for (target, source) in [(one, other), (other, one)] {
            self.at.bindings.open(source);
            self.at.bindings.loosen(target);
            self.at.code.assign(target, source, span);
        }
    }

    /// One of the paper's four unifications, written out.
    pub(super) fn unify_as(&mut self, form: Unification, goal: &Goal, forced: bool) -> Outcome {
        let (left, right) = (goal.args.start, goal.args.start + 1);
        let (read, bound) =
            if form == Unification::Deconstruct { (left, right) } else { (right, left) };
        let (one, other) = (self.survey(left), self.survey(right));
        let is_pending =
            |survey: VarStates| survey.promised() || survey.shaped() || survey.awaited();
        let reads_pending = match form {
            Unification::Deconstruct => is_pending(one),
            Unification::Test => is_pending(one) || is_pending(other),
            _ => is_pending(other),
        };
        if !forced && reads_pending {
            self.wait_for(read, Claim::Shaped);
            if form == Unification::Test {
                self.wait_for(bound, Claim::Shaped);
            }
            return Err(Block::NoInput);
        }
        self.force_read(read);
        if form == Unification::Test {
            self.force_read(bound);
            let (one, other) = (self.value(left), self.value(right));
            self.at.code.test(one, other, goal.span);
            return Ok(());
        }
        self.each_var(bound, |this, var, span| {
            let slot = &mut this.at.bindings[var];
            if std::mem::replace(&mut slot.tally, 1) > 0
                || matches!(slot.state, State::Bound | State::Maybe)
            {
                this.fault(FaultKind::Rebound(var), span);
            }
        });
        self.clear_tallies(&[bound]);
        let (left_var, right_var) = (self.var(self.expr(left)), self.var(self.expr(right)));
        if left_var.is_none() {
            self.fault(FaultKind::Expected("a variable"), self.expr(left).span);
        } else if right_var.is_some() && form != Unification::Assign {
            self.fault(
                FaultKind::Expected("a functor; `:=` assigns one variable to another"),
                self.expr(right).span,
            );
        }
        match left_var {
            Some(var) if bound == left && self.at.bindings[var].state != State::Bound => {
                self.bind_to(var, right, true, goal.span)
            }
            _ => self.match_value(read, bound, goal.span),
        }
        Ok(())
    }

    /// Takes an element from a collection, or else makes the collection of it.
    pub(super) fn element(&mut self, walker: BuiltinId, goal: &Goal, forced: bool) -> Outcome {
        let (collection, element) = (goal.args.start, goal.args.start + 1);
        let (whole, part) = (self.survey(collection), self.survey(element));
        if !forced && (whole.promised() || part.promised()) {
            self.wait_for_promises(goal.args);
            return Err(Block::NoInput);
        }
        let (source, target) = match (whole.is_ready(), part.is_ready()) {
            (true, _) => (collection, element),
            (_, true) => (element, collection),
            _ if !forced => {
                self.wait_for(collection, Claim::Awaited);
                self.wait_for(element, Claim::Awaited);
                return Err(Block::NoDirection);
            }
            // Nothing is bound on either side, so building the list from the element loses no flow.
            _ if !whole.bound()
                && !whole.maybe()
                && !part.maybe()
                && self.language == Language::Prolog =>
            {
                (element, collection)
            }
            _ if part.maybe() => (element, collection),
            _ => (collection, element),
        };
        self.force_read(source);
        let value = self.value(source);
        let op = Op::External { callee: Callee::Builtin(walker), arity: walker.get().arity };
        self.receive(&[target], |this, results| {
            // The collection comes first, whichever of the two gives the other.
            let mut operands = [input(value), output(results[0].holder)];
            operands.rotate_left(usize::from(source == element));
            this.at.code.atom(op, operands, goal.span);
        });
        Ok(())
    }
}
