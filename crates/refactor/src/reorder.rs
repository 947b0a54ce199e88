//! Moves arguments in source text, at every use, or says why that is not safe.
//!
//! [`plan`] holds a new order against the [`uses`] and moves the text, and [`verify`] reads the
//! result again.

mod plan;
mod references;
mod uses;
mod verify;

pub use plan::{FileEdits, NormalizeOptions, Rewrite, Rewriter};
