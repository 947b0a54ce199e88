//! The flags that name the sources, and the reading of them.

use std::path::PathBuf;

use hornflow_ir::{Program, Project};

use crate::context::Context;
use crate::outcome::Failure;

/// `PATH…`, `--library`, `--language`, `--dialect` and `--mode`.
#[derive(Debug, clap::Args)]
pub struct InputArgs {
    /// Files or folders, or `-` for standard input
    #[arg(value_name = "PATH", default_value = ".")]
    pub paths: Vec<PathBuf>,

    #[command(flatten)]
    pub reading: ReadingArgs,
}

/// The input flags without `PATH…`, for a command that names its files in another way.
#[derive(Debug, clap::Args)]
pub struct ReadingArgs {}

impl InputArgs {
    /// Reads the files, and prints their diagnostics.
    pub fn project(&self, context: &Context) -> Result<&'static Project, Failure> {
        self.reading.project(&self.paths, context)
    }

    /// Reads the files, resolves their names, and prints the diagnostics of both steps.
    pub fn program(&self, context: &Context) -> Result<&'static Program, Failure> {
        self.reading.program(&self.paths, context)
    }
}

impl ReadingArgs {
    /// As [`InputArgs::project`].
    pub fn project(&self, _: &[PathBuf], _: &Context) -> Result<&'static Project, Failure> {
        Err(Failure::error("not implemented"))
    }

    /// As [`InputArgs::program`].
    pub fn program(&self, _: &[PathBuf], _: &Context) -> Result<&'static Program, Failure> {
        Err(Failure::error("not implemented"))
    }
}
