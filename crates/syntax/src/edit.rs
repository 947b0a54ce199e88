//! Changes to a text, as replacements of byte ranges.

use std::fmt;

use crate::Span;

/// The replacement of one span. An empty span inserts, and an empty text deletes.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Edit {
    span: Span,
    text: String,
}

impl Edit {
    /// Replaces what is at `span` by `text`.
    pub fn new(span: Span, text: impl Into<String>) -> Edit {
        Edit { span, text: text.into() }
    }

    /// What is replaced, in the original text.
    pub fn span(&self) -> Span {
        self.span
    }

    /// What takes its place.
    pub fn text(&self) -> &str {
        &self.text
    }
}

/// Why edits cannot be applied.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum EditError {
    /// Two edits replace some of the same bytes.
    Overlap(Span, Span),
    /// A span lies outside the text or splits a character.
    BadSpan(Span),
}

impl fmt::Display for EditError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            EditError::Overlap(first, second) => {
                write!(f, "the edits of bytes {:?} and {:?} overlap", first.range(), second.range())
            }
            EditError::BadSpan(span) => {
                write!(f, "bytes {:?} are no part of the text", span.range())
            }
        }
    }
}

impl std::error::Error for EditError {}

/// The text after all the edits, which may come in any order. Insertions at one place keep theirs.
///
/// ```
/// use hornflow_syntax::{Edit, Span, apply_edits};
///
/// let swap = [Edit::new(Span::new(2, 3), "b"), Edit::new(Span::new(5, 6), "a")];
/// assert_eq!(apply_edits("f(a, b).", &swap)?, "f(b, a).");
/// # Ok::<(), hornflow_syntax::EditError>(())
/// ```
pub fn apply_edits(text: &str, edits: &[Edit]) -> Result<String, EditError> {
    let mut edits: Vec<&Edit> = edits.iter().collect();
    edits.sort_by_key(|edit| edit.span);
    let mut edited = String::with_capacity(text.len());
    let mut previous = Span::default();
    for edit in edits {
        text.get(edit.span.range()).ok_or(EditError::BadSpan(edit.span))?;
        if edit.span.start() < previous.end() {
            return Err(EditError::Overlap(previous, edit.span));
        }
        edited.push_str(&text[previous.end() as usize..edit.span.start() as usize]);
        edited.push_str(&edit.text);
        previous = edit.span;
    }
    edited.push_str(&text[previous.end() as usize..]);
    Ok(edited)
}
