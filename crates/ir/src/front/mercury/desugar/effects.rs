//! `trace`, `atomic` and `try` goals.

use hornflow_syntax::{Symbol, Term};

use super::Desugarer;
use crate::front::mercury::name::{is_state_pair, operands, split};
use crate::front::mercury::scopes::RegionKind;
use crate::front::mercury::tree::Kind;

impl<'a> Desugarer<'_, 'a> {
    /// `trace [io(!IO), state(name, !S), …] Goal`.
    pub(super) fn trace(&mut self, term: Term<'a>) {
        let start = self.stack.len();
        self.isolated(|this| {
            for state in term.arg(0).elements().flat_map(Term::args).filter(|&it| is_state_pair(it))
            {
                this.introduce(Some(state.arg(0)));
                this.primitive(Kind::Receive, state.span(), |this| {
                    this.state(Some(state.arg(0)), true, state.span())
                });
            }
            this.goal(term.arg(1));
        });
        self.conjoin(start, term.span());
        self.adopt(start, Kind::Trace, term.span());
    }

    /// `atomic [outer(!IO), inner(!STM), …] Goal`: the outer state passes through the inner one.
    pub(super) fn atomic(&mut self, term: Term<'a>) {
        let state = |name| {
            let parameter =
                term.arg(0).elements().find(|it| it.is(name, 1) && is_state_pair(it.arg(0)))?;
            Some(parameter.arg(0).arg(0))
        };
        let (Some(outer), Some(inner)) = (state("outer"), state("inner")) else {
            return self.call(term);
        };
        let pass = |this: &mut Self, from: Term<'a>, to: Term<'a>| {
            this.primitive(Kind::Unify, to.span(), |this| {
                this.state(Some(to), true, to.span());
                this.enclose(Kind::Coerce, from.span(), |this| {
                    this.state(Some(from), false, from.span())
                });
            });
        };
        let index = self.introduce(Some(inner));
        pass(self, outer, inner);
        self.goal(term.arg(1));
        pass(self, inner, outer);
        self.states.truncate(index);
    }

    /// `try Params Goal then Then else Else catch Pattern -> Handler … catch_any Var -> Handler`.
    pub(super) fn attempt(&mut self, whole: Term<'a>) {
        let (rest, any) = split(whole, "catch_any");
        let (rest, catches) = split(rest, "catch");
        let (tried, otherwise) = split(rest, "else");
        let handlers: Vec<_> =
            catches.into_iter().flat_map(|it| operands(it, "catch")).chain(any).collect();
        if !(tried.is("then", 2)
            && tried.arg(0).is("try", 2)
            && handlers.iter().all(|it| it.is("->", 2)))
        {
            return self.malformed(whole, "this is neither an if-then-else nor a try goal");
        }
        let (goal, then) = (tried.arg(0).arg(1), tried.arg(1));
        let before = self.versions();
        self.scopes.enter(RegionKind::Choice);
        let mut branches = vec![self.branch(rest.span(), |this| match otherwise {
            Some(otherwise) => this.if_then_else([goal, then, otherwise], rest.span()),
            None => [goal, then].into_iter().for_each(|part| this.goal(part)),
        })];
        for handler in handlers {
            self.restore(&before);
            let span = handler.arg(0).span();
            branches.push(self.branch(handler.span(), |this| {
                let exception = Kind::Variable(this.scopes.fresh(), Symbol::ANONYMOUS);
                this.enclose(Kind::Catch, span, |this| this.leaf(exception, span));
                this.primitive(Kind::Unify, span, |this| {
                    this.leaf(exception, span);
                    this.expression(handler.arg(0));
                });
                this.goal(handler.arg(1));
            }));
        }
        self.scopes.leave();
        self.enclose(Kind::Try, whole.span(), |this| {
            this.enclose(Kind::Or, whole.span(), |this| this.meet(&before, &branches));
        });
    }
}
