//! The files of a program, as read.

use std::path::PathBuf;

use hornflow_syntax::{Diagnostic, Source, Span, Symbol, Term, TermId, Terms};

use crate::origin::FileId;

/// A source language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// The paper's moded language.
    Mlp,
    /// Prolog, in any dialect.
    Prolog,
    /// Mercury.
    Mercury,
}

/// Source files, read into terms.
#[derive(Debug, Default)]
pub struct Project {
    #[doc(hidden)]
    pub files: Vec<SourceFile>,
}

impl Project {
    #[doc(hidden)]
    #[inline]
    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.index()]
    }
}

/// Why a file was read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// The user named it, or its folder.
    Given,
    /// It was not given, but a reported file includes it, so its clauses are reported too.
    Included,
    /// It was not given, but a file loads it. It lends operators, modes and definitions.
    Loaded,
    /// It is under `--library`. It lends the same.
    Library,
}

impl Role {
    pub fn is_reported(self) -> bool {
        matches!(self, Role::Given | Role::Included)
    }
}

#[derive(Debug)]
pub struct SourceFile {
    /// As the user typed it, joined with the path below it.
    pub path: PathBuf,
    pub language: Language,
    pub role: Role,
    pub source: Source,
    pub terms: Terms,
    /// The clauses and directives of every `:- if` branch, in text order.
    pub items: Vec<Item>,
    /// Comments with their marks, in text order.
    pub comments: Vec<Span>,
    /// What the active directives load, in text order.
    pub loads: Vec<Load>,
    /// The text of clauses that could not be read, in skipped branches too.
    pub unreadable: Vec<Span>,
    pub diagnostics: Vec<Diagnostic>,
}

impl SourceFile {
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
    /// False inside a skipped `:- if` branch, and for `:- if`, `elif`, `else` and `endif` themselves.
    pub active: bool,
}

/// One file named by a loading directive.
#[derive(Clone, Copy, Debug)]
pub struct Load {
    /// The index of the directive in [`SourceFile::items`].
    pub item: u32,
    pub kind: LoadKind,
    /// The file, where it was found.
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
