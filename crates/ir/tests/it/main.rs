//! Tests of this layer alone, with text in and text out.
//!
//! `UPDATE_EXPECT=1 cargo test -p hornflow-ir` rewrites the expected texts.

mod flatten;
mod input;
mod limits;
mod lower;
mod mercury;
mod mode_check;
mod refs;
mod revision;
mod support;
