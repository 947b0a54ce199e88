//! Places in the source, for JSON and for reading.

use std::borrow::Cow;
use std::io::{self, Write};

use hashbrown::HashSet;
use hornflow_analysis::Procedure;
use hornflow_analysis::internal::roles::indicator;
use hornflow_ir::Project;
use hornflow_ir::internal::model::{FileId, Place, Predicate};
use serde::Serialize;

use crate::diagnostics::Excerpt;
use crate::style::Styles;
use crate::text::{safe, safe_path};

/// Lines and columns count from 1, columns in characters. The end is just past the last one.
#[derive(Debug, Serialize)]
pub struct Region<'a> {
    pub file: Cow<'a, str>,
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
}

/// Why a procedure is approximate, and where.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize)]
pub struct Approximation<'a> {
    pub reason: String,
    pub file: Cow<'a, str>,
    pub line: u32,
}

impl<'a> Approximation<'a> {
    /// In text order.
    pub fn all_of(procedure: Procedure<'a>) -> impl Iterator<Item = Approximation<'a>> {
        procedure.approximations().map(|(reason, at)| Approximation {
            reason,
            file: at.path().to_string_lossy(),
            line: at.line(),
        })
    }

    /// In text order, with a reason that recurs on one line given once.
    pub fn distinct_of(procedure: Procedure<'a>) -> Vec<Approximation<'a>> {
        let mut all: Vec<_> = Self::all_of(procedure).collect();
        if all.len() > 1 {
            let mut seen = HashSet::new();
            all.retain(|it| seen.insert(it.clone()));
        }
        all
    }

    /// Writes a line for each of the first few, and counts the rest.
    pub fn write_list(out: &mut impl Write, all: &[Self], styles: Styles) -> io::Result<()> {
        const LISTED: usize = 4;
        let Styles { warning, dim, .. } = styles;
        for Approximation { reason, file, line } in all.iter().take(LISTED) {
            write!(out, "  {warning}approximate{warning:#}: {}", safe(reason))?;
            writeln!(out, "  {dim}{}:{line}{dim:#}", safe(file))?;
        }
        if all.len() > LISTED {
            writeln!(out, "  {warning}approximate{warning:#}: {} more", all.len() - LISTED)?;
        }
        Ok(())
    }
}

/// Finds lines and columns. It counts on from the last place, so a huge line is scanned once.
pub struct Locator<'a> {
    project: &'a Project,
    /// The file, line, byte offset and column of the last start, and those of the last end.
    last: [Option<(FileId, u32, u32, u32)>; 2],
}

impl<'a> Locator<'a> {
    pub fn new(project: &'a Project) -> Locator<'a> {
        Locator { project, last: [None; 2] }
    }

    pub fn region(&mut self, place: Place) -> Region<'a> {
        let (line, column) = self.position(0, place.file, place.span.start());
        let (end_line, end_column) = self.position(1, place.file, place.span.end());
        let file = self.project.file(place.file).path.to_string_lossy();
        Region { file, line, column, end_line, end_column }
    }

    fn position(&mut self, side: usize, file: FileId, offset: u32) -> (u32, u32) {
        let source = &self.project.file(file).source;
        let between = |start: u32, end: u32| {
            source.text()[start as usize..end as usize].chars().count() as u32
        };
        let line = source.line(offset);
        let column = match self.last[side].filter(|last| (last.0, last.1) == (file, line)) {
            Some((.., known, column)) if known <= offset => column + between(known, offset),
            Some((.., known, column)) => column - between(offset, known),
            None => source.column(offset),
        };
        self.last[side] = Some((file, line, offset, column));
        (line, column)
    }
}

pub fn line(project: &Project, place: Place) -> u32 {
    project.file(place.file).line(place.span.start())
}

/// `file:line`, safe for a terminal.
pub fn file_and_line(project: &Project, place: Place) -> String {
    format!("{}:{}", safe_path(&project.file(place.file).path), line(project, place))
}

/// The line on which a place starts, without its indentation, cut short and safe for a terminal.
pub fn line_text(project: &Project, place: Place) -> String {
    Excerpt::of(&project.file(place.file).source, place.span).text.trim_start().to_owned()
}

/// `module:name/arity`, safe for a terminal. The module `user` is left out.
pub fn qualified_name(predicate: &Predicate) -> String {
    match predicate.module.as_str() {
        "user" => safe(&indicator(predicate)).into_owned(),
        module => safe(&format!("{module}:{}", indicator(predicate))).into_owned(),
    }
}
