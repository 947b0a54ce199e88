//! Text to terms.

mod diagnostic;
mod source;
mod span;
mod symbol;
mod term;

pub use diagnostic::{Diagnostic, Severity};
pub use source::Source;
pub use span::Span;
pub use symbol::Symbol;
pub use term::{Notation, Term, TermId, TermKind, Terms};
