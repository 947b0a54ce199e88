//! The keys under which stores keep data, and sets of them.

use std::ops::BitOrAssign;

use hashbrown::HashMap;
use hornflow_syntax::Symbol;

use super::NoteKind;
use crate::builtins::Store;
use crate::model::predicate::{Generated, Predicate};
use crate::modes::flatten::Flattened;

/// With more written keys than this in a program, some share a bit. That can only add flows.
const BITS: usize = 1024;

const WORD: usize = u128::BITS as usize;

/// A global variable, a dynamic predicate or the like.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Key {
    pub store: Store,
    /// With its arity. None stands for any.
    pub name: Option<(Symbol, u32)>,
}

impl Key {
    pub fn of_dynamic(predicate: &Predicate) -> Key {
        Key { store: Store::Database, name: Some((predicate.name, predicate.arity)) }
    }

    /// The facts that a generated predicate asserts or retracts.
    pub fn of_accessor(predicate: &Predicate) -> Option<Key> {
        let (Generated::Asserts(name) | Generated::Retracts(name)) = predicate.generated? else {
            return None;
        };
        Some(Key { store: Store::Database, name: Some((name, predicate.arity)) })
    }
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Keys {
    /// The stores of which it has some key, and those of which it has all.
    stores: u16,
    whole_stores: u16,
    named: [u128; BITS / WORD],
}

impl Keys {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.stores == 0
    }

    pub fn is_single(&self) -> bool {
        let mut used = self.named.iter().filter(|&&word| word != 0);
        self.whole_stores == 0
            && used.next().is_some_and(|word| word.is_power_of_two())
            && used.next().is_none()
    }

    pub fn includes(&self, other: &Keys) -> bool {
        let mut both = *self;
        both |= other;
        both == *self
    }

    /// Whether the two may have a key in common.
    #[inline]
    pub fn meets(&self, other: &Keys) -> bool {
        self.stores & other.stores != 0
            && (self.whole_stores & other.stores | self.stores & other.whole_stores != 0
                || (0..BITS / WORD).any(|word| self.named[word] & other.named[word] != 0))
    }
}

impl BitOrAssign<&Keys> for Keys {
    #[inline]
    fn bitor_assign(&mut self, other: &Keys) {
        if !other.is_empty() {
            self.stores |= other.stores;
            self.whole_stores |= other.whole_stores;
            (0..BITS / WORD).for_each(|word| self.named[word] |= other.named[word]);
        }
    }
}

/// A number for each key that the program writes to by name. No order in the text has a say in it.
pub(super) struct KeyNumbers {
    numbers: HashMap<Key, usize>,
    globals: Keys,
}

impl KeyNumbers {
    pub fn new(all: &[Flattened]) -> KeyNumbers {
        let written = all.iter().flat_map(|one| &one.notes).filter_map(|note| match note.kind {
            NoteKind::Key { key, may_change: true } if key.name.is_some() => Some(key),
            _ => None,
        });
        let mut keys: Vec<Key> = written.collect();
        keys.sort_unstable_by_key(|key| {
            (key.store as u8, key.name.map(|(name, arity)| (name.stable_hash(), arity)))
        });
        keys.dedup();
        let numbers = keys.iter().copied().zip((0..BITS).cycle()).collect();
        let mut found = KeyNumbers { numbers, globals: Keys::default() };
        for &key in keys.iter().filter(|key| key.store == Store::Global) {
            found.globals |= &found.set_of(key);
        }
        found
    }

    pub fn set_of(&self, key: Key) -> Keys {
        let mut keys = Keys { stores: 1 << key.store as u16, ..Keys::default() };
        if key.name.is_none() {
            keys.whole_stores = keys.stores;
        } else if let Some(number) = self.numbers.get(&key) {
            keys.named[number / WORD] = 1 << (number % WORD);
        }
        keys
    }

    /// The global variables among some keys.
    pub fn globals(&self, keys: &Keys) -> Keys {
        let store = 1 << Store::Global as u16;
        if keys.stores & store == 0 {
            return Keys::default();
        }
        let named = std::array::from_fn(|word| keys.named[word] & self.globals.named[word]);
        Keys { stores: store, whole_stores: keys.whole_stores & store, named }
    }
}
