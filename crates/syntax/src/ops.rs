//! Operators, and the table of those in force.

mod standard;

use std::sync::{Arc, OnceLock};

use hashbrown::HashTable;

use crate::{Dialect, Symbol, Term, TermKind};

const MAX_PRIORITY: u16 = 1200;

/// Where an operator (`f`) stands, and whether each operand may have the operator's own priority
/// (`y`) or must have a lower one (`x`).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Specifier {
    /// Infix, not associative.
    Xfx,
    /// Infix, right-associative.
    Xfy,
    /// Infix, left-associative.
    Yfx,
    /// Prefix, repeatable.
    Fy,
    /// Prefix.
    Fx,
    /// Postfix.
    Xf,
    /// Postfix, repeatable.
    Yf,
    /// Mercury's prefix with two operands.
    Fxx,
    /// Mercury's prefix with two operands, repeatable in the second, as in `some [X] some [Y] Goal`.
    Fxy,
    /// Mercury's prefix with two operands, repeatable in the first.
    Fyx,
}

/// Where an operator stands. A name has at most one definition for each.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Fixity {
    Prefix,
    Infix,
    Postfix,
}

impl Specifier {
    /// The specifier with a name such as `xfy`.
    pub fn from_name(name: &str) -> Option<Specifier> {
        use Specifier::*;
        [Xfx, Xfy, Yfx, Fy, Fx, Xf, Yf, Fxx, Fxy, Fyx].into_iter().find(|it| it.name() == name)
    }

    /// Its name in `op/3`.
    pub fn name(self) -> &'static str {
        match self {
            Specifier::Xfx => "xfx",
            Specifier::Xfy => "xfy",
            Specifier::Yfx => "yfx",
            Specifier::Fy => "fy",
            Specifier::Fx => "fx",
            Specifier::Xf => "xf",
            Specifier::Yf => "yf",
            Specifier::Fxx => "fxx",
            Specifier::Fxy => "fxy",
            Specifier::Fyx => "fyx",
        }
    }

    #[inline]
    pub(crate) fn fixity(self) -> Fixity {
        use Specifier::*;
        match self {
            Xfx | Xfy | Yfx => Fixity::Infix,
            Xf | Yf => Fixity::Postfix,
            Fy | Fx | Fxx | Fxy | Fyx => Fixity::Prefix,
        }
    }

    #[inline]
    pub(crate) fn arity(self) -> usize {
        use Specifier::*;
        if matches!(self, Fy | Fx | Xf | Yf) { 1 } else { 2 }
    }
}

/// What one call of `op/3` says about one name.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operator {
    name: Symbol,
    priority: u16,
    specifier: Specifier,
}

impl Operator {
    /// An operator. Priorities run from 1, which binds tightest, to 1200, in Mercury too.
    #[inline]
    pub fn new(priority: u16, specifier: Specifier, name: Symbol) -> Operator {
        Operator { name, priority, specifier }
    }

    /// The definitions in a term `op(Priority, Specifier, Names)`; none if it is no such term.
    /// Module qualifiers are dropped.
    pub fn from_term(term: Term<'_>) -> Vec<Operator> {
        let term = term.unqualified();
        if !term.is("op", 3)
            || term.arg(0).kind() != TermKind::Number
            || term.arg(1).kind() != TermKind::Atom
        {
            return Vec::new();
        }
        let priority = term.arg(0).name().as_str().parse().ok().filter(|&it| it <= MAX_PRIORITY);
        let specifier = Specifier::from_name(term.arg(1).name().as_str());
        let (Some(priority), Some(specifier)) = (priority, specifier) else { return Vec::new() };
        let names = term.arg(2).unqualified();
        std::iter::once(names)
            .chain(names.elements().map(Term::unqualified))
            .filter(|name| matches!(name.kind(), TermKind::Atom | TermKind::EmptyList))
            .map(|name| Operator::new(priority, specifier, name.name()))
            .collect()
    }

    /// Its priority: the lower, the tighter it binds.
    #[inline]
    pub fn priority(self) -> u16 {
        self.priority
    }

    /// Where it stands, and how it associates.
    #[inline]
    pub fn specifier(self) -> Specifier {
        self.specifier
    }

    /// Its name.
    #[inline]
    pub fn name(self) -> Symbol {
        self.name
    }

    /// The highest priorities that its first and last operands may have.
    #[inline]
    pub fn operand_priorities(self) -> (u16, u16) {
        use Specifier::*;
        let (x, y) = (self.priority.saturating_sub(1), self.priority);
        match self.specifier {
            Xfx | Fxx | Fx | Xf => (x, x),
            Xfy | Fxy => (x, y),
            Yfx | Fyx => (y, x),
            Fy | Yf => (y, y),
        }
    }
}

/// All that one name is defined as.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Definitions {
    name: Symbol,
    by_fixity: [Option<(Specifier, u16)>; 3],
}

impl Definitions {
    #[inline]
    pub(crate) fn get(&self, fixity: Fixity) -> Option<Operator> {
        let (specifier, priority) = self.by_fixity[fixity as usize]?;
        Some(Operator::new(priority, specifier, self.name))
    }
}

/// The operators in force. A clone is cheap: it shares the table until one of them changes.
#[derive(Clone, Debug)]
pub struct Operators(Arc<HashTable<Definitions>>);

impl Operators {
    /// The operators that a file starts with.
    pub fn new(dialect: Dialect) -> Operators {
        const DIALECTS: usize = Dialect::Xsb as usize + 1;
        static STANDARD: [OnceLock<Operators>; DIALECTS] = [const { OnceLock::new() }; DIALECTS];
        let build = || {
            let mut operators = Operators(Arc::default());
            operators.extend(standard::operators(dialect));
            operators
        };
        STANDARD[dialect as usize].get_or_init(build).clone()
    }

    /// Adds or replaces an operator. Priority 0 removes it. The comma cannot be changed.
    pub fn define(&mut self, operator: Operator) {
        let Operator { name, priority, specifier } = operator;
        let fixity = specifier.fixity();
        let known = self.get(name, fixity);
        if known == Some(operator) || (known.is_some() && name.as_str() == ",") {
            return;
        }
        let table = Arc::make_mut(&mut self.0);
        let entry =
            table.entry(name.address_hash(), |it| it.name == name, |it| it.name.address_hash());
        let definitions = entry.or_insert(Definitions { name, by_fixity: [None; 3] }).into_mut();
        definitions.by_fixity[fixity as usize] = (priority > 0).then_some((specifier, priority));
    }

    /// The prefix operator with this name.
    pub fn prefix(&self, name: Symbol) -> Option<Operator> {
        self.get(name, Fixity::Prefix)
    }

    /// The infix operator with this name.
    pub fn infix(&self, name: Symbol) -> Option<Operator> {
        self.get(name, Fixity::Infix)
    }

    /// The postfix operator with this name.
    pub fn postfix(&self, name: Symbol) -> Option<Operator> {
        self.get(name, Fixity::Postfix)
    }

    fn get(&self, name: Symbol, fixity: Fixity) -> Option<Operator> {
        self.definitions(name)?.get(fixity)
    }

    #[inline]
    pub(crate) fn definitions(&self, name: Symbol) -> Option<&Definitions> {
        self.0.find(name.address_hash(), |it| it.name == name)
    }
}

impl Extend<Operator> for Operators {
    fn extend<I: IntoIterator<Item = Operator>>(&mut self, operators: I) {
        operators.into_iter().for_each(|operator| self.define(operator));
    }
}
