//! The text of generalized clauses.

use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Editor, Span};

/// The text at `span`, without its comments and with plain line breaks.
pub(super) fn plain(file: &SourceFile, span: Span) -> String {
    edited(Editor::new(file.source.text()), file, span)
}

/// As [`plain`], after the editor's changes.
pub(super) fn edited(mut editor: Editor<'_>, file: &SourceFile, span: Span) -> String {
    let first = file.comments.partition_point(|comment| comment.start() < span.start());
    let mut end = span.start();
    for comment in file.comments[first..].iter().take_while(|&&comment| span.contains(comment)) {
        // The blanks before a comment go too, unless the first is the character of `0' `.
        let before = file.source.slice(Span::new(end, comment.start()));
        let kept = if before.trim_end().ends_with("0'") { before } else { before.trim_end() };
        editor.replace(Span::new(end + kept.len() as u32, comment.end()), "");
        end = comment.end();
    }
    editor.into_text(span).expect("terms and the gaps between them nest").replace("\r\n", "\n")
}

/// The layout before a goal that is added after the one at `offset`: a new line with the same
/// indentation if that goal starts its line, and otherwise a blank.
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
