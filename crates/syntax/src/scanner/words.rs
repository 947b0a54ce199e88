//! Names, variables, numbers and quoted text.

use super::{Bracket, Due, Scanner};
use crate::error::Fault;
use crate::lexer::number::{self, NumberReader};
use crate::lexer::quoted;
use crate::ops::{Definitions, Fixity};
use crate::token::{Class, Token};
use crate::{Dialect, Operator, Operators, Quoted, Span, Specifier, Symbol, chars};

/// How a name was written.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Spelling {
    Letters,
    Symbols,
    Quoted,
}

impl<'s> Scanner<'s> {
    #[inline]
    fn text_from(&self, start: usize) -> &'s str {
        &self.lexer.text[start..self.lexer.offset()]
    }

    /// The name that was just passed.
    #[inline(always)]
    fn name_from(&self, start: usize) -> Symbol {
        Symbol::within(self.lexer.text, start..self.lexer.offset())
    }

    #[inline(always)]
    fn operand(&mut self, name: Symbol, start: usize, class: Class) -> Result<(), Fault> {
        self.emit(name, start, class, Due::Operator)
    }

    fn stop(&mut self) -> Result<(), Fault> {
        self.stopped = true;
        self.tokens.push(Token::Stop);
        Ok(())
    }

    #[inline(always)]
    pub(super) fn letters(&mut self, start: usize, operators: &Operators) -> Result<(), Fault> {
        while self.flags.dots_in_atoms
            && let Some(rest) = self.lexer.rest().strip_prefix('.')
            && rest.starts_with(chars::continues_name)
        {
            self.lexer.bump(1 + chars::run_length(rest, chars::continues_name));
        }
        self.name(self.name_from(start), start, Spelling::Letters, operators)
    }

    #[inline(always)]
    pub(super) fn variable(&mut self, start: usize, operators: &Operators) -> Result<(), Fault> {
        if (self.flags.var_prefix && !self.text_from(start).starts_with('_'))
            || (self.flags.variable_functors && self.lexer.peek() == b'(')
        {
            return self.variable_as_atom(start, operators);
        }
        let name = self.name_from(start);
        if self.at_dict() {
            return self.dict(name, start, Class::Variable);
        }
        self.operand(name, start, Class::Variable)
    }

    #[cold]
    fn variable_as_atom(&mut self, start: usize, operators: &Operators) -> Result<(), Fault> {
        self.letters(start, operators)
    }

    pub(super) fn solo(&mut self, start: usize, operators: &Operators) -> Result<(), Fault> {
        self.name(self.name_from(start), start, Spelling::Symbols, operators)
    }

    pub(super) fn symbols(&mut self, start: usize, operators: &Operators) -> Result<(), Fault> {
        let rest = self.lexer.rest();
        match self.text_from(start) {
            "." if rest
                .chars()
                .next()
                .is_none_or(|c| matches!(c, '%' | '\x1a') || chars::is_layout(c)) =>
            {
                return self.stop();
            }
            // `a./* comment */` ends a clause in every system but SWI-Prolog.
            text if text.starts_with("./*") && self.due == Due::Operator => {
                self.lexer.seek(start + 1);
                return self.stop();
            }
            "-" if self.due != Due::Operator && self.lexer.peek().is_ascii_digit() => {
                return self.number(start, start + 1);
            }
            "-" if self.due != Due::Operator && self.dialect.follows_iso() => {
                // The standard lets layout stand between a sign and its number.
                let gap = chars::run_length(rest, chars::is_layout);
                if rest[gap..].starts_with(|c: char| c.is_ascii_digit()) {
                    self.lexer.bump(gap);
                    return self.number(start, start + 1 + gap);
                }
            }
            "$" if self.dialect == Dialect::Mercury && self.lexer.peek().is_ascii_lowercase() => {
                self.lexer.bump(chars::run_length(rest, chars::continues_name));
            }
            "<<" | ">>" if self.dialect == Dialect::Mercury && self.lexer.peek() == b'u' => {
                self.lexer.bump(usize::from(!rest[1..].starts_with(chars::continues_name)));
            }
            "!" if self.dialect == Dialect::Mercury => {
                self.lexer.bump(usize::from(matches!(self.lexer.peek(), b'.' | b':')));
            }
            "!" => {}
            _ if self.flags.back_quotes == Quoted::SymbolChar => {
                self.lexer.bump(chars::run_length(rest, |c| c == '`' || chars::is_symbol(c)));
            }
            _ => {}
        }
        if self.dialect != Dialect::Mlp {
            return self.solo(start, operators);
        }
        let text = match self.text_from(start) {
            "⇒" => "=>",
            "⇐" => "<=",
            "↔" => "<->",
            "←" => ":-",
            text => text,
        };
        self.name(Symbol::new(text), start, Spelling::Symbols, operators)
    }

    /// The number whose digits start at `digits`. A minus sign comes first if `start` is earlier.
    #[inline]
    pub(super) fn number(&mut self, start: usize, digits: usize) -> Result<(), Fault> {
        let text = self.text_from(digits);
        if (text.len() == 1 || matches!(text.as_bytes(), [b'1'..=b'9', ..]))
            && number::ends_integer(self.lexer.rest().as_bytes())
        {
            return self.operand(Symbol::new(text), start, Class::Number);
        }
        let mut reader = NumberReader::new(self.lexer.text, digits, self.dialect, self.flags);
        let value = reader.read();
        self.lexer.bump(reader.at - self.lexer.offset());
        let value = value?;
        let name = if start < digits {
            Symbol::new(&number::negated(&value))
        } else {
            Symbol::new(&value)
        };
        self.operand(name, start, Class::Number)
    }

    pub(super) fn quoted(&mut self, start: usize, operators: &Operators) -> Result<(), Fault> {
        let text = self.lexer.text;
        let meaning = match text.as_bytes()[start] {
            b'"' => self.flags.double_quotes,
            b'`' if self.dialect == Dialect::Mercury => return self.backquoted(start),
            b'`' => self.flags.back_quotes,
            _ => Quoted::Atom,
        };
        let class = match meaning {
            Quoted::Codes => Class::Codes,
            Quoted::Chars => Class::Chars,
            Quoted::String => Class::String,
            Quoted::Atom => Class::Atom,
            Quoted::SymbolChar => return self.symbols(start, operators),
        };
        let escapes = self.flags.character_escapes;
        let Some(end) = quoted::end(text, start, escapes) else {
            let quote = self.lexer.span_from(start);
            self.runaway_quote.get_or_insert(start as u32);
            self.lexer.bump(self.lexer.rest().len());
            return Err(Fault::new(quote, "this quote is never closed"));
        };
        self.lexer.bump(end - self.lexer.offset());
        if self.runaway_quote.is_none()
            && super::recovery::runs_away(&text[start..end], &text[end..])
        {
            self.runaway_quote = Some(start as u32);
        }
        let span = Span::new(start as u32, end as u32);
        let name = Symbol::new(&quoted::content(text, span, escapes, self.dialect)?);
        if class == Class::Atom {
            return self.name(name, start, Spelling::Quoted, operators);
        }
        let gap = chars::run_length(self.lexer.rest(), chars::is_layout);
        if text[end + gap..].starts_with("||")
            && self.dialect != Dialect::Mercury
            && self.open.last() != Some(&Bracket::Quasi)
        {
            self.operand(name, start, if class == Class::Chars { class } else { Class::Codes })?;
            self.lexer.bump(gap + 2);
            return self.emit(
                Symbol::BARS,
                end + gap,
                Class::Operator(Specifier::Xfy, 1),
                Due::Operand,
            );
        }
        self.operand(name, start, class)
    }

    /// Mercury's infix `` `name` ``, `` `module.name` `` or `` `Variable` ``.
    fn backquoted(&mut self, start: usize) -> Result<(), Fault> {
        let rest = self.lexer.rest();
        let length = chars::run_length(rest, |c| {
            chars::continues_name(c) || chars::is_symbol(c) || c == ' '
        });
        let name = rest[..length].trim();
        if !rest[length..].starts_with('`') || name.is_empty() || name.contains(' ') {
            let problem = "expected a name or a variable between backquotes";
            return Err(Fault::new(self.lexer.span_from(start), problem));
        }
        self.lexer.bump(length + 1);
        self.emit(Symbol::new(name), start, Class::Backquoted, Due::Operand)
    }

    /// The token for an atom: an operator, a functor, a dict's tag or an operand.
    #[inline]
    fn name(
        &mut self,
        name: Symbol,
        start: usize,
        spelling: Spelling,
        operators: &Operators,
    ) -> Result<(), Fault> {
        let opens = self.lexer.peek() == b'(';
        if opens && self.due != Due::Operator {
            return self.functor(name, start);
        }
        // `\+{a}` is no dict, so it comes from a system that has none.
        let tags = self.at_dict()
            && (spelling != Spelling::Symbols
                || (name.as_str().starts_with(chars::is_symbol) && starts_dict(self.lexer.rest())));
        // SWI-Prolog takes no quoted name for an operator. Where only one can stand, others do.
        let inert = tags || (spelling == Spelling::Quoted && self.dialect.extends_swi());
        if (self.due == Due::Operator || !inert)
            && let Some(definitions) = operators.definitions(name)
            && let Some(operator) = self.choose(definitions, opens)
        {
            let due = match operator.specifier().fixity() {
                Fixity::Prefix => Due::OperandOf(operator.priority()),
                Fixity::Postfix => Due::Operator,
                Fixity::Infix if definitions.get(Fixity::Postfix).is_none() => Due::Operand,
                Fixity::Infix => Due::OperandOf(operator.priority()),
            };
            let class = Class::Operator(operator.specifier(), operator.priority());
            return self.emit(name, start, class, due);
        }
        if opens {
            return self.functor(name, start);
        }
        if tags {
            return self.dict(name, start, Class::Atom);
        }
        let nil = name == Symbol::NIL && !self.dialect.extends_swi();
        self.operand(name, start, if nil { Class::EmptyList } else { Class::Atom })
    }

    /// The definition of a name that applies here.
    #[inline]
    fn choose(&self, definitions: &Definitions, opens: bool) -> Option<Operator> {
        let prefix = definitions.get(Fixity::Prefix);
        let after_operand = definitions.get(Fixity::Infix).or(definitions.get(Fixity::Postfix));
        match self.due {
            Due::Operand => prefix,
            Due::Key => None,
            // The second operand of Mercury's `some [X] not p(X)` follows the first directly.
            Due::Operator => after_operand.or(prefix.filter(|_| !opens)),
            // In `- = x` the minus is an atom, and in `dynamic mod/2` the `mod` is.
            Due::OperandOf(priority) => {
                prefix.or(after_operand.filter(|it| it.operand_priorities().0 >= priority))
            }
        }
    }
}

/// Whether the text, which starts with `{`, goes on like a dict: with `}`, or a key and a colon.
fn starts_dict(text: &str) -> bool {
    let inside = text[1..].trim_start();
    let after_key = match inside.strip_prefix('\'') {
        Some(quoted) => quoted.split_once('\'').map_or("", |(_, rest)| rest),
        None if inside.starts_with(chars::starts_variable) => "",
        None => inside.trim_start_matches(chars::continues_name),
    };
    inside.starts_with('}') || after_key.trim_start().starts_with(':')
}
