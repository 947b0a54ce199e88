//! The `hornflow` command: arguments and rendering.

mod apply;
mod args;
mod commands;
mod context;
mod diagnostics;
mod input;
mod jobs;
mod json;
mod labels;
mod outcome;
mod output;
mod places;
mod progress;
mod select;
mod style;
mod text;

use std::io::{self, IsTerminal};
use std::process::ExitCode;

use hornflow_ir::Workers;
use tracing::level_filters::LevelFilter;
use tracing_subscriber::filter::Targets;
use tracing_subscriber::fmt::{self, format::FmtSpan, time::Uptime};
use tracing_subscriber::prelude::*;

use crate::args::Cli;
use crate::context::Context;
use crate::outcome::Failure;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    let cli = Cli::from_arguments();
    start_tracing(cli.verbose);
    let show_progress = cli.verbose == 0 && io::stderr().is_terminal();
    let context = Context::new(cli.color, show_progress, cli.max_diagnostics);
    let outcome = Workers::new(jobs::affordable(cli.jobs))
        .map_err(|error| Failure::error(format!("cannot start the worker threads: {error}")))
        .and_then(|workers| workers.run(|| cli.command.run(&context)));
    context.finish(outcome)
}

/// Logs to standard error what `-v` or `RUST_LOG` asks for.
fn start_tracing(verbose: u8) {
    let everything = |level| Some(Targets::new().with_default(level));
    let filter = match verbose {
        0 => std::env::var("RUST_LOG").ok().and_then(|text| text.parse().ok()),
        1 => everything(LevelFilter::INFO),
        2 => everything(LevelFilter::DEBUG),
        _ => everything(LevelFilter::TRACE),
    };
    let Some(filter) = filter else { return };
    let layer = fmt::layer()
        .with_writer(io::stderr)
        .with_timer(Uptime::default())
        .with_span_events(FmtSpan::CLOSE)
        .log_internal_errors(false);
    tracing_subscriber::registry().with(layer).with(filter).init();
}
