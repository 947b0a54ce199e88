//! The ways in which one value may stem from another.

/// A set of ways. The first six say whether all of the value is meant or a part, and whether that is
/// taken as it is, held in a new term, or computed with.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Kinship(u16);

impl Kinship {
    pub const NONE: Kinship = Kinship(0);
    pub const SAME: Kinship = Kinship(1);
    /// A proper subterm.
    pub const PART: Kinship = Kinship(1 << 1);
    /// A term that holds it.
    pub const HOLDS: Kinship = Kinship(1 << 2);
    pub const HOLDS_PART: Kinship = Kinship(1 << 3);
    /// Given by a built-in that only computes.
    pub const COMPUTED: Kinship = Kinship(1 << 4);
    pub const COMPUTED_FROM_PART: Kinship = Kinship(1 << 5);
    /// Data may pass, but nothing shows that it does.
    pub const UNSURE: Kinship = Kinship(1 << 6);
    /// A test of the one picks the other. No data passes.
    pub const CHOSEN: Kinship = Kinship(1 << 7);
    /// Beside other ways: what a recursion made of it comes back unchanged.
    pub const LAST_VALUE: Kinship = Kinship(1 << 8);

    pub const AS_IS: Kinship = Self::SAME.or(Self::PART);
    pub const HELD: Kinship = Self::HOLDS.or(Self::HOLDS_PART);
    pub const STRUCTURAL: Kinship = Self::AS_IS.or(Self::HELD);
    pub const ANY_COMPUTED: Kinship = Self::COMPUTED.or(Self::COMPUTED_FROM_PART);
    /// The ways by which data may pass.
    pub const DATA: Kinship = Self::STRUCTURAL.or(Self::ANY_COMPUTED).or(Self::UNSURE);
    const OF_PART: Kinship = Self::PART.or(Self::HOLDS_PART).or(Self::COMPUTED_FROM_PART);

    pub const fn or(self, other: Kinship) -> Kinship {
        Kinship(self.0 | other.0)
    }

    pub const fn without(self, other: Kinship) -> Kinship {
        Kinship(self.0 & !other.0)
    }

    pub const fn meets(self, other: Kinship) -> bool {
        self.0 & other.0 != 0
    }

    pub const fn data(self) -> Kinship {
        Kinship(self.0 & Kinship::DATA.0)
    }

    /// Whether the value may be a new one, and not the old one or a part of it.
    pub fn is_update(self) -> bool {
        let is_replaced = self.meets(Self::CHOSEN) || !self.meets(Self::SAME);
        self.meets(Self::HELD.or(Self::ANY_COMPUTED)) || is_replaced && !self.meets(Self::PART)
    }

    /// This step, and then `next`.
    #[inline]
    pub fn then(self, next: Kinship) -> Kinship {
        match (self, next) {
            (Kinship::SAME, other) | (other, Kinship::SAME) => other,
            _ => self.each_way_then(next),
        }
    }

    fn each_way_then(self, next: Kinship) -> Kinship {
        let pairs = self.ways().flat_map(|one| next.ways().map(move |two| one.way_then(two)));
        pairs.fold(Kinship::NONE, Kinship::or)
    }

    fn ways(self) -> impl Iterator<Item = Kinship> {
        let rests = std::iter::successors(Some(self.0), |rest| Some(rest & rest.wrapping_sub(1)));
        rests.take_while(|&rest| rest != 0).map(|rest| Kinship(rest & rest.wrapping_neg()))
    }

    /// Which part of a term holds what is not tracked, so a look into a built term is unsure.
    fn way_then(self, next: Kinship) -> Kinship {
        let both = self.or(next);
        match (self, next) {
            (Self::SAME, other) | (other, Self::SAME) => other,
            _ if both.meets(Self::LAST_VALUE) => Self::NONE,
            _ if both.meets(Self::CHOSEN) => {
                let is_blurred = both.meets(Self::UNSURE) || self.meets(Self::HELD);
                if is_blurred { Self::NONE } else { Self::CHOSEN }
            }
            _ if both.meets(Self::UNSURE) => Self::UNSURE,
            _ if self.meets(Self::HELD) && next.meets(Self::OF_PART) => Self::UNSURE,
            _ if both.meets(Self::ANY_COMPUTED) && self.meets(Self::OF_PART) => {
                Self::COMPUTED_FROM_PART
            }
            _ if both.meets(Self::ANY_COMPUTED) => Self::COMPUTED,
            _ if both.meets(Self::HELD) && self.meets(Self::OF_PART) => Self::HOLDS_PART,
            _ if both.meets(Self::HELD) => Self::HOLDS,
            _ => Self::PART,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::Kinship;

    #[test]
    fn no_way_of_passing_data_is_lost_and_none_is_made_up() {
        let all = || (0..9).map(|bit| Kinship(1 << bit));
        for (first, second) in all().flat_map(|one| all().map(move |other| (one, other))) {
            let both_pass = first.meets(Kinship::DATA) && second.meets(Kinship::DATA);
            assert_eq!(first.then(second).meets(Kinship::DATA), both_pass, "{first:?} {second:?}");
        }
    }

    #[test]
    fn a_part_of_a_built_term_is_unsure() {
        assert_eq!(Kinship::PART.then(Kinship::HOLDS), Kinship::HOLDS_PART);
        assert_eq!(Kinship::HOLDS.then(Kinship::PART), Kinship::UNSURE);
    }
}
