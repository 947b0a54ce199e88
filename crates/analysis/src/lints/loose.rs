//! Files that a project keeps as input for its tests or tools, which may be in a language of its own.

use std::path::Path;

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::model::{FileId, PredId};
use hornflow_ir::internal::prolog::module_header;
use hornflow_ir::{Language, Program};

use super::Rule;

/// A project with so many modules is taken to keep its program in modules.
const MODULES: usize = 5;

/// So many loose files in a folder are a collection.
const IN_FOLDER: usize = 4;

/// Whether a rule takes for granted that a clause is run as Prolog runs it.
pub(super) fn presumes_prolog(rule: Rule) -> bool {
    use Rule::*;
    matches!(
        rule,
        NeverSucceeds
            | UnboundInput
            | UnboundOutput
            | ImpossibleCall
            | StaleVariable
            | UnusedArgument
    )
}

/// In a project of modules, the files that nothing loads and that seem to be its input: collections
/// of files that are no modules and load nothing, and those that stand among tests and are none.
pub(super) fn loose_files(program: &Program) -> HashSet<FileId> {
    let project = &program.project;
    let files = || project.reported().filter(|(_, file)| file.language == Language::Prolog);
    if files().filter(|(_, file)| module_header(file).is_some()).nth(MODULES - 1).is_none() {
        return HashSet::new();
    }
    let loads = project.files.iter().flat_map(|file| file.followed_loads());
    let loaded: HashSet<FileId> = loads.filter_map(|load| load.target).collect();
    let (mut found, mut folders) = (HashSet::new(), HashMap::<_, Vec<FileId>>::new());
    // A project that stands in such a folder as a whole is no test.
    let folder = files().next().map(|(_, file)| file.path.parent());
    let has_folders = files().any(|(_, file)| Some(file.path.parent()) != folder);
    let speaks_of_tests =
        |it: &Path| it.file_name().is_some_and(|it| it.to_string_lossy().contains("test"));
    for (id, file) in files().filter(|(id, _)| !loaded.contains(id)) {
        if module_header(file).is_none() && file.followed_loads().next().is_none() {
            folders.entry(file.path.parent()).or_default().push(id);
        } else if has_folders
            && file.path.parent().is_some_and(speaks_of_tests)
            && !speaks_of_tests(&file.path)
        {
            found.insert(id);
        }
    }
    // A unit test or an entry point shows that a file is run.
    for (id, predicate) in (0..).map(PredId).zip(&program.predicates) {
        if found.contains(&predicate.place.file) && program.resolver().hook(id).is_some() {
            found.remove(&predicate.place.file);
        }
    }
    found.extend(folders.into_values().filter(|own| own.len() >= IN_FOLDER).flatten());
    found
}
