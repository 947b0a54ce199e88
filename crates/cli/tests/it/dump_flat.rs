//! Tests of `dump flat`.
