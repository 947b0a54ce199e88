//! How alike predicates are: what `clones` and `compare` share. It imports neither.
//!
//! [`Classes`] tells which predicates are exact clones, from their definitions. [`Aligner`] pairs
//! the parts of any two predicates, from a [`Tree`] of each one's clauses as they are written.

pub(crate) mod align;
mod builder;
mod classes;
mod member;
pub(crate) mod pairing;
pub(crate) mod tree;
mod vocabulary;
pub(crate) mod written;

pub(crate) use self::align::{Aligner, inexact};
pub(crate) use self::builder::TreeBuilder;
pub(crate) use self::classes::Classes;
pub use self::member::{CloneKind, CloneMember};
pub(crate) use self::tree::Tree;

/// The least similarity at which two predicates count as near copies, unless the user says otherwise.
pub(crate) const NEAR_COPY: f64 = 0.8;
