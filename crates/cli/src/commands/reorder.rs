//! `hornflow reorder`.

use std::str::FromStr;

use hornflow_analysis::internal::order::OrderKind;
use hornflow_domain::Permutation;
use hornflow_ir::internal::model::PredId;
use hornflow_ir::{Program, Selector};
use hornflow_refactor::internal::Rewriter;
use hornflow_syntax::Severity;

use crate::apply::{self, WriteArgs};
use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::output::FormatArgs;
use crate::{select, text};

/// Move a predicate's arguments, wherever it is defined, declared and called
///
/// The files given are taken as the whole program. If a use cannot be changed safely, nothing is
/// changed, and the error says where and why.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// The predicate, as name/arity or name//arity, perhaps with module: or FILE: before it
    #[arg(long, value_name = "PRED")]
    pred: Selector,

    /// The old positions in their new order, such as 3,1,2, or `canonical`
    #[arg(long, value_name = "ORDER")]
    to: Target,

    #[command(flatten)]
    writing: WriteArgs,

    #[command(flatten)]
    output: FormatArgs,
}

const EXAMPLES: &str = "\
Examples:
  hornflow reorder src --pred route/3 --to 3,1,2
  hornflow reorder src --pred 'parser:pair//2' --to 2,1 --write
  hornflow reorder . --pred concat/3 --to canonical --write --verify 'make test'";

#[derive(Clone, Debug)]
enum Target {
    Canonical,
    Positions(Permutation),
}

impl FromStr for Target {
    type Err = String;

    fn from_str(text: &str) -> Result<Target, String> {
        if text == "canonical" {
            return Ok(Target::Canonical);
        }
        let position = |part: &str| part.trim().parse::<usize>().ok()?.checked_sub(1);
        let positions: Option<Vec<_>> = text.split(',').map(position).collect();
        let positions = positions.ok_or(
            "write `canonical`, or positions from 1 with commas between them, such as 3,1,2",
        )?;
        let problem =
            format!("this is no permutation: each of 1 to {} must appear once", positions.len());
        Permutation::new(positions).map(Target::Positions).ok_or(problem)
    }
}

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    args.writing.check(&args.input)?;
    let program = match args.to {
        Target::Canonical => args.input.program(context)?,
        Target::Positions(_) => args.input.resolved(context)?,
    };
    let id = select::predicate(program, &args.pred)?;
    context.phase("finding uses");
    let rewriter = Rewriter::new(program).forcing(args.writing.force);
    let order = match &args.to {
        Target::Positions(order) => with_hidden(program, id, &args.pred, order)?,
        Target::Canonical => {
            let analysis = select::analysis(program, [&args.pred])?;
            analysis
                .arrange(analysis.roots()[0], OrderKind::Canonical, &rewriter.layout(id))
                .permutation()
                .clone()
        }
    };
    if order.is_identity() {
        context.note(&format!("{} is in that order already", apply::label(program, id)));
    }
    let rewrite = rewriter.reorder(id, order);
    for (id, obstacle) in &rewrite.skipped {
        apply::explain(program, *id, obstacle, Severity::Error, context);
    }
    apply::warn(program, &rewrite, context);
    let written = args.writing.carry_out(program, &rewrite, args.output.format, context);
    Status::findings_if(!rewrite.skipped.is_empty()).after(written)
}

/// Extends `order` to any hidden arguments that it leaves out, which keep their places.
fn with_hidden(
    program: &Program,
    id: PredId,
    selector: &Selector,
    order: &Permutation,
) -> Result<Permutation, Failure> {
    let predicate = program.predicate(id);
    let arity = predicate.arity as usize;
    let visible =
        if selector.is_grammar() { arity - 2 } else { predicate.visible_arity() as usize };
    if order.len() != visible && (order.len() != arity || selector.is_grammar()) {
        let (listed, has) =
            (text::count(order.len(), "position"), text::count(visible, "argument"));
        return Err(Failure::usage(format!(
            "--to lists {listed}, but `{selector}` has {has} to order"
        )));
    }
    let positions = order.old_positions().iter().copied().chain(order.len()..arity);
    Ok(Permutation::new(positions.collect()).expect("the positions that are added are new"))
}
