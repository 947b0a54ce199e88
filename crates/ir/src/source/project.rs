//! The files of a program, as read.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use hornflow_syntax::{Diagnostic, Dialect, Operators, Severity, Source, Span, Symbol};
use hornflow_syntax::{Term, TermId, Terms};

use crate::front::prolog::pldoc::Template;
pub use crate::model::language::Language;
use crate::model::origin::FileId;
use crate::selector::Selector;
use crate::source::Outline;

/// Source files, read into terms by a [`Loader`](crate::Loader).
#[derive(Clone, Debug, Default)]
pub struct Project {
    #[doc(hidden)]
    pub files: Vec<SourceFile>,
    pub(crate) skipped: Vec<(PathBuf, &'static str)>,
    /// The sets of files that [`Whereabouts::OneOf`] refers to.
    #[doc(hidden)]
    pub candidates: Vec<Box<[FileId]>>,
    /// The predicates that the user says are called from outside.
    #[doc(hidden)]
    pub entry_points: Vec<Selector>,
    /// Those that the user says are foreign or generated.
    #[doc(hidden)]
    pub defined_elsewhere: Vec<Selector>,
    pub(crate) need: Need,
}

/// What will be asked of a project. What that does not need is not read, or not kept.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Need {
    #[default]
    Everything,
    /// Modes, profiles and canonical orders. Its program keeps no terms, only the texts that a
    /// diagnostic may quote, and folds large tables.
    Profiles,
    /// What is wrong in the reported files. Of a library, only the modules in reach are read.
    Findings,
}

impl Project {
    /// What is wrong in the files that are reported on, with each one's path and text.
    pub fn diagnostics(&self) -> impl Iterator<Item = (&Path, &Source, &Diagnostic)> {
        self.reported().flat_map(|(_, file)| {
            file.diagnostics.iter().map(|diagnostic| (&*file.path, &file.source, diagnostic))
        })
    }

    /// The files found in folders that are in another language, with its name.
    pub fn skipped(&self) -> impl Iterator<Item = (&Path, &str)> {
        self.skipped.iter().map(|(path, language)| (&**path, *language))
    }

    /// The files that are reported on.
    #[doc(hidden)]
    pub fn reported(&self) -> impl Iterator<Item = (FileId, &SourceFile)> {
        let files = self.files.iter().enumerate().map(|(index, file)| (FileId::new(index), file));
        files.take_while(|(_, file)| file.role.is_reported())
    }

    #[doc(hidden)]
    #[inline]
    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.index()]
    }
}

/// Why a file was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FileRole {
    /// The user named it, or its folder.
    Given,
    /// It was not given, but a reported file includes it, so its clauses are reported too.
    Included,
    /// It was not given, but a file loads it, or it is the context of one that was.
    /// It lends operators, modes and definitions.
    Loaded,
    /// It is under `--library`. It lends the same.
    Library,
}

impl FileRole {
    pub fn is_reported(self) -> bool {
        matches!(self, FileRole::Given | FileRole::Included)
    }
}

/// A clone shares the text and the terms.
#[derive(Clone, Debug)]
pub struct SourceFile {
    /// As the user typed it, joined with the path below it.
    pub path: PathBuf,
    pub language: Language,
    pub dialect: Dialect,
    pub role: FileRole,
    /// It could not be opened or is no text. Then it is empty, and has one diagnostic.
    pub failed: bool,
    pub source: Source,
    pub terms: Arc<Terms>,
    /// The clauses and directives of every `:- if` branch, in text order.
    pub items: Vec<Item>,
    /// Comments with their marks, in text order.
    pub comments: Vec<Span>,
    /// The PlDoc templates in those of a Prolog file, in text order.
    pub templates: Arc<[Template]>,
    /// Every load of a file whose name is written out, in the order of the items.
    pub loads: Vec<Load>,
    /// The text of clauses that could not be read, in skipped branches too.
    pub unreadable: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
    /// The operators in force at its end.
    pub operators: Operators,
    pub(crate) outline: Outline,
    /// Only the directives that open it were read.
    pub(crate) is_skimmed: bool,
    /// Where its line breaks were, once its text has been released.
    pub(crate) line_breaks: Option<Box<[u32]>>,
}

impl SourceFile {
    /// The line that holds the byte at `offset`, counted from 1. It is known without the text too.
    pub fn line(&self, offset: u32) -> u32 {
        match &self.line_breaks {
            Some(breaks) => breaks.partition_point(|&at| at < offset) as u32 + 1,
            None => self.source.line(offset),
        }
    }

    /// Frees the text. Only [`SourceFile::line`] can then place a span.
    pub(crate) fn release_text(&mut self) {
        let source = std::mem::replace(&mut self.source, Source::new(""));
        let breaks = memchr::memchr_iter(b'\n', source.text().as_bytes());
        let mut offsets = Vec::with_capacity(breaks.clone().count());
        offsets.extend(breaks.map(|at| at as u32));
        self.line_breaks = Some(offsets.into());
    }

    /// The index of the clause or directive that holds an offset, or else of the next.
    pub fn item_at(&self, offset: u32) -> usize {
        self.items.partition_point(|item| item.span.end() <= offset)
    }

    /// How many of its diagnostics are errors.
    pub fn error_count(&self) -> usize {
        self.diagnostics.iter().filter(|found| found.severity() == Severity::Error).count()
    }

    /// Whether its path ends as the name of a library does, such as `dcg/basics`.
    pub(crate) fn may_be_library(&self, library: Symbol) -> bool {
        let (folders, stem) = library.as_str().rsplit_once('/').unwrap_or(("", library.as_str()));
        self.path.file_stem().is_some_and(|own| own == stem)
            && (folders.is_empty() || self.path.parent().is_some_and(|it| it.ends_with(folders)))
    }

    /// The loads that name resolution follows: all but those of skipped branches.
    pub fn followed_loads(&self) -> impl Iterator<Item = &Load> {
        self.loads.iter().filter(|load| load.time != LoadTime::Skipped)
    }

    /// Asks for the terms that a pass through the file needs soon after those of this item.
    #[inline]
    pub fn prefetch_after(&self, item: u32) {
        if let Some([_, previous, wanted, ..]) = self.items.get(item as usize..) {
            self.terms.prefetch(previous.term, wanted.term);
        }
    }

    #[inline]
    pub fn term(&self, item: &Item) -> Term<'_> {
        self.terms.get(item.term)
    }
}

/// A clause or directive.
#[derive(Clone, Copy, Debug)]
pub struct Item {
    pub term: TermId,
    /// From its first token through its full stop.
    pub span: Span,
    /// The number of distinct variables.
    pub variables: u32,
    /// False inside a skipped `:- if` branch, for `:- if`, `elif`, `else` and `endif` themselves,
    /// and for the answer that follows a query in Scryer Prolog.
    pub active: bool,
    /// It is `:- Goal` or `?- Goal`.
    pub is_directive: bool,
}

/// One file that a directive or a clause loads.
#[derive(Clone, Copy, Debug)]
pub struct Load {
    /// The index of the directive or clause in [`SourceFile::items`].
    pub item: u32,
    /// The text that names the file.
    pub span: Span,
    pub kind: LoadKind,
    pub time: LoadTime,
    pub whereabouts: Whereabouts,
    /// Only a module can be loaded this way.
    pub needs_module: bool,
    /// It is qualified with `user:`.
    pub into_user: bool,
    /// It stands in a branch of `:- if`, or names a place on one machine: the project does without it.
    pub is_detachable: bool,
    /// The file, or the likeliest. Includes form no cycle: the one that would close it has none.
    pub target: Option<FileId>,
    /// `dcg/basics` for `library(dcg/basics)`.
    pub library: Option<Symbol>,
    /// The import list or `except(…)` term, where there is one.
    pub imports: Option<TermId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoadKind {
    Include,
    /// `use_module`, `autoload`, `ensure_loaded`, `consult`, `load_files` or `[file]`.
    Use,
    Reexport,
}

/// When a file is loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LoadTime {
    /// As the loading file is read.
    Directive,
    /// When a clause or a closure is called.
    Run,
    /// In a branch that is taken not to hold.
    Skipped,
}

/// How sure it is which file a load means.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Whereabouts {
    Found,
    /// It is no part of the project: a standard library or a pack that is not at hand, or a file
    /// that is only loaded if it exists.
    Elsewhere,
    /// It is not where it should be. A target is only a file of that name.
    Missing,
    /// Any of a set of [`Project::candidates`], or without a target, a standard library too.
    OneOf(u32),
}
