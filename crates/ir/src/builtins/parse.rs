//! The format of the table's files.
//!
//! ```text
//! % a comment
//! [lists]                  the library that exports the rows below
//! append/3 ++- --+         name, arity and modes, the usual one first
//! include/3 ++- =1..       meta-arguments: a digit, `:`, `^`, `/` for a grammar body, `.` for data
//! throw/1 @ !              never succeeds
//! ```
//!
//! A mode has one of `+`, `-`, `?` and `@` for each argument, a grammar rule's lists included.

use hornflow_syntax::Symbol;

use super::Builtin;
use crate::model::mode::{ArgMode, MetaArg};

/// One row, split only as far as looking it up needs.
#[derive(Clone, Copy)]
pub(super) struct Line {
    pub name: &'static str,
    pub arity: u32,
    pub library: Option<&'static str>,
    fields: &'static str,
}

pub(super) fn lines(text: &'static str) -> impl Iterator<Item = Line> {
    let mut library = None;
    text.lines().filter_map(move |line| match line.as_bytes() {
        [] | [b'%', ..] => None,
        [b'[', .., b']'] => {
            library = Some(&line[1..line.len() - 1]);
            None
        }
        bytes => {
            let end = bytes.iter().position(|&byte| byte == b' ').unwrap_or(bytes.len());
            let slash = bytes[..end].iter().rposition(|&byte| byte == b'/');
            let slash = slash.expect("a row starts with name/arity");
            let arity = line[slash + 1..end].parse().expect("an arity is a number");
            Some(Line { name: &line[..slash], arity, library, fields: &line[end..] })
        }
    })
}

impl Line {
    pub fn parse(self) -> Builtin {
        let mut row = Builtin {
            name: Symbol::new(self.name),
            arity: self.arity,
            library: self.library.map(Symbol::new),
            modes: if self.arity == 0 { vec![Box::default()] } else { Vec::new() },
            meta: None,
            never_succeeds: false,
        };
        for field in self.fields.split_ascii_whitespace() {
            match field.as_bytes() {
                b"!" => row.never_succeeds = true,
                [b'=', marks @ ..] => row.meta = Some(marks.iter().map(meta_arg).collect()),
                marks => row.modes.push(marks.iter().map(arg_mode).collect()),
            }
        }
        row
    }
}

fn arg_mode(mark: &u8) -> ArgMode {
    match mark {
        b'+' => ArgMode::In,
        b'-' => ArgMode::Out,
        b'?' => ArgMode::Either,
        b'@' => ArgMode::Inspected,
        _ => unreachable!("the table has an unknown mode"),
    }
}

fn meta_arg(mark: &u8) -> MetaArg {
    match mark {
        b'0'..=b'9' => MetaArg::Closure(mark - b'0'),
        b':' => MetaArg::Qualified,
        b'^' => MetaArg::Existential,
        b'/' => MetaArg::Grammar,
        b'.' => MetaArg::Data,
        _ => unreachable!("the table has an unknown meta-argument"),
    }
}
