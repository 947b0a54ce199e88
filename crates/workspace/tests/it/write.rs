//! The all-or-none write of a project. The unit tests of the transaction stop it at each step.

use hornflow_ir::Project;
use hornflow_workspace::internal::{Change, Interrupt, Lock, WriteOptions, write_all_or_none};

use crate::folder::Folder;

fn project() -> (Folder, Project) {
    let folder = Folder::with(&[("a.pl", "\u{feff}old.\n"), ("b.pl", "other.\n")]);
    let project = folder.load(&[""], &[]);
    (folder, project)
}

fn change_first_file(project: &Project, verify: Option<&str>) -> Result<(), String> {
    let change = Change::new(project.reported().next().unwrap().1, "new.\n")?;
    let options = WriteOptions { verify, force: false };
    write_all_or_none(project, &[change], options, &Lock::default(), &Interrupt::default())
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

#[cfg(unix)]
#[test]
fn a_lock_on_a_folder_inside_stops_the_write_and_one_beside_does_not() {
    let (folder, project) = project();
    let (beside, other) = (Folder::with(&[]), Lock::default());
    folder.write("sub/c.txt", "");
    other.take([&*beside.path(""), &folder.path("sub")], &mut |_| {}).unwrap();
    let error = change_first_file(&project, None).unwrap_err();
    assert!(error.starts_with("another run is changing files"), "{error}");
    drop(other);
    let other = Lock::default();
    other.take([&*beside.path("")], &mut |_| {}).unwrap();

    change_first_file(&project, None).unwrap();
}

#[cfg(unix)]
#[test]
fn extended_attributes_stay() {
    let (folder, project) = project();
    xattr::set(folder.path("a.pl"), "user.origin", b"kept").unwrap();
    change_first_file(&project, None).unwrap();
    assert_eq!(xattr::get(folder.path("a.pl"), "user.origin").unwrap().unwrap(), b"kept");
}
