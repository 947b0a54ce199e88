//! Keeps continuation lines under what they were aligned with.
//!
//! A line inside a term moves as far as the term's bracket did, if it stood under that bracket or
//! the first argument. Otherwise it moves with the innermost term that it was indented from.

use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Edit, Notation, Span, Term, TermKind};

use super::lines::line_start;
use super::verify::Pairs;

const TAB: usize = 8;

/// Bounds the search from a line outwards, which keeps long conjunctions linear.
const TERMS_SEARCHED: usize = 256;

/// The edits of the new text that restore the alignment, in text order.
pub(super) fn indents(old: &SourceFile, new: &SourceFile, clauses: &[Pairs]) -> Vec<Edit> {
    let mut edits = Vec::new();
    for pairs in clauses {
        let terms = pairs.iter().map(|&(from, to)| (old.terms.get(from), new.terms.get(to)));
        let line = |offset| new.source.line(offset);
        let is_broken = |span: Span| line(span.start()) != line(span.end());
        let mut terms: Vec<_> = terms.filter(|(_, term)| is_broken(term.outer_span())).collect();
        terms.sort_by_key(|(_, term)| term.outer_span().start());
        Aligner { old, new, shifts: Vec::new() }.align(&terms, &mut edits);
    }
    edits
}

struct Aligner<'a> {
    old: &'a SourceFile,
    new: &'a SourceFile,
    /// The lines that have moved, by their starts.
    shifts: Vec<(u32, isize)>,
}

impl Aligner<'_> {
    /// `terms` are those of one clause that have several lines, old and new, in the new order.
    fn align(&mut self, terms: &[(Term<'_>, Term<'_>)], edits: &mut Vec<Edit>) {
        let Some(whole) = terms.first().map(|(_, term)| term.outer_span()) else { return };
        let (text, comments) = (self.new.source.text(), &self.new.comments);
        let (mut waiting, mut around) = (terms.iter().peekable(), Vec::new());
        for (at, _) in text[whole.range()].match_indices('\n') {
            let start = whole.start() + at as u32 + 1;
            let code = text[start as usize..].trim_start_matches([' ', '\t']);
            let blanks = Span::new(start, (text.len() - code.len()) as u32);
            while let Some(pair) = waiting.next_if(|(_, term)| term.outer_span().start() < start) {
                around.push(*pair);
            }
            around.truncate(
                around
                    .iter()
                    .rposition(|(_, it)| it.outer_span().end() > start)
                    .map_or(0, |at| at + 1),
            );
            let comment = comments.get(comments.partition_point(|it| it.end() <= start));
            let is_text = around.last().is_none_or(|&(_, term)| is_quoted_at(term, start))
                || comment.is_some_and(|it| it.start() < start);
            if is_text || code.starts_with(['\n', '\r']) {
                continue;
            }
            let open = around.iter().rev().take(TERMS_SEARCHED);
            let mut open = open.filter(|(_, term)| term.outer_span().end() > start);
            let indent = column(text, blanks.end());
            let shift = open.find_map(|&(old, new)| self.shift_in(old, new, start, indent));
            if let Some(shift) = shift.filter(|&shift| shift != 0) {
                self.shifts.push((start, shift));
                edits.push(Edit::new(blanks, shifted(text, blanks, shift)));
            }
        }
    }

    /// How far a term takes along the line that starts at `line`, if that hangs on it.
    fn shift_in(&self, old: Term<'_>, new: Term<'_>, line: u32, indent: usize) -> Option<isize> {
        let old_column = |offset| column(self.old.source.text(), offset);
        let moved = |from: u32, to: u32| {
            let text = self.new.source.text();
            let own = self.shifts.binary_search_by_key(&line_start(text, to), |&(start, _)| start);
            column(text, to) as isize - old_column(from) as isize
                + own.map_or(0, |index| self.shifts[index].1)
        };
        let first = |term: Term<'_>| {
            let has_brackets =
                matches!(term.notation(), Notation::Plain | Notation::List | Notation::Braces);
            term.args().next().filter(|_| has_brackets).map(|arg| arg.outer_span().start())
        };
        if let Some((from, to)) = first(old).zip(first(new)).filter(|&(_, to)| to < line) {
            let before = self.old.source.text()[..from as usize].trim_end_matches([' ', '\t']);
            let bracket = before.ends_with(['(', '[', '{']).then(|| before.len() as u32 - 1);
            if old_column(from) == indent || bracket.map(old_column) == Some(indent) {
                return Some(moved(from, to));
            }
        }
        let starts = [Term::span, Term::outer_span].map(|of| (of(old).start(), of(new).start()));
        let start = starts.into_iter().find(|&(from, to)| to < line && old_column(from) <= indent);
        start.map(|(from, to)| moved(from, to))
    }
}

/// Whether the blanks at `offset` are a part of the term's text.
fn is_quoted_at(term: Term<'_>, offset: u32) -> bool {
    let is_token = term.kind() != TermKind::Compound
        || matches!(term.notation(), Notation::Text | Notation::QuasiQuotation);
    is_token && term.span().start() < offset && offset < term.span().end()
}

/// The column of an offset as an editor shows it, counted from 0.
pub(super) fn column(text: &str, offset: u32) -> usize {
    let before = text[line_start(text, offset) as usize..offset as usize].chars();
    before.fold(0, |column, c| if c == '\t' { (column / TAB + 1) * TAB } else { column + 1 })
}

/// Blanks that end `by` columns further right than those at `blanks`, and use tabs as those do.
pub(super) fn shifted(text: &str, blanks: Span, by: isize) -> String {
    let (old, start) = (&text[blanks.range()], column(text, blanks.start()));
    let end = column(text, blanks.end()).saturating_add_signed(by).max(start);
    let (own, fitting) = (old.matches('\t').count(), end / TAB - start / TAB);
    let uses_all_tabs = own > 0 && old.len() - own < TAB;
    match if uses_all_tabs { fitting } else { own.min(fitting) } {
        0 => " ".repeat(end - start),
        tabs => "\t".repeat(tabs) + &" ".repeat(end - (start / TAB + tabs) * TAB),
    }
}
