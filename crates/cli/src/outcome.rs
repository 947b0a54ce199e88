//! How a command ends.

use std::io;

/// The end of a command that did its work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Exit status 0, or 1 if the [`Context`](crate::context::Context) has reported an error.
    Done,
    /// Exit status 1: findings, or a refusal that the command has explained.
    Findings,
}

impl Status {
    pub fn findings_if(any: bool) -> Status {
        if any { Status::Findings } else { Status::Done }
    }

    /// This status, unless the output failed. A closed pipe is no failure.
    pub fn after(self, written: Result<(), Failure>) -> Result<Status, Failure> {
        match written {
            Ok(()) | Err(Failure::ClosedPipe) => Ok(self),
            Err(failure) => Err(failure),
        }
    }
}

/// Why a command stopped early. Messages may have several lines, and are made safe when printed.
#[derive(Debug)]
pub enum Failure {
    /// Exit status 2.
    Usage(String),
    /// Exit status 1.
    Error(String),
    /// The reader of standard output has closed it, as `head` does.
    ClosedPipe,
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Failure {
        Failure::Usage(message.into())
    }

    pub fn error(message: impl Into<String>) -> Failure {
        Failure::Error(message.into())
    }
}

/// For writes to standard output. An error on a file should name the file instead.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Failure {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Failure::ClosedPipe,
            _ => Failure::error(format!("cannot write the output: {error}")),
        }
    }
}
