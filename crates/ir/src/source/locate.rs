//! Finding the file that a directive names.

use std::ffi::OsStr;
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::HashMap;
use hornflow_syntax::{Notation, Symbol, Term, TermKind};

use super::files::{FileSystem, without_detours};
use super::{Input, standard};
use crate::source::project::{FileRole, Language};

/// A folder with this many of the standard libraries' names is taken to be a copy of them.
const STANDARD_NAMES: usize = 12;

/// A file as a directive names it: `parts/limits`, `'../a.pl'` or `library(dcg/basics)`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Spec {
    pub alias: Option<Symbol>,
    pub path: String,
}

impl Spec {
    pub fn of(term: Term<'_>) -> Option<Spec> {
        let aliased = term.arity() == 1 && term.notation() == Notation::Plain;
        let (alias, path) = if aliased { (Some(term.name()), term.arg(0)) } else { (None, term) };
        Some(Spec { alias, path: path_text(path)? })
    }

    /// `dcg/basics` for `library(dcg/basics)`.
    pub fn library(&self) -> Option<&str> {
        let name = self.path.strip_suffix(".pl").unwrap_or(&self.path);
        self.alias.is_some_and(|alias| alias.as_str() == "library").then_some(name)
    }
}

fn path_text(term: Term<'_>) -> Option<String> {
    match term.kind() {
        TermKind::Atom | TermKind::String | TermKind::Number => Some(term.name().to_string()),
        _ if term.is("/", 2) => Some(path_text(term.arg(0))? + "/" + &path_text(term.arg(1))?),
        // Double quotes, where they stand for a list.
        _ if term.notation() == Notation::Text => {
            let letter = |element: Term<'_>| match element.kind() {
                TermKind::Number => char::from_u32(element.name().as_str().parse().ok()?),
                _ => element.name().as_str().chars().next(),
            };
            term.elements().map(letter).collect()
        }
        _ => None,
    }
}

/// A file that exists.
#[derive(Clone, Debug)]
pub(crate) struct Found {
    pub path: PathBuf,
    pub identity: PathBuf,
}

pub(super) struct Locator<'a> {
    files: &'a dyn FileSystem,
    /// The inputs, by file name without extension.
    by_stem: HashMap<&'a OsStr, Vec<&'a (Input, PathBuf)>>,
    /// For each folder of the inputs, how many of its files have a standard library's name.
    standard_names: HashMap<&'a Path, usize>,
    /// By alias and path, for those that have been asked for.
    candidates: Mutex<HashMap<(Symbol, String), Arc<Candidates<'a>>>>,
}

/// The inputs that fit a spec, by whether their folder is named like its alias and by each folder
/// above them. The two shallowest are kept, as one may be the file that asks.
type Candidates<'a> = HashMap<(bool, &'a Path), Vec<&'a (Input, PathBuf)>>;

impl<'a> Locator<'a> {
    /// `inputs` come with their identities.
    pub fn new(files: &'a dyn FileSystem, inputs: &'a [(Input, PathBuf)]) -> Locator<'a> {
        let (by_stem, standard_names, candidates) = Default::default();
        let mut locator = Locator { files, by_stem, standard_names, candidates };
        for entry @ (input, _) in inputs {
            let (Some(folder), Some(stem)) = (input.path.parent(), input.path.file_stem()) else {
                continue;
            };
            let is_test = input.path.extension().is_some_and(|end| end.eq_ignore_ascii_case("plt"));
            if input.language != Language::Mercury && !is_test {
                locator.by_stem.entry(stem).or_default().push(entry);
                let standard = stem.to_str().is_some_and(standard::is_library);
                *locator.standard_names.entry(folder).or_default() += usize::from(standard);
            }
        }
        locator
    }

    /// The file that `spec` names in the file at `from`.
    pub fn find(&self, spec: &Spec, from: &Path, language: Language) -> Option<Found> {
        match spec.alias {
            Some(alias) => self.among_inputs(alias, spec, from),
            // Prolog looks beside the loading file, and then in the working directory.
            None => [from.parent()?, Path::new("")]
                .into_iter()
                .find_map(|folder| self.in_file_system(&folder.join(&spec.path), language)),
        }
    }

    fn in_file_system(&self, base: &Path, language: Language) -> Option<Found> {
        let extensions: &[_] = match language {
            _ if Language::of_path(base).is_some() => &["", ".pl"],
            Language::Mlp => &[".mlp", ".MLP", ".pl", ""],
            _ => &[".pl", ".prolog", ".pro", ".P", ".PL", ".Pl", ".PROLOG", ".PRO", ".p", ""],
        };
        extensions.iter().find_map(|extension| {
            let mut path = base.as_os_str().to_owned();
            path.push(extension);
            let path = PathBuf::from(path);
            let identity = self.files.identity(&path)?;
            let short = without_detours(&path);
            let same = short == path || self.files.identity(&short).as_ref() == Some(&identity);
            Some(Found { path: if same { short } else { path }, identity })
        })
    }

    /// Only running the program would tell which folders an alias stands for, so any input will do
    /// whose path ends as the spec does.
    fn among_inputs(&self, alias: Symbol, spec: &Spec, from: &Path) -> Option<Found> {
        let candidates = {
            let mut known = self.candidates.lock().unwrap_or_else(PoisonError::into_inner);
            let entry = known.entry((alias, spec.path.clone()));
            entry
                .or_insert_with(|| Arc::new(self.candidates(alias, spec).unwrap_or_default()))
                .clone()
        };
        let below = |key| candidates.get(&key)?.iter().find(|(input, _)| input.path != from);
        let nearest = |named| folders_above(from).find_map(|folder| below((named, folder)));
        let (input, identity) = nearest(true).or_else(|| nearest(false))?;
        Some(Found { path: input.path.clone(), identity: identity.clone() })
    }

    fn candidates(&self, alias: Symbol, spec: &Spec) -> Option<Candidates<'a>> {
        let wanted = Path::new(&spec.path);
        let has_extension = Language::of_path(wanted).is_some();
        let stem = if has_extension { wanted.file_stem() } else { wanted.file_name() }?;
        let is_name = |part: &Component<'_>| matches!(part, Component::Normal(_));
        let folders: PathBuf = wanted.parent()?.components().filter(is_name).collect();
        let standard = spec.library().is_some_and(standard::is_library);
        let fitting = self.by_stem.get(stem)?.iter().filter_map(|&entry @ (input, identity)| {
            // The identity shows the folders above the path that was typed.
            let folder = input.path.parent()?;
            let folder =
                [folder, identity.parent()?].into_iter().find(|it| it.ends_with(&folders))?;
            let root = folder.ancestors().nth(folders.components().count())?;
            (!standard || self.holds_standard(root, input)).then_some((root, entry))
        });
        let mut fitting: Vec<_> = fitting.collect();
        fitting.sort_by_key(|(root, _)| root.components().count());
        let mut candidates = Candidates::new();
        for (root, entry) in fitting {
            let named = root.file_name().is_some_and(|name| stands_for(alias.as_str(), name));
            for folder in folders_above(&entry.0.path) {
                let best = candidates.entry((named, folder)).or_default();
                if best.len() < 2 {
                    best.push(entry);
                }
            }
        }
        Some(candidates)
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

/// From the nearest to the empty path, which is above all.
fn folders_above(path: &Path) -> impl Iterator<Item = &Path> {
    path.ancestors().skip(1).chain([Path::new("")])
}
