//! Terms to canonical text: quoted, and without operators or layout.

use std::borrow::Cow;
use std::fmt::{self, Write};

use crate::{Notation, Term, TermKind, chars};

/// What is still to be written.
enum Step<'a> {
    Term(Term<'a>),
    /// The arguments from this one on, and the closing bracket.
    Arguments(Term<'a>, usize),
    /// What follows an element of a list.
    Tail(Term<'a>),
    Text(&'static str),
}

impl<'a> Term<'a> {
    /// Appends canonical text, which SWI-Prolog reads back as the same term whatever operators
    /// are defined. Variables keep their names.
    pub fn write_canonical(self, out: &mut String) {
        let mut steps = vec![Step::Term(self)];
        while let Some(step) = steps.pop() {
            match step {
                Step::Text(text) => out.push_str(text),
                Step::Term(term) => term.write_start(out, &mut steps),
                Step::Arguments(term, index) if index == term.arity() => {
                    out.push(if term.notation() == Notation::Dict { '}' } else { ')' });
                }
                Step::Arguments(term, index) => {
                    out.push_str(match (term.notation(), index) {
                        (_, 0) => "",
                        (Notation::Dict, 1) => "",
                        // Spaces keep the colon apart from a key or value of symbol characters.
                        (Notation::Dict, _) if index % 2 == 0 => " : ",
                        _ => ",",
                    });
                    steps.extend([Step::Arguments(term, index + 1), Step::Term(term.arg(index))]);
                }
                Step::Tail(tail) if tail.is("[|]", 2) => {
                    out.push(',');
                    steps.extend([Step::Tail(tail.arg(1)), Step::Term(tail.arg(0))]);
                }
                Step::Tail(tail) if tail.kind() == TermKind::EmptyList => out.push(']'),
                Step::Tail(tail) => {
                    out.push('|');
                    steps.extend([Step::Text("]"), Step::Term(tail)]);
                }
            }
        }
    }

    /// Writes up to the first subterm, and leaves the rest as steps.
    fn write_start(self, out: &mut String, steps: &mut Vec<Step<'a>>) {
        let name = self.name().as_str();
        match (self.kind(), self.notation()) {
            (TermKind::Variable | TermKind::Number | TermKind::EmptyList, _) => out.push_str(name),
            (TermKind::String, _) => write_quoted(name, '"', out),
            (TermKind::Atom, _) => write_atom(name, out),
            (_, Notation::Dict) => {
                match self.arg(0) {
                    tag if tag.kind() == TermKind::Atom && !is_word(tag.name().as_str()) => {
                        write_quoted(tag.name().as_str(), '\'', out);
                    }
                    tag => out.push_str(tag.name().as_str()),
                }
                out.push('{');
                steps.push(Step::Arguments(self, 1));
            }
            (_, Notation::QuasiQuotation) => {
                out.push_str("{|");
                let text = Step::Text(self.arg(1).name().as_str());
                steps.extend([Step::Text("|}"), text, Step::Text("||"), Step::Term(self.arg(0))]);
            }
            _ if self.is("[|]", 2) => {
                out.push('[');
                steps.extend([Step::Tail(self.arg(1)), Step::Term(self.arg(0))]);
            }
            _ => {
                if name == "[]" {
                    out.push_str(name)
                } else {
                    write_atom(name, out)
                }
                out.push('(');
                steps.push(Step::Arguments(self, 0));
            }
        }
    }
}

/// Canonical text: see [`Term::write_canonical`].
impl fmt::Display for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut text = String::new();
        self.write_canonical(&mut text);
        f.pad(&text)
    }
}

impl fmt::Debug for Term<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

/// The name as an atom, in quotes if it needs them.
///
/// ```
/// assert_eq!(hornflow_syntax::quote_atom("append"), "append");
/// assert_eq!(hornflow_syntax::quote_atom("it's"), r"'it\'s'");
/// ```
pub fn quote_atom(name: &str) -> Cow<'_, str> {
    if is_bare(name) {
        return Cow::Borrowed(name);
    }
    let mut quoted = String::new();
    write_quoted(name, '\'', &mut quoted);
    Cow::Owned(quoted)
}

/// The text between double quotes, with escapes where it needs them.
pub fn quote_string(text: &str) -> String {
    let mut quoted = String::new();
    write_quoted(text, '"', &mut quoted);
    quoted
}

fn is_word(name: &str) -> bool {
    name.starts_with(chars::starts_atom) && name.chars().all(chars::continues_name)
}

fn is_bare(name: &str) -> bool {
    match name {
        "!" | ";" | "{}" => true,
        "" | "." => false,
        // Systems disagree on which characters beyond ASCII are symbols.
        _ => {
            is_word(name)
                || (name.chars().all(|c| c.is_ascii() && chars::is_symbol(c))
                    && !name.contains("/*"))
        }
    }
}

fn write_atom(name: &str, out: &mut String) {
    if is_bare(name) { out.push_str(name) } else { write_quoted(name, '\'', out) }
}

fn write_quoted(text: &str, quote: char, out: &mut String) {
    out.push(quote);
    for c in text.chars() {
        match c {
            '\n' => out.push_str("\\n"),
            '\t' => out.push_str("\\t"),
            '\r' => out.push_str("\\r"),
            _ if c == quote || c == '\\' => out.extend(['\\', c]),
            _ if c.is_control() || moves_text(c) => _ = write!(out, "\\x{:X}\\", u32::from(c)),
            _ => out.push(c),
        }
    }
    out.push(quote);
}

/// Whether `c` is invisible and breaks the line or changes its direction.
fn moves_text(c: char) -> bool {
    matches!(c, '\u{61c}' | '\u{200e}' | '\u{200f}' | '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}' | '\u{feff}')
}
