//! The procedures that exist so far, numbered as they arise.

use smallvec::SmallVec;

use crate::model::flat::ProcId;
use crate::model::limits::MAX_PROCEDURES;
use crate::model::mode::{ArgMode, Mode, ModeSource, Modes};
use crate::model::predicate::{DeclaredArg, ModeDeclaration, PredId, Predicate};
use crate::modes::infer::Primary;
use crate::modes::infer::tails::Pair;

pub(crate) struct Table {
    primaries: Vec<Primary>,
    of_predicate: Vec<SmallVec<[ProcId; 4]>>,
    pub entries: Vec<Entry>,
    /// The number of entries that no call has asked for.
    initial: usize,
}

/// A procedure before it is flattened.
#[derive(Clone)]
pub(crate) struct Entry {
    pub predicate: PredId,
    pub modes: Modes,
    pub source: ModeSource,
}

/// The declarations that calls must keep to: none, if all they say is `?`.
pub(crate) fn deciding_declarations(
    predicate: &Predicate,
) -> impl Iterator<Item = &ModeDeclaration> {
    let says_something = |declaration: &ModeDeclaration| {
        declaration.args.is_empty()
            || declaration.args.iter().any(|arg| arg.mode != ArgMode::Either)
    };
    let decides = predicate.binding_declarations().any(says_something);
    predicate.binding_declarations().filter(move |_| decides)
}

impl Table {
    /// Starts with each predicate's primary procedure and those that are declared.
    pub fn new(predicates: &[Predicate], primaries: Vec<Primary>) -> Table {
        let of_predicate = vec![SmallVec::new(); predicates.len()];
        let mut table = Table {
            primaries,
            of_predicate,
            entries: Vec::with_capacity(predicates.len()),
            initial: 0,
        };
        for (index, predicate) in predicates.iter().enumerate() {
            let id = PredId::new(index);
            if predicate.definition.clauses.is_empty() {
                continue;
            }
            for declaration in deciding_declarations(predicate) {
                let modes = table.modes_of(id, declaration);
                if table.find(id, &modes).is_none() {
                    table.add(Entry { predicate: id, modes, source: declaration.source });
                }
            }
            if table.of_predicate[index].is_empty() {
                let modes = table.primary(id).into();
                table.add(Entry { predicate: id, modes, source: ModeSource::Inferred });
            }
        }
        table.initial = table.entries.len();
        table
    }

    pub fn add(&mut self, entry: Entry) -> ProcId {
        let id = ProcId::new(self.entries.len());
        self.of_predicate[entry.predicate.index()].push(id);
        self.entries.push(entry);
        id
    }

    /// A declaration's modes. What it leaves open follows the primary mode.
    pub fn modes_of(&self, id: PredId, declaration: &ModeDeclaration) -> Modes {
        let fill = |(arg, &usual): (&DeclaredArg, &Mode)| arg.mode.definite().unwrap_or(usual);
        declaration.args.iter().zip(self.primary(id)).map(fill).collect()
    }

    #[inline]
    pub fn primary(&self, id: PredId) -> &[Mode] {
        &self.primaries[id.index()].modes
    }

    #[inline]
    pub fn pairs(&self, id: PredId) -> &[Pair] {
        &self.primaries[id.index()].pairs
    }

    pub fn is_tie_broken(&self, id: PredId) -> bool {
        self.primaries[id.index()].tie_broken
    }

    #[inline]
    pub fn of(&self, id: PredId) -> &[ProcId] {
        &self.of_predicate[id.index()]
    }

    /// The procedures of a predicate that a declaration or `--mode` asks for.
    pub fn declared(&self, id: PredId) -> &[ProcId] {
        let all = self.of(id);
        let initial = &all[..all.partition_point(|known| known.index() < self.initial)];
        let is_inferred =
            |first: &ProcId| self.entries[first.index()].source == ModeSource::Inferred;
        if initial.first().is_some_and(is_inferred) { &[] } else { initial }
    }

    #[inline]
    pub fn find(&self, id: PredId, modes: &[Mode]) -> Option<ProcId> {
        self.of(id).iter().copied().find(|known| *self.entries[known.index()].modes == *modes)
    }

    pub fn all_modes(&self, id: PredId) -> impl Iterator<Item = &[Mode]> {
        self.of(id).iter().map(|known| &*self.entries[known.index()].modes)
    }

    /// Whether calls must make do with the procedures that the predicate has.
    pub fn is_full(&self, id: PredId) -> bool {
        self.of(id).len() >= MAX_PROCEDURES
    }
}
