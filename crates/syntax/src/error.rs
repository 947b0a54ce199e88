//! Syntax errors, and the limits that the reader enforces.

use std::fmt;

use crate::{Diagnostic, Span};

/// How deep terms and brackets may nest.
///
/// A list counts as one level however long it is, and so does a chain of `,`, of `;` or of `|`.
/// Code that recurses over terms must loop along the last argument of those. Each `If -> Then` in a
/// chain of `;` or `|` adds a level.
pub const MAX_NESTING: usize = 12_000;

/// A clause that could not be read. Reading goes on after it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyntaxError {
    diagnostic: Box<Diagnostic>,
    skipped: Span,
}

impl SyntaxError {
    pub(crate) fn new(fault: Fault, skipped: Span) -> SyntaxError {
        SyntaxError { diagnostic: fault.0, skipped }
    }

    /// What is wrong, and where.
    pub fn diagnostic(&self) -> &Diagnostic {
        &self.diagnostic
    }

    /// What is wrong, and where.
    pub fn into_diagnostic(self) -> Diagnostic {
        *self.diagnostic
    }

    /// The text that was passed over: the clause, as far as its extent could be told.
    pub fn skipped(&self) -> Span {
        self.skipped
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.diagnostic.message())
    }
}

impl std::error::Error for SyntaxError {}

/// A diagnostic behind a pointer, which keeps the results on the fast path small.
#[derive(Clone, Debug)]
pub(crate) struct Fault(pub(crate) Box<Diagnostic>);

impl Fault {
    #[cold]
    pub(crate) fn new(span: Span, problem: impl fmt::Display) -> Fault {
        Fault(Box::new(Diagnostic::error(span, format!("syntax error: {problem}"))))
    }

    #[cold]
    pub(crate) fn too_deep(span: Span) -> Fault {
        let message = format!("this term nests deeper than the limit of {MAX_NESTING} levels");
        Fault(Box::new(Diagnostic::error(span, message)))
    }

    pub(crate) fn label(self, span: Span, label: impl Into<String>) -> Fault {
        Fault(Box::new(self.0.with_label(span, label)))
    }

    pub(crate) fn help(self, help: impl Into<String>) -> Fault {
        Fault(Box::new(self.0.with_help(help)))
    }
}

/// The start of `text`, fit for a message.
pub(crate) fn excerpt(text: &str) -> String {
    const SHOWN: usize = 32;
    let visible = |c: char| if c.is_control() { char::REPLACEMENT_CHARACTER } else { c };
    let ellipsis = text.chars().nth(SHOWN).map(|_| '…');
    text.chars().take(SHOWN).map(visible).chain(ellipsis).collect()
}
