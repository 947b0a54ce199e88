//! `cargo xtask measure-modes`.

/// Not implemented
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: Args) -> anyhow::Result<()> {
    anyhow::bail!("not implemented")
}
