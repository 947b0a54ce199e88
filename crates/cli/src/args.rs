//! The flags that every command takes.

use std::ffi::OsString;
use std::num::NonZeroUsize;

use clap::{ArgAction, ColorChoice, CommandFactory, FromArgMatches, Parser};

use crate::commands::Command;

/// Shows how data flows between the arguments of Prolog and Mercury predicates.
///
/// From these flows hornflow explains predicates, finds clones whatever their argument order,
/// and reorders arguments across a project. It never runs the code that it reads.
#[derive(Debug, Parser)]
#[command(name = "hornflow", version, max_term_width = 100, after_help = AFTER_HELP)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,

    /// The number of threads [default: one for each core]
    #[arg(short, long, global = true, value_name = "N", help_heading = GENERAL)]
    #[arg(value_parser = parse_jobs)]
    pub jobs: Option<NonZeroUsize>,

    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value_t, help_heading = GENERAL)]
    pub color: ColorChoice,

    /// The most errors and warnings to print, or 0 for all
    #[arg(long, global = true, value_name = "N", default_value_t = 50, help_heading = GENERAL)]
    pub max_diagnostics: usize,

    /// Log each pass to standard error; repeat for more detail
    #[arg(short, long, global = true, action = ArgAction::Count, help_heading = GENERAL)]
    pub verbose: u8,
}

impl Cli {
    /// Reads the command line, or exits. Help and usage errors are printed while it is being read,
    /// so `--color` is looked for first.
    pub fn from_arguments() -> Cli {
        let words: Vec<_> = std::env::args_os().take_while(|word| word != "--").collect();
        let choice =
            |(at, word): (usize, &OsString)| match word.to_str()?.strip_prefix("--color")? {
                "" => words.get(at + 1)?.to_str()?.parse::<ColorChoice>().ok(),
                rest => rest.strip_prefix('=')?.parse().ok(),
            };
        let color = words.iter().enumerate().rev().find_map(choice).unwrap_or_default();
        let matches = Cli::command().color(color).get_matches();
        Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
    }
}

const GENERAL: &str = "General";

const AFTER_HELP: &str = "\
Examples:
  hornflow profile src                            the flows of every predicate
  hornflow explain src --pred merge/3             one predicate, in words
  hornflow clones src                             copies, whatever their argument order
  hornflow reorder src --pred merge/3 --to 3,1,2  a diff that moves arguments at every use

Exit status: 0 done; 1 errors in the input, findings or a refused rewrite; 2 wrong usage.";

/// The count is limited because each thread reserves a large stack.
const MOST_JOBS: usize = 1024;

fn parse_jobs(text: &str) -> Result<NonZeroUsize, String> {
    let jobs = text.parse().ok().filter(|jobs: &NonZeroUsize| jobs.get() <= MOST_JOBS);
    jobs.ok_or_else(|| format!("expected a number from 1 to {MOST_JOBS}"))
}
