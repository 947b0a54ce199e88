//! `hornflow check --fix`.

use hornflow_analysis::Finding;
use hornflow_ir::Program;
use hornflow_refactor::internal::{FixOptions, fix};

use super::{Document, Format, Report};
use crate::apply::{self, WriteArgs};
use crate::context::Context;
use crate::input::InputArgs;
use crate::outcome::{Failure, Status};
use crate::output;
use crate::text::count;

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Fixing")]
pub struct FixArgs {
    /// Print a diff of the fixes that keep behaviour, and of those that they lead to
    #[arg(long, conflicts_with = "write_baseline")]
    pub fix: bool,

    /// Fix exported predicates too
    #[arg(long, requires = "fix")]
    exports: bool,

    /// Say for each fix that is skipped where and why
    #[arg(long, requires = "fix")]
    show_skipped: bool,

    #[command(flatten)]
    writing: WriteArgs,
}

impl FixArgs {
    pub(super) fn check(&self, input: &InputArgs, format: Format) -> Result<(), Failure> {
        if !self.fix && (self.writing.write || self.writing.force) {
            return Err(Failure::usage("--write and --force need --fix"));
        }
        if self.fix && matches!(format, Format::Sarif) {
            return Err(Failure::usage("--fix prints text or JSON, and no SARIF"));
        }
        if self.fix { self.writing.check(input) } else { Ok(()) }
    }

    /// `find` gives the findings of the program, and of each text that fixes make of it.
    pub(super) fn run(
        &self,
        program: &Program,
        find: impl FnMut(&Program) -> Vec<Finding>,
        format: Format,
        context: &Context,
    ) -> Result<Status, Failure> {
        context.phase("fixing");
        let fixed =
            fix(program, FixOptions { exports: self.exports, force: self.writing.force }, find);
        let (rewrite, findings) = (&fixed.rewrite, &fixed.findings);
        let after = fixed.program.as_ref().unwrap_or(program);
        if self.show_skipped {
            apply::explain_skipped(program, rewrite, context);
        }
        apply::warn(program, rewrite, context);
        let report = Report { program: after, findings, baseline: None };
        let status = Status::findings_if(!findings.is_empty());
        if matches!(format, Format::Json) {
            let (format, remaining) = (output::Format::Json, Document::new(&report));
            return status
                .after(self.writing.carry_out_with(program, rewrite, format, remaining, context));
        }
        let print = || {
            self.writing.carry_out(program, rewrite, output::Format::Text, context)?;
            // Without a write, standard output holds the diff alone.
            if self.writing.write {
                let mut out = context.stdout();
                super::text::write(&mut out, &report, 0, context.styles())?;
                out.finish()?;
            }
            context.note(&apply::totals(
                rewrite,
                ["fix", "fixed"],
                self.writing.write,
                self.show_skipped,
            ));
            if !self.writing.write && !findings.is_empty() {
                context.note(&format!("{} would remain", count(findings.len(), "finding")));
            }
            Ok(())
        };
        status.after(print())
    }
}
