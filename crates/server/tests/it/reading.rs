//! Hover, signature help, completion, hints and highlights.

use expect_test::expect;
use serde_json::Value;

use crate::editor::{Editor, each, list, project};

fn hover(editor: &mut Editor, name: &str, marked: &str) -> String {
    editor.ask_at("hover", name, marked)["contents"]["value"].as_str().unwrap().to_owned() + "\n"
}

/// Puts `text` at the end of a buffer, and asks there.
fn typed(editor: &mut Editor, method: &str, name: &str, text: &str) -> Value {
    let end = editor.text(name).len();
    editor.splice(name, end..end, text);
    let answer =
        editor.ask(&format!("textDocument/{method}"), editor.at_offset(name, end + text.len()));
    editor.splice(name, end..end + text.len(), "");
    answer
}

#[test]
fn hover_tells_the_template_the_roles_the_comment_and_the_clones() {
    let mut editor = project();
    expect![[r#"
        ```prolog
        area(+Shape, -Area:number) is det.
        ```

        area/2 in shapes, exported

        - `+Shape`: matched against `square(_)` or `circle(_)`; its parts go to helper/2; used to compute Area
        - `-Area`: a number, or given by helper/2; computed from Shape

        ```text
        The surface of a shape.
        It is *never* negative.
        ```
    "#]]
    .assert_eq(&hover(&mut editor, "main.pl", "maplist($area"));
    expect![[r#"
        ```prolog
        total(+Ns, +Sum0, -Sum)
        ```

        total/3 in main, modes inferred

        - `+Ns`: a list, walked recursively; used to compute Sum
        - `+Sum0`: accumulator; its result is Sum
        - `-Sum`: result of the accumulator Sum0; computed from Ns

        Clones:

        - `add_up/3`: permuted, at shapes.pl:13
    "#]]
    .assert_eq(&hover(&mut editor, "main.pl", "$total(Areas"));
    expect![[r#"
        ```prolog
        findall(@Template, :Goal, -Bag)
        ```

        Built in.
    "#]]
    .assert_eq(&hover(&mut editor, "main.pl", "$findall"));
    expect![[r#"
        ```mercury
        :- pred size(list(T)::in, int::in, int::out) is det.
        ```

        size/3 in count

        - `+Items`: a list, walked recursively; affects Count
        - `+Count0`: accumulator; its result is Count; passed to +/3
        - `-Count`: result of the accumulator Count0; depends on Items

        ```text
        Counts the elements of a list.
        ```
    "#]]
    .assert_eq(&hover(&mut editor, "count.m", "$size([1"));
    assert_eq!(editor.ask_at("hover", "main.pl", "$square"), Value::Null);
}

#[test]
fn signature_help_follows_a_clause_that_is_not_finished() {
    let mut editor = project();
    editor.open("count.m");
    let texts = [
        ("main.pl", "p :- total([a, b], "),
        ("main.pl", "p :- area(square(1, "),
        ("main.pl", "p :- atom_length('a, b', "),
        ("main.pl", "p :- format(user_error, \"~w\", "),
        ("count.m", "p :- size([], 0, "),
    ];
    let show = |(name, text)| {
        let help = typed(&mut editor, "signatureHelp", name, text);
        let signature = &help["signatures"][help["activeSignature"].as_u64().unwrap() as usize];
        let active = &signature["parameters"][help["activeParameter"].as_u64().unwrap() as usize];
        let [start, end] = [0, 1].map(|at| active["label"][at].as_u64().unwrap() as usize);
        let label = signature["label"].as_str().unwrap();
        format!("{}«{}»{}\n", &label[..start], &label[start..end], &label[end..])
    };
    expect![[r#"
        total(+Ns, «+Sum0», -Sum)
        area(«+Shape», -Area)
        atom_length(+Atom, «-Length»)
        format(+Output, +Format, «@Arguments»)
        size(+Items, +Count0, «-Count»)
    "#]]
    .assert_eq(&texts.map(show).concat());
    assert_eq!(typed(&mut editor, "signatureHelp", "main.pl", "p :- total(a), "), Value::Null);
}

#[test]
fn completion_offers_what_is_visible() {
    let mut editor = project();
    editor.open("count.m");
    let mut labels = |name: &str, text: &str| {
        let items = typed(&mut editor, "completion", name, text)["items"].take();
        each(&items, "label").into_iter().map(str::to_owned).collect::<Vec<_>>()
    };
    let mut offers =
        |name: &str, text: &str, label: &str| labels(name, text).iter().any(|it| it == label);
    assert!(
        offers("main.pl", "p :- ar", "area/2") && offers("main.pl", "p :- atlen", "atom_length/2")
    );
    assert!(
        offers("main.pl", "p :- shapes:hel", "helper/2")
            && !offers("main.pl", "p :- hel", "helper/2")
    );
    assert!(
        offers("main.pl", "p :- lists:app", "append/3")
            && offers("main.pl", "p --> wo", "words//0")
    );
    assert!(
        !offers("main.pl", "p --> blan", "blanks/2") && !offers("main.pl", "p :- siz", "size/3")
    );
    assert!(offers("main.pl", ":- use_module(library(dcg/basics)).\np --> blan", "blanks/2"));
    assert!(
        offers("count.m", "p :- siz", "size/3")
            && offers("count.m", "p :- io.write_s", "write_string/3")
    );
    assert!(
        !offers("count.m", "p :- list.write_s", "write_string/3")
            && !offers("count.m", "p :- ar", "area/2")
    );
    assert_eq!(labels("main.pl", "p(Input, Other) :- q(In"), ["Input", "Other"]);
    assert!(labels("main.pl", "% ar").is_empty() && labels("main.pl", "p :- q('ar").is_empty());

    let first = typed(&mut editor, "completion", "main.pl", "p :- tot")["items"][0].take();
    expect!["total(${1:Ns}, ${2:Sum0}, ${3:Sum})"]
        .assert_eq(first["textEdit"]["newText"].as_str().unwrap());
}

#[test]
fn hints_name_arguments_and_show_inferred_modes() {
    let mut editor = project();
    let mut hinted = |name: &str| {
        let (hints, mut text) = (editor.hints(name), editor.text(name));
        for hint in list(&hints).rev() {
            text.insert_str(
                editor.offset(name, &hint["position"]),
                &format!("«{}»", hint["label"].as_str().unwrap()),
            );
        }
        text.lines()
            .filter(|line| line.contains('«'))
            .map(|line| format!("{}\n", line.trim()))
            .collect::<String>()
    };
    expect![[r#"
        run(«-»Total) :-
        findall(«Template:»Shape, seen(Shape), «Bag:»Shapes),
        maplist(area, «List1:»Shapes, «List2:»Areas),
        total(«Ns:»Areas, «Sum0:»0, «Sum:»Total),
        assertz((seen(X) :- area(«Shape:»X, «Area:»_))),
        phrase(words, «List:»[]).
        total(«+»[], «+»Sum, «-»Sum).
        total(«+»[N|Ns], «+»Sum0, «-»Sum) :-
        words --> [], { area(«Shape:»square(1), «Area:»_) }.
        size(«Items:»[1, 2], «Count0:»0, «Count:»Size),
        report(!IO, «Number:»Size).
        size([_ | Items], Count0, Count) :- size(Items, «Count0:»Count0 + 1, Count).
    "#]]
    .assert_eq(&(hinted("main.pl") + &hinted("count.m")));
}

#[test]
fn a_variable_lights_up_where_its_value_flows() {
    let text = "\
:- mode(p(+, +, -, -)), mode(first(+, +, -)).
p(A, B, C, D) :- first(A, B, E), C = f(E), D is B + 1.
first(X, _, X).
";
    let mut editor = Editor::with(&[("a.pl", text)]);
    let mut lit = |marked: &str| {
        let all = editor.ask_at("documentHighlight", "a.pl", marked);
        let show = |it: &Value| {
            format!(
                "{}{}",
                &text[editor.bytes("a.pl", &it["range"])],
                if it["kind"] == 3 { "!" } else { "" }
            )
        };
        list(&all).map(show).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(lit("p($A"), "A! C A! E C E");
    assert_eq!(lit("is $B"), "B! D B! D B!");
    assert_eq!(lit(":- $first"), "first first first!");
}

#[test]
fn a_hover_names_an_argument_alike_in_the_template_and_in_its_role() {
    let text = "walk([]).\nwalk([_|T]) :- walk(T).\ngo :- read(Orders), walk(Orders).\n";
    let mut editor = Editor::with(&[("a.pl", text)]);
    let hover = editor.ask("textDocument/hover", editor.at("a.pl", "w$alk"));
    let said = hover["contents"]["value"].as_str().unwrap();
    assert!(said.contains("walk(+Orders)") && said.contains("`+Orders`: a list"), "{said}");
}
