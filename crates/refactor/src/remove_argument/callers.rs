//! Repairs the clauses from which terms are dropped.
//!
//! What a dropped term did besides being passed is kept by
//! a goal `_ = Term` before the call: a call on a dict runs, and `bagof/3` sorts its answers by its
//! free variables in the order in which they first appear.

use hashbrown::HashSet;
use hornflow_ir::Language;
use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{MetaArg, Place, PredId};
use hornflow_ir::internal::refs::{Form, Reference, ReferenceKind, each_variable};

use hornflow_syntax::{Span, Term};

use super::variables::{mark_singletons, unshare};
use crate::clause::{clause_around, dict_calls, with_qualifiers};
use crate::patch::{FilePatch, Patch, Slot, ancestors};
use crate::rewriter::{Refusals, Rewriter};
use crate::safety::ObstacleKind;

/// An argument that a reference no longer writes.
pub(super) struct Dropped<'r, 'p> {
    pub id: PredId,
    pub reference: &'r Reference,
    pub term: Term<'p>,
}

impl<'p> Rewriter<'p> {
    pub(super) fn repair_callers(
        &self,
        patch: &mut Patch<'p>,
        mut all: Vec<Dropped<'_, 'p>>,
    ) -> Refusals {
        all.sort_by_key(|it| (it.reference.place, it.term.span()));
        let clause = |it: &Dropped<'_, 'p>| {
            (it.reference.place.file, clause_around(self.file(it.reference), it.term).id())
        };
        let mut refusals = Vec::new();
        for dropped in all.chunk_by(|one, other| clause(one) == clause(other)) {
            let (first, mut gone) = (&dropped[0], Gone::of(dropped));
            let regrouped = self.regrouped(first, &gone);
            for call in dropped.chunk_by(|one, other| one.reference.place == other.reference.place)
            {
                let Dropped { id, reference, .. } = call[0];
                let is_regrouped = regrouped.iter().any(|goal| goal.contains(reference.place.span));
                let file = patch.file(reference.place.file, id);
                if let Err(kind) = self.keep_effects(file, call, is_regrouped, &mut gone) {
                    refusals.push((id, kind.at(reference.place)));
                }
            }
            let file = patch.file(first.reference.place.file, first.id);
            unshare(file, first.term, &mut gone);
            if let Err(span) = mark_singletons(file, first.term, &gone) {
                let place = Place { span, ..first.reference.place };
                refusals
                    .extend(dropped.iter().map(|it| (it.id, ObstacleKind::NewWarning.at(place))));
            }
        }
        refusals
    }

    /// The goals of the clause whose free variables would come in another order.
    fn regrouped(&self, any: &Dropped<'_, 'p>, gone: &Gone) -> Vec<Span> {
        let (file, resolver) = (self.file(any.reference), self.program.resolver());
        let clause = Place { span: clause_around(file, any.term).span(), ..any.reference.place };
        let mut goals = Vec::new();
        for call in self.program.refs().inside(clause).iter().filter(|it| it.kind.is_called()) {
            let groups = |position: usize| match (resolver.row(call.callee), call.callee.defined())
            {
                (Some(row), _) => row.get().is(Trait::Groups) && row.get().usage(position).is_run(),
                (_, Some(id)) => {
                    let meta = self.program.predicate(id).meta.as_ref();
                    meta.is_some_and(|meta| meta.get(position) == Some(&MetaArg::Existential))
                        || resolver.meta.at(id, position).any(|run| run.grouped)
                }
                _ => false,
            };
            let slots = Slot::of_reference(file, call);
            let args: Vec<_> =
                slots.iter().filter_map(|it| Some(file.terms.get(it.term?))).collect();
            for (position, &goal) in
                args.iter().enumerate().filter(|&(position, _)| groups(position))
            {
                let mut bound = HashSet::new();
                let (mut inner, mut hidden) =
                    (goal, Vec::from_iter(args[..position].last().copied()));
                while let Form::Existential(variables, rest) = Form::of_goal(inner) {
                    hidden.push(variables);
                    inner = rest;
                }
                for term in hidden {
                    each_variable(term, &mut |_, variable| _ = bound.insert(variable));
                }
                let after = first_appearances(inner, bound.clone(), |it| !gone.holds(it));
                let mut before = first_appearances(inner, bound, |_| true);
                before.retain(|variable| after.contains(variable));
                goals.extend((before != after).then_some(goal.span()));
            }
        }
        goals
    }

    /// Writes `_ = Term` before a call, if its dropped arguments did more than being passed.
    fn keep_effects(
        &self,
        file: &mut FilePatch<'p>,
        call: &[Dropped<'_, 'p>],
        is_regrouped: bool,
        gone: &mut Gone,
    ) -> Result<(), ObstacleKind> {
        let (source, reference) = (file.source, call[0].reference);
        let is_written = !matches!(reference.kind, ReferenceKind::Head | ReferenceKind::Template);
        let Some(goal) = reference.term.filter(|_| is_written).map(|it| source.terms.get(it))
        else {
            return Ok(());
        };
        if source.language == Language::Mercury {
            // Any other term may call a function, which may fail or throw.
            let is_inert = |it: &Dropped<'_, 'p>| {
                let place = Place { span: it.term.span(), ..reference.place };
                it.term.arity() == 0 && self.program.refs().inside(place).is_empty()
            };
            return if call.iter().all(is_inert) { Ok(()) } else { Err(ObstacleKind::Effect) };
        }
        let has_dict_calls = call.iter().any(|it| !dict_calls(it.term).is_empty());
        let mut kept: Vec<Term<'_>> = call.iter().flat_map(|it| dict_calls(it.term)).collect();
        if is_regrouped {
            each_variable(goal, &mut |variable, _| kept.push(variable));
        }
        let Some(last) = kept.iter().rposition(|&it| gone.holds(it)) else { return Ok(()) };
        kept.truncate(last + 1);
        // The calls on dicts run from left to right.
        let overtakes = has_dict_calls
            && dict_calls(goal).iter().any(|it| !gone.holds(*it) && it.span() < kept[last].span());
        let is_plain_call = reference.kind == ReferenceKind::Call
            && self.is_direct(reference)
            && !(has_dict_calls && (reference.inferred || is_regrouped))
            && goal.arity() == reference.written_arity();
        if !is_plain_call || overtakes || kept.iter().any(|it| it.name().as_str().starts_with('_'))
        {
            return Err(ObstacleKind::Effect);
        }
        let texts: Vec<&str> = kept.iter().map(|it| source.source.slice(it.span())).collect();
        let mut unification = match texts[..] {
            [only] => format!("_ = {only}"),
            _ => format!("_ = [{}]", texts.join(", ")),
        };
        if reference.arity as usize > goal.arity() {
            unification = format!("{{ {unification} }}");
        }
        let (mut target, mut parent) = with_qualifiers(source, goal);
        if let Some(conjunction) =
            parent.filter(|it| it.is(",", 2) && it.arg(0).id() == target.id())
        {
            (target, parent) = (conjunction, ancestors(source, conjunction).pop());
        }
        let fits = |parent: Term<'_>| {
            parent.priority() > 1000 || parent.is(",", 2) && parent.arg(1).id() == target.id()
        };
        file.prefix(target, &unification, ", ", !parent.is_some_and(fits));
        for term in kept {
            each_variable(term, &mut |_, variable| _ = gone.repeated.insert(variable));
        }
        Ok(())
    }
}

/// The text that leaves a clause.
pub(super) struct Gone {
    /// In text order, and none inside another.
    pub spans: Vec<Span>,
    /// The variables that a new goal names again.
    pub repeated: HashSet<u32>,
}

impl Gone {
    fn of(dropped: &[Dropped<'_, '_>]) -> Gone {
        let mut spans: Vec<Span> = dropped.iter().map(|it| it.term.span()).collect();
        spans.sort_unstable_by_key(|span| (span.start(), std::cmp::Reverse(span.end())));
        spans.dedup_by(|inner, outer| outer.contains(*inner));
        Gone { spans, repeated: HashSet::new() }
    }

    pub fn holds(&self, term: Term<'_>) -> bool {
        let next = self.spans.partition_point(|span| span.end() <= term.span().start());
        self.spans.get(next).is_some_and(|span| span.contains(term.span()))
    }
}

fn first_appearances(
    goal: Term<'_>,
    mut seen: HashSet<u32>,
    counts: impl Fn(Term<'_>) -> bool,
) -> Vec<u32> {
    let mut order = Vec::new();
    each_variable(goal, &mut |term, variable| {
        order.extend((counts(term) && seen.insert(variable)).then_some(variable));
    });
    order
}
