//! One module for each command, with its `Args` and its `run`.

mod add_argument;
mod annotate;
mod check;
mod clones;
mod compare;
mod completions;
mod dump_flat;
mod dump_terms;
mod explain;
mod graph;
mod init;
mod lsp;
mod merge;
mod normalize;
mod profile;
mod remove_argument;
mod rename;
mod reorder;
mod report;
mod run;
mod slice;
mod taint;

use clap::Subcommand;

use crate::context::Context;
use crate::outcome::{Failure, Status};

// A variant has no doc comment, so that the help comes from its `Args`.
#[derive(Debug, Subcommand)]
pub enum Command {
    Profile(profile::Args),
    Explain(explain::Args),
    Slice(slice::Args),
    Taint(taint::Args),
    Graph(graph::Args),
    Check(check::Args),
    Report(report::Args),
    Clones(clones::Args),
    Compare(compare::Args),
    Rename(rename::Args),
    AddArgument(add_argument::Args),
    RemoveArgument(remove_argument::Args),
    Reorder(reorder::Args),
    Normalize(normalize::Args),
    Merge(merge::Args),
    Annotate(annotate::Args),
    Run(run::Args),
    /// Print a program as hornflow sees it
    #[command(subcommand)]
    Dump(Dump),
    Init(init::Args),
    Lsp(lsp::Args),
    Completions(completions::Args),
}

#[derive(Debug, Subcommand)]
pub enum Dump {
    Terms(dump_terms::Args),
    Flat(dump_flat::Args),
}

impl Command {
    pub fn run(self, context: &Context) -> Result<Status, Failure> {
        match self {
            Command::Profile(args) => profile::run(args, context),
            Command::Explain(args) => explain::run(args, context),
            Command::Slice(args) => slice::run(args, context),
            Command::Taint(args) => taint::run(args, context),
            Command::Graph(args) => graph::run(args, context),
            Command::Check(args) => check::run(args, context),
            Command::Report(args) => report::run(args, context),
            Command::Clones(args) => clones::run(args, context),
            Command::Compare(args) => compare::run(args, context),
            Command::Rename(args) => rename::run(args, context),
            Command::AddArgument(args) => add_argument::run(args, context),
            Command::RemoveArgument(args) => remove_argument::run(args, context),
            Command::Reorder(args) => reorder::run(args, context),
            Command::Normalize(args) => normalize::run(args, context),
            Command::Merge(args) => merge::run(args, context),
            Command::Annotate(args) => annotate::run(args, context),
            Command::Run(args) => run::run(args, context),
            Command::Init(args) => init::run(args, context),
            Command::Lsp(args) => lsp::run(args, context),
            Command::Completions(args) => completions::run(args, context),
            Command::Dump(Dump::Terms(args)) => dump_terms::run(args, context),
            Command::Dump(Dump::Flat(args)) => dump_flat::run(args, context),
        }
    }
}
