//! Lines of source with spans marked: in colour, or else underlined.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::Range;

use anstyle::Style;
use hornflow_syntax::{Source, Span};
use unicode_width::UnicodeWidthStr;

use crate::style::Styles;
use crate::text::safe;

/// The most bytes of a line that are shown: in all, and before its first mark.
const WINDOW: usize = 240;
const LEAD: usize = 40;

/// The most lines of one span that are shown.
const MOST_LINES: u32 = 8;

/// Where marks overlap, the last one shows.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Mark {
    /// The line is shown for context.
    None,
    Condition,
    Flow,
}

/// Writes the lines that the spans touch, with `…` for those between.
pub fn write(
    out: &mut impl Write,
    source: &Source,
    mut spans: Vec<(Span, Mark)>,
    styles: Styles,
) -> io::Result<()> {
    spans.sort_unstable();
    spans.dedup();
    let mut lines = BTreeMap::<u32, Vec<(Span, Mark)>>::new();
    for (span, mark) in spans {
        let (first, last) = (source.line(span.start()), source.line(span.end()));
        for line in first..=last.min(first + MOST_LINES - 1) {
            lines.entry(line).or_default().extend((mark != Mark::None).then_some((span, mark)));
        }
    }
    let width = lines.keys().next_back().map_or(1, |last| last.to_string().len());
    let (dim, mut previous) = (styles.dim, None);
    for (line, marks) in lines {
        if previous.replace(line).is_some_and(|previous| previous + 1 < line) {
            writeln!(out, "  {dim}{:>width$}{dim:#}", "…")?;
        }
        let pieces = pieces(source, line, &marks);
        write!(out, "  {dim}{line:>width$} |{dim:#} ")?;
        for (text, mark) in &pieces {
            let style = match mark {
                Mark::None => Style::new(),
                Mark::Condition => styles.warning,
                Mark::Flow => styles.accent,
            };
            write!(out, "{style}{text}{style:#}")?;
        }
        writeln!(out)?;
        let underline: String = pieces
            .iter()
            .map(|(text, mark)| [" ", "?", "^"][*mark as usize].repeat(text.width()))
            .collect();
        if !styles.is_colored() && !underline.trim_end().is_empty() {
            writeln!(out, "  {:width$} | {}", "", underline.trim_end())?;
        }
    }
    Ok(())
}

/// A line as runs of one mark, safe for a terminal.
fn pieces(source: &Source, line: u32, marks: &[(Span, Mark)]) -> Vec<(String, Mark)> {
    let (text, whole) = (source.text(), source.line_span(line).range());
    let shown = window(text, &whole, marks.first().map(|(span, _)| span.start() as usize));
    let code = text[shown.clone()].trim_end();
    let indent = code.len() - code.trim_start().len();
    let mut of_byte = vec![Mark::None; code.len()];
    for &(span, mark) in marks {
        let [start, end] = [span.start(), span.end()]
            .map(|at| (at as usize).saturating_sub(shown.start).clamp(indent, code.len()));
        of_byte[start..end].iter_mut().for_each(|own| *own = mark.max(*own));
    }
    let cut = |is_cut: bool| is_cut.then(|| ("…".to_owned(), Mark::None));
    let mut pieces = Vec::from_iter(cut(shown.start > whole.start));
    let mut rest = code;
    for run in of_byte.chunk_by(|a, b| a == b) {
        let (piece, others) = rest.split_at(run.len());
        pieces.push((safe(&piece.replace('\t', "    ")).into_owned(), run[0]));
        rest = others;
    }
    pieces.extend(cut(shown.end < whole.end));
    pieces
}

fn window(text: &str, line: &Range<usize>, first_mark: Option<usize>) -> Range<usize> {
    let start = match first_mark {
        Some(at) if line.len() > WINDOW => {
            text.floor_char_boundary(at.saturating_sub(LEAD).clamp(line.start, line.end))
        }
        _ => line.start,
    };
    start..text.floor_char_boundary(line.end.min(start + WINDOW))
}
