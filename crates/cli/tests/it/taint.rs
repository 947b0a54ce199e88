//! Tests of `taint`.
