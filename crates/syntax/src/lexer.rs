//! Text to lexemes: the pieces that can be told apart without knowing the operators.
//!
//! logos finds where each lexeme starts and reads the regular ones. Numbers, quoted text and block
//! comments depend on the dialect and the flags, so they are finished by hand.

pub(crate) mod number;
pub(crate) mod quoted;

use logos::Logos;

use crate::error::Fault;
use crate::{Dialect, Span, chars};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\n\r\x0b\x0c]+")]
pub(crate) enum Lexeme {
    #[regex("[a-z][a-zA-Z0-9_]*")]
    Name,
    #[regex("[A-Z_][a-zA-Z0-9_]*")]
    Variable,
    /// The leading digits of a number.
    #[regex("[0-9]+")]
    Digits,
    /// Symbol characters that do not start with `/*`. A stop is among these.
    #[regex(r"([#$&*+\-.:<=>?@^~\\]|/[#$&+\-./:<=>?@^~\\])[#$&*+\-./:<=>?@^~\\]*|/")]
    Symbols,
    #[token("!")]
    Bang,
    /// A character that is an atom by itself.
    #[token(";")]
    Solo,
    #[token(",")]
    Comma,
    #[token("|")]
    Bar,
    #[token("(")]
    Open,
    #[token(")")]
    Close,
    #[token("[")]
    ListOpen,
    #[token("]")]
    ListClose,
    #[token("{")]
    BraceOpen,
    #[token("}")]
    BraceClose,
    /// An opening quote of any kind.
    #[regex("['\"`]")]
    Quote,
    #[token("%")]
    Percent,
    #[token("/*")]
    CommentOpen,
    /// One character beyond ASCII, or one that starts nothing.
    #[regex(r"[^\t-\r -~]")]
    Other,
}

/// A place in the text, and the comments before it.
pub(crate) struct Lexer<'s> {
    inner: logos::Lexer<'s, Lexeme>,
    pub(crate) text: &'s str,
    pub(crate) comments: Vec<Span>,
    nested_comments: bool,
    line_directives: bool,
    preprocessed: bool,
}

impl<'s> Lexer<'s> {
    pub(crate) fn new(text: &'s str, dialect: Dialect) -> Lexer<'s> {
        let mut lexer = Lexer {
            inner: Lexeme::lexer(text),
            text,
            comments: Vec::new(),
            nested_comments: dialect.extends_swi(),
            line_directives: dialect == Dialect::Mercury,
            preprocessed: dialect == Dialect::Xsb,
        };
        if text.starts_with("#!") {
            lexer.seek(lexer.line_end(0));
        }
        lexer
    }

    /// The offset past the last lexeme.
    #[inline]
    pub(crate) fn offset(&self) -> usize {
        self.inner.span().end
    }

    /// The next byte, or 0 at the end.
    #[inline]
    pub(crate) fn peek(&self) -> u8 {
        self.text.as_bytes().get(self.offset()).copied().unwrap_or(0)
    }

    #[inline]
    pub(crate) fn follows(&self, bytes: &[u8; 2]) -> bool {
        self.text.as_bytes()[self.offset()..].first_chunk() == Some(bytes)
    }

    #[inline]
    pub(crate) fn rest(&self) -> &'s str {
        &self.text[self.offset()..]
    }

    #[inline]
    pub(crate) fn bump(&mut self, bytes: usize) {
        self.inner.bump(bytes);
    }

    /// Goes on from `offset`, which may lie behind.
    pub(crate) fn seek(&mut self, offset: usize) {
        self.inner = Lexeme::lexer(self.text);
        self.inner.bump(offset);
        while self.comments.pop_if(|comment| comment.start() as usize >= offset).is_some() {}
    }

    /// The span from `start` to the current place.
    #[inline]
    pub(crate) fn span_from(&self, start: usize) -> Span {
        Span::new(start as u32, self.offset() as u32)
    }

    /// The next lexeme that is neither layout nor comment, and its start.
    #[inline(always)]
    pub(crate) fn next(&mut self) -> Result<Option<(Lexeme, usize)>, Fault> {
        loop {
            let Some(lexeme) = self.inner.next() else { return Ok(None) };
            let start = self.inner.span().start;
            let lexeme = lexeme.unwrap_or(Lexeme::Other);
            let may_be_layout = match lexeme {
                Lexeme::Percent | Lexeme::CommentOpen | Lexeme::Other => true,
                _ => (self.line_directives || self.preprocessed) && lexeme == Lexeme::Symbols,
            };
            let found = if may_be_layout { self.past_layout(lexeme, start)? } else { Some(lexeme) };
            let Some(lexeme) = found else { continue };
            if !self.peek().is_ascii() {
                self.extend_beyond_ascii(lexeme);
            }
            return Ok(Some((lexeme, start)));
        }
    }

    /// Passes the comment or other layout that a lexeme starts. Without any, gives the lexeme.
    #[inline(never)]
    fn past_layout(&mut self, lexeme: Lexeme, start: usize) -> Result<Option<Lexeme>, Fault> {
        match lexeme {
            Lexeme::Percent => {
                self.bump(self.line_end(start) - self.offset());
                self.comments.push(self.span_from(start));
            }
            Lexeme::CommentOpen => self.block_comment(start)?,
            Lexeme::Other => return self.classify(start),
            _ if self.line_directives
                && matches!(self.text.as_bytes()[start..], [b'#', b'0'..=b'9', ..]) =>
            {
                self.bump(chars::run_length(self.rest(), |c| c.is_ascii_digit()));
            }
            _ if self.preprocessed && self.skip_preprocessor_line(start) => {}
            _ => return Ok(Some(lexeme)),
        }
        Ok(None)
    }

    /// Passes `#include …` or its like with its continuation lines, and says whether one starts here.
    #[cold]
    fn skip_preprocessor_line(&mut self, start: usize) -> bool {
        let (before, own) = self.text.split_at(start);
        let Some(rest) = own.strip_prefix('#') else { return false };
        let rest = rest.trim_start_matches([' ', '\t']);
        let word = &rest[..chars::run_length(rest, chars::continues_name)];
        let is_directive = matches!(
            word,
            "include"
                | "define"
                | "defeval"
                | "undef"
                | "mode"
                | "if"
                | "ifdef"
                | "ifndef"
                | "ifeq"
                | "ifneq"
                | "elif"
                | "else"
                | "endif"
                | "warning"
                | "error"
        );
        let before = before.trim_end_matches([' ', '\t']);
        if !is_directive || !(before.is_empty() || before.ends_with('\n')) {
            return false;
        }
        let mut end = self.line_end(start);
        while self.text[..end].ends_with('\\')
            && let Some(gap) = self.text[end..].find('\n')
        {
            end = self.line_end(end + gap + 1);
        }
        self.seek(end);
        true
    }

    /// Reads the lexeme that starts with an unusual character; none if that is layout.
    #[cold]
    fn classify(&mut self, start: usize) -> Result<Option<Lexeme>, Fault> {
        let lexeme = match self.text[start..].chars().next().unwrap_or_default() {
            c if chars::starts_atom(c) => Lexeme::Name,
            c if chars::starts_variable(c) => Lexeme::Variable,
            c if chars::is_symbol(c) => Lexeme::Symbols,
            c if chars::digit_value(c).is_some() => Lexeme::Digits,
            c if chars::is_layout(c) => return Ok(None),
            // DOS editors end a file with Control-Z.
            '\x1a' if self.rest().trim_start().is_empty() => return Ok(None),
            // A digit or mark that starts no name, such as `²`, stands alone.
            c if !c.is_control() => return Ok(Some(Lexeme::Solo)),
            c => {
                let problem = format!("illegal character U+{:04X}", c as u32);
                return Err(Fault::new(self.span_from(start), problem));
            }
        };
        self.extend_beyond_ascii(lexeme);
        Ok(Some(lexeme))
    }

    #[cold]
    fn extend_beyond_ascii(&mut self, lexeme: Lexeme) {
        let class = match lexeme {
            Lexeme::Name | Lexeme::Variable => chars::continues_name,
            Lexeme::Symbols => chars::is_symbol,
            _ => return,
        };
        self.bump(chars::run_length(self.rest(), class));
    }

    /// Where the line that holds `offset` ends, before its line break.
    #[inline]
    fn line_end(&self, offset: usize) -> usize {
        let bytes = self.text.as_bytes();
        match memchr::memchr(b'\n', &bytes[offset..]) {
            Some(length) => offset + length - usize::from(bytes[offset + length - 1] == b'\r'),
            None => bytes.len(),
        }
    }

    fn block_comment(&mut self, start: usize) -> Result<(), Fault> {
        let body = &self.text.as_bytes()[start + 2..];
        let mut length = comment_length(body, self.nested_comments);
        if length.is_none() && self.nested_comments {
            // The file was written for a system where comments do not nest.
            self.nested_comments = false;
            length = comment_length(body, false);
        }
        self.seek(start + 2 + length.unwrap_or(body.len()));
        if length.is_none() {
            let opener = Span::new(start as u32, start as u32 + 2);
            return Err(Fault::new(opener, "this comment is never closed"));
        }
        self.comments.push(self.span_from(start));
        Ok(())
    }
}

/// The length of a block comment after its `/*`.
fn comment_length(body: &[u8], nested: bool) -> Option<usize> {
    let mut depth = 1_usize;
    for slash in memchr::memchr_iter(b'/', body) {
        if slash > 0 && body[slash - 1] == b'*' {
            depth -= 1;
            if depth == 0 {
                return Some(slash + 1);
            }
        }
        depth += usize::from(nested && body.get(slash + 1) == Some(&b'*'));
    }
    None
}
