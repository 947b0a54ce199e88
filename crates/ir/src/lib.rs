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

mod builtins;
mod front;
#[doc(hidden)]
pub mod internal;
mod interpreter;
mod model;
mod modes;
mod program;
mod refs;
mod selector;
mod source;
mod workers;

pub use interpreter::{Answer, RunError};
pub use model::mode::{Mode, ModeSource};
pub use modes::given::GivenMode;
pub use program::Program;
pub use selector::{Selector, SelectorError};
pub use source::project::{Language, Project};
pub use source::{FileSystem, Input, Loader, MemoryFiles};
pub use workers::Workers;
