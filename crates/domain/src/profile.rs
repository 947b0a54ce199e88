//! Predicate profiles and argument profiles.

use crate::{Interaction, InteractionSet, Order, Permutation, PointSet, Psi};

/// A predicate profile: the interactions between the arguments of one procedure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Profile {
    arity: usize,
    interactions: InteractionSet,
}

impl Profile {
    /// The profile of a procedure with `arity` arguments.
    ///
    /// # Panics
    /// If an interaction names a position that the procedure does not have.
    pub fn new(arity: usize, interactions: InteractionSet) -> Profile {
        let fits = |flow: &Interaction| flow.from().max(flow.to()) < arity;
        assert!(interactions.as_slice().iter().all(fits), "a position is past the arity");
        Profile { arity, interactions }
    }

    /// The number of arguments.
    #[inline]
    pub fn arity(&self) -> usize {
        self.arity
    }

    /// The interactions, sorted by where they come from and then by where they go.
    #[inline]
    pub fn interactions(&self) -> &[Interaction] {
        self.interactions.as_slice()
    }

    /// The interaction from one position to another.
    pub fn interaction(&self, from: usize, to: usize) -> Option<&Interaction> {
        self.interactions.get(from, to)
    }

    /// αᵢ: the profile of the argument at `position`.
    pub fn argument(&self, position: usize) -> ArgumentProfile<'_> {
        let all = self.interactions();
        let rest = &all[all.partition_point(|flow| flow.from() < position)..];
        ArgumentProfile(&rest[..rest.partition_point(|flow| flow.from() == position)])
    }

    /// The computed argument profile ⟨α₁, …, αₙ⟩.
    pub fn arguments(&self) -> impl ExactSizeIterator<Item = ArgumentProfile<'_>> {
        (0..self.arity).map(|position| self.argument(position))
    }

    /// The profile that the procedure has once its arguments are moved.
    ///
    /// # Panics
    /// If the permutation is for another arity.
    #[must_use]
    pub fn permuted(&self, permutation: &Permutation) -> Profile {
        assert_eq!(permutation.len(), self.arity, "the permutation is for another arity");
        let inverse = permutation.inverse();
        let interactions = self.interactions.renamed(|old| inverse.old_positions()[old]);
        Profile { arity: self.arity, interactions }
    }

    /// The ordered profile: the argument profiles sorted by `order`, their targets renumbered.
    #[must_use]
    pub fn opr(&self, order: &(impl Order + ?Sized)) -> Profile {
        self.permuted(order.arrange(self).permutation())
    }

    /// ψ: what is left of the profile without its points and the order of its arguments.
    pub fn psi(&self) -> Psi {
        Psi::search(self).0
    }
}

/// An argument profile: the interactions that leave one argument.
#[derive(Clone, Copy, Debug)]
pub struct ArgumentProfile<'a>(&'a [Interaction]);

impl<'a> ArgumentProfile<'a> {
    /// Its o-sets: some operations, and the position that they lead to.
    pub fn o_sets(self) -> impl ExactSizeIterator<Item = (&'a PointSet, usize)> {
        self.0.iter().map(|flow| (flow.points(), flow.to()))
    }

    /// The numbers by which the paper sorts it.
    pub fn features(self) -> Features {
        let mut features = Features { interactions: self.0.len(), ..Features::default() };
        for counts in self.0.iter().map(|flow| flow.points().counts()) {
            features.operations += counts.total();
            features.calls += counts.call();
            features.constructions += counts.construct();
            features.deconstructions += counts.deconstruct();
            features.assignments += counts.assign();
        }
        features
    }
}

/// The features `(#α, o, r, c, d, a)` of an argument profile, compared in that order.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub struct Features {
    /// `#α`: the interactions that leave the argument. The others are sums over them.
    pub interactions: usize,
    /// `o`: all operations.
    pub operations: usize,
    /// `r`: calls.
    pub calls: usize,
    /// `c`: constructions.
    pub constructions: usize,
    /// `d`: deconstructions.
    pub deconstructions: usize,
    /// `a`: assignments.
    pub assignments: usize,
}
