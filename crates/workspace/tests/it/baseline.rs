//! Recording findings, and subtracting them later.

use hornflow_analysis::{Rule, check};
use hornflow_ir::Program;
use hornflow_workspace::internal::Baseline;

use crate::folder::Folder;

const GREET: &str = "greet(Name, _Language) :- print(Name).\n";
const WAVE: &str = "wave(Name, _) :- print(Name).\n";

fn record(folder: &Folder, path: &str) {
    let program = Program::new(folder.load(&[path], &[]), &[]);
    let mut baseline = Baseline::open(&folder.path("known.json"), true).unwrap();
    baseline.record(&program, Rule::ALL, &check(&program, Rule::ALL)).unwrap();
}

/// The keys of the new findings, and the number of entries that match none.
fn subtract(folder: &Folder) -> (Vec<String>, usize) {
    let program = Program::new(folder.load(&[""], &[]), &[]);
    let mut findings = check(&program, Rule::ALL);
    let baseline = Baseline::open(&folder.path("known.json"), false).unwrap();
    let stale = baseline.subtract(&program, Rule::ALL, &mut findings);
    (findings.iter().map(|finding| finding.key(&program)).collect(), stale)
}

#[test]
fn only_new_findings_are_left_after_lines_move() {
    let folder = Folder::with(&[("src/a.pl", GREET)]);
    record(&folder, "");
    folder.write("src/a.pl", format!("{WAVE}\n{GREET}"));
    assert_eq!(subtract(&folder), (vec!["user:wave/2 argument 2".to_owned()], 0));
}

#[test]
fn recording_keeps_what_was_not_checked_and_drops_what_is_fixed() {
    let folder = Folder::with(&[("a.pl", GREET), ("b.pl", WAVE)]);
    record(&folder, "");
    folder.write("a.pl", "greet(Name) :- print(Name).");
    assert_eq!(subtract(&folder), (vec![], 1));
    record(&folder, "a.pl");
    assert_eq!(subtract(&folder), (vec![], 0));
}

#[test]
fn what_is_no_baseline_does_not_open() {
    for (text, problem) in
        [(GREET, "line 1"), ("{\"version\": 3}", "version 3"), ("{\"version\": 1", "EOF")]
    {
        let folder = Folder::with(&[("known", text)]);
        for to_write in [false, true] {
            let error = Baseline::open(&folder.path("known"), to_write).err().unwrap();
            assert!(error.contains(problem), "{error}");
        }
    }
}

#[test]
fn keyed_findings_share_a_file_with_those_of_check() {
    let folder = Folder::with(&[("a.pl", GREET)]);
    record(&folder, "");
    let program = Program::new(folder.load(&[""], &[]), &[]);
    let file = program.project.reported().next().unwrap().0;
    let identity = |key: &&str| (file, (*key).to_owned());
    let open = || Baseline::open(&folder.path("known.json"), false).unwrap().keyed(&program, "own");
    open().record(&["a 1", "a 1", "a 2", "b 1"], identity).unwrap();
    open().covering(|key| key.starts_with('b')).record(&["b 2"], identity).unwrap();

    let mut found = vec!["a 1", "a 1", "a 1", "b 1", "b 2"];
    assert_eq!(open().subtract(&mut found, identity), 1);
    assert_eq!(found, ["a 1", "b 1"]);
    assert_eq!(subtract(&folder), (vec![], 0));
}
