//! `hornflow dump flat`.

use std::io::Write;

use hornflow_ir::Program;
use hornflow_ir::internal::model::ProcId;
use hornflow_ir::internal::print::{ClauseText, FlatPrinter};
use serde::Serialize;

use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::output::{Format, FormatArgs};
use crate::{json, text};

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
    let printer = FlatPrinter::new(program, text::safe);
    let procedures = program.procedures();
    let mut out = context.stdout();
    if args.output.format == Format::Json {
        let shown = (0..procedures.list.len()).map(ProcId::new).filter(|&id| printer.shows(id));
        let procedures = shown.map(|id| to_json(program, &printer, id)).collect();
        json::write_document(&mut out, &Document { procedures })?;
    } else {
        let clauses: Vec<_> =
            procedures.clause_order.iter().filter(|(id, _)| printer.shows(*id)).collect();
        out.write_each(&clauses, |place, &&(id, index), buffer| {
            if index == 0 {
                buffer.extend((place > 0).then_some(b'\n'));
                buffer.write_all(printer.header(id).as_bytes())?;
            }
            buffer.write_all(ClauseText::new(&printer, id, index).text().as_bytes())
        })?;
    }
    out.finish()?;
    Ok(Status::Done)
}

fn to_json<'a>(program: &'a Program, printer: &FlatPrinter<'_>, id: ProcId) -> ProcedureJson<'a> {
    let procedure = program.procedures().get(id);
    let predicate = program.predicate(procedure.predicate);
    let clauses = procedure.clauses.iter().zip(0..).map(|(clause, index)| {
        let (file, flat) = (program.project.file(clause.file), ClauseText::new(printer, id, index));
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
        flat_name: printer.name(id).as_str(),
        modes: procedure.modes.iter().map(|mode| mode.as_str()).collect(),
        clauses: clauses.collect(),
    }
}
