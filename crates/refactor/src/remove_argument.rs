//! Removes arguments that nothing depends on.
//!
//! An argument can go if every head has a variable there that is at most handed on, to arguments
//! that go too. [`callers`] then repairs the clauses in which the terms were passed.

mod callers;
mod tags;
mod variables;

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use hornflow_ir::Language;
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::refs::{Reference, ReferenceKind, each_variable, subterms};
use hornflow_syntax::Term;

use crate::clause::{clause_around, dict_calls, has_named_variable, is_shared_by_lambda};
use crate::patch::{Patch, Slot};
use crate::rewriter::{Changed, Refusals, Rewrite, Rewriter};
use crate::safety::{Change, Judgement, Obstacle, ObstacleKind};
use crate::signature::{Signature, positions};

/// A predicate and a position.
pub(crate) type Argument = (PredId, usize);

/// The arguments that one is handed to, each with the place, or else what depends on it.
type Receivers = Result<Vec<(Argument, Place)>, Obstacle>;

impl<'p> Rewriter<'p> {
    /// Removes an argument together with those that it is handed to, or else none of them.
    ///
    /// # Panics
    /// If there is no such argument.
    pub fn remove_argument(&self, id: PredId, position: usize) -> Rewrite {
        assert!(position < self.program.predicate(id).arity as usize, "no such argument");
        let mut all = vec![(id, position)];
        let mut seen: HashSet<Argument> = all.iter().copied().collect();
        let mut next = 0;
        while let Some(&argument) = all.get(next) {
            match self.receivers(argument) {
                Ok(found) => {
                    all.extend(found.into_iter().map(|it| it.0).filter(|&it| seen.insert(it)))
                }
                Err(obstacle) => {
                    return Rewrite::refused(id, obstacle);
                }
            }
            next += 1;
        }
        let mut rewrite = self.remove_arguments(&all, true, |_| {});
        if !rewrite.skipped.is_empty() {
            let is_cause = |(_, it): &(PredId, Obstacle)| it.kind != ObstacleKind::HandedOn;
            let cause = rewrite.skipped.iter().position(is_cause).unwrap_or(0);
            let (id, obstacle) = rewrite.skipped.swap_remove(cause);
            return Rewrite::refused(id, obstacle);
        }
        rewrite
    }

    /// Removes as many of these arguments as can go. `restrict` may add to each judgement.
    pub(crate) fn remove_arguments(
        &self,
        arguments: &[Argument],
        wraps: bool,
        restrict: impl Fn(&mut Judgement),
    ) -> Rewrite {
        let (mut receivers, mut skipped) = (BTreeMap::new(), Vec::new());
        let judge = |id| {
            let mut judgement = self.safety.judge(id, Change::Arity);
            restrict(&mut judgement);
            judgement
        };
        for &(id, position) in arguments {
            let found = self.receivers((id, position)).and_then(|found| {
                let others =
                    (0..self.program.predicate(id).arity as usize).filter(|&it| it != position);
                let mut judgement = judge(id);
                judgement
                    .obstacles
                    .extend(self.safety.memoized(id).filter(|_| self.varies((id, position))));
                judgement
                    .obstacles
                    .extend(self.stuck_reference(id, &Signature::of(others)).filter(|_| !wraps));
                judgement.verdict(self.force).map(|_| found)
            });
            match found {
                Ok(found) => _ = receivers.insert((id, position), found),
                Err(obstacle) => skipped.push((id, obstacle)),
            }
        }
        skipped.extend(drop_dependents(&mut receivers));
        let mut by_predicate = BTreeMap::<PredId, Vec<usize>>::new();
        receivers
            .keys()
            .for_each(|&(id, position)| by_predicate.entry(id).or_default().push(position));
        let mut new_names = HashSet::new();
        let decide = |(id, lost): (PredId, Vec<usize>)| {
            let predicate = self.program.predicate(id);
            let arity = predicate.arity - lost.len() as u32;
            let mut judgement = judge(id);
            judgement.obstacles.extend(self.clash(id, predicate.name, arity));
            if !new_names.insert((predicate.name, arity)) {
                judgement.obstacles.push(ObstacleKind::Taken.at(predicate.place));
            }
            (id, judgement, Changed::LostArguments(lost))
        };
        let decisions = by_predicate.into_iter().map(decide).collect();
        let mut rewrite = self.carry_out(decisions, |patch, changed| {
            let lost: BTreeMap<PredId, &[usize]> =
                changed.iter().filter_map(lost_arguments).collect();
            let goes =
                |(id, position): Argument| lost.get(&id).is_some_and(|it| it.contains(&position));
            let handed_on = lost.iter().filter_map(|(&id, own)| {
                let mut all = own.iter().flat_map(|&position| &receivers[&(id, position)]);
                let &(_, place) = all.find(|&&(receiver, _)| !goes(receiver))?;
                Some((id, ObstacleKind::HandedOn.at(place)))
            });
            let refusals: Refusals = handed_on.collect();
            if refusals.is_empty() { self.write_removals(patch, &lost, wraps) } else { refusals }
        });
        rewrite.skipped.append(&mut skipped);
        rewrite.skipped.sort_unstable();
        rewrite.skipped.dedup();
        rewrite
    }

    fn write_removals(
        &self,
        patch: &mut Patch<'p>,
        lost: &BTreeMap<PredId, &[usize]>,
        wraps: bool,
    ) -> Refusals {
        let (mut refusals, mut dropped) = (Vec::new(), Vec::new());
        for (&id, &own) in lost {
            let kept =
                (0..self.program.predicate(id).arity as usize).filter(|it| !own.contains(it));
            let signature = Signature { wraps, ..Signature::of(kept) };
            let written = self.write_signature(patch, id, &signature, |_| String::new());
            refusals.extend(written.err().map(|obstacle| (id, obstacle)));
            for reference in self.references(id) {
                let slots = Slot::of_reference(self.file(reference), reference);
                for (_, slot) in positions(&slots).filter(|(position, _)| own.contains(position)) {
                    match slot.term.map(|term| self.file(reference).terms.get(term)) {
                        Some(term) => dropped.push(callers::Dropped { id, reference, term }),
                        None => tags::delete(patch.file(reference.place.file, id), slot.span),
                    }
                }
            }
        }
        refusals.extend(self.repair_callers(patch, dropped));
        refusals
    }

    fn receivers(&self, (id, position): Argument) -> Receivers {
        let predicate = self.program.predicate(id);
        if position >= predicate.visible_arity() as usize {
            return Err(ObstacleKind::Hidden.at(predicate.place));
        }
        if predicate.foreign || !(predicate.has_clauses || predicate.dynamic) {
            return Err(ObstacleKind::Used.at(predicate.place));
        }
        let mut receivers = Vec::new();
        for reference in self.references(id) {
            let (file, place) = (self.file(reference), reference.place);
            let Some(head) = reference.term.map(|term| file.terms.get(term)) else { continue };
            match reference.kind {
                ReferenceKind::Head | ReferenceKind::Stored => {}
                // A constraint may be all that binds a variable of the argument's type.
                ReferenceKind::Template
                    if file.language == Language::Mercury
                        && subterms(clause_around(file, head), |_| true)
                            .any(|it| it.is("<=", 2)) =>
                {
                    return Err(ObstacleKind::Constrained.at(place));
                }
                _ => continue,
            }
            let slots = Slot::of_reference(file, reference);
            let slot =
                positions(&slots).find(|&(start, slot)| start == position && slot.width == 1);
            let arg = slot.and_then(|(_, slot)| slot.term).map(|term| file.terms.get(term));
            let arg = arg.ok_or(ObstacleKind::Used.at(place))?;
            let at = |term: Term<'_>| Place { span: term.span(), ..place };
            let variable = arg.variable().ok_or(ObstacleKind::Matched.at(at(arg)))?;
            let mut others = Vec::new();
            each_variable(clause_around(file, head), &mut |term, number| {
                others.extend((number == variable && term.id() != arg.id()).then_some(term));
            });
            for other in others {
                if head.span().contains(other.span()) {
                    return Err(ObstacleKind::Matched.at(at(other)));
                }
                match self.receiver(reference, other) {
                    Some(receiver) => receivers.push((receiver, at(other))),
                    None if is_shared_by_lambda(file, other) => {}
                    None => return Err(ObstacleKind::Used.at(at(other))),
                }
            }
        }
        Ok(receivers)
    }

    /// Whether two calls may pass different terms in an argument.
    fn varies(&self, (id, position): Argument) -> bool {
        let (mut own, mut passed) = (None, HashSet::new());
        for reference in self.references(id) {
            let (file, clause) = (self.file(reference), self.clause_of(reference));
            let arg = reference.arguments().get(position).map(|&it| file.terms.get(it));
            let variable = arg.and_then(Term::variable).map(|it| (clause, it));
            if reference.kind == ReferenceKind::Head {
                own = variable;
            } else if reference.kind.is_called() && (variable.is_none() || variable != own) {
                let Some(arg) = arg.filter(|&it| !has_named_variable(it)) else { return true };
                passed.insert(file.source.slice(arg.span()));
            }
        }
        passed.len() > 1
    }

    /// The innermost argument of one of the program's predicates that a variable is a part of.
    fn receiver(&self, head: &Reference, variable: Term<'_>) -> Option<Argument> {
        let file = self.file(head);
        let clause = clause_around(file, variable).span();
        let calls = self.program.refs().inside(Place { span: clause, ..head.place });
        let (before, after) = calls.split_at(calls.partition_point(|it| it.name < variable.span()));
        let mut calls = before.iter().rev().chain(after).filter(|it| it.kind.is_called());
        let (argument, term) = calls.find_map(|call| {
            let (id, slots) = (call.callee.defined()?, Slot::of_reference(file, call));
            let (position, slot) =
                positions(&slots).find(|(_, it)| it.span.contains(variable.span()))?;
            Some(((id, position), file.terms.get(slot.term?)))
        })?;
        let is_evaluated =
            dict_calls(term).iter().any(|call| call.span().contains(variable.span()));
        (!is_evaluated).then_some(argument)
    }
}

/// Takes out the arguments that are handed, at any remove, to one that is not listed.
fn drop_dependents(receivers: &mut BTreeMap<Argument, Vec<(Argument, Place)>>) -> Refusals {
    let mut givers: HashMap<Argument, Vec<(Argument, Place)>> = HashMap::new();
    let (mut stuck, mut refusals) = (Vec::new(), Vec::new());
    for (&giver, own) in receivers.iter() {
        for &(receiver, place) in own {
            givers.entry(receiver).or_default().push((giver, place));
            stuck.extend((!receivers.contains_key(&receiver)).then_some((giver, place)));
        }
    }
    while let Some((argument, place)) = stuck.pop() {
        if receivers.remove(&argument).is_some() {
            refusals.push((argument.0, ObstacleKind::HandedOn.at(place)));
            stuck.extend(givers.remove(&argument).unwrap_or_default());
        }
    }
    refusals
}

fn lost_arguments((id, changed): &(PredId, Changed)) -> Option<(PredId, &[usize])> {
    if let Changed::LostArguments(lost) = changed { Some((*id, lost)) } else { None }
}
