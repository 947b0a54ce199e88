//! A clause's text with some of it replaced, and without its comments.

use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::Span;

/// Edits at one offset apply in the order in which they were made.
#[derive(Default)]
pub(super) struct Edits(Vec<(Span, String)>);

impl Edits {
    pub fn replace(&mut self, span: Span, text: impl Into<String>) {
        self.0.push((span, text.into()));
    }

    pub fn insert(&mut self, offset: u32, text: impl Into<String>) {
        self.replace(Span::new(offset, offset), text);
    }

    /// Takes back the last edit if it replaced `span`, and gives its text.
    pub fn withdraw(&mut self, span: Span) -> Option<String> {
        self.0.pop_if(|(last, _)| *last == span).map(|(_, text)| text)
    }

    pub fn apply(mut self, file: &SourceFile, span: Span) -> String {
        let first = file.comments.partition_point(|comment| comment.start() < span.start());
        let comments = file.comments[first..].iter().take_while(|&&comment| span.contains(comment));
        comments.for_each(|&comment| self.replace(comment, ""));
        self.0.sort_by_key(|(span, _)| span.start());

        let (mut text, mut cursor) = (String::new(), span.start());
        for (edit, replacement) in &self.0 {
            if edit.start() >= cursor {
                append(&mut text, file.source.slice(Span::new(cursor, edit.start())));
                if replacement.is_empty() {
                    text.truncate(text.trim_end().len());
                }
                append(&mut text, replacement);
                cursor = edit.end();
            }
        }
        append(&mut text, file.source.slice(Span::new(cursor, span.end())));
        text.replace("\r\n", "\n")
    }
}

/// Appends `more`, after a space if two tokens would otherwise run into one.
pub(super) fn append(text: &mut String, more: &str) {
    let is_word = |letter: char| letter.is_alphanumeric() || "_'\"".contains(letter);
    let is_symbol = |letter: char| "+-*/\\^<>=~:.?@#&$".contains(letter);
    if let (Some(last), Some(next)) = (text.chars().next_back(), more.chars().next())
        && (is_word(last) && is_word(next) || is_symbol(last) && is_symbol(next))
    {
        text.push(' ');
    }
    text.push_str(more);
}

/// What parts the goal at `offset` from one that is put after it: a new line if it starts its own.
pub(super) fn separator(file: &SourceFile, offset: u32) -> String {
    let line = file.source.line_span(file.source.line(offset));
    let before = file.source.slice(Span::new(line.start(), offset));
    if before.len() < 200 && before.chars().all(|letter| " \t(;->*".contains(letter)) {
        let indent = before.chars().map(|letter| if letter == '\t' { '\t' } else { ' ' });
        std::iter::once('\n').chain(indent).collect()
    } else {
        " ".to_owned()
    }
}
