//! Argument modes, and what declarations say of them.

use smallvec::SmallVec;

/// Which way an argument's value goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Mode {
    /// The caller supplies it.
    In,
    /// The procedure binds it.
    Out,
}

impl Mode {
    /// `in` or `out`.
    pub fn as_str(self) -> &'static str {
        match self {
            Mode::In => "in",
            Mode::Out => "out",
        }
    }
}

/// A mode for each argument.
pub type Modes = SmallVec<[Mode; 16]>;

/// Where a procedure's modes come from, strongest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum ModeSource {
    /// The user gave them for this run.
    Given,
    /// A mode declaration.
    Declared,
    /// A PlDoc template.
    Documented,
    /// The pattern at a call site.
    Called,
    /// The clauses.
    Inferred,
}

impl ModeSource {
    /// The name in lower case.
    pub fn as_str(self) -> &'static str {
        match self {
            ModeSource::Given => "given",
            ModeSource::Declared => "declared",
            ModeSource::Documented => "documented",
            ModeSource::Called => "called",
            ModeSource::Inferred => "inferred",
        }
    }
}

/// What a declaration or the table of built-ins says of one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ArgMode {
    /// `+`, `++`, `:`, `!`
    In,
    /// `-`, `--`
    Out,
    /// `?`, or nothing said: an input where the caller has bound it, else an output.
    Either,
    /// `@`: read as it stands, unbound parts and all, and never bound.
    Inspected,
}

impl ArgMode {
    /// None if it may go either way.
    pub fn definite(self) -> Option<Mode> {
        match self {
            ArgMode::In | ArgMode::Inspected => Some(Mode::In),
            ArgMode::Out => Some(Mode::Out),
            ArgMode::Either => None,
        }
    }

    /// The mode that a word or sign of a declaration stands for.
    pub fn from_word(word: &str) -> Option<ArgMode> {
        match word {
            "+" | "++" | ":" | "!" | "in" | "input" | "i" => Some(ArgMode::In),
            "-" | "--" | "out" | "output" | "o" => Some(ArgMode::Out),
            "?" => Some(ArgMode::Either),
            "@" => Some(ArgMode::Inspected),
            _ => None,
        }
    }
}

/// One argument of a `meta_predicate` declaration.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MetaArg {
    /// Not called.
    Data,
    /// `:`: sensitive to the caller's module, and perhaps called.
    Qualified,
    /// `0` to `9`: called with that many more arguments.
    Closure(u8),
    /// `^`: a goal under `Var^`.
    Existential,
    /// `//`: a grammar body.
    Grammar,
}
