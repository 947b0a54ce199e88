//! Reading the files of a project, each with the operators and flags that loading it would give.
//!
//! How a file reads depends on others: on what it imports, and on whoever loads it. Waiting for
//! those would leave threads idle, so every file is first read alone, knowing only the operators
//! of the standard libraries. [`link`] then works out from the directives what each file should
//! have seen, and the few for which that matters are read again.

mod branches;
mod condition;
mod demand;
mod directive;
mod excerpt;
mod files;
mod goals;
mod link;
mod locate;
mod other_languages;
pub(crate) mod project;
mod read;
pub(crate) mod reuse;
mod search_path;
mod session;
mod settings;
mod standard;
mod stray_operators;
#[cfg(test)]
mod tests;

use std::path::{Path, PathBuf};

use hornflow_syntax::{Dialect, Operator, Source};

pub(crate) use self::files::folders_above;
pub use self::files::{FileSystem, MemoryFiles};
pub(crate) use self::link::Outline;
use crate::model::origin::FileId;
use crate::source::project::{FileRole, Language, Need, Project, SourceFile};

/// A file for a [`Loader`] to read.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Input {
    path: PathBuf,
    language: Language,
    role: FileRole,
    tentative: bool,
    is_excluded: bool,
}

impl Input {
    /// A file to report on, in the language of its extension, or else in Prolog.
    pub fn new(path: impl Into<PathBuf>) -> Input {
        let path = path.into();
        let language = Language::of_path(&path).unwrap_or(Language::Prolog);
        Input { path, language, role: FileRole::Given, tentative: false, is_excluded: false }
    }

    /// The path by which it is read.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Reads it in `language`, whatever its extension.
    #[must_use]
    pub fn language(self, language: Language) -> Input {
        Input { language, ..self }
    }

    /// Reads it only for the operators, modes and definitions that it lends to others.
    #[must_use]
    pub fn library(self) -> Input {
        Input { role: FileRole::Library, ..self }
    }

    /// Reads it as a part of the project that is not reported on.
    #[must_use]
    pub fn context(self) -> Input {
        if self.role == FileRole::Given { Input { role: FileRole::Loaded, ..self } } else { self }
    }

    /// Reads it only if another file loads it, and never reports on it.
    #[must_use]
    pub fn excluded(self) -> Input {
        Input { role: FileRole::Loaded, is_excluded: true, ..self }
    }

    /// Skips it if it is in another language that has the same extension, such as Perl.
    #[must_use]
    pub fn tentative(self) -> Input {
        Input { tentative: true, ..self }
    }
}

#[doc(hidden)]
impl Input {
    pub fn role(&self) -> FileRole {
        self.role
    }
}

/// Reads files, and those that they load, into a [`Project`].
///
/// ```
/// use hornflow_ir::{Input, Loader, MemoryFiles};
///
/// let mut files = MemoryFiles::new();
/// files.insert("main.pl", ":- use_module(units).  height(3 metres).");
/// files.insert("units.pl", ":- module(units, [op(200, xf, metres)]).");
/// let project = Loader::new(&files).load([Input::new("main.pl")]);
/// assert_eq!(project.diagnostics().count(), 0);
/// ```
#[derive(Clone, Copy)]
pub struct Loader<'a> {
    files: &'a dyn FileSystem,
    dialect: Dialect,
    search_paths: &'a [(String, PathBuf)],
    operators: &'a [Operator],
    cache: Option<&'a reuse::ReadCache>,
    need: Need,
}

impl<'a> Loader<'a> {
    /// A loader that takes Prolog to be SWI-Prolog.
    pub fn new(files: &'a dyn FileSystem) -> Loader<'a> {
        let (dialect, need) = (Dialect::Swi, Need::Everything);
        Loader { files, dialect, search_paths: &[], operators: &[], cache: None, need }
    }

    /// Reads Prolog files in `dialect`.
    #[must_use]
    pub fn dialect(self, dialect: Dialect) -> Loader<'a> {
        Loader { dialect, ..self }
    }

    /// Takes each alias to stand for its folder, before any that `file_search_path/2` gives it.
    #[must_use]
    pub fn search_paths(self, search_paths: &'a [(String, PathBuf)]) -> Loader<'a> {
        Loader { search_paths, ..self }
    }

    /// Reads every Prolog file as if `user` had declared these operators.
    #[must_use]
    pub fn operators(self, operators: &'a [Operator]) -> Loader<'a> {
        Loader { operators, ..self }
    }

    /// Reads and keeps only what is needed.
    #[doc(hidden)]
    #[must_use]
    pub fn needing(self, need: Need) -> Loader<'a> {
        Loader { need, ..self }
    }

    /// Reads `inputs` in parallel. Of several that are one file, the first counts.
    ///
    /// Whatever cannot be read becomes one of the project's [diagnostics](Project::diagnostics).
    pub fn load(self, inputs: impl IntoIterator<Item = Input>) -> Project {
        let _span = tracing::info_span!("load").entered();
        let project = session::load(self, inputs.into_iter().collect());
        self.cache.inspect(|cache| cache.finish_load());
        project
    }

    fn dialect_of(self, language: Language, path: &Path) -> Dialect {
        match language {
            Language::Mlp => Dialect::Mlp,
            Language::Prolog
                if self.dialect == Dialect::Swi
                    && path.extension().is_some_and(|end| end == "P") =>
            {
                Dialect::Xsb
            }
            Language::Prolog => self.dialect,
            Language::Mercury => Dialect::Mercury,
        }
    }
}

impl crate::source::project::Load {
    /// Whether it names a library that comes with SWI-Prolog.
    pub fn is_shipped(&self) -> bool {
        self.library.is_some_and(|name| standard::is_shipped(name.as_str()))
    }
}

impl Project {
    /// Reads pairs of a path and a text, and reports on them all.
    ///
    /// ```
    /// let project = hornflow_ir::Project::from_texts([("a.pl", "p(1). p(2")]);
    /// assert_eq!(project.diagnostics().count(), 1);
    /// ```
    pub fn from_texts<P: AsRef<Path>, T: AsRef<str>>(
        texts: impl IntoIterator<Item = (P, T)>,
    ) -> Project {
        let (mut files, mut inputs) = (MemoryFiles::new(), Vec::new());
        for (path, text) in texts {
            files.insert(path.as_ref(), text.as_ref());
            inputs.push(Input::new(path.as_ref()));
        }
        Loader::new(&files).load(inputs)
    }

    /// Reads a new text for one file, with what the old one imported and inherited.
    #[doc(hidden)]
    pub fn reread(&self, id: FileId, source: Source) -> SourceFile {
        let old = self.file(id);
        let lookup = |spec: &_| old.outline.lookup_of(spec);
        let mut file = old.header().read(source, old.outline.inherited.clone(), &lookup);
        for (load, import) in file.loads.iter_mut().zip(&file.outline.imports) {
            let same = old.outline.imports.iter().position(|known| known.spec == import.spec);
            if let Some(index) = same {
                (load.target, load.whereabouts) =
                    (old.loads[index].target, old.loads[index].whereabouts);
            }
        }
        file
    }
}
