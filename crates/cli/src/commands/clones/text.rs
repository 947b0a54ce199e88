//! The text form of clones.

use std::collections::BTreeMap;
use std::io::{self, Write};

use hornflow_analysis::{CloneGroup, CloneKind, Clones};

use super::heads;
use crate::output::Output;
use crate::style::Styles;
use crate::text::count;

pub fn write(out: &mut Output, clones: &Clones<'_>, styles: Styles) -> io::Result<()> {
    out.write_each(clones.groups(), |_, group, out| write_group(out, group, styles))?;
    if clones.groups().is_empty() {
        return writeln!(out, "No clones found.");
    }
    let mut kinds = BTreeMap::<CloneKind, usize>::new();
    clones.groups().iter().for_each(|group| *kinds.entry(group.kind()).or_default() += 1);
    let kinds: Vec<_> = kinds.iter().map(|(kind, n)| format!("{n} {}", kind.as_str())).collect();
    writeln!(out, "{}: {}", count(clones.groups().len(), "group"), kinds.join(", "))?;
    let dim = styles.dim;
    writeln!(out, "{dim}To see two side by side: hornflow compare PATH --pred A --with B{dim:#}")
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
