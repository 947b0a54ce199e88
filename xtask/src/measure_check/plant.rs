//! Chooses slips, and plants them in a project's texts.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use fastrand::Rng;
use hornflow_syntax::{Edit, Source, apply_edits};

use super::slips::{Kind, Slip};
use crate::workspace;

pub type Texts = BTreeMap<PathBuf, String>;

/// As many slips of each kind, in one predicate out of `sparseness`. No two share a predicate or a
/// callee of the project.
pub fn choose<'s>(all: &'s [Slip], sparseness: usize, rng: &mut Rng) -> Vec<&'s Slip> {
    let predicates = all.iter().map(|slip| slip.caller).collect::<BTreeSet<_>>().len();
    let (mut taken, mut chosen) = (BTreeSet::new(), Vec::new());
    // A clause that several modules include belongs to a predicate in each.
    let mut clauses = BTreeSet::new();
    let kinds: BTreeSet<Kind> = all.iter().map(|slip| slip.kind).collect();
    for &kind in &kinds {
        // Each goal has the same chance, however many slips it offers.
        let own: Vec<&Slip> = all.iter().filter(|slip| slip.kind == kind).collect();
        let goals = own.chunk_by(|a, b| (&a.path, a.line) == (&b.path, b.line));
        let mut own: Vec<&Slip> = goals.map(|slips| slips[rng.usize(..slips.len())]).collect();
        rng.shuffle(&mut own);
        let is_apart = |slip: &&'s Slip| {
            let involved = [Some(slip.caller), slip.callee].into_iter().flatten();
            let is_apart = involved.clone().all(|id| !taken.contains(&id))
                && clauses.insert((&slip.path, *slip.clause.start()));
            taken.extend(involved.filter(|_| is_apart));
            is_apart
        };
        chosen.extend(
            own.into_iter().filter(is_apart).take(predicates.div_ceil(sparseness * kinds.len())),
        );
    }
    chosen
}

/// No slip adds or removes a line, so lines keep their numbers.
pub fn plant(texts: &Texts, slips: &[&Slip]) -> Result<Texts> {
    let planted = |(path, text): (&PathBuf, &String)| {
        let own = slips.iter().filter(|slip| slip.path == *path);
        let edits: Vec<Edit> = own.flat_map(|slip| slip.edits.iter().cloned()).collect();
        Ok((path.clone(), apply_edits(text, &edits)?))
    };
    texts.iter().map(planted).collect()
}

/// Each Prolog file's text, by its path below the folder.
pub fn read_texts(folder: &Path) -> Result<Texts> {
    let mut files = workspace::files_below(folder)?;
    files.retain(|path| {
        path.is_file() && path.extension().is_some_and(|it| it == "pl" || it == "plt")
    });
    files.retain(|path| !path.ends_with("INDEX.pl") && !path.ends_with("MKINDEX.pl"));
    let read = |path: PathBuf| {
        let source = Source::decode(fs::read(&path)?)?;
        Ok((path.strip_prefix(folder)?.to_owned(), source.text().to_owned()))
    };
    files.into_iter().map(read).collect()
}
