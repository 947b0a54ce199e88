//! Refactorings of Prolog and Mercury source, as edits. It does no I/O.
//!
//! A refactoring keeps every answer, the order of answers and every side effect, or it is refused
//! with the reason and its place. Each method of [`Refactorer`] has an example.
//!
//! ```
//! use hornflow_ir::{Program, Project};
//! use hornflow_refactor::Refactorer;
//!
//! let files = [
//!     ("main.pl", ":- use_module(walk).  main :- foldl(step, [1, 2], 0, N), print(N)."),
//!     ("walk.pl", ":- module(walk, [step/3]).  step(By, From, To) :- To is From + By."),
//! ];
//! let program = Program::new(Project::from_texts(files), &[]);
//! let changes = Refactorer::new(&program).rename("step/3", "advance")?;
//!
//! assert_eq!(changes.files()[0].edits()[0].text(), "advance");
//! assert!(changes.files()[1].text().starts_with(":- module(walk, [advance/3])."));
//! assert_eq!(changes.warnings()[0].code(), "exported");
//! # Ok::<(), hornflow_refactor::Error>(())
//! ```

mod add_argument;
mod annotate;
mod api;
mod clash;
mod clause;
mod delete;
mod fix;
mod merge;
mod patch;
mod remove_argument;
mod rename;
mod reorder;
mod request;
mod rewriter;
mod rounds;
mod safety;
mod signature;

pub use api::{ChangedFile, Changes, Error, Refactorer, Remark};

/// What hornflow's own crates share. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::add_argument::NewArgument;
    pub use crate::annotate::annotate;
    pub use crate::fix::{FixOptions, Fixed, fix};
    pub use crate::patch::FileEdits;
    pub use crate::reorder::NormalizeOptions;
    pub use crate::request::{InvalidRequest, argument_position, whole_order};
    pub use crate::rewriter::{Changed, Rewrite, Rewriter};
    pub use crate::safety::{Caution, Change, Judgement, Obstacle, ObstacleKind, PathStep, Safety};
}
