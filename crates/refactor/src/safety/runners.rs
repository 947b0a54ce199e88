//! The arguments that a predicate does nothing with but run, itself or through its callees.
//! A goal that is handed to one need not be followed, however long the chain is.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::model::{Callee, PredId};
use hornflow_ir::internal::refs::{Clauses, Named, ReferenceKind};

use super::facts::Facts;
use super::modules::Modules;
use super::survey::is_own_call;

type Argument = (PredId, usize);

pub(super) struct Runners(HashSet<Argument>);

impl Runners {
    pub fn new<'a>(modules: &Modules<'a>, clauses: &Clauses<'a>, facts: &Facts) -> Runners {
        let (mut all, mut users) = (HashSet::new(), HashMap::<_, Vec<_>>::new());
        for (id, predicate) in modules.predicates() {
            let is_closed =
                predicate.has_clauses && !predicate.dynamic && facts.of(id).tabled.is_none();
            let is_run = |&at: &usize| clauses.resolver.meta.at(id, at).next().is_some();
            for position in (0..predicate.arity as usize).filter(|_| is_closed).filter(is_run) {
                let Some(receivers) = receivers(clauses, id, position) else { continue };
                all.insert((id, position));
                receivers
                    .into_iter()
                    .for_each(|it| users.entry(it).or_default().push((id, position)));
            }
        }
        let mut others: Vec<_> = users.keys().copied().filter(|it| !all.contains(it)).collect();
        while let Some(other) = others.pop() {
            others.extend(users.remove(&other).into_iter().flatten().filter(|it| all.remove(it)));
        }
        Runners(all)
    }

    pub fn only_runs(&self, call: &Named<'_>, position: usize) -> bool {
        call.callee.defined().is_some_and(|id| self.0.contains(&(id, position)))
    }
}

/// The arguments of the program's predicates that one is handed to. None if a clause does more with it.
fn receivers(clauses: &Clauses<'_>, id: PredId, position: usize) -> Option<Vec<Argument>> {
    let mut found = Vec::new();
    for head in clauses.clauses_of(Callee::Defined(id), clauses.resolver.predicate(id).arity) {
        let (view, own) = (clauses.view(head.unit), head.arg(position)?);
        (head.kind == ReferenceKind::Head && own.variable().is_some()).then_some(())?;
        let uses = view.reading.leaves.iter().filter(|it| it.term.variable() == own.variable());
        let runs: Vec<_> = uses.filter(|it| it.usage.is_run()).collect();
        (runs.len() + 1 == view.occurrences(own).len()).then_some(())?;
        runs.windows(2).all(|pair| pair[0].term.id() != pair[1].term.id()).then_some(())?;
        for (call, at) in runs.iter().flat_map(|it| view.reading.around(it.within)) {
            (call.kind.is_called() && !clauses.resolver.groups(call, at)).then_some(())?;
            found.extend(call.callee.defined().filter(|_| is_own_call(call)).map(|it| (it, at)));
        }
    }
    Some(found)
}
