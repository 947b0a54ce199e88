//! The canonical order of a procedure's arguments. `docs/canonical-order.md` has the argument.
//!
//! Each stage splits the cells that those before it left, and runs only if any are left:
//! modes and features, [`flows`], [`signature`]s, the definition's [`form`], and [`ties`].

mod colour;
pub(crate) mod conventional;
mod encode;
mod flows;
mod form;
mod layout;
mod members;
mod ranking;
mod signature;
mod ties;

use std::cell::RefCell;
use std::cmp::Reverse;
use std::sync::OnceLock;

use hornflow_domain::canonical::{Graph, Labeller};
use hornflow_domain::{Arrangement, Order, PaperOrder, Profile};
use hornflow_ir::Mode;
use hornflow_ir::internal::model::ProcId;

use form::Forms;
pub use layout::Layout;
use ranking::{PerArgument, Ranking};
use signature::Signatures;
use ties::Ties;

use crate::{Analysis, Procedure};

thread_local! {
    static SEARCH: RefCell<(Graph, Labeller)> = RefCell::default();
}

/// The orders that hornflow has.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OrderKind {
    Paper,
    #[default]
    Canonical,
}

/// What has been worked out about the definitions so far.
#[derive(Default)]
pub(crate) struct OrderCache {
    signatures: OnceLock<Signatures>,
    forms: OnceLock<Forms>,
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
        let ties = self.split_by_structure(id, layout, &mut ranking);
        let directions = |block: &[usize]| {
            let modes = block.iter().map(|&position| modes[position]);
            (modes.clone().min(), modes.max())
        };
        Arrangement::new(layout.place(&ranking, directions), ties.groups)
            .with_budget_exhausted(ties.exhausted)
    }

    fn split_by_structure(&self, id: ProcId, layout: &Layout, ranking: &mut Ranking) -> Ties {
        let (program, profile, procedure) = (self.program(), self.profile(id), self.flat().get(id));
        let (cache, predicate) = (self.order_cache(), procedure.predicate);
        let forms = || cache.forms.get_or_init(|| Forms::new(program));
        for depth in 0..signature::DEPTHS {
            if ranking.is_decided() {
                break;
            }
            let signatures = cache.signatures.get_or_init(|| Signatures::new(program));
            let signatures = signatures.of(program, predicate, depth);
            split_inputs_first(ranking, profile, &procedure.modes, |position| signatures[position]);
        }
        if ranking.is_decided() {
            return Ties::default();
        }
        // Most ties show in the predicate's own clauses, which saves labelling its callees.
        let own = forms().shallow(program, predicate);
        if !own.exhausted && ranking.cells().all(|cell| own.permutes_freely(cell)) {
            return ties::settle(None, profile, layout, ranking);
        }
        let form = forms().of(program, predicate);
        let mut settled = ranking.clone();
        split_inputs_first(&mut settled, profile, &procedure.modes, |own| form.orbit(own));
        let ties = ties::settle(Some(form), profile, layout, &mut settled);
        // What an unfinished search chose might be chosen otherwise next time.
        if !ties.exhausted {
            *ranking = settled;
        }
        ties
    }
}

/// Splits the inputs by `key` and lets the outputs follow them. Only then does `key` split outputs.
fn split_inputs_first<K: Ord>(
    ranking: &mut Ranking,
    profile: &Profile,
    modes: &[Mode],
    key: impl Fn(usize) -> K,
) {
    for mode in [Mode::In, Mode::Out] {
        if ranking.split_by_key(|position| (modes[position] == mode).then(|| key(position))) {
            flows::follow(profile, ranking);
        }
    }
}
