//! The parser that LALRPOP generates from `grammar.lalrpop`.

#[rustfmt::skip]
#[allow(clippy::all, clippy::pedantic, unused)]
mod generated;

pub(crate) use generated::ClauseParser;
