//! The flags that name the sources, and the reading of them.

use std::ffi::OsString;
use std::fs;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use clap::ValueEnum;
use hornflow_ir::internal::model::FileId;
use hornflow_ir::internal::source::Need;
use hornflow_ir::{FileSystem, GivenMode, Input, Language, Program, Project};
use hornflow_syntax::{Diagnostic, Dialect, Severity};
use hornflow_workspace::Disk;
use hornflow_workspace::internal::{
    Discovery, Extent, Recovery, Settings, is_stdin, read_source, recover,
};

use crate::context::Context;
use crate::outcome::Failure;
use crate::text;

/// Skipped files past this many are only counted.
const SKIPPED_LISTED: usize = 8;

const HEADING: &str = "Input";

/// `PATH…`, and the flags that say how to read it.
#[derive(Debug, clap::Args)]
pub struct InputArgs {
    /// Files or folders, or `-` for standard input [default: the settings' paths, or .]
    #[arg(value_name = "PATH")]
    pub paths: Vec<PathBuf>,

    #[command(flatten)]
    pub reading: ReadingArgs,
}

/// The input flags without `PATH…`, for a command that names its files in another way.
#[derive(Debug, clap::Args)]
pub struct ReadingArgs {
    /// Read more sources for their operators, modes and definitions, and do not report on them
    #[arg(long = "library", value_name = "DIR", help_heading = HEADING)]
    pub libraries: Vec<PathBuf>,

    /// Leave out the files and folders that match, such as 'old/**'; may repeat
    #[arg(long, value_name = "GLOB", help_heading = HEADING)]
    exclude: Vec<String>,

    /// Say which folder an alias stands for, as `file_search_path/2` does; may repeat
    #[arg(long = "search-path", value_name = "ALIAS=DIR", help_heading = HEADING)]
    #[arg(value_parser = parse_search_path)]
    search_paths: Vec<(String, PathBuf)>,

    /// Read every PATH in this language, whatever its extension
    #[arg(long, value_enum, help_heading = HEADING)]
    language: Option<LanguageName>,

    /// The Prolog system whose syntax is meant [default: swi]
    #[arg(long, value_enum, help_heading = HEADING)]
    dialect: Option<DialectName>,

    /// A mode that overrides those in the source, such as 'append(+,+,-)'; may repeat
    #[arg(long = "mode", value_name = "HEAD", help_heading = HEADING)]
    pub modes: Vec<GivenMode>,

    /// Infer modes as if there were no PlDoc comments
    #[arg(long, help_heading = HEADING)]
    ignore_pldoc: bool,

    /// Read the settings from this file, and not from the nearest hornflow.toml
    #[arg(long, value_name = "FILE", help_heading = HEADING)]
    config: Option<PathBuf>,

    /// Read no settings
    #[arg(long, conflicts_with = "config", help_heading = HEADING)]
    no_config: bool,

    /// With the flags laid over them.
    #[arg(skip)]
    settings: OnceLock<Box<Settings>>,

    #[arg(skip)]
    purpose: OnceLock<Purpose>,

    #[arg(skip)]
    need: OnceLock<Need>,
}

/// Why a refactoring reads the files.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// It shows its changes.
    Refactor,
    /// It makes them, so the files are locked before they are read, and two runs take turns.
    Write,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum LanguageName {
    Mlp,
    Prolog,
    Mercury,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum DialectName {
    Swi,
    Iso,
    #[value(alias = "gprolog")]
    Gnu,
    Sicstus,
    Scryer,
}

fn parse_search_path(text: &str) -> Result<(String, PathBuf), String> {
    match text.split_once('=').filter(|(alias, _)| !alias.is_empty()) {
        Some((alias, folder)) if Path::new(folder).is_dir() => Ok((alias.into(), folder.into())),
        Some(_) => Err("no such folder".into()),
        None => Err("expected an alias, `=` and a folder, such as app=src".into()),
    }
}

// What these return is leaked: freeing it as the process ends would only cost time.
impl InputArgs {
    /// The settings, with the input flags laid over them.
    pub fn settings(&self) -> Result<&Settings, Failure> {
        self.reading.settings(&self.paths)
    }

    /// The paths that were given, or the default ones.
    pub fn paths(&self) -> Result<Vec<PathBuf>, Failure> {
        Ok(or_default(&self.paths, self.settings()?))
    }

    /// Reads the files, and prints their diagnostics.
    pub fn project(&self, context: &Context) -> Result<&'static Project, Failure> {
        self.reading.project(&self.paths, context)
    }

    /// Reads the files, resolves their names, finds their procedures, and prints all diagnostics.
    pub fn program(&self, context: &Context) -> Result<&'static Program, Failure> {
        self.reading.program(&self.paths, context)
    }

    /// Says, before the files are read, that only this will be asked of them.
    pub fn set_need(&self, need: Need) {
        self.reading.need.get_or_init(|| need);
    }

    /// Reads the files and resolves their names. The diagnostics are left to the caller.
    pub fn unreported(&self, context: &Context) -> Result<&'static Program, Failure> {
        self.reading.resolve(&self.paths, context)
    }

    /// As [`InputArgs::program`], for a command that needs no modes. It reports no mode errors.
    pub fn resolved(&self, context: &Context) -> Result<&'static Program, Failure> {
        let program = self.reading.resolve(&self.paths, context)?;
        context.report(&program.project, found_before_modes(program));
        Ok(program)
    }
}

impl ReadingArgs {
    /// As [`InputArgs::project`].
    pub fn project(
        &self,
        paths: &[PathBuf],
        context: &Context,
    ) -> Result<&'static Project, Failure> {
        let project = Box::leak(Box::new(self.load(paths, context)?));
        context.report(project, found_in_reading(project));
        Ok(project)
    }

    /// As [`InputArgs::program`].
    pub fn program(
        &self,
        paths: &[PathBuf],
        context: &Context,
    ) -> Result<&'static Program, Failure> {
        Ok(with_modes(self.resolve(paths, context)?, context))
    }

    pub fn set_purpose(&self, purpose: Purpose) {
        self.purpose.get_or_init(|| purpose);
    }

    fn will_write(&self) -> bool {
        self.purpose.get() == Some(&Purpose::Write)
    }

    fn settings(&self, paths: &[PathBuf]) -> Result<&Settings, Failure> {
        if let Some(settings) = self.settings.get() {
            return Ok(settings);
        }
        let first = paths.first().filter(|path| !is_stdin(path));
        let read = match &self.config {
            Some(file) => Settings::read(file),
            None if self.no_config => Ok(Settings::default()),
            None => Settings::of(first.map_or(Path::new("."), PathBuf::as_path)),
        };
        let mut settings = read.map_err(|error| Failure::usage(error.to_string()))?;
        for glob in &self.exclude {
            let wrong = |why| Failure::usage(format!("`--exclude {glob}`: {why}"));
            settings.exclusions.add_typed(glob).map_err(wrong)?;
        }
        settings.libraries.splice(..0, self.libraries.iter().cloned());
        settings.search_paths.splice(..0, self.search_paths.iter().cloned());
        settings.modes.retain(|mode| !self.modes.iter().any(|it| it.names_same_predicate(mode)));
        settings.modes.splice(..0, self.modes.iter().cloned());
        let dialect = self.dialect.map(|name| match name {
            DialectName::Swi => Dialect::Swi,
            DialectName::Iso => Dialect::Iso,
            DialectName::Gnu => Dialect::Gnu,
            DialectName::Sicstus => Dialect::Sicstus,
            DialectName::Scryer => Dialect::Scryer,
        });
        settings.dialect = dialect.or(settings.dialect);
        Ok(self.settings.get_or_init(|| Box::new(settings)))
    }

    /// The language that `--language` asks for.
    pub fn language(&self) -> Option<Language> {
        self.language.map(|name| match name {
            LanguageName::Mlp => Language::Mlp,
            LanguageName::Prolog => Language::Prolog,
            LanguageName::Mercury => Language::Mercury,
        })
    }

    fn resolve(&self, paths: &[PathBuf], context: &Context) -> Result<&'static Program, Failure> {
        let project = self.load(paths, context)?;
        context.phase("resolving names");
        let settings = self.settings(paths)?;
        let mut program = settings.program(project);
        if self.purpose.get().is_some()
            && !paths.is_empty()
            && !settings.rest_of_project(paths).is_empty()
        {
            choose_only(paths, &mut program);
        }
        let program = if self.ignore_pldoc { program.ignoring_pldoc() } else { program };
        let program = Box::leak(Box::new(program));
        let is_flag = |mode: &&GivenMode| self.modes.iter().any(|it| it.names_same_predicate(mode));
        if let Some(mode) = program.unmatched_modes().iter().find(is_flag) {
            // The predicate may be missing because of a syntax error, so print those first.
            context.report(&program.project, found_before_modes(program));
            return Err(Failure::usage(format!("no predicate matches `--mode {mode}`")));
        }
        for mode in program.unmatched_modes() {
            context.warning(&format!("no predicate matches the mode `{mode}` of the settings"));
        }
        Ok(program)
    }

    /// Undoes or finishes the writes that were killed, and says so.
    fn recover(&self, inputs: &[Input], context: &Context) -> Result<(), Failure> {
        let lock = self.will_write().then(|| context.lock());
        let files = inputs.iter().map(Input::path).filter(|path| !is_stdin(path));
        let recoveries = recover(files, lock).map_err(Failure::Error)?;
        recoveries.iter().for_each(|recovery| context.warning(&recovery.message()));
        // This is likely the same command again, and a second swap would undo the first.
        if lock.is_some() && recoveries.iter().any(|it| matches!(it, Recovery::Finished(_))) {
            return Err(Failure::error(
                "nothing more was done; run this again if it is another change",
            ));
        }
        Ok(())
    }

    fn load(&self, paths: &[PathBuf], context: &Context) -> Result<Project, Failure> {
        context.phase("finding files");
        let settings = self.settings(paths)?;
        let paths = &or_default(paths, settings);
        if self.will_write() {
            let mut on_wait = |folder: &Path| {
                context.note(&format!("waiting for another run in {}", text::safe_path(folder)));
            };
            let rest = settings.rest_of_project(paths);
            let paths = paths.iter().chain(&rest).map(PathBuf::as_path);
            context.lock().take(paths, &mut on_wait).map_err(Failure::Error)?;
        }
        let extent = if self.purpose.get().is_some() { Extent::Whole } else { Extent::Context };
        let Discovery { inputs, problems } =
            settings.discover(paths, self.language(), extent).map_err(Failure::Usage)?;
        if paths.iter().any(|path| is_stdin(path)) && io::stdin().is_terminal() {
            context.progress().stop();
        }
        for (severity, message) in &problems {
            if *severity == Severity::Error {
                context.error(message)
            } else {
                context.warning(message)
            }
        }
        self.recover(&inputs, context)?;
        context.progress().counted_phase("reading", inputs.len());
        let need = self.need.get().copied().unwrap_or_default();
        let project = settings.loader(&Files(context)).needing(need).load(inputs);
        let mut skipped = project.skipped();
        for (path, language) in skipped.by_ref().take(SKIPPED_LISTED) {
            context.note(&format!("skipped {}: it looks like {language}", text::safe_path(path)));
        }
        if let more @ 1.. = skipped.count() {
            context.note(&format!("skipped {} in other languages", text::count(more, "more file")));
        }
        Ok(project)
    }
}

fn or_default(paths: &[PathBuf], settings: &Settings) -> Vec<PathBuf> {
    let chosen = [paths, &settings.paths].into_iter().find(|paths| !paths.is_empty());
    chosen.map_or_else(|| vec![".".into()], <[_]>::to_vec)
}

/// A refactoring edits the whole project, but one that chooses its predicates takes those of `paths`.
fn choose_only(paths: &[PathBuf], program: &mut Program) {
    let paths: Vec<_> = paths.iter().filter_map(|path| fs::canonicalize(path).ok()).collect();
    let is_inside = |real: PathBuf| paths.iter().any(|path| real.starts_with(path));
    let files = program.project.files.iter();
    let chosen: Vec<_> =
        files.map(|file| fs::canonicalize(&file.path).is_ok_and(is_inside)).collect();
    for predicate in &mut program.predicates {
        predicate.reported &= chosen[predicate.place.file.index()];
    }
}

/// The disk, with `-` for standard input. Each read is a step of the progress display.
struct Files<'a>(&'a Context);

impl FileSystem for Files<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        self.0.progress().step();
        if is_stdin(path) { read_source(io::stdin(), 0) } else { Disk::default().read(path) }
    }

    fn identity(&self, path: &Path) -> Option<PathBuf> {
        Disk::default().identity(path).filter(|_| !is_stdin(path))
    }

    fn names_in(&self, folder: &Path) -> Option<Vec<OsString>> {
        Disk::default().names_in(folder)
    }
}

/// Finds the procedures, and prints all diagnostics.
fn with_modes<'p>(program: &'p Program, context: &Context) -> &'p Program {
    context.phase("finding modes");
    program.procedures();
    context.report(&program.project, diagnostics(program));
    context.phase("analysing");
    program
}

/// Every diagnostic of a program, mode errors included.
pub fn diagnostics(program: &Program) -> impl Iterator<Item = (FileId, &Diagnostic)> {
    // Prolog has no mode errors, so its modes can wait until something asks for them.
    let is_strict = program.project.reported().any(|(_, file)| file.language != Language::Prolog);
    let of_modes = is_strict.then(|| &program.procedures().diagnostics).into_iter().flatten();
    found_before_modes(program).chain(of_modes.map(|(file, found)| (*file, found)))
}

fn found_before_modes(program: &Program) -> impl Iterator<Item = (FileId, &Diagnostic)> {
    let of_names = program.diagnostics.iter().map(|(file, found)| (*file, found));
    found_in_reading(&program.project).chain(of_names)
}

fn found_in_reading(project: &Project) -> impl Iterator<Item = (FileId, &Diagnostic)> {
    project.reported().flat_map(|(id, file)| file.diagnostics.iter().map(move |found| (id, found)))
}
