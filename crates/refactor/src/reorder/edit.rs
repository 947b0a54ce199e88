//! Carries out the moves of one file. Text that moves may have moves inside it.

use std::cmp::Reverse;

use hornflow_syntax::Span;

use super::uses::Move;

/// `text` with every move made.
pub(super) fn apply(text: &str, moves: &mut [Move]) -> String {
    moves.sort_unstable_by_key(|one| nesting_order(one.target.span));
    let mut editor =
        Editor { text, moves, out: String::with_capacity(text.len() + 16), seam: false };
    editor.copy(Span::new(0, text.len() as u32), 0);
    editor.out
}

/// Puts a span before those inside it.
fn nesting_order(span: Span) -> (u32, Reverse<u32>) {
    (span.start(), Reverse(span.end()))
}

struct Editor<'a> {
    text: &'a str,
    moves: &'a [Move],
    out: String,
    /// What comes next did not follow the end of `out` in the old text.
    seam: bool,
}

impl Editor<'_> {
    /// Copies `span`, with those of `moves[next..]` that fill a slot inside it.
    fn copy(&mut self, span: Span, mut next: usize) {
        let mut at = span.start();
        while let Some(one) = self.moves.get(next).filter(|one| span.contains(one.target.span)) {
            self.push(Span::new(at, one.target.span.start()));
            self.fill(one);
            at = one.target.span.end();
            next += self.moves[next..].partition_point(|later| later.target.span.start() < at);
        }
        self.push(Span::new(at, span.end()));
    }

    fn fill(&mut self, one: &Move) {
        let key = nesting_order(one.text.span);
        let inside = self.moves.partition_point(|other| nesting_order(other.target.span) <= key);
        let parentheses = one.text.needs_parentheses_in(&one.target);
        self.seam = one.text.term.is_some();
        if parentheses {
            self.push_str("(");
        }
        self.copy(one.text.span, inside);
        if parentheses {
            self.push_str(")");
        }
        self.seam = one.text.term.is_some();
    }

    fn push(&mut self, span: Span) {
        self.push_str(&self.text[span.range()]);
    }

    fn push_str(&mut self, piece: &str) {
        let Some(first) = piece.chars().next() else { return };
        if std::mem::take(&mut self.seam) && self.out.ends_with(|last| would_join(last, first)) {
            self.out.push(' ');
        }
        self.out.push_str(piece);
    }
}

/// Whether two tokens that end and start like this need a blank between them.
fn would_join(last: char, first: char) -> bool {
    let is_word = |c: char| c.is_alphanumeric() || c == '_';
    let is_symbol = |c: char| r"+-*/\^<>=~:.?@#&$".contains(c);
    let is_quote = |c: char| "'\"`".contains(c);
    (is_word(last) && (is_word(first) || is_quote(first) || "({".contains(first)))
        || (is_symbol(last) && is_symbol(first))
        || (is_quote(last) && (first == last || first == '('))
}
