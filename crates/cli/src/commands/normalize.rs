//! `hornflow normalize`.

use hornflow_analysis::Analysis;
use hornflow_analysis::internal::order::OrderKind;
use hornflow_ir::Program;
use hornflow_refactor::internal::{NormalizeOptions, Rewrite, Rewriter};

use super::profile::OrderName;
use crate::apply::{self, WriteArgs};
use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::output::{Format, FormatArgs};
use crate::text;

/// Put the arguments of every predicate in canonical or conventional order, where that is safe
///
/// The files given are taken as the whole program. A predicate that is skipped is no error. The
/// comment `% hornflow: keep` above a clause keeps its predicate as it is.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// How to order arguments [default: canonical]
    #[arg(long, value_enum)]
    order: Option<OrderName>,

    /// Move the arguments of exported predicates too
    #[arg(long)]
    exports: bool,

    /// Move a first argument even if clauses are picked by it, which may leave choice points
    #[arg(long)]
    allow_reindex: bool,

    /// Exit with status 1 if anything would change
    #[arg(long, conflicts_with = "write")]
    check: bool,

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
  hornflow normalize src
  hornflow normalize src --order conventional
  hornflow normalize src --check
  hornflow normalize . --exports --write --verify 'swipl -g run_tests -t halt tests.pl'";

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    args.writing.check(&args.input)?;
    let program = args.input.program(context)?;
    let rewriter = Rewriter::new(program).forcing(args.writing.force);
    context.phase("ordering");
    let (exports, allow_reindex) = (args.exports, args.allow_reindex);
    let options = |order| NormalizeOptions { order, exports, allow_reindex };
    let by = |order| rewriter.normalize(&Analysis::new(program), options(order));
    let rewrite = match OrderName::chosen(args.order, &args.input)? {
        OrderName::Paper => by(OrderKind::Paper),
        OrderName::Canonical => by(OrderKind::Canonical),
        OrderName::Conventional => rewriter.follow_conventions(options(OrderKind::default())),
    };
    if args.show_skipped {
        apply::explain_skipped(program, &rewrite, context);
    }
    if args.show_skipped || args.writing.force {
        apply::warn(program, &rewrite, context);
    }
    match args.writing.carry_out(program, &rewrite, args.output.format, context) {
        Ok(()) if args.output.format == Format::Text => {
            name_conventions(program, &rewrite, context);
            let verbs = ["reorder", "reordered"];
            context.note(&apply::totals(&rewrite, verbs, args.writing.write, args.show_skipped));
        }
        Ok(()) | Err(Failure::ClosedPipe) => {}
        Err(failure) => return Err(failure),
    }
    Ok(Status::findings_if(args.check && !rewrite.changed.is_empty()))
}

/// Says why each predicate moves. Standard output holds the diff alone.
fn name_conventions(program: &Program, rewrite: &Rewrite, context: &Context) {
    for (id, _) in &rewrite.changed {
        let (place, label) = (program.predicate(*id).place, apply::label(program, *id));
        for breach in rewrite.breaches_of(*id) {
            let (place, why) = (apply::location(program, place), text::safe(breach.description()));
            context.note(&format!("{place}: {label}: {why} [{}]", breach.convention().as_str()));
        }
    }
}
