//! `hornflow reorder`.

use std::str::FromStr;

use hornflow_analysis::Conventions;
use hornflow_analysis::internal::order::OrderKind;
use hornflow_domain::Permutation;
use hornflow_ir::internal::model::PredId;
use hornflow_ir::{Program, Selector};
use hornflow_refactor::internal::{Rewriter, argument_position, whole_order};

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

    #[arg(long, value_name = "PRED", help = apply::PRED_HELP)]
    pred: Selector,

    /// The arguments in their new order, such as 3,1,2 or Key,Value,Table; or `conventional` or
    /// `canonical`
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
    Conventional,
    /// Each by its old position or its name.
    Arguments(Vec<String>),
}

impl FromStr for Target {
    type Err = String;

    fn from_str(text: &str) -> Result<Target, String> {
        match text {
            "canonical" => return Ok(Target::Canonical),
            "conventional" => return Ok(Target::Conventional),
            _ => {}
        }
        let items: Vec<String> = text.split(',').map(|item| item.trim().to_owned()).collect();
        let position = |item: &String| item.parse::<usize>().ok()?.checked_sub(1);
        if !items
            .iter()
            .all(|item| position(item).is_some() || item.starts_with(char::is_uppercase))
        {
            let advice = "write `conventional`, `canonical`, or positions from 1 or names with commas between them, such as 3,1,2";
            return Err(advice.to_owned());
        }
        let positions: Option<Vec<_>> = items.iter().map(position).collect();
        if positions.is_some_and(|positions| Permutation::new(positions).is_none()) {
            let count = items.len();
            return Err(format!("this is no permutation: each of 1 to {count} must appear once"));
        }
        Ok(Target::Arguments(items))
    }
}

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    args.writing.check(&args.input)?;
    let program = match args.to {
        Target::Canonical | Target::Conventional => args.input.program(context)?,
        Target::Arguments(_) => args.input.resolved(context)?,
    };
    let id = select::predicate(program, &args.pred)?;
    context.phase("finding uses");
    let rewriter = Rewriter::new(program).forcing(args.writing.force);
    let order = match &args.to {
        Target::Arguments(items) => with_hidden(program, id, &args.pred, items)?,
        Target::Conventional => Conventions::new(program).order_of(id).permutation().clone(),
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
    args.writing.conclude(program, &rewrite, "reorder", args.output.format, context)
}

/// Extends `order` to any hidden arguments that it leaves out, which keep their places.
fn with_hidden(
    program: &Program,
    id: PredId,
    selector: &Selector,
    order: &[String],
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
    let positions = order.iter().map(|item| argument_position(predicate, item));
    Ok(whole_order(predicate, &positions.collect::<Result<Vec<_>, _>>()?)?)
}
