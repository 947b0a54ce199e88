//! The source files that the program also reads or writes as data.

use std::path::Path;

use hornflow_ir::internal::model::{FileId, Place};
use hornflow_ir::internal::refs::{Form, Meeting, text_of};
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::Term;

use super::{Ask, Fate, Reach};
use crate::safety::obstacle::ObstacleKind;

/// Whether a wildcard, a template or a piece of a path may lead to a file. One without an
/// extension only counts for a file of facts, whose name or folder it must be.
fn may_lead_to(text: &str, file: &SourceFile) -> bool {
    let (written, folder) = (Path::new(text), file.path.parent().and_then(Path::file_name));
    let (Some(name), Some(own)) = (written.file_name(), file.path.file_name()) else {
        return false;
    };
    let (name, own) = (name.to_string_lossy(), own.to_string_lossy());
    let start = name.find(['*', '?', '~']).map(|at| &name[..at]);
    let in_folder = written.parent().and_then(Path::file_name).is_none_or(|it| Some(it) == folder);
    match (written.extension(), start) {
        (Some(kind), Some(start)) => {
            Some(kind) == file.path.extension() && in_folder && own.starts_with(start)
        }
        (Some(_), None) => name == own,
        (None, _) => {
            let is_named = [folder, file.path.file_stem()].contains(&written.file_name());
            is_named
                && file.items.iter().all(|item| !Form::is_neck(file.term(item).name().as_str(), 2))
        }
    }
}

impl<'a> Reach<'_, 'a> {
    /// A term that is, or goes into, the path of a file that is opened.
    pub(super) fn opened(&mut self, meeting: &Meeting<'a, Ask>, name: Term<'a>) {
        let Some(text) = text_of(name) else {
            // `alias(folder/name)`
            let is_path = meeting.path().is_empty() && (name.arity() == 1 || name.is("/", 2));
            return name.args().filter(|_| is_path).for_each(|part| {
                self.search.ask_on(meeting, part, meeting.question(), meeting.module(), &[])
            });
        };
        let is_whole = meeting.question().fate == Fate::Opened { is_whole: true };
        let mut files =
            if is_whole { self.modules.files_named(text.as_str(), false) } else { Vec::new() };
        let loose = self.data_files.iter().filter(|it| may_lead_to(text.as_str(), it.1));
        files.extend(loose.map(|it| it.0));
        let place = Place { file: meeting.unit.file, span: name.span() };
        files.into_iter().for_each(|file| self.read_as_data(meeting, file, place));
    }

    pub(super) fn read_as_data(&mut self, meeting: &Meeting<'a, Ask>, file: FileId, place: Place) {
        let references = self.modules.program.refs().of_file(file);
        for id in references.iter().filter_map(|it| it.callee.defined()) {
            self.facts.obstruct(id, self.obstacle(ObstacleKind::Stored, place, meeting.trail()));
        }
    }
}

/// The files that have no directive, and that no load names.
pub(super) fn data_files(files: &[SourceFile]) -> Vec<(FileId, &SourceFile)> {
    let mut is_loaded = vec![false; files.len()];
    let targets = files.iter().flat_map(|file| &file.loads).filter_map(|load| load.target);
    targets.for_each(|target| is_loaded[target.index()] = true);
    let all = (0..).map(FileId).zip(files).filter(|(id, _)| !is_loaded[id.index()]);
    all.filter(|(_, file)| !file.items.iter().any(|item| item.is_directive)).collect()
}
