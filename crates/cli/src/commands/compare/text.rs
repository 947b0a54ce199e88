//! The text form of a comparison.

use std::io::{self, Write};

use hashbrown::HashSet;
use hornflow_analysis::{Binding, ClausePair, CloneKind, ComparedClause, Comparison};

use unicode_width::UnicodeWidthStr;

use super::{General, columns};
use crate::commands::clones::heads;
use crate::commands::clones::text::percent;
use crate::style::Styles;
use crate::text::{safe, safe_lines};

/// The columns that the margin and the rule between the two sides take.
const FRAME: usize = 5;
/// The most characters of a variable's value that are shown.
const LONGEST_VALUE: usize = 200;

pub fn write(
    out: &mut impl Write,
    comparison: &Comparison<'_>,
    general: &General,
    width: usize,
    styles: Styles,
) -> io::Result<()> {
    let (name, share) = (styles.name, percent(comparison.similarity()));
    match comparison.kind() {
        Some(CloneKind::Similar) => writeln!(out, "{name}similar{name:#} {share}")?,
        Some(kind) => writeln!(out, "{name}{}{name:#}", kind.as_str())?,
        None => writeln!(out, "{name}no clones{name:#}, {share} in common")?,
    }
    heads::write(out, &[comparison.first(), comparison.second()], styles)?;
    for [first, second] in comparison.callees() {
        writeln!(out, "\n{name}callees{name:#}, {}", second.kind().as_str())?;
        heads::write(out, &[first, second], styles)?;
    }
    side_by_side(out, comparison.clauses(), (width - FRAME) / 2, styles)?;
    let dim = styles.dim;
    match &general.predicate {
        _ if comparison.kind().is_some_and(|kind| kind != CloneKind::Similar) => {
            generalization(out, comparison, styles)
        }
        Ok(predicate) => {
            writeln!(out, "\n{name}generalization{name:#}")?;
            indented(out, &predicate.text())?;
            writeln!(
                out,
                "\n{dim}To write it: hornflow merge PATH --pred A --with B --generalize NAME{dim:#}"
            )
        }
        Err(why) => {
            generalization(out, comparison, styles)?;
            writeln!(out, "\n{dim}This is only a pattern, and does not run: {why}.{dim:#}")
        }
    }
}

fn indented(out: &mut impl Write, text: &str) -> io::Result<()> {
    safe_lines(text)
        .lines()
        .try_for_each(|line| writeln!(out, "{}", format!("  {}", expand_tabs(line)).trim_end()))
}

fn side_by_side(
    out: &mut impl Write,
    pairs: &[ClausePair<'_>],
    most: usize,
    styles: Styles,
) -> io::Result<()> {
    let rows = |clause: Option<&ComparedClause<'_>>| {
        clause.map_or_else(Vec::new, |clause| columns::rows(clause, most))
    };
    let title = |clause: Option<&ComparedClause<'_>>| match clause {
        Some(clause) => format!("clause {}, line {}", clause.index() + 1, clause.location().line()),
        None => "no clause".to_owned(),
    };
    let widest = |pair: &ClausePair<'_>| {
        rows(pair.first()).iter().map(|row| row.width).fold(title(pair.first()).len(), usize::max)
    };
    let (width, dim) = (pairs.iter().map(widest).max().unwrap_or(0), styles.dim);
    for pair in pairs {
        let (left, right) = (title(pair.first()), title(pair.second()));
        writeln!(out, "\n  {dim}{left:width$}{dim:#} │ {dim}{right}{dim:#}")?;
        columns::write(out, &[rows(pair.first()), rows(pair.second())], width, styles)?;
    }
    Ok(())
}

fn generalization(
    out: &mut impl Write,
    comparison: &Comparison<'_>,
    styles: Styles,
) -> io::Result<()> {
    let name = styles.name;
    writeln!(out, "\n{name}generalization{name:#}")?;
    comparison.clauses().iter().try_for_each(|pair| indented(out, pair.generalization()))?;
    let mut shown = HashSet::new();
    let bindings = comparison.clauses().iter().flat_map(ClausePair::bindings);
    let bindings: Vec<&Binding> = bindings
        .filter(|binding| binding.is_difference() && shown.insert(binding.variable()))
        .collect();
    let Some(width) = bindings.iter().map(|binding| binding.variable().len()).max() else {
        return Ok(());
    };
    let [first, second] = [comparison.first(), comparison.second()].map(heads::indicator);
    writeln!(out, "\n{name}where{name:#}, in {first} │ {second}")?;
    for binding in bindings {
        let (Styles { removed, added, .. }, variable) = (styles, binding.variable());
        let (first, second) = (value(binding.first()), value(binding.second()));
        writeln!(
            out,
            "  {variable:width$} = {removed}{first}{removed:#} │ {added}{second}{added:#}"
        )?;
    }
    Ok(())
}

/// A value on one line.
fn value(text: Option<&str>) -> String {
    let Some(text) = text else { return "(absent)".to_owned() };
    let line = text.lines().map(str::trim).collect::<Vec<_>>().join(" ").replace('\t', " ");
    match line.char_indices().nth(LONGEST_VALUE) {
        Some((end, _)) => format!("{}…", safe(&line[..end])),
        None => safe(&line).into_owned(),
    }
}

/// A line whose indentation stays as it is behind a margin.
fn expand_tabs(line: &str) -> String {
    let mut expanded = String::with_capacity(line.len());
    for (index, part) in line.split('\t').enumerate() {
        if index > 0 {
            expanded += &" ".repeat(columns::TAB - expanded.width() % columns::TAB);
        }
        expanded += part;
    }
    expanded
}
