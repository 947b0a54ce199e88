//! Lowers grammar rules by the standard translation.

use hornflow_syntax::{Notation, Span, Symbol, Term, TermKind};

use super::{Arg, Branch, Lowering};
use crate::builtins::Usage;
use crate::front::builder::Builder;
use crate::model::definition::Expr;
use crate::model::limits::MAX_GOALS;
use crate::refs::Form;

impl<'a> Lowering<'a> {
    /// Pushes the head's two lists and the body's goals.
    pub(super) fn grammar_rule(&mut self, head: Span, pushback: Option<Term<'a>>, body: Term<'a>) {
        let (before, after) = (self.fresh(head), self.fresh(head));
        self.push_arg(before);
        self.push_arg(after);
        match pushback {
            None => self.grammar_body(body, before, after),
            Some(pushback) => {
                let rest = self.fresh(pushback.span());
                self.grammar_body(body, before, rest);
                self.grammar_body(pushback, after, rest);
            }
        }
    }

    pub(super) fn grammar_body(&mut self, mut body: Term<'a>, mut before: Arg<'a>, after: Arg<'a>) {
        while let Form::Conjunction(first, rest) = Form::of(body, Usage::Grammar) {
            let between = self.fresh(first.span());
            self.grammar_body(first, before, between);
            (body, before) = (rest, between);
        }
        let span = body.span();
        self.goal_count += 1;
        match Form::of(body, Usage::Grammar) {
            _ if self.goal_count > MAX_GOALS => {}
            Form::Disjunction(..) | Form::Conditional(..) => {
                let between = self.fresh(span);
                self.alternatives(body, &mut |this, part, branch| match branch {
                    Branch::Whole => this.grammar_body(part, before, after),
                    Branch::Condition => this.grammar_body(part, before, between),
                    Branch::Then => this.grammar_body(part, between, after),
                });
            }
            Form::Embedded(goal) => {
                goal.into_iter().for_each(|goal| self.goal(goal));
                self.unify(after, before, span);
            }
            Form::Lookahead(inner) => {
                let rest = self.fresh(span);
                self.negate(span, |this| this.grammar_body(inner, before, rest));
                self.unify(after, before, span);
            }
            Form::Qualified(module, inner) if module.kind() == TermKind::Atom => {
                let module = self.resolver.module(self.home, module.name());
                self.in_module(module, |this| this.grammar_body(inner, before, after));
            }
            Form::Terminals => {
                let list = self.terminals(body, after);
                self.unify(before, list, span);
            }
            _ => self.call(Arg::Written(body), &[before, after], span),
        }
    }

    /// A list or string of terminals, with `rest` as its tail.
    fn terminals(&mut self, body: Term<'a>, rest: Arg<'a>) -> Arg<'a> {
        let span = body.span();
        let elements: Vec<Expr> = match body.kind() {
            TermKind::String => {
                let code = |letter: char| {
                    Builder::constant(
                        TermKind::Number,
                        Symbol::new(&u32::from(letter).to_string()),
                        span,
                    )
                };
                body.name().as_str().chars().map(code).collect()
            }
            _ => body.elements().map(|element| self.expr(Arg::Written(element))).collect(),
        };
        let cell = Symbol::LIST_CELL;
        let mut list = self.expr(rest);
        if let Some(tail) = open_tail(body) {
            // `[a|Tail]` spells out more terminals, which end where `rest` begins.
            let joined = self.builder.fresh(span);
            self.named_call(
                Symbol::new("append"),
                &[Arg::Written(tail), rest, Arg::Made(joined)],
                span,
            );
            list = joined;
        }
        for element in elements.into_iter().rev() {
            list = self.builder.compound(cell, &[element, list], span);
        }
        Arg::Made(list)
    }
}

fn open_tail(mut list: Term<'_>) -> Option<Term<'_>> {
    while list.is("[|]", 2) && list.notation() != Notation::Text {
        list = list.arg(1);
    }
    list.variable().map(|_| list)
}
