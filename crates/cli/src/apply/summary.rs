//! What changed and what did not, in words and in JSON.

use std::borrow::Cow;
use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use hornflow_ir::Program;
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_refactor::internal::{Changed, Obstacle, PathStep, Rewrite};
use hornflow_syntax::{Diagnostic, quote_atom};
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

/// Says why a change that was asked for is not made.
pub fn explain_refusal(
    program: &Program,
    id: PredId,
    obstacle: &Obstacle,
    action: &str,
    context: &Context,
) {
    let message = format!("cannot {action} {}: {}", label(program, id), obstacle.kind.reason());
    explain(program, Diagnostic::error(obstacle.place.span, message), obstacle, context);
}

/// Says of each predicate that is skipped why it is.
pub fn explain_skipped(program: &Program, rewrite: &Rewrite, context: &Context) {
    for (id, obstacle) in &rewrite.skipped {
        let message = format!("skipped {}: {}", label(program, *id), obstacle.kind.reason());
        explain(program, Diagnostic::warning(obstacle.place.span, message), obstacle, context);
    }
}

/// Shows the path of an obstacle, and what the user can do.
fn explain(program: &Program, mut diagnostic: Diagnostic, obstacle: &Obstacle, context: &Context) {
    let Obstacle { kind, place, ref path } = *obstacle;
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

/// Warns of changes that keep the answers but may change how the program runs.
pub fn warn(program: &Program, rewrite: &Rewrite, context: &Context) {
    for &(id, caution, place) in &rewrite.cautions {
        let message = format!("{} {}", label(program, id), caution.message());
        context.show(program.project.file(place.file), &Diagnostic::warning(place.span, message));
    }
}

/// How many predicates changed and were skipped. `verbs` are like `["reorder", "reordered"]`.
pub fn totals(
    rewrite: &Rewrite,
    [verb, past]: [&str; 2],
    is_written: bool,
    shows_skipped: bool,
) -> String {
    let predicates = rewrite.changed.chunk_by(|one, other| one.0 == other.0).count();
    let (changed, files) =
        (text::count(predicates, "predicate"), text::count(rewrite.files.len(), "file"));
    let done = match (rewrite.changed.is_empty(), is_written) {
        (true, _) => format!("nothing to {verb}"),
        (false, true) => format!("{past} {changed} in {files}"),
        (false, false) => format!("would {verb} {changed} in {files}"),
    };
    let hint = if shows_skipped { "" } else { " (--show-skipped says where)" };
    match rewrite.skipped.len() {
        0 => done,
        skipped => format!("{done}; skipped {skipped}{hint}:{}", tally(rewrite)),
    }
}

/// How many predicates were skipped for each reason, the commonest first.
fn tally(rewrite: &Rewrite) -> String {
    let mut counts = BTreeMap::new();
    for (_, obstacle) in &rewrite.skipped {
        *counts.entry(obstacle.kind).or_insert(0_usize) += 1;
    }
    let mut counts: Vec<_> = counts.into_iter().collect();
    counts.sort_by_key(|&(_, count)| Reverse(count));
    counts.iter().map(|(kind, count)| format!("\n{count:>7}  {}", kind.reason())).collect()
}

fn from_one(positions: &[usize]) -> Vec<usize> {
    positions.iter().map(|position| position + 1).collect()
}

fn listed(positions: &[usize]) -> String {
    from_one(positions).iter().map(usize::to_string).collect::<Vec<_>>().join(",")
}

/// A line for each predicate that changed. An order is given as `--to` takes it.
pub fn write_changed(out: &mut impl Write, program: &Program, rewrite: &Rewrite) -> io::Result<()> {
    rewrite.changed.iter().try_for_each(|(id, changed)| {
        let predicate = program.predicate(*id);
        let what = match changed {
            Changed::Reordered(order) => {
                let visible = &order.old_positions()[..predicate.visible_arity() as usize];
                format!("reordered to {}", listed(visible))
            }
            Changed::Renamed(name) => format!("renamed to {}", quote_atom(name.as_str())),
            Changed::LostArguments(lost) if lost.len() == 1 => {
                format!("lost argument {}", listed(lost))
            }
            Changed::LostArguments(lost) => format!("lost arguments {}", listed(lost)),
            Changed::GainedArgument(at) => format!("gained argument {}", at + 1),
            Changed::Annotated => "annotated".to_owned(),
            Changed::Deleted => "deleted".to_owned(),
            Changed::Merged(kept) => format!("merged into {}", label(program, *kept)),
            Changed::Generalized(name) => format!("now calls {}", quote_atom(name.as_str())),
        };
        writeln!(out, "{}: {} {what}", location(program, predicate.place), label(program, *id))
    })
}

#[derive(Serialize)]
struct Document<'a, T> {
    changed: Vec<Entry<'a, Detail<'a>>>,
    skipped: Vec<Entry<'a, Skipped<'a>>>,
    warnings: Vec<Entry<'a, Warning>>,
    files: Vec<Cow<'a, str>>,
    written: bool,
    #[serde(flatten)]
    more: T,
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

/// Positions count from 1.
#[derive(Serialize)]
#[serde(untagged)]
enum Detail<'a> {
    Reordered {
        order: Vec<usize>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        breaks: Vec<json::BreachFields<'a>>,
    },
    Renamed {
        to: &'static str,
    },
    LostArguments {
        removed: Vec<usize>,
    },
    GainedArgument {
        added: usize,
    },
    Annotated {
        annotated: bool,
    },
    Merged {
        into: String,
    },
    Generalized {
        calls: &'a str,
    },
    Deleted {
        deleted: bool,
    },
}

impl<'a> Detail<'a> {
    fn of(program: &Program, rewrite: &'a Rewrite, id: PredId, changed: &Changed) -> Detail<'a> {
        match changed {
            Changed::Reordered(order) => Detail::Reordered {
                order: from_one(order.old_positions()),
                breaks: json::BreachFields::list(rewrite.breaches_of(id)),
            },
            Changed::Renamed(name) => Detail::Renamed { to: name.as_str() },
            Changed::LostArguments(lost) => Detail::LostArguments { removed: from_one(lost) },
            Changed::GainedArgument(at) => Detail::GainedArgument { added: at + 1 },
            Changed::Annotated => Detail::Annotated { annotated: true },
            Changed::Deleted => Detail::Deleted { deleted: true },
            Changed::Merged(kept) => Detail::Merged { into: label(program, *kept) },
            Changed::Generalized(name) => Detail::Generalized { calls: name.as_str() },
        }
    }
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
    more: impl Serialize,
) -> io::Result<()> {
    let nothing = Rewrite::default();
    let made = if written == Some(false) { &nothing } else { rewrite };
    let changed = made.changed.iter().map(|(id, changed)| {
        Entry::new(
            program,
            *id,
            program.predicate(*id).place,
            Detail::of(program, rewrite, *id, changed),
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
        more,
    };
    json::write_document(out, &document)
}
