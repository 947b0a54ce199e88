//! A fast, error-tolerant reader for Prolog and Mercury terms, with byte spans.
//!
//! ```
//! use hornflow_syntax::{Dialect, Source, read};
//!
//! let source = Source::new(
//!     ":- op(700, xfx, likes).
//!      broken(.
//!      mary likes [wine | More].  % and more",
//! );
//! let document = read(&source, Dialect::Swi);
//!
//! let fact = document.terms().get(document.clauses()[1].root());
//! assert_eq!(fact.functor(), Some(("likes", 2)));
//! assert_eq!(fact.to_string(), "likes(mary,[wine|More])");
//! assert_eq!(source.slice(fact.arg(1).span()), "[wine | More]");
//!
//! // An error costs one clause, and comments are kept.
//! assert_eq!(source.line(document.errors()[0].diagnostic().span().start()), 2);
//! assert_eq!(source.slice(document.comments()[0]), "% and more");
//! ```
//!
//! | To | Use |
//! |---|---|
//! | decode a file, find lines, write it back | [`Source`] |
//! | read a whole text, or one term | [`read`], [`read_term`] |
//! | change operators or flags between clauses | [`Reader`], [`Operators`], [`Flags`] |
//! | look at a term | [`Term`] |
//! | change the text | [`Edit`], [`apply_edits`]; [`Editor`] for changes that nest or move text |
//!
//! The reader runs none of the code that it reads, opens no files, and never recurses: see
//! [`MAX_NESTING`]. Names are interned as [`Symbol`]s, whose memory is kept until the process ends.

#![warn(missing_docs, missing_debug_implementations)]

mod builder;
mod chars;
mod diagnostic;
mod dialect;
mod document;
mod edit;
mod editor;
mod encoding;
mod error;
mod grammar;
mod lexer;
mod ops;
mod reader;
mod scanner;
mod source;
mod span;
mod symbol;
mod term;
mod token;
mod write;

pub use diagnostic::{Diagnostic, Severity};
pub use dialect::{Dialect, Flags, Quoted};
pub use document::{Document, OwnedTerm, read, read_term, read_term_with};
pub use edit::{Edit, EditError, apply_edits};
pub use editor::Editor;
pub use encoding::{DecodeError, EncodeError};
pub use error::{MAX_NESTING, SyntaxError};
pub use ops::{Operator, Operators, Specifier};
pub use reader::{Clause, Reader};
pub use source::Source;
pub use span::Span;
pub use symbol::Symbol;
pub use term::{Notation, Term, TermId, TermKind, Terms};
pub use write::{quote_atom, quote_string};
