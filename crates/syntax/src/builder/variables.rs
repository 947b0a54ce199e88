//! The numbering of a clause's variables.

use hashbrown::HashTable;

use crate::Symbol;

/// Most clauses have so few variables that a search beats hashing.
const SEARCHED: usize = 24;

#[derive(Debug, Default)]
pub(super) struct Variables {
    first: Vec<(Symbol, u32)>,
    rest: HashTable<(Symbol, u32)>,
    count: u32,
}

impl Variables {
    pub(super) fn clear(&mut self) {
        self.first.clear();
        // Emptying a table costs as much as the largest clause that it ever held.
        self.rest = HashTable::new();
        self.count = 0;
    }

    pub(super) fn count(&self) -> u32 {
        self.count
    }

    #[inline]
    pub(super) fn index(&mut self, name: Symbol, anonymous: bool) -> u32 {
        let fresh = self.count;
        let index = if anonymous {
            fresh
        } else if let Some(&(_, index)) = self.first.iter().find(|known| known.0 == name) {
            index
        } else if self.first.len() < SEARCHED {
            self.first.push((name, fresh));
            fresh
        } else {
            let entry =
                self.rest.entry(name.stable_hash(), |it| it.0 == name, |it| it.0.stable_hash());
            entry.or_insert((name, fresh)).get().1
        };
        self.count += u32::from(index == fresh);
        index
    }
}
