//! Whole clauses and comments that go or come.

use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::Span;

use super::FilePatch;

impl FilePatch<'_> {
    /// Deletes a clause or directive, with any comment that ends its last line.
    pub fn delete_item(&mut self, item: usize) {
        let (source, mut span) = (self.source, self.source.items[item].span);
        let next = source.comments.partition_point(|comment| comment.start() < span.end());
        if let Some(&comment) = source.comments.get(next)
            && is_blank(source.source.slice(Span::new(span.end(), comment.start())))
        {
            span = span.cover(comment);
        }
        self.deleted_items.insert(item);
        self.delete_comment(span);
    }

    /// Deletes comments, with their lines if nothing else is on them. No run of blank lines grows.
    pub fn delete_comment(&mut self, span: Span) {
        self.note(span);
        self.changes_comments = true;
        self.deleted_lines.push(span);
    }

    /// Inserts whole lines of clauses and comments, which end in `\n`, at the start of the line of
    /// `offset`. If code stands before `offset` on that line, the line is broken there.
    pub fn insert_lines(&mut self, offset: u32, lines: &str) {
        let text = self.source.source.text();
        let (at, lines) = match start_of_indentation(text, offset) {
            Some(start) => (start, lines.to_owned()),
            None => (offset, format!("\n{lines}")),
        };
        self.note(Span::new(offset, offset));
        self.changes_comments = true;
        self.inserted_lines.push((at, lines.replace("\r\n", "\n").replace('\n', self.newline())));
    }

    /// Inserts whole lines below the line on which a clause or directive ends.
    pub fn insert_lines_after(&mut self, item: usize, lines: &str) {
        let (source, end) = (self.source, self.source.items[item].span.end());
        let below = line_end(source.source.text(), end);
        let comment = source.comments.partition_point(|comment| comment.end() <= below);
        let is_crossed = source.comments.get(comment).is_some_and(|it| it.start() < below)
            || source.items.get(item + 1).is_some_and(|next| next.span.start() < below);
        self.insert_lines(if is_crossed { end } else { below }, lines);
    }

    /// The file's line end.
    pub(super) fn newline(&self) -> &'static str {
        let source = &self.source.source;
        let after_first_line = &source.text()[source.line_span(1).end() as usize..];
        if after_first_line.starts_with("\r\n") { "\r\n" } else { "\n" }
    }

    pub(super) fn write_lines(&mut self) {
        let text = self.source.source.text();
        self.deleted_lines.sort_unstable();
        self.inserted_lines.sort_by_key(|&(at, _)| at);
        let mut runs: Vec<Span> = Vec::new();
        for &span in &self.deleted_lines {
            let between = |run: &Span| text.get(run.end() as usize..span.start() as usize);
            match runs.last_mut() {
                Some(run) if between(run).is_none_or(|gap| gap.trim().is_empty()) => {
                    *run = run.cover(span);
                }
                _ => runs.push(span),
            }
        }
        for run in runs {
            let (lines, padded) = (whole_lines(text, run), with_blank_lines(text, run));
            let first = self.inserted_lines.partition_point(|&(at, _)| at < lines.start());
            let inside = self.inserted_lines[first..].iter_mut();
            // New lines take the place of deleted ones, so the blank lines around them stay.
            let moved = inside.take_while(|(at, _)| *at <= lines.end());
            let is_replaced = moved.map(|(at, _)| *at = lines.start()).count() > 0;
            self.editor.replace(if is_replaced { lines } else { padded }, "");
        }
        for (at, lines) in &self.inserted_lines {
            self.editor.insert(*at, lines);
        }
    }
}

/// The offset at which the line of `offset` starts.
pub(super) fn line_start(text: &str, offset: u32) -> u32 {
    text[..offset as usize].rfind('\n').map_or(0, |at| at as u32 + 1)
}

/// The same, if only blanks come before `offset` on its line. It looks no further than those.
pub(crate) fn start_of_indentation(text: &str, offset: u32) -> Option<u32> {
    let before = text[..offset as usize].trim_end_matches([' ', '\t']);
    (before.is_empty() || before.ends_with('\n')).then_some(before.len() as u32)
}

/// The offset after the line of `offset` and its line end.
fn line_end(text: &str, offset: u32) -> u32 {
    text[offset as usize..].find('\n').map_or(text.len() as u32, |at| offset + at as u32 + 1)
}

fn is_blank(text: &str) -> bool {
    text.bytes().all(|byte| matches!(byte, b' ' | b'\t'))
}

/// `span` with its lines, or with the blanks on one side if it shares a line with other text.
fn whole_lines(text: &str, span: Span) -> Span {
    let (start, end) = (line_start(text, span.start()), line_end(text, span.end()));
    let before = &text[start as usize..span.start() as usize];
    let after = &text[span.end() as usize..end as usize];
    match (is_blank(before), after.trim().is_empty()) {
        (true, true) => Span::new(start, end),
        (false, true) => Span::new(start + before.trim_end().len() as u32, span.end()),
        (_, false) => Span::new(span.start(), end - after.trim_start().len() as u32),
    }
}

/// As [`whole_lines`], with the blank lines on one side if there are some on both.
fn with_blank_lines(text: &str, span: Span) -> Span {
    let lines = whole_lines(text, span);
    let (before, after) = (&text[..lines.start() as usize], &text[lines.end() as usize..]);
    if lines.start() != line_start(text, lines.start()) {
        return lines;
    }
    let above = line_end(text, before.trim_end().len() as u32).min(lines.start());
    let below = line_start(text, (text.len() - after.trim_start().len()) as u32).max(lines.end());
    let count = |start: u32, end: u32| text[start as usize..end as usize].matches('\n').count();
    if before.trim().is_empty() {
        Span::new(lines.start(), below)
    } else if after.trim().is_empty() || count(above, lines.start()) < count(lines.end(), below) {
        Span::new(above, lines.end())
    } else {
        Span::new(lines.start(), below)
    }
}

/// The comment at `offset`, with the line comments right above and below it.
pub(crate) fn comment_block(file: &SourceFile, offset: u32) -> Option<Span> {
    let (text, comments) = (file.source.text(), &file.comments);
    let index = comments.partition_point(|comment| comment.end() <= offset);
    comments.get(index).filter(|comment| comment.start() <= offset)?;
    let is_line = |comment: Span| {
        text[comment.range()].starts_with('%')
            && start_of_indentation(text, comment.start()).is_some()
    };
    let joins = |pair: &&[Span]| {
        pair.iter().copied().all(is_line)
            && file.source.line(pair[0].start()) + 1 == file.source.line(pair[1].start())
    };
    let above = comments[..=index].windows(2).rev().take_while(joins).count();
    let below = comments[index..].windows(2).take_while(joins).count();
    Some(comments[index - above].cover(comments[index + below]))
}

/// The comments on lines of their own that end on the line above an item.
pub(crate) fn comment_above(file: &SourceFile, item: usize) -> Option<Span> {
    let (text, start) = (file.source.text(), file.items[item].span.start());
    let last = *file.comments[..file.comments.partition_point(|it| it.start() < start)].last()?;
    let gap = &text[last.end() as usize..start as usize];
    let is_adjacent =
        file.source.line(last.end() - 1) + 1 == file.source.line(start) && gap.trim().is_empty();
    let block = is_adjacent.then(|| comment_block(file, last.start()))??;
    start_of_indentation(text, block.start()).map(|_| block)
}
