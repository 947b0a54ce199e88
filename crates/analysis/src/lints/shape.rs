//! Shapes: a light description of the values that a variable or an argument may have.

use hornflow_ir::internal::builtins::Sort;
use hornflow_ir::internal::model::{CLOSURE, Expr};
use hornflow_syntax::{Symbol, TermKind};

use super::variable_names::{is_plural, stem, words};

/// A set of principal functors, as bits. Atoms and compound terms are hashed to a bit each, so two
/// shapes may overlap by chance, but shapes that are disjoint have no value in common.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Shape(u64);

const FIRST_ATOM: u32 = 6;
const FIRST_COMPOUND: u32 = 32;

impl Shape {
    pub const NONE: Shape = Shape(0);
    pub const ANY: Shape = Shape(u64::MAX);
    pub const NUMBER: Shape = Shape(1);
    pub const STRING: Shape = Shape(1 << 1);
    const EMPTY_LIST: Shape = Shape(1 << 2);
    const CELL: Shape = Shape(1 << 3);
    pub const STREAM: Shape = Shape(1 << 4);
    const DICT: Shape = Shape(1 << 5);
    const ATOM: Shape = Shape((1 << FIRST_COMPOUND) - (1 << FIRST_ATOM));
    pub const COMPOUND: Shape = Shape(u64::MAX << FIRST_COMPOUND);
    pub const LIST: Shape = Shape::EMPTY_LIST.join(Shape::CELL);
    pub const TEXT: Shape = Shape::ATOM.join(Shape::STRING);
    pub const GOAL: Shape = Shape::ATOM.join(Shape::COMPOUND);
    pub const GRAMMAR_BODY: Shape = Shape::GOAL.join(Shape::LIST).join(Shape::STRING);

    pub const fn join(self, other: Shape) -> Shape {
        Shape(self.0 | other.0)
    }

    pub fn meet(self, other: Shape) -> Shape {
        Shape(self.0 & other.0)
    }

    pub fn overlaps(self, other: Shape) -> bool {
        self.0 & other.0 != 0
    }

    pub fn is_within(self, other: Shape) -> bool {
        self.0 & !other.0 == 0
    }

    /// What both allow, or `self` if they contradict each other.
    pub fn refined(self, other: Shape) -> Shape {
        if self.overlaps(other) { self.meet(other) } else { self }
    }

    fn functor(name: Symbol, arity: u32) -> Shape {
        let hash = (name.stable_hash() >> 8).wrapping_add(u64::from(arity));
        let (first, end) =
            if arity == 0 { (FIRST_ATOM, FIRST_COMPOUND) } else { (FIRST_COMPOUND, u64::BITS) };
        Shape(1 << (first + (hash % u64::from(end - first)) as u32))
    }

    /// The shape of a written term.
    pub fn of(term: &Expr) -> Shape {
        match (term.kind, term.name.as_str(), term.arity) {
            (TermKind::Number, ..) => Shape::NUMBER,
            (TermKind::String, ..) => Shape::STRING,
            (TermKind::EmptyList, ..) => Shape::EMPTY_LIST,
            (TermKind::Atom, CLOSURE, _) | (TermKind::Compound, CLOSURE, _) => Shape::GOAL,
            (TermKind::Atom, ..) => Shape::functor(term.name, 0),
            (TermKind::Compound, "[|]", 2) => Shape::CELL,
            (TermKind::Compound, "dict", _) => {
                Shape::DICT.join(Shape::functor(term.name, term.arity))
            }
            (TermKind::Compound, _, 0) => Shape::ANY,
            _ if is_replaced(term) => Shape::ANY,
            (TermKind::Compound, ..) => Shape::functor(term.name, term.arity),
            _ => Shape::ANY,
        }
    }

    /// What a variable's name suggests by its last word. This is evidence, and no proof.
    pub fn of_name(name: &str) -> Option<Shape> {
        let stem = stem(name);
        match words(stem).last()? {
            "N" | "I" | "Num" | "Number" | "Count" | "Len" | "Length" | "Size" | "Width"
            | "Height" | "Depth" | "Index" | "Idx" | "Offset" | "Arity" | "Sum" | "Total"
            | "Max" | "Min" => Some(Shape::NUMBER),
            "Atom" | "String" | "Str" | "Text" | "Name" | "Label" | "Title" | "Word" | "File"
            | "Dir" | "Sep" | "Separator" => Some(Shape::TEXT),
            "Stream" => Some(Shape::STREAM),
            _ => is_plural(stem).then_some(Shape::LIST),
        }
    }

    /// All that a built-in accepts.
    pub fn accepted(sort: Sort) -> Shape {
        let atomic = Shape::TEXT.join(Shape::NUMBER).join(Shape::EMPTY_LIST);
        match sort {
            Sort::Expression => Shape::NUMBER.join(Shape::GOAL).join(Shape::STRING),
            Sort::Text | Sort::Codes => atomic.join(Shape::CELL),
            Sort::Atomic => atomic.join(Shape::STREAM),
            Sort::Compound => Shape::COMPOUND.join(Shape::CELL).join(Shape::DICT),
            Sort::Stream => Shape::STREAM.join(Shape::ATOM),
            Sort::Options => Shape::LIST.join(Shape::DICT),
            Sort::List | Sort::Number | Sort::Dict | Sort::Assoc | Sort::RedBlackTree => {
                Shape::usual(sort)
            }
        }
    }

    /// What a built-in gives, and is usually given.
    pub fn usual(sort: Sort) -> Shape {
        let tree = |arity| Shape::functor(Symbol::new("t"), arity);
        match sort {
            Sort::List | Sort::Codes | Sort::Options => Shape::LIST,
            Sort::Number | Sort::Expression => Shape::NUMBER,
            Sort::Text => Shape::TEXT,
            Sort::Atomic => Shape::TEXT.join(Shape::NUMBER),
            Sort::Compound => Shape::COMPOUND,
            Sort::Stream => Shape::STREAM,
            Sort::Dict => Shape::DICT,
            Sort::Assoc => tree(0).join(tree(5)),
            Sort::RedBlackTree => tree(2),
        }
    }

    /// The broad class that all its values belong to.
    pub fn class(self) -> Option<Class> {
        (self != Shape::ANY).then_some(())?;
        let classes = [
            (Class::Number, Shape::NUMBER),
            (Class::List, Shape::LIST),
            (Class::Text, Shape::TEXT),
            (Class::Stream, Shape::STREAM),
            (Class::Term, Shape::COMPOUND.join(Shape::DICT)),
        ];
        let fits = |(_, all): &(Class, Shape)| self != Shape::NONE && self.is_within(*all);
        classes.into_iter().find(fits).map(|(class, _)| class)
    }

    /// The same with every atom and compound term, if it has any of them.
    pub fn widened(self) -> Shape {
        let terms = Shape::GOAL.join(Shape::STRING).join(Shape::DICT);
        if self.overlaps(terms) { self.join(terms) } else { self }
    }

    /// "a list", "a number or an atom".
    pub fn in_words(self) -> String {
        let named = [
            Sort::Expression,
            Sort::Text,
            Sort::Atomic,
            Sort::Stream,
            Sort::Options,
            Sort::Assoc,
            Sort::RedBlackTree,
        ];
        let words = [
            "a number",
            "text",
            "an atomic value",
            "a stream",
            "a list of options",
            "an assoc",
            "a red-black tree",
        ];
        if let Some(at) = named.iter().position(|&sort| Shape::accepted(sort) == self) {
            return words[at].to_owned();
        }
        if self == Shape::GOAL || self == Shape::GRAMMAR_BODY {
            return "a goal".to_owned();
        }
        let some = |all: Shape, any, certain| if all.is_within(self) { any } else { certain };
        let parts = [
            (Shape::LIST, "a list"),
            (Shape::NUMBER, "a number"),
            (Shape::STRING, "a string"),
            (Shape::STREAM, "a stream"),
            (Shape::DICT, "a dict"),
            (Shape::ATOM, some(Shape::ATOM, "an atom", "one of certain atoms")),
            (
                Shape::COMPOUND,
                some(Shape::COMPOUND, "a compound term", "one of certain compound terms"),
            ),
        ];
        let present = parts.iter().filter(|(part, _)| self.overlaps(*part));
        crate::words::in_words(&present.map(|(_, word)| word).collect::<Vec<_>>(), "or")
    }
}

/// Whether loading may put another term in its place: a quasi quotation, `prefix:local` for an
/// IRI, or a term that a meta-predicate takes its module from.
pub(super) fn is_replaced(term: &Expr) -> bool {
    let name = term.name.as_str();
    term.kind == TermKind::Compound && (name == ":" || name.starts_with('$'))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Class {
    Number,
    List,
    Text,
    Stream,
    Term,
}
