//! The mathematics of argument profiles, from Yernaux and Vanhoof, *A Dataflow Analysis for
//! Comparing and Reordering Predicate Arguments* (ICLP 2023). It knows no syntax and no files.
//!
//! ```
//! use hornflow_domain::*;
//!
//! // concat(A, B, C) :- B => nil, A := C.
//! // concat(A, B, C) :- B => cons(I, Is), concat(As, Is, C), A <= cons(I, As).
//! let cons = Functor::new("cons", 2);
//! let table = OperationTable::new(5);
//! table.record(2, Operation::Assign);
//! table.record(3, Operation::Deconstruct(cons));
//! table.record(4, Operation::Recursive);
//! table.record(5, Operation::Construct(cons));
//!
//! let mut flows = InteractionSet::bottom();
//! flows.add(Interaction::new(1, 0, PointSet::of(&[3, 4, 5], &table)), &table);
//! flows.add(Interaction::new(2, 0, PointSet::of(&[2, 4, 5], &table)), &table);
//! let concat = Profile::new(3, flows);
//!
//! assert_eq!(PaperOrder.arrange(&concat).permutation().old_positions(), [1, 2, 0]);
//! assert_eq!(concat.opr(&PaperOrder).psi(), concat.psi());
//! ```
//!
//! | in the paper | here |
//! |---|---|
//! | operations, ψ⊥ | [`Operation`] |
//! | the operations of an interaction, with their program points | [`PointSet`] |
//! | interaction | [`Interaction`] |
//! | well-defined interaction set, ⊥, ⊔, ⊑ | [`InteractionSet`] |
//! | predicate profile, `opr` | [`Profile`] |
//! | argument profile, o-set, features | [`ArgumentProfile`], [`Features`] |
//! | ψ | [`Psi`] |
//! | the total order ≤ | [`Order`], [`PaperOrder`] |
//!
//! Argument positions count from 0.

#![warn(missing_docs)]

pub mod canonical;
mod interaction;
mod operation;
mod order;
mod permutation;
mod points;
mod profile;
mod psi;

pub use interaction::{Interaction, InteractionSet};
pub use operation::{Counts, Functor, Operation, OperationTable};
pub use order::{Arrangement, Order, PaperOrder};
pub use permutation::Permutation;
pub use points::{PointSet, Points};
pub use profile::{ArgumentProfile, Features, Profile};
pub use psi::Psi;
