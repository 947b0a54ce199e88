//! Findings for reading.

use std::io::{self, Write};

use hornflow_analysis::Rule;
use hornflow_analysis::internal::lints::Applicability;
use hornflow_syntax::Diagnostic;

use super::Report;
use crate::output::Output;
use crate::style::Styles;
use crate::text::count;
use crate::{diagnostics, places};

/// `known` findings are in the baseline, and only counted.
pub fn write(
    out: &mut Output,
    report: &Report<'_>,
    known: usize,
    styles: Styles,
) -> io::Result<()> {
    let Report { program, findings, .. } = *report;
    out.write_each(findings, |_, finding, out| {
        let (place, rule) = (finding.place(), finding.rule());
        let help = match finding.fix().filter(|fix| fix.applicability == Applicability::Suggested) {
            Some(fix) => format!("{}; suggested: {}", rule.help(), fix.title),
            None => rule.help().to_owned(),
        };
        let mut diagnostic = Diagnostic::warning(place.span, finding.message()).with_help(help);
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
        let (level, file) =
            (format!("{}[{rule}]", report.severity(finding)), program.project.file(place.file));
        let style = if report.is_note(finding) { styles.accent } else { styles.warning };
        writeln!(out, "{}", diagnostics::render_as(&level, style, file, &diagnostic, styles))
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
