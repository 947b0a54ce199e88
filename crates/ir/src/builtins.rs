//! Predicates that a Prolog system provides without source.

use hornflow_syntax::Symbol;

use crate::mode::{ArgMode, MetaArg};
use crate::origin::id;

id! {
    /// A row of the table.
    BuiltinId
}

/// A built-in, or a library predicate.
#[derive(Debug)]
pub struct Builtin {
    pub name: Symbol,
    pub arity: u32,
    /// The library that exports it, such as `lists` or `dcg/basics`; none for the system's own.
    pub library: Option<Symbol>,
    /// Its modes, the usual one first. Empty if only its meta-arguments are known.
    pub modes: Vec<Box<[ArgMode]>>,
    pub meta: Option<Box<[MetaArg]>>,
    /// It always fails, throws or halts.
    pub never_succeeds: bool,
}

impl BuiltinId {
    /// The row for a name and arity, hidden grammar arguments included.
    pub fn find(name: Symbol, arity: u32) -> Option<BuiltinId> {
        TABLE.iter().position(|row| row.name == name && row.arity == arity).map(BuiltinId::new)
    }

    pub fn get(self) -> &'static Builtin {
        &TABLE[self.index()]
    }
}

static TABLE: Vec<Builtin> = Vec::new();
