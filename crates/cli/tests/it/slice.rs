//! Tests of `slice`.
