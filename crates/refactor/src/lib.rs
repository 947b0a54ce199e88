//! Changes to Prolog and Mercury source, and whether they are safe. It does no I/O.

mod reorder;

/// What hornflow's own crates share. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::reorder::{
        Caution, FileEdits, NormalizeOptions, Obstacle, ObstacleKind, Rewrite, Rewriter,
    };
}
