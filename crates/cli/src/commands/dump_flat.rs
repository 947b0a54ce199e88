//! `hornflow dump flat`.

mod clause;
mod names;

use std::io::{self, Write};

use hornflow_ir::Program;
use hornflow_ir::internal::model::{PredicateKind, ProcId};
use hornflow_syntax::Symbol;
use serde::Serialize;

use self::clause::ClauseText;
use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::output::{Format, FormatArgs};
use crate::{json, places, text};

/// Print the moded flat program in .mlp syntax, with its program points
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    output: FormatArgs,
}

const EXAMPLES: &str = "\
Examples:
  hornflow dump flat lists.pl
  hornflow dump flat lists.pl --mode 'append(-,-,+)' > lists.mlp";

#[derive(Serialize)]
struct Document<'a> {
    procedures: Vec<ProcedureJson<'a>>,
}

#[derive(Serialize)]
struct ProcedureJson<'a> {
    module: &'a str,
    name: &'a str,
    arity: u32,
    flat_name: &'a str,
    modes: Vec<&'a str>,
    clauses: Vec<ClauseJson<'a>>,
}

#[derive(Serialize)]
struct ClauseJson<'a> {
    file: std::borrow::Cow<'a, str>,
    line: u32,
    text: String,
    atoms: Vec<AtomJson>,
}

#[derive(Serialize)]
struct AtomJson {
    point: u32,
    line: u32,
    text: String,
}

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    let program = args.input.program(context)?;
    let names = names::of_procedures(program);
    let procedures = program.procedures();
    let is_shown = |id: ProcId| {
        let predicate = program.predicate(procedures.get(id).predicate);
        predicate.reported && predicate.kind != PredicateKind::Directives
    };
    let mut out = context.stdout();
    if args.output.format == Format::Json {
        let shown = (0..procedures.list.len()).map(ProcId::new).filter(|&id| is_shown(id));
        let procedures = shown.map(|id| to_json(program, &names, id)).collect();
        json::write_document(&mut out, &Document { procedures })?;
    } else {
        let clauses: Vec<_> =
            procedures.clause_order.iter().filter(|(id, _)| is_shown(*id)).collect();
        out.write_each(&clauses, |place, &&(id, index), buffer| {
            if index == 0 {
                buffer.extend((place > 0).then_some(b'\n'));
                write_mode(buffer, program, names[id.index()], id)?;
            }
            buffer.write_all(ClauseText::new(program, &names, id, index).text().as_bytes())
        })?;
    }
    out.finish()?;
    Ok(Status::Done)
}

fn write_mode(out: &mut Vec<u8>, program: &Program, name: Symbol, id: ProcId) -> io::Result<()> {
    let procedure = program.procedures().get(id);
    let predicate = program.predicate(procedure.predicate);
    if name != predicate.name {
        let original = format!("{}:{}/{}", predicate.module, predicate.name, predicate.arity);
        writeln!(out, "% {}", text::safe(&original))?;
    }
    for found in &procedure.approximations {
        let line = places::line(&program.project, found.place);
        writeln!(out, "% approximate, line {line}: {}", text::safe(&found.to_string()))?;
    }
    let head = clause::goal(name, procedure.modes.iter().map(|mode| mode.as_str()));
    writeln!(out, ":- mode {}.", text::safe(&head))
}

fn to_json<'a>(program: &'a Program, names: &[Symbol], id: ProcId) -> ProcedureJson<'a> {
    let procedure = program.procedures().get(id);
    let predicate = program.predicate(procedure.predicate);
    let clauses = procedure.clauses.iter().zip(0..).map(|(clause, index)| {
        let (file, flat) =
            (program.project.file(clause.file), ClauseText::new(program, names, id, index));
        let atoms = flat.atoms().map(|(point, atom)| AtomJson {
            point,
            line: file.source.line(atom.span.start()),
            text: flat.atom(atom),
        });
        let line = file
            .source
            .line(predicate.definition.clauses[clause.source as usize].head_span.start());
        ClauseJson {
            file: file.path.to_string_lossy(),
            line,
            text: flat.text(),
            atoms: atoms.collect(),
        }
    });
    ProcedureJson {
        module: predicate.module.as_str(),
        name: predicate.name.as_str(),
        arity: predicate.arity,
        flat_name: names[id.index()].as_str(),
        modes: procedure.modes.iter().map(|mode| mode.as_str()).collect(),
        clauses: clauses.collect(),
    }
}
