//! Text to terms.

mod api;
mod diagnostic;
mod dialect;
mod source;
mod span;
mod symbol;
mod term;

pub use diagnostic::{Diagnostic, Severity};
pub use api::*;
pub use dialect::{Dialect, Flags, Quoted};
pub use source::Source;
pub use span::Span;
pub use symbol::Symbol;
pub use term::{Notation, Term, TermId, TermKind, Terms};
