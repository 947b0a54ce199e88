//! The fixpoint over a program, and all that is built on it. It does no I/O.
//!
//! ```
//! use hornflow_analysis::Analysis;
//! use hornflow_domain::PaperOrder;
//! use hornflow_ir::{Program, Project};
//!
//! let text = ":- mode(concat(-, +, +)).
//!             concat(C, [], C).
//!             concat([I|As], [I|Is], C) :- concat(As, Is, C).";
//! let program = Program::new(Project::from_texts([("concat.pl", text)]), &[]);
//! let analysis = Analysis::new(&program);
//! let concat = analysis.procedures().next().unwrap();
//!
//! // Positions count from 0: the second argument is taken apart on its way to the first.
//! let flow = concat.profile().interaction(1, 0).unwrap();
//! assert_eq!(flow.points().counts().deconstruct(), 1);
//! assert_eq!(concat.order_by(&PaperOrder).permutation().old_positions(), [1, 2, 0]);
//! ```

mod analysis;
mod clones;
mod compare;
mod dataflow;
#[doc(hidden)]
pub mod internal;
mod lints;
mod names;
mod order;
mod procedure;
mod roles;
mod similarity;
mod slice;
pub mod taint;
mod words;

pub use analysis::Analysis;
pub use clones::{CloneGroup, CloneOptions, Clones, FileCopy};
pub use compare::{Binding, ClausePair, ComparedClause, Comparison, Generalization, Mismatch};
pub use lints::{CheckOptions, Finding, Rule, check};
pub use order::conventional::{Breach, Convention, Conventions, Repair};
pub use procedure::{Location, Procedure};
pub use roles::{ArgumentRole, Role, Roles};
pub use similarity::{CloneKind, CloneMember};
pub use slice::{Slice, SliceAtom, SliceOptions};
