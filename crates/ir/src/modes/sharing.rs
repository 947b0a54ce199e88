//! Finds the flows that run against the modes: into holes, into terms that are changed in place,
//! and through stores.
//!
//! Each Prolog procedure gets a [`Summary`] of what it does to the terms that it is given and
//! gives, callees first. With those, each clause gets a [`Link`] for every such flow.

mod call;
mod clause;
mod keys;
mod stores;
mod summary;
mod updates;

use std::sync::OnceLock;

use rayon::prelude::*;
use smallvec::{SmallVec, smallvec};

use self::clause::Walk;
pub(super) use self::keys::Key;
use self::keys::{KeyNumbers, Keys};
use self::summary::Summary;
use crate::model::definition::Callee;
use crate::model::digraph::{Components, Lists};
use crate::model::flat::{Approximation, FlatClause, Link, Op, ProcId, Procedure};
use crate::modes::flatten::Flattened;
use crate::program::Program;
use crate::source::project::Language;

/// The fewest components that are worth a job of their own.
const JOB: usize = 64;

/// What the flattener knows of a call, and its atom does not show.
#[derive(Clone, Copy)]
pub(crate) struct Note {
    /// Its index among the procedure's atoms.
    pub atom: u32,
    pub kind: NoteKind,
}

#[derive(Clone, Copy)]
pub(crate) enum NoteKind {
    /// The key of the store that it reads or writes.
    Key { key: Key, may_change: bool },
    /// The input at this position is unbound. That is a fault unless the callee takes it as a hole.
    Unbound(u32, Approximation),
}

impl Note {
    pub fn is_fault(&self) -> bool {
        matches!(self.kind, NoteKind::Unbound(..))
    }
}

/// What is found for one procedure.
#[derive(Default)]
struct Found {
    summary: Summary,
    links: Vec<Link>,
    approximations: Vec<Approximation>,
    /// Where the budget of a clause ran out.
    overrun: Option<Approximation>,
}

impl Found {
    fn new(arity: usize) -> Found {
        Found { summary: Summary::new(arity), ..Found::default() }
    }
}

/// Gives each procedure its links. `calls` is the procedures' call graph.
pub(super) fn link(program: &Program, all: &mut [Flattened], calls: &Lists) {
    let is_prolog = |&id: &u32| {
        program.predicate(all[id as usize].procedure.predicate).language == Language::Prolog
    };
    let mut components = Components::default();
    components.find(calls, (0..all.len() as u32).filter(is_prolog));
    let found: Vec<OnceLock<Found>> = all.iter().map(|_| OnceLock::new()).collect();
    let keys = &KeyNumbers::new(all);
    let solve = |scratch: &mut clause::Scratch, &component: &u32| {
        let members = components.members(component);
        Component { program, all, calls, keys, found: &found, members }.solve(scratch);
    };
    let (levels, mut scratch) = (levels(calls, &components), clause::Scratch::default());
    for level in (0..levels.len() as u32).map(|level| levels.get(level)) {
        if level.len() < 2 * JOB {
            level.iter().for_each(|component| solve(&mut scratch, component));
        } else {
            level.par_iter().with_min_len(JOB).for_each_init(Default::default, solve);
        }
    }
    let found = found.into_iter().map(|found| found.into_inner().unwrap_or_default());
    for (Flattened { procedure, .. }, found) in all.iter_mut().zip(found) {
        procedure.links = found.links;
        if !found.approximations.is_empty() {
            procedure.approximations.extend(found.approximations);
            Approximation::sort(&mut procedure.approximations);
        }
    }
}

/// The components in groups, each of which calls only earlier groups.
fn levels(calls: &Lists, components: &Components) -> Lists {
    let mut levels: Vec<u32> = Vec::with_capacity(components.len());
    for component in 0..components.len() as u32 {
        let callees = components.members(component).iter().flat_map(|&member| calls.get(member));
        let below = callees.filter_map(|&callee| levels.get(components.of(callee)? as usize));
        levels.push(below.max().map_or(0, |level| level + 1));
    }
    let count = levels.iter().max().map_or(0, |&level| level as usize + 1);
    Lists::grouped(count, levels.iter().copied().zip(0..))
}

/// Procedures that call each other.
#[derive(Clone, Copy)]
struct Component<'a> {
    program: &'a Program,
    all: &'a [Flattened],
    calls: &'a Lists,
    keys: &'a KeyNumbers,
    found: &'a [OnceLock<Found>],
    members: &'a [u32],
}

/// The summaries of finished procedures, and those of one component so far.
#[derive(Clone, Copy)]
struct Summaries<'a> {
    component: Component<'a>,
    so_far: &'a [Found],
}

impl<'a> Summaries<'a> {
    #[inline]
    fn of(self, id: ProcId) -> &'a Summary {
        let unfinished = || &self.so_far[self.component.member(id.0).expect("callees come first")];
        &self.component.found[id.index()].get().unwrap_or_else(unfinished).summary
    }
}

impl Component<'_> {
    fn member(self, id: u32) -> Option<usize> {
        self.members.binary_search(&id).ok()
    }

    /// Summaries only grow, so a clause is walked again only if it calls a member. Members take
    /// turns, which lets each hear of many changes at once.
    fn solve(self, scratch: &mut clause::Scratch) {
        let blank = |&id: &u32| Found::new(self.all[id as usize].procedure.modes.len());
        let mut so_far: SmallVec<[Found; 1]> = self.members.iter().map(blank).collect();
        let callers = self.callers();
        let is_recursive = !callers.is_empty();
        // For each member, whether it is due, and how many links its other clauses have.
        let mut turns: SmallVec<[(bool, usize); 2]> = smallvec![(true, 0); so_far.len()];
        let mut due: SmallVec<[usize; 4]> = (0..so_far.len()).rev().collect();
        let mut turn = 0;
        while let Some(&member) = due.get(turn) {
            let mut own = Found {
                summary: so_far[member].summary.clone(),
                links: std::mem::take(&mut so_far[member].links),
                ..Found::default()
            };
            let flattened = &self.all[self.members[member] as usize];
            let summaries = Summaries { component: self, so_far: &so_far };
            let mut walk = |own: &mut Found, recursive: bool| {
                for clause in &flattened.procedure.clauses {
                    if own.overrun.is_none()
                        && recursive
                            == (is_recursive && self.calls_member(&flattened.procedure, clause))
                    {
                        Walk::new(summaries, flattened, clause, own, scratch).run();
                    }
                }
            };
            if turn < so_far.len() {
                walk(&mut own, false);
                turns[member].1 = own.links.len();
            }
            (turns[member].0, turn) = (false, turn + 1);
            if is_recursive {
                own.links.truncate(turns[member].1);
                walk(&mut own, true);
                if own.summary != so_far[member].summary {
                    let callers = callers.get(member as u32).iter().map(|&caller| caller as usize);
                    due.extend(
                        callers.filter(|&caller| !std::mem::replace(&mut turns[caller].0, true)),
                    );
                }
            }
            if let Some(overrun) = own.overrun {
                return self.give_up(member, overrun);
            }
            so_far[member] = own;
        }
        for (member, &id) in self.members.iter().enumerate() {
            let summaries = Summaries { component: self, so_far: &so_far };
            let (flattened, traffic) = (&self.all[id as usize], &so_far[member].summary.traffic);
            let faults = unbound_inputs(flattened, summaries);
            if let Some(traffic) = traffic {
                let links = stores::link_clauses(summaries, flattened, traffic, scratch);
                so_far[member].links.extend(links);
            }
            so_far[member].approximations.extend(faults);
        }
        for (&id, mut own) in self.members.iter().zip(so_far) {
            own.links.sort_unstable();
            own.links.dedup();
            self.found[id as usize].get_or_init(|| own);
        }
    }

    /// Takes it that the members may do anything, which their callers can follow. They have no links
    /// themselves, so those that have two arguments for a flow to join are approximate.
    fn give_up(self, culprit: usize, overrun: Approximation) {
        let keys = self.used_keys();
        for (member, &id) in self.members.iter().enumerate() {
            let procedure = &self.all[id as usize].procedure;
            let own = self.program.predicate(procedure.predicate).place;
            let place = if member == culprit { overrun.place } else { own };
            let reason = (procedure.modes.len() > 1).then_some(Approximation { place, ..overrun });
            self.found[id as usize].get_or_init(|| Found {
                summary: Summary::any(&procedure.modes, keys),
                approximations: reason.into_iter().collect(),
                ..Found::default()
            });
        }
    }

    /// The keys that the members and their callees read or write.
    fn used_keys(self) -> Keys {
        let mut keys = Keys::default();
        for member in self.members.iter().map(|&id| &self.all[id as usize]) {
            for note in &member.notes {
                if let NoteKind::Key { key, .. } = note.kind {
                    keys |= &self.keys.set_of(key);
                }
            }
            for atom in &member.procedure.atoms {
                match atom.op {
                    Op::Call(id) => {
                        let found = self.found[id.index()].get();
                        let traffic = found.and_then(|it| it.summary.traffic.as_ref());
                        traffic.into_iter().for_each(|traffic| traffic.add_keys_to(&mut keys));
                    }
                    Op::External { callee: Callee::Defined(id), .. } => {
                        keys |= &self.keys.set_of(Key::of_dynamic(self.program.predicate(id)));
                    }
                    _ => {}
                }
            }
        }
        keys
    }

    /// For each member, the members that call it. Empty if there is no recursion.
    fn callers(self) -> Lists {
        let calls_of = |(caller, &id): (u32, &u32)| {
            let callees = self.calls.get(id).iter().filter_map(move |&id| self.member(id));
            callees.map(move |callee| (callee as u32, caller))
        };
        let calls = (0..).zip(self.members).flat_map(calls_of);
        match calls.clone().next() {
            Some(_) => Lists::grouped(self.members.len(), calls),
            None => Lists::default(),
        }
    }

    fn calls_member(self, procedure: &Procedure, clause: &FlatClause) -> bool {
        let mut atoms = procedure.atoms(clause).iter();
        atoms.any(|atom| matches!(atom.op, Op::Call(id) if self.member(id.0).is_some()))
    }
}

/// The unbound inputs that their callees neither bind nor put into a term.
fn unbound_inputs(caller: &Flattened, summaries: Summaries<'_>) -> Vec<Approximation> {
    let fault = |note: &Note| match (note.kind, caller.procedure.atoms[note.atom as usize].op) {
        (NoteKind::Unbound(position, fault), Op::Call(callee)) => {
            (!summaries.of(callee).takes_hole(position as usize)).then_some(fault)
        }
        _ => None,
    };
    caller.notes.iter().filter_map(fault).collect()
}
