//! Works out which of the goals that a predicate is handed it also treats as terms.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::refs::Module;
use rayon::prelude::*;

use super::clause::observe;
use super::finding::{Finding, Lookup, Node, Report};
use super::modules::Modules;

/// What a predicate does with one argument, besides running it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Parameter {
    /// The first place where an argument that is run is also treated as a term.
    pub inspected: Option<Place>,
    /// The first place where the predicate itself may bind it.
    pub bound: Option<Place>,
    pub probed: Option<Lookup>,
}

#[derive(Debug, Default)]
pub(super) struct Parameters {
    known: HashMap<(PredId, usize), Parameter>,
    /// The undefined predicates that the program asserts.
    pub asserted: HashSet<Node>,
}

/// The report on each unit, once no parameter changes any more.
pub(super) fn solve(modules: &Modules<'_>) -> (Vec<Report>, Parameters) {
    let mut parameters = Parameters::default();
    let mut reports: Vec<_> =
        modules.units.par_iter().map(|&unit| observe(modules, &parameters, unit)).collect();
    let mut callers: HashMap<Node, Vec<usize>> = HashMap::new();
    for (index, report) in reports.iter().enumerate() {
        for (_, finding) in &report.findings {
            if let Finding::Calls { callee, .. } = *finding {
                callers.entry(callee).or_default().push(index);
            }
        }
    }
    let mut fresh: Vec<usize> = (0..reports.len()).collect();
    while !fresh.is_empty() {
        let mut changed = HashSet::new();
        for (&index, (span, finding)) in
            fresh.iter().flat_map(|at| reports[*at].findings.iter().map(move |it| (at, it)))
        {
            let place = Place { file: modules.units[index].file, span: *span };
            changed.extend(match *finding {
                Finding::Asserts(node) => parameters.asserted.insert(node).then_some(node),
                _ => reports[index]
                    .owner
                    .filter(|&id| parameters.learn(modules, id, finding, place))
                    .map(Node::Defined),
            });
        }
        fresh = changed.iter().filter_map(|node| callers.get(node)).flatten().copied().collect();
        fresh.sort_unstable();
        fresh.dedup();
        let again: Vec<_> =
            fresh.par_iter().map(|&at| observe(modules, &parameters, modules.units[at])).collect();
        fresh.iter().zip(again).for_each(|(&index, report)| reports[index] = report);
    }
    (reports, parameters)
}

impl Parameters {
    pub fn of(&self, id: PredId, position: usize) -> Parameter {
        self.known.get(&(id, position)).copied().unwrap_or_default()
    }

    /// Adds what a clause of `id` does with an argument, and says whether that is news.
    fn learn(
        &mut self,
        modules: &Modules<'_>,
        id: PredId,
        finding: &Finding,
        place: Place,
    ) -> bool {
        let (Finding::Probes { index, .. } | Finding::Touches { index, .. }) = *finding else {
            return false;
        };
        let old = self.of(id, index as usize);
        let new = match *finding {
            Finding::Probes { lookup, .. } => {
                let widen = |known: Lookup| Lookup {
                    module: if known.module == lookup.module { known.module } else { Module::Any },
                    arity: known.arity.filter(|_| known.arity == lookup.arity),
                    only_exports: false,
                };
                Parameter { probed: Some(old.probed.map_or(lookup, widen)), ..old }
            }
            Finding::Touches { binds, .. }
                if modules.program.resolver().meta.at(id, index as usize).next().is_some() =>
            {
                Parameter {
                    bound: old.bound.or(binds.then_some(place)),
                    inspected: old.inspected.or(Some(place)),
                    ..old
                }
            }
            _ => old,
        };
        new != old && self.known.insert((id, index as usize), new) != Some(new)
    }
}
