//! What a predicate is, and what its arguments are for.

mod documentation;

use hornflow_analysis::internal::roles::indicator;
use hornflow_analysis::{Analysis, Roles};
use hornflow_ir::internal::builtins::{Availability, BuiltinId};
use hornflow_ir::internal::model::{Callee, PredId};
use hornflow_ir::internal::refs::ReferenceKind;
use hornflow_ir::{Language, ModeSource};
use lsp_types::{Hover, HoverContents, HoverParams};

pub(super) use self::documentation::documentation;
use super::Answer;
use crate::markup::Markup;
use crate::signature::{Signature, mode_sign};
use crate::view::View;

const CLONES_LISTED: usize = 8;

pub fn hover(view: View<'_>, params: HoverParams) -> Answer<Option<Hover>> {
    let offset = view.offset(params.text_document_position_params.position);
    let Some(reference) = view.reference_at(offset) else { return Ok(None) };
    let mut markup = Markup::new(view.context.client.markdown);
    match reference.callee {
        Callee::Defined(id) => predicate(view, id, &mut markup)?,
        Callee::Builtin(id) => builtin(id, &mut markup),
        _ => return Ok(None),
    }
    let range = Some(view.range(reference.name));
    Ok(Some(Hover { contents: HoverContents::Markup(markup.finish()), range }))
}

fn builtin(id: BuiltinId, markup: &mut Markup) {
    let row = id.get();
    let modes = 0..row.modes.len().max(1);
    let mut templates: Vec<_> = modes.map(|mode| Signature::of_row(row, mode).text()).collect();
    templates.dedup();
    markup.code("prolog", &templates.join("\n"));
    markup.paragraph(&match (row.library, id.availability()) {
        (Some(library), _) => format!("From library({library})."),
        (None, Availability::Dialect) => "Built into some Prolog systems.".to_owned(),
        (None, _) => "Built in.".to_owned(),
    });
}

fn predicate(view: View<'_>, id: PredId, markup: &mut Markup) -> Answer<()> {
    let (program, predicate) = (view.program, view.program.predicate(id));
    let primary = program.procedures().of(id).next();
    view.context.cancel.check()?;

    let mut templates = templates(view, id);
    let is_inferred =
        templates.is_empty() && predicate.declarations.is_empty() && primary.is_some();
    if templates.is_empty() {
        let signature = Signature::as_explained(program, id);
        let modes = primary.filter(|_| is_inferred).map(|it| &program.procedures().get(it).modes);
        templates.push(signature.with_modes(modes.map_or(&[], |modes| modes)).text());
    }
    let language = if predicate.language == Language::Mercury { "mercury" } else { "prolog" };
    markup.code(language, &templates.join("\n"));

    let facts = [
        (predicate.exported, "exported"),
        (predicate.dynamic, "dynamic"),
        (predicate.multifile, "multifile"),
        (is_inferred && predicate.visible_arity() > 0, "modes inferred"),
    ];
    let mut summary = format!("{} in {}", indicator(predicate), predicate.module);
    facts.iter().filter(|(holds, _)| *holds).for_each(|(_, fact)| summary += &format!(", {fact}"));
    markup.paragraph(&summary);

    if let Some(primary) = primary {
        let analysis = Analysis::of(program, [primary]);
        let procedure = analysis.procedure(primary);
        let (roles, names) = (Roles::new(&analysis).of(procedure), procedure.argument_names());
        let arguments = procedure.modes().iter().zip(names).zip(roles);
        markup.list(arguments.map(|((&mode, name), role)| {
            (format!("{}{name}", mode_sign(mode)), role.description().to_owned())
        }));
        if let Some((reason, _)) = procedure.approximations().next() {
            markup.paragraph(&format!("These roles are approximate ({reason})."));
        }
    }
    if let Some(text) = documentation(view, id) {
        markup.code("text", &text);
    }
    view.context.cancel.check()?;
    clones(view, id, markup);
    Ok(())
}

/// The declarations or PlDoc templates, as they are written.
fn templates(view: View<'_>, id: PredId) -> Vec<String> {
    let predicate = view.program.predicate(id);
    let mut places: Vec<_> = if predicate.language == Language::Mercury {
        let declared = view.references_to(id).filter(|it| it.kind == ReferenceKind::Template);
        let whole = declared.filter_map(|it| {
            let view = view.of(it.place.file);
            Some(view.place(view.source_file().items[view.item_at(it.name.start())?].span))
        });
        whole.collect()
    } else {
        let documented =
            predicate.declarations.iter().filter(|it| it.source == ModeSource::Documented);
        documented.filter_map(|declaration| declaration.place).collect()
    };
    places.dedup();
    let written = places.into_iter().map(|place| {
        let view = view.of(place.file);
        let (text, after) =
            (&view.text()[place.span.range()], &view.text()[place.span.end() as usize..]);
        let determinism = after.lines().next().filter(|rest| rest.trim_start().starts_with("is "));
        let lines = text.lines().map(|line| line.trim_start_matches(['%', '!']).trim());
        lines.collect::<Vec<_>>().join(" ") + determinism.unwrap_or("").trim_end()
    });
    written.collect()
}

fn clones(view: View<'_>, id: PredId, markup: &mut Markup) {
    if !view.program.predicate(id).reported {
        return;
    }
    let clones = view.snapshot.clones(id);
    match clones.len() {
        0 => return,
        1..=CLONES_LISTED => markup.paragraph("Clones:"),
        all => markup.paragraph(&format!("The first of {all} clones:")),
    }
    markup.list(clones.into_iter().take(CLONES_LISTED).map(|(other, kind)| {
        let other = view.program.predicate(other);
        (indicator(other), format!("{}, at {}", kind.as_str(), view.file_and_line(other.place)))
    }));
}
