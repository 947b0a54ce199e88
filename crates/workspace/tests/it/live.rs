//! Snapshots and previews of a project that is being edited.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use hornflow_ir::Language;
use hornflow_syntax::Source;
use hornflow_workspace::internal::live::{Basis, Cancel, Host, Problem};

use crate::folder::Folder;

fn host(folder: &Folder, name: &str) -> (Host, PathBuf) {
    let mut host = Host::default();
    host.set_folders(vec![folder.path("")]);
    let file = host.open(&folder.path(name), Language::Prolog, Source::new(folder.read(name)));
    (host, file)
}

fn check(host: &mut Host, file: &Path) -> (Vec<Problem>, Option<Basis>) {
    let snapshot = host.snapshot(file);
    let id = snapshot.resolved().file(file).unwrap();
    let problems = snapshot.problems(id, &Cancel::default()).unwrap();
    let basis = snapshot.basis(id, &problems);
    (problems, basis)
}

fn shown(problems: &[Problem]) -> Vec<String> {
    problems.iter().map(|it| format!("{:?} {}", it.span.range(), it.message)).collect()
}

#[test]
fn only_the_files_that_would_read_differently_are_parsed_again() {
    let folder = Folder::with(&[
        ("ops.pl", ":- module(ops, []).\n"),
        ("user.pl", ":- use_module(ops).\nlikes(a, b).\n"),
        ("other.pl", "p.\n"),
    ]);
    let (mut host, file) = host(&folder, "ops.pl");
    let mut parsed_after = |text: &str| {
        host.change(&file, Source::new(text));
        let snapshot = host.snapshot(&file);
        let before = snapshot.texts_parsed();
        snapshot.program();
        snapshot.texts_parsed() - before
    };
    assert_eq!(parsed_after(":- module(ops, []).\n"), 3);
    assert_eq!(parsed_after(":- module(ops, []).\nq.\n"), 1);
    assert_eq!(parsed_after(":- module(ops, [op(700, xfx, likes)]).\n"), 2);
    assert_eq!(parsed_after(":- module(ops, [op(700, xfx, likes)]).\nq.\n"), 1);
}

#[test]
fn a_snapshot_lasts_until_something_that_it_read_changes() {
    let folder = Folder::with(&[("a.pl", "a.\n"), ("b.pl", "b.\n")]);
    let (mut host, file) = host(&folder, "a.pl");
    let first = host.snapshot(&file);
    first.program();
    host.open(&folder.path("b.pl"), Language::Prolog, Source::new("b.\n"));
    folder.write("b.pl", "hidden_by_its_buffer.\n");
    folder.write("notes.txt", "no Prolog");
    assert!(!host.refresh(&[]) && Arc::ptr_eq(&first, &host.snapshot(&file)));
    folder.write("c.pl", "c.\n");
    assert!(host.refresh(&[]));
    assert_eq!(host.snapshot(&file).program().predicates.len(), 3);
    assert_eq!(first.program().predicates.len(), 2);
}

#[test]
fn references_stay_at_hand_while_the_clauses_of_one_file_are_edited() {
    let folder = Folder::with(&[("a.pl", "a :- b.\n"), ("b.pl", "b.\n")]);
    let (mut host, file) = host(&folder, "a.pl");
    let is_revised = |host: &mut Host| Some(host.snapshot(&file).at_hand()?.1.is_some());
    assert_eq!(is_revised(&mut host), None);
    host.snapshot(&file).index();
    for (text, expected) in [
        ("a :- b, b.\nc :- a.\n", Some(true)),
        (":- dynamic b/0.\na :- b.\n", None),
        ("a :- b.\n", Some(false)),
    ] {
        host.change(&file, Source::new(text));
        assert_eq!(is_revised(&mut host), expected, "{text}");
    }
    folder.write("b.pl", "b :- a.\n");
    assert!(host.refresh(&[]));
    assert_eq!(is_revised(&mut host), None);
}

#[test]
fn a_preview_is_corrected_for_what_its_excerpt_cannot_see() {
    // Only `far.pl` shows that the argument of `hook/2` cannot go.
    let text = ":- module(a, []).\nhook([], _).\nhook([_|T], Extra) :- hook(T, Extra).\n";
    let filler = format!("% {}\n", "x".repeat(300_000));
    let far = ":- module(far, []).\n:- multifile a:hook/2.\n";
    let folder = Folder::with(&[("a.pl", text), ("far.pl", far), ("filler.pl", &filler)]);
    let (mut host, file) = host(&folder, "a.pl");
    let (problems, basis) = check(&mut host, &file);
    assert!(problems.is_empty());
    let basis = basis.expect("the project is large");

    host.change(
        &file,
        Source::new(format!("{text}loop([], _).\nloop([_|T], Idle) :- loop(T, Idle).\n")),
    );
    let preview = basis.preview(host.buffers()).unwrap();
    assert_eq!(preview.len(), 1);
    assert_eq!(shown(&preview), shown(&check(&mut host, &file).0));

    host.change(&file, Source::new(format!("{text}:- use_module(far).\n")));
    assert!(basis.preview(host.buffers()).is_none());
}

#[test]
fn a_library_is_found_among_many_packs_once_it_is_there() {
    let main = ":- use_module(library(calc)).\n:- use_module(library(deep/draft)).\n";
    let folder = Folder::with(&[("main.pl", main), (".gitignore", "calc.pl\n")]);
    folder.git("", &["init"]);
    for pack in 0..40 {
        folder.write(&format!("pack{pack}/pack.pl"), "");
        folder.write(&format!("pack{pack}/prolog/deep/own{pack}.pl"), "");
    }
    let (mut host, file) = host(&folder, "main.pl");
    let found = |host: &mut Host| {
        let snapshot = host.snapshot(&file);
        let main = snapshot.program().project.file(snapshot.resolved().file(&file).unwrap());
        Vec::from_iter(main.loads.iter().map(|load| load.target.is_some()))
    };
    assert_eq!(found(&mut host), [false, false]);
    assert!(!host.refresh(&[]));
    // Git ignores it, so only the search can come upon it.
    folder.write("pack7/prolog/calc.pl", "");
    assert!(host.refresh(&[]));
    assert_eq!(found(&mut host), [true, false]);
    host.open(&folder.path("pack9/prolog/deep/draft.pl"), Language::Prolog, Source::new(""));
    assert_eq!(found(&mut host), [true, true]);
}
