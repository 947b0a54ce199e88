//! `hornflow report`.

mod data;
mod html;
mod paths;

use std::io::{self, Write};
use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use hornflow_analysis::{Analysis, CloneOptions, Clones, Roles};
use hornflow_ir::Language;
use hornflow_workspace::internal::{Interrupt, replace_file};
use serde::Serialize;

use self::data::Report;
use self::paths::Root;
use crate::context::Context;
use crate::input::InputArgs;
use crate::json;
use crate::outcome::{Failure, Status};
use crate::output::{Format, FormatArgs};
use crate::text::{count, safe_path};

/// Write one offline HTML page with every predicate's roles, flows and source, the clones and the findings
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    /// The file to write, or `-` for standard output
    #[arg(short, long, value_name = "FILE.html", default_value = "hornflow-report.html")]
    output: PathBuf,

    #[command(flatten)]
    summary: FormatArgs,
}

const EXAMPLES: &str = "\
Examples:
  hornflow report src --output report.html
  hornflow report library compiler --library mdbcomp --output mercury.html";

/// What is printed once the page is written.
#[derive(Serialize)]
struct Written {
    output: String,
    predicates: usize,
    clone_groups: usize,
    findings: usize,
}

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    if Language::of_path(&args.output).is_some() {
        return Err(Failure::usage(format!(
            "{} is the name of a source file; give `--output` an .html file",
            safe_path(&args.output)
        )));
    }
    let program = args.input.program(context)?;
    // Freeing these as the process ends would only cost time.
    let analysis = ManuallyDrop::new(Analysis::new(program));
    let roles = ManuallyDrop::new(Roles::new(&analysis));
    context.phase("finding clones");
    let clones = ManuallyDrop::new(Clones::new(program, CloneOptions::default()));

    let findings = args.input.settings()?.check_options().check(program);
    context.phase("writing");
    let root = Root::of(&args.input.paths()?, &program.project);
    let report = Report::new(&analysis, &roles, &clones, &findings, root);
    if args.output == Path::new("-") {
        let mut out = context.stdout();
        html::write(&mut out, &report)?;
        out.finish()?;
        return Ok(Status::Done);
    }
    let output = safe_path(&args.output);
    save(&args.output, &report)
        .map_err(|error| Failure::error(format!("cannot write {output}: {error}")))?;

    let written = Written {
        output,
        predicates: report.predicate_count(),
        clone_groups: clones.groups().len(),
        findings: findings.len(),
    };
    let mut out = context.stdout();
    match args.summary.format {
        Format::Json => json::write_document(&mut out, &written)?,
        Format::Text => {
            let counts = [
                count(written.predicates, "predicate"),
                count(written.clone_groups, "clone group"),
                count(written.findings, "finding"),
            ];
            writeln!(out, "wrote {}: {}", written.output, counts.join(", "))?;
        }
    }
    out.finish()?;
    Ok(Status::Done)
}

/// Signals are caught while the temporary file exists, so that none leaves it behind.
fn save(path: &Path, report: &Report<'_>) -> io::Result<()> {
    let is_device = path.exists() && !path.is_file();
    let interrupt = if is_device { Interrupt::default() } else { Interrupt::catch()? };
    replace_file(path, |file| {
        html::write(file, report)?;
        interrupt.check().map_err(io::Error::other)
    })
}
