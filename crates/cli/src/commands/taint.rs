//! `hornflow taint`.

mod json;
mod text;

use std::path::PathBuf;
use std::str::FromStr;

use clap::ValueEnum;
use hornflow_analysis::taint::{Absence, Flow, Preset, QueryError, TaintQuery};
use hornflow_ir::{Program, Selector};
use hornflow_workspace::internal::{Baseline, TaintSettings};

use super::slice::parse_position;
use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::output::{Format, FormatArgs};
use crate::text::count;

/// Show how data gets from a source argument to a sink argument
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// Where the data comes from: an argument of a predicate or built-in; may repeat
    #[arg(long = "source", value_name = "PRED:I")]
    sources: Vec<Argument>,

    /// Where it must not go; may repeat
    #[arg(long = "sink", value_name = "PRED:J")]
    sinks: Vec<Argument>,

    /// A predicate at which data stops; may repeat
    #[arg(long = "sanitizer", value_name = "PRED")]
    sanitizers: Vec<Selector>,

    /// Add a list of sources and sinks
    #[arg(long, value_enum, value_name = "NAME")]
    preset: Option<PresetName>,

    /// Report only the flows that this file does not list
    #[arg(long, value_name = "FILE")]
    baseline: Option<PathBuf>,

    /// Record the present flows in the baseline file, and report none
    #[arg(long, requires = "baseline")]
    write_baseline: bool,

    /// Show a path to each call of a sink that is reached, and not only to the nearest
    #[arg(long)]
    each_call: bool,

    /// Exit with status 1 if there is a flow
    #[arg(long)]
    check: bool,

    #[command(flatten)]
    output: FormatArgs,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum PresetName {
    /// From HTTP input to shells, processes, files, queries and goals
    Web,
}

const EXAMPLES: &str = "\
Examples:
  hornflow taint src --source read_term/2:1 --sink shell/1:1
  hornflow taint src --source api:handle/2:1 --sink shell/1:1 --sink open/3:1 --each-call
  hornflow taint src --source getenv/2:2 --sink call/1:1 --check --format json
  hornflow taint src --preset web --sanitizer shell_quote/2 --baseline known.json --check";

/// `PRED:POSITION`.
#[derive(Clone, Debug)]
struct Argument {
    selector: Selector,
    position: usize,
}

impl FromStr for Argument {
    type Err = String;

    fn from_str(text: &str) -> Result<Argument, String> {
        let parts = text.rsplit_once(':').filter(|(_, last)| !last.contains('/'));
        let (name, number) = parts.ok_or("expected a predicate and a position, as in shell/1:1")?;
        let selector = name.parse::<Selector>().map_err(|error| error.to_string())?;
        let number = parse_position(number)?.get();
        match selector.arity().map(|arity| arity as usize) {
            Some(arity) if number > arity => {
                Err(format!("`{selector}` has {}", count(arity, "argument")))
            }
            _ => Ok(Argument { selector, position: number - 1 }),
        }
    }
}

/// The data behind both the text and the JSON output.
struct View<'a> {
    program: &'a Program,
    flows: Vec<&'a Flow<'a>>,
    absences: &'a [Absence<'a>],
    /// The number of flows that the baseline lists.
    known: usize,
}

impl Args {
    /// Takes from the settings each list that no flag gives.
    fn with_settings(mut self) -> Result<Args, Failure> {
        let TaintSettings { sources, sinks, sanitizers, .. } = self.input.settings()?.taint.clone();
        for (given, set) in [(&mut self.sources, sources), (&mut self.sinks, sinks)] {
            if given.is_empty() {
                given.extend(
                    set.into_iter().map(|(selector, position)| Argument { selector, position }),
                );
            }
        }
        if self.sanitizers.is_empty() {
            self.sanitizers = sanitizers;
        }
        if self.preset.is_none() && (self.sources.is_empty() || self.sinks.is_empty()) {
            return Err(Failure::usage(
                "give --source and --sink, or --preset, or `[taint]` in the settings",
            ));
        }
        Ok(self)
    }
}

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    let args = args.with_settings()?;
    let open = |path| Baseline::open(path, args.write_baseline).map_err(Failure::Usage);
    let baseline = args.baseline.as_deref().map(open).transpose()?;
    let program = args.input.program(context)?;
    let query = query(program, &args).map_err(|error| Failure::usage(error.to_string()))?;
    // A baseline lists calls, so that a known one does not hide a new one further away.
    let taint = query.each_call(args.each_call || baseline.is_some()).run();
    for endpoint in taint.unused_endpoints() {
        context.note(&format!("no call in the program has a value at {endpoint}"));
    }
    let mut view = View {
        program,
        flows: taint.flows().iter().collect(),
        absences: taint.absences(),
        known: 0,
    };
    if let Some(baseline) = baseline {
        subtract(baseline, &args, &mut view, context)?;
    }
    if !args.each_call {
        view.flows.dedup_by_key(|&mut flow| (flow.source(), flow.sink()));
    }

    let mut out = context.stdout();
    let written = match args.output.format {
        Format::Json => json::write(&mut out, &view),
        Format::Text => text::write(&mut out, &view, &args, context.styles()),
    };
    Status::findings_if(args.check && !view.flows.is_empty())
        .after(written.map_err(Failure::from).and_then(|()| out.finish()))
}

fn query<'p>(program: &'p Program, args: &Args) -> Result<TaintQuery<'p>, QueryError> {
    let mut query = TaintQuery::new(program);
    for Argument { selector, position } in &args.sources {
        query = query.source(selector, *position)?;
    }
    for Argument { selector, position } in &args.sinks {
        query = query.sink(selector, *position)?;
    }
    if let Some(PresetName::Web) = args.preset {
        query = query.preset(Preset::Web);
    }
    args.sanitizers.iter().try_fold(query, TaintQuery::sanitizer)
}

/// Takes the flows that the baseline lists out of the view, after recording them if that is asked.
fn subtract(
    baseline: Baseline,
    args: &Args,
    view: &mut View<'_>,
    context: &Context,
) -> Result<(), Failure> {
    let pairs = view.flows.iter().map(|flow| (flow.source(), flow.sink()));
    let pairs = pairs.chain(view.absences.iter().map(|it| (it.source(), it.sink())));
    let mut asked: Vec<_> = pairs.map(|(source, sink)| format!("{source} to {sink} in ")).collect();
    asked.dedup();
    let (path, found) = (baseline.path().to_owned(), view.flows.len());
    // Entries for other sources and sinks belong to another command line.
    let is_asked = |key: &str| asked.iter().any(|pair| key.starts_with(pair));
    let mut baseline = baseline.keyed(view.program, "taint").covering(is_asked);
    let identity = |flow: &&Flow<'_>| {
        (flow.steps()[flow.steps().len() - 1].location().place().file, flow.key())
    };
    if args.write_baseline {
        baseline.record(&view.flows, identity).map_err(Failure::Error)?;
        context.note(&format!("recorded {} in {}", count(found, "flow"), path.display()));
    }
    if let stale @ 1.. = baseline.subtract(&mut view.flows, identity) {
        context.note(&format!(
            "{} in the baseline no longer found; `--write-baseline` drops them",
            count(stale, "flow")
        ));
    }
    view.known = found - view.flows.len();
    Ok(())
}
