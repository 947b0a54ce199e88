//! Reading a whole text, or a lone term, in one call.

use crate::error::Fault;
use crate::{
    Clause, Diagnostic, Dialect, Operators, Reader, Source, Span, SyntaxError, Term, Terms,
};

/// All that was read from one text.
#[derive(Clone, Debug)]
pub struct Document {
    terms: Terms,
    clauses: Vec<Clause>,
    errors: Vec<SyntaxError>,
    comments: Vec<Span>,
}

impl Document {
    /// The terms of its clauses.
    pub fn terms(&self) -> &Terms {
        &self.terms
    }

    /// The clauses and directives that could be read, in order.
    pub fn clauses(&self) -> &[Clause] {
        &self.clauses
    }

    /// One error for each that could not.
    pub fn errors(&self) -> &[SyntaxError] {
        &self.errors
    }

    /// The span of each comment, in order.
    pub fn comments(&self) -> &[Span] {
        &self.comments
    }
}

/// Reads a text, obeying its own operator and flag directives.
///
/// To supply the operators of imported files, use a [`Reader`].
pub fn read(source: &Source, dialect: Dialect) -> Document {
    let mut reader = Reader::new(source, dialect);
    let (mut clauses, mut errors) = (Vec::new(), Vec::new());
    while let Some(clause) = reader.next() {
        match clause {
            Ok(clause) => {
                reader.obey(clause);
                clauses.push(clause);
            }
            Err(error) => errors.push(error),
        }
    }
    let (terms, comments) = reader.finish();
    Document { terms, clauses, errors, comments }
}

/// A term with an arena of its own.
#[derive(Clone, Debug)]
pub struct OwnedTerm {
    terms: Terms,
    clause: Clause,
}

impl OwnedTerm {
    /// The term.
    pub fn term(&self) -> Term<'_> {
        self.terms.get(self.clause.root())
    }

    /// The number of its variables: see [`Term::variable`].
    pub fn variable_count(&self) -> u32 {
        self.clause.variable_count()
    }
}

/// Reads a text that holds exactly one term. The final stop is optional.
///
/// ```
/// use hornflow_syntax::{Dialect, read_term};
///
/// let goal = read_term("X is 0x10 - 1", Dialect::Swi).unwrap();
/// assert_eq!(goal.term().to_string(), "is(X,-(16,1))");
/// ```
pub fn read_term(text: &str, dialect: Dialect) -> Result<OwnedTerm, Diagnostic> {
    read_term_with(text, dialect, &Operators::new(dialect))
}

/// Like [`read_term`], with other operators than the standard ones.
pub fn read_term_with(
    text: &str,
    dialect: Dialect,
    operators: &Operators,
) -> Result<OwnedTerm, Diagnostic> {
    let mut reader = Reader::of_term(text, dialect);
    *reader.operators_mut() = operators.clone();
    let clause = reader.next().ok_or_else(|| *Fault::new(Span::default(), "expected a term").0)?;
    let clause = clause.map_err(SyntaxError::into_diagnostic)?;
    if let Some(extra) = reader.next() {
        let span = extra.map_or_else(|error| error.skipped(), Clause::span);
        return Err(*Fault::new(span, "expected nothing after the first term").0);
    }
    Ok(OwnedTerm { terms: reader.finish().0, clause })
}
