//! Moves arguments in source text, at every use, or says why that is not safe.
//!
//! A finder for each language fills one table of [`Uses`]. All that follows is the same for every
//! language: [`plan`] holds a new order against that table and makes the edits, and [`verify`]
//! reads the result again.

mod mercury;
mod obstacle;
mod plan;
mod prolog;
mod text;
mod uses;
mod verify;

pub use obstacle::{Caution, Obstacle, ObstacleKind};
pub use plan::{FileEdits, NormalizeOptions, Rewrite, Rewriter};
