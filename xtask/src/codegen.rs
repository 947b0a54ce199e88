//! `cargo xtask codegen`: the committed parser, from its grammar.

use std::fs;

use anyhow::{Context, Result, anyhow, ensure};

use crate::workspace;

const GRAMMAR: &str = "crates/syntax/src/grammar.lalrpop";
const PARSER: &str = "crates/syntax/src/grammar/generated.rs";

/// Generate the parser from its LALRPOP grammar
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Write nothing, and fail if the committed parser is out of date
    #[arg(long)]
    check: bool,
}

pub fn run(args: Args) -> Result<()> {
    let root = workspace::root();
    let scratch = tempfile::tempdir()?;
    let grammar = scratch.path().join("grammar.lalrpop");
    fs::copy(root.join(GRAMMAR), &grammar).with_context(|| format!("cannot read {GRAMMAR}"))?;
    lalrpop::Configuration::new()
        .log_quiet()
        .set_out_dir(scratch.path())
        .process_file(&grammar)
        .map_err(|error| anyhow!("cannot compile {GRAMMAR}: {error}"))?;
    let generated = fs::read_to_string(grammar.with_extension("rs"))?;

    let parser = root.join(PARSER);
    if fs::read_to_string(&parser).is_ok_and(|committed| committed == generated) {
        return Ok(());
    }
    ensure!(!args.check, "{PARSER} is out of date: run `cargo xtask codegen`");
    fs::write(parser, generated).with_context(|| format!("cannot write {PARSER}"))
}
