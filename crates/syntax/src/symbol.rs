//! Interned names.

use std::cell::Cell;
use std::cmp::Ordering;
use std::fmt;
use std::hash::{Hash, Hasher};
use std::sync::{Mutex, PoisonError};

use hashbrown::HashTable;
use xxhash_rust::xxh3::xxh3_64;

/// A name that is compared in one instruction, and lives as long as the process.
///
/// Its order and hash follow the text alone, so neither depends on which thread met it first.
#[derive(Clone, Copy)]
pub struct Symbol(&'static Entry);

struct Entry {
    hash: u64,
    text: Box<str>,
}

const SHARDS: usize = 64;
const RECENT: usize = 4096;

static TABLES: [Mutex<HashTable<Symbol>>; SHARDS] =
    [const { Mutex::new(HashTable::new()) }; SHARDS];

thread_local! {
    /// Spares most look-ups the lock.
    static CACHE: [Cell<Option<Symbol>>; RECENT] = const { [const { Cell::new(None) }; RECENT] };
}

impl Symbol {
    /// The symbol for `text`.
    pub fn new(text: &str) -> Symbol {
        let hash = xxh3_64(text.as_bytes());
        CACHE.with(|cache| {
            let slot = &cache[hash as usize % RECENT];
            match slot.get() {
                Some(symbol) if symbol.0.hash == hash && symbol.as_str() == text => symbol,
                _ => {
                    let symbol = Symbol::intern(text, hash);
                    slot.set(Some(symbol));
                    symbol
                }
            }
        })
    }

    fn intern(text: &str, hash: u64) -> Symbol {
        let shard = &TABLES[(hash >> 32) as usize % SHARDS];
        let mut table = shard.lock().unwrap_or_else(PoisonError::into_inner);
        let entry = table.entry(hash, |known| known.as_str() == text, |known| known.0.hash);
        *entry
            .or_insert_with(|| Symbol(Box::leak(Box::new(Entry { hash, text: text.into() }))))
            .get()
    }

    /// The text.
    #[inline]
    pub fn as_str(self) -> &'static str {
        &self.0.text
    }

    /// A hash of the text that is the same on every machine and in every run.
    #[inline]
    pub fn stable_hash(self) -> u64 {
        self.0.hash
    }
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
