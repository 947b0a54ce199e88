//! Tests of the reader through its public API.

mod edits;
mod encodings;
mod errors;
mod limits;
mod mercury;
mod prolog;
mod properties;
mod spans;

use hornflow_syntax::{Dialect, Document, Source, read, read_term};

/// Asserts that each text reads as the term with that canonical text.
#[track_caller]
fn assert_reads(dialect: Dialect, cases: &[(&str, &str)]) {
    for &(text, expected) in cases {
        match read_term(text, dialect) {
            Ok(term) => assert_eq!(term.term().to_string(), expected, "{text}"),
            Err(error) => panic!("{text}: {}", error.message()),
        }
    }
}

fn document(text: &str, dialect: Dialect) -> Document {
    read(&Source::new(text), dialect)
}

/// The canonical text of each clause that could be read.
fn clauses(document: &Document) -> Vec<String> {
    document
        .clauses()
        .iter()
        .map(|clause| document.terms().get(clause.root()).to_string())
        .collect()
}
