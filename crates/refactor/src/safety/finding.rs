//! What is noted of one clause or directive.

use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::refs::Module;

use hornflow_syntax::{Span, Symbol, TermKind};

use super::obstacle::ObstacleKind;

/// A predicate whose clauses or summary others depend on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Defined(PredId),
    /// It has no clause or declaration, but the program may assert it.
    Undefined(Symbol, u32),
}

/// How far a term that is not seen to be a goal can travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Reach {
    /// It is only printed or compared.
    Nowhere,
    /// It may end up in any variable.
    Anywhere,
    /// It goes to code that may call it, and whose source is not at hand.
    Handed(ObstacleKind),
}

/// A place that takes a term known only at run time.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Opening {
    /// It is called.
    Call,
    /// It is asserted, retracted or loaded.
    Store,
    /// The bodies of its clauses are read, so those of their goals may be read next.
    Bodies,
    /// Its clauses are printed or copied.
    Listing,
    /// It is rendered as HTML, which calls the terms behind a `\`.
    Html,
}

/// The parts of a text that is put together; `None` is a part known only at run time. One alone is
/// a conversion, and two in a row stand for any number.
pub(super) type Pattern = Box<[Option<Symbol>]>;

/// A request for the predicates of a module, by a name that is still unbound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Lookup {
    pub module: Module,
    pub arity: Option<u32>,
    pub only_exports: bool,
}

impl Lookup {
    pub fn all(module: Module) -> Lookup {
        Lookup { module, arity: None, only_exports: false }
    }
}

#[derive(Debug)]
pub(super) enum Finding {
    /// A clause of `caller`, or a directive, calls `callee`.
    Calls {
        caller: Option<Node>,
        callee: Node,
    },
    /// The principal functor of a head's first argument.
    FirstArgument(PredId, (TermKind, Symbol, u32)),
    Blocks(PredId, ObstacleKind),
    /// A goal for this predicate goes to one that also treats it as a term, at the place given.
    Inspected(PredId, Place),
    Tabled(PredId),
    /// These positions of a call must keep their order among themselves.
    Ordered(PredId, Vec<usize>),
    Asserts(Node),
    /// The bodies of its clauses become terms.
    Exposes(Node),

    /// The clause treats its own argument as a term, and may bind it.
    Touches {
        index: u32,
        binds: bool,
    },
    /// The clause binds its own argument to the names of predicates, if it is unbound.
    Probes {
        index: u32,
        lookup: Lookup,
    },

    /// A predicate's name outside a goal. `rule` says that it stands behind a `\`.
    Mention {
        module: Module,
        name: Symbol,
        arity: u32,
        reach: Reach,
        rule: bool,
    },
    /// A predicate's name inside a longer text, with a `(` behind it or not.
    Quoted {
        name: Symbol,
        reach: Reach,
        applied: bool,
    },
    /// A constant that could be a part of a name.
    Word {
        word: Symbol,
        only_shown: bool,
    },
    Opens(Opening),
    /// `\Variable`.
    UnknownRule,
    Joins(Pattern),
    /// A text is cut into parts.
    Cuts,
    /// A term and its name are made from each other.
    Builds,
    /// What is printed is kept as text.
    ReadsOutput,
    /// Text is read as a term.
    Parses,
    Enumerates(Lookup),
    /// Every clause of a module is printed.
    Lists(Module),
    /// A goal for this predicate waits on a variable.
    Suspended(PredId),
    /// The goals that wait on variables are read as terms.
    ReadsSuspended,
    /// The clause loads a file when it runs, by this stem or an unknown one.
    Loads(Option<Symbol>),
    LoadsForeign,
}

#[derive(Debug, Default)]
pub(super) struct Report {
    /// The predicate that the clause belongs to.
    pub owner: Option<PredId>,
    pub is_fact: bool,

    pub findings: Vec<(Span, Finding)>,
}
