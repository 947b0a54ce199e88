//! The arguments of the call that is being typed.

use hornflow_ir::Language;
use lsp_types::{
    Documentation, ParameterInformation, ParameterLabel, SignatureHelp, SignatureHelpParams,
    SignatureInformation,
};

use super::Answer;
use super::hover::documentation;
use crate::signature::Signature;
use crate::typing::Typing;
use crate::view::View;
use crate::visible::Visible;

pub fn help(view: View<'_>, params: SignatureHelpParams) -> Answer<Option<SignatureHelp>> {
    let offset = view.offset(params.text_document_position_params.position);
    let typing = Typing::at(view.source_file(), offset);
    Ok(typing.calls().find_map(|(name, commas)| {
        let mut found = view.visible(offset, name.qualifier, |it| it == name.text);
        found.sort_by_key(|it| it.arity);
        let written = view.reference_at(name.span.start());
        // In Mercury, `!X` is two arguments.
        let pairs = written.filter(|_| view.source_file().language == Language::Mercury);
        let slots = pairs.map(|it| view.arguments(it)).unwrap_or_default();
        let position = slots.get(commas).map_or(commas, |slot| slot.position);

        let signatures: Vec<_> = found.iter().filter_map(|it| information(view, it)).collect();
        let has_room = |it: &SignatureInformation| {
            it.parameters.as_ref().is_some_and(|all| all.len() > position)
        };
        let resolved = written.and_then(|it| found.iter().position(|one| one.callee == it.callee));
        let active = resolved.or_else(|| signatures.iter().position(has_room));
        Some(SignatureHelp {
            active_signature: Some(active.or(signatures.len().checked_sub(1))? as u32),
            active_parameter: Some(position as u32),
            signatures,
        })
    }))
}

fn information(view: View<'_>, visible: &Visible) -> Option<SignatureInformation> {
    let (program, defined) = (view.program, visible.callee.defined());
    let explained = defined.map(|id| Signature::as_explained(program, id));
    let mut signature = explained.or_else(|| Signature::of(program, visible.callee))?;
    signature.name = visible.name;
    let undeclared = defined.filter(|&id| program.predicate(id).declarations.is_empty());
    if let Some(primary) = undeclared.and_then(|id| program.procedures().of(id).next()) {
        signature = signature.with_modes(&program.procedures().get(primary).modes);
    }
    let (label, ranges) = signature.written();
    let column = |offset: usize| view.context.client.encoding.width(&label[..offset]);
    let parameters = ranges.into_iter().map(|range| ParameterInformation {
        label: ParameterLabel::LabelOffsets([column(range.start), column(range.end)]),
        documentation: None,
    });
    let text = defined.and_then(|id| documentation(view, id));
    let summary = text.and_then(|text| Some(text.split("\n\n").next()?.replace('\n', " ")));
    Some(SignatureInformation {
        parameters: Some(parameters.collect()),
        documentation: summary.map(Documentation::String),
        active_parameter: None,
        label,
    })
}
