//! Predicates and functions, as they are declared.

use hornflow_syntax::{Symbol, Term, TermKind};

use super::insts::{ArgFlow, function_modes};
use super::modules::ModuleId;
use super::name::{Head, MercuryClause};
use super::types::Type;
use crate::model::mode::ArgMode;
use crate::model::origin::{Place, id};

id! {
    /// A predicate or function. Its `PredId` is this plus the number of non-Mercury predicates.
    RoutineId
}

/// A predicate or function.
pub(super) struct Routine<'a> {
    pub module: ModuleId,
    pub name: Symbol,
    pub function: bool,
    pub exported: bool,
    pub origin: Origin,
    /// One for each argument, then any result.
    pub types: Box<[Type]>,
    /// Its clauses may choose some of those types.
    pub existential: bool,
    pub modes: Vec<ModeLine<'a>>,
    /// Its declaration, or else its first clause.
    pub place: Place,
    /// Each clause with the index of its item.
    pub clauses: Vec<(u32, Term<'a>)>,
    /// It has a `foreign_proc`.
    pub foreign: bool,
    /// The heads of its declarations and foreign procedures.
    pub heads: Vec<Head<'a>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Origin {
    Plain,
    /// It is declared by a type class.
    Method,
    /// The clauses that an instance gives for a method. Nothing calls them by name.
    Instance,
    /// It reads or writes a mutable.
    Mutable,
    /// It comes from the table of the standard library.
    Standard,
}

#[derive(Clone)]
pub(super) struct ModeLine<'a> {
    pub args: Box<[ArgFlow]>,
    /// The mode of each argument, as far as they are written.
    pub terms: Vec<Term<'a>>,
    pub place: Option<Place>,
    /// Its determinism is neither `erroneous` nor `failure`.
    pub succeeds: bool,
}

impl ModeLine<'_> {
    pub fn unwritten(modes: impl IntoIterator<Item = ArgMode>) -> Self {
        let args = modes.into_iter().map(ArgFlow::plain).collect();
        ModeLine { args, terms: Vec::new(), place: None, succeeds: true }
    }

    pub fn directions(&self) -> impl Iterator<Item = ArgMode> {
        self.args.iter().map(|flow| flow.mode)
    }
}

pub(super) struct Class {
    /// The type variable of each parameter.
    pub parameters: Vec<Option<u32>>,
    pub methods: Vec<RoutineId>,
}

impl<'a> Routine<'a> {
    /// Its types are unknown until they are set.
    pub fn new(module: ModuleId, name: Symbol, function: bool, arity: usize, place: Place) -> Self {
        Routine {
            module,
            name,
            function,
            exported: false,
            origin: Origin::Plain,
            types: vec![Type::Any; arity].into(),
            existential: true,
            modes: Vec::new(),
            place,
            clauses: Vec::new(),
            foreign: false,
            heads: Vec::new(),
        }
    }

    /// The number of arguments, without a function's result.
    pub fn written_arity(&self) -> usize {
        self.types.len() - usize::from(self.function)
    }

    pub fn never_succeeds(&self) -> bool {
        !self.modes.is_empty() && self.modes.iter().all(|line| !line.succeeds)
    }

    /// Whether the compiler may leave some of its code unchecked: where it has no mode and no
    /// arguments, or where the functor of an input decides which of several modes is meant.
    pub fn hides_dead_code(&self) -> bool {
        let is_narrow = |line: &ModeLine<'_>| line.args.iter().any(|arg| arg.narrow);
        match &self.modes[..] {
            [only] => self.types.is_empty() && only.place.is_none(),
            modes => modes.iter().any(is_narrow),
        }
    }

    pub fn add_default_mode(&mut self) {
        if self.modes.is_empty() && (self.function || self.types.is_empty()) {
            self.modes.push(ModeLine::unwritten(function_modes(self.types.len())));
        }
    }

    pub fn rules(&self) -> impl Iterator<Item = (u32, MercuryClause<'a>)> {
        self.clauses.iter().filter_map(|&(item, term)| Some((item, MercuryClause::of(term)?)))
    }

    /// The declaration that a clause's mode annotations name: by their text, else by their meaning.
    pub fn mode_named(&self, terms: &[Term<'a>], flows: &[ArgFlow]) -> Option<usize> {
        let by_text = |line: &ModeLine<'a>| {
            line.terms.len() == terms.len()
                && line.terms.iter().zip(terms).all(|(&a, &b)| alike(a, b))
        };
        let by_meaning =
            |line: &ModeLine<'a>| line.directions().eq(flows.iter().map(|flow| flow.mode));
        self.modes.iter().position(by_text).or_else(|| self.modes.iter().position(by_meaning))
    }
}

/// Whether two terms differ at most in their variables.
fn alike(one: Term<'_>, other: Term<'_>) -> bool {
    let mut pairs = vec![(one, other)];
    while let Some((one, other)) = pairs.pop() {
        let same_name = one.name() == other.name() || one.kind() == TermKind::Variable;
        if !same_name || (one.kind(), one.arity()) != (other.kind(), other.arity()) {
            return false;
        }
        pairs.extend(one.args().zip(other.args()));
    }
    true
}
