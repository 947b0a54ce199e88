//! ψ against its definition.

use std::collections::BTreeMap;

use fastrand::Rng;
use hornflow_domain::{Interaction, InteractionSet, Permutation, PointSet, Profile, Psi};

use crate::{shuffled, table};

/// Edges with one point each.
type Edges = Vec<(usize, usize, u32)>;

fn profile(arity: usize, edges: &Edges) -> Profile {
    let table = table(5);
    let flows =
        edges.iter().map(|&(from, to, at)| Interaction::new(from, to, PointSet::of(&[at], &table)));
    Profile::new(arity, InteractionSet::of(flows.collect(), &table))
}

fn least_renaming(edges: &Edges, chosen: &mut Vec<usize>, arity: usize) -> Edges {
    if chosen.len() == arity {
        let mut renamed: Edges =
            edges.iter().map(|&(a, b, at)| (chosen[a], chosen[b], at)).collect();
        renamed.sort_unstable();
        return renamed;
    }
    let free: Vec<usize> = (0..arity).filter(|next| !chosen.contains(next)).collect();
    let with = |next| {
        chosen.push(next);
        let least = least_renaming(edges, chosen, arity);
        chosen.pop();
        least
    };
    free.into_iter().map(with).min().unwrap()
}

#[test]
fn psi_is_equal_exactly_where_a_permutation_maps_the_profiles() {
    let mut rng = Rng::with_seed(3);
    let (mut by_class, mut by_psi) = (BTreeMap::new(), BTreeMap::new());
    for _ in 0..4_000 {
        let (arity, labels, rarity) = (rng.usize(..6), rng.u32(1..3), rng.u32(2..8));
        let pairs = (0..arity).flat_map(|a| (0..arity).map(move |b| (a, b)));
        let chosen: Vec<_> = pairs.filter(|(a, b)| a != b && rng.u32(..rarity) == 0).collect();
        let edges: Edges = chosen.into_iter().map(|(a, b)| (a, b, rng.u32(..labels))).collect();
        let class = (arity, least_renaming(&edges, &mut Vec::new(), arity));
        let psi = profile(arity, &edges).psi();
        assert_eq!(*by_class.entry(class.clone()).or_insert(psi), psi, "{edges:?}");
        assert_eq!(*by_psi.entry(psi).or_insert(class.clone()), class);
    }
}

#[test]
fn psi_tells_apart_what_refinement_cannot() {
    let rings = |len: usize| {
        let edges = (0..24).map(|at| (at, at / len * len + (at + 1) % len, 0)).collect();
        profile(24, &edges)
    };
    let mut rng = Rng::with_seed(4);
    let mut seen = Vec::new();
    for len in [2, 3, 4, 6, 12, 24] {
        let psi = rings(len).psi();
        let permutation = Permutation::new(shuffled(&mut rng, 24)).unwrap();
        assert_eq!(Psi::search(&rings(len).permuted(&permutation)), (psi, false));
        assert!(!seen.contains(&psi));
        seen.push(psi);
    }
}
