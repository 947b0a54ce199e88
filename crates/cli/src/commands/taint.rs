//! `hornflow taint`.

mod json;
mod text;

use std::str::FromStr;

use hornflow_analysis::internal::taint::{Endpoint, Taint, TaintQuery};
use hornflow_ir::{Program, Selector};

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
    #[arg(long = "source", value_name = "PRED:I", required = true)]
    sources: Vec<Argument>,

    /// Where it must not go; may repeat
    #[arg(long = "sink", value_name = "PRED:J", required = true)]
    sinks: Vec<Argument>,

    /// Show a path to each call of a sink that is reached, and not only to the nearest
    #[arg(long)]
    each_call: bool,

    /// Exit with status 1 if there is a flow
    #[arg(long)]
    check: bool,

    #[command(flatten)]
    output: FormatArgs,
}

const EXAMPLES: &str = "\
Examples:
  hornflow taint src --source read_term/2:1 --sink shell/1:1
  hornflow taint src --source api:handle/2:1 --sink shell/1:1 --sink open/3:1 --each-call
  hornflow taint src --source getenv/2:2 --sink call/1:1 --check --format json";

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
    sources: &'a [Endpoint],
    sinks: &'a [Endpoint],
    taint: &'a Taint,
}

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    let program = args.input.program(context)?;
    let (sources, sinks) = (endpoints(program, &args.sources)?, endpoints(program, &args.sinks)?);
    let query = TaintQuery::new(program, &sources, &sinks);
    for endpoint in query.unused_endpoints() {
        context.note(&format!("no call in the program has a value at {endpoint}"));
    }
    let taint = query.run(args.each_call);
    let view = View { program, sources: &sources, sinks: &sinks, taint: &taint };

    let mut out = context.stdout();
    match args.output.format {
        Format::Json => json::write(&mut out, &view)?,
        Format::Text => text::write(&mut out, &view, args.each_call, context.styles())?,
    }
    out.finish()?;
    Ok(Status::findings_if(args.check && !taint.flows.is_empty()))
}

fn endpoints(program: &Program, arguments: &[Argument]) -> Result<Vec<Endpoint>, Failure> {
    let mut found = Vec::new();
    for Argument { selector, position } in arguments {
        let endpoint = Endpoint::new(program, selector, *position)
            .map_err(|error| Failure::usage(error.to_string()))?;
        if !found.contains(&endpoint) {
            found.push(endpoint);
        }
    }
    Ok(found)
}
