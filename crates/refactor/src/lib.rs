//! Changes to Prolog and Mercury source, and whether they are safe. It does no I/O.

mod reorder;
mod safety;

/// What hornflow's own crates share. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::reorder::{FileEdits, NormalizeOptions, Rewrite, Rewriter};
    pub use crate::safety::{Caution, Change, Judgement, Obstacle, ObstacleKind, PathStep, Safety};
}
