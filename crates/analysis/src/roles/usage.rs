//! What a procedure and its callees do with one argument.

use hornflow_ir::internal::model::Functor;
use smallvec::SmallVec;

use super::kinship::Kinship;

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
    /// The outputs that stem from this input, sorted and each once.
    pub flows: SmallVec<[(u32, Kinship); 2]>,
    /// It, or something made from it, is matched or compared.
    pub tested: bool,
    /// Its data goes to a predicate without source that may do more than test it.
    pub consumed: bool,
    /// It is run as a goal.
    pub called: bool,
    /// A callee walks it, or a part of it.
    pub walked: bool,
    pub part_walked: bool,
    /// It enters a procedure in which a use of it may have been missed.
    pub uncertain: bool,
    pub round: Round,
    /// Of an output.
    pub origin: Origin,
}

/// Where a value may come from, apart from the inputs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Origin {
    pub constants: Constants,
    /// A clause builds it as a compound term.
    pub constructed: bool,
    /// A predicate without source may give it new data.
    pub produced: bool,
    /// A source may have been missed.
    pub uncertain: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) enum Constants {
    #[default]
    None,
    One(Functor),
    Several,
}

impl Origin {
    pub fn join(&mut self, other: Origin) {
        self.constants = match (self.constants, other.constants) {
            (Constants::None, only) | (only, Constants::None) => only,
            (one, other) if one == other => one,
            _ => Constants::Several,
        };
        self.constructed |= other.constructed;
        self.produced |= other.produced;
        self.uncertain |= other.uncertain;
    }

    /// Whether only inputs can give the value.
    pub fn is_empty(self) -> bool {
        self == Origin::default()
    }
}

impl Usage {
    /// Adds what one clause does with an input, and says whether anything changed.
    pub fn join(&mut self, mut other: Usage) -> bool {
        let mut changed = false;
        for (flag, set) in [
            (&mut self.tested, other.tested),
            (&mut self.consumed, other.consumed),
            (&mut self.called, other.called),
            (&mut self.walked, other.walked),
            (&mut self.part_walked, other.part_walked),
            (&mut self.uncertain, other.uncertain),
        ] {
            changed |= set && !std::mem::replace(flag, true);
        }
        other.flows.sort_by_key(|flow| flow.0);
        let mut known = &self.flows[..];
        other.flows.retain(|&mut (output, ways)| {
            known = &known[known.iter().take_while(|flow| flow.0 < output).count()..];
            let same = known.first().filter(|flow| flow.0 == output);
            ways.without(same.map_or(Kinship::NONE, |flow| flow.1)) != Kinship::NONE
        });
        if other.flows.is_empty() {
            return changed;
        }
        self.flows.extend_from_slice(&other.flows);
        self.flows.sort_by_key(|flow| flow.0);
        self.flows.dedup_by(|later, kept| {
            let is_same = later.0 == kept.0;
            if is_same {
                kept.1 = kept.1.or(later.1);
            }
            is_same
        });
        true
    }

    pub fn flow_to(&self, output: u32) -> Kinship {
        let found = self.flows.binary_search_by_key(&output, |flow| flow.0);
        found.map_or(Kinship::NONE, |index| self.flows[index].1)
    }

    /// The outputs that stem from this input in one of these ways.
    pub fn outputs(&self, ways: Kinship) -> impl Iterator<Item = usize> {
        self.flows.iter().filter(move |flow| flow.1.meets(ways)).map(|flow| flow.0 as usize)
    }

    pub fn reaches(&self, ways: Kinship) -> bool {
        self.outputs(ways).next().is_some()
    }

    pub fn is_walked(&self) -> bool {
        self.round == Round::Smaller || self.walked
    }

    /// Whether nothing is done with it but matching and comparing.
    pub fn is_only_tested(&self) -> bool {
        self.tested && !self.has_other_use()
    }

    pub fn is_unused(&self) -> bool {
        !self.tested && !self.has_other_use()
    }

    fn has_other_use(&self) -> bool {
        self.consumed || self.called || self.reaches(Kinship::DATA)
    }
}
