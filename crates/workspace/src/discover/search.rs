//! The search of one folder for source files.

use std::collections::VecDeque;
use std::fs::{self, DirEntry, File};
use std::io::Read;
use std::path::{Component, Path, PathBuf};

use hornflow_ir::Language;
use hornflow_syntax::Severity;
use ignore::gitignore::Gitignore;

use super::git_index::Repository;
use crate::one_line;

/// The programs that a Prolog script's `#!` line may name.
const INTERPRETERS: &[&str] = &[
    "swipl",
    "pl",
    "prolog",
    "gprolog",
    "sicstus",
    "scryer-prolog",
    "tpl",
    "yap",
    "xsb",
    "ciao-shell",
];

/// The source files below one folder.
#[derive(Default)]
pub(super) struct Search {
    pub files: Vec<PathBuf>,
    /// Those whose path passes through a link.
    pub linked_files: Vec<PathBuf>,
    linked_folders: VecDeque<PathBuf>,
    pub problems: Vec<(PathBuf, Severity, String)>,
}

/// What git would make of the folder that is being searched.
#[derive(Clone, Copy)]
struct Rules<'a> {
    /// The innermost `.gitignore`, and the rules around it.
    ignore: Option<(&'a Gitignore, &'a Rules<'a>)>,
    repository: Option<&'a Repository>,
    /// The folder is ignored, so only tracked files count.
    is_ignored: bool,
}

impl Rules<'_> {
    fn ignores(&self, real_path: &Path, is_folder: bool) -> bool {
        let nested = std::iter::successors(self.ignore, |(_, outer)| outer.ignore);
        let mut verdicts = nested.map(|(file, _)| file.matched(real_path, is_folder));
        self.is_ignored || verdicts.find(|it| !it.is_none()).is_some_and(|it| it.is_ignore())
    }
}

impl Search {
    pub fn of(root: &Path) -> Search {
        let mut search = Search::default();
        let real_root = fs::canonicalize(root).unwrap_or_else(|_| root.to_owned());
        search.start(root, &real_root, false);
        let mut searched = vec![real_root];
        while let Some(link) = search.linked_folders.pop_front() {
            // A link into what has been searched adds nothing, and one to a folder above is a loop.
            let is_new = |real: &PathBuf| {
                !searched.iter().any(|done| real.starts_with(done) || done.starts_with(real))
            };
            if let Some(real) = fs::canonicalize(&link).ok().filter(is_new) {
                search.start(&link, &real, true);
                searched.push(real);
            }
        }
        search
    }

    /// Drops the files of each library, unless the searched folder is itself a part of it.
    pub fn leave_out(&mut self, libraries: &[PathBuf], root: &Path) {
        let is_in = |path: &Path, library: &Path| {
            fs::canonicalize(path).is_ok_and(|real| real.starts_with(library))
        };
        let libraries = libraries.iter().filter_map(|library| fs::canonicalize(library).ok());
        for library in libraries.filter(|library| !is_in(root, library)) {
            self.files.retain(|path| !is_in(path, &library));
            self.linked_files.retain(|path| !is_in(path, &library));
        }
    }

    /// Only the project's own `.gitignore` files count, so that every user gets the same files.
    fn start(&mut self, folder: &Path, real: &Path, through_link: bool) {
        let repository = real.ancestors().find_map(Repository::at);
        let above = real.ancestors().skip(1).filter(|it| it.join(".gitignore").is_file());
        let mut above: Vec<_> = above.collect();
        above.retain(|upper| is_in_project(upper, folder, real, repository.as_ref()));
        let files: Vec<_> = above.into_iter().map(gitignore_in).collect();
        // A folder that is named is searched, even if it is ignored.
        let hides_all = |file: &Gitignore| file.matched_path_or_any_parents(real, true).is_ignore();
        let files = if files.iter().any(hides_all) { &[] } else { &files[..] };
        let rules = Rules { ignore: None, repository: repository.as_ref(), is_ignored: false };
        within(files, rules, &mut |rules| self.walk(folder, real, rules, through_link));
    }

    fn walk(&mut self, folder: &Path, real: &Path, outer: Rules<'_>, through_link: bool) {
        let mut entries: Vec<_> = match fs::read_dir(folder).and_then(Iterator::collect) {
            Ok(entries) => entries,
            Err(error) => {
                let message = format!("cannot search {}: {}", one_line(folder), error.kind());
                return self.problems.push((folder.into(), Severity::Error, message));
            }
        };
        entries.sort_by_cached_key(DirEntry::file_name);
        let has = |name: &str| {
            entries.binary_search_by(|it| (*it.file_name()).cmp(name.as_ref())).is_ok()
        };
        let repository = has(".git").then(|| Repository::at(real)).flatten();
        let outer = match &repository {
            Some(inner) => Rules { ignore: None, repository: Some(inner), is_ignored: false },
            None => outer,
        };
        let own = has(".gitignore").then(|| gitignore_in(real));
        let rules = Rules { ignore: own.as_ref().map(|it| (it, &outer)).or(outer.ignore), ..outer };
        for entry in &entries {
            let (name, Ok(kind)) = (entry.file_name(), entry.file_type()) else { continue };
            let (path, real) = (entry.path(), real.join(&name));
            let is_ignored = rules.ignores(&real, kind.is_dir());
            if name.as_encoded_bytes().starts_with(b".")
                || (is_ignored && !rules.repository.is_some_and(|it| it.tracks(&real)))
            {
                continue;
            }
            if kind.is_dir() {
                self.walk(&path, &real, Rules { is_ignored, ..rules }, through_link);
            } else if kind.is_symlink() {
                self.follow(path);
            } else if kind.is_file() && is_source(&path) {
                if through_link { &mut self.linked_files } else { &mut self.files }.push(path);
            }
        }
    }

    fn follow(&mut self, link: PathBuf) {
        match fs::metadata(&link) {
            Ok(target) if target.is_dir() => self.linked_folders.push_back(link),
            Ok(target) if target.is_file() && is_source(&link) => self.linked_files.push(link),
            Err(_) if Language::of_path(&link).is_some() => {
                let message = format!("skipped {}: the link leads nowhere", one_line(&link));
                self.problems.push((link, Severity::Warning, message));
            }
            _ => {}
        }
    }
}

/// Runs `work` under more `.gitignore` files, of which the first is the innermost.
fn within(files: &[Gitignore], rules: Rules<'_>, work: &mut dyn FnMut(Rules<'_>)) {
    match files.split_last() {
        Some((outer, inner)) => {
            within(inner, Rules { ignore: Some((outer, &rules)), ..rules }, work)
        }
        None => work(rules),
    }
}

/// A malformed pattern matches nothing, as in git.
fn gitignore_in(folder: &Path) -> Gitignore {
    Gitignore::new(folder.join(".gitignore")).0
}

/// Whether a folder above the one that is searched belongs to its project: it lies in a repository
/// that tracks files there, or on the way down from the working directory.
fn is_in_project(upper: &Path, typed: &Path, real: &Path, repository: Option<&Repository>) -> bool {
    let goes_down =
        typed.components().all(|it| matches!(it, Component::Normal(_) | Component::CurDir));
    let is_on_the_way = || goes_down && fs::canonicalize(".").is_ok_and(|it| upper.starts_with(it));
    match repository {
        Some(repository) if !upper.starts_with(&repository.top) => false,
        _ => is_on_the_way() || repository.is_some_and(|it| it.tracks(real)),
    }
}

/// By its extension, or for a script by its first line.
fn is_source(path: &Path) -> bool {
    let may_be_script = || {
        path.extension().is_none_or(|end| ["sh", "cgi", "swi", "swipl"].iter().any(|it| end == *it))
    };
    Language::of_path(path).is_some() || (may_be_script() && is_prolog_script(path))
}

fn is_prolog_script(path: &Path) -> bool {
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(128).read_to_end(&mut start));
    let text = String::from_utf8_lossy(&start);
    let line = read.ok().and_then(|_| text.strip_prefix("#!")?.lines().next());
    let words = line.into_iter().flat_map(str::split_ascii_whitespace);
    let mut programs = words
        .filter(|word| !word.starts_with('-') && !word.contains('='))
        .filter_map(|word| word.rsplit('/').next());
    programs.find(|&name| name != "env").is_some_and(|name| INTERPRETERS.contains(&name))
}
