//! Tests of `dump terms`.
