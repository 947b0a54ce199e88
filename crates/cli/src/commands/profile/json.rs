//! Profiles as JSON, with a line for each file and each procedure.

use std::borrow::Cow;
use std::io::{self, Write};

use hornflow_analysis::{Procedure, Repair};
use hornflow_domain::{Interaction, Operation, PointSet, Profile, Psi};
use hornflow_ir::internal::source::SourceFile;
use serde::{Serialize, Serializer};

use super::operations::tally;
use super::{View, summary};
use crate::json::{ProcedureFields, SCHEMA, write_value};
use crate::output::Output;

pub fn write(out: &mut Output, view: &View<'_>) -> io::Result<()> {
    let program = view.analysis.program();
    let files = program.project.reported().map(|(_, file)| file);
    let files: Vec<_> = files.zip(summary::errors_by_file(program)).collect();
    write!(out, "{{\n  \"schema\": {SCHEMA},\n  \"files\": ")?;
    write_array(out, &files, |&(file, errors), to| write_value(to, &File::new(file, errors)))?;
    write!(out, ",\n  \"procedures\": ")?;
    write_array(out, view.analysis.roots(), |&id, to| {
        write_procedure(to, view.analysis.procedure(id), view)
    })?;
    writeln!(out, "\n}}")
}

fn write_array<T: Sync>(
    out: &mut Output,
    items: &[T],
    write_item: impl Fn(&T, &mut Vec<u8>) -> io::Result<()> + Sync,
) -> io::Result<()> {
    out.write_all(b"[")?;
    out.write_each(items, |index, item, buffer| {
        buffer.extend_from_slice(if index == 0 { b"\n    " } else { b",\n    " });
        write_item(item, buffer)
    })?;
    out.write_all(if items.is_empty() { b"]" } else { b"\n  ]" })
}

#[derive(Serialize)]
struct File<'a> {
    path: Cow<'a, str>,
    language: &'static str,
    clauses: usize,
    errors: usize,
}

impl File<'_> {
    fn new(file: &SourceFile, errors: usize) -> File<'_> {
        let clauses = file.items.iter().filter(|item| item.active && !item.is_directive).count();
        let (path, language) = (file.path.to_string_lossy(), file.language.as_str());
        File { path, language, clauses, errors }
    }
}

/// The first fields of a procedure.
#[derive(Serialize)]
struct Entry<'a> {
    #[serde(flatten)]
    procedure: ProcedureFields<'a>,
    order: Vec<usize>,
    ties: Vec<Vec<usize>>,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "breaches")]
    breaks: Option<Repair>,
    #[serde(serialize_with = "psi")]
    psi: Psi,
    /// The searches that ran out of budget.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    budget_exhausted: Vec<&'static str>,
}

fn breaches<S: Serializer>(repair: &Option<Repair>, serializer: S) -> Result<S::Ok, S::Error> {
    repair
        .as_ref()
        .map(|repair| crate::json::BreachFields::list(repair.breaches()))
        .serialize(serializer)
}

impl<'a> Entry<'a> {
    fn new(procedure: Procedure<'a>, view: &View<'a>) -> Entry<'a> {
        let arrangement = view.arrangement(procedure);
        let from_one = |positions: &[usize]| positions.iter().map(|old| old + 1).collect();
        Entry {
            procedure: ProcedureFields::of(procedure),
            order: from_one(arrangement.permutation().old_positions()),
            ties: arrangement.ties().iter().map(|group| from_one(group)).collect(),
            breaks: view.repair(procedure),
            psi: procedure.psi(),
            budget_exhausted: view.exhausted(procedure, arrangement).collect(),
        }
    }
}

fn write_procedure(out: &mut Vec<u8>, procedure: Procedure<'_>, view: &View<'_>) -> io::Result<()> {
    write_value(out, &Entry::new(procedure, view))?;
    // The object is opened again for its other fields.
    out.pop();
    out.extend_from_slice(br#","interactions":["#);
    for (index, interaction) in procedure.profile().interactions().iter().enumerate() {
        out.extend((index > 0).then_some(b','));
        write_interaction(out, interaction, view.points);
    }
    out.push(b']');
    if view.ordered {
        let ordered = procedure.profile().permuted(view.arrangement(procedure).permutation());
        out.extend_from_slice(br#","ordered":"#);
        write_value(out, &o_sets(&ordered, view))?;
    }
    out.push(b'}');
    Ok(())
}

/// These are most of the output, and all numbers. serde would look through each key for escapes.
fn write_interaction(out: &mut Vec<u8>, interaction: &Interaction, with_points: bool) {
    #[inline(always)]
    fn number(out: &mut Vec<u8>, before: &str, value: usize) {
        out.extend_from_slice(before.as_bytes());
        out.extend(itoa::Buffer::new().format(value).bytes());
    }
    number(out, r#"{"from":"#, interaction.from() + 1);
    number(out, r#","to":"#, interaction.to() + 1);
    if with_points {
        out.extend_from_slice(br#","points":["#);
        for (index, point) in interaction.points().iter().enumerate() {
            number(out, if index == 0 { "" } else { "," }, point as usize);
        }
        out.push(b']');
    }
    let counts = interaction.points().counts();
    number(out, r#","counts":{"assign":"#, counts.assign());
    number(out, r#","construct":"#, counts.construct());
    number(out, r#","deconstruct":"#, counts.deconstruct());
    number(out, r#","call":"#, counts.call());
    out.extend_from_slice(b"}}");
}

#[derive(Serialize)]
struct OSet<'a> {
    to: usize,
    operations: Vec<Tallied<'a>>,
}

#[derive(Serialize)]
struct Tallied<'a> {
    kind: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    name: Option<&'a str>,
    #[serde(skip_serializing_if = "Option::is_none")]
    arity: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    psi: Option<String>,
    count: usize,
}

fn o_sets<'a>(ordered: &Profile, view: &View<'a>) -> Vec<Vec<OSet<'a>>> {
    let o_set = |(points, to): (&PointSet, usize)| OSet {
        to: to + 1,
        operations: tally(view.analysis, points).into_iter().map(Tallied::new).collect(),
    };
    ordered.arguments().map(|argument| argument.o_sets().map(o_set).collect()).collect()
}

impl<'a> Tallied<'a> {
    fn new((operation, count): (Operation<'a>, usize)) -> Tallied<'a> {
        let (kind, functor, psi) = match operation {
            Operation::Assign => ("assign", None, None),
            Operation::Construct(functor) => ("construct", Some(functor), None),
            Operation::Deconstruct(functor) => ("deconstruct", Some(functor), None),
            Operation::External(functor) => ("external", Some(functor), None),
            Operation::Call(psi) => ("call", None, Some(psi.to_string())),
            _ => ("recursive", None, None),
        };
        let (name, arity) = functor.map(|functor| (functor.name(), functor.arity())).unzip();
        Tallied { kind, name, arity, psi, count }
    }
}

fn psi<S: Serializer>(psi: &Psi, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(psi)
}
