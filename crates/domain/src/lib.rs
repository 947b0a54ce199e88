//! The mathematics of argument profiles.

#[doc(hidden)]
pub mod canonical;
