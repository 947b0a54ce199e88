//! Baselines for any command whose findings have a file and a key.
//!
//! Entries go into the file that `check` writes, under the command's name as their rule. So one
//! file can serve several commands, and each leaves the others' entries alone.

use std::collections::BTreeSet;

use hornflow_ir::Program;
use hornflow_ir::internal::model::FileId;

use super::{Baseline, Identity, relative};

/// The entries of a baseline that one run of a command answers for.
pub struct KeyedBaseline<'a> {
    baseline: Baseline,
    program: &'a Program,
    rule: &'static str,
    covers_key: Box<dyn Fn(&str) -> bool + 'a>,
    /// The paths of the files that are reported on, from the baseline's folder.
    files: BTreeSet<String>,
}

impl Baseline {
    /// The entries under `rule`, in the files that `program` reports on.
    pub fn keyed<'a>(self, program: &'a Program, rule: &'static str) -> KeyedBaseline<'a> {
        let files = program.project.reported().map(|(_, file)| relative(&self.folder, &file.path));
        let files = files.collect();
        KeyedBaseline { baseline: self, program, rule, covers_key: Box::new(|_| true), files }
    }
}

impl<'a> KeyedBaseline<'a> {
    /// Leaves alone the entries whose key this run could not have found.
    #[must_use]
    pub fn covering(self, covers_key: impl Fn(&str) -> bool + 'a) -> KeyedBaseline<'a> {
        KeyedBaseline { covers_key: Box::new(covers_key), ..self }
    }

    /// Drops the findings that are listed, and counts the entries that no finding matched.
    /// A key should hold no line number.
    pub fn subtract<T>(
        &self,
        findings: &mut Vec<T>,
        file_and_key: impl Fn(&T) -> (FileId, String),
    ) -> usize {
        let mut left = self.baseline.counts.clone();
        findings.retain(|finding| match left.get_mut(&self.identity(file_and_key(finding))) {
            Some(count @ 1..) => {
                *count -= 1;
                false
            }
            _ => true,
        });
        let stale = left.iter().filter(|(identity, _)| self.covers(identity));
        stale.fold(0, |sum, (_, &count)| count.saturating_add(sum))
    }

    /// Replaces its entries by the findings, and writes the file.
    pub fn record<T>(
        &mut self,
        findings: &[T],
        file_and_key: impl Fn(&T) -> (FileId, String),
    ) -> Result<(), String> {
        let mut counts = std::mem::take(&mut self.baseline.counts);
        counts.retain(|identity, _| {
            !self.covers(identity) && self.baseline.folder.join(&identity.0).exists()
        });
        for finding in findings {
            let count = counts.entry(self.identity(file_and_key(finding))).or_default();
            *count = count.saturating_add(1);
        }
        self.baseline.counts = counts;
        let path = self.baseline.path.display();
        self.baseline.save().map_err(|error| format!("cannot write {path}: {error}"))
    }

    fn identity(&self, (file, key): (FileId, String)) -> Identity {
        let path = relative(&self.baseline.folder, &self.program.project.file(file).path);
        (path, self.rule.to_owned(), key)
    }

    fn covers(&self, (file, rule, key): &Identity) -> bool {
        rule == self.rule && self.files.contains(file) && (self.covers_key)(key)
    }
}
