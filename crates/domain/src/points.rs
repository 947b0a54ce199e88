//! Sets of program points that share their structure.
//!
//! A set is a persistent radix trie without single-child nodes, so equal sets have equal shapes.
//! A union copies only the paths on which its operands differ, and each node caches what the
//! analysis asks of a set, so no set is ever walked.

use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;
use xxhash_rust::xxh3::xxh3_64_with_seed;

use crate::operation::{Counts, Multiset, OperationTable};

const LEAF_BITS: u32 = 8;
const BRANCH_BITS: u32 = 2;
const WORDS: usize = (1 << LEAF_BITS) / 64;
const FANOUT: usize = 1 << BRANCH_BITS;

/// A set of program points, each with its operation. Cloning one costs nothing.
///
/// Sets that meet must come from one [`OperationTable`]. They are compared by hash.
#[derive(Clone, Default)]
pub struct PointSet(Option<Arc<Node>>);

/// The points of the set among the `2^bits` from `start`.
struct Node {
    start: u32,
    bits: u32,
    /// The sum of the leaves' hashes.
    identity: u64,
    operations: Multiset,
    body: Body,
}

enum Body {
    Leaf([u64; WORDS]),
    Branch([Option<Arc<Node>>; FANOUT]),
}

type Nodes<'a> = SmallVec<[&'a Arc<Node>; 8]>;

impl PointSet {
    /// The set of these points.
    ///
    /// # Panics
    /// If `table` has no operation for one of them.
    pub fn of(points: &[u32], table: &OperationTable) -> PointSet {
        PointSet::union_of([], points, table)
    }

    /// The union of any number of sets and single points, with no set built on the way.
    ///
    /// # Panics
    /// If `table` has no operation for one of the points.
    pub fn union_of<'a>(
        sets: impl IntoIterator<Item = &'a PointSet>,
        points: &[u32],
        table: &OperationTable,
    ) -> PointSet {
        let mut nodes = Nodes::new();
        sets.into_iter().filter_map(|set| set.0.as_ref()).for_each(|node| nodes.push(node));
        if points.is_sorted() {
            return PointSet(merge(&mut nodes, points, table));
        }
        let mut sorted = SmallVec::<[u32; 32]>::from_slice(points);
        sorted.sort_unstable();
        PointSet(merge(&mut nodes, &sorted, table))
    }

    /// The points of both sets.
    #[must_use]
    pub fn union(&self, other: &PointSet, table: &OperationTable) -> PointSet {
        PointSet::union_of([self, other], &[], table)
    }

    /// Whether `other` has every point of this set.
    pub fn is_subset(&self, other: &PointSet) -> bool {
        is_within(self.0.as_deref(), other.0.as_deref())
    }

    /// Whether the set has `point`.
    pub fn contains(&self, point: u32) -> bool {
        self.iter_from(point).next() == Some(point)
    }

    /// The number of points.
    pub fn len(&self) -> usize {
        self.counts().total()
    }

    /// Whether there is no point.
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    /// How many operations of each kind the points have.
    #[inline]
    pub fn counts(&self) -> Counts {
        self.0.as_ref().map_or_else(Counts::default, |node| node.operations.counts)
    }

    /// A hash of the operations as a multiset, without their points. It is the same on every machine.
    #[inline]
    pub fn fingerprint(&self) -> u128 {
        self.0.as_ref().map_or(0, |node| node.operations.fingerprint())
    }

    /// The points in rising order.
    pub fn iter(&self) -> Points<'_> {
        self.iter_from(0)
    }

    /// The points from `first` on, in rising order. Those before it cost nothing.
    pub fn iter_from(&self, first: u32) -> Points<'_> {
        Points {
            first,
            ahead: self.0.as_deref().into_iter().collect(),
            start: 0,
            words: [0; WORDS],
        }
    }
}

impl Node {
    fn last(&self) -> u32 {
        self.start | low_mask(self.bits)
    }

    fn len(&self) -> usize {
        self.operations.counts.total()
    }

    fn key(&self) -> (u64, u128) {
        (self.identity, self.operations.fingerprint())
    }
}

fn low_mask(bits: u32) -> u32 {
    ((1u64 << bits) - 1) as u32
}

/// The child that holds `point`, in a branch over `2^bits` points.
fn slot(point: u32, bits: u32) -> usize {
    (point >> (bits - BRANCH_BITS)) as usize % FANOUT
}

/// The union of some nodes and some sorted points.
fn merge(nodes: &mut Nodes<'_>, points: &[u32], table: &OperationTable) -> Option<Arc<Node>> {
    if nodes.len() > 1 {
        nodes.sort_unstable_by_key(|node| node.identity);
        nodes.dedup_by_key(|node| node.key());
    }
    if points.is_empty() && nodes.len() <= 1 {
        return nodes.first().map(|&node| node.clone());
    }
    let first = nodes.iter().map(|node| node.start).chain(points.first().copied()).min()?;
    let last = nodes.iter().map(|node| node.last()).chain(points.last().copied()).max()?;
    let needed = u32::BITS - (first ^ last).leading_zeros();
    let bits = needed.next_multiple_of(BRANCH_BITS).max(LEAF_BITS);
    let start = first & !low_mask(bits);
    let largest = nodes.iter().copied().max_by_key(|node| node.len());
    let merged = if bits == LEAF_BITS {
        merge_leaves(start, largest.map(Arc::as_ref), nodes, points, table)
    } else {
        merge_branches(start, bits, nodes, points, table)
    };
    Some(match largest {
        Some(node) if node.len() == merged.len() => node.clone(),
        _ => Arc::new(merged),
    })
}

fn merge_leaves(
    start: u32,
    largest: Option<&Node>,
    leaves: &[&Arc<Node>],
    points: &[u32],
    table: &OperationTable,
) -> Node {
    let words_of = |leaf: &Node| match leaf.body {
        Body::Leaf(words) => words,
        Body::Branch(_) => unreachable!("a branch spans more than a leaf"),
    };
    let mut words = [0; WORDS];
    for leaf in leaves {
        words.iter_mut().zip(words_of(leaf)).for_each(|(word, more)| *word |= more);
    }
    for point in points {
        words[(point - start) as usize / 64] |= 1 << (point % 64);
    }
    let (known, mut operations) =
        largest.map_or_else(Default::default, |leaf| (words_of(leaf), leaf.operations));
    for index in 0..WORDS {
        let mut added = words[index] & !known[index];
        while added != 0 {
            operations.insert(table.digest(start + index as u32 * 64 + added.trailing_zeros()));
            added &= added - 1;
        }
    }
    let identity = xxh3_64_with_seed(words.map(u64::to_le_bytes).as_flattened(), start.into());
    Node { start, bits: LEAF_BITS, identity, operations, body: Body::Leaf(words) }
}

fn merge_branches(
    start: u32,
    bits: u32,
    nodes: &[&Arc<Node>],
    mut points: &[u32],
    table: &OperationTable,
) -> Node {
    let (mut identity, mut operations) = (0u64, Multiset::default());
    let mut parts = Nodes::new();
    let children = std::array::from_fn(|index| {
        parts.clear();
        for &node in nodes {
            match &node.body {
                Body::Branch(children) if node.bits == bits => {
                    children[index].iter().for_each(|child| parts.push(child))
                }
                _ if slot(node.start, bits) == index => parts.push(node),
                _ => {}
            }
        }
        let here;
        (here, points) = points.split_at(points.partition_point(|&at| slot(at, bits) == index));
        let child = match (&parts[..], here) {
            ([], []) => return None,
            (&[only], []) => only.clone(),
            _ => merge(&mut parts, here, table)?,
        };
        identity = identity.wrapping_add(child.identity);
        operations.extend(&child.operations);
        Some(child)
    });
    Node { start, bits, identity, operations, body: Body::Branch(children) }
}

fn is_within(part: Option<&Node>, whole: Option<&Node>) -> bool {
    let (Some(part), Some(whole)) = (part, whole) else { return part.is_none() };
    if part.start < whole.start || whole.last() < part.last() {
        return false;
    }
    match (&part.body, &whole.body) {
        _ if part.key() == whole.key() => true,
        (Body::Leaf(some), Body::Leaf(all)) => some.iter().zip(all).all(|(a, b)| a & !b == 0),
        (Body::Branch(some), Body::Branch(all)) if part.bits == whole.bits => {
            some.iter().zip(all).all(|(a, b)| is_within(a.as_deref(), b.as_deref()))
        }
        (_, Body::Branch(all)) => {
            is_within(Some(part), all[slot(part.start, whole.bits)].as_deref())
        }
        (Body::Branch(_), Body::Leaf(_)) => false,
    }
}

impl PartialEq for PointSet {
    fn eq(&self, other: &PointSet) -> bool {
        self.0.as_deref().map(Node::key) == other.0.as_deref().map(Node::key)
    }
}

impl Eq for PointSet {}

impl fmt::Debug for PointSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self).finish()
    }
}

impl<'a> IntoIterator for &'a PointSet {
    type Item = u32;
    type IntoIter = Points<'a>;

    fn into_iter(self) -> Points<'a> {
        self.iter()
    }
}

/// The points of a [`PointSet`], in rising order.
#[derive(Clone)]
pub struct Points<'a> {
    first: u32,
    /// Nodes still to visit, the next one last.
    ahead: SmallVec<[&'a Node; 16]>,
    start: u32,
    /// What is left of the current leaf.
    words: [u64; WORDS],
}

impl Iterator for Points<'_> {
    type Item = u32;

    fn next(&mut self) -> Option<u32> {
        loop {
            if let Some(index) = self.words.iter().position(|&word| word != 0) {
                let word = &mut self.words[index];
                let point = self.start + index as u32 * 64 + word.trailing_zeros();
                *word &= *word - 1;
                if point >= self.first {
                    return Some(point);
                }
                continue;
            }
            let node = self.ahead.pop()?;
            match &node.body {
                _ if node.last() < self.first => {}
                Body::Leaf(words) => (self.start, self.words) = (node.start, *words),
                Body::Branch(children) => {
                    self.ahead.extend(children.iter().rev().filter_map(Option::as_deref));
                }
            }
        }
    }
}

impl fmt::Debug for Points<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
