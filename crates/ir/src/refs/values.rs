//! Which terms can reach a place, and which places a term can reach.
//!
//! Unification has no direction, so both are one question: what may be unified with this? A
//! [`Search`] starts at a term and follows it through variables, heads, calls, closures and stores,
//! keeping the [path](Path) to the part that it asks about. It needs no modes, though in a large
//! program it may be told to [trust](Clauses::trust) them.
//!
//! - Only what is asked about is visited, so a program with no computed goal costs nothing.
//! - A call is followed into its callee and back to the same call only, through a summary.
//! - All elements of a list are one. A path that grows too long ends in "anywhere".
//! - What a built-in does with a term is its signature in the table.
//!
//! The search only reports what it [meets](Meeting). What that means is up to whoever asks.

mod bound;
mod calls;
mod clauses;
mod found;
mod known;
mod question;
mod rows;
mod search;
mod terms;

pub use clauses::{ClauseView, Clauses, Site};
pub use question::{Meeting, Met, Question, Trail};
pub use search::Search;
