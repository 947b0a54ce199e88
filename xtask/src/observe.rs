//! `cargo xtask observe`.

mod compare;

use std::path::PathBuf;
use std::process::Command;

use anyhow::{Context, Result, ensure};

use self::compare::Observations;
use crate::measure_modes::score::percent;
use crate::workspace;

/// Run a Prolog program, and compare its real modes and flows with its profiles
///
/// This runs the program in SWI-Prolog, with all its effects. It fails if an exact procedure lacks a
/// flow that was seen.
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The file or folder to profile and watch
    path: PathBuf,

    /// A file to load; may repeat [default: PATH]
    #[arg(long, value_name = "FILE")]
    load: Vec<PathBuf>,

    /// The goal to run, in the module `user`
    #[arg(long, default_value = "main")]
    goal: String,

    /// List the predicates whose primary mode is not their commonest
    #[arg(long)]
    misses: bool,

    /// The hornflow to judge [default: this checkout's]
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
}

pub fn run(args: Args) -> Result<()> {
    let binary = args.binary.map_or_else(|| workspace::build_hornflow("dev"), Ok)?;
    let profile = ["profile", "--format", "json", "--order", "paper"];
    let output = Command::new(binary).args(profile).arg(&args.path).output()?;
    let profile = serde_json::from_slice(&output.stdout)
        .with_context(|| format!("no profile:\n{}", String::from_utf8_lossy(&output.stderr)))?;
    let files = if args.load.is_empty() { vec![args.path.clone()] } else { args.load };
    let mut observations = Observations::default();
    observations.record(&args.path, &args.goal, &files)?;

    let verdict = observations.judge(&profile);
    ensure!(verdict.predicates > 0, "no predicate of {} was called", args.path.display());
    let wrong = verdict.wrong_modes.iter().filter(|_| args.misses);
    wrong.chain(&verdict.missing_flows).for_each(|line| println!("{line}"));
    let (all, right) = (verdict.predicates, verdict.predicates - verdict.wrong_modes.len());
    println!("{right} of {all} primary modes ({:.1}%) are the commonest", percent(right, all));
    let missing = verdict.missing_flows.len();
    println!("{missing} of {} flows are missing from exact procedures", verdict.flows);
    ensure!(missing == 0, "an exact procedure lacks a flow");
    Ok(())
}
