//! ψ: a profile up to a permutation of its arguments.
//!
//! A profile is a graph over the arguments whose edges carry multisets of operations, and ψ is the
//! hash of that graph under a canonical numbering. A few rounds of colour refinement number nearly
//! every real profile; the rest go to the general search.

use std::cell::RefCell;
use std::fmt;

use smallvec::{SmallVec, smallvec};
use xxhash_rust::xxh3::xxh3_128_with_seed;

use crate::canonical::{Graph, Labeller, mix64};
use crate::{Interaction, Profile};

const QUICK_ROUNDS: usize = 3;

type PerArgument<T> = SmallVec<[T; 16]>;

/// The fingerprint of a profile. It is the same on every machine, and prints as 32 hex digits.
///
/// Two profiles have one ψ exactly when they have one arity and a permutation maps the argument
/// profiles of one onto those of the other, with operations compared as multisets.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Psi([u64; 2]);

impl Psi {
    /// The fingerprint as a number.
    #[inline]
    pub fn to_u128(self) -> u128 {
        u128::from(self.0[0]) << 64 | u128::from(self.0[1])
    }

    /// The ψ of `profile`, and whether the search for it ran out of budget. If it did, the
    /// fingerprint covers only what colour refinement sees, so different profiles may share it.
    pub fn search(profile: &Profile) -> (Psi, bool) {
        let mut colours: PerArgument<u64> = smallvec![0; profile.arity()];
        let mut order: PerArgument<usize> = (0..profile.arity()).collect();
        let neighbours = neighbourhoods(profile, |position| position as u64);
        for _ in 0..QUICK_ROUNDS {
            let seen = neighbourhoods(profile, |position| colours[position]);
            colours.iter_mut().zip(seen).for_each(|(colour, seen)| *colour = mix64(*colour, seen));
            order.sort_unstable_by_key(|&position| colours[position]);
            // Twins have the same edges to the same arguments, so their order changes nothing.
            let is_settled = |pair: &[usize]| {
                colours[pair[0]] != colours[pair[1]] || neighbours[pair[0]] == neighbours[pair[1]]
            };
            if order.windows(2).all(is_settled) {
                return (Psi::in_order(profile, &order), false);
            }
        }
        match certificate(profile, &colours) {
            Some(certificate) => (Psi::from_u128(certificate), false),
            None => (Psi::numbered(profile, &colours), true),
        }
    }

    fn in_order(profile: &Profile, order: &[usize]) -> Psi {
        let mut numbers: PerArgument<u64> = smallvec![0; profile.arity()];
        order.iter().zip(0..).for_each(|(&position, number)| numbers[position] = number);
        Psi::numbered(profile, &numbers)
    }

    /// Hashes the edges as a set, each argument standing for its number.
    fn numbered(profile: &Profile, numbers: &[u64]) -> Psi {
        let hash = |flow: &Interaction| {
            let ends = u128::from(numbers[flow.from()]) << 64 | u128::from(numbers[flow.to()]);
            let words = [ends, flow.points().fingerprint()].map(u128::to_le_bytes);
            xxh3_128_with_seed(words.as_flattened(), 0)
        };
        let edges = profile.interactions().iter().map(hash).fold(0, u128::wrapping_add);
        Psi::from_u128(xxh3_128_with_seed(&edges.to_le_bytes(), profile.arity() as u64))
    }

    fn from_u128(hash: u128) -> Psi {
        Psi([(hash >> 64) as u64, hash as u64])
    }
}

/// For each argument, a hash of its edges, with `name` standing for the argument at the far end.
fn neighbourhoods(profile: &Profile, name: impl Fn(usize) -> u64) -> PerArgument<u64> {
    let mut sums: PerArgument<u64> = smallvec![0; profile.arity()];
    for flow in profile.interactions() {
        let (from, to, label) = (flow.from(), flow.to(), flow.points().fingerprint());
        sums[from] = sums[from].wrapping_add(mix64(name(to), label as u64));
        sums[to] = sums[to].wrapping_add(mix64(!name(from), (label >> 64) as u64));
    }
    sums
}

/// The hash of the graph by the general search, unless that runs out of budget.
fn certificate(profile: &Profile, colours: &[u64]) -> Option<u128> {
    thread_local! {
        static SEARCH: RefCell<(Graph, Labeller)> = RefCell::default();
    }
    SEARCH.with_borrow_mut(|(graph, labeller)| {
        graph.clear();
        for &colour in colours {
            graph.add_node(colour.into());
        }
        for flow in profile.interactions() {
            graph.add_edge(flow.from() as u32, flow.to() as u32, flow.points().fingerprint());
        }
        let labelling = labeller.label(graph, 0);
        (!labelling.exhausted).then_some(labelling.certificate)
    })
}

impl fmt::Display for Psi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let digit =
            |at: usize| b"0123456789abcdef"[(self.to_u128() >> (124 - 4 * at)) as usize & 15];
        let digits: [u8; 32] = std::array::from_fn(digit);
        f.write_str(str::from_utf8(&digits).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Psi {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "ψ({self})")
    }
}
