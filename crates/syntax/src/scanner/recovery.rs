//! What to say about a token that the grammar refuses, and where to go on from.

use super::Scanner;
use crate::error::{Fault, excerpt};
use crate::token::{Token, WordId};
use crate::{Operators, Span};

/// Recovery may read the text a few more times in all, so that it stays linear.
pub(super) fn rewind_budget(text: &str) -> usize {
    4 * text.len() + (1 << 20)
}

/// Whether quoted text looks as if a quote were missing: it has a line break that no backslash
/// excuses, and what comes `after` it does not go on like a clause.
#[inline]
pub(super) fn runs_away(quoted: &str, after: &str) -> bool {
    memchr::memchr(b'\n', quoted.as_bytes()).is_some_and(|at| {
        let line = quoted[..at].trim_end_matches('\r');
        !line.ends_with('\\')
            && !line.ends_with("\\c")
            && !after.trim_start().starts_with([')', ']', ',', '.'])
    })
}

/// The offset past the first stop that ends a line and has no indented line after it.
fn likely_clause_end(text: &str) -> Option<usize> {
    memchr::memchr_iter(b'.', text.as_bytes()).map(|dot| dot + 1).find(|&end| {
        let rest = text[end..].trim_start_matches([' ', '\t', '\r']);
        rest.strip_prefix('\n').is_some_and(|next| !next.starts_with([' ', '\t']))
    })
}

impl Scanner<'_> {
    /// The fault of the token at `index`, which the grammar refused, or of the end of the text.
    pub(crate) fn unexpected(&self, index: usize) -> Fault {
        let token = self.tokens.terminals.get(index).copied();
        let place = token.map_or(self.last, |token| self.span_of(token));
        let text = excerpt(&self.lexer.text[place.range()]);
        let fault = |problem: &str| Fault::new(place, problem);
        let unclosed = |(opener, closer): (Span, &str), found: &str| {
            fault(&format!("expected `{closer}` before {found}"))
                .label(opener, "this bracket is still open")
        };
        match (token, self.open_before(index)) {
            (None, Some(open)) => unclosed(open, "the end of the text"),
            (None, None) => {
                fault("the text ends inside a clause").help("end the clause with a full stop")
            }
            (Some(Token::Stop), Some(open)) => unclosed(open, "the end of the clause"),
            (Some(Token::Close(_) | Token::ListClose(_) | Token::BraceClose(_)), open) => {
                match open {
                    None => fault(&format!("this `{text}` closes no bracket")),
                    Some(open) if open.1 != text => unclosed(open, &format!("`{text}`")),
                    Some(_) => fault(&format!("expected a term before `{text}`")),
                }
            }
            (Some(_), Some((_, "]"))) => fault(&format!("unexpected `{text}` in this list")),
            (Some(_), _) => fault(&format!("expected a term before `{text}`")),
        }
    }

    fn span_of(&self, token: Token) -> Span {
        use Token::*;
        let word = |id: WordId| self.tokens.words[id as usize].span;
        match token {
            Words(run) | PlainArguments(run) => word(run.first),
            QuasiText(id) => word(id),
            Functor(id) | DictOpen(id) => Span::new(word(id).end(), word(id).end() + 1),
            Close(end) | ListClose(end) | BraceClose(end) => Span::new(end - 1, end),
            Stop => self.last,
            Separator(at) | Tail(at) | Open(at) | ApplyOpen(at) | ListOpen(at) | BraceOpen(at)
            | QuasiOpen(at) => Span::new(at, at + 1),
        }
    }

    /// The innermost bracket that is open before the token at `index`, and what would close it.
    fn open_before(&self, index: usize) -> Option<(Span, &'static str)> {
        use Token::*;
        let mut open = Vec::new();
        for &token in self.tokens.terminals.iter().take(index) {
            match token {
                Functor(_) | Open(_) | ApplyOpen(_) => open.push((token, ")")),
                ListOpen(_) => open.push((token, "]")),
                DictOpen(_) | BraceOpen(_) => open.push((token, "}")),
                QuasiOpen(_) => open.push((token, "||")),
                Close(_) | ListClose(_) | BraceClose(_) | QuasiText(_) => _ = open.pop(),
                Words(_) | PlainArguments(_) | Separator(_) | Tail(_) | Stop => {}
            }
        }
        open.pop().map(|(token, closer)| (self.span_of(token), closer))
    }

    /// Passes the rest of a faulty clause. Gives the fault to report and all that was skipped.
    pub(crate) fn recover(&mut self, mut fault: Fault, operators: &Operators) -> (Fault, Span) {
        let place = fault.0.span();
        let start = self.start.map_or(place.start(), |start| start.min(place.start()));
        // Only the first fault of a clause is worth reporting.
        while self.scan_to_stop(operators).is_err() {}
        let mut end = self.last.end().max(place.end());
        if let Some(quote) = self.runaway_quote {
            if quote < place.start() {
                let quote = Span::new(quote, quote + 1);
                fault = fault.label(quote, "this quote is not closed on its line");
            }
            end = self.rewind_after(quote as usize).unwrap_or(end);
        }
        (fault, Span::new(start, end))
    }

    /// A missing quote turns the rest of the file inside out. If what was skipped after the quote
    /// at `start` holds something like the end of a clause, goes back to there.
    fn rewind_after(&mut self, start: usize) -> Option<u32> {
        let (text, reached) = (self.lexer.text, self.lexer.offset());
        let end = start + likely_clause_end(&text[start..reached])?;
        self.rewind_budget = self.rewind_budget.checked_sub(reached - end)?;
        self.lexer.seek(end);
        Some(end as u32)
    }
}
