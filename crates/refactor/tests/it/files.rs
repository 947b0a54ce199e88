//! What a load puts in doubt, and what it does not.

use crate::{program, reorder};

/// What becomes of swapping the two arguments of each predicate: `ok`, or the refusal's code.
fn verdicts(files: &[(&str, &str)], predicates: &[&str]) -> Vec<String> {
    let program = program(files);
    let verdict = |name: &&str| {
        let skipped = reorder(&program, &format!("{name}/2"), &[1, 0]).skipped;
        skipped.first().map_or("ok", |it| it.rsplit(' ').next().unwrap()).to_owned()
    };
    predicates.iter().map(verdict).collect()
}

const LEX: (&str, &str) = ("lex.pl", ":- module(lex, [entry/2]).\nentry(a, b).\ninner(a, b).");
const MAIN: (&str, &str) = ("main.pl", ":- use_module(m).\nplain(a, b).");
const STRANGER: (&str, &str) = ("other.pl", "apart(a, b).");

#[test]
fn a_missing_file_sees_exports_and_user_and_unless_it_is_a_module_its_loader() {
    const NO: &str = "missing-file";
    for (load, expected) in [
        (":- use_module(gen).", [NO, "ok", NO, "ok", "ok"]),
        (":- use_module(app(gen)).", [NO, "ok", NO, "ok", "ok"]),
        (":- include(gen).", [NO, "ok", NO, NO, "ok"]),
        ("go :- maplist(consult, [gen]).", [NO, "ok", NO, NO, "ok"]),
        (":- if(fail).\n:- [gen].\n:- endif.", ["ok", "ok", NO, NO, "ok"]),
        (":- use_module(library(some_pack)).", ["ok"; 5]),
        (":- if(exists_source(gen)).\n:- [gen].\n:- endif.", ["ok"; 5]),
    ] {
        let module = format!(":- module(m, []).\n{load}\nown(a, b).");
        let files = [LEX, MAIN, STRANGER, ("m.pl", &module)];
        assert_eq!(
            verdicts(&files, &["entry", "inner", "plain", "own", "apart"]),
            expected,
            "{load}"
        );
    }
}

#[test]
fn to_a_module_of_another_program_and_folder_a_missing_file_is_a_caller_from_outside() {
    let stale = ("old/stale.pl", ":- module(stale, []).\n:- use_module(gone).");
    let rewrite = crate::plan(&program(&[LEX, stale]), "entry/2", &[1, 0]);
    assert!(rewrite.skipped.is_empty() && format!("{rewrite:?}").contains("Outside"));
    let main = ("app/main.pl", ":- use_module(['../lex', '../old/stale']).");
    assert_eq!(verdicts(&[LEX, stale, main], &["entry"]), ["missing-file"]);
}

#[test]
fn two_files_that_fit_are_in_doubt_until_a_search_path_decides() {
    let old = ("old/calc.pl", ":- module(old, [calc/2]).\ncalc(a, b).\ninner(a, b).");
    let new = ("new/calc.pl", ":- module(new, [calc/2]).\ncalc(c, d).");
    let main = ":- use_module(app(calc)).\nmain :- calc(_, 1).";
    let names = ["old:calc", "new:calc", "inner"];
    let open = verdicts(&[("main.pl", main), old, new], &names);
    assert_eq!(open, ["ambiguous-file", "ambiguous-file", "ok"]);
    let main = format!("user:file_search_path(app, new).\n{main}");
    let files = [("main.pl", &*main), old, new];
    assert_eq!(verdicts(&files, &names), ["ok"; 3]);
    assert!(reorder(&program(&files), "new:calc/2", &[1, 0]).texts[0].ends_with("calc(1, _)."));
}

#[test]
fn a_file_that_a_clause_consults_is_edited_as_part_of_its_module() {
    let module = ("m.pl", ":- module(m, []).\ngo :- consult(part).\nown(a, b).");
    let texts =
        reorder(&program(&[module, ("part.pl", "q :- own(a, _).")]), "own/2", &[1, 0]).texts;
    assert_eq!(texts[1], "q :- own(_, a).");
}

#[test]
fn what_another_branch_loads_may_stand_in() {
    let (a, b) = (
        ("a.pl", ":- module(a, [p/2, q/2]).\np(1, 2).\nq(1, 2)."),
        ("b.pl", ":- module(b, [p/2]).\np(3, 4)."),
    );
    const NO: &str = "conditional";
    for (loads, expected) in [
        (":- if(true).\n:- use_module(a).\n:- else.\n:- use_module(b).\n:- endif.", [NO, "ok", NO]),
        (":- ( true -> use_module(a) ; use_module(b) ).", [NO, "ok", NO]),
        (":- ( true -> use_module(a) ; use_module(library(fast)) ).", [NO, NO, "ok"]),
    ] {
        let main = format!("{loads}\nmain :- p(_, _), q(_, _).");
        assert_eq!(
            verdicts(&[("main.pl", &main), a, b], &["a:p", "a:q", "b:p"]),
            expected,
            "{loads}"
        );
    }
    let main = ":- module(m, []).\n:- if(true).\np(1, 2).\n:- else.\n:- include(slow).\n:- endif.\nq(1, 2).";
    let files = [("main.pl", main), ("slow.pl", "p(3, 4).")];
    assert_eq!(verdicts(&files, &["m:p", "user:p", "q"]), [NO, NO, "ok"]);
}

#[test]
fn a_matching_grammar_rule_is_a_rule() {
    let text = "ok(1, 2).\nn(X, Y), ok(X, Y) ==> [a], n(Y, X).\nn(_, 1), [b] ==> [].";
    let program = program(&[("a.pl", text)]);
    let moved = reorder(&program, "n//2", &[1, 0, 2, 3]).texts;
    assert_eq!(moved, ["ok(1, 2).\nn(Y, X), ok(X, Y) ==> [a], n(X, Y).\nn(1, _), [b] ==> []."]);
    assert!(reorder(&program, "ok/2", &[1, 0]).texts[0].contains("ok(Y, X) ==>"));
}

#[test]
fn text_that_cannot_be_read_hides_only_what_its_program_can_call() {
    let (own, other) = (("own.pl", "p(a, b).\nq(a, b)."), ("other.pl", "p(c, d)."));
    for (text, expected) in [
        ("p(e, f).\nr :- p(_, _) oops.", ["ok", "ok"]),
        ("r :- p(_, _) oops.", ["unreadable", "unreadable"]),
        (":- [own].\np(e, f).\nr :- p(_, _) oops.", ["unreadable", "ok"]),
        (":- consult(own) oops.\np(e, f).\nr :- p(_, _) oops.", ["unreadable", "ok"]),
    ] {
        let files = [own, other, ("broken.pl", text)];
        assert_eq!(verdicts(&files, &["own.pl:p", "other.pl:p"]), expected, "{text}");
    }
}

#[test]
fn a_neck_is_never_reordered() {
    let text = ":- op(1200, xfx, ==>).\n:- op(1200, xfx, <=>).\ns ==> np.\na <=> b.";
    assert_eq!(verdicts(&[("a.pl", text)], &["'==>'", "'<=>'"]), ["built-in"; 2]);
}
