//! The mathematics of argument profiles.
