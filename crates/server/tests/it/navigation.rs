//! Definitions, references, symbols and calls.

use expect_test::expect;
use serde_json::{Value, json};

use crate::editor::{Editor, list, project};

fn found(editor: &mut Editor, method: &str, name: &str, marked: &str) -> String {
    let locations = editor.ask_at(method, name, marked);
    editor.show_all(&locations)
}

#[test]
fn definitions() {
    let mut editor = project();
    let places = [
        ("main.pl", "maplist($area"),
        ("main.pl", "phrase(words$,"),
        ("main.pl", "Shape, $seen"),
        ("main.pl", "[run/$1]"),
        ("main.pl", "0, $Total"),
        ("main.pl", "use_module($shapes"),
        ("main.pl", "$findall"),
        ("count.m", "$size([1"),
        ("count.m", "io.$write_int"),
    ];
    let all: String =
        places.map(|(name, marked)| found(&mut editor, "definition", name, marked)).concat();
    expect![[r#"
        shapes.pl:8: «area»(square(Side), Area) :- Area is Side * Side.
        main.pl:17: «words» --> [], { area(square(1), _) }.
        main.pl:3: :- dynamic «seen»/1.
        main.pl:5: «run»(Total) :-
        main.pl:5: run(«Total») :-
        shapes.pl:1: «»:- module(shapes, [area/2]).
        count.m:14: «size»([], Count, Count).
    "#]]
    .assert_eq(&all);
}

#[test]
fn references_go_through_closures_grammars_asserts_and_comments() {
    let mut editor = project();
    expect![[r#"
        main.pl:7: maplist(«area», Shapes, Areas),
        main.pl:9: assertz((seen(X) :- «area»(X, _))),
        main.pl:17: words --> [], { «area»(square(1), _) }.
        shapes.pl:1: :- module(shapes, [«area»/2]).
        shapes.pl:3: %!  «area»(+Shape, -Area:number) is det.
        shapes.pl:8: «area»(square(Side), Area) :- Area is Side * Side.
        shapes.pl:9: «area»(circle(Radius), Area) :- helper(Radius, Area).
    "#]]
    .assert_eq(&found(&mut editor, "references", "main.pl", "maplist($area"));
    expect![[r#"
        count.m:9: «size»([1, 2], 0, Size),
        count.m:13: :- pred «size»(list(T)::in, int::in, int::out) is det.
        count.m:14: «size»([], Count, Count).
        count.m:15: «size»([_ | Items], Count0, Count) :- size(Items, Count0 + 1, Count).
        count.m:15: size([_ | Items], Count0, Count) :- «size»(Items, Count0 + 1, Count).
    "#]]
    .assert_eq(&found(&mut editor, "references", "count.m", "$size([1"));
    let mut params = editor.at("main.pl", "$total([], ");
    params["context"]["includeDeclaration"] = false.into();
    let calls = editor.ask("textDocument/references", params);
    expect![[r#"
        main.pl:8: «total»(Areas, 0, Total),
        main.pl:15: «total»(Ns, Sum1, Sum).
    "#]]
    .assert_eq(&editor.show_all(&calls));
}

#[test]
fn symbols() {
    let mut editor = project();
    let mut outline = |name: &str| {
        let symbols = editor.ask("textDocument/documentSymbol", editor.document(name));
        let line = |it: &Value, end: &str| it["range"][end]["line"].as_u64().unwrap() + 1;
        let show = |it: &Value| {
            format!("{} {} {}-{}\n", it["name"], it["detail"], line(it, "start"), line(it, "end"))
        };
        list(&symbols).map(show).collect::<String>()
    };
    expect![[r#"
        "seen/1" "seen(Arg1)" 3-3
        "run/1" "run(Total)" 5-10
        "total/3" "total(Ns, Sum0, Sum)" 12-15
        "words//0" "words//" 17-17
        "main/2" "main(+IO0, -IO)" 8-10
        "size/3" "size(+Items, +Count0, -Count)" 14-15
        "report/3" "report(+IO0, -IO, +Number)" 18-18
    "#]]
    .assert_eq(&(outline("main.pl") + &outline("count.m")));
    let symbols = editor.ask("workspace/symbol", json!({"query": "re"}));
    let locations = list(&symbols).map(|it| it["location"].clone()).collect();
    expect![[r#"
        count.m:18: «report»(!IO, Number) :- io.write_int(Number, !IO).
        shapes.pl:8: «area»(square(Side), Area) :- Area is Side * Side.
    "#]]
    .assert_eq(&editor.show_all(&locations));
}

#[test]
fn call_hierarchy() {
    let mut editor = project();
    let mut calls = |marked: &str, direction: &str, end: &str| {
        let item = editor.ask_at("prepareCallHierarchy", "main.pl", marked)[0].take();
        let calls = editor.ask(&format!("callHierarchy/{direction}Calls"), json!({"item": item}));
        let show = |call: &Value| {
            let caller = if end == "from" { &call[end] } else { &item };
            format!("{} {}", call[end]["name"], editor.show(&caller["uri"], &call["fromRanges"][0]))
        };
        list(&calls).map(show).collect::<String>()
    };
    expect![[r#"
        "run/1" main.pl:7: maplist(«area», Shapes, Areas),
        "words//0" main.pl:17: words --> [], { «area»(square(1), _) }.
        "seen/1" main.pl:9: assertz((seen(X) :- «area»(X, _))),
    "#]]
    .assert_eq(&calls("maplist($area", "incoming", "from"));
    expect![[r#"
        "total/3" main.pl:8: «total»(Areas, 0, Total),
        "words//0" main.pl:10: phrase(«words», []).
        "area/2" main.pl:7: maplist(«area», Shapes, Areas),
        "seen/1" main.pl:6: findall(Shape, «seen»(Shape), Shapes),
    "#]]
    .assert_eq(&calls("$run(Total", "outgoing", "to"));
}
