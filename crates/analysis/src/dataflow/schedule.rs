//! Which procedure calls which, and the schedule that puts callees first.

use std::sync::OnceLock;

use hornflow_ir::internal::model::{Components, Lists, ProcId, Procedures};

/// The calls between procedures, and the components that some roots reach.
///
/// Components are numbered from 0, callees first.
#[derive(Debug)]
pub struct CallGraph<'p> {
    callees: &'p Lists,
    callers: OnceLock<Lists>,
    components: Components,
    /// The procedures of all components, end to end, and where each component starts.
    members: Vec<ProcId>,
    starts: Vec<u32>,
}

impl<'p> CallGraph<'p> {
    pub fn new(procedures: &'p Procedures, roots: impl IntoIterator<Item = ProcId>) -> Self {
        let callees = &procedures.calls;
        let mut components = Components::default();
        components.find(callees, roots.into_iter().map(|root| root.0));
        let (mut members, mut starts) = (Vec::new(), vec![0]);
        for component in 0..components.len() as u32 {
            members.extend(components.members(component).iter().copied().map(ProcId));
            starts.push(members.len() as u32);
        }
        CallGraph { callers: OnceLock::new(), callees, components, members, starts }
    }

    /// Whether a root reaches the procedure. Only then does it have a component.
    #[inline]
    pub fn reaches(&self, procedure: ProcId) -> bool {
        self.components.of(procedure.0).is_some()
    }

    /// The ids of the procedures that it calls, sorted and each once.
    #[inline]
    pub fn callees(&self, procedure: ProcId) -> &[u32] {
        self.callees.get(procedure.0)
    }

    /// The ids of the procedures that call it, sorted and each once, reached or not.
    #[inline]
    pub fn callers(&self, procedure: ProcId) -> &[u32] {
        self.callers.get_or_init(|| self.callees.reversed()).get(procedure.0)
    }

    /// The members of a component that call one of them, all by their indexes in `members`.
    pub fn callers_among(&self, members: &[ProcId], member: usize) -> impl Iterator<Item = usize> {
        let callers = self.callers(members[member]).iter();
        callers.filter_map(|&caller| members.binary_search(&ProcId(caller)).ok())
    }

    /// The number of components.
    pub fn components(&self) -> usize {
        self.components.len()
    }

    /// The procedures of a component, sorted.
    #[inline]
    pub fn members(&self, component: u32) -> &[ProcId] {
        let component = component as usize;
        &self.members[self.starts[component] as usize..self.starts[component + 1] as usize]
    }

    /// The procedures of the next component, if there is one.
    pub fn members_after(&self, component: u32) -> impl Iterator<Item = ProcId> {
        self.components.members_after(component).iter().copied().map(ProcId)
    }

    /// Whether two procedures are in one component, so that a call between them is ψ⊥.
    #[inline]
    pub fn are_together(&self, caller: ProcId, callee: ProcId) -> bool {
        self.components.of(caller.0) == self.components.of(callee.0)
    }

    /// Whether some call stays inside the component.
    pub fn is_recursive(&self, component: u32) -> bool {
        match self.members(component) {
            &[only] => self.callees(only).binary_search(&only.0).is_ok(),
            _ => true,
        }
    }

    /// Runs `visit` on every component after its callees, in parallel. It must start no parallel work.
    pub fn bottom_up(&self, visit: impl Fn(u32) + Sync) {
        self.components.bottom_up(self.callees, |_: &mut (), component| visit(component));
    }
}
