//! Reads one line's templates, which may run on over the lines below.

use hornflow_syntax::{Span, Symbol};
use smallvec::SmallVec;

use super::Template;
use crate::model::mode::ArgMode;
use crate::model::predicate::DeclaredArg;

/// Bounds the search for a closing parenthesis, which keeps a comment full of open ones linear.
const LONGEST_ARGUMENT: usize = 1024;

/// How much a comment has to look like a template to be taken for one.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Strictness {
    /// `%!` and `/**` announce templates.
    Structured,
    /// `%%` announces templates too, but also comments out code.
    Doubled,
    /// Any other comment may be prose or code, so its arguments need modes.
    Plain,
}

#[derive(Clone, Copy)]
pub(super) struct Scanner<'a> {
    /// The file's text up to the comment's end.
    text: &'a str,
    at: usize,
    /// The comment is a run of `%` lines, not a block.
    lines: bool,
}

struct Argument {
    declared: DeclaredArg,
    marked: bool,
}

type Arguments = SmallVec<[Argument; 8]>;

impl<'a> Scanner<'a> {
    pub fn new(text: &'a str, at: usize, lines: bool) -> Scanner<'a> {
        Scanner { text, at, lines }
    }

    /// Skips the comment marks and blanks that start a line.
    pub fn skip_margin(&mut self) {
        self.skip_blanks();
        let mark = if self.lines { b'%' } else { b'*' };
        self.take_while(|byte| byte == mark);
        if self.lines && self.text.as_bytes()[self.at - 1] == b'%' {
            self.eat("!");
        }
        self.skip_blanks();
    }

    /// Whether the rest of the line is empty, or only decoration.
    pub fn at_rule(mut self) -> bool {
        self.take_while(|byte| {
            matches!(byte, b'%' | b'*' | b'-' | b'=' | b'#' | b'~' | b'_' | b' ' | b'\t')
        });
        self.at_line_end()
    }

    /// Appends the templates that start on this line, and returns where the last one ends.
    pub fn templates(mut self, strictness: Strictness, found: &mut Vec<Template>) -> usize {
        let mut end = self.at;
        while let Some(template) = self.template(strictness) {
            found.push(template);
            end = self.at;
            self.eat(".");
            self.eat(",");
            self.skip_blanks();
        }
        end
    }

    fn template(&mut self, strictness: Strictness) -> Option<Template> {
        let start = self.at;
        let mut operator = *self;
        let (mut template, args) = match self.prefix_head() {
            Some(head) => head,
            None if strictness == Strictness::Plain => return None,
            None => {
                let head = operator.operator_head()?;
                *self = operator;
                head
            }
        };
        let mut end = self.at;
        self.skip_blanks();
        if self.eat("//") {
            template.grammar = true;
            end = self.at;
            self.skip_blanks();
        }
        let determinism = self.determinism();
        let marked = args.iter().filter(|arg| arg.marked).count();
        let ends = determinism || self.at_line_end() || self.rest().starts_with(['.', ',', '%']);
        let code = [":-", "-->", "=>"].iter().any(|neck| self.rest().starts_with(neck));
        let all_marked = marked > 0 && marked == args.len();
        let accepted = match strictness {
            Strictness::Structured if args.is_empty() => determinism || self.at_sentence_end(),
            Strictness::Structured => ends || marked > 0,
            Strictness::Doubled => marked > 0 || determinism,
            Strictness::Plain => all_marked || (marked > 0 && ends),
        };
        let named = strictness == Strictness::Structured
            || determinism
            || args.iter().all(|arg| arg.marked || arg.declared.name.is_some());
        template.span = Span::new(start as u32, end as u32);
        template.args = args.iter().map(|arg| arg.declared).collect();
        (accepted && named && !code).then_some(template)
    }

    /// `module:name(Arguments)`, or a bare name.
    fn prefix_head(&mut self) -> Option<(Template, Arguments)> {
        let mut module = None;
        let mut name = self.atom()?;
        if self.peek() == Some(b':') {
            let mut qualified = Scanner { at: self.at + 1, ..*self };
            if let Some(local) = qualified.atom() {
                module = Some(std::mem::replace(&mut name, local));
                *self = qualified;
            }
        }
        let mut args = Arguments::new();
        if self.eat("(") {
            loop {
                self.skip_layout();
                args.push(self.argument()?);
                self.skip_layout();
                if self.eat(")") {
                    break;
                }
                self.eat(",").then_some(())?;
            }
        } else if !name.starts_with(char::is_alphabetic) || self.operand_follows() {
            return None;
        }
        Some((head(module, name), args))
    }

    /// `?X #= ?Y`, or `dynamic +Spec`.
    fn operator_head(&mut self) -> Option<(Template, Arguments)> {
        let mut args = Arguments::new();
        args.extend(self.operand());
        self.skip_blanks();
        let name = self.atom()?;
        self.skip_blanks();
        args.push(self.operand()?);
        let symbolic = args.len() == 2 && !name.starts_with(char::is_alphabetic);
        let marked = args.iter().all(|arg| arg.marked);
        let mut after = *self;
        after.skip_blanks();
        (marked || (symbolic && after.determinism())).then(|| (head(None, name), args))
    }

    fn operand_follows(mut self) -> bool {
        self.skip_blanks();
        self.operand().is_some_and(|operand| operand.marked)
    }

    /// A variable with its mode and a simple type.
    fn operand(&mut self) -> Option<Argument> {
        let mut ahead = *self;
        let mode = ahead.mode();
        let name = ahead.variable()?;
        if ahead.peek() == Some(b':') {
            let mut typed = Scanner { at: ahead.at + 1, ..ahead };
            if !typed.word().is_empty() {
                ahead = typed;
            }
        }
        let argument = argument(mode, Some(name), self.at, ahead.at);
        *self = ahead;
        Some(argument)
    }

    /// Any text up to a comma or parenthesis outside brackets.
    fn argument(&mut self) -> Option<Argument> {
        let start = self.at;
        let mode = self.mode();
        let name = self.variable();
        if mode.is_some() && self.peek().is_some_and(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let (mut depth, mut end) = (0_u32, self.at);
        while self.at - start < LONGEST_ARGUMENT {
            match self.peek()? {
                b',' | b')' if depth == 0 => {
                    return (end > start).then(|| argument(mode, name, start, end));
                }
                b'(' | b'[' | b'{' => depth += 1,
                b')' | b']' | b'}' => depth = depth.checked_sub(1)?,
                b' ' | b'\t' | b'\r' | b'\n' => {
                    self.skip_layout();
                    continue;
                }
                b'\'' | b'"' if self.quoted().is_some() => {
                    end = self.at;
                    continue;
                }
                _ => {}
            }
            self.at = self.text.ceil_char_boundary(self.at + 1);
            end = self.at;
        }
        None
    }

    fn mode(&mut self) -> Option<ArgMode> {
        let marks = self.take_while(|byte| b"+-?@:!".contains(&byte));
        let mode = match marks {
            "" => return None,
            "+" | "++" | ":" | "!" | "+:" | ":+" => ArgMode::In,
            "-" | "--" => ArgMode::Out,
            "@" => ArgMode::Inspected,
            _ => ArgMode::Either,
        };
        Some(mode)
    }

    /// `is det` and its kin.
    fn determinism(&mut self) -> bool {
        let mut ahead = *self;
        if ahead.at_line_end() {
            ahead.skip_layout();
        }
        let is = ahead.word() == "is";
        ahead.skip_blanks();
        const WORDS: [&str; 7] =
            ["det", "semidet", "nondet", "multi", "failure", "undefined", "erroneous"];
        let found = is && WORDS.contains(&ahead.word());
        if found {
            *self = ahead;
            self.skip_blanks();
        }
        found
    }

    fn atom(&mut self) -> Option<&'a str> {
        let first = self.rest().chars().next()?;
        let name = match first {
            '\'' => self.quoted()?,
            '(' => {
                let mut inner = Scanner { at: self.at + 1, ..*self };
                let name = inner.take_while(|byte| is_symbol(byte) || is_word(byte));
                inner.eat(")").then(|| *self = inner)?;
                name
            }
            '{' if self.eat("{}") => "{}",
            _ if first.is_alphabetic() && !first.is_uppercase() => self.word(),
            _ => self.take_while(is_symbol),
        };
        (!name.is_empty()).then_some(name)
    }

    fn variable(&mut self) -> Option<&'a str> {
        let starts = self.rest().starts_with(|first: char| first.is_uppercase() || first == '_');
        starts.then(|| self.word())
    }

    /// The text between two quotes on one line.
    fn quoted(&mut self) -> Option<&'a str> {
        let quote = self.peek()?;
        let mut inner = Scanner { at: self.at + 1, ..*self };
        let text = inner.take_while(|byte| byte != quote && byte != b'\n');
        (inner.peek() == Some(quote)).then(|| {
            self.at = inner.at + 1;
            text
        })
    }

    fn word(&mut self) -> &'a str {
        self.take_while(is_word)
    }

    fn skip_blanks(&mut self) {
        self.take_while(|byte| matches!(byte, b' ' | b'\t'));
    }

    /// Skips blanks, and line ends with the margins after them.
    fn skip_layout(&mut self) {
        loop {
            self.take_while(|byte| matches!(byte, b' ' | b'\t' | b'\r'));
            if !self.eat("\n") {
                return;
            }
            self.skip_margin();
        }
    }

    fn at_line_end(self) -> bool {
        matches!(self.peek(), None | Some(b'\n' | b'\r'))
    }

    fn at_sentence_end(mut self) -> bool {
        self.eat(".");
        self.skip_blanks();
        self.at_line_end()
    }

    fn eat(&mut self, expected: &str) -> bool {
        let found = self.rest().starts_with(expected);
        self.at += if found { expected.len() } else { 0 };
        found
    }

    /// `wanted` has to treat all bytes outside ASCII alike.
    fn take_while(&mut self, wanted: impl Fn(u8) -> bool) -> &'a str {
        let rest = self.rest();
        let length = rest.bytes().take_while(|&byte| wanted(byte)).count();
        self.at += length;
        &rest[..length]
    }

    fn peek(self) -> Option<u8> {
        self.text.as_bytes().get(self.at).copied()
    }

    fn rest(self) -> &'a str {
        &self.text[self.at..]
    }
}

fn head(module: Option<&str>, name: &str) -> Template {
    Template {
        module: module.map(Symbol::new),
        name: Symbol::new(name),
        grammar: false,
        args: Box::default(),
        span: Span::default(),
    }
}

fn argument(mode: Option<ArgMode>, name: Option<&str>, start: usize, end: usize) -> Argument {
    let declared = DeclaredArg {
        mode: mode.unwrap_or(ArgMode::Either),
        name: name.map(Symbol::new),
        span: Some(Span::new(start as u32, end as u32)),
    };
    Argument { declared, marked: mode.is_some() }
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || !byte.is_ascii()
}

fn is_symbol(byte: u8) -> bool {
    b"+-*/\\^<>=~:.?@#&$".contains(&byte)
}
