//! The nesting of `:- if`, `:- elif`, `:- else` and `:- endif`.

use hornflow_syntax::{Diagnostic, Span};

/// What is known of a condition.
#[derive(Clone, Copy)]
pub(super) struct Verdict {
    pub holds: bool,
    /// The text does not decide it.
    pub guessed: bool,
}

/// The conditionals that are open, outermost first.
#[derive(Default)]
pub(super) struct Branches(Vec<Conditional>);

struct Conditional {
    start: Span,
    active: bool,
    /// No later branch can be active: one has been, or the whole conditional is skipped.
    settled: bool,
    /// The choice of the current branch, or of one around it, rests on a guess.
    guessed: bool,
    in_else: bool,
}

impl Branches {
    #[inline]
    pub fn active(&self) -> bool {
        self.0.last().is_none_or(|open| open.active)
    }

    pub fn guessed(&self) -> bool {
        self.0.last().is_some_and(|open| open.guessed)
    }

    pub fn depth(&self) -> usize {
        self.0.len()
    }

    /// `:- if`, which [`Branches::next`] must follow.
    pub fn open(&mut self, start: Span) {
        let (settled, guessed) = (!self.active(), self.guessed());
        self.0.push(Conditional { start, active: false, settled, guessed, in_else: false });
    }

    /// Starts a branch. `decide` is asked only if it could be the active one.
    pub fn next(&mut self, span: Span, decide: impl FnOnce() -> Verdict) -> Result<(), Diagnostic> {
        let open = self.0.last_mut().ok_or_else(|| unmatched(span))?;
        open.active = false;
        if open.in_else {
            let error = Diagnostic::error(span, "this branch comes after the `:- else`");
            return Err(error.with_label(open.start, "in this conditional"));
        }
        if !open.settled {
            let Verdict { holds, guessed } = decide();
            (open.active, open.settled, open.guessed) = (holds, holds, open.guessed || guessed);
        }
        Ok(())
    }

    pub fn otherwise(&mut self, span: Span) -> Result<(), Diagnostic> {
        self.next(span, || Verdict { holds: true, guessed: false })?;
        self.0.last_mut().into_iter().for_each(|open| open.in_else = true);
        Ok(())
    }

    pub fn close(&mut self, span: Span) -> Result<(), Diagnostic> {
        self.0.pop().map(drop).ok_or_else(|| unmatched(span))
    }

    /// An error for each conditional that is still open.
    pub fn finish(self) -> impl Iterator<Item = Diagnostic> {
        self.0
            .into_iter()
            .map(|open| Diagnostic::error(open.start, "this `:- if` has no `:- endif`"))
    }
}

fn unmatched(span: Span) -> Diagnostic {
    Diagnostic::error(span, "no `:- if` is open here")
}
