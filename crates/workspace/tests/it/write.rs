//! The all-or-none write of a project. The unit tests of the transaction stop it at each step.

use hornflow_ir::Project;
use hornflow_workspace::internal::{Change, Interrupt, write_all_or_none};

use crate::folder::Folder;

fn project() -> (Folder, Project) {
    let folder = Folder::with(&[("a.pl", "\u{feff}old.\n"), ("b.pl", "other.\n")]);
    let project = folder.load(&[""], &[]);
    (folder, project)
}

fn change_first_file(project: &Project, verify: Option<&str>) -> Result<(), String> {
    let change = Change::new(project.reported().next().unwrap().1, "new.\n")?;
    write_all_or_none(project, &[change], verify, &Interrupt::default())
}

#[test]
fn a_file_keeps_its_encoding() {
    let (folder, project) = project();
    change_first_file(&project, None).unwrap();
    assert_eq!(folder.read("a.pl"), "\u{feff}new.\n");
}

#[test]
fn a_failed_verify_command_restores_the_file() {
    let (folder, project) = project();
    let error = change_first_file(&project, Some("exit 3")).unwrap_err();
    assert!(error.ends_with("every file was restored"), "{error}");
    assert_eq!(folder.read("a.pl"), "\u{feff}old.\n");
}

#[test]
fn an_edit_to_a_file_that_is_not_to_change_stops_the_write() {
    let (folder, project) = project();
    folder.write("b.pl", "other :- old.\n");
    let error = change_first_file(&project, None).unwrap_err();
    assert!(error.contains("b.pl has changed since it was read"), "{error}");
    assert_eq!(folder.read("a.pl"), "\u{feff}old.\n");
}
