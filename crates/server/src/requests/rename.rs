//! New names for predicates and variables.

use hornflow_ir::internal::model::{Callee, PredId};
use hornflow_ir::internal::refs::each_variable;
use hornflow_syntax::{Edit, Span, TermKind, read_term};
use lsp_types::{PrepareRenameResponse, RenameParams, TextDocumentPositionParams, WorkspaceEdit};

use super::Answer;
use super::refactoring::{Plan, Refactorer};
use crate::cursor::Variable;
use crate::view::{Failure, View};

enum Target<'a> {
    Variable(Variable<'a>),
    Predicate(PredId, Span),
}

fn target<'a>(view: View<'a>, at: &TextDocumentPositionParams) -> Answer<Option<Target<'a>>> {
    let offset = view.offset(at.position);
    if let Some(variable) = view.variable_at(offset) {
        return Ok(Some(Target::Variable(variable)));
    }
    let Some(reference) = view.reference_at(offset) else { return Ok(None) };
    match reference.callee {
        Callee::Defined(id) if !view.definitions(id).is_empty() => {
            Ok(Some(Target::Predicate(id, reference.name)))
        }
        Callee::Unknown(_) => {
            Err(Failure::refusal("No file of the project defines this predicate."))
        }
        _ => Err(Failure::refusal(
            "This predicate belongs to the system or to one of its libraries.",
        )),
    }
}

pub fn prepare(
    view: View<'_>,
    at: TextDocumentPositionParams,
) -> Answer<Option<PrepareRenameResponse>> {
    Ok(target(view, &at)?.map(
        |(Target::Variable(Variable { span, .. }) | Target::Predicate(_, span))| {
            let placeholder = view.text()[span.range()].to_owned();
            PrepareRenameResponse::RangeWithPlaceholder { range: view.range(span), placeholder }
        },
    ))
}

pub fn rename(view: View<'_>, params: RenameParams) -> Answer<WorkspaceEdit> {
    let nothing = || Failure::refusal("There is no predicate or variable here.");
    let target = target(view, &params.text_document_position)?.ok_or_else(nothing)?;
    let typed = params.new_name.trim();
    let read = read_term(typed, view.source_file().dialect).ok();
    let name_if =
        |kind| read.as_ref().map(|it| it.term()).filter(|it| it.kind() == kind).map(|it| it.name());
    match target {
        Target::Variable(variable) => {
            if name_if(TermKind::Variable).is_none_or(|name| name.as_str() != typed) {
                let reason = "A variable's name is one word that starts with a capital or `_`.";
                return Err(Failure::refusal(reason));
            }
            rename_variable(view, &variable, typed)
        }
        Target::Predicate(id, _) => {
            let reason = "A predicate's name is an atom, such as `advance` or `'Next step'`.";
            let name = name_if(TermKind::Atom).ok_or_else(|| Failure::refusal(reason))?;
            if name == view.program.predicate(id).name {
                return Ok(WorkspaceEdit::default());
            }
            let outcome = Refactorer::new(view).carry_out(&Plan::Rename(id, name.to_string()));
            let outcome = outcome.map_err(Failure::refusal)?;
            outcome.cautions.into_iter().for_each(|caution| view.warn(caution));
            Ok(outcome.edit)
        }
    }
}

fn rename_variable(view: View<'_>, variable: &Variable<'_>, name: &str) -> Answer<WorkspaceEdit> {
    let mut is_taken = false;
    each_variable(variable.clause, &mut |other, _| is_taken |= other.name().as_str() == name);
    let clause = &view.text()[variable.clause.span().range()];
    let reason = match name {
        _ if name == variable.name.as_str() => return Ok(WorkspaceEdit::default()),
        "_" if variable.occurrences.len() > 1 => "Each `_` is a variable of its own.".to_owned(),
        _ if is_taken && name != "_" => format!("This clause has a variable {name} already."),
        _ if clause.contains("{|") && clause.contains("|}") => {
            "This clause has a quasi quotation, whose text may name the variable.".to_owned()
        }
        _ => {
            let edits = variable.occurrences.iter().map(|&span| Edit::new(span, name));
            return Ok(view.workspace_edit(&[(view.file, edits.collect())]));
        }
    };
    Err(Failure::refusal(reason))
}
