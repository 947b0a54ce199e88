//! What a procedure and its callees do with one argument.

use smallvec::SmallVec;

use crate::words::Called;

/// The ways in which one value may stem from another, as a set.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Kinship(u8);

impl Kinship {
    pub const NONE: Kinship = Kinship(0);
    pub const SAME: Kinship = Kinship(1);
    /// A proper subterm.
    pub const PART: Kinship = Kinship(2);
    /// Built or computed from it.
    pub const DERIVED: Kinship = Kinship(4);
    /// Given by a call that tests it. No data passes.
    pub const CHOSEN: Kinship = Kinship(8);

    pub const fn or(self, other: Kinship) -> Kinship {
        Kinship(self.0 | other.0)
    }

    pub const fn without(self, other: Kinship) -> Kinship {
        Kinship(self.0 & !other.0)
    }

    pub const fn meets(self, other: Kinship) -> bool {
        self.0 & other.0 != 0
    }

    /// Those by which data passes.
    pub const fn data(self) -> Kinship {
        self.without(Kinship::CHOSEN)
    }

    /// This step and then `next`. Each pair of ways gives the more distant: a part of a value that
    /// is derived counts as derived.
    pub fn then(self, next: Kinship) -> Kinship {
        let at_least = |ways: u8, floor: u8| ways & !((floor & floor.wrapping_neg()) - 1);
        if self.0 == 0 || next.0 == 0 {
            return Kinship::NONE;
        }
        Kinship(at_least(self.0, next.0) | at_least(next.0, self.0))
    }
}

/// What becomes of an input from one round of a recursion to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Round {
    /// It does not come back to this argument.
    #[default]
    Absent,
    Unchanged,
    Smaller,
    Updated,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Usage {
    /// The outputs that hold data of this input, sorted.
    pub flows: SmallVec<[(u32, Kinship); 2]>,
    /// It, or something made from it, is matched or compared.
    pub tested: bool,
    /// The first predicate without source that may do more than test it.
    pub consumer: Option<Called>,
    /// The first predicate with source that it is handed to, outside the recursion.
    pub receiver: Option<Called>,
    /// The first callee that walks it, and the first that walks a part of it.
    pub walker: Option<Called>,
    pub part_walker: Option<Called>,
    /// It is the first value of a callee's accumulator.
    pub starts_accumulator: bool,
    /// It is run as a goal.
    pub called: bool,
    pub round: Round,
    /// Of an output.
    pub origin: Origin,
}

/// Where a value may come from, apart from the inputs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Origin {
    pub constant: bool,
    /// A clause builds it as a compound term.
    pub constructed: bool,
    /// The first predicate without source that may give it new data.
    pub producer: Option<Called>,
}

impl Origin {
    pub fn join(&mut self, other: Origin) {
        self.constant |= other.constant;
        self.constructed |= other.constructed;
        self.producer = self.producer.or(other.producer);
    }
}

impl Usage {
    pub fn add_flow(&mut self, output: u32, kinship: Kinship) {
        match self.flows.binary_search_by_key(&output, |flow| flow.0) {
            Ok(index) => self.flows[index].1 = self.flows[index].1.or(kinship),
            Err(index) => self.flows.insert(index, (output, kinship)),
        }
    }

    pub fn flow_to(&self, output: u32) -> Kinship {
        let found = self.flows.binary_search_by_key(&output, |flow| flow.0);
        found.map_or(Kinship::NONE, |index| self.flows[index].1)
    }

    /// Whether a recursion updates it and hands it to an output.
    pub fn accumulates(&self) -> bool {
        let is_updated =
            self.round == Round::Updated || self.round == Round::Absent && self.starts_accumulator;
        is_updated && self.copies().next().is_some()
    }

    /// The outputs that may be this very input.
    pub fn copies(&self) -> impl Iterator<Item = u32> {
        self.flows.iter().filter(|flow| flow.1.meets(Kinship::SAME)).map(|flow| flow.0)
    }
}

#[cfg(test)]
mod tests {
    use super::Kinship;

    #[test]
    fn the_more_distant_way_holds() {
        let ways = |set: u8| (0..4).map(|bit| 1u8 << bit).filter(move |way| set & way != 0);
        for (first, second) in (0..16).flat_map(|a| (0..16).map(move |b| (a, b))) {
            let pairs = ways(first).flat_map(|a| ways(second).map(move |b| a.max(b)));
            let expected = pairs.fold(0, |all, way| all | way);
            assert_eq!(Kinship(first).then(Kinship(second)), Kinship(expected));
        }
    }
}
