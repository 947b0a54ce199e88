//! Works out which arguments each predicate calls, whether or not it declares them.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::model::{MetaArg, Place, PredId};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::finding::{Finding, Lookup, Module, Node, Report};
use super::scene::Scene;
use super::walk;

/// How a term is run.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// With this many more arguments.
    Closure(u32),
    Grammar,
    Html,
}

/// Where the names in an argument are looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Context {
    Caller,
    Fixed(Module),
}

/// What a predicate does with one argument.
#[derive(Clone, Debug, Default)]
pub(super) struct Parameter {
    pub calls: SmallVec<[(Role, Context); 1]>,
    /// It runs under `bagof/3` or its kin.
    pub grouped: bool,
    /// The first place where an argument that is called is also treated as a term.
    pub inspected: Option<Place>,
    /// The first place where the predicate itself may bind it.
    pub bound: Option<Place>,
    pub probed: Option<Lookup>,
}

#[derive(Debug, Default)]
pub(super) struct Roles {
    /// Only the predicates that call or probe some argument.
    pub parameters: HashMap<PredId, Box<[Parameter]>>,
    /// The undefined predicates that the program asserts.
    pub asserted: HashSet<Node>,
}

/// The report on each unit, once no role changes any more.
pub(super) fn solve(scene: &Scene<'_>) -> (Vec<Report>, Roles) {
    let mut roles = Roles::declared(scene);
    let mut reports: Vec<_> =
        scene.units.par_iter().map(|&unit| walk::unit(scene, &roles, unit)).collect();
    let mut callers: HashMap<Node, Vec<usize>> = HashMap::new();
    let mut listed = HashSet::new();
    // An argument is data until it is seen to be called, so what touches it counts only afterwards.
    for count_touches in [false, true] {
        let mut fresh: Vec<usize> = (0..reports.len()).collect();
        while !fresh.is_empty() {
            let mut changed = Vec::new();
            for &index in &fresh {
                let report = &reports[index];
                for (span, finding) in &report.findings {
                    let place = Place { file: scene.units[index].file, span: *span };
                    match *finding {
                        Finding::Calls { callee, .. } if listed.insert((callee, index)) => {
                            callers.entry(callee).or_default().push(index);
                        }
                        Finding::Asserts(node) if roles.asserted.insert(node) => changed.push(node),
                        Finding::Touches { .. } if !count_touches => {}
                        _ => {
                            let learns = |&id: &PredId| roles.learn(scene, id, finding, place);
                            changed.extend(report.owner.filter(learns).map(Node::Defined));
                        }
                    }
                }
            }
            let changed: HashSet<Node> = changed.into_iter().collect();
            fresh =
                changed.iter().filter_map(|node| callers.get(node)).flatten().copied().collect();
            fresh.sort_unstable();
            fresh.dedup();
            let walked: Vec<_> = fresh
                .par_iter()
                .map(|&index| walk::unit(scene, &roles, scene.units[index]))
                .collect();
            fresh.iter().zip(walked).for_each(|(&index, report)| reports[index] = report);
        }
    }
    (reports, roles)
}

impl Roles {
    fn declared(scene: &Scene<'_>) -> Roles {
        let mut roles = Roles::default();
        for (id, predicate) in scene.predicates() {
            for (index, &arg) in predicate.meta.iter().flatten().enumerate() {
                let role = match arg {
                    MetaArg::Closure(extra) => Role::Closure(extra.into()),
                    MetaArg::Existential => Role::Closure(0),
                    MetaArg::Grammar => Role::Grammar,
                    MetaArg::Data | MetaArg::Qualified => continue,
                };
                let parameter = roles.parameter(scene, id, index as u32);
                parameter.calls.push((role, Context::Caller));
                parameter.grouped = arg == MetaArg::Existential;
            }
        }
        roles
    }

    fn parameter(&mut self, scene: &Scene<'_>, id: PredId, index: u32) -> &mut Parameter {
        let blank =
            || vec![Parameter::default(); scene.program.predicate(id).arity as usize].into();
        &mut self.parameters.entry(id).or_insert_with(blank)[index as usize]
    }

    /// Adds what a clause of `id` does with an argument, and says whether its callers are affected.
    fn learn(&mut self, scene: &Scene<'_>, id: PredId, finding: &Finding, place: Place) -> bool {
        match *finding {
            Finding::CallsArgument { index, role, context, grouped } => {
                let parameter = self.parameter(scene, id, index);
                let newly_grouped = grouped && !std::mem::replace(&mut parameter.grouped, true);
                let is_new = !parameter.calls.iter().any(|&known| covers(known, (role, context)));
                parameter.calls.extend(is_new.then_some((role, context)));
                is_new || newly_grouped
            }
            Finding::Probes { index, lookup } => {
                let probed = &mut self.parameter(scene, id, index).probed;
                let wider = probed.map_or(lookup, |known| Lookup {
                    module: if known.module == lookup.module { known.module } else { Module::Any },
                    arity: known.arity.filter(|_| known.arity == lookup.arity),
                    only_exports: false,
                });
                probed.replace(wider) != Some(wider)
            }
            Finding::Touches { index, binds } => {
                let parameter = self.parameters.get_mut(&id).map(|all| &mut all[index as usize]);
                let Some(parameter) = parameter.filter(|it| !it.calls.is_empty()) else {
                    return false;
                };
                parameter.bound = parameter.bound.or(binds.then_some(place));
                let is_new = parameter.inspected.is_none();
                parameter.inspected.get_or_insert(place);
                is_new
            }
            _ => false,
        }
    }
}

/// Whether a way to call a term leaves nothing to add for another. A grammar body that is a
/// single nonterminal is a closure with two more arguments.
fn covers(known: (Role, Context), new: (Role, Context)) -> bool {
    known == new || (known.1 == new.1 && (known.0, new.0) == (Role::Grammar, Role::Closure(2)))
}
