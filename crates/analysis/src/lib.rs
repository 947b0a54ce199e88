//! The fixpoint over a program, and all that is built on it.
