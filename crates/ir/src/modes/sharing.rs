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
mod value;

use std::sync::OnceLock;

use smallvec::{SmallVec, smallvec};

use self::clause::Walk;
pub(super) use self::keys::Key;
use self::keys::{KeyNumbers, Keys};
use self::summary::Summary;
use crate::model::definition::Callee;
use crate::model::digraph::{Components, Lists};
use crate::model::flat::{Approximation, FlatClause, Link, Op, ProcId, Procedure, Reason};
use crate::modes::flatten::Flattened;
use crate::program::Program;
use crate::source::project::Language;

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
    components.bottom_up(calls, |scratch, component| {
        for &next in components.members_after(component) {
            all[next as usize].procedure.prefetch();
        }
        let members = components.members(component);
        Component { program, all, calls, keys, found: &found, members }.solve(scratch);
    });
    let found = found.into_iter().map(|found| found.into_inner().unwrap_or_default());
    for (Flattened { procedure, .. }, found) in all.iter_mut().zip(found) {
        procedure.links = found.links;
        if !found.approximations.is_empty() {
            procedure.approximations.extend(found.approximations);
            Approximation::sort(&mut procedure.approximations);
        }
    }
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

    fn solve(self, scratch: &mut clause::Scratch) {
        let procedures = self.members.iter().map(|&id| &self.all[id as usize].procedure);
        if let Some((member, wide)) = procedures.enumerate().find(|(_, it)| it.is_left_out) {
            let place = self.program.predicate(wide.predicate).place;
            return self
                .give_up(member, Approximation { reason: Reason::TooWide, subject: None, place });
        }
        let blank = |&id: &u32| Found::new(self.all[id as usize].procedure.modes.len());
        let mut so_far: SmallVec<[Found; 1]> = self.members.iter().map(blank).collect();
        let outcome = match *self.members {
            [only] if !self.calls.get(only).contains(&only) => {
                let summaries = Summaries { component: self, so_far: &[] };
                let found =
                    walk(summaries, &self.all[only as usize], &mut so_far[0], scratch, |_| true);
                found.map_err(|overrun| (0, overrun))
            }
            _ => self.iterate(&mut so_far, scratch),
        };
        match outcome {
            Ok(()) => self.finish(so_far, scratch),
            Err((member, overrun)) => self.give_up(member, overrun),
        }
    }

    /// Summaries only grow, so a clause is walked again only if it calls a member. Members take
    /// turns, which lets each hear of many changes at once. An error names the member that overran.
    fn iterate(
        self,
        so_far: &mut [Found],
        scratch: &mut clause::Scratch,
    ) -> Result<(), (usize, Approximation)> {
        let callers = self.callers();
        // For each member, whether it is due, and how many links its other clauses have.
        let mut turns: SmallVec<[(bool, usize); 2]> = smallvec![(true, 0); so_far.len()];
        let mut due: SmallVec<[usize; 4]> = (0..so_far.len()).rev().collect();
        let mut turn = 0;
        while let Some(&member) = due.get(turn) {
            let flattened = &self.all[self.members[member] as usize];
            let recurs = |clause: &FlatClause| self.calls_member(&flattened.procedure, clause);
            let blame = |overrun| (member, overrun);
            let mut own = std::mem::take(&mut so_far[member]);
            let is_news = turn < so_far.len() && {
                let summaries = Summaries { component: self, so_far: &[] };
                walk(summaries, flattened, &mut own, scratch, |it| !recurs(it)).map_err(blame)?;
                turns[member].1 = own.links.len();
                so_far.len() > 1 && own.summary != Summary::new(flattened.procedure.modes.len())
            };
            (turns[member].0, turn) = (false, turn + 1);
            own.links.truncate(turns[member].1);
            so_far[member].summary.clone_from(&own.summary);
            let summaries = Summaries { component: self, so_far };
            walk(summaries, flattened, &mut own, scratch, recurs).map_err(blame)?;
            if is_news || own.summary != so_far[member].summary {
                let callers = callers.get(member as u32).iter().map(|&caller| caller as usize);
                due.extend(callers.filter(|&it| !std::mem::replace(&mut turns[it].0, true)));
            }
            so_far[member] = own;
        }
        Ok(())
    }

    fn finish(self, mut so_far: SmallVec<[Found; 1]>, scratch: &mut clause::Scratch) {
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
            own.links.shrink_to_fit();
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

    /// For each member, the members that call it.
    fn callers(self) -> Lists {
        let calls_of = |(caller, &id): (u32, &u32)| {
            let callees = self.calls.get(id).iter().filter_map(move |&id| self.member(id));
            callees.map(move |callee| (callee as u32, caller))
        };
        Lists::grouped(self.members.len(), (0..).zip(self.members).flat_map(calls_of))
    }

    fn calls_member(self, procedure: &Procedure, clause: &FlatClause) -> bool {
        let mut atoms = procedure.atoms(clause).iter();
        atoms.any(|atom| matches!(atom.op, Op::Call(id) if self.member(id.0).is_some()))
    }
}

/// Walks the clauses that are `wanted`. The error says where the budget of one ran out.
fn walk(
    summaries: Summaries<'_>,
    flattened: &Flattened,
    found: &mut Found,
    scratch: &mut clause::Scratch,
    wanted: impl Fn(&FlatClause) -> bool,
) -> Result<(), Approximation> {
    let mut clauses = flattened.procedure.clauses.iter().filter(|clause| wanted(clause));
    clauses.try_for_each(|clause| Walk::new(summaries, flattened, clause, found, scratch).run())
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
