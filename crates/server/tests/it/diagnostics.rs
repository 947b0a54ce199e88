//! Diagnostics, and which project a file is checked in.

use std::fs;

use serde_json::json;

use crate::editor::{Editor, MERCURY, each, modern};

const UNUSED: &str = "size([], _, 0).\nsize([_|T], Unit, N) :- size(T, Unit, M), N is M + 1.\n";
const NEEDS_OPERATOR: &str = ":- use_module(library(units)).\nheight(3 metres).\n";
const OPERATOR: &str = ":- module(units, [op(200, xf, metres)]).\n";
const NONE: [&str; 0] = [];

fn codes(editor: &mut Editor, name: &str) -> Vec<String> {
    each(&editor.published(name), "code").into_iter().map(str::to_owned).collect()
}

#[test]
fn unsaved_text_is_checked_and_a_broken_clause_hides_nothing() {
    let mut editor = Editor::with(&[("a.pl", "p.\n")]);
    assert_eq!(editor.marks("a.pl"), NONE);
    editor.set_text("a.pl", &format!("broken(X :- .\n{UNUSED}"));
    assert_eq!(codes(&mut editor, "a.pl"), ["syntax", "unused-argument"]);
    editor.replace("a.pl", "broken(X :- .", "");
    assert_eq!(codes(&mut editor, "a.pl"), ["unused-argument"]);
    editor.close("a.pl");
    editor.wire.wait_for(|message| message["params"]["diagnostics"] == json!([]));
    assert_eq!(editor.text("a.pl"), "p.\n");
}

#[test]
fn an_edit_of_one_buffer_reaches_the_others_until_it_is_closed() {
    let mut editor = Editor::with(&[("a.pl", NEEDS_OPERATOR), ("lib/units.pl", OPERATOR)]);
    assert_eq!(editor.marks("a.pl"), NONE);
    editor.open("lib/units.pl");
    editor.replace("lib/units.pl", "metres", "feet");
    assert_eq!(codes(&mut editor, "a.pl"), ["syntax"]);
    editor.close("lib/units.pl");
    assert_eq!(editor.marks("a.pl"), NONE);
}

#[test]
fn files_that_come_change_and_go_on_disk_are_followed() {
    for watches in [true, false] {
        let mut editor = Editor::unstarted(&[("a.pl", NEEDS_OPERATOR)]);
        editor.initialize(if watches { modern() } else { json!({}) }, &[""]);
        editor.open("a.pl");
        let mut expect = |change: &dyn Fn(&Editor), has_error: bool| {
            change(&editor);
            if watches {
                editor.touch("units.pl");
            }
            while codes(&mut editor, "a.pl").contains(&"syntax".to_owned()) != has_error {}
        };
        expect(&|_| {}, true);
        expect(&|it| it.write("units.pl", OPERATOR), false);
        expect(&|it| fs::remove_file(it.path("units.pl")).unwrap(), true);
    }
}

#[test]
fn folders_are_projects_of_their_own_and_may_change() {
    let files =
        [("one/a.pl", NEEDS_OPERATOR), ("one/units.pl", OPERATOR), ("two/b.pl", NEEDS_OPERATOR)];
    let mut editor = Editor::unstarted(&files);
    editor.initialize(modern(), &["one", "two"]);
    ["one/a.pl", "two/b.pl"].into_iter().for_each(|name| editor.open(name));
    assert_eq!(editor.marks("one/a.pl"), NONE);
    assert_eq!(codes(&mut editor, "two/b.pl"), ["syntax"]);
    let event = json!({"added": [{"uri": editor.uri(""), "name": "all"}], "removed": []});
    editor.wire.notify("workspace/didChangeWorkspaceFolders", json!({"event": event}));
    assert_eq!(editor.marks("two/b.pl"), NONE);
}

#[test]
fn a_file_needs_no_folder_no_extension_and_no_name() {
    let mut editor = Editor::unstarted(&[
        ("units.pl", OPERATOR),
        ("script", ":- use_module(units).\nh(3 metres).\n"),
    ]);
    editor.initialize(modern(), &[]);
    editor.open("script");
    assert_eq!(editor.marks("script"), NONE);
    for name in ["untitled:Untitled-1", "new.pl"] {
        editor.open_as(name, UNUSED);
        assert_eq!(codes(&mut editor, name), ["unused-argument"]);
        let found = editor.ask_at("definition", name, ":- $size");
        assert_eq!(editor.show_all(&found), format!("{name}:1: «size»([], _, 0).\n"));
    }
}

#[test]
fn mercury_and_moded_programs_get_their_errors() {
    let mut editor = Editor::with(&[("count.m", MERCURY), ("a.mlp", "p(a).\n")]);
    assert_eq!(editor.marks("count.m"), NONE);
    editor.replace("count.m", "size([], Count, Count)", "size([], Count, Count");
    assert!(codes(&mut editor, "count.m").contains(&"syntax".to_owned()));
    editor.open("a.mlp");
    assert!(each(&editor.published("a.mlp"), "message")[0].starts_with("`p/1` has no mode"));
}

#[test]
fn the_settings_apply_and_their_changes_are_followed() {
    let text = format!("height(3 metres).\n{UNUSED}");
    let mut editor = Editor::with(&[("src/a.pl", &text), ("old/b.pl", "size(1, 2, 3).\n")]);
    assert_eq!(codes(&mut editor, "src/a.pl"), ["syntax", "unused-argument"]);
    let mut set = |settings: &str| {
        editor.write("hornflow.toml", &format!("version = 1\nexclude = [\"old/**\"]\n{settings}"));
        editor.touch("hornflow.toml");
        codes(&mut editor, "src/a.pl")
    };
    assert_eq!(set("operators = [\"op(200, xf, metres)\"]\n"), ["unused-argument"]);
    assert_eq!(set("[check]\nignore = [\"unused-argument\"]\n"), ["syntax"]);
    assert_eq!(set("dialekt = \"swi\"\n"), ["syntax", "unused-argument"]);
    let complaint = editor.wire.wait_for(|message| message["method"] == "window/showMessage");
    assert!(complaint["params"]["message"].as_str().unwrap().contains("hornflow.toml:3:1"));
}
