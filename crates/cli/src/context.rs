//! What every command shares: the two output streams, and the count of errors.

use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering};

use anstream::AutoStream;
use clap::ColorChoice;
use hornflow_ir::Project;
use hornflow_ir::internal::model::FileId;
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Diagnostic, Severity};
use hornflow_workspace::internal::Lock;

use crate::outcome::{Failure, Status};
use crate::output::Output;
use crate::progress::Progress;
use crate::style::Styles;
use crate::{diagnostics, text};

#[derive(Debug)]
pub struct Context {
    stdout_styles: Styles,
    stderr_styles: Styles,
    progress: Progress,
    max_diagnostics: usize,
    saw_error: AtomicBool,
    lock: Lock,
}

impl Context {
    pub fn new(color: ColorChoice, show_progress: bool, max_diagnostics: usize) -> Context {
        let styles = |automatic| match color {
            ColorChoice::Auto => Styles::new(automatic != anstream::ColorChoice::Never),
            _ => Styles::new(color == ColorChoice::Always),
        };
        Context {
            stdout_styles: styles(AutoStream::choice(&io::stdout())),
            stderr_styles: styles(AutoStream::choice(&io::stderr())),
            progress: Progress::new(show_progress),
            max_diagnostics: if max_diagnostics == 0 { usize::MAX } else { max_diagnostics },
            saw_error: AtomicBool::new(false),
            lock: Lock::default(),
        }
    }

    /// The styles for standard output, which are empty where colour is off.
    pub fn styles(&self) -> Styles {
        self.stdout_styles
    }

    /// Buffered standard output. It ends the progress display; end it with [`Output::finish`].
    pub fn stdout(&self) -> Output {
        self.progress.stop();
        Output::new(self.stdout_styles.is_colored())
    }

    /// Names the work under way, such as "analysing", in the progress display.
    pub fn phase(&self, name: &'static str) {
        self.progress.phase(name);
    }

    /// The folders that this run has to itself, until it ends.
    pub fn lock(&self) -> &Lock {
        &self.lock
    }

    pub fn progress(&self) -> &Progress {
        &self.progress
    }

    /// Prints diagnostics with their excerpts, except those in files that are not reported on.
    /// An error among them makes the exit status 1.
    pub fn report<'a>(
        &self,
        project: &Project,
        diagnostics: impl IntoIterator<Item = (FileId, &'a Diagnostic)>,
    ) {
        let reported = |&(file, _): &(FileId, _)| project.file(file).role.is_reported();
        let diagnostics: Vec<_> = diagnostics.into_iter().filter(reported).collect();
        if diagnostics.iter().any(|(_, diagnostic)| diagnostic.severity() == Severity::Error) {
            self.saw_error.store(true, Ordering::Relaxed);
        }
        let (limit, styles) = (self.max_diagnostics, self.stderr_styles);
        self.write_stderr(&diagnostics::render_all(project, diagnostics, limit, styles));
    }

    /// Prints one diagnostic, whatever its file's role. The exit status is up to the command.
    pub fn show(&self, file: &SourceFile, diagnostic: &Diagnostic) {
        self.write_stderr(&diagnostics::render(file, diagnostic, self.stderr_styles));
    }

    /// Prints an error that has no place in a file, and makes the exit status 1.
    pub fn error(&self, message: &str) {
        self.saw_error.store(true, Ordering::Relaxed);
        self.say(self.stderr_styles.error, "error", message);
    }

    pub fn warning(&self, message: &str) {
        self.say(self.stderr_styles.warning, "warning", message);
    }

    pub fn note(&self, message: &str) {
        self.say(self.stderr_styles.accent, "note", message);
    }

    fn say(&self, style: anstyle::Style, level: &str, message: &str) {
        self.write_stderr(&format!("{style}{level}{style:#}: {}\n", text::safe_lines(message)));
    }

    fn write_stderr(&self, text: &str) {
        if !text.is_empty() {
            // A failed write to standard error cannot be reported anywhere.
            self.progress.suspend(|| {
                let _ = AutoStream::always(io::stderr().lock()).write_all(text.as_bytes());
            });
        }
    }

    /// Prints any failure, and gives the exit status.
    pub fn finish(self, outcome: Result<Status, Failure>) -> ExitCode {
        self.progress.stop();
        match outcome {
            Ok(Status::Done) | Err(Failure::ClosedPipe) => {
                ExitCode::from(u8::from(self.saw_error.into_inner()))
            }
            Ok(Status::Findings) => ExitCode::FAILURE,
            Err(Failure::Error(message)) => {
                self.error(&message);
                ExitCode::FAILURE
            }
            Err(Failure::Usage(message)) => {
                self.error(&message);
                ExitCode::from(2)
            }
        }
    }
}
