//! Changes to Prolog and Mercury source, and whether they are safe. It does no I/O.

mod add_argument;
mod clash;
mod clause;
mod patch;
mod remove_argument;
mod rename;
mod reorder;
mod request;
mod rewriter;
mod safety;
mod signature;

/// What hornflow's own crates share. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::add_argument::NewArgument;
    pub use crate::patch::FileEdits;
    pub use crate::reorder::NormalizeOptions;
    pub use crate::request::{InvalidRequest, argument_position, whole_order};
    pub use crate::rewriter::{Changed, Rewrite, Rewriter};
    pub use crate::safety::{Caution, Change, Judgement, Obstacle, ObstacleKind, PathStep, Safety};
}
