//! The templates of `format/2`, some of whose directives run their argument.

use hornflow_syntax::{Notation, Symbol, Term, TermKind};
use smallvec::{SmallVec, smallvec};

use super::form::proper_list;
use crate::builtins::Usage;

/// One `~…` of a template.
pub struct FormatDirective<'t> {
    /// The text between the directive before and this one.
    pub before: &'t str,
    pub letter: char,
    /// How many arguments it takes.
    pub takes: usize,
    pub after: &'t str,
}

pub fn format_directives(mut text: &str) -> impl Iterator<Item = FormatDirective<'_>> {
    std::iter::from_fn(move || {
        let (before, rest) = text.split_once('~')?;
        let mut rest = rest.trim_start_matches(|c: char| c.is_ascii_digit()).chars();
        let (mut letter, mut takes) = (rest.next()?, 0);
        if letter == '`' {
            letter = rest.nth(1)?;
        } else if letter == '*' {
            (letter, takes) = (rest.next()?, 1);
        }
        if letter == ':' {
            letter = rest.next()?;
        }
        takes += match letter {
            '~' | 'n' | 'N' | 't' | '|' | '+' => 0,
            'W' => 2,
            _ => 1,
        };
        text = rest.as_str();
        Some(FormatDirective { before, letter, takes, after: text })
    })
}

/// How a template uses its arguments: `~@` runs one, and `~W` takes options. Where they cannot or
/// need not be told apart, their list is the one item.
pub(crate) fn format_arguments<'a>(
    template: Term<'a>,
    args: Term<'a>,
    usual: Usage,
) -> SmallVec<[(Term<'a>, Usage); 2]> {
    let Some(template) = text_of(template) else { return smallvec![(args, Usage::Data)] };
    let mut usages = SmallVec::<[Usage; 8]>::new();
    for directive in format_directives(template.as_str()) {
        usages.resize(usages.len() + directive.takes, usual);
        match (directive.letter, usages.last_mut()) {
            ('@', Some(last)) => *last = Usage::Goal(0),
            ('W', Some(last)) => *last = Usage::Options,
            _ => {}
        }
    }
    if usages.iter().all(|&usage| usage == usual) {
        return smallvec![(args, usual)];
    }
    let single = || (args.variable().is_none() && !args.is("[|]", 2)).then(|| vec![args]);
    match proper_list(args).or_else(single) {
        Some(args) => {
            args.into_iter().zip(usages.into_iter().chain(std::iter::repeat(usual))).collect()
        }
        None => smallvec![(args, Usage::Callback)],
    }
}

/// The text of a constant, or of a list of codes or characters that is written between quotes.
pub fn text_of(term: Term<'_>) -> Option<Symbol> {
    match (term.kind(), term.notation()) {
        (TermKind::Atom | TermKind::String | TermKind::Number, _) => Some(term.name()),
        (TermKind::Compound, Notation::Text) => {
            Some(Symbol::new(&term.elements().filter_map(character).collect::<String>()))
        }
        _ => None,
    }
}

/// As [`text_of`], or the start of a list of codes or characters that is written as a list.
pub fn spelled_text(term: Term<'_>, most: usize) -> Option<Symbol> {
    let spelled = || term.elements().take(most).map(character).collect::<Option<String>>();
    text_of(term).or_else(|| Some(Symbol::new(&spelled().filter(|it| !it.is_empty())?)))
}

fn character(element: Term<'_>) -> Option<char> {
    match element.kind() {
        TermKind::Number => char::from_u32(element.name().as_str().parse().ok()?),
        TermKind::Atom => element.name().as_str().parse().ok(),
        _ => None,
    }
}
