//! Writes PlDoc templates from the inferred modes.

use hashbrown::{HashMap, HashSet};
use hornflow_analysis::{Analysis, Procedure, Roles};
use hornflow_ir::internal::model::{Place, PredId, PredicateKind};
use hornflow_ir::internal::prolog::WrittenClause;
use hornflow_ir::internal::refs::Slots;
use hornflow_ir::internal::source::SourceFile;
use hornflow_ir::{Language, Program};
use hornflow_syntax::{Span, quote_atom};

use crate::patch::{FilePatch, comment_above, comment_block, start_of_indentation};
use crate::rewriter::{Changed, Rewrite};
use crate::rounds::until_settled;
use crate::safety::ObstacleKind;

/// Writes a template above each predicate that has none, or above the one that is given.
pub fn annotate(program: &Program, only: Option<PredId>) -> Rewrite {
    match only {
        Some(id) => annotate_once(program, Some(id)),
        // A template may settle the modes of a neighbour that were a guess.
        None => until_settled(program, |program| annotate_once(program, None)).0,
    }
}

fn annotate_once(program: &Program, only: Option<PredId>) -> Rewrite {
    let mut rewrite = Rewrite::default();
    if let Some(id) = only.filter(|&id| !can_have_template(program, id)) {
        return Rewrite::refused(id, ObstacleKind::Undocumentable.at(program.predicate(id).place));
    }
    let ids = (0..program.predicates.len()).map(PredId::new);
    let wanted = ids.filter(|&id| {
        only.map_or_else(|| needs_template(program, id), |only| only == id)
            && !has_template(program, id)
    });
    // A file that several modules include has its predicates in each.
    let (mut roots, mut places) = (Vec::new(), HashSet::new());
    for id in wanted.filter(|&id| places.insert(program.predicate(id).place)) {
        match program.procedures().of(id).next() {
            Some(primary) if !program.procedures().get(primary).tie_broken => roots.push(primary),
            _ => rewrite
                .skipped
                .push((id, ObstacleKind::GuessedModes.at(program.predicate(id).place))),
        }
    }
    if roots.is_empty() {
        return rewrite;
    }
    let analysis = Analysis::of(program, roots.clone());
    let roles = Roles::new(&analysis);
    let template = |procedure: Procedure<'_>| {
        let comment = roles.template(procedure);
        let heads = comment.split_inclusive('\n').take_while(|line| line.starts_with("%!"));
        (procedure.flat().predicate, heads.collect::<String>())
    };
    let templates: HashMap<_, _> =
        roots.iter().map(|&id| template(analysis.procedure(id))).collect();
    rewrite.changed.extend(templates.keys().map(|&id| (id, Changed::Annotated)));
    rewrite.with_edits(program, |patch, changed| {
        let mut styles = HashMap::new();
        for &(id, _) in changed {
            let place = program.predicate(id).place;
            let is_spaced = *styles.entry(place.file).or_insert_with(|| is_spaced(program, place));
            write_template(patch.file(place.file, id), place.span, &templates[&id], is_spaced);
        }
        Vec::new()
    })
}

/// Whether its first clause is in a Prolog file that may change, and in that file's own module.
fn can_have_template(program: &Program, id: PredId) -> bool {
    let predicate = program.predicate(id);
    let file = program.project.file(predicate.place.file);
    let home = program.names.of_file(predicate.place.file).map(|it| program.names.name(it));
    predicate.language == Language::Prolog
        && matches!(predicate.kind, PredicateKind::Plain | PredicateKind::Grammar)
        && predicate.has_clauses
        && file.role.is_reported()
        && home.is_none_or(|home| home == predicate.module)
        && file
            .items
            .get(file.item_at(predicate.place.span.start()))
            .is_some_and(|it| !it.is_directive)
}

/// A template without arguments says nothing, others decide how a hook is called, and facts that
/// nothing calls are data.
fn needs_template(program: &Program, id: PredId) -> bool {
    let predicate = program.predicate(id);
    let has_rules = || {
        predicate.definition.clauses.iter().any(|clause| {
            let file = program.project.file(clause.file);
            WrittenClause::of(file.term(&file.items[clause.item as usize]), file.language)
                .body
                .is_some()
        })
    };
    predicate.reported
        && can_have_template(program, id)
        && predicate.visible_arity() > 0
        && !predicate.multifile
        && (has_rules() || program.refs().to(id).any(|it| it.kind.is_called()))
        && program.resolver().hook(id).is_none()
}

fn has_template(program: &Program, id: PredId) -> bool {
    let (predicate, mut references) = (program.predicate(id), program.refs().to(id));
    let file = program.project.file(predicate.place.file);
    // One that names it with other arguments, or in a form that cannot be read, is not doubled.
    let item = file.item_at(predicate.place.span.start());
    let start = item.checked_sub(1).map_or(0, |before| file.items[before].span.end());
    let above = file.source.slice(Span::new(start, file.items[item].span.start()));
    let is_own = |line: &str| {
        let head = line.trim_start().strip_prefix("%!").map(str::trim_start);
        let rest = head.and_then(|head| head.strip_prefix(&*quote_atom(predicate.name.as_str())));
        rest.is_some_and(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_'))
    };
    references.any(|it| matches!(it.slots, Slots::Comment(_))) || above.lines().any(is_own)
}

/// Whether the file's first documented predicate has a blank line below its comment.
fn is_spaced(program: &Program, place: Place) -> bool {
    let (file, all) = (program.project.file(place.file), program.refs().of_file(place.file));
    let first = all.iter().find(|it| matches!(it.slots, Slots::Comment(_)));
    let block = first.and_then(|it| comment_block(file, it.place.span.start()));
    block.is_some_and(|block| is_blank_line(file, file.source.line(block.end() - 1) + 1))
}

fn is_blank_line(file: &SourceFile, line: u32) -> bool {
    !(1..=file.source.line_count()).contains(&line)
        || file.source.slice(file.source.line_span(line)).trim().is_empty()
}

/// A comment that ends in a full stop, and that one blank line parts from a clause.
fn sentences_above(file: &SourceFile, item: usize) -> Option<Span> {
    let (source, line) = (&file.source, file.source.line(file.items[item].span.start()));
    let last = line.checked_sub(2).filter(|&last| last > 0 && is_blank_line(file, line - 1))?;
    let block = comment_block(file, source.line_span(last).start())?;
    source.slice(block).trim_end().ends_with('.').then_some(block)
}

/// Prose right above the clause becomes the template's description. PlDoc reads a template only at
/// the start of a comment, so a blank line comes before it.
fn write_template(file: &mut FilePatch<'_>, head: Span, template: &str, is_spaced: bool) {
    let source = file.source;
    let item = source.item_at(head.start());
    let is_prose = |comment: &Span| {
        let text = source.source.slice(*comment).strip_prefix('%').unwrap_or_default();
        comment.start() > 0 && text.trim_start_matches([' ', '\t']).starts_with(char::is_uppercase)
    };
    let prose =
        comment_above(source, item).or_else(|| sentences_above(source, item).filter(|_| is_spaced));
    let (at, after) = match prose.filter(is_prose) {
        Some(prose) => (prose.start(), "%\n"),
        None => (source.items[item].span.start(), if is_spaced { "\n" } else { "" }),
    };
    let starts_line = start_of_indentation(source.source.text(), at).is_some();
    let before =
        if starts_line && is_blank_line(source, source.source.line(at) - 1) { "" } else { "\n" };
    file.insert_lines(at, &format!("{before}{template}{after}"));
}
