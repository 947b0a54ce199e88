//! Which modules of a library the project can reach, so that the others need not be read.
//!
//! At first only the directives that open a module are read. They give its exports and operators.
//! It is read whole if the project loads it or holds the name of an export, or if a clause of the
//! library that is in reach calls it. Then so is what it includes or reexports.

use hashbrown::{HashMap, HashSet};
use hornflow_syntax::{Symbol, Term};

use super::goals::each_goal;
use crate::builtins::{Availability, BuiltinId};
use crate::front::prolog::{Indicator, WrittenClause, each_listed, module_header};
use crate::front::terms::subterms;
use crate::source::project::{FileRole, Language, LoadKind, SourceFile};

/// The predicates of one name in one file. Files go by their indexes.
type Name = (usize, Symbol);

#[derive(Default)]
pub(super) struct Demand {
    /// For each name, the modules that export it with its arity there.
    exporters: HashMap<Symbol, Vec<(usize, u32)>>,
    modules: HashMap<Symbol, Vec<usize>>,
    /// The items that define each name which is not reached yet.
    waiting: HashMap<Name, Vec<usize>>,
    reached: HashSet<Name>,
    /// The names that the project holds.
    held: HashSet<Symbol>,
    entered: HashSet<usize>,
    /// Reached clauses of the library whose calls are yet to be followed.
    pending: Vec<(usize, usize)>,
    wanted: Vec<usize>,
    granted: HashSet<usize>,
}

impl Demand {
    pub fn new(files: &[SourceFile]) -> Demand {
        let mut demand = Demand::default();
        for (index, file) in files.iter().enumerate().filter(|(_, it)| it.role == FileRole::Library)
        {
            let Some(header) = module_header(file) else { continue };
            demand.modules.entry(header.arg(0).name()).or_default().push(index);
            each_listed(header.arg(1), None, &mut |_, export| {
                if let Some(Indicator { name, arity, .. }) = Indicator::of(export) {
                    demand.exporters.entry(name).or_default().push((index, arity));
                }
            });
        }
        demand
    }

    /// The skimmed files that must be read whole, given those that have been. Sorted.
    pub fn next_wanted(&mut self, files: &[SourceFile]) -> Vec<usize> {
        for (index, file) in files.iter().enumerate() {
            if !file.is_skimmed && file.language != Language::Mercury && self.entered.insert(index)
            {
                match file.role {
                    FileRole::Library => self.enter_library(index, file),
                    _ => self.enter_own(file),
                }
            }
        }
        while let Some((index, item)) = self.pending.pop() {
            self.follow(index, &files[index], files[index].term(&files[index].items[item]));
        }
        let mut skimmed = Vec::new();
        while let Some(index) = self.wanted.pop() {
            if self.granted.insert(index) {
                let parts = files[index].loads.iter().filter(|load| load.kind != LoadKind::Use);
                self.wanted.extend(parts.filter_map(|load| Some(load.target?.index())));
                skimmed.extend(files[index].is_skimmed.then_some(index));
            }
        }
        skimmed.sort_unstable();
        skimmed
    }

    /// Any name in the project may be a closure, or a call with the wrong number of arguments.
    fn enter_own(&mut self, file: &SourceFile) {
        self.wanted.extend(file.loads.iter().filter_map(|load| Some(load.target?.index())));
        for term in file.items.iter().flat_map(|item| subterms(file.term(item), |_| true)) {
            self.reach_qualified(term);
            if term.functor().is_some() && self.held.insert(term.name()) {
                let exporters = self.exporters.get(&term.name()).cloned().unwrap_or_default();
                exporters.into_iter().for_each(|(index, _)| self.reach((index, term.name())));
            }
        }
    }

    fn enter_library(&mut self, index: usize, file: &SourceFile) {
        for (place, item) in file.items.iter().enumerate().filter(|(_, it)| !it.is_directive) {
            let name = (index, WrittenClause::of(file.term(item), file.language).head.name());
            if self.reached.contains(&name) {
                self.pending.push((index, place));
            } else {
                self.waiting.entry(name).or_default().push(place);
            }
        }
    }

    fn follow(&mut self, index: usize, file: &SourceFile, clause: Term<'_>) {
        let body = WrittenClause::of(clause, file.language).body;
        for term in body.into_iter().flat_map(|body| subterms(body, |_| true)) {
            if self.waiting.contains_key(&(index, term.name())) {
                self.reach((index, term.name()));
            }
        }
        each_goal(clause, &mut |goal| {
            self.reach_qualified(goal.written);
            let (name, arity) = (goal.term.name(), goal.term.arity() as u32);
            if !self.reached.contains(&(index, name)) {
                let name = imported_as(file, name).unwrap_or(name);
                self.callees(file, name, arity).into_iter().for_each(|it| self.reach((it, name)));
            }
        });
    }

    /// The modules that a call may go to: those that the file loads, or else any that exports it.
    fn callees(&self, file: &SourceFile, name: Symbol, arity: u32) -> Vec<usize> {
        let exporters = self.exporters.get(&name).into_iter().flatten();
        let all = exporters.filter(|it| it.1 == arity).map(|it| it.0);
        let is_loaded = |&index: &usize| {
            file.loads.iter().any(|load| load.target.is_some_and(|id| id.index() == index))
        };
        let loaded: Vec<_> = all.clone().filter(is_loaded).collect();
        let is_system = |id: BuiltinId| id.availability() == Availability::System;
        let is_decided = !loaded.is_empty() || BuiltinId::find(name, arity).is_some_and(is_system);
        if is_decided { loaded } else { all.collect() }
    }

    fn reach_qualified(&mut self, term: Term<'_>) {
        if term.is(":", 2) {
            let modules = self.modules.get(&term.arg(0).name()).cloned().unwrap_or_default();
            modules.into_iter().for_each(|index| self.reach((index, term.arg(1).name())));
        }
    }

    fn reach(&mut self, name @ (index, _): Name) {
        if self.reached.insert(name) {
            self.wanted.push(index);
            let items = self.waiting.remove(&name).unwrap_or_default();
            self.pending.extend(items.into_iter().map(|item| (index, item)));
        }
    }
}

/// The name of what a file imports under another with `as`.
fn imported_as(file: &SourceFile, alias: Symbol) -> Option<Symbol> {
    let lists = file.loads.iter().filter_map(|load| Some(file.terms.get(load.imports?)));
    let mut imports = lists.flat_map(Term::elements);
    let import = imports.find(|it| it.is("as", 2) && it.arg(1).name() == alias)?;
    Some(Indicator::of(import.arg(0))?.name)
}
