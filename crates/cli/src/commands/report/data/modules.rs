//! The modules, and the calls between them. A file without a module counts as one.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use hornflow_ir::internal::model::{Clause, Predicate};
use serde::Serialize;

use super::Report;
use crate::text::safe;

#[derive(Serialize)]
pub struct Module {
    name: String,
    key: String,
    /// The file in which most of its predicates begin.
    file: u32,
    /// The lines that its clauses take.
    lines: u32,
    predicates: Vec<usize>,
    /// It has only hooks, whose callers are not in the project.
    hooks: bool,
    /// The modules that it calls, each with its number of pairs of caller and callee, most first.
    uses: Vec<(usize, usize)>,
}

/// The distinct items with their counts, the commonest first.
fn tally<T: Copy + Ord>(items: impl Iterator<Item = T>) -> Vec<(T, usize)> {
    let mut counts = BTreeMap::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    let mut counts = Vec::from_iter(counts);
    counts.sort_by_key(|&(_, count)| Reverse(count));
    counts
}

impl Report<'_> {
    /// The modules, the largest first, and the module of each shown predicate.
    pub(super) fn modules(&self, paths: &BTreeMap<u32, String>) -> (Vec<Module>, Vec<usize>) {
        let predicate = |index: usize| self.program.predicate(self.shown[index]);
        let mut members = BTreeMap::<&str, Vec<usize>>::new();
        for index in 0..self.shown.len() {
            let own = predicate(index);
            let name =
                if own.is_in_user() { &paths[&own.place.file.0] } else { own.module.as_str() };
            members.entry(name).or_default().push(index);
        }
        let module = |(name, predicates): (&str, Vec<usize>)| Module {
            name: safe(name).into_owned(),
            key: safe(name).into_owned(),
            file: tally(predicates.iter().map(|&index| predicate(index).place.file.0))[0].0,
            lines: predicates.iter().map(|&index| self.lines(predicate(index))).sum(),
            hooks: predicates.iter().all(|&index| predicate(index).multifile),
            predicates,
            uses: Vec::new(),
        };
        let mut modules: Vec<_> = members.into_iter().map(module).collect();
        modules.sort_by_key(|module| Reverse(module.lines));
        let mut module_of = vec![0; self.shown.len()];
        for (at, module) in modules.iter().enumerate() {
            module.predicates.iter().for_each(|&index| module_of[index] = at);
        }
        for (at, module) in modules.iter_mut().enumerate() {
            let callees = module.predicates.iter().flat_map(|&index| &self.callees[index]);
            module.uses = tally(callees.map(|&it| module_of[it]).filter(|&other| other != at));
        }
        (modules, module_of)
    }

    fn lines(&self, predicate: &Predicate) -> u32 {
        let lines = |clause: &Clause| {
            let (source, span) =
                (&self.program.project.file(clause.file).source, self.place(clause).span);
            source.line(span.end()) - source.line(span.start()) + 1
        };
        predicate.definition.clauses.iter().map(lines).sum()
    }
}
