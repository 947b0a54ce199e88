//! One run of a [`Loader`].

use std::cmp::Reverse;
use std::mem;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use hashbrown::{HashMap, HashSet};
use hornflow_syntax::{Diagnostic, Source};
use rayon::prelude::*;

use super::demand::Demand;
use super::link::{Links, Lookup};
use super::locate::{Found, Located, Locator, Spec};
use super::read::Header;
use super::search_path::SearchPaths;
use super::settings::{Setting, Settings};
use super::{Input, Loader, other_languages, stray_operators};
use crate::front::mercury::Siblings;
use crate::model::origin::FileId;
use crate::source::project::{
    FileRole, Language, LoadKind, LoadTime, Need, Project, SourceFile, Whereabouts,
};

/// A third round is needed only where a directive cannot be read without the operators that
/// another brings. The bound ends directives that undo each other.
const MOST_ROUNDS: usize = 16;

/// A module with more bytes is read to its end only once the operators that it imports are known,
/// as reading it twice would keep all other threads waiting.
const LARGE_FILE: usize = 1 << 18;

pub(super) fn load(loader: Loader<'_>, inputs: Vec<Input>) -> Project {
    let inputs = distinct(loader, inputs);
    let mut session = Session {
        loader,
        locator: Locator::new(loader.files, &inputs),
        operators: loader.operators.iter().copied().map(Setting::Operator).collect(),
        top: top_folder(&inputs),
        files: Vec::new(),
        by_identity: HashMap::new(),
        due: HashSet::new(),
        skipped: Vec::new(),
    };
    session.update_search_paths();
    let (excluded, wanted): (Vec<_>, Vec<_>) =
        inputs.iter().cloned().partition(|(input, _)| input.is_excluded);
    session.open(&wanted, Opening::First);
    session.follow_mercury_imports();
    session.follow_loads();
    session.settle();
    while session.read_demanded() {
        session.follow_loads();
        session.settle();
    }
    let excluded =
        excluded.iter().filter_map(|(_, identity)| *session.by_identity.get(identity)?);
    let excluded = excluded.collect();
    session.finish(&excluded)
}

/// The deepest folder that holds all of the project's files.
fn top_folder(inputs: &[(Input, PathBuf)]) -> PathBuf {
    let mut given = inputs.iter().filter(|(input, _)| input.role != FileRole::Library);
    let Some((first, _)) = given.next() else { return PathBuf::new() };
    // The paths are sorted, so what the first and the last share, all share.
    let last = given.next_back().map_or(first, |(last, _)| last);
    let shared = first.path.ancestors().skip(1).find(|folder| last.path.starts_with(folder));
    shared.map(Path::to_owned).unwrap_or_default()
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
    /// The operators that the user gave.
    operators: Settings,
    top: PathBuf,
    files: Vec<SourceFile>,
    /// The files that must be read again: large ones, and those for which new search paths changed
    /// what they found.
    due: HashSet<usize>,
    /// None for a file that was skipped.
    by_identity: HashMap<PathBuf, Option<FileId>>,
    skipped: Vec<(PathBuf, &'static str)>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Opening {
    /// A round of reading again is sure to follow.
    First,
    Later,
}

impl Session<'_> {
    fn open(&mut self, inputs: &[(Input, PathBuf)], opening: Opening) {
        // Sizes differ widely, so each file is a job of its own.
        let jobs = inputs.par_iter().with_max_len(1);
        let opened: Vec<_> = jobs.map(|(input, _)| self.open_one(input, opening)).collect();
        for ((input, identity), outcome) in inputs.iter().zip(opened) {
            let id = outcome.is_ok().then(|| FileId::new(self.files.len()));
            self.by_identity.insert(identity.clone(), id);
            match outcome {
                Ok(mut file) => {
                    if file.is_skimmed && !self.reads_on_demand(input) {
                        file.is_skimmed = false;
                        self.due.insert(self.files.len());
                    }
                    self.files.push(file);
                }
                Err(_) if input.role == FileRole::Library => {}
                Err(language) => self.skipped.push((input.path.clone(), language)),
            }
        }
    }

    fn reads_on_demand(&self, input: &Input) -> bool {
        self.loader.need == Need::Findings
            && (input.role, input.language) == (FileRole::Library, Language::Prolog)
    }

    /// The file, or the other language that it is in.
    fn open_one(&self, input: &Input, opening: Opening) -> Result<SourceFile, &'static str> {
        let Input { ref path, language, role, tentative, .. } = *input;
        let _span = tracing::trace_span!("read", ?path).entered();
        let dialect = self.loader.dialect_of(language, path);
        let skims = self.reads_on_demand(input);
        let mut header = Header { path: path.clone(), language, dialect, role, skims };
        let source = match self.loader.files.source(path) {
            Ok(Ok(source)) => source,
            Ok(Err(error)) => return Ok(header.fail(error.to_string())),
            Err(error) => return Ok(header.fail(format!("cannot read the file: {error}"))),
        };
        header.skims |= (opening, language) == (Opening::First, Language::Prolog)
            && source.text().len() > LARGE_FILE;
        let lookup = |spec: &Spec| self.lookup(spec, path, language, &Links::default());
        let file = self.loader.read(header, source, self.operators.clone(), &lookup);
        tentative.then(|| other_languages::language_of(&file)).flatten().map_or(Ok(file), Err)
    }

    fn lookup(&self, spec: &Spec, from: &Path, language: Language, links: &Links) -> Lookup {
        let located = self.locator.find(spec, from, language);
        let id = located.found.as_ref().and_then(|found| *self.by_identity.get(&found.identity)?);
        Lookup { located, interface: id.and_then(|id| links.interfaces.get(id.index())?.clone()) }
    }

    /// Hands the locator the search paths of all files. If they are new, every file that is named
    /// with an alias is looked for again.
    fn update_search_paths(&mut self) -> bool {
        let paths = SearchPaths::new(self.loader.search_paths, &self.top, &self.files);
        if !self.locator.set_search_paths(paths) {
            return false;
        }
        let relocate = |(index, file): (usize, &mut SourceFile)| {
            let again = |spec: &Spec, old: &mut Located| {
                spec.alias.is_some() && {
                    let new = self.locator.find(spec, &file.path, file.language);
                    mem::replace(old, new).found != old.found
                }
            };
            let imports = file.outline.imports.iter_mut();
            let imports = imports.map(|it| again(&it.spec, &mut it.lookup.located));
            let imports_changed = imports.fold(false, |any, changed| any | changed);
            let tests_changed = file.outline.tested.iter_mut().any(|(spec, old)| again(spec, old));
            (tests_changed || (imports_changed && !file.unreadable.is_empty())).then_some(index)
        };
        let changed: Vec<_> = self.files.par_iter_mut().enumerate().filter_map(relocate).collect();
        self.due.extend(changed);
        true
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
            self.open(&wanted, Opening::Later);
        }
    }

    /// Opens the files that the others load, and sets every load's target.
    fn follow_loads(&mut self) {
        let mut followed = 0;
        while followed < self.files.len() {
            if self.update_search_paths() {
                followed = 0;
            }
            let (mut wanted, mut seen, mut sets) = (Vec::new(), HashSet::new(), HashSet::new());
            for file in &self.files[followed..] {
                for Located { found, candidates, .. } in
                    file.outline.imports.iter().map(|import| &import.lookup.located)
                {
                    let candidates = candidates.iter().filter(|set| sets.insert(address(set)));
                    for found in found.iter().chain(candidates.flat_map(|set| set.iter())) {
                        if !self.by_identity.contains_key(&found.identity)
                            && seen.insert(&found.identity)
                        {
                            let input = Input::new(&found.path).language(file.language);
                            let input = Input { role: FileRole::Loaded, ..input };
                            wanted.push((input, found.identity.clone()));
                        }
                    }
                }
            }
            drop(seen);
            followed = self.files.len();
            self.open(&wanted, Opening::Later);
        }
        self.files.iter_mut().for_each(|file| aim_loads(file, &self.by_identity));
    }

    /// Reads files again until each has seen the settings that loading it would give.
    fn settle(&mut self) {
        for _ in 1..MOST_ROUNDS {
            if !self.read_outdated() {
                break;
            }
            self.follow_loads();
        }
    }

    /// Reads again the files that lacked a setting, and says whether there were any.
    fn read_outdated(&mut self) -> bool {
        let links = Links::new(&self.files, &self.operators);
        let due = mem::take(&mut self.due);
        let count = self.read_again(&links, |index, file| {
            !file.failed && (due.contains(&index) || links.outdates(index, file))
        });
        self.files.iter_mut().enumerate().for_each(|(index, file)| links.note(index, file));
        count > 0
    }

    /// Reads the skimmed files that the others reach, and says whether there were any.
    fn read_demanded(&mut self) -> bool {
        if !self.files.iter().any(|file| file.is_skimmed) {
            return false;
        }
        let (mut demand, mut count) = (Demand::new(&self.files), 0);
        let links = std::cell::OnceCell::new();
        loop {
            let wanted = demand.next_wanted(&self.files);
            if wanted.is_empty() {
                return count > 0;
            }
            let links = links.get_or_init(|| Links::new(&self.files, &self.operators));
            wanted.iter().for_each(|&index| self.files[index].is_skimmed = false);
            count += self.read_again(links, |index, _| wanted.binary_search(&index).is_ok());
        }
    }

    /// Reads the files that are due with the settings of `links`, and counts them.
    fn read_again(
        &mut self,
        links: &Links,
        is_due: impl Fn(usize, &SourceFile) -> bool + Sync,
    ) -> usize {
        let mut files = mem::take(&mut self.files);
        let all = files.par_iter_mut().enumerate();
        let mut due: Vec<_> = all.filter(|(index, file)| is_due(*index, file)).collect();
        // The largest start first, so that no thread is left alone with one.
        due.sort_by_key(|(_, file)| Reverse(file.source.text().len()));
        let read = due.into_iter().par_bridge().map(|(index, file)| {
            tracing::debug!(path = ?file.path, "reading again");
            let source = mem::replace(&mut file.source, Source::new(""));
            let lookup = |spec: &Spec| self.lookup(spec, &file.path, file.language, links);
            *file =
                self.loader.read(file.header(), source, links.inherited[index].clone(), &lookup);
            aim_loads(file, &self.by_identity);
        });
        let count = read.count();
        self.files = files;
        count
    }

    /// Says of each load how sure its target is, and gives the sets of candidates.
    fn place_loads(&mut self) -> Vec<Box<[FileId]>> {
        let (mut sets, mut numbers) = (Vec::new(), HashMap::new());
        for file in &mut self.files {
            for (load, import) in file.loads.iter_mut().zip(&file.outline.imports) {
                let located = &import.lookup.located;
                let is_tested = || file.outline.tested.iter().any(|(it, _)| *it == import.spec);
                let is_optional = || load.time == LoadTime::Skipped && is_tested();
                load.whereabouts = match &located.candidates {
                    _ if located.is_missing && !is_optional() => Whereabouts::Missing,
                    Some(set) => {
                        Whereabouts::OneOf(*numbers.entry(address(set)).or_insert_with(|| {
                            let ids = set.iter().filter_map(|it| self.by_identity[&it.identity]);
                            sets.push(ids.collect());
                            sets.len() as u32 - 1
                        }))
                    }
                    None if load.target.is_some() => Whereabouts::Found,
                    None => Whereabouts::Elsewhere,
                };
            }
        }
        sets
    }

    fn finish(mut self, excluded: &HashSet<FileId>) -> Project {
        let mut candidates = self.place_loads();
        let Session { mut files, skipped, loader, .. } = self;
        follow_includes(&mut files, excluded);
        let mut numbered: Vec<_> = files.into_iter().enumerate().collect();
        numbered.sort_by_cached_key(|(_, file)| (!file.role.is_reported(), file.path.clone()));
        let mut ids = vec![FileId(0); numbered.len()];
        numbered.iter().enumerate().for_each(|(new, (old, _))| ids[*old] = FileId::new(new));
        let mut files: Vec<_> = numbered.into_iter().map(|(_, file)| file).collect();
        stray_operators::explain(&mut files);
        for load in files.iter_mut().flat_map(|file| &mut file.loads) {
            load.target = load.target.map(|old| ids[old.index()]);
        }
        for id in candidates.iter_mut().flatten() {
            *id = ids[id.index()];
        }
        Project { files, skipped, candidates, need: loader.need, ..Project::default() }
    }
}

/// Sets the target of each load whose file has been opened.
fn aim_loads(file: &mut SourceFile, by_identity: &HashMap<PathBuf, Option<FileId>>) {
    for (load, import) in file.loads.iter_mut().zip(&file.outline.imports) {
        let found = import.lookup.located.found.as_ref();
        load.target = found.and_then(|found| *by_identity.get(&found.identity)?);
    }
}

/// Many loads share one set of candidates, which this tells from the others.
fn address(set: &Arc<[Found]>) -> *const Found {
    set.as_ptr()
}

/// Marks what reported files include, cuts cycles, and warns of those and of missing files.
fn follow_includes(files: &mut [SourceFile], excluded: &HashSet<FileId>) {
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
                _ if load.kind != LoadKind::Include || load.time != LoadTime::Directive => {}
                None => warn(&mut files[file], next, "the included file was not found"),
                Some(target) if open[target] => {
                    files[file].loads[next].target = None;
                    warn(&mut files[file], next, "this `include` closes a cycle, and is ignored");
                }
                Some(target) if !mem::replace(&mut seen[target], true) => {
                    if files[file].role.is_reported()
                        && files[target].role == FileRole::Loaded
                        && !excluded.contains(&FileId::new(target))
                    {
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
