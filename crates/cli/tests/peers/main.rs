//! Tests that need SWI-Prolog, GNU Prolog, Chromium, Firefox or Neovim, and fail without them.
//!
//! Run them with `cargo test -p hornflow-cli --test peers`.

mod browser;
mod canonical;
mod check;
mod compare;
mod dump_terms;
mod execution;
mod explain;
mod lsp;
mod manual;
mod merge;
mod modes;
mod normalize;
mod profile;
mod refactorings;
mod reorder;
mod report;
mod safety;
#[path = "../support/mod.rs"]
mod support;
mod swi;
mod taint;
