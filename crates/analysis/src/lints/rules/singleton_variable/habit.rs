//! Where singletons are a habit, one more is no sign of a slip.

use std::path::Path;

use hashbrown::{HashMap, HashSet};
use hornflow_ir::Project;
use hornflow_ir::internal::model::FileId;

use super::Singleton;

/// So many clauses with a singleton make a habit: in a file, and in several files of one folder.
const IN_FILE: usize = 6;
const IN_FOLDER: usize = 10;
const FILES_IN_FOLDER: usize = 3;

pub(super) fn folder(project: &Project, file: FileId) -> Option<&Path> {
    project.file(file).path.parent()
}

/// Keeps one for each line, and where they are a habit only those that look misspelt.
pub(super) fn keep_likely_slips(project: &Project, all: &mut Vec<Singleton>) {
    let clauses: HashSet<_> = all.iter().map(|it| (it.finding.place.file, it.item)).collect();
    let (mut in_file, mut in_folder) =
        (HashMap::<_, usize>::new(), HashMap::<_, (usize, usize)>::new());
    clauses.iter().for_each(|&(file, _)| *in_file.entry(file).or_default() += 1);
    for (&file, count) in &in_file {
        let (files, clauses) = in_folder.entry(folder(project, file)).or_default();
        (*files, *clauses) = (*files + 1, *clauses + count);
    }
    let mut lines = HashSet::new();
    all.sort_by_key(|it| (!it.is_misspelt, it.finding.place));
    all.retain(|it| {
        let place = it.finding.place;
        let (files, clauses) = in_folder[&folder(project, place.file)];
        let is_habit =
            in_file[&place.file] >= IN_FILE || files >= FILES_IN_FOLDER && clauses >= IN_FOLDER;
        let line = project.file(place.file).source.line(place.span.start());
        (it.is_misspelt || !is_habit) && lines.insert((place.file, line))
    });
}
