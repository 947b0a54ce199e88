//! Lowers terms.

use hornflow_syntax::{Notation, Span, Symbol, Term, TermKind};

use super::{Arg, Lowering};
use crate::builtins::BuiltinId;
use crate::front::builder::Builder;
use crate::model::definition::{Callee, Expr, GoalKind};

/// Room for the terms around a list, so that a long one does not make the arena grow twice.
const SPARE_EXPRS: usize = 64;

pub(super) fn is_plain_compound(term: Term<'_>) -> bool {
    term.kind() == TermKind::Compound
        && !matches!(term.notation(), Notation::DictCall | Notation::Dict)
}

impl<'a> Lowering<'a> {
    pub(super) fn push_arg(&mut self, arg: Arg<'a>) {
        match arg {
            Arg::Written(term) => self.push_term(term),
            Arg::Made(expr) => self.exprs.push(expr),
        }
    }

    pub(super) fn expr(&mut self, arg: Arg<'a>) -> Expr {
        let start = self.exprs.len();
        self.push_arg(arg);
        self.exprs.swap_remove(start)
    }

    pub(super) fn fresh(&mut self, span: Span) -> Arg<'a> {
        Arg::Made(self.builder.fresh(span))
    }

    /// Pushes a term, after the goals that evaluate any dict calls in it.
    #[inline]
    pub(super) fn push_term(&mut self, term: Term<'a>) {
        if term.arity() == 0 {
            self.exprs.push(Builder::leaf(term))
        } else {
            self.push_compound(term)
        }
    }

    fn push_compound(&mut self, mut term: Term<'a>) {
        let mut spine = smallvec::SmallVec::<[Term<'a>; 8]>::new();
        while term.arity() > 0 && term.notation() != Notation::DictCall {
            let last = term.arity() - 1;
            (0..last).for_each(|index| self.push_term(term.arg(index)));
            spine.push(term);
            term = term.arg(last);
        }
        let innermost = if term.arity() > 0 { self.dict_call(term) } else { Builder::leaf(term) };
        self.exprs.push(innermost);
        self.builder.definition.exprs.reserve(2 * spine.len() + SPARE_EXPRS);
        for term in spine.into_iter().rev() {
            let start = self.exprs.len() - term.arity();
            let compound = self.builder.compound(term.name(), &self.exprs[start..], term.span());
            self.exprs.truncate(start);
            self.exprs.push(compound);
        }
    }

    fn dict_call(&mut self, call: Term<'a>) -> Expr {
        let value = self.builder.fresh(call.span());
        let name = Symbol::new(".");
        let callee = BuiltinId::find(name, 3).map_or(Callee::Unknown(name), Callee::Builtin);
        self.push(
            GoalKind::Call(callee),
            &[Arg::Written(call.arg(0)), Arg::Written(call.arg(1)), Arg::Made(value)],
            call.span(),
        );
        value
    }

    /// The distinct variables of some arguments, in the order of their numbers.
    pub(super) fn variables(&self, args: &[Arg<'a>]) -> Vec<Expr> {
        let mut found = Vec::new();
        let mut terms = Vec::new();
        for arg in args {
            match arg {
                Arg::Written(term) => terms.push(*term),
                Arg::Made(expr) => self
                    .builder
                    .definition
                    .each_variable(expr, &mut |_, variable| found.push(*variable)),
            }
        }
        while let Some(term) = terms.pop() {
            found.extend(term.variable().map(|_| Builder::leaf(term)));
            terms.extend(term.args().rev());
        }
        found.sort_by_key(|variable| variable.link);
        found.dedup_by_key(|variable| variable.link);
        found
    }
}
