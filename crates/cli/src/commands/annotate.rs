//! `hornflow annotate`.

use hornflow_ir::Selector;
use hornflow_refactor::internal::annotate;

use crate::apply::{self, WriteArgs};
use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::output::{Format, FormatArgs};
use crate::select;

/// Write a PlDoc template above each predicate that has none
///
/// The modes are the inferred ones, and a predicate whose modes are a guess is left out. No term
/// changes, and a second run adds nothing.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[arg(long, value_name = "PRED", help = apply::PRED_HELP)]
    pred: Option<Selector>,

    #[command(flatten)]
    writing: WriteArgs,

    /// Say for each predicate that is skipped where and why
    #[arg(long)]
    show_skipped: bool,

    #[command(flatten)]
    output: FormatArgs,
}

const EXAMPLES: &str = "\
Examples:
  hornflow annotate src
  hornflow annotate src --pred total/3 --write";

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    args.writing.check(&args.input)?;
    let (program, format) = (args.input.program(context)?, args.output.format);
    let only = args.pred.as_ref().map(|pred| select::predicate(program, pred)).transpose()?;
    let rewrite = annotate(program, only);
    if let Some(id) = only {
        if rewrite.changed.is_empty() && rewrite.skipped.is_empty() {
            context.note(&format!("{} has a template already", apply::label(program, id)));
        }
        return args.writing.conclude(program, &rewrite, "annotate", format, context);
    }
    if args.show_skipped {
        apply::explain_skipped(program, &rewrite, context);
    }
    let written = args.writing.carry_out(program, &rewrite, format, context);
    if written.is_ok() && format == Format::Text {
        let verbs = ["annotate", "annotated"];
        context.note(&apply::totals(&rewrite, verbs, args.writing.write, args.show_skipped));
    }
    Status::Done.after(written)
}
