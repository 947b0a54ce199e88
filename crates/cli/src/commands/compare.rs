//! `hornflow compare`.

mod columns;
mod json;
mod text;

use hornflow_analysis::{Comparison, Generalization, Mismatch};
use hornflow_ir::{Program, Selector};
use hornflow_syntax::Symbol;

use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::output::{Format, FormatArgs};

/// Show two predicates side by side, with their argument mapping and their generalization
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// The first predicate: name/arity or name//arity, perhaps after `module:` or `FILE:`
    #[arg(long, value_name = "PRED")]
    pred: Selector,

    /// The predicate to compare it with
    #[arg(long, value_name = "PRED")]
    with: Selector,

    /// The most columns of the side-by-side view; longer lines are folded
    #[arg(long, value_name = "N", default_value_t = 160)]
    #[arg(value_parser = clap::value_parser!(u16).range(40..))]
    width: u16,

    #[command(flatten)]
    output: FormatArgs,
}

const EXAMPLES: &str = "\
Examples:
  hornflow compare paper.mlp --pred app/3 --with concat/3
  hornflow compare src --pred old:parse//1 --with src/new.pl:parse//2 --format json";

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    let program = args.input.resolved(context)?;
    context.phase("comparing");
    let comparison = Comparison::new(program, &args.pred, &args.with)
        .map_err(|error| Failure::usage(error.to_string()))?;
    if comparison.budget_exhausted() {
        context.warning("the search ran out of budget, so the two may share more than is shown");
    }
    let general = general(program, &comparison);
    let mut out = context.stdout();
    match args.output.format {
        Format::Json => json::write(&mut out, &comparison, &general)?,
        Format::Text => {
            text::write(&mut out, &comparison, &general, args.width.into(), context.styles())?
        }
    }
    out.finish()?;
    Ok(Status::Done)
}

/// The predicate that does the work of both, with a name that the program does not have.
struct General {
    name: String,
    predicate: Result<Generalization, Mismatch>,
}

fn general(program: &Program, comparison: &Comparison<'_>) -> General {
    let own = comparison.first().name();
    let mut name = if own.starts_with(char::is_lowercase) {
        format!("general_{own}")
    } else {
        "general".into()
    };
    while program.refs().namesakes.named(Symbol::new(&name)).next().is_some() {
        name.push('_');
    }
    General { predicate: comparison.generalize(&name), name }
}
