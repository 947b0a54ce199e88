//! What the scanner hands to the grammar.

use crate::{Span, Specifier, Symbol};

/// A terminal of the grammar. Opening brackets carry the offset of their first byte, and closing
/// ones the offset past their last.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Token {
    Word(Word),
    /// A name and the `(` that touches it.
    Functor(Word),
    /// A dict's tag and the `{` that touches it.
    DictOpen(Word),
    /// The `||Text|}` that ends a quasi quotation.
    QuasiText(Word),
    Comma(Word),
    Bar(Word),
    Open(u32),
    /// In Mercury, a `(` that touches the term before it.
    ApplyOpen(u32),
    Close(u32),
    ListOpen(u32),
    ListClose(u32),
    BraceOpen(u32),
    /// In Mercury, a `{`: commas separate its arguments.
    TupleOpen(u32),
    BraceClose(u32),
    QuasiOpen(u32),
    Stop(u32),
}

/// A constant, variable or operator.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Word {
    pub(crate) name: Symbol,
    pub(crate) span: Span,
    pub(crate) class: Class,
}

/// What a word is, where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Class {
    Variable,
    Atom,
    EmptyList,
    Number,
    String,
    /// Quoted text that stands for a list of codes.
    Codes,
    /// Quoted text that stands for a list of characters.
    Chars,
    /// An operator, with its priority.
    Operator(Specifier, u16),
    /// Mercury's `` `name` ``.
    Backquoted,
}
