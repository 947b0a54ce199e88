//! Chooses among several modules the one whose file is nearest: it shares the most of its path,
//! then has the shortest path, then comes first.

use std::path::{Path, PathBuf};
use std::sync::{PoisonError, RwLock};

use hashbrown::HashMap;
use hornflow_syntax::Symbol;

use super::names::NamespaceId;
use crate::source::folders_above;

/// What some modules have in common. One question always has the same candidates.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Question {
    /// Their name, and how many have it so far.
    Named(Symbol, usize),
    Exporting(Symbol, u32),
}

/// For each path, the best candidate at or below it, with its depth.
type Best = HashMap<PathBuf, (usize, NamespaceId)>;

#[derive(Debug, Default)]
pub(super) struct Nearest(RwLock<HashMap<Question, Best>>);

impl Nearest {
    /// The candidates are looked at only the first time that a question is asked.
    pub fn choose<'p>(
        &self,
        question: Question,
        from: &Path,
        candidates: impl Iterator<Item = (NamespaceId, &'p Path)>,
    ) -> Option<NamespaceId> {
        let find = |best: &Best| starts(from).find_map(|path| Some(best.get(path)?.1));
        let known = self.0.read().unwrap_or_else(PoisonError::into_inner).get(&question).map(find);
        known.unwrap_or_else(|| {
            let mut best = Best::new();
            for (id, path) in candidates {
                let depth = path.components().count();
                for start in starts(path) {
                    let kept = best.entry(start.to_owned()).or_insert((depth, id));
                    *kept = if depth < kept.0 { (depth, id) } else { *kept };
                }
            }
            let mut all = self.0.write().unwrap_or_else(PoisonError::into_inner);
            find(all.entry(question).or_insert(best))
        })
    }
}

/// A path and all that it starts with, the longest first.
fn starts(path: &Path) -> impl Iterator<Item = &Path> {
    [path].into_iter().chain(folders_above(path))
}
