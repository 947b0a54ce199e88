//! Tests of `mercury`.
