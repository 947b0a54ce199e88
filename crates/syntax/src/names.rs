//! The names that the reader itself needs, interned once.

use std::sync::LazyLock;

use crate::Symbol;

pub(crate) struct Names {
    pub(crate) anonymous: Symbol,
    pub(crate) apply: Symbol,
    pub(crate) bar: Symbol,
    pub(crate) bars: Symbol,
    pub(crate) braces: Symbol,
    pub(crate) colon: Symbol,
    pub(crate) comma: Symbol,
    pub(crate) cons: Symbol,
    pub(crate) dict: Symbol,
    pub(crate) dot: Symbol,
    pub(crate) end_of_file: Symbol,
    /// `->` and `*->`.
    pub(crate) guards: [Symbol; 2],
    pub(crate) nil: Symbol,
    pub(crate) quasi_quotation: Symbol,
    pub(crate) semicolon: Symbol,
}

pub(crate) static NAMES: LazyLock<Names> = LazyLock::new(|| Names {
    anonymous: Symbol::new("_"),
    apply: Symbol::new(""),
    bar: Symbol::new("|"),
    bars: Symbol::new("||"),
    braces: Symbol::new("{}"),
    colon: Symbol::new(":"),
    comma: Symbol::new(","),
    cons: Symbol::new("[|]"),
    dict: Symbol::new("dict"),
    dot: Symbol::new("."),
    end_of_file: Symbol::new("end_of_file"),
    guards: ["->", "*->"].map(Symbol::new),
    nil: Symbol::new("[]"),
    quasi_quotation: Symbol::new("$quasi_quotation"),
    semicolon: Symbol::new(";"),
});
