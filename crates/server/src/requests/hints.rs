//! The callee's argument names at calls, and inferred modes at heads.

use hashbrown::HashMap;
use hornflow_ir::internal::model::{Clause, PredId};
use hornflow_ir::internal::refs::{Reference, ReferenceKind};
use hornflow_syntax::{Notation, Span};
use lsp_types::{InlayHint, InlayHintKind, InlayHintLabel, InlayHintParams};

use super::Answer;
use crate::signature::{Signature, mode_sign};
use crate::view::View;

/// A predicate with more clauses shows its modes only at the first.
const MANY_CLAUSES: usize = 32;

pub fn hints(view: View<'_>, params: InlayHintParams) -> Answer<Vec<InlayHint>> {
    let (wanted, file) = (view.span(params.range), view.source_file());
    // A call that starts above the range may have arguments in it.
    let start =
        view.item_at(wanted.start()).map_or(wanted.start(), |it| file.items[it].span.start());
    let (mut signatures, mut found) = (HashMap::new(), Vec::new());
    for reference in view.references_in(Span::new(start, wanted.end())) {
        if reference.term.is_none_or(|id| file.terms.get(id).notation() != Notation::Plain) {
            continue;
        }
        match (reference.kind, reference.callee.defined()) {
            (ReferenceKind::Head, Some(id)) => {
                view.context.cancel.check()?;
                found.extend(modes(view, id, reference))
            }
            (ReferenceKind::Call | ReferenceKind::Closure, _) => {
                let signature = signatures.entry(reference.callee);
                let signature =
                    signature.or_insert_with(|| Signature::of(view.program, reference.callee));
                found.extend(signature.iter().flat_map(|it| names(view, it, reference)));
            }
            _ => {}
        }
    }
    found.retain(|(offset, ..)| wanted.range().contains(&(*offset as usize)));
    found.sort_by_key(|(offset, ..)| *offset);
    found.dedup_by_key(|(offset, ..)| *offset);
    let hint = |(offset, label, kind): Hint| InlayHint {
        position: view.position(offset),
        label: InlayHintLabel::String(label),
        kind: Some(kind),
        padding_right: Some(kind == InlayHintKind::PARAMETER),
        padding_left: None,
        text_edits: None,
        tooltip: None,
        data: None,
    };
    Ok(found.into_iter().map(hint).collect())
}

type Hint = (u32, String, InlayHintKind);

/// None where the modes are written down, and in a table of facts only at the first.
fn modes(view: View<'_>, id: PredId, head: &Reference) -> Vec<Hint> {
    let predicate = view.program.predicate(id);
    let definition = &predicate.definition;
    let is_table = || definition.goals.is_empty() && definition.clauses.iter().all(Clause::is_fact);
    let is_first = predicate.place.file == view.file && predicate.place.span.contains(head.name);
    if !predicate.declarations.is_empty()
        || (!is_first && (definition.clauses.len() > MANY_CLAUSES || is_table()))
    {
        return Vec::new();
    }
    let flat = view.program.procedures();
    let Some(primary) = flat.of(id).next().map(|it| flat.get(it)) else { return Vec::new() };
    let hints = view.arguments(head).into_iter().filter_map(|argument| {
        let sign = mode_sign(*primary.modes.get(argument.position)?);
        Some((argument.span.start(), sign.to_owned(), InlayHintKind::TYPE))
    });
    hints.collect()
}

/// None for an only argument, for a goal, and where the argument says its name itself.
fn names(view: View<'_>, signature: &Signature, call: &Reference) -> Vec<Hint> {
    let row = view.program.resolver().row(call.callee).map(|id| id.get());
    let stem = |name: &'_ str| {
        name.trim_start_matches(['_', '!', '.', ':'])
            .trim_end_matches(|it: char| it.is_ascii_digit())
            .to_owned()
    };
    let hints = view.arguments(call).into_iter().filter_map(|argument| {
        let name = signature.parameters.get(argument.position)?.name?;
        let says_nothing = signature.parameters.len() == 1
            || argument.width > 1
            || stem(name).chars().count() < 2
            || row.is_some_and(|row| row.usage(argument.position).is_run())
            || stem(&view.text()[argument.span.range()]) == stem(name);
        (!says_nothing)
            .then(|| (argument.span.start(), format!("{name}:"), InlayHintKind::PARAMETER))
    });
    hints.collect()
}
