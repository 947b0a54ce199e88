//! Chooses each predicate's primary procedure, now that the modes of all calls are known.
//!
//! An inferred mode loses to one that more calls use, if that binds something, suits the clauses
//! and does not recur in the inferred one. The same goes for the `?` of a declaration.
//! If no call uses it, it is then dropped, with the procedures that only it asked for. Callers are
//! settled before their callees, so that a dropped procedure's calls do not count.

use std::cmp::Reverse;

use super::table::{Table, deciding_declarations};
use crate::model::digraph::{Components, Lists};
use crate::model::flat::{ProcId, Procedure, Reason};
use crate::model::mode::{ArgMode, Mode};
use crate::model::predicate::{PredId, Predicate, PredicateKind};
use crate::modes::flatten::Flattened;
use crate::program::Program;

/// Which procedures are kept.
pub(super) struct Selection {
    /// For each predicate with clauses.
    pub primaries: Vec<Option<ProcId>>,
    pub is_kept: Vec<bool>,
    /// For each procedure, the calls of it in the kept procedures of other predicates.
    pub calls: Vec<u32>,
    /// For each predicate, whether position decided between its called modes.
    pub is_tied: Vec<bool>,
}

/// What the choice needs that does not depend on the procedures' approximations.
pub(super) struct Plan {
    /// Those of the predicates' call graph.
    components: Components,
    is_open: Vec<bool>,
}

impl Plan {
    /// `graph` has an edge for each call.
    pub fn new(program: &Program, table: &Table, graph: &Lists) -> Plan {
        let (count, mut callees) = (program.predicates.len(), Lists::default());
        for id in (0..count).map(PredId::new) {
            let called = table.of(id).iter().flat_map(|procedure| graph.get(procedure.0));
            callees.push(called.map(|&callee| table.entries[callee as usize].predicate.0));
        }
        let mut components = Components::default();
        components.find(&callees, 0..count as u32);
        Plan { components, is_open: program.predicates.iter().map(is_open).collect() }
    }
}

struct Selector<'a> {
    program: &'a Program,
    is_open: &'a [bool],
    table: &'a Table,
    all: &'a [Flattened],
    graph: &'a Lists,
    due: Vec<ProcId>,
    selection: Selection,
}

pub(super) fn select(
    program: &Program,
    Plan { components, is_open }: &Plan,
    table: &Table,
    all: &[Flattened],
    graph: &Lists,
) -> Selection {
    let count = program.predicates.len();
    let selection = Selection {
        primaries: vec![None; count],
        is_kept: vec![false; all.len()],
        calls: vec![0; all.len()],
        is_tied: vec![false; count],
    };
    let mut selector = Selector { program, is_open, table, all, graph, due: Vec::new(), selection };
    for members in (0..components.len() as u32).rev().map(|it| components.members(it)) {
        let members = || members.iter().map(|&id| PredId(id));
        let fixed = members().filter(|&id| !is_open[id.index()]);
        fixed.flat_map(|id| table.declared(id)).for_each(|&declared| selector.keep(declared));
        members().for_each(|id| selector.selection.primaries[id.index()] = selector.choose(id));
        for id in members() {
            let primary = selector.selection.primaries[id.index()];
            primary.into_iter().for_each(|primary| selector.keep(primary));
        }
    }
    selector.selection
}

/// Whether its modes are left to inference: wholly, or by the `?` of its only declaration.
fn is_open(predicate: &Predicate) -> bool {
    let mut declarations = deciding_declarations(predicate);
    match (declarations.next(), declarations.next()) {
        (Some(only), None) => only.args.iter().any(|arg| arg.mode == ArgMode::Either),
        (first, _) => first.is_none(),
    }
}

impl Selector<'_> {
    fn procedure(&self, id: ProcId) -> &Procedure {
        &self.all[id.index()].procedure
    }

    /// Keeps a procedure and all that it calls.
    fn keep(&mut self, root: ProcId) {
        self.due.push(root);
        while let Some(id) = self.due.pop() {
            if std::mem::replace(&mut self.selection.is_kept[id.index()], true) {
                continue;
            }
            let owner = |id: u32| self.table.entries[id as usize].predicate;
            for &callee in self.graph.get(id.0) {
                self.selection.calls[callee as usize] += u32::from(owner(callee) != owner(id.0));
                self.due.push(ProcId(callee));
            }
        }
    }

    fn choose(&mut self, id: PredId) -> Option<ProcId> {
        let (&first, others) = self.table.of(id).split_first()?;
        let calls = |id: ProcId| self.selection.calls[id.index()];
        if !self.is_open[id.index()] {
            return Some(first);
        }
        // What recurs in the inferred mode runs mostly in that.
        let recurs = |other: ProcId| self.graph.get(other.0).contains(&first.0);
        let rank = |other: ProcId| (Reverse(calls(other)), self.changes(first, other).count());
        let mut rivals: Vec<ProcId> = others
            .iter()
            .copied()
            .filter(|&it| calls(it) > calls(first) && !recurs(it) && self.suits(first, it))
            .collect();
        rivals.sort_by_key(|&rival| (rank(rival), &self.procedure(rival).modes));
        self.selection.is_tied[id.index()] =
            matches!(rivals[..], [best, next, ..] if rank(best) == rank(next));
        Some(rivals.first().copied().unwrap_or(first))
    }

    /// The positions at which two procedures differ in mode.
    fn changes(&self, one: ProcId, other: ProcId) -> impl Iterator<Item = usize> {
        let (one, other) = (&self.procedure(one).modes, &self.procedure(other).modes);
        (0..one.len()).filter(|&position| one[position] != other[position])
    }

    /// Whether a called mode binds something, and the clauses work in it as well as in the inferred.
    fn suits(&self, inferred: ProcId, called: ProcId) -> bool {
        let procedure = self.procedure(called);
        let predicate = self.program.predicate(procedure.predicate);
        let (written, lists) = procedure.modes.split_at(predicate.visible_arity() as usize);
        let is_ill_moded = |id| {
            let mut reasons = self.procedure(id).approximations.iter().map(|it| it.reason);
            reasons.any(|reason| matches!(reason, Reason::IllModed | Reason::UnboundOutput))
        };
        let binds = written.contains(&Mode::Out)
            || self.changes(inferred, called).all(|position| position >= written.len());
        binds
            && (predicate.kind != PredicateKind::Grammar || lists[0] != lists[1])
            && (is_ill_moded(inferred) || !is_ill_moded(called))
    }
}
