//! The languages that are read.

use std::path::Path;

/// A source language.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Language {
    /// The paper's moded language.
    Mlp,
    /// Prolog, in any dialect.
    Prolog,
    /// Mercury.
    Mercury,
}

impl Language {
    /// The language that a path's extension stands for, in any letter case.
    pub fn of_path(path: &Path) -> Option<Language> {
        match path.extension()?.to_str()?.to_ascii_lowercase().as_str() {
            "mlp" => Some(Language::Mlp),
            "pl" | "pro" | "prolog" | "plt" | "p" => Some(Language::Prolog),
            "m" => Some(Language::Mercury),
            _ => None,
        }
    }

    /// The name in lower case.
    pub fn as_str(self) -> &'static str {
        match self {
            Language::Mlp => "mlp",
            Language::Prolog => "prolog",
            Language::Mercury => "mercury",
        }
    }
}
