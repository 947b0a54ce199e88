//! Builds terms and takes them apart, an atom for each functor.

use hornflow_syntax::{Span, TermKind};
use smallvec::SmallVec;

use super::bindings::{Binding, Claim, State, VarFacts};
use super::code::{input, output};
use super::faults::FaultKind;
use super::{ExprId, Flattener, ids};
use crate::model::definition::Expr;
use crate::model::flat::{Functor, Op, Var};
use crate::model::origin::IdxRange;
use crate::source::project::Language;

/// The most unbound parts of one term that are followed into the calls that may bind them.
const MAX_HOLES: usize = 32;

/// Which kinds of variable a term holds. Those of a closure count as bound unless they are promised.
#[derive(Clone, Copy, Default)]
pub(super) struct VarStates(u8);

macro_rules! kinds {
    ($($(#[$doc:meta])* $name:ident, $test:ident = $bit:literal;)*) => {
        impl VarStates {$(
            const $name: u8 = 1 << $bit;

            $(#[$doc])*
            #[inline]
            pub fn $test(self) -> bool {
                self.0 & VarStates::$name != 0
            }
        )*}
    };
}

kinds! {
    BOUND, bound = 0;
    /// Not bound, though another goal could bind it.
    UNBOUND, unbound = 1;
    VOID, void = 2;
    MAYBE, maybe = 3;
    AWAITED, awaited = 4;
    SHAPED, shaped = 5;
    PROMISED, promised = 6;
}

impl VarStates {
    #[inline]
    pub fn is_ready(self) -> bool {
        !self.unbound() && !self.void()
    }

    #[inline]
    fn add(&mut self, slot: &VarFacts, in_closure: bool) {
        if slot.state == State::Bound {
            self.0 |= VarStates::BOUND;
            return;
        }
        let when = |holds: bool, kind: u8| if holds { kind } else { 0 };
        self.0 |= when(slot.is(Claim::Promised), VarStates::PROMISED);
        self.0 |= if slot.is_readable() || in_closure {
            VarStates::BOUND
        } else if slot.is_void() {
            VarStates::VOID
        } else {
            VarStates::UNBOUND
                | when(slot.state == State::Maybe, VarStates::MAYBE)
                | when(slot.is(Claim::Awaited), VarStates::AWAITED)
                | when(slot.is(Claim::Shaped), VarStates::SHAPED)
        };
    }
}

impl<'a> Flattener<'a> {
    #[inline]
    pub(super) fn var(&self, expr: &Expr) -> Option<Var> {
        expr.variable().map(|variable| self.at.bindings[Var(variable.0)].proxy)
    }

    #[inline]
    pub(super) fn is_closure(&self, expr: &Expr) -> bool {
        expr.name == self.closure && expr.kind != TermKind::Variable
    }

    /// Whether the term is a Prolog closure, which is ready even with unbound variables in it. A
    /// Mercury closure waits for its variables, as any other term does.
    #[inline]
    fn may_hold_unbound(&self, expr: &Expr) -> bool {
        self.is_closure(expr) && self.language != Language::Mercury
    }

    /// Calls `visit` for each variable of a term that is not inside a Prolog closure.
    #[inline]
    pub(super) fn each_var(&mut self, term: ExprId, mut visit: impl FnMut(&mut Self, Var, Span)) {
        let expr = self.expr(term);
        if !self.may_hold_unbound(expr) {
            self.definition
                .each_variable(expr, &mut |variable, at| visit(self, Var(variable.0), at.span));
        }
    }

    /// Ends a walk that counted in the tallies of these terms' variables.
    pub(super) fn clear_tallies(&mut self, terms: &[ExprId]) {
        for &term in terms {
            self.each_var(term, |this, var, _| this.at.bindings[var].tally = 0);
        }
    }

    #[inline(always)]
    pub(super) fn survey(&mut self, term: ExprId) -> VarStates {
        let mut found = VarStates::default();
        let expr = self.expr(term);
        let is_closure = self.may_hold_unbound(expr);
        self.definition.each_variable(expr, &mut |variable, _| {
            self.fuel = self.fuel.saturating_sub(1);
            found.add(&self.at.bindings[Var(variable.0)], is_closure);
        });
        found
    }

    /// Prepares to read a term whatever its state. In Prolog, what is unbound in it is a hole.
    pub(super) fn force_read(&mut self, term: ExprId) {
        self.each_var(term, |this, var, span| {
            let slot = this.at.bindings[var];
            let is_blank = slot.is_void() && this.language == Language::Prolog;
            if !slot.is_readable() && !is_blank {
                if this.language != Language::Prolog {
                    this.fault(FaultKind::Read(var, slot.state), span);
                }
                this.at.bindings.open(var);
                if slot.state == State::Maybe {
                    this.at.bindings.loosen(var);
                }
            }
        });
    }

    /// The variables inside a term's value that are not bound for certain.
    pub(super) fn holes(&mut self, term: ExprId) -> SmallVec<[Var; 4]> {
        let mut holes = SmallVec::new();
        self.each_var(term, |this, var, _| {
            let bindings = &this.at.bindings;
            let inner = bindings.holes[bindings[var].holes.range()].iter().copied();
            for hole in inner.chain([var]) {
                if !bindings[hole].is_readable()
                    && holes.len() < MAX_HOLES
                    && !holes.contains(&hole)
                {
                    holes.push(hole);
                }
            }
        });
        holes
    }

    /// Binds one of the clause's variables to a term.
    pub(super) fn bind_to(&mut self, var: Var, term: ExprId, is_ready: bool, span: Span) {
        let start = self.at.bindings.holes.len();
        if !is_ready || start > 0 {
            let holes = self.holes(term);
            self.at.bindings.holes.extend(holes);
        }
        self.build(var, term, span);
        let holes = IdxRange::between(start, self.at.bindings.holes.len());
        self.at.bindings.set(Binding { var, state: State::Bound, holes });
    }

    /// A variable that holds the term.
    #[inline]
    pub(super) fn value(&mut self, term: ExprId) -> Var {
        let expr = self.expr(term);
        self.var(expr).unwrap_or_else(|| {
            let holder = self.at.bindings.temporary();
            self.build(holder, term, expr.span);
            holder
        })
    }

    /// Emits the atoms that make `target` the term, the innermost first.
    pub(super) fn build(&mut self, target: Var, term: ExprId, span: Span) {
        let mut spine = SmallVec::<[&Expr; 8]>::new();
        let mut last = term;
        while let expr = self.expr(last)
            && expr.arity > 0
            && !expr.ground
            && !self.is_closure(expr)
        {
            last = expr.link + expr.arity - 1;
            for arg in expr.link..last {
                let part = self.value(arg);
                self.at.stack.push(part);
            }
            spine.push(expr);
        }
        if spine.is_empty() {
            return self.build_leaf(target, term, span);
        }
        let mut inner = self.value(last);
        while let Some(expr) = spine.pop() {
            self.at.stack.push(inner);
            let (result, span) = if spine.is_empty() {
                (target, span)
            } else {
                (self.at.bindings.temporary(), expr.span)
            };
            let parts = self.at.stack.drain(self.at.stack.len() - expr.arity as usize..).map(input);
            self.at.code.atom(
                Op::Construct(expr.functor()),
                [output(result)].into_iter().chain(parts),
                span,
            );
            inner = result;
        }
    }

    fn build_leaf(&mut self, target: Var, term: ExprId, span: Span) {
        let expr = self.expr(term);
        if let Some(source) = self.var(expr) {
            return self.at.code.assign(target, source, span);
        }
        if expr.ground {
            return self.at.code.atom(Op::BuildGround(term), [output(target)], span);
        }
        // A closure holds its variables in no order, so each has a construction of its own.
        let held = self.values_among(expr.args(), span);
        let construct = |arity| Op::Construct(Functor { arity, ..expr.functor() });
        if held.is_empty() {
            self.at.code.atom(construct(0), [output(target)], span);
        }
        self.at.code.either(construct(1), target, &held);
    }

    /// Those variables of some terms that may hold a value.
    pub(super) fn values_among(&self, terms: IdxRange, span: Span) -> SmallVec<[(Var, Span); 8]> {
        let mut found = SmallVec::new();
        for term in self.definition.exprs(terms) {
            self.definition.each_variable(term, &mut |variable, _| {
                let var = Var(variable.0);
                found.extend((self.at.bindings[var].state != State::Free).then_some((var, span)));
            });
        }
        found
    }

    /// Emits the atoms that match the value of `source` against a term, the outermost first.
    pub(super) fn match_term(&mut self, mut source: Var, mut term: ExprId, mut span: Span) {
        loop {
            let expr = self.expr(term);
            if let Some(var) = self.var(expr) {
                return self.match_variable(source, var, span);
            } else if expr.ground {
                return self.at.code.atom(Op::MatchGround(term), [input(source)], span);
            } else if self.is_closure(expr) {
                return;
            }
            let start = self.at.stack.len();
            for arg in ids(expr.args()) {
                let part = self.holder_for(arg);
                self.at.stack.push(part);
            }
            let parts = self.at.stack[start..].iter().copied().map(output);
            self.at.code.atom(
                Op::Deconstruct(expr.functor()),
                [input(source)].into_iter().chain(parts),
                span,
            );
            term = expr.link + expr.arity - 1;
            for (arg, place) in (expr.link..term).zip(start..) {
                self.match_term(self.at.stack[place], arg, self.expr(arg).span);
            }
            (source, span) = (self.at.stack[self.at.stack.len() - 1], self.expr(term).span);
            self.at.stack.truncate(start);
        }
    }

    fn match_variable(&mut self, source: Var, var: Var, span: Span) {
        let slot = self.at.bindings[var];
        if var == source || slot.is_void() {
            return;
        }
        if slot.state == State::Bound {
            self.at.code.test(source, var, span);
        } else {
            self.at.code.assign(var, source, span);
            self.at.bindings.set(Binding {
                var,
                state: State::Bound,
                holes: self.at.bindings[source].holes,
            });
        }
    }

    /// Binds and gives the term itself if it is a variable that can be bound, or else a temporary.
    #[inline]
    pub(super) fn holder_for(&mut self, term: ExprId) -> Var {
        match self.var(self.expr(term)) {
            Some(var) if self.at.bindings[var].state != State::Bound => {
                self.at.bindings.bind(var);
                var
            }
            _ => self.at.bindings.temporary(),
        }
    }
}
