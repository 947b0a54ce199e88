//! Errors, warnings and findings in one form, which outlives its program.

use std::path::PathBuf;

use hornflow_analysis::internal::lints::suppression_warnings;
use hornflow_analysis::{Finding, Rule};
use hornflow_ir::internal::model::{FileId, Place};
use hornflow_ir::{Language, Program};
use hornflow_syntax::{Diagnostic, Severity, Source, Span};

/// Something to show at a place in a file.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Problem {
    pub span: Span,
    pub severity: Severity,
    /// None for what is wrong with the text or its declarations.
    pub rule: Option<Rule>,
    pub message: String,
    pub help: Option<String>,
    pub remarks: Vec<Remark>,
    /// What it is about. This names no place.
    pub(super) key: String,
}

/// Another place that the reader of a [`Problem`] needs.
#[derive(Clone, Debug)]
#[allow(missing_docs)]
pub struct Remark {
    pub path: PathBuf,
    pub source: Source,
    pub span: Span,
    pub message: String,
}

impl Problem {
    /// All of one file, in text order. A file that is not reported on has none.
    pub(super) fn all(program: &Program, id: FileId, findings: &[Finding]) -> Vec<Problem> {
        let file = program.project.file(id);
        if !file.role.is_reported() {
            return Vec::new();
        }
        // Prolog has no mode errors, so it is spared the search for modes.
        let of_modes =
            (file.language != Language::Prolog).then(|| &program.procedures().diagnostics);
        let of_comments = suppression_warnings(program);
        let later = program.diagnostics.iter().chain(of_modes.into_iter().flatten());
        let later = later.chain(&of_comments).filter(|(file, _)| *file == id).map(|(_, it)| it);
        let diagnostics = file.diagnostics.iter().chain(later);
        let mut all: Vec<_> =
            diagnostics.map(|it| Problem::of_diagnostic(program, id, it)).collect();
        all.extend(findings.iter().map(|finding| Problem::of_finding(program, finding)));
        all.sort_by_key(|problem| problem.span);
        all
    }

    /// The problem that a finding is shown as.
    pub fn of_finding(program: &Program, finding: &Finding) -> Problem {
        let remark = |(place, message)| Remark::new(program, place, message);
        Problem {
            span: finding.place().span,
            severity: Severity::Warning,
            rule: Some(finding.rule()),
            message: finding.message().to_owned(),
            help: Some(finding.rule().help().to_owned()),
            remarks: finding.related().map(remark).into_iter().collect(),
            key: finding.key(program),
        }
    }

    fn of_diagnostic(program: &Program, file: FileId, diagnostic: &Diagnostic) -> Problem {
        let remark = |(span, message)| Remark::new(program, Place { file, span }, message);
        Problem {
            span: diagnostic.span(),
            severity: diagnostic.severity(),
            rule: None,
            message: diagnostic.message().to_owned(),
            help: diagnostic.help().map(str::to_owned),
            remarks: diagnostic.labels().map(remark).collect(),
            key: diagnostic.message().to_owned(),
        }
    }
}

impl Remark {
    fn new(program: &Program, place: Place, message: &str) -> Remark {
        let file = program.project.file(place.file);
        let (path, source) = (file.path.clone(), file.source.clone());
        Remark { path, source, span: place.span, message: message.to_owned() }
    }
}
