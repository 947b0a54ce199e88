//! Input that is oddly saved or oddly linked.

use expect_test::expect;
use hornflow_ir::{Input, Loader, MemoryFiles, Program};

use crate::support::{diagnostics, flat, procedures, program};

#[test]
fn the_way_a_file_is_saved_changes_no_procedure() {
    let text = "%! café(-Out, +In)\ncafé(X, f(X)).\n\nq(A, B) :-\n  café(A, B), missing(A, C), print(C).\n";
    let read = |bytes: Vec<u8>| {
        let mut files = MemoryFiles::new();
        files.insert("a.pl", bytes);
        flat(&Program::new(Loader::new(&files).load([Input::new("a.pl")]), &[]))
    };
    let clean = read(text.into());
    assert!(clean.contains(":- mode café(out, in).") && clean.contains("line 5"), "{clean}");
    let marked = format!("\u{feff}{text}");
    for bytes in [
        marked.clone().into(),
        text.replace('\n', "\r\n").into(),
        text.trim_end().into(),
        text.chars().map(|c| c as u8).collect(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    ] {
        assert_eq!(read(bytes), clean);
    }
}

#[test]
fn include_and_import_cycles_end_well() {
    let program = program(&[
        ("a.pl", ":- include(b).\na(1).\n"),
        ("b.pl", ":- include(a).\nb(1).\n"),
        ("m.pl", ":- module(m, [m/1]).\n:- reexport(n).\nm(X) :- n(X).\n"),
        ("n.pl", ":- module(n, [n/1]).\n:- reexport(m).\nn(X) :- m(X).\nn(1).\n"),
    ]);
    expect![[r#"
        b.pl:1:1: Warning: this `include` closes a cycle, and is ignored
    "#]]
    .assert_eq(&diagnostics(&program));
    let exact: Vec<_> =
        procedures(&program).iter().map(|it| it.1.approximations.is_empty()).collect();
    assert_eq!(exact, [true; 4]);
}

#[test]
fn a_condition_sees_each_form_of_a_dynamic_declaration() {
    for declared in ["p/1", "q/0, p/1", "[p/1]", "p/1 as incremental"] {
        let text = format!(
            ":- dynamic {declared}.\n:- if(\\+ current_predicate(p/1)).\nno.\n:- else.\nyes.\n:- endif."
        );
        let program = program(&[("a.pl", &text)]);
        assert_eq!(
            procedures(&program).iter().map(|it| it.0).collect::<Vec<_>>(),
            ["yes"],
            "{declared}"
        );
    }
}

#[test]
fn other_systems_declarations_read() {
    for (path, text) in [
        (
            "ciao.pl",
            ":- module(m, [p/2], [assertions, hiord]). :- doc(title, \"On \\+\"). :- true pred p(+G, ?X) :: callable * term => int(X) + det # \"Runs.\". p(G, X) :- G(X).",
        ),
        ("ciao.pl", ":- use_package(fsyntax). p(X, Y) :- Y = ~length(\"a\"||X)."),
        ("trealla.pl", ":- help(p(:callable, ?list), [iso(false)]). p(_, _)."),
        (
            "xsb.P",
            ":- import member/2 from basics. :- use_variant_tabling p(_, _). p('\\=', X) :- X @= a.",
        ),
    ] {
        let program = program(&[(path, text)]);
        assert_eq!(diagnostics(&program), "", "{text}");
        assert_eq!(procedures(&program)[0].0, "p", "{text}");
    }
    assert_ne!(diagnostics(&program(&[("swi.pl", "p(G, X) :- G(X).")])), "");
}

#[test]
fn a_long_arrow_is_a_grammar_rule_unless_the_program_declares_it() {
    let first = |text| procedures(&program(&[("a.pl", text)]))[0].0.to_owned();
    assert_eq!(first("s(X), X > 0 ==> [X]."), "s");
    assert_eq!(first(":- op(700, xfx, ==>). s ==> [np, vp]."), "==>");
}
