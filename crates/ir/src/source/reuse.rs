//! Files that an earlier load has read already.

use std::cell::RefCell;
use std::mem;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use hashbrown::HashMap;
use hornflow_syntax::Source;

use super::Loader;
use super::link::Lookup;
use super::locate::Spec;
use super::project::SourceFile;
use super::read::Header;
use super::settings::Settings;

/// What one load has read, for the next to reuse.
///
/// A file is reused only if all that its reading depended on is the same: its header, its text, the
/// settings that it inherited, and the answer to each look-up. So a load gives the same project
/// with a cache as without.
#[derive(Debug, Default)]
pub struct ReadCache(Mutex<Generations>);

#[derive(Debug, Default)]
struct Generations {
    previous: Records,
    current: Records,
    parsed: usize,
}

/// A file has several if it was read again with the settings of other files.
type Records = HashMap<PathBuf, Vec<Arc<Record>>>;

#[derive(Debug)]
struct Record {
    header: Header,
    inherited: Settings,
    lookups: Vec<(Spec, Lookup)>,
    file: SourceFile,
}

impl<'a> Loader<'a> {
    /// Reuses what the last load with this cache has read.
    #[doc(hidden)]
    #[must_use]
    pub fn reusing(self, cache: &'a ReadCache) -> Loader<'a> {
        Loader { cache: Some(cache), ..self }
    }

    /// As [`Header::read`].
    pub(super) fn read(
        self,
        header: Header,
        source: Source,
        inherited: Settings,
        lookup: &dyn Fn(&Spec) -> Lookup,
    ) -> SourceFile {
        match self.cache {
            Some(cache) => cache.read(header, source, inherited, lookup),
            None => header.read(source, inherited, lookup),
        }
    }
}

impl ReadCache {
    /// How many texts all loads have had to parse.
    pub fn parsed(&self) -> usize {
        self.lock().parsed
    }

    /// Ends a load, and forgets what it did not use.
    pub(super) fn finish_load(&self) {
        let mut generations = self.lock();
        generations.previous = mem::take(&mut generations.current);
    }

    fn read(
        &self,
        header: Header,
        source: Source,
        inherited: Settings,
        lookup: &dyn Fn(&Spec) -> Lookup,
    ) -> SourceFile {
        let earlier = self.lock().previous.get(&header.path).cloned().unwrap_or_default();
        let still_holds = |record: &Arc<Record>| {
            (&record.header, &record.inherited) == (&header, &inherited)
                && record.file.source.text() == source.text()
                && record.lookups.iter().all(|(spec, answer)| lookup(spec) == *answer)
        };
        let record = earlier.into_iter().find(still_holds).unwrap_or_else(|| {
            self.lock().parsed += 1;
            let lookups = RefCell::new(Vec::new());
            let file = header.clone().read(source.clone(), inherited.clone(), &|spec| {
                let answer = lookup(spec);
                lookups.borrow_mut().push((spec.clone(), answer.clone()));
                answer
            });
            Arc::new(Record { header, inherited, lookups: lookups.into_inner(), file })
        });
        // The same text may now be stored in another encoding.
        let file = SourceFile { source, ..record.file.clone() };
        self.lock().current.entry(file.path.clone()).or_default().push(record);
        file
    }

    fn lock(&self) -> MutexGuard<'_, Generations> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
