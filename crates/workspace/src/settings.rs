//! `hornflow.toml`: what a project's commands would otherwise repeat as flags.

mod init;
mod parse;

use std::fmt;
use std::fs;
use std::path::{Path, PathBuf};

use hornflow_analysis::{CheckOptions, Rule};
use hornflow_ir::{FileSystem, GivenMode, Language, Loader, Program, Project, Selector};
use hornflow_syntax::{Dialect, Operator, Source};

pub use self::init::first_settings;
use crate::discover::{Discovery, Exclusions, is_stdin};
use crate::one_line;
use crate::paths::{absolute, relative};

/// A project's settings. The default is that of a project without a file. Paths are spelt from the
/// working directory, or absolute if the file's own path was.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The file that they were read from.
    pub file: Option<PathBuf>,
    /// Where there are none, the project is the file's folder.
    pub paths: Vec<PathBuf>,
    pub exclusions: Exclusions,
    pub libraries: Vec<PathBuf>,
    pub dialect: Option<Dialect>,
    pub operators: Vec<Operator>,
    pub modes: Vec<GivenMode>,
    /// The predicates that are called from outside.
    pub entry_points: Vec<Selector>,
    /// Those that are foreign or generated.
    pub defined: Vec<Selector>,
    pub order: Option<OrderSetting>,
    pub search_paths: Vec<(String, PathBuf)>,
    pub check: CheckSettings,
    pub taint: TaintSettings,
}

/// The values of `order`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OrderSetting {
    Paper,
    Canonical,
    Conventional,
}

/// `[check]`.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct CheckSettings {
    pub select: Vec<Rule>,
    pub ignore: Vec<Rule>,
    pub baseline: Option<PathBuf>,
}

/// `[taint]`. An argument is a predicate and a position, counted from 0.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TaintSettings {
    pub sources: Vec<(Selector, usize)>,
    pub sinks: Vec<(Selector, usize)>,
    pub sanitizers: Vec<Selector>,
}

/// What is wrong in a settings file. It shows as `FILE:LINE:COLUMN: MESSAGE`, and a line of help.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct SettingsError {
    pub file: PathBuf,
    /// The line and the column, counted from 1. None if the file cannot be read.
    pub place: Option<(u32, u32)>,
    pub message: String,
    pub help: Option<String>,
}

impl fmt::Display for SettingsError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}", one_line(&self.file))?;
        if let Some((line, column)) = self.place {
            write!(out, ":{line}:{column}")?;
        }
        write!(out, ": {}", self.message)?;
        self.help.iter().try_for_each(|help| write!(out, "\nhelp: {help}"))
    }
}

impl std::error::Error for SettingsError {}

/// What becomes of the project's files that are not among the paths asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extent {
    /// They are read, and not reported on.
    Context,
    /// They count as given too, so a refactoring may change them.
    Whole,
}

impl Settings {
    /// The name of the file.
    pub const FILE_NAME: &str = "hornflow.toml";

    /// The nearest settings file at or above `path`, spelt as absolute if `path` is.
    pub fn find(path: &Path) -> Option<PathBuf> {
        let start = absolute(path);
        let mut files = start.ancestors().map(|folder| folder.join(Settings::FILE_NAME));
        let file = files.find(|file| file.is_file())?;
        Some(if path.is_absolute() { file } else { relative(&file, &absolute(Path::new("."))) })
    }

    /// The settings that apply to `path`.
    pub fn of(path: &Path) -> Result<Settings, SettingsError> {
        Settings::find(path).map_or(Ok(Settings::default()), |file| Settings::read(&file))
    }

    /// Reads a settings file.
    pub fn read(file: &Path) -> Result<Settings, SettingsError> {
        let unreadable = |why: String| SettingsError {
            file: file.into(),
            place: None,
            message: format!("cannot read the settings: {why}"),
            help: None,
        };
        let bytes = fs::read(file).map_err(|error| unreadable(error.kind().to_string()))?;
        Settings::parse(
            file,
            &Source::decode(bytes).map_err(|error| unreadable(error.to_string()))?,
        )
    }

    /// Reads `source` as the text of the settings file at `file`.
    pub fn parse(file: &Path, source: &Source) -> Result<Settings, SettingsError> {
        parse::settings(file, source)
    }

    /// The files and folders of the project. There are none without a settings file.
    pub fn project_paths(&self) -> Vec<PathBuf> {
        match &self.file {
            Some(file) if self.paths.is_empty() => vec![crate::paths::folder_of(file).into()],
            _ => self.paths.clone(),
        }
    }

    /// The parts of the project that `paths` leave out. There are none unless one lies in it.
    pub fn rest_of_project(&self, paths: &[PathBuf]) -> Vec<PathBuf> {
        let real = |path: &PathBuf| fs::canonicalize(path).ok();
        let given: Vec<_> = paths.iter().filter(|path| !is_stdin(path)).filter_map(real).collect();
        let mut parts: Vec<_> =
            self.project_paths().into_iter().filter_map(|it| Some((real(&it)?, it))).collect();
        let meets =
            |part: &Path| given.iter().any(|it| it.starts_with(part) || part.starts_with(it));
        if !parts.iter().any(|(part, _)| meets(part)) {
            return Vec::new();
        }
        parts.retain(|(part, _)| !given.iter().any(|it| part.starts_with(it)));
        parts.into_iter().map(|(_, path)| path).collect()
    }

    /// Finds the files of `paths`, of the rest of the project, and of the libraries. `language`
    /// holds for those of `paths`.
    pub fn discover(
        &self,
        paths: &[PathBuf],
        language: Option<Language>,
        extent: Extent,
    ) -> Result<Discovery, String> {
        let mut found = Discovery::excluding(paths, &self.libraries, language, &self.exclusions)?;
        found.add_project(&self.rest_of_project(paths), &self.libraries, &self.exclusions, extent);
        Ok(found)
    }

    /// A loader with the dialect, operators and search paths.
    pub fn loader<'a>(&'a self, files: &'a dyn FileSystem) -> Loader<'a> {
        Loader::new(files)
            .dialect(self.dialect.unwrap_or(Dialect::Swi))
            .operators(&self.operators)
            .search_paths(&self.search_paths)
    }

    /// Resolves a project with the modes, the entry points and what is defined elsewhere.
    pub fn program(&self, mut project: Project) -> Program {
        project.entry_points.clone_from(&self.entry_points);
        project.defined_elsewhere.clone_from(&self.defined);
        Program::new(project, &self.modes)
    }

    /// What `check` runs.
    pub fn check_options(&self) -> CheckOptions {
        CheckOptions::default()
            .select(self.check.select.iter().copied())
            .ignore(self.check.ignore.iter().copied())
            .entry_points(self.entry_points.iter().cloned())
            .defined(self.defined.iter().cloned())
    }
}
