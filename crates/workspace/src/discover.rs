//! From the paths that were typed to the files that they stand for.

use std::collections::VecDeque;
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use hornflow_ir::{Input, Language};
use hornflow_syntax::Severity;
use ignore::WalkBuilder;

use crate::one_line;

/// Whether `path` is `-`, which stands for standard input and is not looked up on disk.
pub fn is_stdin(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// The files to read, and what went wrong in the search for them.
#[derive(Debug)]
pub struct Discovery {
    /// The loader keeps the first of several paths to one file, so the order is: files that were
    /// named, files found in folders, files found through links, and then the libraries likewise.
    pub inputs: Vec<Input>,
    /// Warnings and errors that did not stop the search.
    pub problems: Vec<(Severity, String)>,
}

impl Discovery {
    /// Fails only if a path does not exist. Any other trouble with a file shows when it is read.
    pub fn of(
        paths: &[PathBuf],
        libraries: &[PathBuf],
        language: Option<Language>,
    ) -> Result<Discovery, String> {
        for path in paths.iter().filter(|path| !is_stdin(path)).chain(libraries) {
            let error = fs::metadata(path).err().map(|error| error.kind());
            if matches!(error, Some(ErrorKind::NotFound | ErrorKind::NotADirectory)) {
                return Err(format!("{}: no such file or folder", one_line(path)));
            }
        }
        let mut problems = Vec::new();
        let mut inputs = expand(paths, libraries, &mut problems);
        if let Some(language) = language {
            inputs = inputs.into_iter().map(|input| input.language(language)).collect();
        }
        inputs.extend(expand(libraries, &[], &mut problems).into_iter().map(Input::library));
        Ok(Discovery { inputs, problems })
    }
}

/// The files that `paths` stand for. A folder does not stand for the `libraries` inside it.
fn expand(
    paths: &[PathBuf],
    libraries: &[PathBuf],
    problems: &mut Vec<(Severity, String)>,
) -> Vec<Input> {
    let (folders, files): (Vec<_>, Vec<_>) =
        paths.iter().partition(|path| !is_stdin(path) && path.is_dir());
    let mut inputs: Vec<_> = files.into_iter().map(Input::new).collect();
    let mut linked = Vec::new();
    for folder in folders {
        let mut search = Search::of(folder);
        problems.append(&mut search.problems);
        if search.files.is_empty() && search.linked_files.is_empty() {
            let message = format!(
                "no Prolog, Mercury or .mlp file in {} (hidden files and those in .gitignore \
                 are left out)",
                one_line(folder)
            );
            problems.push((Severity::Warning, message));
        }
        search.leave_out(libraries, folder);
        inputs.extend(search.files.into_iter().map(|path| Input::new(path).tentative()));
        linked.extend(search.linked_files);
    }
    inputs.extend(linked.into_iter().map(|path| Input::new(path).tentative()));
    inputs
}

/// The source files below one folder.
#[derive(Default)]
struct Search {
    files: Vec<PathBuf>,
    /// Those whose path passes through a link.
    linked_files: Vec<PathBuf>,
    linked_folders: VecDeque<PathBuf>,
    problems: Vec<(Severity, String)>,
}

impl Search {
    fn of(root: &Path) -> Search {
        let mut search = Search::default();
        let mut searched = Vec::from_iter(fs::canonicalize(root));
        search.walk(root, false);
        while let Some(link) = search.linked_folders.pop_front() {
            // A link into what has been searched adds nothing, and one to a folder above is a loop.
            let is_new = |real: &PathBuf| {
                !searched.iter().any(|done| real.starts_with(done) || done.starts_with(real))
            };
            if let Some(real) = fs::canonicalize(&link).ok().filter(is_new) {
                searched.push(real);
                search.walk(&link, true);
            }
        }
        search
    }

    /// Drops the files of each library, unless the searched folder is itself a part of it.
    fn leave_out(&mut self, libraries: &[PathBuf], root: &Path) {
        let is_in = |path: &Path, library: &Path| {
            fs::canonicalize(path).is_ok_and(|real| real.starts_with(library))
        };
        let libraries = libraries.iter().filter_map(|library| fs::canonicalize(library).ok());
        for library in libraries.filter(|library| !is_in(root, library)) {
            self.files.retain(|path| !is_in(path, &library));
            self.linked_files.retain(|path| !is_in(path, &library));
        }
    }

    fn walk(&mut self, folder: &Path, through_link: bool) {
        let mut walk = WalkBuilder::new(folder);
        // Only what the project itself ignores counts, so that every user gets the same files.
        // Inside a repository, the search for `.gitignore` ends at its top.
        walk.ignore(false).git_global(false).git_exclude(false).require_git(in_repository(folder));
        for entry in walk.sort_by_file_name(Ord::cmp).build() {
            let entry = match entry {
                Ok(entry) => entry,
                Err(error) if error.is_io() => {
                    self.problems.push((Severity::Error, describe(&error, folder)));
                    continue;
                }
                // A malformed pattern matches nothing, as in git.
                Err(_) => continue,
            };
            let Some(kind) = entry.file_type().filter(|_| entry.depth() > 0) else { continue };
            let path = entry.into_path();
            if kind.is_symlink() {
                self.follow(path);
            } else if kind.is_file() && Language::of_path(&path).is_some() {
                if through_link { &mut self.linked_files } else { &mut self.files }.push(path);
            }
        }
    }

    fn follow(&mut self, link: PathBuf) {
        match fs::metadata(&link) {
            Ok(target) if target.is_dir() => self.linked_folders.push_back(link),
            _ if Language::of_path(&link).is_none() => {}
            Ok(target) => self.linked_files.extend(target.is_file().then_some(link)),
            Err(_) => {
                let message = format!("skipped {}: the link leads nowhere", one_line(&link));
                self.problems.push((Severity::Warning, message));
            }
        }
    }
}

/// A message for an error below `folder`, with its innermost path and its cause.
fn describe(error: &ignore::Error, folder: &Path) -> String {
    match error {
        ignore::Error::WithPath { path, err } => describe(err, path),
        ignore::Error::WithDepth { err, .. } => describe(err, folder),
        ignore::Error::Io(cause) => {
            format!("cannot search {}: {}", one_line(folder), cause.kind())
        }
        _ => format!("cannot search {}: {error}", one_line(folder)),
    }
}

fn in_repository(folder: &Path) -> bool {
    fs::canonicalize(folder).is_ok_and(|real| real.ancestors().any(|it| it.join(".git").exists()))
}
