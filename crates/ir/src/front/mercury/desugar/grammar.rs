//! The goals that only grammar rules have.

use hornflow_syntax::{Symbol, Term};

use super::Desugarer;
use super::goal::is_list;
use crate::front::mercury::name::Name;
use crate::front::mercury::tree::{Kind, Reference};

impl<'a> Desugarer<'_, 'a> {
    /// Pushes a goal that only grammar rules have. False if `term` is none.
    pub(super) fn grammar_goal(&mut self, term: Term<'a>) -> bool {
        let span = term.span();
        match term.functor().unwrap_or_default() {
            ("{}", _) => {
                self.grammar = false;
                term.args().for_each(|goal| self.goal(goal));
                self.grammar = true;
            }
            ("[|]", 2) => self.primitive(Kind::Unify, span, |this| {
                this.state(None, false, span);
                let start = this.stack.len();
                term.elements().for_each(|element| this.expression(element));
                this.state(None, true, span);
                let name = Name { qualifier: None, base: Symbol::LIST_CELL };
                for cell in (start..this.stack.len() - 1).rev() {
                    this.adopt(cell, Kind::Functor(Reference { name, written: None }), span);
                }
            }),
            (name @ ("=" | ":="), 1) => self.primitive(Kind::Unify, span, |this| {
                this.expression(term.arg(0));
                this.state(None, name == ":=", span);
            }),
            ("=^", 2) => self.primitive(Kind::Unify, span, |this| {
                this.expression(term.arg(0));
                this.state(None, false, span);
                this.select(term.arg(1), span);
            }),
            (":=", 2) if term.arg(0).is("^", 1) => {
                self.update_state(None, term.arg(0).arg(0), term.arg(1), span)
            }
            _ => return is_list(term),
        }
        true
    }
}
