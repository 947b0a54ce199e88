//! `hornflow rename`.

use hornflow_ir::Selector;
use hornflow_refactor::internal::Rewriter;
use hornflow_syntax::{Dialect, TermKind, read_term};

use crate::apply::{self, WriteArgs};
use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::output::FormatArgs;
use crate::select;

/// Rename a predicate, wherever it is defined, declared, documented and called
///
/// The files given are taken as the whole program. A name that is taken, imported or built in is
/// refused, and so is one that would capture another call.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[arg(long, value_name = "PRED", help = apply::PRED_HELP)]
    pred: Selector,

    /// The new name, without an arity
    #[arg(long, value_name = "NAME", value_parser = parse_name, allow_hyphen_values = true)]
    to: String,

    #[command(flatten)]
    writing: WriteArgs,

    #[command(flatten)]
    output: FormatArgs,
}

const EXAMPLES: &str = "\
Examples:
  hornflow rename src --pred step/3 --to advance
  hornflow rename src --pred src/walk.pl:12 --to advance --write --verify 'make test'";

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    args.writing.check(&args.input)?;
    let program = args.input.resolved(context)?;
    let id = select::predicate(program, &args.pred)?;
    context.phase("finding uses");
    let rewriter = Rewriter::new(program).forcing(args.writing.force);
    if program.predicate(id).name.as_str() == args.to {
        context.note(&format!("{} has that name already", apply::label(program, id)));
    }
    let rewrite = rewriter.rename(id, &args.to)?;
    args.writing.conclude(program, &rewrite, "rename", args.output.format, context)
}

/// Reads an atom, so that a slip such as `advance/3` does not become a quoted name.
pub(super) fn parse_name(text: &str) -> Result<String, &'static str> {
    let read = read_term(text, Dialect::Swi).ok().filter(|it| it.term().kind() == TermKind::Atom);
    let name = read.map(|it| it.term().name().to_string());
    name.ok_or("expected an atom, such as `advance` or `'Next step'`")
}
