//! From the paths that were typed to the files that they stand for.

mod exclusions;
mod git_index;
mod search;

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use hornflow_ir::{Input, Language};
use hornflow_syntax::Severity;

pub use self::exclusions::Exclusions;
use self::search::Search;
use crate::one_line;
use crate::settings::Extent;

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
        Discovery::excluding(paths, libraries, language, &Exclusions::default())
    }

    /// As [`Discovery::of`]. The excluded files are read only if others load them.
    pub fn excluding(
        paths: &[PathBuf],
        libraries: &[PathBuf],
        language: Option<Language>,
        exclusions: &Exclusions,
    ) -> Result<Discovery, String> {
        for path in paths.iter().filter(|path| !is_stdin(path)).chain(libraries) {
            let error = fs::metadata(path).err().map(|error| error.kind());
            if matches!(error, Some(ErrorKind::NotFound | ErrorKind::NotADirectory)) {
                return Err(format!("{}: no such file or folder", one_line(path)));
            }
        }
        let mut problems = Vec::new();
        let (mut inputs, excluded) = expand(paths, libraries, exclusions, &mut problems);
        if let Some(language) = language {
            inputs = inputs.into_iter().map(|input| input.language(language)).collect();
        }
        // What is excluded from the project may still be given as a library.
        let (lent, _) = expand(libraries, &[], &Exclusions::default(), &mut problems);
        inputs.extend(lent.into_iter().map(Input::library));
        inputs.extend(excluded.into_iter().map(Input::excluded));
        Ok(Discovery { inputs, problems })
    }

    /// Adds the other parts of a project. A file that was found already keeps its role.
    pub(crate) fn add_project(
        &mut self,
        paths: &[PathBuf],
        libraries: &[PathBuf],
        exclusions: &Exclusions,
        extent: Extent,
    ) {
        let mut problems = Vec::new();
        let (inputs, excluded) = expand(paths, libraries, exclusions, &mut problems);
        match extent {
            Extent::Context => self.inputs.extend(inputs.into_iter().map(Input::context)),
            Extent::Whole => {
                self.inputs.extend(inputs);
                problems.retain(|problem| !self.problems.contains(problem));
                self.problems.extend(problems);
            }
        }
        self.inputs.extend(excluded.into_iter().map(Input::excluded));
    }
}

/// The files that `paths` stand for, and apart from them the excluded ones. A folder does not stand
/// for the `libraries` inside it.
fn expand(
    paths: &[PathBuf],
    libraries: &[PathBuf],
    exclusions: &Exclusions,
    problems: &mut Vec<(Severity, String)>,
) -> (Vec<Input>, Vec<Input>) {
    let (folders, files): (Vec<_>, Vec<_>) =
        paths.iter().partition(|path| !is_stdin(path) && path.is_dir());
    let (mut inputs, mut linked, mut excluded) = (Vec::new(), Vec::new(), Vec::new());
    for file in files {
        let is_excluded =
            !is_stdin(file) && exclusions.excludes(file, file.parent().unwrap_or(file));
        if is_excluded { &mut excluded } else { &mut inputs }.push(Input::new(file));
    }
    for folder in folders {
        let mut search = Search::of(folder);
        let is_wanted = |path: &Path| !exclusions.excludes(path, folder);
        problems
            .extend(search.problems.drain(..).filter(|it| is_wanted(&it.0)).map(|it| (it.1, it.2)));
        if search.files.is_empty() && search.linked_files.is_empty() {
            let message = format!(
                "no Prolog, Mercury or .mlp file in {} (hidden files and those in .gitignore \
                 are left out)",
                one_line(folder)
            );
            problems.push((Severity::Warning, message));
        }
        search.leave_out(libraries, folder);
        for (paths, kept) in [(search.files, &mut inputs), (search.linked_files, &mut linked)] {
            for path in paths {
                let list = if is_wanted(&path) { &mut *kept } else { &mut excluded };
                list.push(Input::new(path).tentative());
            }
        }
    }
    inputs.append(&mut linked);
    (inputs, excluded)
}
