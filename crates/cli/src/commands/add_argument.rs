//! `hornflow add-argument`.

use std::num::NonZeroUsize;

use hornflow_ir::Selector;
use hornflow_refactor::internal::{NewArgument, Rewriter};

use crate::apply::{self, WriteArgs};
use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::output::FormatArgs;
use crate::select;

/// Add an argument to a predicate, at every head, declaration and call
///
/// The heads get the variable, the predicate's calls of itself hand it on, and other calls pass the
/// value. The files given are taken as the whole program.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[arg(long, value_name = "PRED", help = apply::PRED_HELP)]
    pred: Selector,

    /// The variable that the heads get
    #[arg(long, value_name = "VAR")]
    name: String,

    /// The term that callers pass
    #[arg(long, value_name = "TERM", allow_hyphen_values = true)]
    value: String,

    /// Its position from 1 [default: after the written arguments]
    #[arg(long, value_name = "I")]
    at: Option<NonZeroUsize>,

    #[command(flatten)]
    writing: WriteArgs,

    #[command(flatten)]
    output: FormatArgs,
}

const EXAMPLES: &str = "\
Examples:
  hornflow add-argument src --pred render/2 --name Options --value '[]'
  hornflow add-argument src --pred walk/3 --name Depth --value 0 --at 2 --write";

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    args.writing.check(&args.input)?;
    let program = args.input.resolved(context)?;
    let id = select::predicate(program, &args.pred)?;
    context.phase("finding uses");
    let rewriter = Rewriter::new(program).forcing(args.writing.force);
    let new =
        NewArgument { name: &args.name, value: &args.value, at: args.at.map(|at| at.get() - 1) };
    let rewrite = rewriter.add_argument(id, new)?;
    args.writing.conclude(program, &rewrite, "add an argument to", args.output.format, context)
}
