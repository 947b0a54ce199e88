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
    write_array(out, &files, |&(file, errors)| File::new(file, errors))?;
    write!(out, ",\n  \"procedures\": ")?;
    write_array(out, view.analysis.roots(), |&id| Entry::new(view.analysis.procedure(id), view))?;
    writeln!(out, "\n}}")
}

fn write_array<T: Sync, W: Serialize>(
    out: &mut Output,
    items: &[T],
    wire: impl Fn(&T) -> W + Sync,
) -> io::Result<()> {
    out.write_all(b"[")?;
    out.write_each(items, |index, item, buffer| {
        buffer.extend_from_slice(if index == 0 { b"\n    " } else { b",\n    " });
        write_value(buffer, &wire(item))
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
    interactions: Vec<Flow<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    ordered: Option<Vec<Vec<OSet<'a>>>>,
}

fn breaches<S: Serializer>(repair: &Option<Repair>, serializer: S) -> Result<S::Ok, S::Error> {
    repair
        .as_ref()
        .map(|repair| crate::json::BreachFields::list(repair.breaches()))
        .serialize(serializer)
}

impl<'a> Entry<'a> {
    fn new(procedure: Procedure<'a>, view: &View<'a>) -> Entry<'a> {
        let (profile, arrangement) = (procedure.profile(), view.arrangement(procedure));
        let from_one = |positions: &[usize]| positions.iter().map(|old| old + 1).collect();
        Entry {
            procedure: ProcedureFields::of(procedure),
            order: from_one(arrangement.permutation().old_positions()),
            ties: arrangement.ties().iter().map(|group| from_one(group)).collect(),
            breaks: view.repair(procedure),
            psi: procedure.psi(),
            budget_exhausted: view.exhausted(procedure, arrangement).collect(),
            interactions: profile.interactions().iter().map(|it| Flow::new(it, view)).collect(),
            ordered: view
                .ordered
                .then(|| o_sets(&profile.permuted(arrangement.permutation()), view)),
        }
    }
}

#[derive(Serialize)]
struct Flow<'a> {
    from: usize,
    to: usize,
    #[serde(skip_serializing_if = "Option::is_none", serialize_with = "points")]
    points: Option<&'a PointSet>,
    counts: Counts,
}

#[derive(Serialize)]
struct Counts {
    assign: usize,
    construct: usize,
    deconstruct: usize,
    call: usize,
}

impl<'a> Flow<'a> {
    fn new(interaction: &'a Interaction, view: &View<'_>) -> Flow<'a> {
        let counts = interaction.points().counts();
        Flow {
            from: interaction.from() + 1,
            to: interaction.to() + 1,
            points: view.points.then(|| interaction.points()),
            counts: Counts {
                assign: counts.assign(),
                construct: counts.construct(),
                deconstruct: counts.deconstruct(),
                call: counts.call(),
            },
        }
    }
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

fn points<S: Serializer>(points: &Option<&PointSet>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(points.iter().flat_map(|points| points.iter()))
}
