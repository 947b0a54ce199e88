//! The languages that can be read, and the flags that change how.

use crate::{Term, TermKind};

/// A variety of term syntax.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dialect {
    /// SWI-Prolog.
    #[default]
    Swi,
    /// ISO Prolog.
    Iso,
    /// GNU Prolog.
    Gnu,
    /// SICStus Prolog.
    Sicstus,
    /// Scryer Prolog.
    Scryer,
    /// Moded logic programs: Prolog with `=>`, `<=`, `:=` and `<->` at priority 700. The
    /// spellings `⇒`, `⇐`, `↔` and `←` read as `=>`, `<=`, `<->` and `:-`.
    Mlp,
    /// Mercury.
    Mercury,
    /// XSB, with HiLog terms: `F(X)(Y)` reads as `apply(apply(F, X), Y)`. The lines of its
    /// preprocessor are skipped.
    Xsb,
}

impl Dialect {
    /// Whether the dialect has SWI-Prolog's extensions, such as digit groups and a `[]` that is no atom.
    pub(crate) fn extends_swi(self) -> bool {
        matches!(self, Dialect::Swi | Dialect::Mlp)
    }

    /// Whether the dialect keeps to the standard where SWI-Prolog departs from it.
    pub(crate) fn follows_iso(self) -> bool {
        matches!(
            self,
            Dialect::Iso | Dialect::Gnu | Dialect::Sicstus | Dialect::Scryer | Dialect::Xsb
        )
    }
}

/// What text between double quotes or back quotes stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Quoted {
    /// A list of character codes.
    Codes,
    /// A list of one-character atoms.
    Chars,
    /// An atom.
    Atom,
    /// A string object.
    String,
    /// For back quotes only: they do not quote, but are symbol characters like `+`.
    SymbolChar,
}

/// The Prolog flags that change how text is read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Flags {
    pub(crate) double_quotes: Quoted,
    pub(crate) back_quotes: Quoted,
    pub(crate) character_escapes: bool,
    /// Only names that start with `_` are variables.
    pub(crate) var_prefix: bool,
    /// `1/3` is a number.
    pub(crate) natural_rationals: bool,
    /// `Name(…)` is a compound with that name.
    pub(crate) variable_functors: bool,
    /// `a.b` is one atom.
    pub(crate) dots_in_atoms: bool,
    /// `P(X)` is `call(P, X)`, as in Ciao.
    pub(crate) higher_order: bool,
}

impl Flags {
    /// The flags that a file starts with.
    pub fn new(dialect: Dialect) -> Flags {
        let (double_quotes, back_quotes) = match dialect {
            Dialect::Swi | Dialect::Mlp | Dialect::Mercury => (Quoted::String, Quoted::Codes),
            Dialect::Iso | Dialect::Sicstus | Dialect::Xsb => (Quoted::Codes, Quoted::Codes),
            Dialect::Gnu => (Quoted::Codes, Quoted::Atom),
            Dialect::Scryer => (Quoted::Chars, Quoted::Codes),
        };
        Flags {
            double_quotes,
            back_quotes,
            character_escapes: true,
            var_prefix: false,
            natural_rationals: false,
            variable_functors: false,
            dots_in_atoms: false,
            higher_order: false,
        }
    }

    /// What `"text"` stands for.
    pub fn double_quotes(self) -> Quoted {
        self.double_quotes
    }

    /// What `` `text` `` stands for.
    pub fn back_quotes(self) -> Quoted {
        self.back_quotes
    }

    /// Does what `set_prolog_flag(flag, value)` would, and says whether that bears on reading.
    ///
    /// The flags are `double_quotes`, `back_quotes`, `character_escapes`, `var_prefix`,
    /// `rational_syntax`, `allow_variable_name_as_functor`, `allow_dot_in_atom` and Ciao's
    /// `read_hiord`.
    pub fn set(&mut self, flag: &str, value: &str) -> bool {
        let quoted = match value {
            "codes" => Some(Quoted::Codes),
            "chars" => Some(Quoted::Chars),
            "atom" => Some(Quoted::Atom),
            "string" => Some(Quoted::String),
            _ => None,
        };
        let switch = match value {
            "true" | "on" => Some(true),
            "false" | "off" => Some(false),
            _ => None,
        };
        match (flag, quoted, switch) {
            ("double_quotes", Some(quoted), _) => self.double_quotes = quoted,
            ("back_quotes", Some(quoted), _) => self.back_quotes = quoted,
            ("back_quotes", ..) if value == "symbol_char" => self.back_quotes = Quoted::SymbolChar,
            ("character_escapes", _, Some(on)) => self.character_escapes = on,
            ("var_prefix", _, Some(on)) => self.var_prefix = on,
            ("allow_variable_name_as_functor", _, Some(on)) => self.variable_functors = on,
            ("read_hiord", _, Some(on)) => self.higher_order = on,
            ("allow_dot_in_atom", _, Some(on)) => self.dots_in_atoms = on,
            ("rational_syntax", ..) if matches!(value, "natural" | "compatibility") => {
                self.natural_rationals = value == "natural";
            }
            _ => return false,
        }
        true
    }

    /// Obeys `goal` if it is a `set_prolog_flag/2` that bears on reading, and says whether it was.
    pub fn obey(&mut self, goal: Term<'_>) -> bool {
        goal.is("set_prolog_flag", 2)
            && goal.args().all(|arg| arg.kind() == TermKind::Atom)
            && self.set(goal.arg(0).name().as_str(), goal.arg(1).name().as_str())
    }
}
