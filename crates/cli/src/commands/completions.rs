//! `hornflow completions`.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::args::Cli;
use crate::context::Context;
use crate::outcome::{Failure, Status};

/// Print a script that completes hornflow's commands and flags in a shell
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The shell that will read the script
    shell: Shell,
}

const EXAMPLES: &str = "\
Examples:
  hornflow completions bash > ~/.local/share/bash-completion/completions/hornflow
  hornflow completions zsh > ~/.zfunc/_hornflow
  hornflow completions fish > ~/.config/fish/completions/hornflow.fish";

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    // `generate` panics on a failed write, so it gets a buffer.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "hornflow", &mut script);
    let mut out = context.stdout();
    out.write_all(&script)?;
    out.finish()?;
    Ok(Status::Done)
}
