//! Which files a path stands for.

use hornflow_syntax::Severity;

use crate::folder::Folder;

const FACT: &str = "p(a).\n";

#[test]
fn a_folder_gives_its_sources_in_sorted_order_and_each_once() {
    let names = ["z.pl", "b/UP.PL", "a.prolog", "notes.txt", ".hidden.pl", "gen/x.pl", "skip.pl"];
    let folder = Folder::with(&[(".gitignore", "gen/\n"), ("src/.gitignore", "skip.pl\n")]);
    names.iter().for_each(|name| folder.write(&format!("src/{name}"), FACT));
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
