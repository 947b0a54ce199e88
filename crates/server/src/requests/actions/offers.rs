//! What can be done at a place.

use hornflow_analysis::internal::lints::{Applicability, Change};
use hornflow_analysis::internal::roles::indicator;
use hornflow_analysis::{CloneKind, Finding};
use hornflow_ir::internal::model::PredId;
use hornflow_ir::internal::refs::{Reference, ReferenceKind};
use hornflow_ir::{Language, ModeSource};
use hornflow_syntax::{Edit, Span};
use hornflow_workspace::internal::live::Problem;
use lsp_types::{CodeActionKind, Diagnostic};

use crate::cursor::{Argument, touches};
use crate::diagnostics;
use crate::requests::refactoring::Plan;
use crate::signature::Signature;
use crate::typing::Typing;
use crate::view::View;

const MERGES_OFFERED: usize = 3;

pub struct Offer {
    pub title: String,
    pub kind: CodeActionKind,
    pub plan: Plan,
    /// The finding that it removes.
    pub diagnostic: Option<Diagnostic>,
    pub is_preferred: bool,
}

impl Offer {
    fn refactoring(title: String, plan: Plan) -> Offer {
        Offer {
            title,
            kind: CodeActionKind::REFACTOR_REWRITE,
            plan,
            diagnostic: None,
            is_preferred: false,
        }
    }

    pub fn is_plain_edit(&self) -> bool {
        matches!(self.plan, Plan::Change(Change::Edits(..)))
    }
}

pub fn offers(view: View<'_>, selection: Span) -> Vec<Offer> {
    let mut found = Vec::new();
    for finding in view.snapshot.findings(view.file).iter() {
        let span = finding.place().span;
        if span.start() <= selection.end() && selection.start() <= span.end() {
            for_finding(view, finding, &mut found);
        }
    }
    if let Some((id, reference, argument)) = subject(view, selection.start()) {
        argument.into_iter().for_each(|it| for_argument(view, id, reference, it, &mut found));
        if argument.is_none() || reference.kind == ReferenceKind::Head {
            for_predicate(view, id, &mut found);
        }
    }
    found
}

fn for_finding(view: View<'_>, finding: &Finding, found: &mut Vec<Offer>) {
    let problem = Problem::of_finding(view.program, finding);
    let diagnostic =
        diagnostics::of(&problem, &view.source_file().source, view.context.client.encoding);
    let mut add = |title: String, change: Change, is_preferred: bool| {
        let (kind, diagnostic) = (CodeActionKind::QUICKFIX, Some(diagnostic.clone()));
        found.push(Offer { title, kind, plan: Plan::Change(change), diagnostic, is_preferred });
    };
    if let Some(fix) = finding.fix() {
        let (first, rest) = fix.title.split_at_checked(1).unwrap_or(("", &fix.title));
        add(
            first.to_uppercase() + rest,
            fix.change.clone(),
            fix.applicability == Applicability::Safe,
        );
    }
    let silence = Change::Edits(view.file, vec![allowance(view, finding)]);
    add(format!("Silence {} here", finding.rule()), silence, false);
}

/// A comment on a line of its own above a finding.
fn allowance(view: View<'_>, finding: &Finding) -> Edit {
    let (file, source) = (view.source_file(), &view.source_file().source);
    let mut line = source.line(finding.place().span.start());
    while line > 1 && Typing::at(file, source.line_span(line).start()).in_text {
        line -= 1;
    }
    let span = source.line_span(line);
    let text = source.slice(span);
    let indent = &text[..text.len() - text.trim_start().len()];
    let line_break = if source.text().contains("\r\n") { "\r\n" } else { "\n" };
    let comment = format!("{indent}% hornflow: allow({}){line_break}", finding.rule());
    Edit::new(Span::new(span.start(), span.start()), comment)
}

/// The project's predicate whose name is at an offset, or else the innermost one with an argument there.
fn subject(view: View<'_>, offset: u32) -> Option<(PredId, &Reference, Option<Argument>)> {
    let own = |reference: &Reference| {
        let is_reported = |id: &PredId| {
            view.of(view.program.predicate(*id).place.file).source_file().role.is_reported()
        };
        reference
            .callee
            .defined()
            .filter(is_reported)
            .filter(|&id| !view.definitions(id).is_empty())
    };
    if let Some(reference) = view.reference_at(offset) {
        return own(reference).map(|id| (id, reference, None));
    }
    let source = &view.source_file().source;
    let item = view.item_at(offset).map(|item| view.source_file().items[item].span);
    let around = view.references_in(item.unwrap_or_else(|| source.line_span(source.line(offset))));
    let reference = around
        .filter(|it| touches(it.place.span, offset))
        .min_by_key(|it| it.place.span.range().len())?;
    let argument = view.arguments(reference).into_iter().find(|it| touches(it.span, offset));
    Some((own(reference)?, reference, argument))
}

fn for_argument(
    view: View<'_>,
    id: PredId,
    reference: &Reference,
    argument: Argument,
    found: &mut Vec<Offer>,
) {
    let (signature, name) =
        (Signature::of_predicate(view.program, id), indicator(view.program.predicate(id)));
    let (Argument { position, width, .. }, count) = (argument, signature.parameters.len());
    if position + width > count {
        return;
    }
    let label = match signature.parameters[position].name {
        Some(parameter) => format!("argument {parameter} of {name}"),
        None => format!("argument {} of {name}", position + 1),
    };
    let written = view.arguments(reference);
    let width_at = |at: usize| {
        written
            .iter()
            .find(|it| (it.position..it.position + it.width).contains(&at))
            .map_or(1, |it| it.width)
    };
    // Exchanges the arguments from `start` up to `middle` with those from there up to `end`.
    let exchange = |start: usize, middle: usize, end: usize| {
        let order = (0..start).chain(middle..end).chain(start..middle).chain(end..count).collect();
        Plan::Change(Change::Reorder { predicate: id, order })
    };
    let end = position + width;
    if position > 0 {
        let plan = exchange(position - width_at(position - 1), position, end);
        found.push(Offer::refactoring(format!("Move {label} left"), plan));
    }
    if end < count {
        let plan = exchange(position, end, (end + width_at(end)).min(count));
        found.push(Offer::refactoring(format!("Move {label} right"), plan));
    }
    let removal = Change::RemoveArgument { predicate: id, position };
    if !found.iter().any(|offer| matches!(&offer.plan, Plan::Change(fix) if *fix == removal)) {
        found.push(Offer::refactoring(format!("Remove {label}"), Plan::Change(removal)));
    }
}

fn for_predicate(view: View<'_>, id: PredId, found: &mut Vec<Offer>) {
    let predicate = view.program.predicate(id);
    let name = indicator(predicate);
    if predicate.visible_arity() > 1 {
        let title = format!("Put the arguments of {name} in conventional order");
        found.push(Offer::refactoring(title, Plan::ConventionalOrder(id)));
    }
    let is_documented = predicate.declarations.iter().any(|it| it.source == ModeSource::Documented);
    if predicate.language == Language::Prolog && predicate.has_clauses && !is_documented {
        found.push(Offer::refactoring(format!("Add a template for {name}"), Plan::Template(id)));
    }
    let exact =
        view.snapshot.clones(id).into_iter().filter(|(_, kind)| *kind <= CloneKind::Permuted);
    for (kept, _) in exact.take(MERGES_OFFERED) {
        let other = view.program.predicate(kept);
        let title = format!(
            "Merge {name} into its clone {} ({})",
            indicator(other),
            view.file_and_line(other.place)
        );
        found.push(Offer::refactoring(title, Plan::Merge { kept, copy: id }));
    }
}
