//! Finding and reading `hornflow.toml`.

use hornflow_syntax::Dialect;
use hornflow_workspace::Disk;
use hornflow_workspace::internal::{Extent, Settings, first_settings};

use crate::folder::Folder;

#[test]
fn the_nearest_file_applies_and_its_paths_are_relative_to_it() {
    let inner = "\u{feff}version = 1\r\npaths = [\"./src/\"]\r\ndialect = \"gnu\"\r\n";
    let folder = Folder::with(&[
        ("hornflow.toml", "version = 1"),
        ("a/hornflow.toml", inner),
        ("a/src/b.pl", ""),
    ]);
    let settings = Settings::of(&folder.path("a/src/b.pl")).unwrap();
    assert_eq!(
        (settings.project_paths(), settings.dialect),
        (vec![folder.path("a/src")], Some(Dialect::Gnu))
    );
    assert_eq!(Settings::of(&folder.path("c")).unwrap().project_paths(), [folder.path("")]);
}

#[test]
fn an_error_has_its_place_and_a_suggestion() {
    let folder = Folder::with(&[("src/a.pl", "")]);
    for (text, place, help) in [
        ("path = []", "2:1: unknown key `path`", "did you mean `paths`?"),
        ("entry_points = []", "2:1: unknown key", "did you mean `entry-points`?"),
        ("select = []", "2:1: unknown key", "move it below `[check]`"),
        ("[check]\norder = 'paper'", "3:1: unknown key", "move it above the first table"),
        ("[check]\nignore = ['unused-argumnet']", "3:11: unknown rule", "`unused-argument`?"),
        ("paths = 'src'", "2:9: expected a list", "write [\"src\"]"),
        ("paths = ['scr']", "2:10: there is no file", "did you mean `src`?"),
        ("paths = [1]", "2:10: expected a string", "double quotes"),
        ("dialect = 'quintus'", "2:11: unknown dialect", "choose one of swi, iso"),
        ("operators = ['op(7000, xfx, a)']", "2:14: this declares no operator", "op(700"),
        ("modes = ['p(x)']", "2:10: ", "lookup(+,-)"),
        ("defined = ['p']", "2:12: this names no predicate", "name/arity"),
        ("exclude = ['a[']", "2:12: this is no glob", "old/**"),
        ("taint = 1", "2:9: expected a table", "`[taint]`"),
        ("taint.sinks = ['shell/1:2']", "2:16: this names no argument", "shell/1:1"),
        ("order = paper", "2:9: ", "TOML"),
    ] {
        folder.write("hornflow.toml", format!("version = 1\n{text}\n"));
        let error = Settings::of(&folder.path("src")).unwrap_err().to_string();
        let (first, second) = error.split_once("\nhelp: ").unwrap();
        assert!(
            first.contains(&format!("hornflow.toml:{place}")) && second.contains(help),
            "{error}"
        );
    }
    for (text, message) in
        [("", "`version` is missing"), ("new = 1\nversion = 2", "version 1, not 2")]
    {
        folder.write("hornflow.toml", text);
        assert!(Settings::of(&folder.path("")).unwrap_err().message.contains(message));
    }
}

#[test]
fn a_path_inside_the_project_has_the_rest_as_its_context() {
    let folder = Folder::with(&[
        ("hornflow.toml", "version = 1\npaths = ['src', 'test']"),
        ("src/main.pl", ":- op(700, xfx, likes).\n:- [part]."),
        ("src/part.pl", "ann likes bo."),
        ("test/t.pl", ""),
        ("notes/n.pl", ""),
    ]);
    let load = |path, extent| {
        let settings = Settings::of(&folder.path(path)).unwrap();
        let found = settings.discover(&[folder.path(path)], None, extent).unwrap();
        let project = settings.loader(&Disk::default()).load(found.inputs);
        assert_eq!(project.diagnostics().count(), 0);
        (folder.reported_in(&project).join(" "), project.files.len())
    };
    assert_eq!(load("src/part.pl", Extent::Context), ("src/part.pl".into(), 3));
    assert_eq!(load("src/part.pl", Extent::Whole), ("src/main.pl src/part.pl test/t.pl".into(), 3));
    assert_eq!(load("notes", Extent::Whole), ("notes/n.pl".into(), 1));
}

#[test]
fn a_first_file_says_what_was_found_and_reads_back_with_its_comments_too() {
    let folder = Folder::with(&[
        ("src/main.pl", ":- use_module(app(calc)).\np(X) :- X #= 1, X #=# 1."),
        ("src/v1/calc.pl", ""),
        ("src/v2/calc.pl", ""),
        ("a \"b\"/t.pl", ""),
        ("vendor/x/lib.pl", ""),
    ]);
    let text = first_settings(&folder.path("")).unwrap();
    let found = "version = 1\npaths = [\"a \\\"b\\\"\", \"src\"]\nlibrary = [\"vendor\"]\ndialect = \"gnu\"\n";
    assert!(
        text.starts_with(found) && text.contains("# \"app\" = [\"src/v1\", \"src/v2\"]"),
        "{text}"
    );
    folder.write("hornflow.toml", text.replace("# Several", "## Several").replace("\n# ", "\n"));
    assert_eq!(Settings::of(&folder.path("")).unwrap().search_paths.len(), 2);
}
