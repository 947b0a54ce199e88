use std::fs;

use tempfile::TempDir;

use super::{Change, Step, write};
use crate::write::{Recovery, recover};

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
    write(&changes, &mut |_| Ok(())).unwrap().commit().unwrap();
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
            .filter(|path| step == Step::Replace(2) && path.to_string_lossy().ends_with("-new"))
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

/// Stops a write at a step with no chance to clean up, as a kill does.
fn kill_at(changes: &[Change], stop: Step) {
    let mut die =
        |step| if step == stop { std::panic::resume_unwind(Box::new(())) } else { Ok(()) };
    let run = std::panic::AssertUnwindSafe(|| write(changes, &mut die));
    assert!(std::panic::catch_unwind(run).is_err());
}

fn recover_from(change: &Change) -> Result<Vec<Recovery>, String> {
    recover([&*change.path], None)
}

#[test]
fn a_kill_at_any_step_is_undone() {
    for (stop, replaced) in steps().zip([0, 0, 0, 0, 1, 2, 3]) {
        let (folder, changes) = project();
        kill_at(&changes, stop);
        assert_eq!(recover_from(&changes[0]), Ok(vec![Recovery::Undone(replaced)]), "{stop:?}");
        assert_eq!(texts(&folder), ["old a.pl", "old b.pl", "old c.pl"], "{stop:?}");
        assert_eq!(recover_from(&changes[0]), Ok(vec![]));
    }
}

#[test]
fn recovery_never_loses_an_edit() {
    for (edited, outcome, expected) in [
        (0, Recovery::Finished(3), ["edited", "newer b.pl", "newer c.pl"]),
        (2, Recovery::Undone(1), ["edited", "old a.pl", "old b.pl"]),
    ] {
        let (folder, changes) = project();
        kill_at(&changes, Step::Replace(1));
        fs::write(&changes[edited].path, "edited").unwrap();
        assert_eq!(recover_from(&changes[0]), Ok(vec![outcome]));
        assert_eq!(texts(&folder), expected);
    }
    let (folder, changes) = project();
    kill_at(&changes, Step::Replace(1));
    [0, 2].iter().for_each(|&edited| fs::write(&changes[edited].path, "edited").unwrap());
    let before = texts(&folder);
    assert!(recover_from(&changes[0]).unwrap_err().contains("both have been edited"));
    assert_eq!(texts(&folder), before);
}

#[cfg(unix)]
#[test]
fn a_half_overwritten_file_is_restored() {
    let (folder, changes) = project();
    fs::hard_link(&changes[1].path, folder.path().join("twin")).unwrap();
    kill_at(&changes, Step::Replace(1));
    fs::write(&changes[1].path, "new b.pl").unwrap();
    assert_eq!(recover_from(&changes[0]), Ok(vec![Recovery::Undone(2)]));
    assert_eq!(texts(&folder), ["old a.pl", "old b.pl", "old b.pl", "old c.pl"]);
}

#[test]
fn a_write_that_is_under_way_is_left_alone() {
    let (_folder, changes) = project();
    let written = write(&changes, &mut |_| Ok(())).unwrap();
    assert_eq!(recover_from(&changes[0]), Ok(vec![]));
    written.commit().unwrap();
}

#[test]
fn a_journal_of_version_1_is_read_and_a_later_one_is_not() {
    let (folder, changes) = project();
    let journal = folder.path().join(".hornflow-journal");
    let entry = r#"{"path":"a.pl","tag":255,"hashes":[1,2],"in_place":false}"#;
    fs::write(folder.path().join(".a.pl.ff.hornflow-old"), "older").unwrap();
    fs::write(&journal, "{\"version\":2}\n").unwrap();
    assert!(recover_from(&changes[0]).unwrap_err().contains("needs a later hornflow"));
    fs::write(&journal, format!("{{\"version\":1,\"files\":[{entry}]}}\nstaged\ncommitted\n"))
        .unwrap();
    assert_eq!(recover_from(&changes[0]), Ok(vec![Recovery::Finished(1)]));
    assert_eq!(texts(&folder), ["old a.pl", "old b.pl", "old c.pl"]);
}
