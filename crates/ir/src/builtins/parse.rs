//! The format of the table's files.
//!
//! ```text
//! % a comment
//! [lists] pure             the library that exports the rows below, and fields that they all have
//! append/3 ++- --+         name, arity and modes, the usual one first
//! include/3 ++- =1..       meta-arguments: a digit, `:`, `^`, `/` for a grammar body, `.` for data
//! last/2 +- (List,Last)    the names of the arguments, with `_` for none
//! last/2 +- <list,_>       the `Sort` of each argument, with `_` for any
//! functor/3 needs:1|23     what must be bound: the first argument, or the second and the third
//! throw/1 @ !              never succeeds
//! once/1 + =0 pure         a `Trait`
//! ignore/1 + =0 as:ignore  a `Construct`
//! assertz/1 @ =: 1:clause  the `Usage` of an argument, or with `*` of all, where `=` does not tell it
//! flag/3 +-@ flag(krw)     a `Store`, with a mark for each argument: key, read, written, or `.`
//! last/2 +- {[a],a}        where it puts the terms that it is handed: see `signature.rs`
//! catch/3 ball{_,a,_,a}    the same with the ball last, which it throws if it never succeeds
//! predicate_property/2 positional:mode,tabled     the properties that speak of positions
//! print_term/2 @+ 2:options calls:portray_goal    the options that name a goal
//! ```
//!
//! A mode has one of `+`, `-`, `?` and `@` for each argument, a grammar rule's lists included.

use hornflow_syntax::Symbol;

use super::columns::{Access, Construct, Sort, Store, Trait, Traits, Usage};

use super::{Builtin, signature};
use crate::model::mode::{ArgMode, MetaArg};

/// One row, split only as far as looking it up needs.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub name: &'static str,
    pub arity: u32,
    pub section: Option<&'static str>,
    /// The fields of its section, and its own.
    fields: [&'static str; 2],
}

pub(super) fn lines(text: &'static str) -> impl Iterator<Item = Line> {
    let (mut section, mut shared) = (None, "");
    text.lines().filter_map(move |line| match line.as_bytes() {
        [] | [b'%', ..] => None,
        [b'[', b'a'..=b'z', ..] => {
            let (name, fields) = line[1..].split_once(']').expect("a section's name is closed");
            (section, shared) = (Some(name), fields);
            None
        }
        bytes => {
            let end = bytes.iter().position(|&byte| byte == b' ').unwrap_or(bytes.len());
            let slash = bytes[..end].iter().rposition(|&byte| byte == b'/');
            let slash = slash.expect("a row starts with name/arity");
            let arity = line[slash + 1..end].parse().expect("an arity is a number");
            Some(Line { name: &line[..slash], arity, section, fields: [shared, &line[end..]] })
        }
    })
}

impl Line {
    pub fn parse(self) -> Builtin {
        let mut row = Builtin {
            name: Symbol::new(self.name),
            arity: self.arity,
            library: self.section.map(Symbol::new),
            modes: if self.arity == 0 { vec![Box::default()] } else { Vec::new() },
            meta: None,
            never_succeeds: false,
            usages: vec![Usage::Data; self.arity as usize].into(),
            construct: None,
            access: None,
            signature: None,
            callbacks: Box::default(),
            positional: Box::default(),
            ball: Box::default(),
            traits: Traits::default(),
            names: "",
            sorts: Box::default(),
            needs: Box::default(),
        };
        for field in self.fields.into_iter().flat_map(str::split_ascii_whitespace) {
            let known = add_field(&mut row, field);
            known.unwrap_or_else(|| unreachable!("`{}` has the unknown field {field}", self.name));
        }
        row
    }
}

fn add_field(row: &mut Builtin, field: &'static str) -> Option<()> {
    match (field.as_bytes(), field.split_once([':', '('])) {
        (b"!", _) => row.never_succeeds = true,
        ([b'<', .., b'>'], _) => {
            let sort =
                |word| if word == "_" { Some(None) } else { Sort::from_word(word).map(Some) };
            row.sorts = field[1..field.len() - 1].split(',').map(sort).collect::<Option<_>>()?;
        }
        (_, Some(("needs", sets))) => {
            let bit = |digit: char| Some(1 << digit.to_digit(10)?.checked_sub(1)?);
            let bits = |set: &str| set.chars().map(bit).sum::<Option<u16>>();
            row.needs = sets.split('|').map(bits).collect::<Option<_>>()?;
        }
        ([b'(', .., b')'], _) => row.names = &field[1..field.len() - 1],
        ([b'{', .., b'}'], _) => {
            row.signature = Some(signature::parse(&field[1..field.len() - 1], row.arity)?)
        }
        ([b'b', b'a', b'l', b'l', b'{', .., b'}'], _) => {
            row.ball = signature::parse(&field[5..field.len() - 1], row.arity + 1)?
        }
        (_, Some(("positional", names))) => {
            row.positional = names.split(',').map(Symbol::new).collect()
        }
        (_, Some(("calls", names))) => row.callbacks = names.split(',').map(Symbol::new).collect(),
        ([b'=', marks @ ..], _) => {
            let meta: Box<[MetaArg]> = marks.iter().map(meta_arg).collect::<Option<_>>()?;
            row.usages = meta.iter().copied().map(Usage::of_meta).collect();
            row.meta = Some(meta);
        }
        (marks @ [b'+' | b'-' | b'?' | b'@', ..], _) => {
            let modes = marks.chunks(1).map(|mark| ArgMode::from_word(str::from_utf8(mark).ok()?));
            row.modes.push(modes.collect::<Option<_>>()?);
        }
        ([.., b')'], Some((store, marks))) => {
            let [key, reads, writes] = ['k', 'r', 'w'].map(|mark| marks.find(mark));
            row.access = Some(Access { store: Store::from_word(store)?, key, reads, writes });
        }
        (_, Some(("as", word))) => row.construct = Some(Construct::from_word(word)?),
        (_, Some(("*", word))) => row.usages.fill(Usage::from_word(word)?),
        (_, Some((position, word))) => {
            *row.usages.get_mut(position.parse::<usize>().ok()? - 1)? = Usage::from_word(word)?;
        }
        (_, None) => row.traits.insert(Trait::from_word(field)?),
    }
    Some(())
}

fn meta_arg(mark: &u8) -> Option<MetaArg> {
    Some(match mark {
        b'0'..=b'9' => MetaArg::Closure(mark - b'0'),
        b':' => MetaArg::Qualified,
        b'^' => MetaArg::Existential,
        b'/' => MetaArg::Grammar,
        b'.' => MetaArg::Data,
        _ => return None,
    })
}
