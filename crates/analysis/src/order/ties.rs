//! Chooses between the arguments that only a symmetry of the definition may still exchange.

use hornflow_domain::Profile;
use hornflow_domain::canonical::{Graph, mix128};

use super::form::Form;
use super::members::inverse;
use super::ranking::Ranking;
use super::{Layout, SEARCH, flows};

/// After this many choices, the labeller's own order makes the rest.
const CHOICES: usize = 16;

/// Labels the edge between neighbours of a group.
const ATTACHED: u128 = 1;

#[derive(Debug, Default)]
pub(super) struct Ties {
    pub groups: Vec<Vec<usize>>,
    pub exhausted: bool,
}

/// Decides a ranking that is already split by the orbits of `form`. Without a form, the definition
/// allows every permutation within each cell.
///
/// Each choice is between arguments that a remaining symmetry exchanges, so all options give the
/// same definition. The first in the source is chosen, so that a second run moves nothing.
pub(super) fn settle(
    form: Option<&Form>,
    profile: &Profile,
    layout: &Layout,
    ranking: &mut Ranking,
) -> Ties {
    let mut ties = Ties { groups: Vec::new(), exhausted: form.is_some_and(|form| form.exhausted) };
    let mut choices = 0;
    while !ranking.is_decided() {
        let labelling = SEARCH.with_borrow_mut(|(graph, labeller)| {
            draw(graph, form, profile, layout, ranking);
            labeller.label(graph, profile.arity())
        });
        ties.exhausted |= labelling.exhausted;
        if choices == 0 {
            let widen = |group: Vec<u32>| group.into_iter().map(|own| own as usize).collect();
            ties.groups = labelling.ties().into_iter().map(widen).collect();
        }
        let (order, keys) = if choices < CHOICES && !labelling.exhausted {
            let orbits = labelling.symmetries.orbits();
            (labelling.order, orbits)
        } else {
            (labelling.least_order(), (0..profile.arity() as u32).collect())
        };
        let places = inverse(&order);
        ranking.split_by_key(|position| keys[places[position] as usize]);
        ranking.single_out_first();
        flows::follow(profile, ranking);
        choices += 1;
    }
    ties
}

/// A graph on the arguments whose automorphisms are the symmetries of the definition that also
/// keep the ranks, the profile and the layout.
fn draw(
    graph: &mut Graph,
    form: Option<&Form>,
    profile: &Profile,
    layout: &Layout,
    ranking: &Ranking,
) {
    graph.clear();
    for (position, &rank) in ranking.ranks().iter().enumerate() {
        let pin = if layout.is_pinned(position) { position + 1 } else { 0 };
        let node = graph.add_node((rank as u128) << 64 | pin as u128);
        if layout.is_attached(position) {
            graph.add_edge(node - 1, node, ATTACHED);
        }
    }
    for flow in profile.interactions() {
        let label = mix128(flow.points().fingerprint(), 0);
        graph.add_edge(flow.from() as u32, flow.to() as u32, label);
    }
    if let Some(Form { symmetries: Some(symmetries), points, .. }) = form {
        let position_of = inverse(points);
        symmetries.attach(graph, |point| position_of[point as usize]);
    }
}
