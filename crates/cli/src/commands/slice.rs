//! `hornflow slice`.

mod highlight;
mod text;

use std::num::NonZeroUsize;

use hornflow_analysis::Analysis;
use hornflow_analysis::internal::slice::{Criterion, SlicePoint, slice};
use hornflow_ir::internal::model::ProcId;
use hornflow_ir::{Mode, Project, Selector};
use serde::Serialize;

use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::output::{Format, FormatArgs};
use crate::places::{Locator, Region};
use crate::text::count;
use crate::{json, select};

/// Show the source behind a flow between two arguments, through all callees
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// The predicate: name/arity or name//arity, perhaps after `module:` or `FILE:`
    #[arg(long, value_name = "PRED")]
    pred: Selector,

    /// The argument where the flow starts, counted from 1 [default: any]
    #[arg(long, value_name = "I", value_parser = parse_position)]
    from: Option<NonZeroUsize>,

    /// The argument where it ends [default: any]
    #[arg(long, value_name = "J", value_parser = parse_position)]
    to: Option<NonZeroUsize>,

    /// Add the tests that decide whether the flow happens
    #[arg(long)]
    conditions: bool,

    #[command(flatten)]
    output: FormatArgs,
}

const EXAMPLES: &str = "\
Examples:
  hornflow slice src --pred merge/3 --from 1 --to 3
  hornflow slice src --pred merge/3 --to 3 --conditions    all that makes the result, and when
  hornflow slice src --pred merge/3 --from 2 --format json";

pub fn parse_position(text: &str) -> Result<NonZeroUsize, String> {
    text.trim().parse().map_err(|_| "expected an argument's position, counted from 1".to_owned())
}

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    let program = args.input.program(context)?;
    let analysis = Analysis::of(program, select::procedures(program, &args.pred)?);
    let primary = analysis.roots()[0];
    let arity = analysis.procedure(primary).arity();
    let position = |flag: &str, number: Option<NonZeroUsize>| match number {
        Some(number) if number.get() > arity => Err(Failure::usage(format!(
            "`--{flag} {number}`: `{}` has {}",
            args.pred,
            count(arity, "argument")
        ))),
        _ => Ok(number.map(|number| number.get() - 1)),
    };
    let (from, to) = (position("from", args.from)?, position("to", args.to)?);
    let criterion = Criterion { from, to, conditions: args.conditions };
    let points = slice(&analysis, primary, criterion);
    if points.is_empty() {
        suggest_mode(&analysis, criterion, context);
    }

    let mut out = context.stdout();
    match args.output.format {
        Format::Json => json::write_document(&mut out, &Document::new(&program.project, &points))?,
        Format::Text => {
            text::write(&mut out, &analysis, primary, criterion, points, context.styles())?
        }
    }
    out.finish()?;
    Ok(Status::Done)
}

/// If the primary mode lacks the flow, names another mode that has it.
fn suggest_mode(analysis: &Analysis<'_>, criterion: Criterion, context: &Context) {
    let has_flow = |&&id: &&ProcId| {
        analysis
            .profile(id)
            .interactions()
            .iter()
            .any(|flow| criterion.matches(flow.from(), flow.to()))
    };
    if let Some(&id) = analysis.roots().iter().find(has_flow) {
        let procedure = analysis.procedure(id);
        let signs: Vec<_> = procedure
            .modes()
            .iter()
            .map(|&mode| if mode == Mode::In { "+" } else { "-" })
            .collect();
        let name = hornflow_syntax::quote_atom(procedure.name());
        context.note(&format!(
            "the flow exists in another mode: add `--mode \"{name}({})\"`",
            signs.join(",")
        ));
    }
}

#[derive(Serialize)]
struct Document<'a> {
    points: Vec<Point<'a>>,
}

#[derive(Serialize)]
struct Point<'a> {
    point: u32,
    #[serde(flatten)]
    region: Region<'a>,
    condition: bool,
}

impl<'a> Document<'a> {
    fn new(project: &'a Project, points: &[SlicePoint]) -> Document<'a> {
        let mut locator = Locator::new(project);
        let wire = |one: &SlicePoint| Point {
            point: one.point,
            region: locator.region(one.place),
            condition: one.is_condition,
        };
        Document { points: points.iter().map(wire).collect() }
    }
}
