//! Built-ins that print, join, cut or read text.

use hornflow_syntax::{Symbol, Term};

use super::data::proper_list;
use super::finding::{Finding, Opening, Reach};
use super::goal::Call;
use super::walk::{CALLBACK, Walker};

/// A directive of a `format/2` template.
pub(super) struct Directive<'t> {
    /// The text between the directive before and this one.
    pub before: &'t str,
    pub letter: char,
    /// How many arguments it takes.
    pub takes: usize,
    pub after: &'t str,
}

pub(super) fn directives(mut text: &str) -> impl Iterator<Item = Directive<'_>> {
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
        Some(Directive { before, letter, takes, after: text })
    })
}

impl<'a> Walker<'a> {
    /// Walks a call that takes a template and its arguments, and says whether `call` is one.
    pub fn format(&mut self, call: Call<'_, 'a>) -> bool {
        let at = match (call.name, call.arity) {
            ("format", 1 | 2) => 0,
            (
                "format" | "debug" | "ansi_format" | "sformat" | "format_to_atom"
                | "format_to_codes",
                3,
            ) => 1,
            _ => return false,
        };
        let (sink, module) = (call.arg(0).filter(|_| at == 1), call.scope.context);
        let keeps_text = match call.name {
            "format" => sink.is_some_and(|sink| sink.arity() > 0),
            name => name.contains("format") && name != "ansi_format",
        };
        let reach = if keeps_text { Reach::Anywhere } else { Reach::Nowhere };
        call.terms().take(at + 1).for_each(|arg| self.term(arg, module, reach));
        let template = call.arg(at).and_then(|template| self.text_of(template)).map(Symbol::as_str);
        if keeps_text {
            self.joins(call, template.map_or_else(|| vec![None, None], pattern_of));
        }
        // The positions of the arguments that are goals or hold options.
        let (mut special, mut next) = (Vec::new(), 0);
        for directive in template.into_iter().flat_map(directives) {
            next += directive.takes;
            special.extend("@W".contains(directive.letter).then(|| (next - 1, directive.letter)));
        }
        let Some(args) = call.arg(at + 1) else {
            if !special.is_empty() {
                self.note(call.span, Finding::Opens(Opening::Call));
            }
            return true;
        };
        let single = || (args.variable().is_none() && !args.is("[|]", 2)).then(|| vec![args]);
        match proper_list(args).or_else(single).filter(|_| !special.is_empty()) {
            Some(args) => {
                for (index, arg) in args.into_iter().enumerate() {
                    match special.iter().find(|(position, _)| *position == index) {
                        Some((_, '@')) => self.goal(arg, call.inner()),
                        Some(_) => self.options(arg, call.inner()),
                        None => self.term(arg, module, reach),
                    }
                }
            }
            None if !special.is_empty() => self.term(args, module, CALLBACK),
            None => {
                self.term(args, module, if template.is_some() { reach } else { Reach::Anywhere })
            }
        }
        true
    }

    /// Notes the ways in which a call could make a name or a term.
    pub fn note_text(&mut self, call: Call<'_, 'a>) {
        let text = |index| call.arg(index).and_then(|arg| self.text_of(arg));
        let is_open = |index| call.arg(index).is_none_or(|arg| arg.variable().is_some());
        match (call.name, call.arity) {
            (
                "atom_concat" | "string_concat" | "atomic_concat" | "text_concat" | "concat"
                | "append",
                3,
            ) => {
                let (parts, whole) = (vec![text(0), text(1)], text(2));
                if call.name != "append"
                    && !self.is_fresh(call, 2)
                    && (0..2).any(|index| self.may_be_unbound(call, index))
                {
                    self.note(call.span, Finding::Cuts);
                }
                let only_tests = call.terms().any(|arg| self.is_singleton(arg));
                if whole.is_none()
                    && !only_tests
                    && (call.name != "append" || parts.iter().any(Option::is_some))
                {
                    self.joins(call, parts);
                }
            }
            ("atomic_list_concat" | "concat_atom" | "atomics_to_string", 2 | 3) => {
                let separator = (call.arity == 3).then(|| text(1));
                let parts = match call.arg(0).and_then(proper_list) {
                    Some(list) => list
                        .iter()
                        .flat_map(|&part| separator.into_iter().chain([self.text_of(part)]))
                        .collect(),
                    None => separator
                        .into_iter()
                        .chain([None])
                        .chain(separator)
                        .chain([None])
                        .collect::<Vec<_>>(),
                };
                let parts = parts.into_iter().skip(usize::from(separator.is_some())).collect();
                self.joins(call, parts);
                if call.arity == 3 && !self.is_fresh(call, 2) && self.may_be_unbound(call, 0) {
                    self.note(call.span, Finding::Cuts);
                }
            }
            ("atom_codes" | "atom_chars" | "name" | "string_codes" | "string_chars", 2)
                if is_open(0) && !self.is_fresh(call, 1) =>
            {
                self.joins(call, vec![None, None]);
            }
            (
                "upcase_atom" | "downcase_atom" | "string_lower" | "string_upper"
                | "normalize_space",
                2,
            ) => self.joins(call, vec![None]),
            ("gensym", 2) => self.joins(call, vec![text(0), None]),
            ("with_output_to" | "with_output_to_codes" | "with_output_to_chars", _) => {
                self.note(call.span, Finding::ReadsOutput);
                self.joins(call, vec![None, None]);
            }
            ("char_code", 2) => {
                let letter = text(1).and_then(|code| char::from_u32(code.as_str().parse().ok()?));
                let word = letter.map(|letter| Symbol::new(letter.encode_utf8(&mut [0; 4])));
                word.into_iter().for_each(|word| {
                    self.mention(word, 0, call.span, call.scope.module, Reach::Anywhere, false)
                });
            }
            ("sub_atom" | "sub_string", 5) if is_open(4) => self.note(call.span, Finding::Cuts),
            ("split_string", 4) | ("file_name_extension", 3) | ("file_base_name", 2) => {
                self.note(call.span, Finding::Cuts)
            }
            ("=..", 2) | ("functor" | "compound_name_arguments" | "compound_name_arity", 3)
                if is_open(0) || text(1).is_none() =>
            {
                self.note(call.span, Finding::Builds);
            }
            (
                "term_to_atom"
                | "term_string"
                | "atom_to_term"
                | "read_term_from_atom"
                | "term_from_atom",
                _,
            )
            | ("read" | "read_term" | "read_clause" | "read_from_chars" | "read_from_codes", _)
            | (
                "read_term_from_chars" | "read_term_from_codes" | "read_file_to_terms" | "sread",
                _,
            ) => {
                self.note(call.span, Finding::Parses);
            }
            _ => {}
        }
    }

    /// Notes a text that is put together. Of `module:name(…)`, only the name counts.
    fn joins(&mut self, call: Call<'_, 'a>, parts: Vec<Option<Symbol>>) {
        let mut pattern = Vec::new();
        for part in parts {
            let Some(text) = part.map(Symbol::as_str) else {
                pattern.extend((!pattern.ends_with(&[None, None])).then_some(None));
                continue;
            };
            let (text, ends) = text.split_once('(').map_or((text, false), |(name, _)| (name, true));
            if text.contains(':') {
                pattern.clear();
            }
            let text = text.rsplit(':').next().filter(|text| !text.is_empty());
            pattern.extend(text.map(|text| Some(Symbol::new(text))));
            if ends {
                break;
            }
        }
        self.note(call.span, Finding::Joins(pattern.into()));
    }

    fn may_be_unbound(&self, call: Call<'_, 'a>, index: usize) -> bool {
        let is_variable = |term: Term<'_>| term.variable().is_some();
        call.arg(index).is_none_or(|arg| is_variable(arg) || arg.elements().any(is_variable))
    }

    /// Whether an argument is a variable that nothing before it in the clause mentions.
    fn is_fresh(&self, call: Call<'_, 'a>, index: usize) -> bool {
        call.arg(index).is_some_and(|arg| {
            self.extent(arg).is_some_and(|(first, _)| first == arg.span().start())
        })
    }
}

fn pattern_of(template: &str) -> Vec<Option<Symbol>> {
    let (mut parts, mut rest) = (Vec::new(), template);
    for directive in directives(template) {
        parts.extend([Some(Symbol::new(directive.before)), None]);
        rest = directive.after;
    }
    parts.push(Some(Symbol::new(rest)));
    parts
}
