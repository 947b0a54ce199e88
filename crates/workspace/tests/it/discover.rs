//! Which files a path stands for.

use hornflow_ir::Loader;
use hornflow_syntax::Severity;
use hornflow_workspace::Disk;
use hornflow_workspace::internal::{Discovery, Exclusions};

use crate::folder::Folder;

const FACT: &str = "p(a).\n";

#[test]
fn a_folder_gives_its_sources_in_sorted_order_and_each_once() {
    let names = ["z.pl", "b/UP.PL", "a.prolog", "notes.txt", ".hidden.pl", "gen/x.pl", "skip.pl"];
    let folder = Folder::with(&[(".gitignore", "gen/\n"), ("src/.gitignore", "skip.pl\n")]);
    names.iter().for_each(|name| folder.write(&format!("src/{name}"), FACT));
    folder.git("", &["init"]);
    folder.git("", &["add", "src/z.pl"]);
    let found = ["src/a.prolog", "src/b/UP.PL", "src/z.pl"];
    assert_eq!(folder.reported(&["src", "src/b", "src/z.pl"], &[]), found);
    assert_eq!(folder.reported(&[""], &[]), found);
    assert_eq!(folder.reported(&["src/skip.pl"], &[]), ["src/skip.pl"]);
    assert_eq!(folder.reported(&["src/gen"], &[]), ["src/gen/x.pl"]);
}

#[test]
fn a_gitignore_above_the_repository_does_not_count() {
    let files = [(".gitignore", "*.pl\n"), ("project/.git/HEAD", ""), ("project/a.pl", FACT)];
    assert_eq!(Folder::with(&files).reported(&["project"], &[]), ["project/a.pl"]);
}

#[test]
fn a_gitignore_above_an_untracked_project_does_not_count() {
    let folder = Folder::with(&[(".gitignore", "*.pl\n"), ("project/a.pl", FACT)]);
    assert_eq!(folder.reported(&["project"], &[]), ["project/a.pl"]);
    folder.git("", &["init"]);
    folder.git("", &["add", ".gitignore"]);
    assert_eq!(folder.reported(&["project"], &[]), ["project/a.pl"]);
}

#[test]
fn a_tracked_file_is_read_though_it_is_ignored() {
    let names = ["a.pl", "build/deep/make.pl", "build/made.pl", "build/make.pl", "z_gen.pl"];
    let kinds: [(&str, &[&str]); 5] = [
        ("sha1", &["status"]),
        ("sha256", &["status"]),
        ("sha1", &["update-index", "--skip-worktree", "build/deep/make.pl"]),
        ("sha1", &["update-index", "--index-version", "4"]),
        ("sha1", &["update-index", "--split-index"]),
    ];
    for (hash, change) in kinds {
        let folder = Folder::with(&[("p/.gitignore", "build/\n*_gen.pl\n")]);
        names.iter().for_each(|name| folder.write(&format!("p/{name}"), FACT));
        folder.git("p", &["init", "--object-format", hash]);
        folder.git("p", &["add", "-f", names[1], names[3], names[4]]);
        folder.git("p", change);
        let read = ["p/a.pl", "p/build/deep/make.pl", "p/build/make.pl", "p/z_gen.pl"];
        assert_eq!(folder.reported(&["p"], &[]), read, "{hash} {change:?}");
        assert_eq!(folder.reported(&[""], &[]), read, "{hash} {change:?}");
    }
}

#[test]
fn a_script_is_known_by_its_first_line() {
    let folder = Folder::with(&[
        ("bin/a", "#!/usr/bin/env swipl\np.\n"),
        ("bin/b.sh", "#! /usr/bin/env -S LANG=C scryer-prolog -g main\r\np.\n"),
        ("bin/c", "#!/bin/sh\nexec swipl a.pl\n"),
        ("bin/d", "swipl\n"),
    ]);
    assert_eq!(folder.reported(&[""], &[]), ["bin/a", "bin/b.sh"]);
}

#[test]
fn an_excluded_file_is_read_only_if_it_is_loaded() {
    let main = ":- include(old/part).\n:- use_module(library(deep)).\n";
    let others = ["a_test.pl", "old/part.pl", "old/sub/deep.pl", "src/old/b.pl"];
    let folder = Folder::with(&[("main.pl", main)]);
    others.iter().for_each(|name| folder.write(name, FACT));
    for (glob, reported, read) in [
        ("old/**", &["a_test.pl", "main.pl", "src/old/b.pl"][..], 5),
        ("./old/", &["a_test.pl", "main.pl", "src/old/b.pl"], 5),
        ("old", &["a_test.pl", "main.pl"], 4),
        ("*_test.pl", &["main.pl", "old/part.pl", "old/sub/deep.pl", "src/old/b.pl"], 4),
    ] {
        let mut exclusions = Exclusions::default();
        exclusions.add(glob, &folder.path("")).unwrap();
        let found = Discovery::excluding(&[folder.path("")], &[], None, &exclusions).unwrap();
        let project = Loader::new(&Disk::default()).load(found.inputs);
        assert_eq!(folder.reported_in(&project), reported, "{glob}");
        assert_eq!(project.files.len(), read, "{glob}");
    }
    assert!(Exclusions::default().add_typed("a[").is_err());
}

#[test]
fn of_a_path_and_a_library_the_inner_one_decides() {
    let files = [("main.pl", FACT), ("vendor/a.pl", FACT), ("vendor/own/b.pl", FACT)];
    let folder = Folder::with(&files);
    assert_eq!(folder.reported(&[""], &["vendor"]), ["main.pl"]);
    assert_eq!(folder.reported(&["vendor/own"], &["vendor"]), ["vendor/own/b.pl"]);
    assert_eq!(folder.reported(&["vendor/own"], &["vendor/own"]), ["vendor/own/b.pl"]);
    assert_eq!(folder.reported(&["vendor"], &["./vendor/own/"]), ["vendor/a.pl"]);
}

#[test]
fn a_missing_path_is_named_on_one_line() {
    let error = Folder::with(&[]).discover(&["gone\n.pl"], &[]).unwrap_err();
    assert!(error.ends_with(r"gone\n.pl: no such file or folder"), "{error}");
}

#[cfg(unix)]
#[test]
fn links_are_followed_but_loops_are_not() {
    let folder = Folder::with(&[("src/z.pl", FACT), ("shared/b.pl", FACT), ("out.pl", FACT)]);
    for (link, target) in [
        ("src/a.pl", "z.pl"),
        ("src/here", "."),
        ("src/up", ".."),
        ("src/more", "../shared"),
        ("shared/back", "../src"),
        ("src/self.pl", "self.pl"),
    ] {
        std::os::unix::fs::symlink(target, folder.path(link)).unwrap();
    }
    assert_eq!(folder.reported(&["src"], &[]), ["src/more/b.pl", "src/z.pl"]);
    let problems = folder.discover(&["src"], &[]).unwrap().problems;
    let [(Severity::Warning, message)] = &problems[..] else { panic!("{problems:?}") };
    assert!(message.ends_with("src/self.pl: the link leads nowhere"), "{message}");
}
