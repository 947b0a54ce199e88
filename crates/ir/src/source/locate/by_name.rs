//! Where the folders of an alias are not known, any input will do whose path ends as the spec does.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};

use hashbrown::HashMap;
use hornflow_syntax::Symbol;

use super::{Found, Spec};
use crate::source::files::folders_above;
use crate::source::project::{FileRole, Language};
use crate::source::{Input, standard};

/// A folder with this many of the standard libraries' names is taken to be a copy of them.
const STANDARD_NAMES: usize = 12;

/// An input and its identity.
type Entry<'a> = &'a (Input, PathBuf);

#[derive(Default)]
pub(super) struct ByName<'a> {
    /// The inputs, by file name without extension.
    by_stem: HashMap<&'a OsStr, Vec<Entry<'a>>>,
    /// For each folder of the inputs, how many of its files have a standard library's name.
    standard_names: HashMap<&'a Path, usize>,
    /// The files named `pack.pl`.
    packs: Vec<&'a Path>,
}

/// The inputs that fit a spec.
#[derive(Default)]
pub(super) struct Namesakes<'a> {
    all: Vec<Entry<'a>>,
    /// By whether their folder is named like the alias, and by each folder above them. The two
    /// shallowest are kept, as one may be the file that asks.
    below: HashMap<(bool, &'a Path), Vec<Entry<'a>>>,
}

impl Namesakes<'_> {
    pub fn all(&self) -> impl Iterator<Item = Found> {
        self.all.iter().copied().map(found)
    }

    pub fn nearest(&self, from: &Path) -> Option<Found> {
        let below = |key| self.below.get(&key)?.iter().find(|(input, _)| input.path != from);
        let nearest = |named| folders_above(from).find_map(|folder| below((named, folder)));
        nearest(true).or_else(|| nearest(false)).copied().map(found)
    }
}

fn found((input, identity): Entry<'_>) -> Found {
    Found { path: input.path.clone(), identity: identity.clone() }
}

impl<'a> ByName<'a> {
    pub fn new(inputs: &'a [(Input, PathBuf)]) -> ByName<'a> {
        let mut index = ByName::default();
        for entry @ (input, _) in inputs {
            let (Some(folder), Some(stem)) = (input.path.parent(), input.path.file_stem()) else {
                continue;
            };
            let is_test = input.path.extension().is_some_and(|end| end.eq_ignore_ascii_case("plt"));
            if input.language != Language::Mercury && !is_test {
                index.by_stem.entry(stem).or_default().push(entry);
                let standard = stem.to_str().is_some_and(standard::is_library);
                *index.standard_names.entry(folder).or_default() += usize::from(standard);
            }
            if input.path.ends_with("pack.pl") && !input.is_excluded {
                index.packs.push(&input.path);
            }
        }
        index
    }

    pub fn packs(&self) -> &[&'a Path] {
        &self.packs
    }

    /// The inputs that a spec may mean. Excluded ones count only if there is no other.
    pub fn namesakes(&self, alias: Symbol, spec: &Spec) -> Namesakes<'a> {
        let is_standard = spec.library().is_some_and(standard::is_library);
        let mut fitting = self.fitting(spec).unwrap_or_default();
        fitting.retain(|&(root, (input, _))| !is_standard || self.holds_standard(root, input));
        if fitting.iter().any(|(_, (input, _))| !input.is_excluded) {
            fitting.retain(|(_, (input, _))| !input.is_excluded);
        }
        fitting.sort_by_key(|(root, _)| root.components().count());
        let mut namesakes = Namesakes::default();
        for (root, entry) in fitting {
            namesakes.all.push(entry);
            let named = root.file_name().is_some_and(|name| stands_for(alias.as_str(), name));
            for folder in folders_above(&entry.0.path) {
                let best = namesakes.below.entry((named, folder)).or_default();
                if best.len() < 2 {
                    best.push(entry);
                }
            }
        }
        namesakes
    }

    /// The project's own files that have the name of a standard library.
    pub fn own_copies(&self, spec: &Spec) -> Vec<Found> {
        let fitting = self.fitting(spec).unwrap_or_default().into_iter();
        let own = fitting.filter(|&(root, (input, _))| !self.holds_standard(root, input));
        own.map(|(_, entry)| found(entry)).collect()
    }

    /// The inputs whose paths end as the spec does, with the folder that the alias would be.
    fn fitting(&self, spec: &Spec) -> Option<Vec<(&'a Path, Entry<'a>)>> {
        let wanted = Path::new(&spec.path);
        let has_extension = Language::of_path(wanted).is_some();
        let stem = if has_extension { wanted.file_stem() } else { wanted.file_name() }?;
        let is_name = |part: &Component<'_>| matches!(part, Component::Normal(_));
        let folders: PathBuf = wanted.parent()?.components().filter(is_name).collect();
        let fitting = self.by_stem.get(stem)?.iter().filter_map(|&entry @ (input, identity)| {
            // The identity shows the folders above the path that was typed.
            let folder = input.path.parent()?;
            let folder =
                [folder, identity.parent()?].into_iter().find(|it| it.ends_with(&folders))?;
            Some((folder.ancestors().nth(folders.components().count())?, entry))
        });
        Some(fitting.collect())
    }

    /// Whether `root` is a place for the standard libraries. A project's own `lists.pl` is not
    /// what `library(lists)` means.
    fn holds_standard(&self, root: &Path, input: &Input) -> bool {
        let is_copy = |folder: &Path| {
            folder.ends_with("library")
                || self.standard_names.get(folder).is_some_and(|&count| count >= STANDARD_NAMES)
        };
        input.role == FileRole::Library
            || is_copy(root)
            || (standard::SEARCHED_FOLDERS.iter().any(|name| root.ends_with(name))
                && root.parent().is_some_and(is_copy))
    }
}

/// Whether a folder's name suggests that the alias stands for it.
fn stands_for(alias: &str, folder: &OsStr) -> bool {
    folder == alias || (alias == "library" && (folder == "lib" || folder == "prolog"))
}
