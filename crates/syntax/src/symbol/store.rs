//! The names that all threads share. They are packed tightly, as a table of facts has millions.

use std::cell::RefCell;
use std::mem;

use hashbrown::HashTable;
use xxhash_rust::xxh3::xxh3_64;

use super::{Entry, Symbol, known};

/// How many entries, and how many bytes of text, are allocated at a time.
const ENTRIES: usize = 256;
const BYTES: usize = 4096;

thread_local! {
    /// Each thread has its own, so the names of one file lie together.
    static ROOM: RefCell<Room> = const { RefCell::new(Room { entries: &mut [], bytes: &mut [] }) };
}

pub(super) struct Store {
    table: HashTable<(ShortHash, Symbol)>,
}

/// Memory that new names are cut from.
struct Room {
    entries: &'static mut [Entry],
    bytes: &'static mut [u8],
}

/// The bits of a hash that a table looks at: the highest seven, and the lowest.
#[derive(Clone, Copy, PartialEq, Eq)]
struct ShortHash(u32);

impl ShortHash {
    const LOW: u32 = (1 << 25) - 1;

    fn of(hash: u64) -> ShortHash {
        ShortHash(hash as u32 & Self::LOW | (hash >> 32) as u32 & !Self::LOW)
    }

    fn widened(self) -> u64 {
        u64::from(self.0 & Self::LOW) | u64::from(self.0 & !Self::LOW) << 32
    }
}

impl Store {
    pub const fn new() -> Store {
        Store { table: HashTable::new() }
    }

    /// Finds or adds a symbol. One text must always come with the same hash.
    pub fn symbol(&mut self, hash: u64, text: &str) -> Symbol {
        let hash = ShortHash::of(hash);
        let is_same = |known: &(ShortHash, Symbol)| known.0 == hash && known.1.as_str() == text;
        if let Some(known) = self.table.find(hash.widened(), is_same) {
            return known.1;
        }
        let symbol = known::find(text).unwrap_or_else(|| ROOM.with_borrow_mut(|it| it.keep(text)));
        self.table.insert_unique(hash.widened(), (hash, symbol), |known| known.0.widened());
        symbol
    }
}

impl Room {
    fn keep(&mut self, text: &str) -> Symbol {
        let entry = Entry { hash: xxh3_64(text.as_bytes()), text: self.keep_text(text) };
        Symbol(self.keep_entry(entry))
    }

    fn keep_text(&mut self, text: &str) -> &'static str {
        if text.len() > BYTES / 32 {
            return Box::leak(text.into());
        }
        if text.len() > self.bytes.len() {
            self.bytes = vec![0; BYTES].leak();
        }
        let (kept, spare) = mem::take(&mut self.bytes).split_at_mut(text.len());
        self.bytes = spare;
        kept.copy_from_slice(text.as_bytes());
        str::from_utf8(kept).expect("it is a copy of a string")
    }

    fn keep_entry(&mut self, entry: Entry) -> &'static Entry {
        if self.entries.is_empty() {
            self.entries = vec![entry; ENTRIES].leak();
        }
        let (kept, spare) = mem::take(&mut self.entries).split_at_mut(1);
        self.entries = spare;
        kept[0] = entry;
        &kept[0]
    }
}
