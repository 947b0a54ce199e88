//! `hornflow clones`.

mod baseline;
pub(super) mod heads;
pub(super) mod json;
pub(super) mod text;

use std::mem::ManuallyDrop;
use std::path::PathBuf;

use hornflow_analysis::{CloneGroup, CloneOptions, Clones, FileCopy};
use hornflow_workspace::internal::Baseline;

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

    /// List the groups of a file that copies another too
    #[arg(long)]
    all_groups: bool,

    /// Report only the groups that this file does not list
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,

    /// Record the present groups in the baseline file, and report none
    #[arg(long, requires = "baseline")]
    write_baseline: bool,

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
  hornflow clones src --similarity 1 --check
  hornflow clones src --baseline known.json --write-baseline    accept what is there today
  hornflow clones src --baseline known.json --check             fail on a new copy";

/// What is reported.
pub struct View<'a> {
    clones: &'a Clones<'a>,
    /// The groups that no baseline lists, each with whether a file copy stands for it.
    groups: Vec<(&'a CloneGroup<'a>, bool)>,
    file_copies: Vec<&'a FileCopy<'a>>,
}

impl<'a> View<'a> {
    /// A file copy that is known in part is not told again: its new groups say more.
    fn new(clones: &'a Clones<'a>, new: &[usize]) -> View<'a> {
        let is_new =
            |copy: &&FileCopy<'_>| copy.groups().iter().all(|it| new.binary_search(it).is_ok());
        let file_copies: Vec<_> = clones.file_copies().iter().filter(is_new).collect();
        let mut is_told = vec![false; clones.groups().len()];
        file_copies.iter().flat_map(|copy| copy.groups()).for_each(|&index| is_told[index] = true);
        let groups = new.iter().map(|&index| (&clones.groups()[index], is_told[index])).collect();
        View { clones, groups, file_copies }
    }
}

/// The most predicates that a warning about the budget names.
const NAMED: usize = 5;

fn share(text: &str) -> Result<f64, &'static str> {
    let share = text.parse().ok().filter(|share| (0.0..=1.0).contains(share));
    share.ok_or("expected a number from 0 to 1, such as 0.8")
}

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    let open = |path| Baseline::open(path, args.write_baseline).map_err(Failure::Usage);
    let baseline = args.baseline.as_deref().map(open).transpose()?;
    let program = args.input.resolved(context)?;
    context.phase("finding clones");
    let options = CloneOptions::default().min_size(args.min_size).similarity(args.similarity);
    // Freeing it as the process ends would only cost time.
    let clones = ManuallyDrop::new(Clones::new(program, options));
    warn_of_budget(&clones, context);
    let new = match baseline {
        Some(baseline) => baseline::new_groups(baseline, program, clones.groups(), &args, context)?,
        None => (0..clones.groups().len()).collect(),
    };
    let view = View::new(&clones, &new);

    let _span = tracing::info_span!("print").entered();
    let mut out = context.stdout();
    let written = match args.output.format {
        Format::Json => json::write(&mut out, &view),
        Format::Text => text::write(&mut out, &view, args.all_groups, context.styles()),
    };
    let status = Status::findings_if(args.check && !view.groups.is_empty());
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
