//! Judges the order of one clause's head.

use hornflow_ir::Language;
use hornflow_ir::internal::builtins::{BuiltinId, Usage};
use hornflow_ir::internal::model::{Expr, PredId};
use hornflow_syntax::TermKind;

use super::callee::Callee;
use super::orders::{HEADS, Orders, Reason, Verdict};
use crate::lints::facts::{Argument, ClauseFacts};
use crate::lints::shape::Class;
use crate::lints::variable_names::{bare, is_telling};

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
        let orders = Orders { scales: &HEADS, tally, witness, file, arguments, signs: &[] };
        let allows = |moves: &[(usize, usize)]| {
            let is_letter = |at: usize| bare(arguments[at].term).is_some_and(|it| it.len() == 1);
            // `invert(X, not(X))` is the last case of a relation that goes both ways.
            let is_wrapped = |&(from, to): &(usize, usize)| {
                let parts = clause.definition.exprs(arguments[to].term.args());
                matches!(parts, [only] if only.variable().is_some() && only.variable() == arguments[from].term.variable())
            };
            !self.has_one_role(moves)
                && !moves.iter().any(is_wrapped)
                && !moves.iter().all(|it| is_letter(it.0))
                && !moves.iter().all(|it| arguments[it.0].term.name.as_str().starts_with('_'))
        };
        let verdict =
            orders.best(self.context.observer, allows, |it, add| self.describe(arguments, it, add));
        let verdict = verdict.or_else(|| self.misplaced_gap(witness, arguments));
        self.tally.count(witness, 1);
        let verdict =
            verdict.or_else(|| self.misplaced_list(index)).or_else(|| self.misplaced_case(index));
        verdict.filter(|_| !self.is_mirrored(clause)).or_else(|| self.misplaced_closure(clause))
    }

    /// A head has `_` where most other witnesses have the name of its neighbour, and other heads
    /// ignore that neighbour's position.
    fn misplaced_gap(&self, witness: usize, own: &[Argument<'_>]) -> Option<Verdict> {
        let is_gap = |it: &Argument<'_>| it.term.name.as_str().starts_with('_');
        let (from, to) = self.tally.displaced(witness).find(|&(from, to)| {
            is_gap(&own[to])
                && own[from].neighbours[1] != 0
                && self.heads.iter().filter(|it| is_gap(&it.head()[from])).count() > 1
        })?;
        Some(Verdict::exchange(from, to, Reason::Names))
    }

    /// A head has a list and a number where another head and a further witness have them the other
    /// way round, and no witness agrees with it.
    fn misplaced_list(&self, index: usize) -> Option<Verdict> {
        let own = &self.heads[index].head()[..self.wanted.len()];
        let class = |it: &Argument<'_>| it.likely.class().or(it.later.class());
        let place = |wanted| own.iter().position(|it| it.sure.class() == Some(wanted));
        let (list, number) = (place(Class::List)?, place(Class::Number)?);
        let heads = self.heads.iter().enumerate().filter(|it| it.0 != index).map(|it| it.1.head());
        let classes = |it: &[Argument<'_>]| [class(&it[number]), class(&it[list])];
        let contrary = [Some(Class::List), Some(Class::Number)];
        let mut against = 0;
        for other in heads.clone().chain(self.calls.iter().map(|it| it.arguments())).map(classes) {
            other
                .iter()
                .zip(contrary)
                .all(|(&it, wanted)| it.is_none() || it == wanted)
                .then_some(())?;
            against += usize::from(other != [None; 2]);
        }
        (against > 1 && heads.map(classes).any(|it| it == contrary))
            .then(|| Verdict::exchange(list, number, Reason::Shapes))
    }

    /// The other heads tell their cases apart in one position, where this one has the variable that
    /// they have in another, and there it has its own case.
    fn misplaced_case(&self, index: usize) -> Option<Verdict> {
        let (own, arity) = (self.heads[index].head(), self.wanted.len());
        let others =
            || self.heads.iter().enumerate().filter(|it| it.0 != index).map(|it| it.1.head());
        let is_case = |it: &Argument<'_>| it.term.variable().is_none();
        (self.heads.len() > 2).then_some(())?;
        let case = (0..arity).find(|&at| {
            own[at].term.arity > 0 && is_case(&own[at]) && !others().any(|it| is_case(&it[at]))
        })?;
        let is_home = |&at: &usize| {
            bare(own[at].term).is_some_and(|name| {
                is_telling(name)
                    && others().all(|it| is_case(&it[at]))
                    && others().any(|it| bare(it[case].term) == Some(name))
            })
        };
        let home = (0..arity).find(is_home)?;
        Some(Verdict::exchange(home, case, Reason::Names))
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
        Some(Verdict::exchange(one, other, Reason::Shapes))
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
