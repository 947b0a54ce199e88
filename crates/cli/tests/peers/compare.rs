//! Generalizations of real code.

#[path = "../../../analysis/tests/it/compare/instance.rs"]
mod instance;

use hornflow_analysis::{CloneOptions, Clones};
use hornflow_ir::{Program, Project, Workers};

use crate::swi;

#[test]
fn the_clones_of_the_library_are_instances_of_their_generalizations() {
    let read = |path: std::path::PathBuf| {
        let text = String::from_utf8_lossy(&std::fs::read(&path).unwrap()).into_owned();
        (path, text)
    };
    let texts: Vec<_> = swi::library_files().into_iter().map(read).collect();
    Workers::new(None).unwrap().run(|| {
        let program = Program::new(Project::from_texts(texts), &[]);
        let clones = Clones::new(&program, CloneOptions::default());
        assert!((500..2000).contains(&clones.groups().len()));
        assert_eq!(clones.budget_exhausted().count(), 0);
        for group in clones.groups() {
            instance::check(&program, &clones.compare(&group.members()[0], &group.members()[1]));
        }
    });
}
