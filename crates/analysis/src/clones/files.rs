//! Files that are mostly copies of other files.

use std::path::Path;

use hashbrown::HashMap;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{FileId, PredId};

use super::CloneGroup;
use crate::similarity::{Classes, CloneKind};

/// The least share of a file's size that must have clones in the other.
const LEAST_SHARE: f64 = 0.6;

/// Fewer groups than this are as quickly listed.
const LEAST_GROUPS: usize = 4;

/// A file most of whose predicates have a clone in one other file.
#[derive(Clone, Debug)]
pub struct FileCopy<'p> {
    copy: &'p Path,
    original: &'p Path,
    predicates: usize,
    exact: usize,
    similar: usize,
    share: f64,
    groups: Vec<usize>,
}

impl<'p> FileCopy<'p> {
    /// The file of which the larger share is copied, or else the later one.
    pub fn copy(&self) -> &'p Path {
        self.copy
    }

    /// The other file.
    pub fn original(&self) -> &'p Path {
        self.original
    }

    /// How many predicates the copy has.
    pub fn predicates(&self) -> usize {
        self.predicates
    }

    /// How many of them have an exact clone in the original, of any size.
    pub fn exact(&self) -> usize {
        self.exact
    }

    /// How many more have a similar one.
    pub fn similar(&self) -> usize {
        self.similar
    }

    /// The share of the copy's size that both kinds make up.
    pub fn share(&self) -> f64 {
        self.share
    }

    /// The indexes in [`Clones::groups`](super::Clones::groups) of those that say no more than that
    /// files are copies. A group with more than two members may be listed for several.
    pub fn groups(&self) -> &[usize] {
        &self.groups
    }
}

/// `exact` has the classes of exact clones. Each member counts against the first, so that many
/// copies of one file make no more pairs than files.
pub(super) fn copies<'p, 'a>(
    program: &'p Program,
    classes: &Classes,
    exact: impl Iterator<Item = &'a [PredId]>,
    groups: &[CloneGroup<'p>],
) -> Vec<FileCopy<'p>> {
    let file = |id: PredId| program.predicate(id).place.file;
    // For each file, the number of its predicates and their size.
    let mut totals = vec![(0, 0); program.project.files.len()];
    // A predicate with its file, the file of its clone, and whether the two are only similar.
    let mut links: Vec<(FileId, FileId, PredId, bool)> = Vec::new();
    let mut link = |one, other, is_similar| {
        let both =
            [(one, other), (other, one)].map(|(own, it)| (file(own), file(it), own, is_similar));
        links.extend(both.into_iter().filter(|it| it.0 != it.1));
    };
    for class in exact {
        for &id in class {
            let total = &mut totals[file(id).index()];
            *total = (total.0 + 1, total.1 + classes.size(id));
            link(class[0], id, false);
        }
    }
    let similar = groups.iter().filter(|group| group.kind() == CloneKind::Similar);
    similar.for_each(|group| link(group.members[0].id, group.members[1].id, true));
    links.sort_unstable();
    links.dedup_by_key(|link| (link.0, link.1, link.2));

    let mut found: HashMap<[FileId; 2], FileCopy<'p>> = HashMap::new();
    for own in links.chunk_by(|one, other| (one.0, one.1) == (other.0, other.1)) {
        let (copy, original, (predicates, size)) = (own[0].0, own[0].1, totals[own[0].0.index()]);
        let share = own.iter().map(|link| classes.size(link.2)).sum::<usize>() as f64 / size as f64;
        let key = [copy.min(original), copy.max(original)];
        if share >= found.get(&key).map_or(LEAST_SHARE, |other| other.share) {
            let [copy, original] = [copy, original].map(|id| &*program.project.file(id).path);
            let similar = own.iter().filter(|link| link.3).count();
            let (exact, groups) = (own.len() - similar, Vec::new());
            found.insert(
                key,
                FileCopy { copy, original, predicates, exact, similar, share, groups },
            );
        }
    }
    let keys = |index: usize| {
        let members = &groups[index].members;
        let (first, others) = (file(members[0].id), members[1..].iter().map(move |it| file(it.id)));
        others.map(move |other| [first.min(other), first.max(other)])
    };
    let is_explained = |found: &HashMap<_, _>, index: usize| {
        let files =
            groups[index].members.array_windows().map(|pair| pair.each_ref().map(|it| file(it.id)));
        !groups[index].porting_trap
            && files.into_iter().all(|[one, other]| one != other)
            && keys(index).all(|key| found.contains_key(&key))
    };
    let mut counts: HashMap<[FileId; 2], usize> = HashMap::new();
    let explained = (0..groups.len()).filter(|&index| is_explained(&found, index));
    explained.flat_map(keys).for_each(|key| *counts.entry(key).or_default() += 1);
    found.retain(|key, _| counts.get(key).is_some_and(|&count| count >= LEAST_GROUPS));
    for index in 0..groups.len() {
        if is_explained(&found, index) {
            keys(index).for_each(|key| {
                found.get_mut(&key).into_iter().for_each(|it| it.groups.push(index))
            });
        }
    }
    let mut copies: Vec<_> = found.into_values().filter(|copy| !copy.groups.is_empty()).collect();
    copies.sort_by_key(|copy| (copy.groups[0], copy.copy));
    copies
}
