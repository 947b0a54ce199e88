//! The `@arg` tag of an argument that goes.

use hornflow_syntax::Span;

use crate::patch::{FilePatch, comment_block};

/// Deletes the tag of the argument at `slot` of a template, with the lines that continue it.
pub(super) fn delete(file: &mut FilePatch<'_>, slot: Span) {
    let source = file.source;
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let name = source.source.slice(slot).split(|c| !is_word(c)).find(|word| !word.is_empty());
    let Some((name, block)) = name.zip(comment_block(source, slot.start())) else { return };
    let lines = source.source.line(slot.end()) + 1..=source.source.line(block.end() - 1);
    let prose = |line| {
        let text = source.source.slice(source.source.line_span(line));
        text.trim_start_matches([' ', '\t', '%', '*']).trim_end()
    };
    let is_its_tag = |&line: &u32| {
        let mut words = prose(line).split_whitespace();
        matches!(words.next(), Some("@arg" | "@param")) && words.next() == Some(name)
    };
    let Some(mut first) = lines.clone().find(is_its_tag) else { return };
    let continues = |&line: &u32| !prose(line).is_empty() && !prose(line).starts_with(['@', '/']);
    let last = (first + 1..=*lines.end()).take_while(continues).last().unwrap_or(first);
    let is_last = last == *lines.end() || prose(last + 1) == "/";
    if is_last && first > *lines.start() && prose(first - 1).is_empty() {
        first -= 1;
    }
    let span = source.source.line_span(first).cover(source.source.line_span(last));
    if !source.source.slice(span).contains("*/") {
        file.delete_comment(span);
    }
}
