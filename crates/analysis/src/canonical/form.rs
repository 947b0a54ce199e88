//! The canonical form of a predicate's whole definition, whatever its modes.

use std::sync::{Arc, OnceLock};

use hornflow_domain::canonical::{Gadget, Group, Labeller};
use hornflow_ir::Program;
use hornflow_ir::internal::{Callee, GoalKind, PredId};

use super::{SEARCH, encode, members};
use crate::digraph::{Components, Lists};

#[derive(Clone, Debug)]
pub(super) struct Form {
    /// The same for two definitions exactly when they differ only in names and orders.
    pub certificate: u128,
    /// For each argument, its place in an order that is unique up to the symmetries.
    pub points: Vec<u32>,
    /// On the points. None if there are none.
    pub symmetries: Option<Arc<Gadget>>,
    /// A budget ran out, here or in a callee, so the form may not be unique.
    pub exhausted: bool,
}

impl Form {
    /// A form with the symmetries of `group`. None stands for one that could not be worked out.
    pub fn new(certificate: u128, group: Option<&Group>, labeller: &mut Labeller) -> Form {
        let is_rigid = group.is_some_and(Group::is_trivial);
        let gadget = group.filter(|_| !is_rigid).and_then(|group| Gadget::new(group, labeller));
        let exhausted = !is_rigid && gadget.is_none();
        Form { certificate, points: Vec::new(), symmetries: gadget.map(Arc::new), exhausted }
    }

    /// The least point to which a symmetry takes the argument at `position`.
    pub fn orbit(&self, position: usize) -> u32 {
        let point = self.points[position];
        self.symmetries.as_ref().map_or(point, |symmetries| symmetries.orbit(point))
    }
}

/// The predicate that a call goes to, if its clauses say all that there is to say about it.
pub(super) fn static_callee(program: &Program, callee: Callee) -> Option<PredId> {
    let Callee::Defined(id) = callee else { return None };
    let predicate = program.predicate(id);
    (!predicate.dynamic && !predicate.definition.clauses.is_empty()).then_some(id)
}

/// The forms of a program's predicates, each worked out when it is first needed.
pub(super) struct Forms {
    callees: Lists,
    components: Components,
    /// For each component, the forms of its members.
    forms: Vec<OnceLock<Vec<Form>>>,
}

impl Forms {
    pub fn new(program: &Program) -> Forms {
        let mut callees = Lists::default();
        let mut called = Vec::new();
        for definition in program.predicates.iter().map(|predicate| &predicate.definition) {
            for clause in &definition.clauses {
                definition.each_goal(&clause.body, &mut |goal| {
                    if let GoalKind::Call(callee) = goal.kind {
                        called.extend(static_callee(program, callee).map(|id| id.0));
                    }
                });
            }
            callees.push(called.drain(..));
        }
        let mut components = Components::default();
        components.find(&callees, 0..callees.len() as u32);
        let forms = (0..components.len()).map(|_| OnceLock::new()).collect();
        Forms { callees, components, forms }
    }

    /// Labels the components below the predicate first, on a stack of its own.
    pub fn of(&self, program: &Program, predicate: PredId) -> &Form {
        let mut pending = vec![(self.component(predicate.0), false)];
        while let Some((component, callees_are_done)) = pending.pop() {
            let forms = &self.forms[component as usize];
            if callees_are_done {
                forms.get_or_init(|| self.label(program, component));
            } else if forms.get().is_none() {
                pending.push((component, true));
                let members = self.components.members(component).iter();
                let callees = members.flat_map(|&member| self.callees.get(member));
                let below = callees.map(|&callee| self.component(callee));
                pending.extend(below.filter(|&other| other != component).map(|it| (it, false)));
            }
        }
        self.finished(predicate)
    }

    fn component(&self, predicate: u32) -> u32 {
        self.components.of(predicate).expect("every predicate is a root")
    }

    fn finished(&self, predicate: PredId) -> &Form {
        let component = self.component(predicate.0);
        let index = self.components.members(component).partition_point(|&id| id < predicate.0);
        &self.forms[component as usize].get().expect("callees are labelled first")[index]
    }

    fn label(&self, program: &Program, component: u32) -> Vec<Form> {
        let members = self.components.members(component);
        SEARCH.with_borrow_mut(|(graph, labeller)| {
            let drawn = encode::draw(graph, program, members, &|callee| self.finished(callee));
            let mut forms = members::label(graph, &drawn.heads, labeller);
            forms.iter_mut().for_each(|form| form.exhausted |= drawn.exhausted);
            forms
        })
    }
}
