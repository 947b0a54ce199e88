//! Which modules of a library the project can reach, so that the others need not be read.
//!
//! At first only the directives that open a module are read. They give its exports and operators.
//! It is read whole if the project loads it, or if a reached clause names it or one of its exports,
//! and then so is what it includes or reexports.
//! Every clause of the project is reached, and one of the library if a reached clause holds its name.

use hashbrown::{HashMap, HashSet};
use hornflow_syntax::{Symbol, Term};

use crate::front::prolog::{Indicator, WrittenClause, each_listed, module_header};
use crate::front::terms::subterms;
use crate::source::project::{FileRole, Language, LoadKind, SourceFile};

/// Files go by their indexes.
pub(super) struct Demand {
    /// The files that export each name.
    exporters: HashMap<Symbol, Vec<usize>>,
    modules: HashMap<Symbol, Vec<usize>>,
    /// For each name that is not reached yet, its clauses: a file and an item.
    waiting: HashMap<Symbol, Vec<(usize, usize)>>,
    reached: HashSet<Symbol>,
    is_entered: Vec<bool>,
    is_wanted: Vec<bool>,
    pending: Vec<(usize, usize)>,
    wanted: Vec<usize>,
}

impl Demand {
    pub fn new(files: &[SourceFile]) -> Demand {
        let (mut exporters, mut modules) = <(HashMap<_, Vec<_>>, HashMap<_, Vec<_>>)>::default();
        for (index, file) in files.iter().enumerate() {
            let Some(header) = module_header(file) else { continue };
            modules.entry(header.arg(0).name()).or_default().push(index);
            each_listed(header.arg(1), None, &mut |_, export| {
                if let Some(Indicator { name, .. }) = Indicator::of(export) {
                    exporters.entry(name).or_default().push(index);
                }
            });
        }
        let (waiting, reached, pending, wanted) = Default::default();
        let (is_entered, is_wanted) = (vec![false; files.len()], vec![false; files.len()]);
        Demand { exporters, modules, waiting, reached, is_entered, is_wanted, pending, wanted }
    }

    /// The skimmed files that must be read whole, given those that have been. Sorted.
    pub fn next_wanted(&mut self, files: &[SourceFile]) -> Vec<usize> {
        for (index, file) in files.iter().enumerate() {
            if !file.is_skimmed && !std::mem::replace(&mut self.is_entered[index], true) {
                self.enter(index, file);
            }
        }
        while let Some((file, item)) = self.pending.pop() {
            self.reach_all(files[file].term(&files[file].items[item]));
        }
        let mut skimmed = Vec::new();
        while let Some(index) = self.wanted.pop() {
            if !std::mem::replace(&mut self.is_wanted[index], true) {
                let parts = files[index].loads.iter().filter(|load| load.kind != LoadKind::Use);
                self.wanted.extend(parts.filter_map(|load| Some(load.target?.index())));
                skimmed.extend(files[index].is_skimmed.then_some(index));
            }
        }
        skimmed.sort_unstable();
        skimmed
    }

    fn enter(&mut self, index: usize, file: &SourceFile) {
        let is_own = file.role != FileRole::Library;
        let loads = file.loads.iter().filter(|_| is_own);
        self.wanted.extend(loads.filter_map(|load| Some(load.target?.index())));
        if file.language == Language::Mercury {
            return;
        }
        for (place, item) in
            file.items.iter().enumerate().filter(|(_, it)| is_own || !it.is_directive)
        {
            let name = WrittenClause::of(file.term(item), file.language).head.name();
            if is_own || self.reached.contains(&name) {
                self.pending.push((index, place));
            } else {
                self.waiting.entry(name).or_default().push((index, place));
            }
        }
        // What is imported with `as` is called by another name.
        let imports = file.loads.iter().filter_map(|load| Some(file.terms.get(load.imports?)));
        let renamed = imports.flat_map(|list| subterms(list, |_| true)).filter(|it| it.is("as", 2));
        renamed.for_each(|import| self.reach_all(import));
    }

    fn reach_all(&mut self, clause: Term<'_>) {
        for term in subterms(clause, |_| true).filter(|term| term.functor().is_some()) {
            if term.is(":", 2) {
                self.wanted.extend(self.modules.remove(&term.arg(0).name()).unwrap_or_default());
            }
            if self.reached.insert(term.name()) {
                self.wanted.extend(self.exporters.remove(&term.name()).unwrap_or_default());
                self.pending.extend(self.waiting.remove(&term.name()).unwrap_or_default());
            }
        }
    }
}
