//! Which file a load means.

use super::*;
use crate::source::project::Whereabouts;

/// For each load of `app/main.pl`: its time, and its file or why that is not sure.
fn loads(main: &str, others: &[&str], given: &[(&str, &str)]) -> Vec<String> {
    let mut files = MemoryFiles::new();
    files.insert("app/main.pl", main);
    others.iter().for_each(|path| files.insert(path, ""));
    let given: Vec<_> = given.iter().map(|&(alias, path)| (alias.into(), path.into())).collect();
    let inputs = others.iter().chain(&["app/main.pl"]).map(Input::new);
    let project = Loader::new(&files).search_paths(&given).load(inputs);
    let path = |id: &FileId| project.file(*id).path.display().to_string();
    let main = project.files.iter().find(|file| file.path.ends_with("main.pl")).unwrap();
    let describe = |load: &project::Load| match load.whereabouts {
        Whereabouts::Found => format!("{:?} {}", load.time, path(&load.target.unwrap())),
        Whereabouts::OneOf(set) => {
            Vec::from_iter(project.candidates[set as usize].iter().map(path)).join(" or ")
        }
        other => format!("{other:?}"),
    };
    main.loads.iter().map(describe).collect()
}

const CALCS: &[&str] = &["app/old/calc.pl", "app/v2/lib/calc.pl"];
const EITHER: &str = "app/old/calc.pl or app/v2/lib/calc.pl";

#[test]
fn a_search_path_says_which_file_an_alias_means() {
    for declaration in [
        "user:file_search_path(e, 'v2/lib').",
        "file_search_path(e, 'app/v2/lib').",
        "file_search_path(e, top(lib)).\nfile_search_path(top, v2).",
        "file_search_path(e, 'v2/lib').\nfile_search_path(e, old).",
        "file_search_path(e, old).\n:- asserta(user:file_search_path(e, v2/lib)).",
        ":- prolog_load_context(directory, D), atom_concat(D, '/v2/lib', L), assertz(file_search_path(e, L)).",
        "top(D) :- prolog_load_context(source, F), file_directory_name(F, D).\n\
         add :- top(D), directory_file_path(D, 'v2/lib', L), asserta(file_search_path(e, L)).\n\
         :- add.",
    ] {
        let main = format!("{declaration}\n:- use_module(e(calc)).");
        assert_eq!(loads(&main, CALCS, &[]), ["Directive app/v2/lib/calc.pl"], "{declaration}");
        assert_eq!(loads(&main, CALCS, &[("e", "app/old")]), ["Directive app/old/calc.pl"]);
    }
}

#[test]
fn nothing_is_guessed_where_two_files_fit_or_none() {
    for (declaration, expected) in [
        ("", EITHER),
        ("add :- prolog_load_context(directory, D), assertz(file_search_path(e, D)).", EITHER),
        ("file_search_path(e, D) :- getenv(e, D).\nfile_search_path(e, old).", EITHER),
        (
            ":- c -> assertz(file_search_path(e, old)) ; assertz(file_search_path(e, v2/lib)).",
            EITHER,
        ),
        ("file_search_path(e, e(x)).\nfile_search_path(e, made).", "Missing"),
    ] {
        let main = format!("{declaration}\n:- use_module(e(calc)).");
        assert_eq!(loads(&main, CALCS, &[]), [expected], "{declaration}");
    }
    let main = ":- [gone, e(gone), library(gone), swi(gone), user].";
    assert_eq!(
        loads(main, CALCS, &[]),
        ["Missing", "Missing", "Elsewhere", "Elsewhere", "Elsewhere"]
    );
}

#[test]
fn an_own_copy_of_a_standard_library_counts_if_it_comes_first() {
    for (declaration, expected) in [
        (":- asserta(user:file_search_path(library, own)).", "Directive app/own/pairs.pl"),
        ("library_directory(own).", "Directive app/own/pairs.pl"),
        ("user:file_search_path(library, own).", "Elsewhere"),
        (":- getenv(e, D), asserta(file_search_path(library, D)).", "app/own/pairs.pl"),
    ] {
        let main = format!("{declaration}\n:- use_module(library(pairs)).");
        assert_eq!(loads(&main, &["app/own/pairs.pl"], &[]), [expected], "{declaration}");
    }
}

#[test]
fn a_pack_offers_its_prolog_folder() {
    let files = ["pack.pl", "prolog/calc.pl", "app/lib/calc.pl"];
    assert_eq!(loads(":- use_module(library(calc)).", &files, &[]), ["Directive prolog/calc.pl"]);
}

#[test]
fn loads_are_found_wherever_a_goal_stands() {
    let main = ":- if(fail).\n:- include('a.inc').\n:- endif.\n\
                :- true -> consult(b) ; consult(c).\n\
                go :- catch(maplist(user:consult, [b, c]), _, [b]), write(consult(b)).\n\
                rule --> {ensure_loaded(c)}, [b].";
    let found =
        loads(main, &["app/a.inc", "app/b.pl", "app/c.pl"], &[]).join(", ").replace("app/", "");
    assert_eq!(
        found,
        "Skipped a.inc, Directive b.pl, Skipped c.pl, Run b.pl, Run c.pl, Run b.pl, Run c.pl"
    );
}

#[test]
fn a_search_path_in_another_file_brings_operators_and_decides_conditions() {
    let main = ":- [paths].\n:- use_module(u(units)).\np(1 cm).\n\
                :- if(\\+ exists_source(u(units))).\np(none).\n:- endif.";
    let paths = ("paths.pl", "file_search_path(u, hidden).");
    let project = load(&[("main.pl", main), paths, ("hidden/units.pl", UNITS)]);
    assert_eq!((faults(&project), clauses(&project)), (vec![], vec!["p(cm(1))".into()]));
}

#[test]
fn a_module_inherits_from_its_bases() {
    let base = ("base.pl", ":- module(base, []).\nhidden(_).");
    let plain = ("user.pl", ":- use_module(a).\nhidden(_).");
    for (directive, expected) in [
        ("set_module(base(base))", "base.pl"),
        ("add_import_module(a, base, start)", "base.pl"),
        ("add_import_module(a, base, end)", "user.pl"),
        ("true", "user.pl"),
    ] {
        let text =
            format!(":- module(a, []).\n:- {directive}.\n:- add_import_module(base, a, end).");
        assert_eq!(callee(&[("a.pl", &text), base, plain], "hidden", 1), expected, "{directive}");
    }
}

#[test]
fn in_gnu_prolog_a_built_in_wins_over_clauses() {
    for (dialect, is_reserved) in [(Dialect::Gnu, true), (Dialect::Swi, false)] {
        let mut files = MemoryFiles::new();
        files.insert("a.pl", "last(_, _).\nq :- last(_, _).");
        let project = Loader::new(&files).dialect(dialect).load([Input::new("a.pl")]);
        let program = Program::new(project, &[]);
        let own = crate::model::predicate::PredId::new(0);
        assert_eq!(program.resolver().is_reserved(own), is_reserved);
        assert_eq!(program.refs().to(own).count(), if is_reserved { 1 } else { 2 });
    }
}

#[test]
fn a_name_comes_through_any_number_of_reexports_unless_one_leaves_it_out() {
    for (cut, expected) in
        [("", "m0.pl"), (", except([other/1])", "m0.pl"), (", except([p0/0])", "user.pl")]
    {
        let link = |at: usize| {
            let reexport =
                format!(":- reexport(m{}{}).", (at + 99) % 100, if at == 50 { cut } else { "" });
            (format!("m{at}.pl"), format!(":- module(m{at}, [p{at}/0]).\n{reexport}\np{at}."))
        };
        let chain: Vec<_> = (0..100).map(link).collect();
        let mut texts =
            vec![("a.pl", ":- module(a, []).\n:- use_module(m99)."), ("user.pl", ":- [a].\np0.")];
        texts.extend(chain.iter().map(|(path, text)| (&**path, &**text)));
        assert_eq!(callee(&texts, "p0", 0), expected, "{cut}");
    }
}
