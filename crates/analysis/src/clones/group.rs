//! Groups of clones, as a library user sees them.

use crate::similarity::{CloneKind, CloneMember};

/// Two or more predicates that are clones of each other.
#[derive(Clone, Debug)]
pub struct CloneGroup<'p> {
    pub(super) members: Vec<CloneMember<'p>>,
    pub(super) size: usize,
    pub(super) saved: usize,
    pub(super) similarity: f64,
    pub(super) porting_trap: bool,
}

impl<'p> CloneGroup<'p> {
    /// The weakest kind that relates its members.
    pub fn kind(&self) -> CloneKind {
        self.members.iter().map(CloneMember::kind).max().unwrap_or(CloneKind::Renamed)
    }

    /// The members in text order. A `similar` group has two, which stand for their own clones too.
    pub fn members(&self) -> &[CloneMember<'p>] {
        &self.members
    }

    /// The functors, constants and variables of the first member's clauses as written.
    pub fn size(&self) -> usize {
        self.size
    }

    /// About how much of that measure merging the members would save.
    pub fn saved(&self) -> usize {
        self.saved
    }

    /// The share that the members have in common: 1 exactly when the kind is not `similar`.
    pub fn similarity(&self) -> f64 {
        self.similarity
    }

    /// Whether two members are exact clones with one name and different argument orders, so that a
    /// call moved from one to the other goes wrong without a word.
    pub fn is_porting_trap(&self) -> bool {
        self.porting_trap
    }
}
