//! Interned names.

mod known;
mod store;

use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::{Mutex, PoisonError};

use xxhash_rust::xxh3::xxh3_64;

use self::store::Store;

/// A name that is compared in one instruction, and lives as long as the process.
///
/// Its order and hash follow the text alone, so neither depends on which thread met it first.
#[derive(Clone, Copy)]
// Aligned like the 32-bit ids beside it, so that terms, goals and atoms need no padding.
#[repr(Rust, packed(4))]
pub struct Symbol(&'static Entry);

#[derive(Clone, Copy)]
struct Entry {
    hash: u64,
    text: &'static str,
}

const SHARDS: usize = 64;
const RECENT_BITS: u32 = 12;

/// The longest name that is its own [`Key`].
const SHORT: usize = 15;

/// An odd number with well-mixed bits, for multiplicative hashing.
const MIXER: u64 = 0x9e37_79b9_7f4a_7c15;

/// A short name's bytes with its length in the last, or a long name's hash and a mark.
type Key = [u64; 2];

/// The key and symbol of a name that this thread has met.
type Slot = Cell<(Key, Option<Symbol>)>;

/// Aligned so that threads in different shards share no cache line.
#[repr(align(64))]
struct Shard(Mutex<Store>);

static TABLES: [Shard; SHARDS] = [const { Shard(Mutex::new(Store::new())) }; SHARDS];

thread_local! {
    /// Spares most look-ups the lock. For a short name, a hit reads no other memory.
    static RECENT: [Slot; 1 << RECENT_BITS] =
        const { [const { Cell::new(([0; 2], None)) }; 1 << RECENT_BITS] };
}

impl Symbol {
    /// The symbol for `text`.
    pub fn new(text: &str) -> Symbol {
        if text.len() <= SHORT {
            let mut window = [0; SHORT + 1];
            window[..text.len()].copy_from_slice(text.as_bytes());
            let key = short_key(window, text.len());
            return Symbol::recent(key).unwrap_or_else(|| Symbol::intern(key, text));
        }
        let key = [xxh3_64(text.as_bytes()), u64::MAX];
        let known = Symbol::recent(key).filter(|known| known.as_str() == text);
        known.unwrap_or_else(|| Symbol::intern(key, text))
    }

    /// The symbol for a part of `text`. This is faster, as it may read past the part's end.
    #[inline(always)]
    pub(crate) fn within(text: &str, part: Range<usize>) -> Symbol {
        match text.as_bytes()[part.start..].first_chunk() {
            Some(&window) if part.len() <= SHORT => {
                let key = short_key(window, part.len());
                Symbol::recent(key).unwrap_or_else(|| Symbol::intern(key, &text[part]))
            }
            _ => Symbol::new(&text[part]),
        }
    }

    #[inline(always)]
    fn recent(key: Key) -> Option<Symbol> {
        let (known, symbol) = RECENT.with(|recent| recent[slot(key)].get());
        symbol.filter(|_| known[0] == key[0] && known[1] == key[1])
    }

    /// Finds or adds the symbol in the tables that all threads share.
    #[inline(never)]
    fn intern(key: Key, text: &str) -> Symbol {
        let hash = mix(key);
        let shard = &TABLES[(hash >> 32) as usize % SHARDS];
        let symbol = shard.0.lock().unwrap_or_else(PoisonError::into_inner).symbol(hash, text);
        RECENT.with(|recent| recent[slot(key)].set((key, Some(symbol))));
        symbol
    }

    /// The text.
    #[inline]
    pub fn as_str(self) -> &'static str {
        self.0.text
    }

    /// A hash of the text that is the same on every machine and in every run of one release.
    #[inline]
    pub fn stable_hash(self) -> u64 {
        self.0.hash
    }

    /// A hash that reads no memory, and differs from run to run: for tables that are never listed.
    #[inline]
    pub(crate) fn address_hash(self) -> u64 {
        let product = (std::ptr::from_ref(self.0).addr() as u64).wrapping_mul(MIXER);
        product ^ (product >> 32)
    }
}

/// The key of the first `length` bytes of `window`.
#[inline(always)]
fn short_key(window: [u8; SHORT + 1], length: usize) -> Key {
    let bytes = u128::from_le_bytes(window) & ((1 << (8 * length)) - 1);
    [bytes as u64, (bytes >> 64) as u64 | (length as u64) << 56]
}

/// The hash for the shared tables. Short names that differ only in their last digit, as the keys of
/// a large table of facts do, become neighbours there and share their cache misses.
fn mix([low, high]: Key) -> u64 {
    let length = (high >> 56) as usize;
    let (bytes, last) = (u128::from(high) << 64 | u128::from(low), length.clamp(1, SHORT) - 1);
    let digit = bytes & (0xf << (8 * last));
    let stem = bytes ^ digit;
    let fold = |word: u64| {
        let product = u128::from(word) * u128::from(MIXER);
        product as u64 ^ (product >> 64) as u64
    };
    // A table takes the place from the low bits, and tells neighbours apart by the high ones.
    let step = (digit >> (8 * last)) as u64 * (1 << 57 | 1);
    fold(fold(stem as u64) ^ (stem >> 64) as u64).wrapping_add(step)
}

#[inline(always)]
fn slot([low, high]: Key) -> usize {
    ((low ^ high.rotate_left(29)).wrapping_mul(MIXER) >> (64 - RECENT_BITS)) as usize
}

impl PartialEq for Symbol {
    #[inline]
    fn eq(&self, other: &Symbol) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

impl Ord for Symbol {
    fn cmp(&self, other: &Symbol) -> Ordering {
        self.as_str().cmp(other.as_str())
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Symbol) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl fmt::Debug for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.as_str(), f)
    }
}

impl fmt::Display for Symbol {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.as_str())
    }
}
