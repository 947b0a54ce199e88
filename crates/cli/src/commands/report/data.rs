//! The data that the page shows. `page/data.js` has the same types.
//!
//! A `key` is what a link holds. It is made of names, so that it means the same in a later report.

mod clones;
mod findings;
mod modules;
mod predicate;

use std::collections::BTreeMap;

use hashbrown::HashMap;
use hornflow_analysis::{Analysis, Clones, Finding, Roles};
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Clause, FileId, Place, PredId};
use rayon::prelude::*;
use serde::Serialize;

use self::clones::GroupData;
use self::findings::{FindingData, Problem, RuleData};
use self::modules::Module;
use self::predicate::PredicateData;
use super::paths::Root;
use crate::places::{line, qualified_name};
use crate::text::safe;

/// A file, and the bytes from a start up to an end.
type Range = [u32; 3];

fn range(Place { file, span }: Place) -> Range {
    [file.0, span.start(), span.end()]
}

pub struct Report<'a> {
    program: &'a Program,
    analysis: &'a Analysis<'a>,
    roles: &'a Roles<'a>,
    clones: &'a Clones<'a>,
    findings: &'a [Finding],
    root: Root,
    /// The reported predicates. The page knows each by its index here.
    shown: Vec<PredId>,
    callees: Vec<Vec<usize>>,
    callers: Vec<Vec<usize>>,
    /// The predicates that begin in each file. Every file that the page shows is a key.
    of_file: BTreeMap<FileId, Vec<usize>>,
}

/// What is parsed as the page opens.
#[derive(Serialize)]
pub struct Index<'a> {
    title: &'a str,
    paths: BTreeMap<u32, String>,
    predicates: Vec<Entry>,
    modules: Vec<Module>,
    exact: usize,
    procedures: usize,
    clones: Vec<GroupData>,
    rules: Vec<RuleData>,
    findings: Vec<FindingData<'a>>,
    problems: Vec<Problem>,
}

#[derive(Serialize)]
struct Entry {
    name: String,
    key: String,
    module: usize,
    file: u32,
    line: u32,
    exported: bool,
    /// Its callers in other modules.
    outsiders: usize,
}

#[derive(Serialize)]
pub struct FileData<'a> {
    source: &'a str,
    predicates: BTreeMap<usize, PredicateData<'a>>,
}

impl<'a> Report<'a> {
    pub fn new(
        analysis: &'a Analysis<'a>,
        roles: &'a Roles<'a>,
        clones: &'a Clones<'a>,
        findings: &'a [Finding],
        root: Root,
    ) -> Report<'a> {
        let program = analysis.program();
        let primaries = analysis.procedures().filter(|one| one.is_primary());
        let shown: Vec<_> = primaries.map(|one| one.flat().predicate).collect();
        let known = |&id: &PredId| {
            let callees = program.calls().get(id.0).iter();
            callees.filter_map(|&callee| shown.binary_search(&PredId(callee)).ok()).collect()
        };
        let callees: Vec<Vec<usize>> = shown.iter().map(known).collect();
        let mut callers = vec![Vec::new(); shown.len()];
        let mut of_file: BTreeMap<_, _> =
            program.project.reported().map(|(id, _)| (id, Vec::new())).collect();
        for (index, &id) in shown.iter().enumerate() {
            callees[index].iter().for_each(|&callee| callers[callee].push(index));
            let predicate = program.predicate(id);
            of_file.entry(predicate.place.file).or_default().push(index);
            for clause in &predicate.definition.clauses {
                of_file.entry(clause.file).or_default();
            }
        }
        Report {
            program,
            analysis,
            roles,
            clones,
            findings,
            root,
            shown,
            callees,
            callers,
            of_file,
        }
    }

    pub fn title(&self) -> &str {
        &self.root.title
    }

    pub fn predicate_count(&self) -> usize {
        self.shown.len()
    }

    pub fn files(&self) -> Vec<FileId> {
        self.of_file.keys().copied().collect()
    }

    fn index_of(&self, id: PredId) -> Option<usize> {
        self.shown.binary_search(&id).ok()
    }

    /// The whole text of a clause.
    fn place(&self, clause: &Clause) -> Place {
        let item = self.program.project.file(clause.file).items[clause.item as usize];
        Place { file: clause.file, span: item.span }
    }

    /// A message as the page shows it.
    fn prose(&self, message: &str) -> String {
        safe(&self.root.strip_from(message)).into_owned()
    }

    pub fn index(&self) -> Index<'_> {
        let path = |&id: &FileId| (id.0, self.root.relative(&self.program.project.file(id).path));
        let paths = self.of_file.keys().map(path).collect();
        let (modules, module_of) = self.modules(&paths);
        let predicates = self.entries(&paths, &module_of);
        Index {
            title: self.title(),
            exact: self.analysis.procedures().filter(|procedure| procedure.is_exact()).count(),
            procedures: self.analysis.procedures().len(),
            clones: self.groups(&predicates),
            rules: self.rules(),
            findings: self.findings(&paths),
            problems: self.problems(),
            paths,
            predicates,
            modules,
        }
    }

    fn entries(&self, paths: &BTreeMap<u32, String>, module_of: &[usize]) -> Vec<Entry> {
        let predicates = || self.shown.iter().map(|&id| self.program.predicate(id));
        let names: Vec<_> = predicates().map(qualified_name).collect();
        let mut namesakes = HashMap::<&str, u32>::new();
        names.iter().for_each(|name| *namesakes.entry(name).or_default() += 1);
        let mut keys = Keys::default();
        let entries = predicates().zip(&names).enumerate().map(|(index, (predicate, name))| {
            let (file, module) = (predicate.place.file.0, module_of[index]);
            let is_plain = !predicate.is_in_user() && namesakes[name.as_str()] == 1;
            let key = if is_plain { name.clone() } else { format!("{}:{name}", paths[&file]) };
            Entry {
                name: name.clone(),
                key: keys.distinct(key),
                module,
                file,
                line: line(&self.program.project, predicate.place),
                exported: predicate.exported,
                outsiders: self.callers[index]
                    .iter()
                    .filter(|&&it| module_of[it] != module)
                    .count(),
            }
        });
        entries.collect()
    }

    pub fn file(&self, id: FileId) -> FileData<'_> {
        let predicates =
            self.of_file[&id].par_iter().map(|&index| (index, self.predicate(index))).collect();
        FileData { source: self.program.project.file(id).source.text(), predicates }
    }
}

/// Numbers the keys that come more than once.
#[derive(Default)]
struct Keys(HashMap<String, u32>);

impl Keys {
    fn distinct(&mut self, key: String) -> String {
        let count = self.0.entry(key.clone()).or_default();
        *count += 1;
        if *count == 1 { key } else { format!("{key} ({count})") }
    }
}
