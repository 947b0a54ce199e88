//! `cargo xtask test-fixtures`.

/// Not implemented
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("not implemented")
}
