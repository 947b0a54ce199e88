//! Lexemes to the tokens of one clause.
//!
//! What a lexeme means depends on whether an operand or an operator is due. `-(` opens a compound
//! in `-(1)` but not in `a-(1)`, and `-1` is a number in `[-1]` but not in `N-1`. The scanner
//! keeps track of that, and tells for each name which of its operator definitions applies.

mod recovery;
mod words;

use crate::error::{Fault, MAX_NESTING};
use crate::lexer::{Lexeme, Lexer};
use crate::token::{Class, Token, Tokens, Word};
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
    /// Any in which a comma is an operator.
    Term,
    Arguments,
    List,
    Dict,
    Quasi,
}

pub(crate) struct Scanner<'s> {
    pub(crate) lexer: Lexer<'s>,
    pub(crate) tokens: Tokens,
    pub(crate) dialect: Dialect,
    pub(crate) flags: Flags,
    /// Whether the end of the text may stand for the stop.
    pub(crate) stop_is_optional: bool,
    due: Due,
    /// The brackets that are open.
    open: Vec<Bracket>,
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
            tokens: Tokens::default(),
            dialect,
            flags: Flags::new(dialect),
            stop_is_optional: false,
            due: Due::Operand,
            open: Vec::new(),
            start: None,
            last: Span::default(),
            stopped: false,
            runaway_quote: None,
            rewind_budget: recovery::rewind_budget(text),
        }
    }

    /// Puts the next clause in `tokens`, and gives its span; none at the end of the text.
    pub(crate) fn clause(&mut self, operators: &Operators) -> Result<Option<Span>, Fault> {
        self.due = Due::Operand;
        self.open.clear();
        self.start = None;
        self.stopped = false;
        self.runaway_quote = None;
        self.scan_to_stop(operators)?;
        Ok(self.start.map(|start| Span::new(start, self.last.end())))
    }

    /// Scans up to a stop, the end of the text or a fault.
    fn scan_to_stop(&mut self, operators: &Operators) -> Result<(), Fault> {
        self.tokens.clear();
        while !self.stopped {
            let Some((lexeme, start)) = self.lexer.next()? else {
                self.stopped = true;
                if self.stop_is_optional {
                    self.tokens.push(Token::Stop);
                }
                break;
            };
            self.start.get_or_insert(start as u32);
            let outcome = self.scan(lexeme, start, operators);
            self.last = self.lexer.span_from(start);
            outcome?;
        }
        Ok(())
    }

    #[inline(always)]
    fn scan(&mut self, lexeme: Lexeme, start: usize, operators: &Operators) -> Result<(), Fault> {
        let (first, end) = (start as u32, self.lexer.offset() as u32);
        let applies =
            || matches!(self.dialect, Dialect::Mercury | Dialect::Xsb) || self.flags.higher_order;
        match lexeme {
            Lexeme::Name => self.letters(start, operators),
            Lexeme::Variable => self.variable(start, operators),
            Lexeme::Digits => self.number(start, start),
            Lexeme::Quote => self.quoted(start, operators),
            Lexeme::Symbols | Lexeme::Bang => self.symbols(start, operators),
            Lexeme::Solo => self.solo(start, operators),
            Lexeme::Comma => self.comma(start),
            Lexeme::Bar => self.bar(start, operators),
            Lexeme::Open if self.due == Due::Operator && self.last.end() == first && applies() => {
                self.open(Bracket::Arguments, Token::ApplyOpen(first))
            }
            Lexeme::Open => self.open(Bracket::Term, Token::Open(first)),
            Lexeme::ListOpen if self.lexer.follows(b"](") => {
                self.lexer.bump(1);
                self.functor(Symbol::NIL, start)
            }
            Lexeme::ListOpen => self.open(Bracket::List, Token::ListOpen(first)),
            Lexeme::BraceOpen if self.lexer.follows(b"}(") => {
                self.lexer.bump(1);
                self.functor(Symbol::BRACES, start)
            }
            Lexeme::BraceOpen if self.lexer.peek() == b'|' && self.dialect.extends_swi() => {
                self.lexer.bump(1);
                self.open(Bracket::Quasi, Token::QuasiOpen(first))
            }
            Lexeme::BraceOpen => self.open(Bracket::Term, Token::BraceOpen(first)),
            Lexeme::Close => self.close(Token::Close(end)),
            Lexeme::ListClose => self.close(Token::ListClose(end)),
            Lexeme::BraceClose => self.close(Token::BraceClose(end)),
            Lexeme::Percent | Lexeme::CommentOpen | Lexeme::Other => {
                unreachable!("the lexer deals with these itself")
            }
        }
    }

    #[inline(always)]
    fn word(&self, name: Symbol, start: usize, class: Class) -> Word {
        Word { name, span: self.lexer.span_from(start), class }
    }

    /// Adds the word that was just passed.
    #[inline(always)]
    fn emit(&mut self, name: Symbol, start: usize, class: Class, due: Due) -> Result<(), Fault> {
        self.tokens.push_word(self.word(name, start, class));
        self.due = due;
        Ok(())
    }

    /// Adds the opening bracket that was just passed.
    #[inline(always)]
    fn open(&mut self, bracket: Bracket, token: Token) -> Result<(), Fault> {
        if self.open.len() >= MAX_NESTING {
            return Err(Fault::too_deep(self.lexer.span_from(self.lexer.offset() - 1)));
        }
        self.tokens.push(token);
        self.open.push(bracket);
        self.due = if bracket == Bracket::Dict { Due::Key } else { Due::Operand };
        Ok(())
    }

    #[inline(always)]
    fn close(&mut self, token: Token) -> Result<(), Fault> {
        if matches!(self.open.pop(), Some(Bracket::Arguments | Bracket::List)) {
            self.tokens.end_argument();
        }
        self.tokens.close(token);
        self.due = Due::Operator;
        Ok(())
    }

    /// Passes the `(` after a name.
    #[inline(always)]
    fn functor(&mut self, name: Symbol, start: usize) -> Result<(), Fault> {
        let word = self.tokens.keep(self.word(name, start, Class::Atom));
        self.lexer.bump(1);
        self.open(Bracket::Arguments, Token::Functor(word))
    }

    /// Passes the `{` after a tag.
    fn dict(&mut self, tag: Symbol, start: usize, class: Class) -> Result<(), Fault> {
        let word = self.tokens.keep(self.word(tag, start, class));
        self.lexer.bump(1);
        self.open(Bracket::Dict, Token::DictOpen(word))
    }

    #[inline(always)]
    fn at_dict(&self) -> bool {
        self.lexer.peek() == b'{' && self.dialect.extends_swi() && !self.lexer.follows(b"{|")
    }

    #[inline(always)]
    fn comma(&mut self, start: usize) -> Result<(), Fault> {
        self.due = match self.open.last() {
            Some(Bracket::Arguments | Bracket::List) => {
                self.tokens.end_argument();
                Due::Operand
            }
            Some(Bracket::Dict) => Due::Key,
            Some(Bracket::Term | Bracket::Quasi) | None => {
                let class = Class::Operator(Specifier::Xfy, 1000);
                return self.emit(Symbol::COMMA, start, class, Due::Operand);
            }
        };
        self.tokens.push(Token::Separator(start as u32));
        Ok(())
    }

    fn bar(&mut self, start: usize, operators: &Operators) -> Result<(), Fault> {
        match self.open.last() {
            Some(Bracket::Quasi) if self.lexer.peek() == b'|' => self.quasi_text(start),
            Some(Bracket::List) => {
                self.tokens.end_argument();
                self.tokens.push(Token::Tail(start as u32));
                self.due = Due::Operand;
                Ok(())
            }
            _ => {
                let class = match operators.infix(Symbol::BAR) {
                    Some(bar) => Class::Operator(bar.specifier(), bar.priority()),
                    None => Class::Operator(Specifier::Xfy, 1100),
                };
                self.emit(Symbol::BAR, start, class, Due::Operand)
            }
        }
    }

    fn quasi_text(&mut self, start: usize) -> Result<(), Fault> {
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
        let word = self.tokens.keep(self.word(text, start, Class::String));
        self.close(Token::QuasiText(word))
    }
}
