//! Two clauses side by side, with their differences marked.

use std::io::{self, Write};

use anstyle::Style;
use hornflow_analysis::ComparedClause;
use unicode_width::UnicodeWidthChar;

use crate::style::Styles;
use crate::text::is_unsafe;

pub const TAB: usize = 8;

/// The characters of one row, and whether each is part of a difference.
#[derive(Default)]
pub struct Row {
    letters: Vec<(char, bool)>,
    pub width: usize,
}

impl Row {
    fn is_marked(&self) -> bool {
        self.letters.iter().any(|&(_, is_marked)| is_marked)
    }

    fn styled(&self, style: Style) -> String {
        let runs = self.letters.chunk_by(|a, b| a.1 == b.1).map(|run| {
            let text: String = run.iter().map(|&(letter, _)| letter).collect();
            if run[0].1 { format!("{style}{text}{style:#}") } else { text }
        });
        runs.collect()
    }

    fn carets(&self) -> String {
        let under = |&(letter, is_marked): &(char, bool)| {
            std::iter::repeat_n(if is_marked { '^' } else { ' ' }, letter.width().unwrap_or(0))
        };
        self.letters.iter().flat_map(under).collect()
    }
}

/// A clause's text in rows of at most `width` columns.
pub fn rows(clause: &ComparedClause<'_>, width: usize) -> Vec<Row> {
    let (mut rows, mut row) = (Vec::new(), Row::default());
    let mut differences = clause.differences().peekable();
    let mut is_indent = false;
    for (offset, letter) in clause.text().char_indices() {
        while differences.next_if(|range| range.end <= offset).is_some() {}
        is_indent = letter == '\n' || is_indent && letter.is_whitespace();
        let is_marked = !is_indent && differences.peek().is_some_and(|range| range.start <= offset);
        let shown = match letter {
            '\n' => {
                rows.push(std::mem::take(&mut row));
                continue;
            }
            '\r' => continue,
            '\t' => " ".repeat(TAB - row.width % TAB),
            _ if is_unsafe(letter) => letter.escape_default().to_string(),
            _ => letter.to_string(),
        };
        for letter in shown.chars() {
            let columns = letter.width().unwrap_or(0);
            if row.width + columns > width {
                rows.push(std::mem::take(&mut row));
            }
            row.letters.push((letter, is_marked));
            row.width += columns;
        }
    }
    rows.push(row);
    rows
}

/// Writes two columns, the first `width` wide. Without colour, carets mark the differences.
pub fn write(
    out: &mut impl Write,
    [left, right]: &[Vec<Row>; 2],
    width: usize,
    styles: Styles,
) -> io::Result<()> {
    let blank = Row::default();
    let marking = |style: Style| if styles.is_colored() { style.underline() } else { style };
    for index in 0..left.len().max(right.len()) {
        let [left, right] = [left, right].map(|rows| rows.get(index).unwrap_or(&blank));
        let padding = " ".repeat(width.saturating_sub(left.width));
        let mut line = |left: String, right: String| {
            writeln!(out, "{}", format!("  {left}{padding} │ {right}").trim_end())
        };
        line(left.styled(marking(styles.removed)), right.styled(marking(styles.added)))?;
        if !styles.is_colored() && (left.is_marked() || right.is_marked()) {
            line(left.carets(), right.carets())?;
        }
    }
    Ok(())
}
