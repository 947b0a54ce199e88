//! Why two predicates cannot be made one.

use std::fmt;

use hornflow_ir::internal::model::Place;

/// Why two predicates cannot be made one. Its text is a clause that says so.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Mismatch {
    #[doc(hidden)]
    pub kind: MismatchKind,
    /// In the second predicate.
    #[doc(hidden)]
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MismatchKind {
    NotClones,
    Reordered,
    Open,
    Declarations,
    Clauses,
    Arguments,
    Goals,
    Fixed,
    Many,
    Language,
}

impl MismatchKind {
    pub(super) fn at(self, place: Place) -> Mismatch {
        Mismatch { kind: self, place }
    }
}

impl fmt::Display for Mismatch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.kind {
            MismatchKind::NotClones => "they are not written alike",
            MismatchKind::Reordered => "their clauses or goals come in another order",
            MismatchKind::Open => "one is dynamic, multifile or foreign",
            MismatchKind::Declarations => "their declarations differ, or would not carry over",
            MismatchKind::Clauses => "their clauses do not pair up",
            MismatchKind::Arguments => "their arguments do not pair up",
            MismatchKind::Goals => "they differ in more than terms and called predicates",
            MismatchKind::Fixed => "they differ where no parameter can stand",
            MismatchKind::Many => "they differ in too many places",
            MismatchKind::Language => "a parameter needs a declared mode in this language",
        })
    }
}

impl std::error::Error for Mismatch {}
