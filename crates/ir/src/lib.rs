//! Names, modules, flattening and modes.

mod builder;
mod builtins;
mod definition;
mod failure;
mod flat;
mod flatten;
mod given;
mod limits;
mod procedures;
mod prolog;
mod infer;
mod load;
mod mercury;
mod mode;
mod origin;
mod pldoc;
mod predicate;
mod program;
mod project;
mod selector;
mod workers;

pub use load::*;
pub use given::GivenMode;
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
    pub use crate::infer::*;
    pub use crate::mercury::*;
    pub use crate::mode::*;
    pub use crate::origin::*;
    pub use crate::pldoc::*;
    pub use crate::predicate::*;
    pub use crate::limits::*;
    pub use crate::prolog::*;
    pub use crate::project::*;
}
