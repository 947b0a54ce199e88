//! What `reorder` and `normalize` do with a rewrite: show it, or write it.

mod diff;
mod interrupt;
mod summary;
mod transaction;
mod verify;

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::PathBuf;

use hornflow_ir::{Program, Project};
use hornflow_refactor::internal::{NewText, Rewrite};
use hornflow_syntax::Source;
use rayon::prelude::*;

use self::interrupt::Interrupt;
pub use self::summary::{explain, label, tally, warn};
use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::Failure;
use crate::output::Format;
use crate::text;

/// `--write` and `--verify`.
#[derive(Debug, clap::Args)]
pub struct WriteArgs {
    /// Change the files, all or none, instead of printing a diff
    #[arg(long)]
    pub write: bool,

    /// Run this shell command after writing, and restore every file if it fails
    #[arg(long, value_name = "COMMAND", requires = "write")]
    verify: Option<String>,
}

/// A file's bytes, before and after.
#[derive(Debug)]
struct Change {
    path: PathBuf,
    old: Vec<u8>,
    new: Vec<u8>,
}

impl WriteArgs {
    pub fn check(&self, input: &InputArgs) -> Result<(), Failure> {
        if self.write && input.paths.iter().any(|path| path.as_os_str() == "-") {
            return Err(Failure::usage("--write cannot change standard input"));
        }
        Ok(())
    }

    /// Writes the files or prints the diff, and prints the result in `format`.
    pub fn carry_out(
        &self,
        program: &Program,
        rewrite: &Rewrite,
        format: Format,
        context: &Context,
    ) -> Result<(), Failure> {
        let project = &program.project;
        let changes: Vec<Change> = rewrite
            .files
            .par_iter()
            .map(|new| Change::of(project, new))
            .collect::<Result<_, _>>()?;
        context.progress().stop();
        let written =
            if self.write && !changes.is_empty() { self.write(project, &changes) } else { Ok(()) };
        let mut out = context.stdout();
        let printed = match format {
            Format::Json => summary::write_json(
                &mut out,
                program,
                rewrite,
                self.write.then_some(written.is_ok()),
            ),
            Format::Text if !self.write => {
                let styles = io::stdout().is_terminal().then(|| context.styles());
                let styles = styles.or(Some(context.styles()).filter(|styles| styles.is_colored()));
                out.write_each(&changes, |_, change, buffer| diff::write(buffer, change, styles))
            }
            Format::Text if written.is_ok() => summary::write_changed(&mut out, program, rewrite),
            Format::Text => Ok(()),
        };
        let printed = printed.and_then(|()| out.flush());
        written.map_err(Failure::error)?;
        Ok(printed?)
    }

    fn write(&self, project: &Project, changes: &[Change]) -> Result<(), String> {
        let interrupt =
            Interrupt::catch().map_err(|error| format!("cannot catch interrupts: {error}"))?;
        // A file that stays may have gained a call since it was read.
        if let Some(path) = edited_file(project) {
            return Err(format!("{path} has changed since it was read\nno file was changed"));
        }
        let written = transaction::write(changes, &mut |_| interrupt.check())?;
        match self.verify.as_deref().map_or(Ok(()), |command| verify::run(command, &interrupt)) {
            Ok(()) => Ok(()),
            Err(problem) => Err(written.roll_back(&problem)),
        }
    }
}

/// The first given file that no longer has the text that was read.
fn edited_file(project: &Project) -> Option<String> {
    project.files.par_iter().find_map_first(|file| {
        let text_now = || Source::decode(fs::read(&file.path).ok()?).ok();
        let is_watched = file.role.is_reported()
            && !file.failed
            && !fs::metadata(&file.path).is_ok_and(|it| !it.is_file());
        (is_watched && text_now().is_none_or(|now| now.text() != file.source.text()))
            .then(|| text::safe_path(&file.path))
    })
}

impl Change {
    fn of(project: &Project, new: &NewText) -> Result<Change, Failure> {
        let file = project.file(new.file);
        let encode = |text| {
            let failed = |error| {
                Failure::error(format!("cannot encode {}: {error}", text::safe_path(&file.path)))
            };
            file.source.encode(text).map_err(failed)
        };
        Ok(Change {
            path: file.path.clone(),
            old: encode(file.source.text())?,
            new: encode(&new.text)?,
        })
    }
}
