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
mod callgraph;
mod canonical;
mod clones;
mod closure;
mod compare;
mod digraph;
mod equations;
mod explain;
mod fixpoint;
mod flow;
mod lints;
mod names;
mod procedure;
mod reorder;
mod slice;
mod taint;

pub use analysis::Analysis;
pub use clones::{CloneGroup, CloneKind, CloneMember, CloneOptions, Clones};
pub use compare::{Binding, ClausePair, ComparedClause, Comparison};
pub use explain::{ArgumentRole, Role, Roles};
pub use lints::{Finding, Rule, check};
pub use procedure::{Location, Procedure};

/// What hornflow's own crates share. It may change in any release.
#[doc(hidden)]
pub mod internal {
    pub use crate::callgraph::*;
    pub use crate::canonical::*;
    pub use crate::closure::*;
    pub use crate::digraph::*;
    pub use crate::explain::*;
    pub use crate::flow::*;
    pub use crate::lints::*;
    pub use crate::names::*;
    pub use crate::reorder::*;
    pub use crate::slice::*;
    pub use crate::taint::*;
}
