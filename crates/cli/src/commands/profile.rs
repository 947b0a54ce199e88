//! `hornflow profile`.

mod json;
mod operations;
mod summary;
mod text;

use std::mem::ManuallyDrop;

use clap::ValueEnum;
use hornflow_analysis::{Analysis, Conventions, Procedure, Repair};
use hornflow_domain::{Arrangement, PaperOrder};
use hornflow_ir::Selector;
use hornflow_ir::internal::source::Need;
use hornflow_workspace::internal::OrderSetting;
use rayon::prelude::*;

use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::output::{Format, FormatArgs};
use crate::select;

/// Show which arguments of each predicate flow into which, and through which operations
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// Only this predicate: name/arity or name//arity, perhaps after `module:` or `FILE:`; may
    /// repeat
    #[arg(long, value_name = "PRED")]
    pred: Vec<Selector>,

    /// How to order arguments [default: canonical]
    #[arg(long, value_enum)]
    order: Option<OrderName>,

    /// List the program points behind each flow
    #[arg(long)]
    points: bool,

    /// Show the ordered profile: arguments sorted, targets renumbered, every operation named
    #[arg(long)]
    ordered: bool,

    #[command(flatten)]
    output: FormatArgs,
}

#[derive(Clone, Copy, Debug, Default, ValueEnum)]
pub(super) enum OrderName {
    /// By the counts of what leaves each argument; ties keep their order
    Paper,
    /// Inputs first, then as the paper's, then by the whole definition; only symmetries tie
    #[default]
    Canonical,
    /// As a programmer would write it: closures and streams first, state pairs together, options last
    Conventional,
}

impl OrderName {
    /// That of the flag, or else that of the settings.
    pub fn chosen(flag: Option<OrderName>, input: &InputArgs) -> Result<OrderName, Failure> {
        let set = input.settings()?.order.map(|order| match order {
            OrderSetting::Paper => OrderName::Paper,
            OrderSetting::Canonical => OrderName::Canonical,
            OrderSetting::Conventional => OrderName::Conventional,
        });
        Ok(flag.or(set).unwrap_or_default())
    }
}

const EXAMPLES: &str = "\
Examples:
  hornflow profile src
  hornflow profile lists.pl --pred append/3 --mode 'append(-,-,+)'
  hornflow profile paper.mlp --order paper --points --format json";

/// The data behind both the text and the JSON output.
struct View<'a> {
    analysis: &'a Analysis<'a>,
    /// One for each root of the analysis.
    arrangements: &'a [Arrangement],
    conventions: Option<&'a Conventions<'a>>,
    points: bool,
    ordered: bool,
}

impl<'a> View<'a> {
    fn arrangement(&self, procedure: Procedure<'_>) -> &'a Arrangement {
        &self.arrangements[self.analysis.roots().partition_point(|&root| root < procedure.id())]
    }

    /// What the written order breaks, if the order is the conventional one.
    fn repair(&self, procedure: Procedure<'_>) -> Option<Repair> {
        self.conventions?.repair(procedure)
    }

    /// The searches that ran out of budget, by the JSON field that each was for.
    fn exhausted(
        &self,
        procedure: Procedure<'_>,
        arrangement: &Arrangement,
    ) -> impl Iterator<Item = &'static str> + use<> {
        let order = arrangement.budget_exhausted().then_some("order");
        let psi = self.analysis.psi_budget_exhausted(procedure.id()).then_some("psi");
        order.into_iter().chain(psi)
    }
}

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    let order = OrderName::chosen(args.order, &args.input)?;
    let is_conventional = matches!(order, OrderName::Conventional);
    args.input.set_need(if is_conventional { Need::Everything } else { Need::Profiles });
    let program = args.input.program(context)?;
    // Freeing it as the process ends would only cost time.
    let analysis = ManuallyDrop::new(select::analysis(program, &args.pred)?);
    let conventions = ManuallyDrop::new(is_conventional.then(|| Conventions::new(program)));
    let arrangements = ManuallyDrop::new(arrange_all(&analysis, order, conventions.as_ref()));
    let view = View {
        analysis: &analysis,
        arrangements: &arrangements,
        conventions: conventions.as_ref(),
        points: args.points,
        ordered: args.ordered,
    };

    let _span = tracing::info_span!("print").entered();
    let mut out = context.stdout();
    match args.output.format {
        Format::Json => json::write(&mut out, &view)?,
        Format::Text => {
            text::write(&mut out, &view, context.styles())?;
            if args.pred.is_empty() {
                summary::write(&mut out, &analysis)?;
            }
        }
    }
    out.finish()?;
    Ok(Status::Done)
}

/// Computes all orders before any output, as a slow one would stall its batch of the output.
fn arrange_all(
    analysis: &Analysis<'_>,
    order: OrderName,
    conventions: Option<&Conventions<'_>>,
) -> Vec<Arrangement> {
    let _span = tracing::info_span!("order").entered();
    let procedures = analysis.roots().par_iter().with_max_len(64).map(|&id| analysis.procedure(id));
    let arrange = |procedure: Procedure<'_>| match (order, conventions) {
        (_, Some(conventions)) => conventions.order(procedure),
        (OrderName::Paper, _) => procedure.order_by(&PaperOrder),
        _ => procedure.canonical_order(),
    };
    procedures.map(arrange).collect()
}
