//! Moves arguments: those of one predicate, or of all that are not in order.

use hornflow_analysis::internal::order::{Layout, OrderKind};
use hornflow_analysis::{Analysis, Conventions};
use hornflow_domain::Permutation;
use hornflow_ir::internal::model::PredId;
use rayon::prelude::*;

use crate::patch::{Patch, Slot};
use crate::rewriter::{Changed, Refusals, Rewrite, Rewriter};
use crate::safety::{Caution, Change, Judgement, ObstacleKind};
use crate::signature::{Signature, positions};

/// What [`Rewriter::normalize`] may move, and where to.
#[derive(Clone, Copy, Debug, Default)]
pub struct NormalizeOptions {
    pub order: OrderKind,
    pub exports: bool,
    pub allow_reindex: bool,
}

impl<'p> Rewriter<'p> {
    /// Moves one predicate's arguments, or skips it. `order` covers the hidden arguments too.
    ///
    /// # Panics
    /// If `order` is for another arity.
    pub fn reorder(&self, id: PredId, order: Permutation) -> Rewrite {
        let predicate = self.program.predicate(id);
        assert_eq!(order.len(), predicate.arity as usize, "the order is for another arity");
        if order.is_identity() {
            return Rewrite::default();
        }
        let judgement = self.safety.judge(id, Change::Reorder(&order));
        self.carry_out(vec![(id, judgement, Changed::Reordered(order))], |patch, changed| {
            self.write_orders(patch, changed, true)
        })
    }

    /// Puts every predicate in order that safely can be. Those already in order are not listed.
    pub fn normalize(&self, analysis: &Analysis<'_>, options: NormalizeOptions) -> Rewrite {
        let primary = |&id: &_| Some(analysis.procedure(id)).filter(|found| found.is_primary());
        let decisions = analysis.roots().par_iter().filter_map(primary).filter_map(|procedure| {
            let (id, predicate) = (procedure.flat().predicate, procedure.predicate());
            if predicate.visible_arity() < 2 {
                return None;
            }
            let arrangement = analysis.arrange(procedure.id(), options.order, &self.layout(id));
            let order = arrangement.permutation();
            if order.is_identity() {
                return None;
            }
            let mut judgement = self.judge_unasked(id, order, options);
            let reservations = [
                (ObstacleKind::GuessedModes, procedure.flat().tie_broken),
                (ObstacleKind::Budget, arrangement.budget_exhausted()),
            ];
            let reservations = reservations.into_iter().filter(|&(_, applies)| applies);
            judgement.obstacles.extend(reservations.map(|(kind, _)| kind.at(predicate.place)));
            Some((id, judgement, Changed::Reordered(order.clone())))
        });
        self.carry_out_unasked(decisions.collect())
    }

    /// Moves the predicates that clearly break a convention, as little as mends that.
    pub fn follow_conventions(&self, options: NormalizeOptions) -> Rewrite {
        let conventions = Conventions::new(self.program);
        let ids = (0..self.program.predicates.len()).into_par_iter().map(PredId::new);
        let repair = |id| {
            let repair = conventions.repair_of(id)?;
            let judgement = self.judge_unasked(id, repair.order(), options);
            Some((
                (id, judgement, Changed::Reordered(repair.order().clone())),
                (id, repair.breaches().to_vec()),
            ))
        };
        let reported = ids.filter(|&id| self.program.predicate(id).reported);
        let (decisions, breaches) = reported.filter_map(repair).unzip();
        Rewrite { breaches, ..self.carry_out_unasked(decisions) }
    }

    /// Judges a move that nobody asked for by name.
    pub(crate) fn judge_unasked(
        &self,
        id: PredId,
        order: &Permutation,
        options: NormalizeOptions,
    ) -> Judgement {
        let (mut judgement, predicate) = (self.judge_order(id, order), self.program.predicate(id));
        judgement
            .obstacles
            .extend(predicate.dynamic.then(|| ObstacleKind::Dynamic.at(predicate.place)));
        judgement.insist(Caution::Tabled, ObstacleKind::Tabled);
        if !options.exports {
            judgement.insist(Caution::Exported, ObstacleKind::Exported);
            judgement.insist(Caution::Outside, ObstacleKind::Outside);
        }
        if !options.allow_reindex {
            judgement.insist(Caution::Reindexed, ObstacleKind::Indexing);
        } else {
            judgement.obstacles.retain(|it| it.kind != ObstacleKind::Cleanup);
        }
        judgement.cautions.retain(|&(caution, _)| caution == Caution::Outside);
        judgement
    }

    /// No closure is wrapped for a move that nobody asked for by name.
    pub(crate) fn carry_out_unasked(
        &self,
        decisions: Vec<(PredId, Judgement, Changed)>,
    ) -> Rewrite {
        self.carry_out(decisions, |patch, changed| self.write_orders(patch, changed, false))
    }

    /// The positions that the language holds in place or together.
    pub fn layout(&self, id: PredId) -> Layout {
        let mut groups = Vec::new();
        for reference in self.safety.references(id) {
            let slots = Slot::of_reference(self.file(reference), reference);
            let wide = positions(&slots).filter(|(_, slot)| slot.width > 1);
            groups.extend(wide.map(|(start, slot)| (start, start + usize::from(slot.width))));
        }
        groups.sort_unstable();
        groups.dedup();
        let hidden = Layout::of(self.program.predicate(id));
        groups.into_iter().fold(hidden, |layout, (start, end)| layout.group(start..end))
    }

    /// What speaks against `order`, if no closure is wrapped.
    fn judge_order(&self, id: PredId, order: &Permutation) -> Judgement {
        let mut judgement = self.safety.judge(id, Change::Reorder(order));
        judgement.obstacles.extend(self.stuck_reference(id, &Signature::reordered(order)));
        judgement
    }

    fn write_orders(
        &self,
        patch: &mut Patch<'p>,
        changed: &[(PredId, Changed)],
        wraps: bool,
    ) -> Refusals {
        let refusal = |(id, changed): &(PredId, Changed)| {
            let Changed::Reordered(order) = changed else { return None };
            let signature = Signature { wraps, ..Signature::reordered(order) };
            Some((*id, self.write_signature(patch, *id, &signature, |_| String::new()).err()?))
        };
        changed.iter().filter_map(refusal).collect()
    }
}
