//! What a variable's term may be made of.

use super::summary::Set;

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Value {
    /// The inputs with which it may have a subterm in common.
    pub holds: Set,
    /// The inputs of which it may itself be a subterm.
    pub part_of: Set,
    pub holes: Set,
    /// The inputs whose data may reach it.
    pub from: Set,
    /// The reads of a store whose data may reach it.
    pub reads: Set,
}

impl Value {
    #[inline]
    pub fn with(self, other: Value) -> Value {
        Value {
            holds: self.holds | other.holds,
            part_of: self.part_of | other.part_of,
            holes: self.holes | other.holes,
            from: self.from | other.from,
            reads: self.reads | other.reads,
        }
    }

    /// The value of one of its subterms.
    #[inline]
    pub fn part(self) -> Value {
        Value { part_of: self.holds, ..self }
    }

    /// The value of a new term around it.
    #[inline]
    pub fn wrapped(self) -> Value {
        Value { part_of: 0, ..self }
    }

    /// The value of a term that is computed from it, and shares nothing with it.
    #[inline]
    pub fn data(self) -> Value {
        Value { from: self.from, reads: self.reads, ..Value::default() }
    }

    #[inline]
    pub fn has_data(self) -> bool {
        self.from | self.reads != 0
    }
}
