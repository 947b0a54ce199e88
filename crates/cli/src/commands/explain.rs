//! `hornflow explain`.

mod json;
mod text;

use hornflow_analysis::{Analysis, Roles};
use hornflow_ir::internal::model::Place;
use hornflow_ir::{Project, Selector};

use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::output::{Format, FormatArgs};
use crate::{places, select};

/// Say in words what each argument of a predicate is for, and show the source behind each flow
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// The predicate: name/arity or name//arity, perhaps after `module:` or `FILE:`
    #[arg(long, value_name = "PRED")]
    pred: Selector,

    #[command(flatten)]
    output: FormatArgs,
}

const EXAMPLES: &str = "\
Examples:
  hornflow explain src --pred merge/3
  hornflow explain src --pred parser:expression//1
  hornflow explain lists.pl --pred append/3 --mode 'append(-,-,+)' --format json";

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    let program = args.input.program(context)?;
    let analysis = Analysis::of(program, select::procedures(program, &args.pred)?);
    let roles = Roles::new(&analysis);
    let mut out = context.stdout();
    match args.output.format {
        Format::Json => json::write(&mut out, &analysis, &roles)?,
        Format::Text => text::write(&mut out, &analysis, &roles, context.styles())?,
    }
    out.finish()?;
    Ok(Status::Done)
}

/// Keeps the first place on each line. `all` must be in text order.
fn one_for_each_line(project: &Project, mut all: Vec<Place>) -> Vec<Place> {
    all.dedup_by_key(|place| (place.file, places::line(project, *place)));
    all
}
