//! `hornflow merge`.

use hornflow_ir::Selector;
use hornflow_refactor::internal::Rewriter;

use super::rename::parse_name;
use crate::apply::{self, WriteArgs};
use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::output::FormatArgs;
use crate::select;

/// Replace a clone by the predicate that it copies, or two near copies by a more general one
///
/// The files given are taken as the whole program. The copy's calls follow the other's order of
/// arguments, and its helpers go with it. An exported copy stays as one clause that calls the other.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[arg(long, value_name = "KEPT", help = apply::PRED_HELP)]
    pred: Selector,

    /// Its copy, named in the same way
    #[arg(long, value_name = "COPY")]
    with: Selector,

    /// Write a predicate of this name with the differences as parameters, and let both call it
    #[arg(long, value_name = "NAME", value_parser = parse_name)]
    generalize: Option<String>,

    #[command(flatten)]
    writing: WriteArgs,

    #[command(flatten)]
    output: FormatArgs,
}

const EXAMPLES: &str = "\
Examples:
  hornflow merge src --pred orders:labels/2 --with stock:names/2
  hornflow merge src --pred sum/2 --with product/2 --generalize fold --write";

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    args.writing.check(&args.input)?;
    let program = args.input.resolved(context)?;
    let (kept, copy) =
        (select::predicate(program, &args.pred)?, select::predicate(program, &args.with)?);
    context.phase("finding uses");
    let rewriter = Rewriter::new(program).forcing(args.writing.force);
    let rewrite = match &args.generalize {
        Some(name) => rewriter.generalize(kept, copy, name)?,
        None => rewriter.merge(kept, copy)?,
    };
    args.writing.conclude(program, &rewrite, "merge", args.output.format, context)
}
