//! Loads Prolog, Mercury and `.mlp` sources, resolves their names, and flattens each predicate in
//! each of its modes. `hornflow-analysis` takes the result.
//!
//! ```
//! use hornflow_ir::{Program, Project};
//!
//! let text = "
//!     :- mode app(in, in, out).
//!     app([], Ys, Ys).
//!     app([X|Xs], Ys, [X|Zs]) :- app(Xs, Ys, Zs).";
//! let program = Program::new(Project::from_texts([("app.mlp", text)]), &[]);
//! assert_eq!(program.diagnostics().count(), 0);
//!
//! let answer = program.run("app([a], [b], L)", 100).next().expect("it succeeds")?;
//! assert_eq!(answer.to_string(), "L = [a,b]");
//! # Ok::<(), hornflow_ir::RunError>(())
//! ```
//!
//! A [`Loader`] reads files into a [`Project`] through a [`FileSystem`] that you supply, and a
//! [`Program`] gives the project its meaning. Nothing here touches the disk or runs Prolog.

mod builder;
mod builtins;
mod definition;
mod failure;
mod flat;
mod flatten;
mod given;
mod infer;
mod interpreter;
mod limits;
mod load;
mod mercury;
mod mode;
mod origin;
mod pldoc;
mod predicate;
mod procedures;
mod program;
mod project;
mod prolog;
mod selector;
mod text;
mod workers;

pub use given::GivenMode;
pub use interpreter::{Answer, RunError};
pub use load::{FileSystem, Input, Loader, MemoryFiles};
pub use mode::{Mode, ModeSource};
pub use program::Program;
pub use project::{Language, Project};
pub use selector::{Selector, SelectorError};
pub use workers::Workers;

/// The representation that hornflow's own crates share. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::builtins::*;
    pub use crate::definition::*;
    pub use crate::flat::*;
    pub use crate::limits::*;
    pub use crate::mercury::*;
    pub use crate::mode::*;
    pub use crate::origin::*;
    pub use crate::pldoc::*;
    pub use crate::predicate::*;
    pub use crate::project::*;
    pub use crate::prolog::*;
    pub use crate::text::write_atom;
}
