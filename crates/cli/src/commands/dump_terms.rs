//! `hornflow dump terms`.

use std::io::Write;

use serde::Serialize;

use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::output::{Format, FormatArgs};
use crate::{json, text};

/// Print each clause and directive as it was read
///
/// Terms are canonical: quoted, and without operators. Every `:- if` branch is printed.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    #[command(flatten)]
    input: InputArgs,

    #[command(flatten)]
    output: FormatArgs,
}

const EXAMPLES: &str = "\
Examples:
  hornflow dump terms lists.pl            how the operators group
  hornflow dump terms src --format json   one line of JSON for each term";

#[derive(Serialize)]
struct TermLine<'a> {
    file: &'a str,
    line: u32,
    term: &'a str,
}

pub fn run(args: Args, context: &Context) -> Result<Status, Failure> {
    let project = args.input.project(context)?;
    let format = args.output.format;
    let mut items = Vec::new();
    for (_, file) in project.reported() {
        items.extend(file.items.iter().map(|item| (file, item)));
    }
    let mut out = context.stdout();
    out.write_each(&items, |_, &(file, item), out| {
        let mut term = String::with_capacity(item.span.range().len());
        file.term(item).write_canonical(&mut term);
        let (path, line) = (file.path.to_string_lossy(), file.source.line(item.span.start()));
        match format {
            Format::Json => json::write_value(out, &TermLine { file: &path, line, term: &term })?,
            Format::Text => write!(out, "{}:{line}: {}", text::safe(&path), text::safe(&term))?,
        }
        out.write_all(b"\n")
    })?;
    out.finish()?;
    Ok(Status::Done)
}
