//! Tests of `reorder`.
