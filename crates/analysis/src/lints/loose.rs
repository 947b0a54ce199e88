//! Files that a project keeps as input for its tests or tools, which may be in a language of its own.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::model::FileId;
use hornflow_ir::internal::prolog::module_header;
use hornflow_ir::{Language, Project};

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
            | SingletonVariable
            | StaleVariable
            | UnusedArgument
    )
}

/// In a project of modules, the collections of files that are no modules, load nothing and are not loaded.
pub(super) fn loose_files(project: &Project) -> HashSet<FileId> {
    let files = project.reported().filter(|(_, file)| file.language == Language::Prolog);
    let (modules, mut others): (Vec<_>, Vec<_>) =
        files.partition(|(_, file)| module_header(file).is_some());
    let loads = project.files.iter().flat_map(|file| file.followed_loads());
    let loaded: HashSet<FileId> = loads.filter_map(|load| load.target).collect();
    others.retain(|(id, file)| {
        modules.len() >= MODULES && !loaded.contains(id) && file.followed_loads().next().is_none()
    });
    let mut folders = HashMap::<_, Vec<FileId>>::new();
    others.iter().for_each(|(id, file)| folders.entry(file.path.parent()).or_default().push(*id));
    folders.into_values().filter(|own| own.len() >= IN_FOLDER).flatten().collect()
}
