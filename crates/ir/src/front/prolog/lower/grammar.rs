//! Lowers grammar rules by the standard translation.

use hornflow_syntax::{Notation, Span, Symbol, Term, TermKind};

use super::{Arg, Branch, Lowering};
use crate::front::builder::Builder;
use crate::model::definition::{Expr, GoalKind};
use crate::model::limits::MAX_GOALS;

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
        while body.is(",", 2) {
            let between = self.fresh(body.arg(0).span());
            self.grammar_body(body.arg(0), before, between);
            (body, before) = (body.arg(1), between);
        }
        let span = body.span();
        self.goal_count += 1;
        match body.functor() {
            _ if self.goal_count > MAX_GOALS => {}
            Some((";" | "|" | "->" | "*->", 2)) => {
                let between = self.fresh(span);
                self.alternatives(body, &mut |this, part, branch| match branch {
                    Branch::Whole => this.grammar_body(part, before, after),
                    Branch::Condition => this.grammar_body(part, before, between),
                    Branch::Then => this.grammar_body(part, between, after),
                });
            }
            Some(("!" | "{}", 0) | ("{}" | "\\+", 1)) => {
                self.consume_nothing(body, before);
                self.unify(after, before, span);
            }
            Some((":", 2)) if body.arg(0).kind() == TermKind::Atom => {
                self.in_module(body.arg(0).name(), |this| {
                    this.grammar_body(body.arg(1), before, after)
                });
            }
            _ => match self.terminals(body, after) {
                Some(list) => self.unify(before, list, span),
                None => self.call(Arg::Written(body), &[before, after], span),
            },
        }
    }

    /// Pushes the goal of a cut, a negation or braces.
    fn consume_nothing(&mut self, body: Term<'a>, before: Arg<'a>) {
        match body.functor() {
            Some(("!", 0)) => self.push(GoalKind::Cut, &[], body.span()),
            Some(("{}", 1)) => self.goal(body.arg(0)),
            Some(("\\+", 1)) => {
                let rest = self.fresh(body.span());
                self.negate(body.span(), |this| this.grammar_body(body.arg(0), before, rest));
            }
            _ => {}
        }
    }

    /// A list or string of terminals, with `rest` as its tail.
    fn terminals(&mut self, body: Term<'a>, rest: Arg<'a>) -> Option<Arg<'a>> {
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
            TermKind::EmptyList => Vec::new(),
            _ if body.is("[]", 0) => Vec::new(),
            _ if body.is("[|]", 2) => {
                body.elements().map(|element| self.expr(Arg::Written(element))).collect()
            }
            _ => return None,
        };
        let cell = Symbol::new("[|]");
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
        Some(Arg::Made(list))
    }
}

fn open_tail(mut list: Term<'_>) -> Option<Term<'_>> {
    while list.is("[|]", 2) && list.notation() != Notation::Text {
        list = list.arg(1);
    }
    list.variable().map(|_| list)
}
