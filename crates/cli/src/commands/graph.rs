//! `hornflow graph`.

use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::output::FormatArgs;

/// Not implemented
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
  hornflow graph src";

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    args.input.program(context)?;
    Err(Failure::error("not implemented"))
}
