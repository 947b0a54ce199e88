//! The clues in heads.

use hornflow_syntax::{Symbol, TermKind};

use super::{Origin, State, Variables, Walk, whole};
use crate::model::definition::{Clause, Expr, Goal};
use crate::model::mode::MetaArg;
use crate::model::predicate::Predicate;
use crate::modes::infer::clue::Clue;
use crate::modes::infer::column;

/// A variable in more arguments than this says nothing of any pair of them.
const MOST_SHARERS: usize = 3;

impl Walk<'_> {
    /// Notes what holds of the predicate as a whole.
    pub(super) fn signature(&mut self, predicate: &Predicate, heads_count: bool) {
        let (slots, written) = (self.slots, self.slots.written(self.id));
        let direction = slots.direction(self.id);
        if let Some(direction) = direction {
            self.note(whole(direction), Clue::GrammarList);
        }
        self.scratch.has_pattern.clear();
        for (position, slot) in written.clone().enumerate() {
            let is_compound =
                |clause: &Clause| self.definition.exprs(clause.head)[position].arity > 0;
            self.scratch
                .has_pattern
                .push(heads_count && self.definition.clauses.iter().any(is_compound));
            if let Some(direction) = direction {
                self.link(whole(slot), Clue::GrammarArgument, direction);
            }
            let meta = predicate.meta.as_ref().and_then(|meta| meta.get(position));
            if meta.is_some_and(|&kind| kind != MetaArg::Data) {
                self.note(whole(slot), Clue::MetaArgument);
            }
            if heads_count && slots.is_open(slot) {
                self.note(
                    whole(slot),
                    if written.len() == 1 { Clue::OnlyArgument } else { Clue::Argument },
                );
                for clue in column::clues(self.definition, position, &mut self.scratch.functors) {
                    self.note(whole(slot), clue);
                }
            }
        }
    }

    /// Notes the patterns of a head, and gives its variables their first states.
    pub(super) fn head(&mut self, clause: &Clause, cut: Option<&Goal>) {
        // The cut of a `=>` rule is not written, and has the head's place.
        let only_matches = cut.is_some_and(|cut| cut.span == clause.head_span);
        let direction = self.slots.direction(self.id);
        let mut occurrences = std::mem::take(&mut self.scratch.occurrences);
        occurrences.clear();
        for (slot, arg) in self.slots.of(self.id).zip(self.definition.exprs(clause.head)) {
            let origin = Origin { slot, part: arg.variable().is_none() };
            if direction.is_some_and(|direction| slot >= direction) {
                arg.variable().into_iter().for_each(|list| self.set(list, State::Thread));
                continue;
            }
            self.definition
                .each_variable(arg, &mut |variable, _| occurrences.push((variable, origin)));
            let clue = match arg.kind {
                TermKind::Variable => continue,
                _ if only_matches => Clue::Matched,
                TermKind::EmptyList => Clue::HeadEmptyList,
                TermKind::Number => Clue::HeadNumber,
                _ if arg.arity == 0 && cut.is_some() => Clue::HeadConstantBeforeCut,
                _ if arg.arity == 0 => Clue::HeadConstant,
                _ if arg.ground => Clue::HeadGroundTerm,
                _ if arg.name == Symbol::LIST_CELL => Clue::HeadList,
                _ if cut.is_some() => Clue::HeadPatternBeforeCut,
                _ => Clue::HeadPattern,
            };
            self.note(whole(slot), clue);
        }
        occurrences.sort_unstable();
        occurrences.dedup();
        for group in occurrences.chunk_by(|one, other| one.0 == other.0) {
            let (variable, origin) = group[0];
            self.set(
                variable,
                if group.len() == 1 {
                    State::Waiting { origin, seen: false }
                } else {
                    State::Shared { used: false }
                },
            );
            for (index, &(_, one)) in
                group.iter().enumerate().filter(|_| group.len() <= MOST_SHARERS)
            {
                group[..index].iter().for_each(|&(_, other)| self.share(one, other));
            }
        }
        self.scratch.occurrences = occurrences;
        self.keys(self.definition.exprs(clause.head));
    }

    /// Notes the arguments that another one has as the key of its first pair, as in `[Key-_|_]`.
    fn keys(&mut self, head: &[Expr]) {
        let first_of = |term: &Expr, functors: &[&str]| {
            (term.arity == 2 && functors.contains(&term.name.as_str()))
                .then(|| &self.definition.exprs(term.args())[0])
        };
        let keys = head
            .iter()
            .filter_map(|arg| first_of(first_of(arg, &["[|]"])?, &["-", "="])?.variable());
        let keys: Variables = keys.collect();
        for (slot, arg) in self.slots.of(self.id).zip(head) {
            if arg.variable().is_some_and(|variable| keys.contains(&variable)) {
                self.note(whole(slot), Clue::KeyOfPair);
            }
        }
    }

    /// Notes what the body did with the variables that stand in several arguments.
    ///
    /// One in two arguments that no goal has used cannot be an output of both.
    /// If only one has a pattern, here or else in other clauses, the other is what it is built on.
    pub(super) fn shared_variables(&mut self) {
        let occurrences = std::mem::take(&mut self.scratch.occurrences);
        let first = self.slots.of(self.id).start;
        for group in occurrences.chunk_by(|one, other| one.0 == other.0) {
            if self.state(group[0].0) == (State::Shared { used: true }) {
                group.iter().for_each(|&(_, origin)| self.note(origin, Clue::SharedAndUsed));
            }
            let &[(variable, one), (_, other)] = group else { continue };
            let has_pattern = |origin: Origin| {
                self.scratch.has_pattern.get((origin.slot - first) as usize) == Some(&true)
            };
            let is_built = |origin: Origin| {
                if one.part || other.part { origin.part } else { has_pattern(origin) }
            };
            match (is_built(one), is_built(other)) {
                _ if self.state(variable) != (State::Shared { used: false }) => {}
                (false, true) => self.link(one, Clue::Tail, other.slot),
                (true, false) => self.link(other, Clue::Tail, one.slot),
                _ => {
                    self.link(one, Clue::Twin, other.slot);
                    self.link(other, Clue::Twin, one.slot);
                }
            }
        }
        self.scratch.occurrences = occurrences;
    }

    /// Notes that two arguments hold one value, which one of them presumably gives the other.
    pub(super) fn share(&mut self, one: Origin, other: Origin) {
        for (about, source) in
            [(one, other), (other, one)].into_iter().filter(|_| one.slot != other.slot)
        {
            self.link(
                about,
                if source.part { Clue::SharedWithPart } else { Clue::SharedWithWhole },
                source.slot,
            );
        }
    }
}
