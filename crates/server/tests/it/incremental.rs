//! After any edits, a server answers as a fresh one does.

use std::fs;

use fastrand::Rng;
use hornflow_analysis::CheckOptions;
use hornflow_ir::{Input, Loader, MemoryFiles, Program};
use serde_json::{Value, json};

use crate::editor::{Editor, MAIN, SHAPES, each};

const SEEDS: u64 = 3;
const STEPS: usize = 12;

const MERCURY: &str = "\
:- module count.
:- interface.
:- type peano ---> z ; s(peano).
:- pred add(peano::in, peano::in, peano::out) is det.
:- implementation.
add(z, Sum, Sum).
add(s(Rest), Sum0, Sum) :- add(Rest, s(Sum0), Sum).
";

const FILES: [(&str, &str); 5] = [
    ("main.pl", MAIN),
    ("shapes.pl", SHAPES),
    ("count.m", MERCURY),
    (
        "load.pl",
        ":- use_module(main).\n:- op(700, xfx, likes).\n:- include(part).\nann likes bob.\n",
    ),
    (
        "part.pl",
        "bob likes 'zo\u{eb} \u{1f600}'.\nwalk([], _).\nwalk([_|T], Extra) :- walk(T, Extra).\n",
    ),
];

/// Some change how other files read, what is loaded, or what a name means.
const PIECES: [&str; 20] = [
    "(",
    ")",
    ",",
    ".",
    "'",
    "%",
    "\n",
    " ",
    "X",
    "_",
    "\u{1f600}",
    ":- op(700, xfx, likes).\n",
    ":- op(0, xfx, likes).\n",
    ":- use_module(shapes).\n",
    ":- ensure_loaded(part).\n",
    ":- dynamic area/2.\n",
    "area(_, 0).\n",
    "a likes b.\n",
    "more(A, B) :- total(A, 0, B), helper(A, B).\n",
    "loop([], _).\nloop([_|T], Idle) :- loop(T, Idle).\n",
];

#[test]
fn answers_after_random_edits_equal_those_of_a_fresh_run() {
    for seed in 0..SEEDS {
        let (mut editor, mut rng) = (Editor::with(&FILES), Rng::with_seed(seed));
        for step in 0..STEPS {
            (0..rng.usize(1..4)).for_each(|_| change(&mut editor, &mut rng));
            let mut fresh = editor.fresh();
            for name in Vec::from_iter(editor.buffers.keys().cloned()) {
                compare(
                    &mut editor,
                    &mut fresh,
                    &name,
                    &mut rng,
                    &format!("seed {seed}, step {step}"),
                );
            }
        }
    }
}

fn change(editor: &mut Editor, rng: &mut Rng) {
    let (name, original) = FILES[rng.usize(..FILES.len())];
    match (editor.buffers.contains_key(name), rng.usize(..10)) {
        (true, 0) => {
            editor.write(name, &editor.text(name));
            editor.touch(name);
        }
        (true, 1) => editor.close(name),
        (true, 2) => editor.set_text(name, original),
        (true, _) => {
            let (text, piece) = (editor.text(name), PIECES[rng.usize(..PIECES.len())]);
            let at = text.floor_char_boundary(rng.usize(..=text.len()));
            let line = text[..at].rfind('\n').map_or(0, |end| end + 1);
            match rng.usize(..4) {
                0 => editor.splice(name, at..text.ceil_char_boundary(at + rng.usize(1..30)), ""),
                _ if piece.ends_with(".\n") => editor.splice(name, line..line, piece),
                _ => editor.splice(name, at..at, piece),
            }
        }
        (false, choice @ 0..3) => {
            let _ = fs::remove_file(editor.path(name));
            if choice > 0 {
                editor.write(name, &format!("{original}{}", PIECES[rng.usize(11..PIECES.len())]));
            }
            editor.touch(name);
        }
        (false, _) if editor.path(name).exists() => editor.open(name),
        (false, _) => editor.open_as(name, original),
    }
}

fn compare(editor: &mut Editor, fresh: &mut Editor, name: &str, rng: &mut Rng, when: &str) {
    let text = editor.text(name);
    let mut questions =
        vec![("diagnostic", editor.document(name)), ("documentSymbol", editor.document(name))];
    for method in [
        "hover",
        "definition",
        "references",
        "documentHighlight",
        "completion",
        "signatureHelp",
        "codeAction",
    ] {
        let at = text.floor_char_boundary(rng.usize(..=text.len()));
        questions.push((method, editor.at_offset(name, at)));
    }
    for (method, params) in questions {
        let [ours, theirs] = [&mut *editor, &mut *fresh].map(|it| {
            let answer = it.ask(&format!("textDocument/{method}"), params.clone()).to_string();
            // The two servers count versions differently.
            answer
                .split("\"version\":")
                .map(|part| part.trim_start_matches(char::is_numeric))
                .collect::<String>()
        });
        assert_eq!(ours, theirs, "{method} at {params}, {when}:\n{text}");
    }
    assert_eq!(editor.hints(name), fresh.hints(name), "{when}:\n{text}");

    let diagnostics = editor.ask("textDocument/diagnostic", editor.document(name))["items"].take();
    let mut rules = each(&diagnostics, "code");
    rules.retain(|code| *code != "syntax");
    assert_eq!(rules, rules_found_without_a_server(editor, name), "{when}:\n{text}");
}

fn rules_found_without_a_server(editor: &Editor, name: &str) -> Vec<&'static str> {
    let (mut files, mut inputs) = (MemoryFiles::new(), Vec::new());
    for (name, _) in
        FILES.iter().filter(|(it, _)| editor.buffers.contains_key(*it) || editor.path(it).exists())
    {
        files.insert(editor.path(name), editor.text(name));
        inputs.push(Input::new(editor.path(name)));
    }
    let program = Program::new(Loader::new(&files).load(inputs), &[]);
    let findings = CheckOptions::default().check(&program).into_iter();
    findings
        .filter(|it| it.location(&program).path().ends_with(name))
        .map(|it| it.rule().name())
        .collect()
}

#[test]
fn answers_right_after_an_edit_equal_those_of_a_fresh_run() {
    let filler = format!("% {}\n", "x".repeat(300_000));
    let mut editor = Editor::with(&[&FILES[..], &[("filler.pl", &filler)]].concat());
    let mut rng = Rng::with_seed(0);
    for piece in &PIECES[11..] {
        editor.ask("textDocument/diagnostic", editor.document("main.pl"));
        let line = MAIN[..rng.usize(..MAIN.len())].rfind(".\n").map_or(0, |end| end + 2);
        editor.set_text("main.pl", &[&MAIN[..line], piece, &MAIN[line..]].concat());
        let text = editor.text("main.pl");
        let names = text.match_indices('(').map(|(at, _)| editor.at_offset("main.pl", at - 1));
        let mut places: Vec<_> = names.collect();
        // The first that a revision cannot answer has the project resolved again.
        rng.shuffle(&mut places);
        places.truncate(6);
        let answers = |editor: &mut Editor| {
            let methods = ["completion", "references", "definition"];
            let all = places.iter().flat_map(|at| methods.map(|method| (method, at)));
            let ask = |(method, at): (_, &Value)| {
                editor.ask(&format!("textDocument/{method}"), at.clone())
            };
            all.map(ask).collect::<Vec<_>>()
        };
        assert_eq!(answers(&mut editor), answers(&mut editor.fresh()), "{text}");
        editor.set_text("main.pl", MAIN);
    }
}

#[test]
fn in_a_large_project_a_preview_is_followed_by_the_full_check() {
    let filler = format!("% {}\n", "x".repeat(300_000));
    let size = ":- module(size, [size/3]).\nsize([], _, 0).\nsize([_|T], Unit, N) :- size(T, Unit, M), N is M + 1.\n";
    let files = [
        ("a.pl", ":- module(a, []).\n:- use_module(b).\n"),
        ("b.pl", ":- module(b, []).\n:- reexport(c).\n"),
        ("c.pl", ":- module(c, [op(700, xfx, likes)]).\n"),
        ("size.pl", size),
        ("filler.pl", &filler),
    ];
    let mut editor = Editor::with(&files);
    assert_eq!(editor.published("a.pl"), json!([]));
    editor.replace(
        "a.pl",
        "(b).\n",
        "(b).\nann likes bob.\nloop([], _).\nloop([_|T], Idle) :- loop(T, Idle).\n",
    );
    let preview = editor.published("a.pl");
    assert_eq!(each(&preview, "code"), ["unused-argument"]);
    assert_eq!(preview, editor.ask("textDocument/diagnostic", editor.document("a.pl"))["items"]);

    // What the edit does to another open file shows after the pause.
    editor.open("b.pl");
    editor.published("b.pl");
    editor.replace("b.pl", "reexport(c)", "use_module(c)");
    assert_eq!(each(&editor.published("a.pl"), "code"), ["syntax", "unused-argument"]);
}
