//! `cargo xtask mercury-library`

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, ensure};
use hornflow_ir::Project;
use hornflow_ir::internal::mercury::describe_mercury_library;

use crate::workspace;

/// Write the table of the types and modes in Mercury's standard library.
#[derive(Debug, clap::Args)]
pub struct Args {
    /// The `library` folder of Mercury's sources.
    folder: PathBuf,
}

pub fn run(Args { folder }: Args) -> anyhow::Result<()> {
    let read = |name: &str| {
        let path = folder.join(name);
        fs::read_to_string(&path).with_context(|| format!("cannot read {}", path.display()))
    };
    let (documented, others) = (read("MODULES_DOC")?, read("MODULES_UNDOC")?);
    let mut names: Vec<_> = documented.lines().chain(others.lines()).collect();
    names.sort_unstable();
    let texts: anyhow::Result<Vec<_>> = names.iter().map(|&name| Ok((name, read(name)?))).collect();
    let project = Project::from_texts(texts?);
    ensure!(project.diagnostics().next().is_none(), "the library has syntax errors");
    let path = workspace::root().join("crates/ir/src/front/mercury/standard/library.txt");
    Ok(fs::write(path, describe_mercury_library(&project))?)
}
