//! The one pass through the predicates that the rules share.
//!
//! A rule spends much of its time waiting for memory. So all rules look at a predicate in turn,
//! while it is in the cache.

use hornflow_ir::internal::model::{PredId, Predicate};
use rayon::prelude::*;

use super::Finding;
use super::clauses::has_unchecked_modes;
use super::context::Context;
use super::facts::ClauseFacts;

/// The most predicates in one job. A running job is not shared, so a long one would end alone.
const JOB: usize = 256;

/// Adds the findings of one predicate to an empty list.
type Step<'c> = Box<dyn Fn(PredId, &'c Predicate, &mut Vec<Finding>) + Send + Sync + 'c>;

/// What a rule has found, and what it still has to do for each predicate.
#[derive(Default)]
pub(super) struct Pass<'c> {
    found: Vec<Finding>,
    steps: Vec<Step<'c>>,
}

impl<'c> Pass<'c> {
    pub fn done(found: impl IntoIterator<Item = Finding>) -> Self {
        Pass { found: Vec::from_iter(found), steps: Vec::new() }
    }

    /// Looks at every predicate with clauses in a reported file.
    pub fn over_predicates(
        step: impl Fn(PredId, &'c Predicate, &mut Vec<Finding>) + Send + Sync + 'c,
    ) -> Self {
        Pass { found: Vec::new(), steps: vec![Box::new(step)] }
    }

    /// Looks at every clause in a reported file.
    pub fn over_clauses(
        context: &'c Context<'_>,
        step: impl for<'f> Fn(&'f ClauseFacts<'f>, &mut Vec<Finding>) + Send + Sync + 'c,
    ) -> Self {
        let facts = context.facts();
        Pass::over_predicates(move |id, _, findings| {
            let clauses = facts.clauses(id).iter().filter(|it| context.reports_on(it.written.file));
            clauses.for_each(|clause| step(clause, findings));
        })
    }

    /// The same for the clauses whose modes no compiler checks.
    pub fn over_prolog_clauses(
        context: &'c Context<'_>,
        step: impl for<'f> Fn(&'f ClauseFacts<'f>, &mut Vec<Finding>) + Send + Sync + 'c,
    ) -> Self {
        Pass::over_clauses(context, move |clause, findings| {
            if has_unchecked_modes(context.program.predicate(clause.predicate)) {
                step(clause, findings);
            }
        })
    }

    pub fn and(mut self, other: Self) -> Self {
        self.found.extend(other.found);
        self.steps.extend(other.steps);
        self
    }

    /// Takes the steps, in parallel, and gives all findings.
    pub fn run(mut self, context: &'c Context<'_>) -> Vec<Finding> {
        let _span = tracing::debug_span!("pass").entered();
        let all = context.program.predicates.par_iter().enumerate().with_max_len(JOB);
        let all = all.map(|(index, predicate)| (PredId::new(index), predicate));
        let asked =
            all.filter(|&(id, _)| !self.steps.is_empty() && context.has_clause_to_report(id));
        self.found.par_extend(asked.flat_map_iter(|(id, predicate)| {
            context.prefetch_after(id);
            let mut findings = Vec::new();
            for step in &self.steps {
                let mut own = Vec::new();
                step(id, predicate, &mut own);
                findings.append(&mut own);
            }
            findings
        }));
        self.found
    }
}
