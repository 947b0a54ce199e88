//! Long chains of reexports. Copying every name down a chain would take quadratic time, so a name is
//! copied through [`MOST_HOPS`] modules, and past that it is searched for when it is called.

use std::ops::Range;

use hashbrown::{HashMap, HashSet};
use smallvec::SmallVec;

use super::names::{Key, NamespaceId};

pub(super) const MOST_HOPS: u8 = 6;

/// An import of all that a module exports.
#[derive(Debug)]
pub(super) struct WholeImport {
    pub source: NamespaceId,
    pub except: Vec<Key>,
    pub is_reexport: bool,
}

/// It is empty for a program without long chains.
#[derive(Debug, Default)]
pub(super) struct Reexports {
    /// By namespace.
    imports: Vec<Vec<WholeImport>>,
    /// The modules that list each name themselves.
    origins: HashMap<Key, SmallVec<[NamespaceId; 1]>>,
    /// A module's number in a depth-first walk of the reexports without `except`, up to the end of the
    /// numbers below it. That answers most searches at once.
    below: Vec<Range<usize>>,
}

impl Reexports {
    pub fn new(
        imports: Vec<Vec<WholeImport>>,
        listed: impl Iterator<Item = (NamespaceId, Key)>,
    ) -> Reexports {
        let mut origins = HashMap::<_, SmallVec<_>>::new();
        listed.for_each(|(id, key)| origins.entry(key).or_default().push(id));
        let plain = |at: usize| {
            let plain = imports[at].iter().filter(|it| it.is_reexport && it.except.is_empty());
            plain.map(|import| import.source.index())
        };
        let mut is_source = vec![false; imports.len()];
        (0..imports.len()).flat_map(plain).for_each(|source| is_source[source] = true);
        let mut pending: Vec<_> = (0..imports.len()).map(|at| (at, false)).collect();
        pending.sort_by_key(|&(at, _)| !is_source[at]);
        let (mut below, mut next) = (vec![0..0; imports.len()], 1);
        while let Some((at, is_done)) = pending.pop() {
            if is_done {
                below[at].end = next;
            } else if below[at].start == 0 {
                (below[at].start, next) = (next, next + 1);
                pending.push((at, true));
                pending.extend(plain(at).map(|source| (source, false)));
            }
        }
        Reexports { imports, origins, below }
    }

    /// The module from which a name comes to `into`.
    #[inline]
    pub fn origin(&self, into: NamespaceId, key: Key) -> Option<NamespaceId> {
        let (imports, origins) = (self.imports.get(into.index())?, self.origins.get(&key)?);
        let takes = |import: &WholeImport| !import.except.contains(&key);
        let is_below = |import: &WholeImport| {
            let below = &self.below[import.source.index()];
            origins.iter().copied().find(|it| below.contains(&self.below[it.index()].start))
        };
        let imports = imports.iter().filter(|import| takes(import));
        let search = || self.sources(imports.clone(), takes).find(|it| origins.contains(it));
        imports.clone().find_map(is_below).or_else(search).filter(|&origin| origin != into)
    }

    /// The modules that one reexports whole, directly or not.
    pub fn of(&self, id: NamespaceId) -> impl Iterator<Item = NamespaceId> {
        let imports = self.imports.get(id.index()).into_iter().flatten();
        self.sources(imports.filter(|import| import.is_reexport), |_| true)
    }

    fn sources<'a>(
        &'a self,
        imports: impl Iterator<Item = &'a WholeImport>,
        takes: impl Fn(&WholeImport) -> bool,
    ) -> impl Iterator<Item = NamespaceId> {
        let mut pending: Vec<_> = imports.map(|import| import.source).collect();
        let mut seen: HashSet<_> = pending.iter().copied().collect();
        std::iter::from_fn(move || {
            let id = pending.pop()?;
            let further = self.imports[id.index()].iter().filter(|it| it.is_reexport && takes(it));
            pending.extend(further.map(|import| import.source).filter(|&it| seen.insert(it)));
            Some(id)
        })
    }
}
