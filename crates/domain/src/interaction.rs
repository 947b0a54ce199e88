//! Interactions, and the join semi-lattice of their sets.

use crate::{OperationTable, PointSet};

/// `V ⇝ V̂`: data flows from one variable to another, through the operations at some points.
///
/// Variables are numbers. In a [`Profile`](crate::Profile) they are argument positions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Interaction {
    from: u32,
    to: u32,
    points: PointSet,
}

impl Interaction {
    /// The flow from `from` to `to` through `points`.
    ///
    /// # Panics
    /// If both are the same variable.
    #[inline]
    pub fn new(from: usize, to: usize, points: PointSet) -> Interaction {
        assert!(from != to, "a variable does not interact with itself");
        Interaction { from: from as u32, to: to as u32, points }
    }

    /// Where the data comes from.
    #[inline]
    pub fn from(&self) -> usize {
        self.from as usize
    }

    /// Where it goes.
    #[inline]
    pub fn to(&self) -> usize {
        self.to as usize
    }

    /// The points that it passes, those of callees included.
    #[inline]
    pub fn points(&self) -> &PointSet {
        &self.points
    }

    fn ends(&self) -> (usize, usize) {
        (self.from(), self.to())
    }
}

/// A well-defined interaction set: it has at most one interaction from one variable to another.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct InteractionSet(Vec<Interaction>);

impl InteractionSet {
    /// ⊥, the empty set.
    pub const fn bottom() -> InteractionSet {
        InteractionSet(Vec::new())
    }

    /// The join of some interactions.
    pub fn of(mut interactions: Vec<Interaction>, table: &OperationTable) -> InteractionSet {
        interactions.sort_by_key(Interaction::ends);
        interactions.dedup_by(|next, kept| {
            let is_same = next.ends() == kept.ends();
            if is_same {
                kept.points = kept.points.union(&next.points, table);
            }
            is_same
        });
        InteractionSet(interactions)
    }

    /// ⊔ with one interaction, in place. Says whether the set grew.
    pub fn add(&mut self, interaction: Interaction, table: &OperationTable) -> bool {
        match self.0.binary_search_by_key(&interaction.ends(), Interaction::ends) {
            Ok(index) => {
                let points = &mut self.0[index].points;
                let before = points.len();
                *points = points.union(&interaction.points, table);
                points.len() > before
            }
            Err(index) => {
                self.0.insert(index, interaction);
                true
            }
        }
    }

    /// ⊔, in place. Says whether the set grew.
    pub fn join(&mut self, other: &InteractionSet, table: &OperationTable) -> bool {
        let grows = !other.is_more_precise_than(self);
        if grows {
            *self = InteractionSet::of([self.as_slice(), other.as_slice()].concat(), table);
        }
        grows
    }

    /// ⊑: whether `other` has each of these interactions, with at least its points.
    pub fn is_more_precise_than(&self, other: &InteractionSet) -> bool {
        self.0.iter().all(|own| {
            other.get(own.from(), own.to()).is_some_and(|wider| own.points.is_subset(&wider.points))
        })
    }

    /// The interaction from `from` to `to`.
    pub fn get(&self, from: usize, to: usize) -> Option<&Interaction> {
        self.0.binary_search_by_key(&(from, to), Interaction::ends).ok().map(|index| &self.0[index])
    }

    /// The interactions, sorted by where they come from and then by where they go.
    #[inline]
    pub fn as_slice(&self) -> &[Interaction] {
        &self.0
    }

    /// The set with its variables renamed by a one-to-one function.
    pub(crate) fn renamed(&self, rename: impl Fn(usize) -> usize) -> InteractionSet {
        let renamed = |old: &Interaction| {
            Interaction::new(rename(old.from()), rename(old.to()), old.points.clone())
        };
        let mut interactions: Vec<_> = self.0.iter().map(renamed).collect();
        interactions.sort_unstable_by_key(Interaction::ends);
        InteractionSet(interactions)
    }
}
