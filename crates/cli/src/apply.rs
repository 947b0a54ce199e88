//! What the refactoring commands do with a rewrite: show it, or write it.

mod diff;
mod summary;

use std::io::{self, IsTerminal, Write};

use hornflow_ir::{Program, Project};
use hornflow_refactor::internal::{InvalidRequest, Rewrite};
use hornflow_syntax::apply_edits;
use hornflow_workspace::internal::{Change, Interrupt, WriteOptions, is_stdin, write_all_or_none};
use rayon::prelude::*;
use serde::Serialize;

pub use self::summary::{explain_skipped, label, location, totals, warn};
use crate::context::Context;
use crate::input::{InputArgs, Purpose};
use crate::outcome::{Failure, Status};
use crate::output::Format;

/// `--write`, `--verify` and `--force`.
#[derive(Debug, clap::Args)]
pub struct WriteArgs {
    /// Change the files, all or none, instead of printing a diff
    #[arg(long)]
    pub write: bool,

    /// Run this shell command after writing, and restore every file if it fails
    #[arg(long, value_name = "COMMAND", requires = "write")]
    verify: Option<String>,

    /// Make the edits that are known even where the change is in doubt, and warn of each doubt
    #[arg(long)]
    pub force: bool,
}

/// The help of `--pred`.
pub const PRED_HELP: &str = "The predicate, as name/arity or name//arity, perhaps with module: or FILE: before it; or as FILE:LINE";

impl From<InvalidRequest> for Failure {
    fn from(error: InvalidRequest) -> Failure {
        Failure::usage(error.to_string())
    }
}

impl WriteArgs {
    /// Must come before the files are read.
    pub fn check(&self, input: &InputArgs) -> Result<(), Failure> {
        if self.write && input.paths.iter().any(|path| is_stdin(path)) {
            return Err(Failure::usage("--write cannot change standard input"));
        }
        input.reading.set_purpose(if self.write { Purpose::Write } else { Purpose::Refactor });
        Ok(())
    }

    /// Ends a command that was asked for one change. `action` completes "cannot … name/arity".
    pub fn conclude(
        &self,
        program: &Program,
        rewrite: &Rewrite,
        action: &str,
        format: Format,
        context: &Context,
    ) -> Result<Status, Failure> {
        for (id, obstacle) in &rewrite.skipped {
            summary::explain_refusal(program, *id, obstacle, action, context);
        }
        warn(program, rewrite, context);
        let written = self.carry_out(program, rewrite, format, context);
        Status::findings_if(!rewrite.skipped.is_empty()).after(written)
    }

    /// Writes the files or prints the diff, and prints the result in `format`.
    pub fn carry_out(
        &self,
        program: &Program,
        rewrite: &Rewrite,
        format: Format,
        context: &Context,
    ) -> Result<(), Failure> {
        self.carry_out_with(program, rewrite, format, (), context)
    }

    /// As [`WriteArgs::carry_out`]. The fields of `more` go into the JSON too.
    pub fn carry_out_with(
        &self,
        program: &Program,
        rewrite: &Rewrite,
        format: Format,
        more: impl Serialize,
        context: &Context,
    ) -> Result<(), Failure> {
        let project = &program.project;
        let changes: Vec<Change> = rewrite
            .files
            .par_iter()
            .map(|new| {
                let file = project.file(new.file);
                let text = apply_edits(file.source.text(), &new.edits).expect("they were verified");
                Change::new(file, &text).map_err(Failure::Error)
            })
            .collect::<Result<_, _>>()?;
        context.progress().stop();
        let written = if self.write && !changes.is_empty() {
            self.write(project, &changes, context)
        } else {
            Ok(())
        };
        let mut out = context.stdout();
        let printed = match format {
            Format::Json => summary::write_json(
                &mut out,
                program,
                rewrite,
                self.write.then_some(written.is_ok()),
                more,
            ),
            Format::Text if !self.write => {
                let styles = io::stdout().is_terminal().then(|| context.styles());
                let styles = styles.or(Some(context.styles()).filter(|styles| styles.is_colored()));
                let root = diff::Root::of(&changes);
                root.advice().into_iter().for_each(|advice| context.note(&advice));
                out.write_each(&changes, |index, change, buffer| {
                    let new = &rewrite.files[index];
                    diff::write(
                        buffer,
                        &root,
                        change,
                        &project.file(new.file).source,
                        &new.edits,
                        styles,
                    )
                })
            }
            Format::Text if written.is_ok() => summary::write_changed(&mut out, program, rewrite),
            Format::Text => Ok(()),
        };
        let printed = printed.and_then(|()| out.flush());
        written.map_err(Failure::error)?;
        Ok(printed?)
    }

    fn write(
        &self,
        project: &Project,
        changes: &[Change],
        context: &Context,
    ) -> Result<(), String> {
        let interrupt =
            Interrupt::catch().map_err(|error| format!("cannot catch interrupts: {error}"))?;
        let options = WriteOptions { verify: self.verify.as_deref(), force: self.force };
        write_all_or_none(project, changes, options, context.lock(), &interrupt)
    }
}
