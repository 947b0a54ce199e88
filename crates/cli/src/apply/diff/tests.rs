use std::fs;
use std::process::Command;

use hornflow_syntax::{Edit, Source, Span, apply_edits};

use super::{Change, write};

fn edit(start: u32, end: u32, text: &str) -> Edit {
    Edit::new(Span::new(start, end), text)
}

fn diff(path: &str, bytes: &[u8], edits: &[Edit]) -> (Vec<u8>, Change) {
    let source = Source::decode(bytes.to_vec()).unwrap();
    let new = source.encode(&apply_edits(source.text(), edits).unwrap()).unwrap();
    let (mut patch, change) = (Vec::new(), Change { path: path.into(), old: bytes.to_vec(), new });
    write(&mut patch, &super::Root::default(), &change, &source, edits, None).unwrap();
    (patch, change)
}

/// The diff without the two lines that name the file.
fn hunks(text: &str, edits: &[Edit]) -> String {
    let patch = String::from_utf8(diff("a.pl", text.as_bytes(), edits).0).unwrap();
    patch.strip_prefix("--- a/a.pl\n+++ b/a.pl\n").unwrap().to_owned()
}

#[test]
fn added_and_deleted_lines_shift_the_hunks_after_them() {
    let text = "a\nb\nc\nd\ne\nf\ng\nh\ni\nj\n";
    assert_eq!(
        hunks(text, &[edit(0, 0, "x\ny\n"), edit(16, 18, "")]),
        "@@ -1,3 +1,5 @@\n+x\n+y\n a\n b\n c\n@@ -6,5 +8,4 @@\n f\n g\n h\n-i\n j\n"
    );
    assert_eq!(hunks("", &[edit(0, 0, "a\n")]), "@@ -0,0 +1,1 @@\n+a\n");
    assert_eq!(hunks("a\n", &[edit(0, 2, "")]), "@@ -1,1 +0,0 @@\n-a\n");
}

#[test]
fn lines_that_an_edit_keeps_are_context() {
    assert_eq!(hunks("a\nb\nc\n", &[edit(0, 5, "c\nb\nd")]).matches("\n ").count(), 1);
}

#[test]
fn every_line_of_a_huge_file_may_change() {
    const LINES: u32 = 100_000;
    let (old, new) = ("a\n".repeat(LINES as usize), "b\n".repeat(LINES as usize));
    let each: Vec<_> = (0..LINES).map(|line| edit(2 * line, 2 * line + 1, "b")).collect();
    let expected = format!(
        "@@ -1,{LINES} +1,{LINES} @@\n{}{}",
        old.replace('a', "-a"),
        new.replace('b', "+b")
    );
    assert!(hunks(&old, &each) == expected);
    assert!(hunks(&old, &[edit(0, 2 * LINES, &new)]) == expected);
}

/// `text` as people save it.
fn variants(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    // One byte of this letter is that of a newline in UTF-16.
    let wide = marked.replace('c', "\u{10a}");
    vec![
        text.into(),
        text.trim_end().into(),
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        marked.into(),
        text.chars().map(|letter| letter as u8).collect(),
        wide.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        wide.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ]
}

#[test]
fn git_applies_any_edits_in_any_encoding() {
    let (folder, mut rng) = (tempfile::tempdir().unwrap(), fastrand::Rng::with_seed(1));
    let (mut patches, mut changes) = (Vec::new(), Vec::new());
    for _ in 0..40 {
        let lines =
            (0..rng.usize(1..40)).map(|_| ["a.\n", "é.\n", "c(x).\n", "\n"][rng.usize(..4)]);
        for bytes in variants(&String::from_iter(lines)) {
            let source = Source::decode(bytes.clone()).unwrap();
            let text = source.text();
            let mut cuts: Vec<_> = (0..2 * rng.usize(1..5))
                .map(|_| text.floor_char_boundary(rng.usize(..text.len() + 3)) as u32)
                .collect();
            cuts.sort_unstable();
            let random_edit = |ends: &[u32]| {
                let new = ["", "é", "\n", "a.\n", "b\nc(x).\nb"][rng.usize(..5)];
                edit(ends[0], ends[rng.usize(..2)], new)
            };
            let edits: Vec<_> = cuts.chunks(2).map(random_edit).collect();
            let (patch, change) = diff(&format!("{}.pl", changes.len()), &bytes, &edits);
            if change.old != change.new {
                fs::write(folder.path().join(&change.path), &change.old).unwrap();
                patches.extend(patch);
                changes.push(change);
            }
        }
    }
    fs::write(folder.path().join("patch"), patches).unwrap();
    let git = Command::new("git").args(["apply", "patch"]).current_dir(&folder).output().unwrap();
    assert!(git.status.success(), "{}", String::from_utf8_lossy(&git.stderr));
    assert!(changes.len() > 250);
    for Change { path, new, .. } in changes {
        assert_eq!(fs::read(folder.path().join(&path)).unwrap(), new, "{path:?}");
    }
}
