//! `hornflow run`.

use std::io::Write;
use std::path::PathBuf;

use hornflow_ir::{Answer, Language, RunError};
use serde::Serialize;

use crate::context::Context;
use crate::input::ReadingArgs;
use crate::outcome::{Failure, Status};
use crate::output::{Format, FormatArgs};
use crate::{json, text};

/// Run a query on a program in the paper's language (.mlp)
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// An .mlp file, a folder of them, or `-` for standard input
    #[arg(value_name = "FILE")]
    file: PathBuf,

    /// Calls and unifications, joined by commas; inputs must be ground
    query: String,

    /// Stop after this many steps
    #[arg(long, value_name = "N", default_value_t = 1_000_000)]
    limit: u64,

    /// Stop after this many answers
    #[arg(long, value_name = "N")]
    answers: Option<std::num::NonZeroUsize>,

    #[command(flatten)]
    output: FormatArgs,

    #[command(flatten)]
    reading: ReadingArgs,
}

const EXAMPLES: &str = "\
Examples:
  hornflow run paper.mlp 'app(cons(a,nil), nil, Z)'
  hornflow run numbers.mlp 'nat(N), double(N, D)' --answers 3";

#[derive(Serialize)]
struct Document<'a> {
    answers: Vec<std::collections::BTreeMap<&'a str, &'a str>>,
    /// False if the search was stopped, so that there may be more answers.
    complete: bool,
}

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    let program = args.reading.program(std::slice::from_ref(&args.file), context)?;
    if !program.project.reported().any(|(_, file)| file.language == Language::Mlp) {
        return Err(Failure::usage(format!(
            "`run` takes .mlp programs only, and {} holds none; `--language mlp` reads any file as one",
            text::safe_path(&args.file)
        )));
    }
    let wanted = args.answers.map_or(usize::MAX, usize::from);
    let mut error = None;
    let answers = program.run(&args.query, args.limit).take(wanted);
    let answers = answers.map_while(|answer| answer.map_err(|found| error = Some(found)).ok());

    let mut out = context.stdout();
    if args.output.format == Format::Json {
        let answers: Vec<Answer> = answers.collect();
        if !matches!(error, Some(RunError::Query(_))) {
            let complete = error.is_none() && answers.len() < wanted;
            let answers = answers.iter().map(|answer| answer.bindings().collect()).collect();
            json::write_document(&mut out, &Document { answers, complete })?;
        }
    } else {
        let mut any = false;
        for answer in answers {
            writeln!(out, "{}", text::safe(&answer.to_string()))?;
            any = true;
        }
        if !any && error.is_none() {
            writeln!(out, "false")?;
        }
    }
    out.finish()?;
    match error {
        None => Ok(Status::Done),
        Some(RunError::Query(message)) => Err(Failure::usage(message)),
        Some(RunError::StepLimit) => Err(Failure::error(format!(
            "stopped at the limit of {} steps; `--limit` raises it",
            args.limit
        ))),
        Some(error) => Err(Failure::error(error.to_string())),
    }
}
