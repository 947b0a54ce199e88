//! What is asked of a place: what becomes of the term that gets there.

use hornflow_ir::internal::builtins::Usage;
use hornflow_ir::internal::refs::Question;

use super::Origin;
use crate::safety::obstacle::ObstacleKind;
use crate::safety::reflection::Read;

/// The arities that a name may be used with.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(in crate::safety) enum Arity {
    Exactly(u32),
    AtLeast(u32),
}

impl Arity {
    pub fn admits(self, arity: u32) -> bool {
        match self {
            Arity::Exactly(own) => arity == own,
            Arity::AtLeast(least) => arity >= least,
        }
    }
}

/// What becomes of the term that is asked about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Fate {
    /// It is run, asserted, or handed to code that may call it.
    Code(Usage),
    /// Its name, or its text, becomes the name of such a term.
    Name(Arity),
    /// Its text is a piece of such a name, or `by_name` its own name is.
    Piece { join: u32, index: u32, by_name: bool },
    /// Its text is parsed or cut, and any word of it may become such a name.
    Words { arity: Arity, is_cut: bool },
    /// The bodies of the clauses for it are read.
    Bodies(Read),
    /// The same for a term that is made from its name.
    BodiesByName(Read),
    /// It is an indicator or a head, by which a predicate is declared or asked about.
    Indicator,
    /// The predicate that it names is printed whole.
    Listed,
    /// It names a file that is loaded.
    Loaded { is_module: bool },
    /// It names a file that is read or written as data, or goes into its path.
    Opened { is_whole: bool },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Ask {
    pub fate: Fate,
    /// What a term that gets there is reported as.
    pub doubt: ObstacleKind,
    pub origin: Origin,
}

impl Ask {
    pub fn new(fate: Fate, doubt: ObstacleKind) -> Ask {
        Ask { fate, doubt, origin: Origin::Anywhere }
    }

    /// The question about each element, if the place takes a list too.
    pub fn of_elements(self) -> Option<Ask> {
        let fate = match self.fate {
            Fate::Code(Usage::Goals) => Fate::Code(Usage::Goal(0)),
            Fate::Code(Usage::Clause) if self.doubt == ObstacleKind::Expansion => self.fate,
            Fate::Code(Usage::Html | Usage::Callback)
            | Fate::Loaded { .. }
            | Fate::Indicator
            | Fate::Listed => self.fate,
            _ => return None,
        };
        Some(Ask { fate, ..self })
    }

    /// Whether the predicate is only declared or asked about, and not called.
    pub fn is_lookup(self) -> bool {
        matches!(self.doubt, ObstacleKind::LookedUp | ObstacleKind::Described)
    }
}

impl Question for Ask {
    fn is_forward(&self) -> bool {
        false
    }
}

impl Fate {
    pub fn only_once(self) -> Fate {
        match self {
            Fate::Bodies(how) => Fate::Bodies(Read { may_go_on: false, ..how }),
            Fate::BodiesByName(how) => Fate::BodiesByName(Read { may_go_on: false, ..how }),
            _ => self,
        }
    }

    pub fn reads_clauses(self) -> bool {
        matches!(self, Fate::Bodies(_) | Fate::BodiesByName(_) | Fate::Listed)
    }

    /// The arities of the predicates that a name in this place may mean.
    pub fn arity(self) -> Arity {
        match self {
            Fate::Code(Usage::Goal(supplied)) => Arity::AtLeast(supplied.into()),
            Fate::Code(Usage::Grammar | Usage::Html) => Arity::AtLeast(2),
            Fate::Name(arity) | Fate::Words { arity, .. } => arity,
            _ => Arity::AtLeast(0),
        }
    }

    /// The same for a term that has `count` arguments of its own.
    pub fn arity_with(self, count: u32) -> Arity {
        match (self, self.arity()) {
            (Fate::Code(Usage::Callback), _) => Arity::AtLeast(count),
            (Fate::Code(_) | Fate::Indicator, Arity::AtLeast(supplied)) => {
                Arity::Exactly(supplied + count)
            }
            (_, arity) => arity,
        }
    }
}
