//! Rename and code actions.

use expect_test::expect;
use serde_json::{Value, json};

use crate::editor::{Editor, each, list, project};

/// The new texts, or the reason of the refusal.
fn rename(editor: &mut Editor, name: &str, marked: &str, to: &str) -> Result<String, String> {
    let mut params = editor.at(name, marked);
    params["newName"] = to.into();
    let answer = editor.wire.ask("textDocument/rename", params);
    answer
        .map(|edit| editor.edited(&edit))
        .map_err(|error| error["message"].as_str().unwrap().to_owned())
}

fn action(editor: &mut Editor, name: &str, marked: &str, title: &str) -> Value {
    let all = editor.ask_at("codeAction", name, marked);
    let found = list(&all).find(|it| it["title"].as_str().unwrap().starts_with(title));
    found.unwrap_or_else(|| panic!("{:?}", each(&all, "title"))).clone()
}

fn applied(editor: &mut Editor, name: &str, marked: &str, title: &str) -> String {
    let action = action(editor, name, marked, title);
    assert_eq!(action["disabled"], Value::Null);
    editor.edited(&action["edit"])
}

#[test]
fn a_predicate_is_renamed_everywhere_with_a_caution_for_its_export() {
    let mut editor = project();
    let texts = rename(&mut editor, "main.pl", "maplist($area", "surface_of").unwrap();
    assert_eq!((texts.matches("surface_of").count(), texts.matches("area").count()), (7, 0));
    let caution = editor.wire.wait_for(|message| message["method"] == "window/showMessage");
    assert!(caution["params"]["message"].as_str().unwrap().contains("is exported"));
    assert_eq!(
        rename(&mut editor, "count.m", "$size([1", "tally").unwrap().matches("tally(").count(),
        5
    );
    let prepared = editor.ask_at("prepareRename", "main.pl", "to$tal(Areas");
    assert_eq!(prepared["placeholder"], "total");
}

#[test]
fn a_variable_is_renamed_in_its_clause() {
    let mut editor = Editor::with(&[("a.pl", "p(X, Y) :- q(X, 'X', Y). % X\nq(X, _, X).\n")]);
    let renamed = rename(&mut editor, "a.pl", "p($X", "Item").unwrap();
    assert_eq!(renamed, "p(Item, Y) :- q(Item, 'X', Y). % X\nq(X, _, X).\n");
    let renamed = rename(&mut editor, "a.pl", "X, $_", "_Tag").unwrap();
    assert!(renamed.ends_with("q(X, _Tag, X).\n"));
}

#[test]
fn a_rename_is_refused_with_its_reason() {
    let mut editor = Editor::with(&[("a.pl", "p(X, Y) :- q(X, Y), nl.\nq(X, X).\n")]);
    let attempts = [
        ("p($X", "Y"),
        ("p($X", "y"),
        ("p($X", "_"),
        ("$q(X, Y", "p"),
        ("$q(X, Y", "q/2"),
        ("$nl", "a"),
    ];
    let reasons =
        attempts.map(|(marked, to)| rename(&mut editor, "a.pl", marked, to).unwrap_err() + "\n");
    expect![[r#"
        This clause has a variable Y already.
        A variable's name is one word that starts with a capital or `_`.
        Each `_` is a variable of its own.
        Cannot change q/2: its new name and arity are taken where it is used (a.pl:1). Help: choose another name, or rename one of the two first.
        A predicate's name is an atom, such as `advance` or `'Next step'`.
        This predicate belongs to the system or to one of its libraries.
    "#]].assert_eq(&reasons.concat());
}

#[test]
fn a_finding_is_fixed_or_silenced() {
    let text = "go(N) :- size([a], cm, N).\r\nsize([], _, 0).\r\nsize([_|T], Unit, N) :- size(T, Unit, M), N is M + 1.\r\n";
    let mut editor = Editor::with(&[("a.pl", text)]);
    let range = editor.published("a.pl")[0]["range"].take();
    let mut params = editor.at_offset("a.pl", editor.offset("a.pl", &range["start"]));
    params["context"]["only"] = json!(["quickfix"]);
    let all = editor.ask("textDocument/codeAction", params);
    assert_eq!(list(&all).count(), 2);
    assert_eq!(
        editor.edited(&all[0]["edit"]),
        text.replace(" cm,", "").replace(" _,", "").replace(" Unit,", "")
    );
    let silenced = editor.edited(&all[1]["edit"]);
    assert!(silenced.contains("% hornflow: allow(unused-argument)\r\n"));
    editor.set_text("a.pl", &silenced);
    assert_eq!(editor.published("a.pl"), json!([]));
}

#[test]
fn an_argument_moves_from_a_head_or_a_call() {
    let mut editor = project();
    let left =
        applied(&mut editor, "main.pl", "total(Areas, $0", "Move argument Sum0 of total/3 left");
    assert!(left.contains("total(0, Areas, Total)") && left.contains("total(Sum, [], Sum)."));
    assert_eq!(applied(&mut editor, "main.pl", "total([N|$Ns]", "Move"), left);
    let past_pair = applied(&mut editor, "count.m", "!IO, $Size", "Move");
    assert!(
        past_pair.contains("report(Size, !IO)")
            && past_pair.contains("report(int::in, io::di, io::uo)")
    );
}

#[test]
fn a_predicate_gets_a_template_or_the_conventional_order() {
    let mut editor = project();
    let annotated = applied(&mut editor, "main.pl", "$total(Areas", "Add a template");
    assert!(annotated.contains("%!  total(+Ns, +Sum0, -Sum)"), "{annotated}");
    let ordered = applied(&mut editor, "shapes.pl", "$add_up(Sum, Sum,", "Put the arguments");
    assert!(ordered.contains("add_up([N|Ns], Sum0, Sum) :-"), "{ordered}");
}

#[test]
fn a_clone_is_merged_into_the_predicate_that_it_copies() {
    let kept = "app([], L, L).\napp([H|T], L, [H|R]) :- app(T, L, R).\n";
    let copy = "cat(C, [], C).\ncat([I|A], [I|B], C) :- cat(A, B, C).\n";
    let mut editor =
        Editor::with(&[("a.pl", &format!("go(X) :- cat(X, [a], [b]).\n{kept}{copy}"))]);
    let merged = applied(&mut editor, "a.pl", "$cat(X", "Merge cat/3 into its clone app/3");
    assert!(merged.contains("app([a], [b], X)") && !merged.contains("cat("), "{merged}");
}

#[test]
fn a_refused_action_says_why() {
    let mut editor = project();
    let refused = action(&mut editor, "main.pl", "total(Areas, $0", "Remove");
    assert_eq!(refused["edit"], Value::Null);
    expect!["Cannot change total/3: a head matches on the argument (main.pl:12). Help: make the clause work without the argument first."].assert_eq(refused["disabled"]["reason"].as_str().unwrap());
    editor.ask("workspace/executeCommand", refused["command"].clone());
    let shown = editor.wire.wait_for(|message| message["method"] == "window/showMessage");
    assert_eq!(shown["params"]["message"], refused["disabled"]["reason"]);
}

#[test]
fn an_action_that_was_not_asked_for_is_worked_out_when_it_is_picked() {
    let mut editor = project();
    let mut params = editor.at("main.pl", "total(Areas, $0");
    params["context"]["triggerKind"] = 2.into();
    let offered = editor.ask("textDocument/codeAction", params)[0].take();
    assert_eq!(offered["edit"], Value::Null);
    let resolved = editor.ask("codeAction/resolve", offered.clone());
    assert_eq!(resolved, action(&mut editor, "main.pl", "total(Areas, $0", "Move"));
    editor.replace("main.pl", "words -->", "words  -->");
    assert_eq!(editor.wire.ask("codeAction/resolve", offered).unwrap_err()["code"], -32801);
}
