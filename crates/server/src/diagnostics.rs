//! Problems as the protocol's diagnostics.

use hornflow_syntax::{Severity, Source};
use hornflow_workspace::internal::live::{Problem, Remark};
use lsp_types::{
    Diagnostic, DiagnosticRelatedInformation, DiagnosticSeverity, Location, NumberOrString,
};

use crate::positions::Encoding;
use crate::uri;

/// The code of what no rule found: an error in the text, a declaration or a mode.
const NO_RULE: &str = "syntax";

pub fn of(problem: &Problem, source: &Source, encoding: Encoding) -> Diagnostic {
    let related = |remark: &Remark| DiagnosticRelatedInformation {
        location: Location::new(
            uri::from_path(&remark.path),
            encoding.range(&remark.source, remark.span),
        ),
        message: remark.message.clone(),
    };
    let related: Vec<_> =
        problem.remarks.iter().filter(|remark| remark.path.is_absolute()).map(related).collect();
    Diagnostic {
        range: encoding.range(source, problem.span),
        severity: Some(match problem.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            _ => DiagnosticSeverity::WARNING,
        }),
        code: Some(NumberOrString::String(problem.rule.map_or(NO_RULE, |it| it.name()).to_owned())),
        source: Some("hornflow".to_owned()),
        message: match &problem.help {
            Some(help) => format!("{}\nhelp: {help}", problem.message),
            None => problem.message.clone(),
        },
        related_information: Some(related).filter(|all| !all.is_empty()),
        ..Diagnostic::default()
    }
}
