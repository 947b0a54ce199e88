//! Moves arguments in source text, at every use, or says why that is not safe.
//!
//! The reference index fills one table of [`Uses`], and [`prolog`] adds the obstacles. All that follows is the same for every
//! language: [`plan`] holds a new order against that table and makes the edits, and [`verify`]
//! reads the result again.

mod obstacle;
mod plan;
mod prolog;
mod references;
mod text;
mod uses;
mod verify;

pub use obstacle::{Caution, Obstacle, ObstacleKind};
pub use plan::{FileEdits, NormalizeOptions, Rewrite, Rewriter};
