//! Which files are known to run together. A project may hold several programs, in which one name
//! means different things.

use hornflow_ir::Program;
use hornflow_ir::internal::model::{Components, FileId, Lists, PredId};

pub(super) struct Kinship {
    /// Files that load each other, or a third, directly or not. Libraries join none.
    groups: Components,
    /// For each file, the predicates that start in it.
    predicates: Lists,
}

impl Kinship {
    pub fn new(program: &Program) -> Kinship {
        let (count, mut edges) = (program.project.files.len(), Vec::new());
        for (from, file) in (0..).zip(&program.project.files) {
            let own = file.followed_loads().filter(|load| load.library.is_none());
            edges.extend(
                own.filter_map(|load| load.target).flat_map(|to| [(from, to.0), (to.0, from)]),
            );
        }
        let mut groups = Components::default();
        groups.find(&Lists::grouped(count, edges.into_iter()), 0..count as u32);
        let homes = program.predicates.iter().zip(0..).map(|(it, id)| (it.place.file.0, id));
        Kinship { groups, predicates: Lists::grouped(count, homes) }
    }

    /// Whether only its name links a predicate with a file: it stands in another folder, no load
    /// joins the two files, and the one uses nothing else of the other.
    pub fn is_stranger(&self, program: &Program, file: FileId, id: PredId) -> bool {
        let predicate = program.predicate(id);
        let home = predicate.place.file;
        let folder = |id| program.project.file(id).path.parent();
        let is_used = |&other: &u32| {
            program.predicate(PredId(other)).name != predicate.name
                && program.refs().to(PredId(other)).any(|it| it.place.file == file)
        };
        program.project.file(home).role.is_reported()
            && !predicate.exported
            && folder(file) != folder(home)
            && self.groups.of(file.0) != self.groups.of(home.0)
            && !self.predicates.get(home.0).iter().any(is_used)
    }
}
