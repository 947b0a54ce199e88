//! Tests of `clones`.
