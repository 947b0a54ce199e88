//! `hornflow remove-argument`.

use hornflow_ir::Selector;
use hornflow_refactor::internal::{Rewriter, argument_position};

use crate::apply::{self, WriteArgs};
use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::output::FormatArgs;
use crate::select;

/// Remove an argument that nothing depends on, from every head, declaration and call
///
/// The arguments that it is only handed to go with it. The files given are taken as the whole
/// program.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[arg(long, value_name = "PRED", help = apply::PRED_HELP)]
    pred: Selector,

    /// The argument, by its position from 1 or its name
    #[arg(long, value_name = "ARG")]
    argument: String,

    #[command(flatten)]
    writing: WriteArgs,

    #[command(flatten)]
    output: FormatArgs,
}

const EXAMPLES: &str = "\
Examples:
  hornflow remove-argument src --pred total/4 --argument Currency
  hornflow remove-argument src --pred 'item//2' --argument 1 --write";

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    args.writing.check(&args.input)?;
    let program = args.input.resolved(context)?;
    let id = select::predicate(program, &args.pred)?;
    let position = argument_position(program.predicate(id), &args.argument)?;
    context.phase("finding uses");
    let rewriter = Rewriter::new(program).forcing(args.writing.force);
    let (rewrite, format) = (rewriter.remove_argument(id, position), args.output.format);
    args.writing.conclude(program, &rewrite, "remove an argument of", format, context)
}
