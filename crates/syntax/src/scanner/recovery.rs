//! What to say about a token that the grammar refuses, and where to go on from.

use super::{Bracket, Scanner};
use crate::error::{Fault, excerpt};
use crate::token::Token;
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

impl Bracket {
    fn closer(self) -> &'static str {
        match self {
            Bracket::Round => ")",
            Bracket::Square => "]",
            Bracket::Curly | Bracket::Dict => "}",
            Bracket::Quasi => "||",
        }
    }
}

impl Scanner<'_> {
    /// The fault of the last token, or of the end of the text.
    pub(crate) fn unexpected(&self, token: Option<Token>) -> Fault {
        let text = excerpt(&self.lexer.text[self.last.range()]);
        let unclosed = |(bracket, offset): (Bracket, u32), found: &str| {
            Fault::new(self.last, format!("expected `{}` before {found}", bracket.closer()))
                .label(Span::new(offset, offset + 1), "this bracket is still open")
        };
        match (token, self.open.last()) {
            (None, Some(&open)) => unclosed(open, "the end of the text"),
            (None, None) => Fault::new(self.last, "the text ends inside a clause")
                .help("end the clause with a full stop"),
            (Some(Token::Stop(_)), Some(&open)) => unclosed(open, "the end of the clause"),
            (Some(Token::Close(_) | Token::ListClose(_) | Token::BraceClose(_)), _) => {
                match self.closed {
                    None => Fault::new(self.last, format!("this `{text}` closes no bracket")),
                    Some(open) if open.0.closer() != text => unclosed(open, &format!("`{text}`")),
                    Some(_) => Fault::new(self.last, format!("expected a term before `{text}`")),
                }
            }
            (Some(Token::Comma(_) | Token::Bar(_)), Some((Bracket::Square, _))) => {
                Fault::new(self.last, format!("unexpected `{text}` in this list"))
            }
            (Some(Token::Stop(_) | Token::Comma(_)), _) => {
                Fault::new(self.last, format!("expected a term before `{text}`"))
            }
            (Some(_), _) => Fault::new(self.last, format!("unexpected `{text}`")),
        }
    }

    /// Passes the rest of a faulty clause. Gives the fault to report and all that was skipped.
    pub(crate) fn recover(&mut self, mut fault: Fault, operators: &Operators) -> (Fault, Span) {
        let place = fault.0.span();
        let start = self.start.map_or(place.start(), |start| start.min(place.start()));
        // The parser reads a token ahead, so a quote that it has seen may well be the cause.
        let suspect = self.runaway_quote;
        while !self.stopped {
            // Only the first fault of a clause is worth reporting.
            let _ = self.next(operators);
        }
        let mut end = self.last.end().max(place.end());
        if let Some(quote) = suspect {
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
