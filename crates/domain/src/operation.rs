//! Operations, and the program points at which they occur.

use std::fmt;
use std::sync::OnceLock;
use std::sync::atomic::AtomicU64;
use std::sync::atomic::Ordering::Relaxed;

use xxhash_rust::xxh3::xxh3_128_with_seed;

use crate::Psi;

/// A name with an arity.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Functor<'a> {
    name: &'a str,
    arity: u32,
}

impl<'a> Functor<'a> {
    /// `name/arity`.
    pub fn new(name: &'a str, arity: u32) -> Functor<'a> {
        Functor { name, arity }
    }

    /// The name, without quotes.
    pub fn name(self) -> &'a str {
        self.name
    }

    /// The number of arguments.
    pub fn arity(self) -> u32 {
        self.arity
    }
}

/// What an atom does to the data that passes through it. A test passes none on, so it is not here.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Operation<'a> {
    /// `V => f(…)`.
    Deconstruct(Functor<'a>),
    /// `V := W`.
    Assign,
    /// ψ⊥: a call inside one component of the call graph.
    Recursive,
    /// Any other call of a procedure, which counts by its ψ.
    Call(Psi),
    /// A call of a predicate without source, which counts by its name and arity.
    External(Functor<'a>),
    /// `V <= f(…)`.
    Construct(Functor<'a>),
}

impl Operation<'_> {
    fn digest(self) -> Digest {
        let named = |tag: u64, functor: Functor<'_>| {
            xxh3_128_with_seed(functor.name.as_bytes(), tag << 32 | u64::from(functor.arity))
        };
        let (kind, hash) = match self {
            Operation::Assign => (ASSIGN, xxh3_128_with_seed(&[], 0)),
            Operation::Construct(functor) => (CONSTRUCT, named(1, functor)),
            Operation::Deconstruct(functor) => (DECONSTRUCT, named(2, functor)),
            Operation::External(functor) => (CALL, named(3, functor)),
            Operation::Recursive => (CALL, xxh3_128_with_seed(&[], 4 << 32)),
            Operation::Call(psi) => (CALL, psi.to_u128()),
        };
        Digest([hash as u64 & !7 | RECORDED | kind as u64, (hash >> 64) as u64])
    }
}

impl fmt::Display for Operation<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Operation::Deconstruct(Functor { name, arity }) => write!(f, "⇒{name}/{arity}"),
            Operation::Assign => f.write_str(":="),
            Operation::Recursive => f.write_str("ψ⊥"),
            Operation::Call(psi) => write!(f, "ψ({psi})"),
            Operation::External(Functor { name, arity }) => write!(f, "{name}/{arity}"),
            Operation::Construct(Functor { name, arity }) => write!(f, "⇐{name}/{arity}"),
        }
    }
}

const ASSIGN: usize = 0;
const CONSTRUCT: usize = 1;
const DECONSTRUCT: usize = 2;
const CALL: usize = 3;
const RECORDED: u64 = 4;

/// An operation's hash. The lowest two bits hold its kind, and the third is set.
#[derive(Clone, Copy)]
pub(crate) struct Digest([u64; 2]);

/// How many operations of each kind a set holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Counts([u32; 4]);

impl Counts {
    /// Assignments.
    pub fn assign(self) -> usize {
        self.0[ASSIGN] as usize
    }

    /// Constructions.
    pub fn construct(self) -> usize {
        self.0[CONSTRUCT] as usize
    }

    /// Deconstructions.
    pub fn deconstruct(self) -> usize {
        self.0[DECONSTRUCT] as usize
    }

    /// Calls of every kind.
    pub fn call(self) -> usize {
        self.0[CALL] as usize
    }

    /// All operations.
    #[inline]
    pub fn total(self) -> usize {
        self.0.iter().sum::<u32>() as usize
    }
}

/// A multiset of operations, as sums that a disjoint union adds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Multiset {
    pub counts: Counts,
    sums: [u64; 2],
}

impl Multiset {
    #[inline]
    pub fn insert(&mut self, Digest(digest): Digest) {
        self.counts.0[digest[0] as usize & 3] += 1;
        self.add_sums(digest);
    }

    #[inline]
    pub fn extend(&mut self, other: &Multiset) {
        self.counts.0.iter_mut().zip(other.counts.0).for_each(|(own, more)| *own += more);
        self.add_sums(other.sums);
    }

    pub fn fingerprint(&self) -> u128 {
        u128::from(self.sums[1]) << 64 | u128::from(self.sums[0])
    }

    #[inline]
    fn add_sums(&mut self, [low, high]: [u64; 2]) {
        self.sums = [self.sums[0].wrapping_add(low), self.sums[1].wrapping_add(high)];
    }
}

/// The operation at each point of one program. Threads may fill it together.
///
/// A point is recorded before it enters a [`PointSet`](crate::PointSet), and keeps its operation.
#[derive(Debug)]
pub struct OperationTable {
    last_point: u32,
    /// Each is made when it is first written, as the points of a table of facts never are.
    pages: Box<[OnceLock<Box<Page>>]>,
}

const PAGE_POINTS: usize = 512;

type Page = [[AtomicU64; 2]; PAGE_POINTS];

impl OperationTable {
    /// A table for the points up to and including `last_point`.
    pub fn new(last_point: u32) -> OperationTable {
        let pages = (0..=last_point as usize / PAGE_POINTS).map(|_| OnceLock::new()).collect();
        OperationTable { last_point, pages }
    }

    /// Gives `point` its operation.
    ///
    /// # Panics
    /// If the point is past the last one, or already has another operation.
    pub fn record(&self, point: u32, operation: Operation<'_>) {
        let Digest([low, high]) = operation.digest();
        assert!(point <= self.last_point, "point {point} is past the last one");
        let blank = || Box::new([const { [const { AtomicU64::new(0) }; 2] }; PAGE_POINTS]);
        let page = self.pages[point as usize / PAGE_POINTS].get_or_init(blank);
        let slot = &page[point as usize % PAGE_POINTS];
        let before = slot[0].load(Relaxed);
        assert!(before == 0 || before == low, "point {point} already has another operation");
        slot[1].store(high, Relaxed);
        slot[0].store(low, Relaxed);
    }

    #[inline]
    pub(crate) fn digest(&self, point: u32) -> Digest {
        let page = self.pages[point as usize / PAGE_POINTS].get();
        let slot = page.map(|page| &page[point as usize % PAGE_POINTS]);
        let [low, high] =
            slot.map_or([0; 2], |[low, high]| [low.load(Relaxed), high.load(Relaxed)]);
        assert!(low != 0, "point {point} has no operation");
        Digest([low, high])
    }
}
