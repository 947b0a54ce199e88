//! The integration tests of the analysis.

mod canonical;
mod clones;
mod compare;
mod explain;
mod lints;
