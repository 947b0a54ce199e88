//! The text form of clones.

use std::collections::BTreeMap;
use std::io::{self, Write};

use hornflow_analysis::{CloneGroup, CloneKind, FileCopy};

use super::{View, heads};
use crate::output::Output;
use crate::style::Styles;
use crate::text::{count, safe_path};

pub fn write(out: &mut Output, view: &View<'_>, all: bool, styles: Styles) -> io::Result<()> {
    view.file_copies.iter().try_for_each(|copy| write_copy(out, copy, styles))?;
    let listed: Vec<_> = view.groups.iter().filter(|&&(_, is_told)| all || !is_told).collect();
    out.write_each(&listed, |_, (group, _), out| write_group(out, group, styles))?;
    let known = view.clones.groups().len() - view.groups.len();
    if view.groups.is_empty() {
        return writeln!(out, "No {}clones found.", if known > 0 { "new " } else { "" });
    }
    let mut kinds = BTreeMap::<CloneKind, usize>::new();
    view.groups.iter().for_each(|(group, _)| *kinds.entry(group.kind()).or_default() += 1);
    let kinds: Vec<_> = kinds.iter().map(|(kind, n)| format!("{n} {}", kind.as_str())).collect();
    write!(out, "{}: {}", count(view.groups.len(), "group"), kinds.join(", "))?;
    if let told @ 1.. = view.groups.len() - listed.len() {
        write!(out, "; {told} in copied files, which --all-groups lists")?;
    }
    if known > 0 {
        write!(out, "; {known} more in the baseline")?;
    }
    writeln!(out)?;
    let dim = styles.dim;
    writeln!(out, "{dim}To see two side by side: hornflow compare PATH --pred A --with B{dim:#}")
}

fn write_copy(out: &mut impl Write, copy: &FileCopy<'_>, styles: Styles) -> io::Result<()> {
    let (name, [own, original]) = (styles.name, [copy.copy(), copy.original()].map(safe_path));
    writeln!(out, "{name}{own} copies {original}{name:#}, {} of it", percent(copy.share()))?;
    let (all, exact, similar) =
        (count(copy.predicates(), "predicate"), copy.exact(), copy.similar());
    writeln!(out, "  of its {all}, {exact} have an exact clone there and {similar} a similar one\n")
}

fn write_group(out: &mut impl Write, group: &CloneGroup<'_>, styles: Styles) -> io::Result<()> {
    let Styles { name, warning, .. } = styles;
    write!(out, "{name}{}{name:#}", group.kind().as_str())?;
    if group.kind() == CloneKind::Similar {
        write!(out, " {}", percent(group.similarity()))?;
    }
    write!(out, ", size {}, merging saves {}", group.size(), group.saved())?;
    if group.is_porting_trap() {
        write!(out, "  {warning}same name, different argument order{warning:#}")?;
    }
    writeln!(out)?;
    heads::write(out, &group.members().iter().collect::<Vec<_>>(), styles)?;
    writeln!(out)
}

/// Rounded down, so that only exact clones show 100%.
pub fn percent(similarity: f64) -> String {
    format!("{}%", (similarity * 1000.0).round() as u32 / 10)
}
