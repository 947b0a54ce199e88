//! Findings for reading.

use std::io::{self, Write};

use hornflow_analysis::{Finding, Rule};
use hornflow_ir::Program;
use hornflow_syntax::Diagnostic;

use super::SEVERITY;
use crate::output::Output;
use crate::style::Styles;
use crate::text::count;
use crate::{diagnostics, places};

/// `known` findings are in the baseline, and only counted.
pub fn write(
    out: &mut Output,
    program: &Program,
    findings: &[Finding],
    known: usize,
    styles: Styles,
) -> io::Result<()> {
    out.write_each(findings, |_, finding, out| {
        let (place, rule) = (finding.place(), finding.rule());
        let mut diagnostic =
            Diagnostic::warning(place.span, finding.message()).with_help(rule.help());
        match finding.related() {
            Some((other, remark)) if other.file == place.file => {
                diagnostic = diagnostic.with_label(other.span, remark)
            }
            Some((other, remark)) => {
                let label = format!("{remark}: {}", places::file_and_line(&program.project, other));
                diagnostic = diagnostic.with_label(place.span, label);
            }
            None => {}
        }
        let (level, file) = (format!("{SEVERITY}[{rule}]"), program.project.file(place.file));
        writeln!(
            out,
            "{}",
            diagnostics::render_as(&level, styles.warning, file, &diagnostic, styles)
        )
    })?;

    let files = count(program.project.reported().count(), "file");
    write!(
        out,
        "{} in {files}",
        count(findings.len(), if known > 0 { "new finding" } else { "finding" })
    )?;
    let tallies = Rule::ALL
        .iter()
        .map(|&rule| (findings.iter().filter(|one| one.rule() == rule).count(), rule));
    for (nth, (number, rule)) in tallies.filter(|&(number, _)| number > 0).enumerate() {
        write!(out, "{} {number} {rule}", if nth == 0 { ":" } else { "," })?;
    }
    if known > 0 {
        write!(out, " ({known} in the baseline)")?;
    }
    writeln!(out)
}
