//! `hornflow clones`.

pub(super) mod heads;
pub(super) mod json;
pub(super) mod text;

use std::mem::ManuallyDrop;

use hornflow_analysis::{CloneOptions, Clones};

use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::output::{Format, FormatArgs};

/// Find predicates that are copies of each other, whatever their argument order
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// The fewest functors, constants and variables that a clone must have; `similar` asks for half
    /// as many again
    #[arg(long, value_name = "N", default_value_t = CloneOptions::MIN_SIZE)]
    min_size: usize,

    /// The share that `similar` predicates must have in common; 1 finds only exact clones
    #[arg(long, value_name = "SHARE", default_value_t = CloneOptions::SIMILARITY)]
    #[arg(value_parser = share, allow_negative_numbers = true)]
    similarity: f64,

    /// Exit with status 1 if there are any clones
    #[arg(long)]
    check: bool,

    #[command(flatten)]
    output: FormatArgs,
}

const EXAMPLES: &str = "\
Examples:
  hornflow clones src
  hornflow clones src --min-size 40 --similarity 0.9 --format json
  hornflow clones src --similarity 1 --check";

/// The most predicates that a warning about the budget names.
const NAMED: usize = 5;

fn share(text: &str) -> Result<f64, &'static str> {
    let share = text.parse().ok().filter(|share| (0.0..=1.0).contains(share));
    share.ok_or("expected a number from 0 to 1, such as 0.8")
}

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    let program = args.input.resolved(context)?;
    context.phase("finding clones");
    let options = CloneOptions::default().min_size(args.min_size).similarity(args.similarity);
    // Freeing it as the process ends would only cost time.
    let clones = ManuallyDrop::new(Clones::new(program, options));
    warn_of_budget(&clones, context);

    let _span = tracing::info_span!("print").entered();
    let mut out = context.stdout();
    let written = match args.output.format {
        Format::Json => json::write(&mut out, &clones),
        Format::Text => text::write(&mut out, &clones, context.styles()),
    };
    let status = Status::findings_if(args.check && !clones.groups().is_empty());
    status.after(written.map_err(Failure::from).and_then(|()| out.finish()))
}

fn warn_of_budget(clones: &Clones<'_>, context: &Context) {
    let count = clones.budget_exhausted().count();
    if count == 0 {
        return;
    }
    let predicates = crate::text::count(count, "predicate");
    let mut message =
        format!("the search ran out of budget, and may have missed clones of {predicates}");
    for (name, arity, place) in clones.budget_exhausted().take(NAMED) {
        let (path, line, column) = (place.path().display(), place.line(), place.column());
        message += &format!("\n  {path}:{line}:{column}: {name}/{arity}");
    }
    context.warning(&message);
}
