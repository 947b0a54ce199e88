//! Turns changes that may nest into [`Edit`]s that do not overlap.

use std::cmp::Reverse;
use std::mem;

use crate::chars::{continues_name, is_symbol};
use crate::{Edit, EditError, Span};

/// Collects changes to a text, which may lie inside text that moves.
///
/// Every span is of the original text, and any two must be disjoint, or one must lie inside the
/// other. A blank is added wherever a change would make two tokens run into one.
///
/// ```
/// use hornflow_syntax::{Editor, Span, apply_edits};
///
/// let text = "p(f(x), y).";
/// let (first, second) = (Span::new(2, 6), Span::new(8, 9));
/// let mut editor = Editor::new(text);
/// editor.copy(first, second);
/// editor.copy(second, first);
/// editor.replace(Span::new(2, 3), "g");
/// editor.wrap(second, "[", "]");
/// assert_eq!(apply_edits(text, &editor.into_edits()?)?, "p([y], g(x)).");
/// # Ok::<(), hornflow_syntax::EditError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Editor<'a> {
    text: &'a str,
    changes: Vec<(Span, Change)>,
}

#[derive(Clone, Debug)]
enum Change {
    CopyOf(Span),
    Wrap(String, String),
    Replace(String),
}

/// What is left to write.
enum Task<'c> {
    /// Original text, with the changes from this index on that lie inside it.
    Text(Span, usize),
    /// The end of a change: this text, and then a seam.
    Close(&'c str),
    /// The end of the copy that the change at this index makes.
    EndCopy(usize),
}

impl<'a> Editor<'a> {
    /// An editor with no changes yet.
    pub fn new(text: &'a str) -> Editor<'a> {
        Editor { text, changes: Vec::new() }
    }

    /// Replaces the text at `span`, with the changes inside it. An empty `text` deletes.
    /// Of two replacements of one span, the later counts.
    pub fn replace(&mut self, span: Span, text: impl Into<String>) {
        self.changes.push((span, Change::Replace(text.into())));
    }

    /// Inserts after whatever was inserted there before. The new text is no part of a span that
    /// starts or ends at `offset`, so it stays when that span moves.
    pub fn insert(&mut self, offset: u32, text: impl Into<String>) {
        self.replace(Span::new(offset, offset), text);
    }

    /// Puts text around `span`, which goes along when that span moves. The latest is outermost.
    pub fn wrap(&mut self, span: Span, before: impl Into<String>, after: impl Into<String>) {
        self.changes.push((span, Change::Wrap(before.into(), after.into())));
    }

    /// Puts the text at `from`, with its changes, in the place of `to`, which may be empty.
    /// What is copied to `from` itself does not go along, so two copies make a swap.
    pub fn copy(&mut self, from: Span, to: Span) {
        self.changes.push((to, Change::CopyOf(from)));
    }

    /// The edits that make the changes, in text order. They leave out the text that stays in place.
    ///
    /// # Errors
    /// If a span is no part of the text, two overlap in part, or text is copied into itself.
    pub fn into_edits(self) -> Result<Vec<Edit>, EditError> {
        let whole = Span::new(0, self.text.len() as u32);
        let mut output = self.write(whole, true)?;
        output.keep(Span::new(whole.end(), whole.end()));
        Ok(output.edits)
    }

    /// The text at `span` after the changes, with what is inserted at its two ends.
    ///
    /// # Errors
    /// As for [`Editor::into_edits`].
    pub fn into_text(self, span: Span) -> Result<String, EditError> {
        Ok(self.write(span, false)?.new)
    }

    fn write(mut self, whole: Span, makes_edits: bool) -> Result<Output<'a>, EditError> {
        self.check(whole)?;
        // Among equals, the latest change of a span is outermost, but insertions keep their order.
        let (mut changes, others): (Vec<_>, Vec<_>) =
            self.changes.drain(..).partition(|(span, _)| span.range().is_empty());
        changes.extend(others.into_iter().rev());
        changes.sort_by_key(|(span, change)| nesting_order(*span, change));

        let first = changes.partition_point(|(span, _)| span.start() < whole.start());
        let mut tasks = vec![Task::Text(whole, first)];
        let mut output = Output { text: self.text, ..Output::default() };
        let (mut is_copying, mut open_copies) = (vec![false; changes.len()], 0);
        while let Some(task) = tasks.pop() {
            let (rest, index) = match task {
                Task::Text(rest, index) => (rest, index),
                Task::Close(text) => {
                    output.add(text);
                    continue;
                }
                Task::EndCopy(index) => {
                    (is_copying[index], open_copies) = (false, open_copies - 1);
                    continue;
                }
            };
            let is_inside = |(span, _): &&(Span, Change)| {
                rest.contains(*span) && (span.start() < rest.end() || tasks.is_empty())
            };
            let next = changes.get(index).filter(is_inside);
            let plain = Span::new(rest.start(), next.map_or(rest.end(), |(span, _)| span.start()));
            output.original(plain, makes_edits && open_copies == 0);
            let Some((span, change)) = next else { continue };
            let later = &changes[index + 1..];
            let nested = later.partition_point(|(other, _)| other.start() < span.end());
            tasks.push(Task::Text(Span::new(span.end(), rest.end()), index + 1 + nested));
            match change {
                Change::Replace(text) => output.add(text),
                Change::Wrap(before, after) => {
                    output.seam = Seam::BeforeTerm;
                    output.add(before);
                    tasks.extend([Task::Close(after), Task::Text(*span, index + 1)]);
                }
                Change::CopyOf(from) => {
                    if mem::replace(&mut is_copying[index], true) {
                        return Err(EditError::Overlap(*from, *span));
                    }
                    let order = nesting_order(*from, change);
                    let inner = changes.partition_point(|(at, it)| nesting_order(*at, it) <= order);
                    (output.seam, open_copies) = (Seam::BeforeTerm, open_copies + 1);
                    tasks.extend([Task::Close(""), Task::EndCopy(index), Task::Text(*from, inner)]);
                }
            }
        }
        Ok(output)
    }

    /// Whether all spans are parts of the text, and nest.
    fn check(&self, whole: Span) -> Result<(), EditError> {
        let mut spans = vec![whole];
        for (span, change) in &self.changes {
            spans.push(*span);
            if let Change::CopyOf(from) = change {
                spans.push(*from);
            }
        }
        spans.sort_unstable_by_key(|span| (span.start(), Reverse(span.end())));
        let mut around: Vec<Span> = Vec::new();
        for span in spans {
            self.text.get(span.range()).ok_or(EditError::BadSpan(span))?;
            while around.pop_if(|outer| outer.end() <= span.start()).is_some() {}
            if let Some(&outer) = around.last().filter(|outer| !outer.contains(span)) {
                return Err(EditError::Overlap(outer, span));
            }
            around.push(span);
        }
        Ok(())
    }
}

/// Sorts a change before those inside it, and after the insertions at its start.
fn nesting_order(span: Span, change: &Change) -> (u32, Option<(Reverse<u32>, u8)>) {
    let depth = match change {
        Change::CopyOf(_) => 0,
        Change::Wrap(..) => 1,
        Change::Replace(_) => 2,
    };
    (span.start(), (span.start() < span.end()).then_some((Reverse(span.end()), depth)))
}

/// Whether what comes next did not follow the last character in the original text.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Seam {
    #[default]
    None,
    Plain,
    /// A term starts here, so a bracket must not turn the name before it into a functor.
    BeforeTerm,
}

#[derive(Default)]
struct Output<'a> {
    text: &'a str,
    edits: Vec<Edit>,
    /// Where the last text that stays in place ends, and all that was written since.
    kept: u32,
    new: String,
    last: Option<char>,
    seam: Seam,
}

impl Output<'_> {
    fn original(&mut self, span: Span, stays_in_place: bool) {
        let piece = &self.text[span.range()];
        self.separate(piece);
        if !stays_in_place {
            self.new.push_str(piece);
        } else if !piece.is_empty() {
            self.keep(span);
        }
    }

    /// Ends the edit before `span`, which stays in place.
    fn keep(&mut self, span: Span) {
        let (replaced, new) = (Span::new(self.kept, span.start()), mem::take(&mut self.new));
        if new != self.text[replaced.range()] {
            self.edits.push(Edit::new(replaced, new));
        }
        self.kept = span.end();
    }

    /// Writes new text, with a seam on each side.
    fn add(&mut self, piece: &str) {
        self.seam = self.seam.max(Seam::Plain);
        self.separate(piece);
        self.new.push_str(piece);
        self.seam = self.seam.max(Seam::Plain);
    }

    /// Writes a blank if `piece`, which comes next, would run into the token before it.
    fn separate(&mut self, piece: &str) {
        let Some(next) = piece.chars().next() else { return };
        let seam = mem::take(&mut self.seam);
        let Some(last) = mem::replace(&mut self.last, piece.chars().next_back()) else { return };
        let is_quote = |c: char| "'\"`".contains(c);
        let joins = continues_name(last) && (continues_name(next) || is_quote(next))
            || is_symbol(last) && is_symbol(next)
            || is_quote(last) && next == last;
        let applies = continues_name(last) && "({".contains(next) || is_quote(last) && next == '(';
        if seam != Seam::None && joins || seam == Seam::BeforeTerm && applies {
            self.new.push(' ');
        }
    }
}
