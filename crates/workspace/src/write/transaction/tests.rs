use std::fs;

use tempfile::TempDir;

use super::{Change, Step, write};

const NAMES: [&str; 3] = ["a.pl", "b.pl", "c.pl"];

fn project() -> (TempDir, Vec<Change>) {
    let folder = TempDir::new().unwrap();
    let change = |name: &str| {
        let path = folder.path().join(name);
        fs::write(&path, format!("old {name}")).unwrap();
        Change { path, old: format!("old {name}").into(), new: format!("newer {name}").into() }
    };
    let changes = NAMES.map(change).into();
    (folder, changes)
}

/// The text of every file in the folder, hidden ones too, sorted.
fn texts(folder: &TempDir) -> Vec<String> {
    let entries = fs::read_dir(folder.path()).unwrap();
    let mut texts: Vec<_> =
        entries.filter_map(|entry| fs::read_to_string(entry.unwrap().path()).ok()).collect();
    texts.sort();
    texts
}

fn steps() -> impl Iterator<Item = Step> {
    (0..3).map(Step::Stage).chain((0..3).map(Step::Replace)).chain([Step::Done])
}

#[test]
fn a_write_leaves_only_the_new_files() {
    let (folder, changes) = project();
    write(&changes, &mut |_| Ok(())).unwrap();
    assert_eq!(texts(&folder), ["newer a.pl", "newer b.pl", "newer c.pl"]);
}

#[test]
fn an_interrupt_at_any_step_leaves_only_the_old_files() {
    for stop in steps() {
        let (folder, changes) = project();
        let error = write(&changes, &mut |step| {
            if step == stop { Err("interrupted".into()) } else { Ok(()) }
        });
        assert!(error.unwrap_err().starts_with("interrupted\n"));
        assert_eq!(texts(&folder), ["old a.pl", "old b.pl", "old c.pl"], "{stop:?}");
    }
}

#[test]
fn an_edit_at_any_step_before_the_last_file_is_replaced_is_kept() {
    for moment in steps().filter(|&step| step != Step::Done) {
        let (folder, changes) = project();
        let mut edit = |step| {
            if step == moment {
                fs::write(&changes[2].path, "edited").unwrap();
            }
            Ok(())
        };
        assert!(
            write(&changes, &mut edit).unwrap_err().contains("c.pl has changed since it was read")
        );
        assert_eq!(texts(&folder), ["edited", "old a.pl", "old b.pl"], "{moment:?}");
    }
}

#[test]
fn a_failed_rename_restores_the_files_before_it() {
    let (folder, changes) = project();
    let mut take_replacements = |step| {
        let entries = fs::read_dir(folder.path()).unwrap().map(|entry| entry.unwrap().path());
        for path in entries
            .filter(|path| step == Step::Replace(2) && path.extension().unwrap() == "hornflow-new")
        {
            fs::remove_file(path).unwrap();
        }
        Ok(())
    };
    let error = write(&changes, &mut take_replacements).unwrap_err();
    assert!(
        error.starts_with("cannot write") && error.ends_with("every file was restored"),
        "{error}"
    );
    assert_eq!(texts(&folder), ["old a.pl", "old b.pl", "old c.pl"]);
}

#[test]
fn going_back_keeps_both_texts_of_a_file_that_was_edited_since() {
    let (folder, changes) = project();
    let written = write(&changes, &mut |_| Ok(())).unwrap();
    fs::write(&changes[1].path, "edited").unwrap();
    assert!(written.roll_back("failed").contains("b.pl was not restored"));
    assert_eq!(texts(&folder), ["edited", "old a.pl", "old b.pl", "old c.pl"]);
    assert_eq!(fs::read_to_string(&changes[1].path).unwrap(), "edited");
}

#[cfg(unix)]
#[test]
fn hard_links_stay_one_file_there_and_back() {
    let (folder, changes) = project();
    fs::hard_link(&changes[0].path, folder.path().join("twin")).unwrap();
    let written = write(&changes, &mut |_| Ok(())).unwrap();
    assert_eq!(fs::read_to_string(folder.path().join("twin")).unwrap(), "newer a.pl");
    written.roll_back("failed");
    assert_eq!(texts(&folder), ["old a.pl", "old a.pl", "old b.pl", "old c.pl"]);
}
