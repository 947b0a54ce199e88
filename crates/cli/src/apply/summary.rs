//! What moved and what did not, in words and in JSON.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use hornflow_domain::Permutation;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_refactor::internal::{Obstacle, PathStep, Rewrite};
use hornflow_syntax::{Diagnostic, Severity};
use serde::Serialize;

use crate::context::Context;
use crate::{json, places, text};

/// `name/arity` or `name//arity`, with its module unless that is `user`.
pub fn label(program: &Program, id: PredId) -> String {
    places::qualified_name(program.predicate(id))
}

/// `file:line:column`.
pub fn location(program: &Program, place: Place) -> String {
    let (file, at) = (program.project.file(place.file), place.span.start());
    format!("{}:{}:{}", text::safe_path(&file.path), file.source.line(at), file.source.column(at))
}

/// Says why a predicate stays as it is, and what the user can do.
pub fn explain(
    program: &Program,
    id: PredId,
    obstacle: &Obstacle,
    severity: Severity,
    context: &Context,
) {
    let Obstacle { kind, place, ref path } = *obstacle;
    let (label, reason) = (label(program, id), kind.reason());
    let mut diagnostic = match severity {
        Severity::Error => {
            Diagnostic::error(place.span, format!("cannot reorder {label}: {reason}"))
        }
        _ => Diagnostic::warning(place.span, format!("skipped {label}: {reason}")),
    };
    let is_near = path.iter().all(|step| step.place.file == place.file);
    for step in path.iter().filter(|step| is_near && step.place != place) {
        diagnostic = diagnostic.with_label(step.place.span, step.what);
    }
    let force =
        if kind.is_doubt() { "; or pass --force to make the known edits anyway" } else { "" };
    context.show(
        program.project.file(place.file),
        &diagnostic.with_help(format!("{}{force}", kind.help())),
    );
    for step in path.iter().filter(|_| !is_near) {
        context.note(&format!("{}: {}", location(program, step.place), step.what));
    }
}

/// Warns of moves that keep the answers but may change how the program runs.
pub fn warn(program: &Program, rewrite: &Rewrite, context: &Context) {
    for &(id, caution, place) in &rewrite.cautions {
        let message = format!("{} {}", label(program, id), caution.message());
        context.show(program.project.file(place.file), &Diagnostic::warning(place.span, message));
    }
}

/// How many predicates were skipped for each reason, the commonest first.
pub fn tally(rewrite: &Rewrite) -> String {
    let mut counts = BTreeMap::new();
    for (_, obstacle) in &rewrite.skipped {
        *counts.entry(obstacle.kind).or_insert(0_usize) += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| Reverse(count));
    counts.iter().map(|(kind, count)| format!("\n{count:>7}  {}", kind.reason())).collect()
}

fn positions(order: &Permutation) -> Vec<usize> {
    order.old_positions().iter().map(|position| position + 1).collect()
}

/// A line for each predicate that moved, with its order as `--to` takes it.
pub fn write_changed(out: &mut impl Write, program: &Program, rewrite: &Rewrite) -> io::Result<()> {
    rewrite.changed.iter().try_for_each(|(id, order)| {
        let predicate = program.predicate(*id);
        let visible = positions(order).into_iter().take(predicate.visible_arity() as usize);
        let order: Vec<_> = visible.map(|position| position.to_string()).collect();
        let (place, label) = (location(program, predicate.place), label(program, *id));
        writeln!(out, "{place}: {label} reordered to {}", order.join(","))
    })
}

#[derive(Serialize)]
struct Document<'a> {
    changed: Vec<Entry<'a, Changed<'a>>>,
    skipped: Vec<Entry<'a, Skipped<'a>>>,
    warnings: Vec<Entry<'a, Warning>>,
    files: Vec<Cow<'a, str>>,
    written: bool,
}

#[derive(Serialize)]
struct Entry<'a, T> {
    module: &'a str,
    name: &'a str,
    arity: u32,
    #[serde(flatten)]
    detail: T,
    file: Cow<'a, str>,
    line: u32,
    column: u32,
}

#[derive(Serialize)]
struct Changed<'a> {
    order: Vec<usize>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    breaks: Vec<json::BreachFields<'a>>,
}

#[derive(Serialize)]
struct Skipped<'a> {
    code: &'static str,
    reason: &'static str,
    help: &'static str,
    /// `doubtful` if `--force` would make the change, else `impossible`.
    verdict: &'static str,
    path: Vec<Step<'a>>,
}

#[derive(Serialize)]
struct Step<'a> {
    file: Cow<'a, str>,
    line: u32,
    column: u32,
    message: &'static str,
}

#[derive(Serialize)]
struct Warning {
    code: &'static str,
    message: String,
}

impl<'a, T> Entry<'a, T> {
    fn new(program: &'a Program, id: PredId, place: Place, detail: T) -> Entry<'a, T> {
        let (predicate, file, at) =
            (program.predicate(id), program.project.file(place.file), place.span.start());
        Entry {
            module: predicate.module.as_str(),
            name: predicate.name.as_str(),
            arity: predicate.arity,
            detail,
            file: file.path.to_string_lossy(),
            line: file.source.line(at),
            column: file.source.column(at),
        }
    }
}

/// `written` says whether the write went through, if one was asked for. If not, nothing changed.
pub fn write_json(
    out: &mut impl Write,
    program: &Program,
    rewrite: &Rewrite,
    written: Option<bool>,
) -> io::Result<()> {
    let nothing = Rewrite::default();
    let made = if written == Some(false) { &nothing } else { rewrite };
    let changed = made.changed.iter().map(|(id, order)| {
        let breaks = json::BreachFields::list(rewrite.breaches_of(*id));
        Entry::new(
            program,
            *id,
            program.predicate(*id).place,
            Changed { order: positions(order), breaks },
        )
    });
    let skipped = rewrite.skipped.iter().map(|&(id, Obstacle { kind, place, ref path })| {
        let step = |step: &PathStep| {
            let Entry { file, line, column, .. } = Entry::new(program, id, step.place, ());
            Step { file, line, column, message: step.what }
        };
        let (verdict, path) = (
            if kind.is_doubt() { "doubtful" } else { "impossible" },
            path.iter().map(step).collect(),
        );
        let detail =
            Skipped { code: kind.code(), reason: kind.reason(), help: kind.help(), verdict, path };
        Entry::new(program, id, place, detail)
    });
    let warnings = made.cautions.iter().map(|&(id, caution, place)| {
        Entry::new(
            program,
            id,
            place,
            Warning { code: caution.code(), message: format!("it {}", caution.message()) },
        )
    });
    let document = Document {
        changed: changed.collect(),
        skipped: skipped.collect(),
        warnings: warnings.collect(),
        files: made
            .files
            .iter()
            .map(|new| program.project.file(new.file).path.to_string_lossy())
            .collect(),
        written: written == Some(true) && !made.files.is_empty(),
    };
    json::write_document(out, &document)
}
