//! `hornflow lsp`.

use std::io::{self, BufReader};

use crate::context::Context;
use crate::outcome::{Failure, Status};

/// Serve an editor, by the Language Server Protocol on standard input and output
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// Does nothing; some editors pass it
    #[arg(long)]
    stdio: bool,
}

const EXAMPLES: &str = "\
Examples:
  hornflow lsp       what an editor starts
  hornflow lsp -v    the same, with the time of each pass on standard error";

pub fn run(_: Args, context: &Context) -> Result<Status, Failure> {
    context.progress().stop();
    hornflow_server::serve(BufReader::new(io::stdin()), io::stdout())
        .map_err(|error| Failure::error(format!("the server stopped: {error}")))?;
    Ok(Status::Done)
}
