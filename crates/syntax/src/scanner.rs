//! Lexemes to the tokens of one clause.
//!
//! What a lexeme means depends on whether an operand or an operator is due. `-(` opens a compound
//! in `-(1)` but not in `a-(1)`, and `-1` is a number in `[-1]` but not in `N-1`. The scanner
//! keeps track of that, and tells for each name which of its operator definitions applies.

mod recovery;
mod words;

use crate::error::{Fault, MAX_NESTING};
use crate::lexer::{Lexeme, Lexer};
use crate::names::{NAMES, Names};
use crate::token::{Class, Token, Word};
use crate::{Dialect, Flags, Operators, Span, Specifier, Symbol};

/// What the next token should be.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Due {
    Operand,
    /// The operand of an operator with this priority, unless that turns out to be an atom or postfix.
    OperandOf(u16),
    /// The key of a pair in a dict, which is never an operator.
    Key,
    Operator,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Bracket {
    Round,
    Square,
    Curly,
    Dict,
    Quasi,
}

pub(crate) struct Scanner<'s> {
    pub(crate) lexer: Lexer<'s>,
    pub(crate) dialect: Dialect,
    pub(crate) flags: Flags,
    /// Whether the end of the text may stand for the stop.
    pub(crate) stop_is_optional: bool,
    names: &'static Names,
    due: Due,
    /// The brackets that are open, with their offsets.
    open: Vec<(Bracket, u32)>,
    /// The bracket that the last closing token took off `open`.
    closed: Option<(Bracket, u32)>,
    /// The start of the clause's first token.
    start: Option<u32>,
    /// The last token.
    last: Span,
    stopped: bool,
    /// The clause's first quote that its line does not close.
    runaway_quote: Option<u32>,
    /// How many more bytes recovery may read a second time.
    rewind_budget: usize,
}

impl<'s> Scanner<'s> {
    pub(crate) fn new(text: &'s str, dialect: Dialect) -> Scanner<'s> {
        Scanner {
            lexer: Lexer::new(text, dialect),
            dialect,
            flags: Flags::new(dialect),
            stop_is_optional: false,
            names: &NAMES,
            due: Due::Operand,
            open: Vec::new(),
            closed: None,
            start: None,
            last: Span::default(),
            stopped: false,
            runaway_quote: None,
            rewind_budget: recovery::rewind_budget(text),
        }
    }

    pub(crate) fn start_clause(&mut self) {
        self.due = Due::Operand;
        self.open.clear();
        self.start = None;
        self.stopped = false;
        self.runaway_quote = None;
    }

    /// The clause's tokens so far; none if it has none.
    pub(crate) fn clause_span(&self) -> Option<Span> {
        self.start.map(|start| Span::new(start, self.last.end()))
    }

    /// The next token; none after the clause's stop, or at the end of the text.
    #[inline(always)]
    pub(crate) fn next(&mut self, operators: &Operators) -> Result<Option<Token>, Fault> {
        if self.stopped {
            return Ok(None);
        }
        let Some((lexeme, start)) = self.lexer.next()? else {
            self.stopped = true;
            let implied = self.stop_is_optional && self.start.is_some();
            return Ok(implied.then_some(Token::Stop(self.last.end())));
        };
        self.start.get_or_insert(start as u32);
        let token = self.token(lexeme, start, operators);
        self.last = self.lexer.span_from(start);
        token.map(Some)
    }

    #[inline(always)]
    fn token(
        &mut self,
        lexeme: Lexeme,
        start: usize,
        operators: &Operators,
    ) -> Result<Token, Fault> {
        let (first, end) = (start as u32, self.lexer.offset() as u32);
        let mercury = self.dialect == Dialect::Mercury;
        Ok(match lexeme {
            Lexeme::Name => return self.letters(start, operators),
            Lexeme::Variable => return self.variable(start, operators),
            Lexeme::Digits => return self.number(start, start),
            Lexeme::Quote => return self.quoted(start, operators),
            Lexeme::Symbols | Lexeme::Bang => return self.symbols(start, operators),
            Lexeme::Solo => return self.solo(start, operators),
            Lexeme::Percent | Lexeme::CommentOpen | Lexeme::Other => {
                unreachable!("the lexer deals with these itself")
            }
            Lexeme::Comma => {
                let in_dict = matches!(self.open.last(), Some((Bracket::Dict, _)));
                self.due = if in_dict { Due::Key } else { Due::Operand };
                Token::Comma(self.word(
                    self.names.comma,
                    start,
                    Class::Operator(Specifier::Xfy, 1000),
                ))
            }
            Lexeme::Bar => return self.bar(start, operators),
            Lexeme::Open => {
                let applies = mercury && self.due == Due::Operator && self.last.end() == first;
                self.open(Bracket::Round)?;
                if applies { Token::ApplyOpen(first) } else { Token::Open(first) }
            }
            Lexeme::ListOpen
                if self.lexer.peek() == b']' && self.lexer.rest().starts_with("](") =>
            {
                self.lexer.bump(1);
                self.functor(self.names.nil, start)?
            }
            Lexeme::ListOpen => {
                self.open(Bracket::Square)?;
                Token::ListOpen(first)
            }
            Lexeme::BraceOpen if self.lexer.rest().starts_with("}(") => {
                self.lexer.bump(1);
                self.functor(self.names.braces, start)?
            }
            Lexeme::BraceOpen if self.lexer.peek() == b'|' && self.dialect.extends_swi() => {
                self.open(Bracket::Quasi)?;
                self.lexer.bump(1);
                Token::QuasiOpen(first)
            }
            Lexeme::BraceOpen => {
                self.open(Bracket::Curly)?;
                if mercury { Token::TupleOpen(first) } else { Token::BraceOpen(first) }
            }
            Lexeme::Close => self.close(Token::Close(end)),
            Lexeme::ListClose => self.close(Token::ListClose(end)),
            Lexeme::BraceClose => self.close(Token::BraceClose(end)),
        })
    }

    #[inline]
    fn word(&self, name: Symbol, start: usize, class: Class) -> Word {
        Word { name, span: self.lexer.span_from(start), class }
    }

    /// Notes the bracket that was just passed.
    #[inline]
    fn open(&mut self, bracket: Bracket) -> Result<(), Fault> {
        let offset = self.lexer.offset() - 1;
        if self.open.len() >= MAX_NESTING {
            return Err(Fault::too_deep(self.lexer.span_from(offset)));
        }
        self.open.push((bracket, offset as u32));
        self.due = if bracket == Bracket::Dict { Due::Key } else { Due::Operand };
        Ok(())
    }

    #[inline]
    fn close(&mut self, token: Token) -> Token {
        self.closed = self.open.pop();
        self.due = Due::Operator;
        token
    }

    /// Passes the `(` after a name.
    #[inline]
    fn functor(&mut self, name: Symbol, start: usize) -> Result<Token, Fault> {
        let word = self.word(name, start, Class::Atom);
        self.lexer.bump(1);
        self.open(Bracket::Round)?;
        Ok(Token::Functor(word))
    }

    /// Passes the `{` after a tag.
    fn dict(&mut self, tag: Word) -> Result<Token, Fault> {
        self.lexer.bump(1);
        self.open(Bracket::Dict)?;
        Ok(Token::DictOpen(tag))
    }

    #[inline]
    fn at_dict(&self) -> bool {
        self.lexer.peek() == b'{'
            && self.dialect.extends_swi()
            && !self.lexer.rest().starts_with("{|")
    }

    fn bar(&mut self, start: usize, operators: &Operators) -> Result<Token, Fault> {
        if self.lexer.peek() == b'|' && matches!(self.open.last(), Some((Bracket::Quasi, _))) {
            return self.quasi_text(start);
        }
        self.due = Due::Operand;
        let class = match operators.infix(self.names.bar) {
            Some(bar) => Class::Operator(bar.specifier(), bar.priority()),
            None => Class::Operator(Specifier::Xfy, 1100),
        };
        Ok(Token::Bar(self.word(self.names.bar, start, class)))
    }

    fn quasi_text(&mut self, start: usize) -> Result<Token, Fault> {
        self.lexer.bump(1);
        let rest = self.lexer.rest();
        let Some(length) = rest.find("|}") else {
            let bars = self.lexer.span_from(start);
            self.runaway_quote.get_or_insert(start as u32);
            self.lexer.bump(rest.len());
            return Err(Fault::new(bars, "this quasi quotation has no closing `|}`"));
        };
        self.lexer.bump(length + 2);
        let text = Symbol::new(&rest[..length].replace("\r\n", "\n"));
        Ok(self.close(Token::QuasiText(self.word(text, start, Class::String))))
    }
}
