//! `hornflow explain`.

mod json;
mod text;

use hornflow_analysis::{Analysis, Conventions, Roles};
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

    /// The predicate: name/arity or name//arity, perhaps after `module:` or `FILE:`. Without it,
    /// every predicate is explained briefly
    #[arg(long, value_name = "PRED")]
    pred: Option<Selector>,

    #[command(flatten)]
    output: FormatArgs,
}

const EXAMPLES: &str = "\
Examples:
  hornflow explain src/parser.pl

  hornflow explain src --pred merge/3
  hornflow explain src --pred parser:expression//1
  hornflow explain lists.pl --pred append/3 --mode 'append(-,-,+)' --format json";

/// What is explained, and what is known of it.
#[derive(Clone, Copy)]
struct Subject<'a> {
    analysis: &'a Analysis<'a>,
    roles: &'a Roles<'a>,
    conventions: &'a Conventions<'a>,
}

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    let program = args.input.program(context)?;
    let analysis = select::analysis(program, &args.pred)?;
    let (roles, conventions) = (Roles::new(&analysis), Conventions::new(program));
    let subject = Subject { analysis: &analysis, roles: &roles, conventions: &conventions };
    let mut out = context.stdout();
    match (args.output.format, &args.pred) {
        (Format::Json, pred) => json::write(&mut out, subject, pred.is_some())?,
        (Format::Text, None) => text::write_briefly(&mut out, subject, context.styles())?,
        (Format::Text, Some(_)) => text::write(&mut out, subject, context.styles())?,
    }
    out.finish()?;
    Ok(Status::Done)
}

/// Keeps the first place on each line. `all` must be in text order.
fn one_for_each_line(project: &Project, mut all: Vec<Place>) -> Vec<Place> {
    all.dedup_by_key(|place| (place.file, places::line(project, *place)));
    all
}
