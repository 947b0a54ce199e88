//! The canonical order of a procedure's arguments. `docs/canonical-order.md` has the argument.

mod flows;
mod layout;
mod ranking;

use std::cmp::Reverse;

use hornflow_domain::{Arrangement, Order, PaperOrder};
use hornflow_ir::internal::ProcId;

pub use layout::Layout;
use ranking::{PerArgument, Ranking};

use crate::{Analysis, Procedure};

/// The orders that hornflow has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OrderKind {
    Paper,
    #[default]
    Canonical,
}

impl Procedure<'_> {
    /// The arguments in canonical order: inputs first, then by the paper's features, then by
    /// whatever else in the definition tells them apart.
    ///
    /// Given the modes, it depends on no name of a variable or defined predicate, and on no order
    /// of arguments, clauses or independent goals. Arguments are tied only where a symmetry of the
    /// definition exchanges them.
    pub fn canonical_order(self) -> Arrangement {
        self.analysis().arrange(self.id(), OrderKind::Canonical, &Layout::default())
    }
}

#[doc(hidden)]
impl Analysis<'_> {
    /// Where an order puts the arguments of a procedure, as far as `layout` lets them move. Once
    /// they have been moved there, it moves nothing.
    pub fn arrange(&self, id: ProcId, kind: OrderKind, layout: &Layout) -> Arrangement {
        let (profile, modes) = (self.profile(id), &self.flat().get(id).modes);
        let features: PerArgument<_> = profile.arguments().map(|one| one.features()).collect();
        let mut ranking = Ranking::new(profile.arity());
        if kind == OrderKind::Paper {
            ranking.split_by_key(|position| Reverse(features[position]));
            let ties = PaperOrder.arrange(profile).ties().to_vec();
            return Arrangement::new(layout.place(&ranking, |_| ()), ties);
        }
        ranking.split_by_key(|position| (modes[position], Reverse(features[position])));
        flows::follow(profile, &mut ranking);
        let directions = |block: &[usize]| {
            let modes = block.iter().map(|&position| modes[position]);
            (modes.clone().min(), modes.max())
        };
        Arrangement::new(layout.place(&ranking, directions), Vec::new())
    }
}
