//! One run of a [`Loader`].

use std::mem;
use std::path::{Path, PathBuf};

use hashbrown::{HashMap, HashSet};
use hornflow_syntax::{Diagnostic, Source};
use rayon::prelude::*;

use super::link::{Links, Lookup};
use super::locate::{Locator, Spec};
use super::read::Header;
use super::settings::Settings;
use super::{Input, Loader, other_languages};
use crate::front::mercury::Siblings;
use crate::model::origin::FileId;
use crate::source::project::{FileRole, Language, LoadKind, Project, SourceFile};

/// A third round is needed only where a directive cannot be read without the operators that
/// another brings. The bound ends directives that undo each other.
const MOST_ROUNDS: usize = 16;

pub(super) fn load(loader: Loader<'_>, inputs: Vec<Input>) -> Project {
    let inputs = distinct(loader, inputs);
    let mut session = Session {
        loader,
        locator: Locator::new(loader.files, &inputs),
        files: Vec::new(),
        by_identity: HashMap::new(),
        skipped: Vec::new(),
    };
    session.open(&inputs);
    session.follow_mercury_imports();
    session.follow_loads();
    for _ in 1..MOST_ROUNDS {
        if !session.read_outdated() {
            break;
        }
        session.follow_loads();
    }
    session.finish()
}

/// The inputs with their identities, each file once, in the order of their paths.
fn distinct(loader: Loader<'_>, inputs: Vec<Input>) -> Vec<(Input, PathBuf)> {
    let identify = |input: Input| {
        let identity = loader.files.identity(&input.path).unwrap_or_else(|| input.path.clone());
        (input, identity)
    };
    let mut inputs: Vec<_> = inputs.into_par_iter().map(identify).collect();
    let mut seen = HashSet::new();
    inputs.retain(|(_, identity)| seen.insert(identity.as_os_str().to_owned()));
    inputs.sort_by(|(a, _), (b, _)| a.path.cmp(&b.path));
    inputs
}

/// Until [`Session::finish`], a [`FileId`] is an index of `files`.
struct Session<'a> {
    loader: Loader<'a>,
    locator: Locator<'a>,
    files: Vec<SourceFile>,
    /// None for a file that was skipped.
    by_identity: HashMap<PathBuf, Option<FileId>>,
    skipped: Vec<(PathBuf, &'static str)>,
}

impl Session<'_> {
    fn open(&mut self, inputs: &[(Input, PathBuf)]) {
        // Sizes differ widely, so each file is a job of its own.
        let jobs = inputs.par_iter().with_max_len(1);
        let opened: Vec<_> = jobs.map(|(input, _)| self.open_one(input)).collect();
        for ((input, identity), outcome) in inputs.iter().zip(opened) {
            let id = outcome.is_ok().then(|| FileId::new(self.files.len()));
            self.by_identity.insert(identity.clone(), id);
            match outcome {
                Ok(file) => self.files.push(file),
                Err(_) if input.role == FileRole::Library => {}
                Err(language) => self.skipped.push((input.path.clone(), language)),
            }
        }
    }

    /// The file, or the other language that it is in.
    fn open_one(&self, input: &Input) -> Result<SourceFile, &'static str> {
        let Input { ref path, language, role, tentative } = *input;
        let _span = tracing::trace_span!("read", ?path).entered();
        let dialect = self.loader.dialect_of(language, path);
        let header = Header { path: path.clone(), language, dialect, role };
        let source = match self.loader.files.read(path).map(Source::decode) {
            Ok(Ok(source)) => source,
            Ok(Err(error)) => return Ok(header.fail(error.to_string())),
            Err(error) => return Ok(header.fail(format!("cannot read the file: {error}"))),
        };
        let lookup = |spec: &Spec| self.lookup(spec, path, language, &Links::default());
        let file = header.read(source, Settings::default(), &lookup);
        tentative.then(|| other_languages::language_of(&file)).flatten().map_or(Ok(file), Err)
    }

    fn lookup(&self, spec: &Spec, from: &Path, language: Language, links: &Links) -> Lookup {
        let found = self.locator.find(spec, from, language);
        let id = found.as_ref().and_then(|found| *self.by_identity.get(&found.identity)?);
        Lookup { found, interface: id.and_then(|id| links.interfaces.get(id.index())?.clone()) }
    }

    /// Opens the Mercury modules that lie beside the files that need them.
    fn follow_mercury_imports(&mut self) {
        let (mut siblings, mut followed) = (Siblings::default(), 0);
        while followed < self.files.len() {
            let (mut wanted, mut seen) = (Vec::new(), HashSet::new());
            for path in siblings.wanted_by(&self.files[followed..]) {
                if let Some(identity) = self.loader.files.identity(&path)
                    && !self.by_identity.contains_key(&identity)
                    && seen.insert(identity.clone())
                {
                    let input = Input::new(path).tentative();
                    wanted.push((Input { role: FileRole::Loaded, ..input }, identity));
                }
            }
            followed = self.files.len();
            self.open(&wanted);
        }
    }

    /// Opens the files that the others load, and sets every load's target.
    fn follow_loads(&mut self) {
        let mut followed = 0;
        while followed < self.files.len() {
            let (mut wanted, mut seen) = (Vec::new(), HashSet::new());
            for file in &self.files[followed..] {
                for found in file.outline.imports.iter().flat_map(|import| &import.lookup.found) {
                    if !self.by_identity.contains_key(&found.identity)
                        && seen.insert(&found.identity)
                    {
                        let input = Input::new(&found.path).language(file.language);
                        wanted.push((
                            Input { role: FileRole::Loaded, ..input },
                            found.identity.clone(),
                        ));
                    }
                }
            }
            drop(seen);
            followed = self.files.len();
            self.open(&wanted);
        }
        for file in &mut self.files {
            for (load, import) in file.loads.iter_mut().zip(&file.outline.imports) {
                let found = import.lookup.found.as_ref();
                load.target = found.and_then(|found| self.by_identity[&found.identity]);
            }
        }
    }

    /// Reads again the files that lacked a setting, and says whether there were any.
    fn read_outdated(&mut self) -> bool {
        let links = Links::new(&self.files);
        let mut files = mem::take(&mut self.files);
        let outdated = files.par_iter_mut().enumerate().with_max_len(1);
        let outdated =
            outdated.filter(|(index, file)| !file.failed && links.outdates(*index, file));
        let read = outdated.map(|(index, file)| {
            tracing::debug!(path = ?file.path, "reading again with the settings of other files");
            let source = mem::replace(&mut file.source, Source::new(""));
            let lookup = |spec: &Spec| self.lookup(spec, &file.path, file.language, &links);
            *file = file.header().read(source, links.inherited[index].clone(), &lookup);
        });
        let count = read.count();
        self.files = files;
        count > 0
    }

    fn finish(self) -> Project {
        let Session { mut files, skipped, .. } = self;
        follow_includes(&mut files);
        let mut numbered: Vec<_> = files.into_iter().enumerate().collect();
        numbered.sort_by_cached_key(|(_, file)| (!file.role.is_reported(), file.path.clone()));
        let mut ids = vec![FileId(0); numbered.len()];
        numbered.iter().enumerate().for_each(|(new, (old, _))| ids[*old] = FileId::new(new));
        let mut files: Vec<_> = numbered.into_iter().map(|(_, file)| file).collect();
        for load in files.iter_mut().flat_map(|file| &mut file.loads) {
            load.target = load.target.map(|old| ids[old.index()]);
        }
        Project { files, skipped }
    }
}

/// Marks what reported files include, cuts cycles, and warns of those and of missing files.
fn follow_includes(files: &mut [SourceFile]) {
    let mut roots: Vec<_> = (0..files.len()).collect();
    roots.sort_by_key(|&file| !files[file].role.is_reported());
    let (mut seen, mut open) = (vec![false; files.len()], vec![false; files.len()]);
    for root in roots {
        let first_visit = !mem::replace(&mut seen[root], true);
        let mut stack = Vec::from_iter(first_visit.then_some((root, 0)));
        while let Some((file, next)) = stack.pop() {
            open[file] = next < files[file].loads.len();
            let Some(&load) = files[file].loads.get(next) else { continue };
            stack.push((file, next + 1));
            match load.target.map(FileId::index) {
                _ if load.kind != LoadKind::Include => {}
                None => warn(&mut files[file], next, "the included file was not found"),
                Some(target) if open[target] => {
                    files[file].loads[next].target = None;
                    warn(&mut files[file], next, "this `include` closes a cycle, and is ignored");
                }
                Some(target) if !mem::replace(&mut seen[target], true) => {
                    if files[file].role.is_reported() && files[target].role == FileRole::Loaded {
                        files[target].role = FileRole::Included;
                    }
                    stack.push((target, 0));
                }
                Some(_) => {}
            }
        }
    }
    for file in files {
        file.diagnostics.sort_by_key(|diagnostic| diagnostic.span().start());
    }
}

fn warn(file: &mut SourceFile, load: usize, message: &str) {
    let span = file.items[file.loads[load].item as usize].span;
    file.diagnostics.push(Diagnostic::warning(span, message));
}
