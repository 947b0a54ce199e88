//! `cargo xtask bench`.

mod growth;
mod measure;
mod peers;
mod server;
mod shapes;

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;

use crate::workspace;

/// Measure hornflow beside its peers, and how it grows
#[derive(Debug, clap::Args)]
pub struct Args {
    /// What to measure; everything by default
    #[arg(value_enum)]
    parts: Vec<Part>,

    /// Runs of each hornflow command, of which the median counts; slow peers get three at most
    #[arg(long, default_value_t = 9, value_parser = clap::value_parser!(u16).range(1..))]
    runs: u16,

    /// Measure this binary instead of a fresh release build
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Part {
    /// `profile` and `check` beside SWI-Prolog's cross-referencer and its bare reader
    Profile,
    /// `clones` beside jscpd, which npm installs into `target`
    Clones,
    /// Generated programs, at one size and at a tenth of it
    Growth,
    /// Ten copies of the library
    Copies,
    /// The language server, beside a cold `check`
    Server,
}

/// What every part works with.
struct Bench {
    binary: PathBuf,
    runs: usize,
    folder: tempfile::TempDir,
}

type Measurement = fn(&Bench) -> Result<()>;

pub fn run(args: Args) -> Result<()> {
    let binary = args
        .binary
        .map_or_else(|| workspace::build_hornflow("release"), |path| Ok(fs::canonicalize(path)?))?;
    let bench = Bench { binary, runs: args.runs.into(), folder: tempfile::tempdir()? };
    let (files, lines) = copy_library(&bench.folder.path().join("library"))?;
    println!(
        "{} cores; the library has {files} files and {lines} lines",
        std::thread::available_parallelism()?
    );
    let parts: [(Part, Measurement); 5] = [
        (Part::Profile, peers::library),
        (Part::Clones, peers::clones),
        (Part::Growth, growth::shapes),
        (Part::Copies, growth::copies),
        (Part::Server, server::latency),
    ];
    let mut chosen =
        parts.iter().filter(|(part, _)| args.parts.is_empty() || args.parts.contains(part));
    chosen.try_for_each(|(_, measure)| measure(&bench))
}

/// Copies SWI-Prolog's library, so that every tool sees the same files. Counts its files and lines.
fn copy_library(to: &Path) -> Result<(usize, usize)> {
    let (library, files) = (workspace::swi_library()?, workspace::swi_library_files()?);
    let mut lines = 0;
    for file in &files {
        let (bytes, copy) = (fs::read(file)?, to.join(file.strip_prefix(&library)?));
        lines += bytes.iter().filter(|&&byte| byte == b'\n').count();
        copy.parent().map(fs::create_dir_all).transpose()?;
        fs::write(copy, bytes)?;
    }
    Ok((files.len(), lines))
}
