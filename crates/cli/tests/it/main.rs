//! Tests of the binary that need nothing but Rust.

mod canonical;
mod check;
mod clones;
mod compare;
mod completions;
mod dump_terms;
mod explain;
mod flows;
mod graph;
mod input;
mod limits;
mod mercury;
mod modes;
mod normalize;
mod profile;
mod readme;
mod refactorings;
mod reference;
mod reorder;
mod report;
mod settings;
mod slice;
#[path = "../support/mod.rs"]
mod support;
mod taint;
