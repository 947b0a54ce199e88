//! The fixpoint over a program, and all that is built on it.

mod canonical;
mod clones;
mod compare;
mod explain;
mod lints;
mod reorder;
mod slice;
mod taint;

/// What hornflow's own crates share. It may change in any release.
#[doc(hidden)]
#[allow(unused_imports)]
pub mod internal {
    pub use crate::canonical::*;
    pub use crate::clones::*;
    pub use crate::compare::*;
    pub use crate::explain::*;
    pub use crate::lints::*;
    pub use crate::reorder::*;
    pub use crate::slice::*;
    pub use crate::taint::*;
}
