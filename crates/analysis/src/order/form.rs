//! The canonical form of a predicate's whole definition, whatever its modes.

use std::sync::{Arc, OnceLock};

use hornflow_domain::canonical::{Gadget, Group, Labeller};
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Callee, Components, Lists, PredId};

use super::{SEARCH, encode, members};

#[derive(Clone, Debug)]
pub(super) struct Form {
    /// The same for two definitions exactly when they differ only in names and orders.
    pub certificate: u128,
    /// For each argument, its place in an order that is unique up to the symmetries.
    pub points: Vec<u32>,
    /// The symmetries, as permutations of the points. None if the definition has none.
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

    /// Whether a call must be drawn with extra edges, as orbits alone allow too many symmetries.
    pub fn is_wired(&self) -> bool {
        self.symmetries.as_ref().is_some_and(|it| self.points.iter().any(|&own| it.is_wired(own)))
    }

    /// Whether the arguments at these positions can be permuted in every way, while all others stay.
    pub fn permutes_freely(&self, positions: &[usize]) -> bool {
        let is_free = |symmetries: &Gadget| {
            !symmetries.is_wired(self.points[positions[0]])
                && positions.iter().all(|&own| self.orbit(own) == self.orbit(positions[0]))
        };
        positions.len() == 1 || self.symmetries.as_deref().is_some_and(is_free)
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
    shallow_forms: Vec<OnceLock<Vec<Form>>>,
}

impl Forms {
    pub fn new(program: &Program) -> Forms {
        let mut callees = Lists::default();
        let is_static = |&id: &u32| !program.predicate(PredId(id)).dynamic;
        for id in 0..program.predicates.len() as u32 {
            callees.push(program.calls().get(id).iter().copied().filter(is_static));
        }
        let mut components = Components::default();
        components.find(&callees, 0..callees.len() as u32);
        let forms = vec![OnceLock::new(); components.len()];
        Forms { callees, components, shallow_forms: forms.clone(), forms }
    }

    /// Labels the components below the predicate first, on a stack of its own.
    pub fn of(&self, program: &Program, predicate: PredId) -> &Form {
        let mut pending = vec![(self.component(predicate.0), false)];
        while let Some((component, callees_are_done)) = pending.pop() {
            let forms = &self.forms[component as usize];
            if callees_are_done {
                forms.get_or_init(|| self.label(program, component, &|id| Some(self.finished(id))));
            } else if forms.get().is_none() {
                pending.push((component, true));
                pending.extend(self.below(component).map(|other| (other, false)));
            }
        }
        self.finished(predicate)
    }

    /// A cheaper form, which treats all callees outside the predicate's component as different.
    /// Each symmetry that it has is real, but its certificate and points are not canonical.
    pub fn shallow(&self, program: &Program, predicate: PredId) -> &Form {
        let component = self.component(predicate.0);
        let forms = self.shallow_forms[component as usize].get_or_init(|| {
            let has_callees = self.below(component).next().is_some();
            if has_callees { self.label(program, component, &|_| None) } else { Vec::new() }
        });
        forms.get(self.index(predicate)).unwrap_or_else(|| self.of(program, predicate))
    }

    fn component(&self, predicate: u32) -> u32 {
        self.components.of(predicate).expect("every predicate is a root")
    }

    /// Its place among the members of its component.
    fn index(&self, predicate: PredId) -> usize {
        let members = self.components.members(self.component(predicate.0));
        members.partition_point(|&id| id < predicate.0)
    }

    /// The other components that its members call.
    fn below(&self, component: u32) -> impl Iterator<Item = u32> {
        let members = self.components.members(component).iter();
        let callees = members.flat_map(|&member| self.callees.get(member));
        callees.map(|&callee| self.component(callee)).filter(move |&other| other != component)
    }

    fn finished(&self, predicate: PredId) -> &Form {
        let forms = self.forms[self.component(predicate.0) as usize].get();
        &forms.expect("callees are labelled first")[self.index(predicate)]
    }

    fn label<'a>(
        &self,
        program: &'a Program,
        component: u32,
        form: &dyn Fn(PredId) -> Option<&'a Form>,
    ) -> Vec<Form> {
        SEARCH.with_borrow_mut(|(graph, labeller)| {
            let drawn = encode::draw(graph, program, self.components.members(component), form);
            let mut forms = members::label(graph, &drawn.heads, labeller);
            forms.iter_mut().for_each(|form| form.exhausted |= drawn.exhausted);
            forms
        })
    }
}
