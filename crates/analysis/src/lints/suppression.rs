//! The comments `hornflow: allow(RULE, …)` and `hornflow: allow-file(RULE, …)`.

use hornflow_ir::Program;
use hornflow_ir::internal::model::Place;
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Diagnostic, Span};

use super::{Finding, Rule};

const MARK: &str = "hornflow:";

const WHOLE_FILE: Span = Span::new(0, u32::MAX);

/// Removes the findings that a comment allows. They must be in text order.
pub(super) fn apply(program: &Program, findings: &mut Vec<Finding>) {
    let mut current = None;
    let mut allowances = Vec::new();
    let mut in_whole_file = Vec::new();
    findings.retain(|finding| {
        let file = finding.place.file;
        if current.replace(file) != Some(file) {
            let all = allowances_of(program.project.file(file)).into_iter();
            (in_whole_file, allowances) = all.partition(|it| it.span == WHOLE_FILE);
            allowances.sort_by_key(|it| (it.rule, it.is_above_clause, it.span));
        }
        let predicate = program.predicate(finding.predicate);
        let declared = predicate.declarations.iter().filter_map(|declaration| declaration.place);
        let mut headings = declared.chain([predicate.place]).filter(|place| place.file == file);
        // The spans of one kind are whole lines or whole clauses, so none lies inside another.
        let covers = |place: Place, is_above_clause| {
            let (kind, start) = ((finding.rule, is_above_clause), place.span.start());
            let kind_of = |it: &Allowance| (it.rule, it.is_above_clause);
            let after =
                allowances.partition_point(|it| (kind_of(it), it.span.start()) <= (kind, start));
            allowances[..after]
                .last()
                .is_some_and(|it| kind_of(it) == kind && start < it.span.end())
        };
        !(in_whole_file.iter().any(|it| it.rule == finding.rule)
            || covers(finding.place, false)
            || covers(finding.place, true)
            || !allowances.is_empty() && headings.any(|place| covers(place, true)))
    });
}

pub(super) fn warnings(file: &SourceFile) -> Vec<Diagnostic> {
    let names = || Rule::ALL.iter().map(|rule| rule.name()).collect::<Vec<_>>().join(", ");
    let mut found = Vec::new();
    for &comment in &file.comments {
        match parse(&file.source.text()[comment.range()]) {
            Some(Err(Malformed)) => found.push(
                Diagnostic::warning(comment, "this comment allows nothing")
                    .with_help("write `hornflow: allow(RULE, …)`"),
            ),
            Some(Ok(request)) => {
                for name in request.names().filter(|name| Rule::named(name).is_none()) {
                    let warning =
                        Diagnostic::warning(comment, format!("there is no rule `{name}`"));
                    found.push(warning.with_help(format!("the rules are {}", names())));
                }
            }
            None => {}
        }
    }
    found
}

struct Request<'a> {
    list: &'a str,
    whole_file: bool,
}

impl Request<'_> {
    fn names(&self) -> impl Iterator<Item = &str> {
        self.list.split(',').map(str::trim)
    }
}

struct Malformed;

/// None for a comment that asks for no allowance.
fn parse(comment: &str) -> Option<Result<Request<'_>, Malformed>> {
    let text = comment.trim_start_matches(['%', '/', '*', ' ', '\t']).strip_prefix(MARK)?;
    let text = text.trim_start().strip_prefix("allow")?;
    let (text, whole_file) = text.strip_prefix("-file").map_or((text, false), |rest| (rest, true));
    let list = text.trim_start().strip_prefix('(').and_then(|rest| rest.split_once(')'));
    Some(list.map(|(list, _)| Request { list, whole_file }).ok_or(Malformed))
}

struct Allowance {
    rule: Rule,
    span: Span,
    /// Above a predicate's first clause or its declaration, it holds for the whole predicate.
    is_above_clause: bool,
}

fn allowances_of(file: &SourceFile) -> Vec<Allowance> {
    let mut found = Vec::new();
    for (index, &comment) in file.comments.iter().enumerate() {
        let Some(Ok(request)) = parse(&file.source.text()[comment.range()]) else { continue };
        let (span, is_above_clause) = match request.whole_file {
            true => (WHOLE_FILE, false),
            false => reach(file, index),
        };
        found.extend(request.names().filter_map(Rule::named).map(|rule| Allowance {
            rule,
            span,
            is_above_clause,
        }));
    }
    found
}

/// What the comment at `index` speaks of: its own line if that has code, else what follows it.
fn reach(file: &SourceFile, index: usize) -> (Span, bool) {
    let (source, comment) = (&file.source, file.comments[index]);
    let line = source.line_span(source.line(comment.start()));
    if !source.text()[line.start() as usize..comment.start() as usize].trim().is_empty() {
        return (line, false);
    }
    let next = file.item_at(comment.start());
    match file.items.get(next) {
        None => (line, false),
        Some(item) if item.span.start() >= comment.end() => (item.span, true),
        Some(_) => {
            let next_text = |from: u32| {
                (source.text().len() - source.text()[from as usize..].trim_start().len()) as u32
            };
            let mut code = next_text(comment.end());
            for later in &file.comments[index + 1..] {
                if later.start() != code {
                    break;
                }
                code = next_text(later.end());
            }
            (source.line_span(source.line(code)), false)
        }
    }
}
