//! The two analyses behind the rules, made in one walk over each clause, callees first.
//!
//! - **Bindings.** Which variables are certainly free at each goal, and which arguments each
//!   predicate needs bound.
//! - **Shapes.** What each variable must be if the goals so far succeeded, and what each argument
//!   must be if its predicate succeeds.
//!
//! A predicate's summary comes from its clauses alone, so no call can explain its own slip away.

mod call;
mod choice;
mod clause;
mod directions;
mod parameter;
mod record;
mod unify;
mod walk;
mod wanted;

use std::ops::Range;
use std::sync::OnceLock;

use hashbrown::HashMap;
use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_ir::internal::model::{Callee, Clause, Components, PredId, prefetch};
use hornflow_ir::{Mode, Program};
use hornflow_syntax::Symbol;

pub(super) use self::clause::{Argument, Binding, ClauseFacts, Fresh, Mismatch, Site, Unbound};
pub(super) use self::parameter::{Need, Parameter};
use self::walk::{Known, Scratch};
pub(super) use self::wanted::Wanted;
use super::unseen::Unseen;

/// What describes a callee.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Target {
    Own(PredId),
    Row(BuiltinId),
}

pub(super) struct Facts<'p> {
    program: &'p Program,
    /// For each predicate that was walked. Of a long table, only the first clauses.
    clauses: Vec<Vec<ClauseFacts<'p>>>,
    targets: Vec<Target>,
    /// By module, name and arity.
    dynamic: HashMap<(Symbol, Symbol, u32), PredId>,
    /// For each predicate, the index of its first argument in the three tables below.
    starts: Vec<u32>,
    parameters: Vec<Parameter>,
    directions: Vec<Option<Mode>>,
    /// How many calls from other predicates bind an argument, and how many leave it free.
    votes: Vec<[u32; 2]>,
}

impl<'p> Facts<'p> {
    /// Walks the predicates of the reported files, and those that they call.
    pub fn new(program: &'p Program, unseen: &Unseen<'_>) -> Facts<'p> {
        let _span = tracing::debug_span!("facts").entered();

        let is_reported = |&id: &u32| {
            let mut clauses = program.predicate(PredId(id)).definition.clauses.iter();
            clauses.any(|it| program.project.file(it.file).role.is_reported())
        };
        let mut components = Components::default();
        let roots = (0..program.predicates.len() as u32).filter(is_reported);
        let (mut facts, ()) =
            rayon::join(|| Facts::blank(program), || components.find(program.calls(), roots));
        let finished: Vec<_> = program.predicates.iter().map(|_| OnceLock::new()).collect();
        components.bottom_up(program.calls(), |scratch: &mut Scratch<'p>, component| {
            for &next in components.members_after(component) {
                program.predicate(PredId(next)).definition.prefetch();
            }
            let known = Known { facts: &facts, finished: &finished };
            for walked in scratch.component(known, unseen, components.members(component)) {
                finished[walked.id.index()].get_or_init(|| walked);
            }
        });
        let mut passings = vec![Vec::new(); program.predicates.len()];
        for walked in finished.into_iter().filter_map(OnceLock::into_inner) {
            let (index, range) = (walked.id.index(), facts.range(walked.id));
            facts.parameters[range].copy_from_slice(&walked.summary);
            (facts.clauses[index], passings[index]) = (walked.clauses, walked.passings);
        }
        let callers_first =
            (0..components.len() as u32).rev().flat_map(|it| components.members(it));
        facts.find_directions(callers_first.map(|&id| (PredId(id), &passings[id as usize][..])));
        facts
    }

    fn blank(program: &'p Program) -> Facts<'p> {
        let all = || (0..).map(PredId).zip(&program.predicates);
        let target = |id: PredId| {
            let row = program.predicate(id).exported.then(|| program.resolver().library_row(id));
            row.flatten()
                .filter(|row| !row.get().modes.is_empty())
                .map_or(Target::Own(id), Target::Row)
        };
        let mut starts = vec![0];
        all().for_each(|(_, it)| starts.push(starts[starts.len() - 1] + it.arity));
        let count = starts[starts.len() - 1] as usize;
        let dynamic = all().filter(|(_, it)| it.dynamic);
        Facts {
            program,
            clauses: all().map(|_| Vec::new()).collect(),
            targets: all().map(|(id, _)| target(id)).collect(),
            dynamic: dynamic.map(|(id, it)| ((it.module, it.name, it.arity), id)).collect(),
            starts,
            parameters: vec![Parameter::UNKNOWN; count],
            directions: vec![None; count],
            votes: vec![[0; 2]; count],
        }
    }

    fn range(&self, id: PredId) -> Range<usize> {
        self.starts[id.index()] as usize..self.starts[id.index() + 1] as usize
    }

    pub fn parameters(&self, id: PredId) -> &[Parameter] {
        &self.parameters[self.range(id)]
    }

    pub fn target(&self, callee: Callee) -> Option<Target> {
        match callee {
            Callee::Defined(id) => Some(self.targets[id.index()]),
            Callee::Builtin(row) => Some(Target::Row(row)),
            Callee::Unknown(_) | Callee::Variable => None,
        }
    }

    pub fn clauses(&self, id: PredId) -> &[ClauseFacts<'p>] {
        &self.clauses[id.index()]
    }

    /// The facts of one of a predicate's clauses, if it was walked.
    pub fn of_clause(&self, id: PredId, clause: &Clause) -> Option<&ClauseFacts<'p>> {
        let (all, wanted) = (self.clauses(id), std::ptr::from_ref(clause));
        Some(&all[all.binary_search_by_key(&wanted, |it| std::ptr::from_ref(it.written)).ok()?])
    }

    /// Asks for the facts that a pass through the predicates needs after those of this one.
    pub fn prefetch_after(&self, id: PredId) {
        const MOST_CLAUSES: usize = 16;
        if let Some([_, next, later, ..]) = self.clauses.get(id.index()..) {
            next.iter().take(MOST_CLAUSES).for_each(|clause| clause.record.prefetch());
            prefetch(later);
        }
    }

    pub fn all_clauses(&self) -> impl Iterator<Item = &ClauseFacts<'p>> {
        self.clauses.iter().flatten()
    }
}
