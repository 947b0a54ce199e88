//! What a project consists of, and how it is read and checked.

use std::path::{Path, PathBuf};
use std::{fmt, fs};

use hashbrown::HashMap;
use hornflow_analysis::{CheckOptions, Finding};
use hornflow_ir::internal::model::FileId;
use hornflow_ir::internal::source::{FileRole, ReadCache};
use hornflow_ir::{FileSystem, Input, Program, Project};

use super::files::identity;
use crate::baseline::Baseline;
use crate::settings::{Extent, Settings};

/// What makes a project.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Root {
    /// A settings file.
    Settings(PathBuf),
    Folder(PathBuf),
    /// One file, with what it loads.
    File(PathBuf),
}

impl Root {
    /// The project that a file or folder lies in. `folders` are sorted.
    pub fn around(path: &Path, folders: &[PathBuf]) -> Option<Root> {
        let folder = || folders.iter().find(|folder| path.starts_with(folder)).cloned();
        settings_above(path).map(Root::Settings).or_else(|| folder().map(Root::Folder))
    }
}

/// An unnamed buffer has a relative path, and no settings.
fn settings_above(path: &Path) -> Option<PathBuf> {
    path.is_absolute().then(|| Settings::find(path))?
}

pub(super) struct Setup {
    settings: Settings,
    options: CheckOptions,
    baseline: Option<Baseline>,
    /// The contents of the settings file and the baseline.
    stored: [Option<Vec<u8>>; 2],
    inputs: Vec<Input>,
    /// The first input for each file, by identity.
    by_identity: HashMap<PathBuf, usize>,
    pub complaints: Vec<String>,
}

impl Setup {
    /// Whatever is wrong becomes a complaint, and a default takes its place.
    pub fn of(root: &Root) -> Setup {
        let mut complaints = Vec::new();
        let file = match root {
            Root::Settings(file) => Some(file.clone()),
            Root::Folder(_) => None,
            Root::File(path) => settings_above(path),
        };
        let content = |path: &Option<PathBuf>| fs::read(path.as_ref()?).ok();
        let written = content(&file);
        let read = file.as_deref().map(Settings::read);
        let read = read.and_then(|it| it.map_err(|error| complaints.push(error.to_string())).ok());
        let settings = read.unwrap_or_else(|| Settings { file, ..Settings::default() });
        let stored = [written, content(&settings.check.baseline)];
        let baseline = settings.check.baseline.as_deref().map(|path| Baseline::open(path, false));
        let baseline = baseline.and_then(|it| it.map_err(|error| complaints.push(error)).ok());

        let (mut inputs, paths) = match root {
            Root::Settings(_) => (Vec::new(), settings.project_paths()),
            Root::Folder(folder) => (Vec::new(), vec![folder.clone()]),
            Root::File(path) => (vec![Input::new(path)], Vec::new()),
        };
        match settings.discover(&paths, None, Extent::Whole) {
            Ok(found) => inputs.extend(found.inputs),
            Err(error) => complaints.push(error),
        }
        let numbered = inputs.iter().enumerate().rev();
        let by_identity = numbered.map(|(index, input)| (identity(input.path()), index)).collect();
        let options = settings.check_options().listing_repeats();
        Setup { settings, options, baseline, stored, inputs, by_identity, complaints }
    }

    pub fn is_same(&self, other: &Setup) -> bool {
        (&self.stored, &self.inputs, &self.complaints)
            == (&other.stored, &other.inputs, &other.complaints)
    }

    /// The input for the file with this identity, unless it is left out.
    pub fn input(&self, file: &Path) -> Option<&Input> {
        let input = self.by_identity.get(file).map(|&index| &self.inputs[index]);
        input.filter(|it| it.role() != FileRole::Loaded)
    }

    /// Reads the project. The files in `first` are read as they say.
    pub fn load(&self, files: &dyn FileSystem, cache: &ReadCache, first: &[Input]) -> Project {
        self.settings.loader(files).reusing(cache).load(first.iter().chain(&self.inputs).cloned())
    }

    pub fn program(&self, project: Project) -> Program {
        self.settings.program(project)
    }

    /// Those of some files that the baseline does not accept.
    pub fn findings(&self, program: &Program, mut files: Vec<FileId>) -> Vec<Finding> {
        files.retain(|&file| program.project.file(file).role.is_reported());
        if files.is_empty() {
            return Vec::new();
        }
        let mut findings = self.options.check_files(program, &files);
        if let Some(baseline) = self.baseline.as_ref().filter(|_| !findings.is_empty()) {
            baseline.subtract(program, self.options.rules(), &mut findings);
        }
        findings
    }
}

impl fmt::Debug for Setup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Setup").field("settings", &self.settings).finish_non_exhaustive()
    }
}
