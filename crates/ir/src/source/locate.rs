//! Finding the file that a directive names.

mod by_name;
mod listings;

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use hashbrown::{HashMap, HashSet};
use hornflow_syntax::{Notation, Symbol, Term};

use self::by_name::{ByName, Namesakes};
use self::listings::Listings;
use super::files::{FileSystem, without_detours};
use super::search_path::SearchPaths;
use super::{Input, standard};
use crate::refs::text_of;
use crate::source::project::Language;

/// With more folders to search than this, each is listed once.
const FEW_FOLDERS: usize = 16;

/// A file as a directive names it: `parts/limits`, `'../a.pl'` or `library(dcg/basics)`.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Spec {
    pub alias: Option<Symbol>,
    pub path: String,
    /// A clause loads it, perhaps when no file is being read.
    pub is_late: bool,
}

impl Spec {
    pub fn of(term: Term<'_>) -> Option<Spec> {
        let aliased = term.arity() == 1 && term.notation() == Notation::Plain;
        let (alias, path) = if aliased { (Some(term.name()), term.arg(0)) } else { (None, term) };
        Some(Spec { alias, path: path_text(path)?, is_late: false })
    }

    /// `dcg/basics` for `library(dcg/basics)`.
    pub fn library(&self) -> Option<&str> {
        let name = self.path.strip_suffix(".pl").unwrap_or(&self.path);
        self.alias.is_some_and(|alias| alias.as_str() == "library").then_some(name)
    }
}

fn path_text(term: Term<'_>) -> Option<String> {
    if term.is("/", 2) {
        return Some(path_text(term.arg(0))? + "/" + &path_text(term.arg(1))?);
    }
    text_of(term).map(|text| text.to_string())
}

/// A file that exists.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Found {
    pub path: PathBuf,
    pub identity: PathBuf,
}

/// The result of a search.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Located {
    /// The file that is meant, or the likeliest.
    pub found: Option<Found>,
    /// All files that may be meant, if that is not certain.
    pub candidates: Option<Arc<[Found]>>,
    /// It should be among the project's files, and is not where it should be.
    pub is_missing: bool,
}

pub(super) struct Locator<'a> {
    files: &'a dyn FileSystem,
    by_name: ByName<'a>,
    listings: Listings,
    search_paths: SearchPaths,
    /// For each spec with an alias that has been asked for, in `.mlp` files and in others.
    searches: Mutex<HashMap<(Spec, bool), Arc<Search<'a>>>>,
}

/// What is known of a spec with an alias, whichever file asks.
struct Search<'a> {
    /// The files that the search path or a pack leads to, with the file that says so.
    declared: Vec<(PathBuf, Found)>,
    namesakes: Namesakes<'a>,
    candidates: Option<Arc<[Found]>>,
    /// A namesake is a mere guess, or there is none, though the alias leads into the project.
    is_missing: bool,
}

impl<'a> Locator<'a> {
    /// `inputs` come with their identities.
    pub fn new(files: &'a dyn FileSystem, inputs: &'a [(Input, PathBuf)]) -> Locator<'a> {
        let (listings, search_paths, searches) = Default::default();
        Locator { files, by_name: ByName::new(inputs), listings, search_paths, searches }
    }

    /// Takes new search paths, and says whether they differ from the old.
    pub fn set_search_paths(&mut self, search_paths: SearchPaths) -> bool {
        let differ = self.search_paths != search_paths;
        if differ {
            (self.search_paths, self.searches) = (search_paths, Mutex::default());
        }
        differ
    }

    /// The file that `spec` names in the file at `from`.
    pub fn find(&self, spec: &Spec, from: &Path, language: Language) -> Located {
        let Some(alias) = spec.alias else { return self.beside(spec, from, language) };
        let searches = || self.searches.lock().unwrap_or_else(PoisonError::into_inner);
        let key = (spec.clone(), language == Language::Mlp);
        let known = searches().get(&key).cloned();
        let search = known.unwrap_or_else(|| {
            let search = Arc::new(self.search(alias, spec, language));
            searches().entry(key).or_insert(search).clone()
        });
        let shared = |file: &Path| {
            file.components().zip(from.components()).take_while(|(a, b)| a == b).count()
        };
        let declared = search.declared.iter().filter(|(_, found)| found.path != from);
        let nearest = declared.min_by_key(|(file, _)| std::cmp::Reverse(shared(file)));
        let found = nearest.map(|(_, found)| found.clone());
        let found = found.or_else(|| search.namesakes.nearest(from));
        // A file that wraps a library of its own name does not load itself.
        let has_choice = |all: &Arc<[Found]>| {
            all.len() > 2 || !all.iter().any(|candidate| candidate.path == from)
        };
        let candidates = search.candidates.clone().filter(has_choice);
        Located { found, candidates, is_missing: search.is_missing }
    }

    /// Prolog looks beside the file that is being loaded, if there is one, and then in the working directory.
    fn beside(&self, spec: &Spec, from: &Path, language: Language) -> Located {
        let look = |folder: &Path| self.in_file_system(&folder.join(&spec.path), language);
        let mut folders = self.search_paths.working_folders(from);
        let all = match folders.next().and_then(look) {
            Some(beside) if !spec.is_late => vec![beside],
            beside => distinct(beside.into_iter().chain(folders.filter_map(look))),
        };
        // `consult(user)` reads the terminal.
        let is_missing = all.is_empty() && spec.path != "user";
        let found = all.first().cloned();
        Located { found, candidates: (all.len() > 1).then(|| all.into()), is_missing }
    }

    fn search(&self, alias: Symbol, spec: &Spec, language: Language) -> Search<'a> {
        let expansion = self.search_paths.expand(alias);
        let is_standard = spec.library().is_some_and(standard::is_library);
        let folders =
            expansion.folders.len() + expansion.guesses.len() + self.by_name.packs().len();
        let look = |folder: &Path| {
            (folders <= FEW_FOLDERS || self.listings.may_hold(self.files, folder, &spec.path))
                .then(|| self.in_file_system(&folder.join(&spec.path), language))?
        };
        let tried = expansion.folders.iter().filter(|folder| {
            !is_standard || folder.origin.is_none_or(|(_, declaration)| declaration.is_first)
        });
        let mut fits: Vec<_> = tried.filter_map(|it| Some((it.origin, look(&it.path)?))).collect();
        let is_given = fits.first().is_some_and(|(origin, _)| origin.is_none());
        fits.truncate(if is_given { 1 } else { fits.len() });

        let mut declared = Vec::new();
        for of_file in fits.chunk_by(|(a, _), (b, _)| a.map(|it| &it.0) == b.map(|it| &it.0)) {
            let first = of_file[0].0;
            let is_ordered = of_file.iter().all(|(it, _)| it.is_none_or(|it| it.1.is_certain));
            let file = first.map(|(file, _)| file.clone()).unwrap_or_default();
            let tried = of_file.iter().filter(|(origin, _)| !is_ordered || *origin == first);
            declared.extend(tried.map(|(_, found)| (file.clone(), found.clone())));
        }
        if spec.library().is_some() && !is_standard && declared.is_empty() {
            let in_pack =
                |pack: &&Path| Some((pack.to_path_buf(), look(&pack.with_file_name("prolog"))?));
            declared.extend(self.by_name.packs().iter().filter_map(in_pack));
        }

        let is_decided = is_given || !(declared.is_empty() || expansion.is_open);
        let namesakes =
            if is_decided { Namesakes::default() } else { self.by_name.namesakes(alias, spec) };
        if declared.is_empty() && namesakes.all().next().is_none() && !is_standard {
            // A file that is ignored has no namesake among the inputs.
            declared
                .extend(expansion.guesses.iter().filter_map(|it| Some((it.clone(), look(it)?))));
        }
        // The project's own file may come before a standard library, by a path that is computed.
        let may_shadow = is_standard && expansion.may_shadow && !is_given;
        let shadowing = if may_shadow { self.by_name.own_copies(spec) } else { Default::default() };
        let all = declared.iter().map(|(_, found)| found.clone()).chain(namesakes.all());
        let all = distinct(all.chain(shadowing.iter().cloned()));
        let is_open = all.len() > 1 || (declared.is_empty() && !shadowing.is_empty());
        let is_missing = declared.is_empty()
            && !expansion.is_installed
            && (all.is_empty() || !expansion.is_open);
        Search { declared, namesakes, candidates: is_open.then(|| all.into()), is_missing }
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
}

fn distinct(all: impl Iterator<Item = Found>) -> Vec<Found> {
    let mut seen = HashSet::new();
    all.filter(|found| seen.insert(found.identity.clone())).collect()
}
