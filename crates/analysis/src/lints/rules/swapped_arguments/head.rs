//! Judges the order of one clause's head.

use hornflow_ir::Language;
use hornflow_ir::internal::builtins::{BuiltinId, Usage};
use hornflow_ir::internal::model::{Expr, PredId};
use hornflow_syntax::TermKind;

use super::callee::Callee;
use super::orders::{HEADS, Moves, Orders, Reason, Verdict};
use crate::lints::facts::ClauseFacts;
use crate::lints::variable_names::bare;

impl Callee<'_, '_> {
    pub fn judge_head(&mut self, index: usize) -> Option<Verdict> {
        let (clause, predicate) = (&self.heads[index], self.predicate?);
        // Between a head and one other witness there is no telling which is wrong.
        let others = self.heads.len() - 1 + self.calls.len() + predicate.declarations.len().min(1);
        if others < 2
            || predicate.language != Language::Prolog
            || self.context.unseen.is_expanded(clause.predicate)
        {
            return None;
        }
        let (witness, arguments) = (self.calls.len() + index, &clause.head()[..self.wanted.len()]);
        self.tally.count(witness, -1);
        let (tally, file) = (&self.tally, clause.written.file);
        let orders = Orders { model: &HEADS, tally, witness, file, arguments, signs: &[] };
        let allows = |moves: &[(usize, usize)]| {
            let is_letter = |at: usize| bare(arguments[at].term).is_some_and(|it| it.len() == 1);
            !self.has_one_role(moves) && !moves.iter().all(|it| is_letter(it.0))
        };
        let verdict =
            orders.best(self.context.observer, allows, |it, add| self.describe(arguments, it, add));
        self.tally.count(witness, 1);
        verdict.filter(|_| !self.is_mirrored(clause)).or_else(|| self.misplaced_closure(clause))
    }

    /// Two clauses with one body make a relation symmetric.
    fn is_mirrored(&self, clause: &ClauseFacts<'_>) -> bool {
        let project = &self.context.program.project;
        let body =
            |it: &ClauseFacts<'_>| project.file(it.written.file).source.slice(it.written.body.span);
        self.heads.iter().filter(|it| body(it) == body(clause)).count() > 1
    }

    /// A constant stands where a closure belongs, and a variable where other heads have a term.
    fn misplaced_closure(&self, clause: &ClauseFacts<'_>) -> Option<Verdict> {
        self.predicate?.meta.as_ref()?;
        let (head, mut positions) = (clause.head(), 0..self.wanted.len());
        let one = positions
            .clone()
            .find(|&at| self.is_no_closure(clause.predicate, at, head[at].term))?;
        let has_term = |it: &ClauseFacts<'_>, at: usize| it.head()[at].term.variable().is_none();
        let other = positions
            .find(|&at| !has_term(clause, at) && self.heads.iter().any(|it| has_term(it, at)))?;
        let (first, last) = (one.min(other), one.max(other));
        let moves = Moves::from_slice(&[(first, last), (last, first)]);
        Some(Verdict { moves, odds: 0.0, reason: Reason::Shapes, crosses: false })
    }

    /// Whether a position is called with more arguments, and a constant there names no predicate.
    fn is_no_closure(&self, id: PredId, position: usize, term: &Expr) -> bool {
        let program = self.context.program;
        let mut runs = program.resolver().meta.at(id, position).filter(|run| !run.inferred);
        runs.any(|run| match (run.usage, term.kind) {
            (Usage::Goal(1..), TermKind::Number | TermKind::EmptyList) => true,
            (Usage::Goal(supplied @ 1..), TermKind::Atom) => {
                program.refs().namesakes.of(term.name, u32::from(supplied)).is_empty()
                    && BuiltinId::find(term.name, u32::from(supplied)).is_none()
            }
            _ => false,
        })
    }
}
