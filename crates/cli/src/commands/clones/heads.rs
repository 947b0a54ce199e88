//! Heads, one above the other, with the arguments that play one part in one column.

use std::io::{self, Write};

use hornflow_analysis::CloneMember;
use hornflow_analysis::internal::roles;
use hornflow_analysis::internal::roles::shaped_names;
use hornflow_ir::internal::model::PredicateKind;
use hornflow_syntax::quote_atom;
use unicode_width::UnicodeWidthStr;

use crate::style::Styles;
use crate::text::{safe, safe_path};

/// `module:name/arity`, as `--pred` takes it.
pub fn indicator(member: &CloneMember<'_>) -> String {
    let name = roles::indicator(member.predicate());
    let qualified = match member.module() {
        "user" => name,
        module => format!("{}:{name}", quote_atom(module)),
    };
    safe(&qualified).into_owned()
}

/// Writes a row for each member. An argument is shown by its own position and name.
pub fn write(out: &mut impl Write, members: &[&CloneMember<'_>], styles: Styles) -> io::Result<()> {
    // A grammar rule's two hidden arguments are shown only if some member has them elsewhere.
    let hides_lists = members.iter().all(|member| {
        let visible = member.predicate().visible_arity() as usize;
        member.predicate().kind == PredicateKind::Grammar
            && member.mapping().ends_with(&[Some(visible), Some(visible + 1)])
    });
    let rows: Vec<_> = members.iter().map(|member| row(member, hides_lists)).collect();
    let mut widths = vec![0; rows.iter().map(Vec::len).max().unwrap_or(0)];
    for row in &rows {
        widths.iter_mut().zip(row).for_each(|(width, (cell, _))| *width = cell.width().max(*width));
    }
    for (member, row) in members.iter().zip(&rows) {
        for (column, width) in widths.iter().enumerate() {
            let (cell, has_moved) =
                row.get(column).map_or(("", false), |(cell, moved)| (cell, *moved));
            let style = match column {
                0 => styles.name,
                _ if has_moved => styles.accent,
                _ => anstyle::Style::new(),
            };
            write!(out, "  {style}{cell}{style:#}{}", " ".repeat(width - cell.width()))?;
        }
        let (place, dim) = (member.location(), styles.dim);
        writeln!(out, "  {dim}{}:{}{dim:#}", safe_path(place.path()), place.line())?;
    }
    Ok(())
}

/// The cells of a row, and whether each is an argument in another place than the first member's.
fn row(member: &CloneMember<'_>, hides_lists: bool) -> Vec<(String, bool)> {
    let names = shaped_names(member.predicate());
    let cell = |position: usize| format!("{}:{}", position + 1, safe(names[position].as_str()));
    let mut is_unmapped = vec![true; names.len()];
    member.mapping().iter().flatten().for_each(|&position| is_unmapped[position] = false);
    let shown = member.mapping().len() - if hides_lists { 2 } else { 0 };
    let mapped = member.mapping()[..shown].iter().enumerate();
    let mapped = mapped.map(|(from, &to)| (to.map_or("-".to_owned(), cell), to != Some(from)));
    let unmapped = (0..names.len()).filter(|&position| is_unmapped[position]);
    let unmapped = unmapped.map(|position| (cell(position), true));
    [(indicator(member), false)].into_iter().chain(mapped).chain(unmapped).collect()
}
