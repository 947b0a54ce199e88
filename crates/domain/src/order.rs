//! Orders on argument profiles.

use std::cmp::Ordering;

use smallvec::SmallVec;

use crate::{ArgumentProfile, Features, Permutation, Profile};

/// The order ≤ on argument profiles, a parameter of the analysis.
///
/// ```
/// use std::cmp::Ordering;
/// use hornflow_domain::{ArgumentProfile, Order};
///
/// /// Arguments that are taken apart come first.
/// struct WalkedFirst;
///
/// impl Order for WalkedFirst {
///     fn compare(&self, a: ArgumentProfile<'_>, b: ArgumentProfile<'_>) -> Ordering {
///         b.features().deconstructions.cmp(&a.features().deconstructions)
///     }
/// }
/// ```
pub trait Order {
    /// `Less` if the argument with profile `a` goes before that with `b`. It must be transitive.
    fn compare(&self, a: ArgumentProfile<'_>, b: ArgumentProfile<'_>) -> Ordering;

    /// Sorts the arguments of a procedure. Those that compare equal are tied, and keep their order.
    fn arrange(&self, profile: &Profile) -> Arrangement {
        let arguments: SmallVec<[_; 8]> = profile.arguments().collect();
        Arrangement::sorted(profile.arity(), |a, b| self.compare(arguments[a], arguments[b]))
    }
}

/// The paper's order: by [`Features`], the greatest first.
#[derive(Clone, Copy, Debug, Default)]
pub struct PaperOrder;

impl Order for PaperOrder {
    fn compare(&self, a: ArgumentProfile<'_>, b: ArgumentProfile<'_>) -> Ordering {
        b.features().cmp(&a.features())
    }

    fn arrange(&self, profile: &Profile) -> Arrangement {
        let features: SmallVec<[Features; 8]> =
            profile.arguments().map(ArgumentProfile::features).collect();
        Arrangement::sorted(profile.arity(), |a, b| features[b].cmp(&features[a]))
    }
}

/// Where an order puts the arguments of one procedure.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Arrangement {
    permutation: Permutation,
    ties: Vec<Vec<usize>>,
    budget_exhausted: bool,
}

impl Arrangement {
    /// A permutation, and the groups of old positions that the order could not tell apart.
    pub fn new(permutation: Permutation, mut ties: Vec<Vec<usize>>) -> Arrangement {
        ties.iter_mut().for_each(|group| group.sort_unstable());
        ties.sort_unstable();
        Arrangement { permutation, ties, budget_exhausted: false }
    }

    /// Sets what [`Arrangement::budget_exhausted`] returns, for an [`Order`] that searches.
    #[must_use]
    pub fn with_budget_exhausted(self, budget_exhausted: bool) -> Arrangement {
        Arrangement { budget_exhausted, ..self }
    }

    /// The new order.
    pub fn permutation(&self) -> &Permutation {
        &self.permutation
    }

    /// The groups of old positions that are tied, each sorted, in the order of their first members.
    pub fn ties(&self) -> &[Vec<usize>] {
        &self.ties
    }

    /// Whether a search ran out of budget, so that the order may not be unique.
    pub fn budget_exhausted(&self) -> bool {
        self.budget_exhausted
    }

    fn sorted(arity: usize, compare: impl Fn(usize, usize) -> Ordering) -> Arrangement {
        let mut permutation = Permutation::identity(arity);
        permutation.sort_by(&compare);
        let groups = permutation.old_positions().chunk_by(|&a, &b| compare(a, b).is_eq());
        let ties = groups.filter(|group| group.len() > 1).map(<[usize]>::to_vec).collect();
        Arrangement::new(permutation, ties)
    }
}
