//! What `check` found, and what could not be read.

use std::collections::BTreeMap;

use hornflow_analysis::internal::lints::{Applicability, Change, Fix};
use hornflow_analysis::{Finding, Rule};
use hornflow_ir::internal::model::Place;
use hornflow_syntax::Severity;
use serde::Serialize;

use super::{Keys, Range, Report, range};
use crate::input::diagnostics;
use crate::places::line;
use crate::text::shortened;

/// A message may quote the source.
const LONGEST_MESSAGE: usize = 400;

#[derive(Serialize)]
pub struct RuleData {
    name: &'static str,
    summary: &'static str,
    help: &'static str,
}

#[derive(Serialize)]
pub struct FindingData<'a> {
    key: String,
    rule: &'static str,
    message: String,
    predicate: Option<usize>,
    place: Range,
    line: u32,
    related: Option<(Range, String)>,
    fix: Option<FixData<'a>>,
}

#[derive(Serialize)]
struct FixData<'a> {
    title: String,
    safe: bool,
    /// Empty if a refactoring makes the change.
    edits: Vec<(Range, &'a str)>,
}

#[derive(Serialize)]
pub struct Problem {
    message: String,
    place: Range,
    line: u32,
}

impl<'a> Report<'a> {
    pub(super) fn rules(&self) -> Vec<RuleData> {
        let data = |it: &Rule| RuleData { name: it.name(), summary: it.summary(), help: it.help() };
        Rule::ALL.iter().map(data).collect()
    }

    pub(super) fn findings(&self, paths: &BTreeMap<u32, String>) -> Vec<FindingData<'a>> {
        let mut keys = Keys::default();
        let is_shown = |place: Place| paths.contains_key(&place.file.0);
        let data = |finding: &'a Finding| {
            let (rule, place) = (finding.rule().name(), finding.place());
            let related = finding.related().filter(|&(place, _)| is_shown(place));
            let key = format!("{rule}/{}:{}", paths[&place.file.0], finding.key(self.program));
            FindingData {
                key: keys.distinct(key),
                rule,
                message: self.prose(finding.message()),
                predicate: self.index_of(finding.predicate()),
                place: range(place),
                line: line(&self.program.project, place),
                related: related.map(|(place, remark)| (range(place), self.prose(remark))),
                fix: finding.fix().map(|fix| self.fix(fix)),
            }
        };
        self.findings.iter().filter(|it| is_shown(it.place())).map(data).collect()
    }

    fn fix(&self, fix: &'a Fix) -> FixData<'a> {
        let edits = match &fix.change {
            &Change::Edits(file, ref edits) if self.of_file.contains_key(&file) => {
                edits.iter().map(|it| (range(Place { file, span: it.span() }), it.text())).collect()
            }
            _ => Vec::new(),
        };
        let safe = fix.applicability == Applicability::Safe;
        FixData { title: self.prose(&fix.title), safe, edits }
    }

    pub(super) fn problems(&self) -> Vec<Problem> {
        let errors = diagnostics(self.program).filter(|(file, diagnostic)| {
            diagnostic.severity() == Severity::Error && self.of_file.contains_key(file)
        });
        let problems = errors.map(|(file, diagnostic)| {
            let place = Place { file, span: diagnostic.span() };
            let message = self.prose(&shortened(diagnostic.message(), LONGEST_MESSAGE));
            Problem { message, place: range(place), line: line(&self.program.project, place) }
        });
        let mut problems: Vec<_> = problems.collect();
        problems.sort_by_key(|problem| problem.place);
        problems
    }
}
