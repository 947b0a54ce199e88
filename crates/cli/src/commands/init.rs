//! `hornflow init`.

use std::path::PathBuf;

use hornflow_workspace::internal::{Settings, first_settings, replace_file};

use crate::context::Context;
use crate::outcome::{Failure, Status};
use crate::text::safe_path;

/// Write a first hornflow.toml, from what the project holds
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The project's folder
    #[arg(value_name = "DIR", default_value = ".")]
    folder: PathBuf,

    /// Replace the file if there is one
    #[arg(long)]
    force: bool,
}

const EXAMPLES: &str = "\
Examples:
  hornflow init
  hornflow init path/to/project --force";

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    let file = args.folder.join(Settings::FILE_NAME);
    let shown = safe_path(&file);
    if !args.folder.is_dir() {
        return Err(Failure::usage(format!("{}: no such folder", safe_path(&args.folder))));
    }
    if file.exists() && !args.force {
        return Err(Failure::error(format!("{shown} exists; pass --force to replace it")));
    }
    context.phase("reading");
    let text = first_settings(&args.folder).map_err(Failure::Error)?;
    replace_file(&file, |out| out.write_all(text.as_bytes()))
        .map_err(|error| Failure::error(format!("cannot write {shown}: {error}")))?;
    context.note(&format!("wrote {shown}"));
    Ok(Status::Done)
}
