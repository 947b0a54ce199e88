//! What the rules of one run share.

use hashbrown::HashSet;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Clause, FileId, PredId, Predicate};
use rayon::prelude::*;

use super::{CheckOptions, Finding};

pub(super) struct Context<'p> {
    pub program: &'p Program,
    pub options: &'p CheckOptions,
    /// The one file to report on, if not all.
    only: Option<FileId>,
    entry_points: HashSet<PredId>,
}

impl<'p> Context<'p> {
    pub fn new(program: &'p Program, options: &'p CheckOptions, only: Option<FileId>) -> Self {
        let entry_points = options.entry_points.iter().flat_map(|it| it.find_all(program));
        Context { program, options, only, entry_points: entry_points.collect() }
    }

    pub fn reports_on(&self, file: FileId) -> bool {
        self.only.map_or(self.program.project.file(file).role.is_reported(), |only| only == file)
    }

    pub fn is_entry_point(&self, id: PredId) -> bool {
        self.entry_points.contains(&id)
    }

    /// Runs a rule on every predicate with clauses in a reported file, in parallel.
    pub fn for_each_predicate(
        &self,
        rule: impl Fn(PredId, &'p Predicate, &mut Vec<Finding>) + Sync,
    ) -> Vec<Finding> {
        let is_reported = |clause: &Clause| self.reports_on(clause.file);
        let all = self.program.predicates.par_iter().enumerate();
        all.filter(|(_, predicate)| predicate.definition.clauses.iter().any(is_reported))
            .flat_map_iter(|(index, predicate)| {
                let mut findings = Vec::new();
                rule(PredId::new(index), predicate, &mut findings);
                findings
            })
            .collect()
    }
}
