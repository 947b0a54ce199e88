//! The problems of a file right after an edit, at a cost that does not grow with the project.
//!
//! The rules run on an excerpt: the file, and the files that it loads and calls. An excerpt can be
//! wrong where a rule looks further, so it is also run on the text of the last full check. What it
//! added to that check is left out of the preview, and what it missed is carried over. Only a
//! consequence of the edit itself that lies beyond the excerpt waits for the next full check.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::mercury::Imports;
use hornflow_ir::internal::model::{FileId, Place};
use hornflow_ir::internal::source::SourceFile;
use hornflow_ir::{Language, Program, Project};
use hornflow_syntax::{Source, Span, Symbol};

use super::files::Buffers;
use super::problem::Problem;
use super::setup::Setup;

/// A project with less text is checked whole at once.
const SMALL_PROJECT_BYTES: usize = 128 << 10;

/// A name that more files define brings none of them into the excerpt.
const MOST_DEFINERS: usize = 8;

/// What the previews of all files need of a program. It shares the program's terms.
#[derive(Debug)]
pub(super) struct Summary {
    project: Project,
    identities: Vec<PathBuf>,
    /// The files in which other modules can find each name.
    definers: HashMap<Symbol, Vec<FileId>>,
}

impl Summary {
    pub fn of(program: &Program, identities: &[PathBuf]) -> Summary {
        let mut definers = HashMap::<Symbol, Vec<FileId>>::new();
        for predicate in program.predicates.iter().filter(|it| it.is_public()) {
            let files = definers.entry(predicate.name).or_default();
            if files.last() != Some(&predicate.place.file) {
                files.push(predicate.place.file);
            }
        }
        definers.retain(|_, files| files.len() <= MOST_DEFINERS);
        Summary { project: program.project.clone(), identities: identities.to_vec(), definers }
    }
}

/// The last full check of one file, from which its edits are previewed.
#[derive(Debug)]
pub struct Basis {
    setup: Arc<Setup>,
    summary: Arc<Summary>,
    file: FileId,
    /// The files of the excerpt, in order.
    neighbours: Vec<FileId>,
    settled: Vec<Problem>,
    correction: OnceLock<Correction>,
}

/// How the excerpt's problems differed from those of the full check.
#[derive(Debug)]
struct Correction {
    added: Vec<Problem>,
    missed: Vec<Problem>,
}

impl Basis {
    pub(super) fn new(
        program: &Program,
        file: FileId,
        problems: &[Problem],
        setup: &Arc<Setup>,
        summary: impl FnOnce() -> Arc<Summary>,
    ) -> Option<Basis> {
        let size = |file: &SourceFile| file.source.text().len();
        let whole: usize = program.project.files.iter().map(size).sum();
        let neighbours = (whole > SMALL_PROJECT_BYTES).then(|| neighbours(program, file))?;
        let part: usize = neighbours.iter().map(|&id| size(program.project.file(id))).sum();
        (2 * part < whole).then(|| Basis {
            setup: setup.clone(),
            summary: summary(),
            file,
            neighbours,
            settled: problems.to_vec(),
            correction: OnceLock::new(),
        })
    }

    /// Does ahead of time what the first preview would have to.
    pub fn prepare(&self) {
        self.correction();
    }

    /// The file's problems with the texts in `buffers`. None if an edit changed what is loaded.
    pub fn preview(&self, buffers: &Buffers) -> Option<Vec<Problem>> {
        let _span = tracing::info_span!("preview").entered();
        let Summary { project, identities, definers } = &*self.summary;
        let new_text = |id: FileId| {
            let buffer = buffers.get(&identities[id.index()]);
            buffer.filter(|new| new.text() != project.file(id).source.text()).cloned()
        };
        let old = &project.file(self.file).source;
        let new = new_text(self.file).unwrap_or_else(|| old.clone());
        let change = Change::between(old.text(), new.text());

        let mut kept = self.neighbours.clone();
        let names = change.words(&new).collect::<HashSet<_>>();
        kept.extend(
            names.into_iter().filter_map(|name| definers.get(&Symbol::new(name))).flatten(),
        );
        kept.sort_unstable();
        kept.dedup();

        let Correction { added, missed } = self.correction();
        let mut problems = without(self.check(&kept, new_text)?, added);
        let carried = missed.iter().filter_map(|problem| {
            Some(Problem {
                span: change.moved(problem.span)?,
                remarks: Vec::new(),
                ..problem.clone()
            })
        });
        problems.extend(without(carried.collect(), &problems));
        problems.sort_by_key(|problem| problem.span);
        Some(problems)
    }

    fn correction(&self) -> &Correction {
        self.correction.get_or_init(|| {
            let found = self.check(&self.neighbours, |_| None).unwrap_or_default();
            let missed = without(self.settled.clone(), &found);
            Correction { added: without(found, &self.settled), missed }
        })
    }

    fn check(
        &self,
        kept: &[FileId],
        new_text: impl Fn(FileId) -> Option<Source>,
    ) -> Option<Vec<Problem>> {
        let program = self.setup.program(self.summary.project.excerpt(kept, new_text)?);
        let file = FileId::new(kept.binary_search(&self.file).ok()?);
        Some(Problem::all(&program, file, &self.setup.findings(&program, vec![file])))
    }
}

/// `problems`, less one with the same rule and key for each of `others`.
fn without(mut problems: Vec<Problem>, others: &[Problem]) -> Vec<Problem> {
    let mut counts = HashMap::new();
    others.iter().for_each(|it| *counts.entry((it.rule, it.key.clone())).or_insert(0) += 1);
    problems.retain(|it| {
        let left = counts.get_mut(&(it.rule, it.key.clone())).filter(|left| **left > 0);
        left.map(|left| *left -= 1).is_none()
    });
    problems
}

/// A file, those that it loads or names a predicate of, and the one whose module it is read in.
fn neighbours(program: &Program, id: FileId) -> Vec<FileId> {
    let (project, file) = (&program.project, program.project.file(id));
    let mut found = vec![id];
    found.extend(file.followed_loads().filter_map(|load| load.target));
    found.extend(program.names.of_file(id).and_then(|own| program.names.file(own)));
    if file.language == Language::Mercury {
        let Imports { imported, used, .. } = Imports::of(file);
        let modules: HashSet<&str> = imported.iter().chain(&used).map(|it| it.as_str()).collect();
        let is_imported = |file: &SourceFile| {
            file.path.file_stem().and_then(|stem| modules.get(stem.to_str()?)).is_some()
        };
        let all = (0..).map(FileId).zip(&project.files);
        found.extend(all.filter(|(_, file)| is_imported(file)).map(|(id, _)| id));
    } else {
        let whole = Span::new(0, file.source.text().len() as u32);
        let named = program.refs().inside(Place { file: id, span: whole });
        let callees = named.iter().filter_map(|reference| reference.callee.defined());
        found.extend(callees.map(|callee| program.predicate(callee).place.file));
    }
    found.sort_unstable();
    found.dedup();
    found
}

/// The one stretch outside which two texts are the same.
struct Change {
    start: usize,
    old_end: usize,
    new_end: usize,
}

impl Change {
    fn between(old: &str, new: &str) -> Change {
        let (old, new) = (old.as_bytes(), new.as_bytes());
        let start = old.iter().zip(new).take_while(|(a, b)| a == b).count();
        let tails = old[start..].iter().rev().zip(new[start..].iter().rev());
        let tail = tails.take_while(|(a, b)| a == b).count();
        Change { start, old_end: old.len() - tail, new_end: new.len() - tail }
    }

    /// Where a span of the old text is in the new one, unless the change touches it.
    fn moved(&self, span: Span) -> Option<Span> {
        let shift = |offset: u32| (offset as usize + self.new_end - self.old_end) as u32;
        match span.range() {
            range if range.end <= self.start => Some(span),
            range if range.start >= self.old_end => {
                Some(Span::new(shift(span.start()), shift(span.end())))
            }
            _ => None,
        }
    }

    /// The words that may be names, on the changed lines of the new text.
    fn words<'a>(&self, new: &'a Source) -> impl Iterator<Item = &'a str> {
        let line = |offset: usize| new.line_span(new.line(offset as u32));
        let lines = new.slice(line(self.start).cover(line(self.new_end)));
        let words = lines.split(|it: char| !it.is_alphanumeric() && it != '_');
        words.filter(|word| word.starts_with(char::is_lowercase))
    }
}
