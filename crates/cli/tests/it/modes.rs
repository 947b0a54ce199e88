//! Tests of `modes`.
