//! Terms, kept in an arena so that neither building nor dropping them recurses.

use std::ops::Range;

use prefetch_index::prefetch_index;

use crate::{Span, Symbol};

/// What a term is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum TermKind {
    /// A variable.
    Variable,
    /// An atom. Its name is unquoted and has its escapes resolved.
    Atom,
    /// `[]`, and `'[]'` too outside SWI-Prolog. Its name is `[]`.
    EmptyList,
    /// An integer, float or rational. Its name is canonical text, so equal numbers have equal names.
    Number,
    /// A string object. Its name is its content.
    String,
    /// A name with arguments. A list cell is `'[|]'/2` in every dialect.
    Compound,
}

/// How a term was written.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Notation {
    /// A single token, or `name(Arguments)`.
    Plain,
    /// An operator before its operands.
    Prefix,
    /// An operator between its operands. Mercury's ``A `m.f` B`` is `'.'(m, f(A, B))`, and its
    /// ``A `F` B`` is `''(F, A, B)`.
    Infix,
    /// An operator after its operand.
    Postfix,
    /// A cell of `[…]`.
    List,
    /// `{…}`: the compound `'{}'(Term)`. A Mercury tuple has an argument for each member.
    Braces,
    /// A part of the list that quoted text stands for.
    Text,
    /// A SWI-Prolog dict, `Tag{Key: Value, …}`: the compound `dict(Tag, Key, Value, …)`, with the
    /// pairs in the order written.
    Dict,
    /// A call on a SWI-Prolog dict, `Dict.key` or `Dict.function(…)`: the compound `'.'(Dict, Key)`.
    DictCall,
    /// `{|Syntax||Text|}`: the compound `'$quasi_quotation'(Syntax, Text)`, with the text as a string.
    QuasiQuotation,
    /// Mercury's `F(A, …)`, where `F` is no name: the compound `''(F, A, …)`.
    Apply,
}

/// A term's place in its [`Terms`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct TermId(u32);

/// A term while it is built.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    pub(crate) name: Symbol,
    pub(crate) span: Span,
    /// The first argument of a compound (the rest follow it), or a variable's index.
    pub(crate) link: u32,
    pub(crate) arity: u32,
    /// Its place in [`Terms::parentheses`] counted from 1, or 0 if it has none around it.
    pub(crate) parentheses: u32,
    pub(crate) priority: u16,
    pub(crate) kind: TermKind,
    pub(crate) notation: Notation,
}

impl Node {
    /// A node without arguments.
    #[inline]
    pub(crate) fn new(kind: TermKind, name: Symbol, span: Span, notation: Notation) -> Node {
        Node { name, span, link: 0, arity: 0, parentheses: 0, priority: 0, kind, notation }
    }
}

/// A node in the arena.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Packed {
    name: Symbol,
    span: Span,
    /// As in a [`Node`], or else its place in [`Terms::spilled`].
    link: u32,
    /// Or [`SPILLED`].
    arity: u8,
    tenth_of_priority: u8,
    kind: TermKind,
    notation: Notation,
}

const SPILLED: u8 = u8::MAX;

/// The terms of one text.
#[derive(Clone, Debug, Default)]
pub struct Terms {
    pub(crate) nodes: Vec<Packed>,
    /// The few nodes that do not pack: with parentheses, many arguments or an odd priority.
    pub(crate) spilled: Vec<Node>,
    /// Few terms stand in parentheses, so those spans are kept apart.
    pub(crate) parentheses: Vec<Span>,
    /// The names given to [`Terms::note_declared`], sorted.
    declared: Vec<Symbol>,
}

impl Terms {
    #[inline(always)]
    pub(crate) fn push(&mut self, node: Node) -> TermId {
        let Node { name, span, mut link, arity, parentheses, priority, kind, notation } = node;
        let tenth_of_priority = (priority / 10) as u8;
        let packs = arity < SPILLED.into()
            && parentheses == 0
            && u16::from(tenth_of_priority) * 10 == priority;
        if !packs {
            link = self.spilled.len() as u32;
            self.spilled.push(node);
        }
        let arity = if packs { arity as u8 } else { SPILLED };
        self.nodes.push(Packed { name, span, link, arity, tenth_of_priority, kind, notation });
        TermId(self.nodes.len() as u32 - 1)
    }

    #[inline(always)]
    pub(crate) fn node(&self, index: u32) -> Node {
        self.unpack(&self.nodes[index as usize])
    }

    #[inline(always)]
    fn unpack(&self, packed: &Packed) -> Node {
        let Packed { name, span, link, arity, tenth_of_priority, kind, notation } = *packed;
        if arity == SPILLED {
            return self.spilled[link as usize];
        }
        let (arity, priority) = (arity.into(), u16::from(tenth_of_priority) * 10);
        Node { name, span, link, arity, parentheses: 0, priority, kind, notation }
    }

    #[inline]
    pub(crate) fn outer_span(&self, node: &Node) -> Span {
        match node.parentheses {
            0 => node.span,
            place => self.parentheses[place as usize - 1],
        }
    }

    /// Notes that the program, not its dialect, makes `name` an operator in this text.
    pub fn note_declared(&mut self, name: Symbol) {
        if let Err(at) = self.declared.binary_search(&name) {
            self.declared.insert(at, name);
        }
    }

    /// Asks the processor to fetch the clause with the root `root` into its cache. `previous` is the
    /// root of the clause before. It is only a hint, which speeds up a walk over many large files.
    #[inline]
    pub fn prefetch(&self, previous: TermId, root: TermId) {
        const MOST_NODES: u32 = 128;
        for index in (previous.0..root.0.min(previous.0 + MOST_NODES)).step_by(2) {
            prefetch_index(&self.nodes, index as usize + 2);
        }
    }

    /// The term with this id.
    #[inline]
    pub fn get(&self, id: TermId) -> Term<'_> {
        Term { terms: self, packed: &self.nodes[id.0 as usize] }
    }
}

/// A term, borrowed from its [`Terms`].
#[derive(Clone, Copy)]
pub struct Term<'a> {
    terms: &'a Terms,
    packed: &'a Packed,
}

impl<'a> Term<'a> {
    #[inline(always)]
    fn node(self) -> Node {
        self.terms.unpack(self.packed)
    }

    /// The places of its arguments in the arena.
    #[inline(always)]
    fn argument_ids(self) -> Range<usize> {
        let Node { link, arity, .. } = self.node();
        link as usize..link as usize + arity as usize
    }

    /// Whether its name was given to [`Terms::note_declared`].
    pub fn has_declared_name(self) -> bool {
        self.terms.declared.binary_search(&self.name()).is_ok()
    }

    /// The id that finds this term again.
    #[inline]
    pub fn id(self) -> TermId {
        let bytes = std::ptr::from_ref(self.packed).addr() - self.terms.nodes.as_ptr().addr();
        TermId((bytes / size_of::<Packed>()) as u32)
    }

    /// What the term is.
    #[inline]
    pub fn kind(self) -> TermKind {
        self.packed.kind
    }

    /// How the term was written.
    #[inline]
    pub fn notation(self) -> Notation {
        self.packed.notation
    }

    /// Its text, without any parentheses around it.
    #[inline]
    pub fn span(self) -> Span {
        self.packed.span
    }

    /// Its text, with all the parentheses around it.
    #[inline]
    pub fn outer_span(self) -> Span {
        self.terms.outer_span(&self.node())
    }

    /// Whether it stands in parentheses of its own.
    #[inline]
    pub fn is_parenthesized(self) -> bool {
        self.node().parentheses != 0
    }

    /// The priority of the operator that it was written with, in parentheses or not; otherwise 0.
    #[inline]
    pub fn priority(self) -> u16 {
        self.node().priority
    }

    /// The name of a functor or variable, or the text of a constant: see [`TermKind`].
    #[inline]
    pub fn name(self) -> Symbol {
        self.packed.name
    }

    /// The number of arguments.
    #[inline]
    pub fn arity(self) -> usize {
        self.node().arity as usize
    }

    /// The name and arity of an atom or compound, ready for a `match`.
    #[inline]
    pub fn functor(self) -> Option<(&'static str, usize)> {
        matches!(self.kind(), TermKind::Atom | TermKind::Compound)
            .then(|| (self.name().as_str(), self.arity()))
    }

    /// Whether this is an atom or compound with that name and arity.
    #[inline]
    pub fn is(self, name: &str, arity: usize) -> bool {
        self.arity() == arity && self.functor().is_some_and(|(own, _)| own == name)
    }

    /// The argument at `index`, counted from 0.
    ///
    /// # Panics
    /// If there is no such argument.
    #[inline(always)]
    pub fn arg(self, index: usize) -> Term<'a> {
        let ids = self.argument_ids();
        assert!(index < ids.len(), "no such argument");
        Term { packed: &self.terms.nodes[ids.start + index], ..self }
    }

    /// The arguments, in order.
    #[inline]
    pub fn args(self) -> impl DoubleEndedIterator<Item = Term<'a>> + ExactSizeIterator + Clone {
        let arguments = self.terms.nodes.get(self.argument_ids()).unwrap_or_default();
        arguments.iter().map(move |packed| Term { packed, ..self })
    }

    /// A variable's number within its clause, from 0 and without gaps. Each `_` has its own.
    #[inline]
    pub fn variable(self) -> Option<u32> {
        (self.kind() == TermKind::Variable).then(|| self.node().link)
    }

    /// The term without any `Module:` before it.
    pub(crate) fn unqualified(mut self) -> Term<'a> {
        while self.name() == Symbol::COLON && self.arity() == 2 {
            self = self.arg(1);
        }
        self
    }

    /// The elements of a list, up to the first tail that is no list cell.
    pub fn elements(self) -> impl Iterator<Item = Term<'a>> + Clone {
        let is_cell = |term: &Term<'a>| term.name() == Symbol::LIST_CELL && term.arity() == 2;
        let cell = move |term: Term<'a>| Some(term).filter(is_cell);
        std::iter::successors(cell(self), move |list| cell(list.arg(1))).map(|list| list.arg(0))
    }
}
