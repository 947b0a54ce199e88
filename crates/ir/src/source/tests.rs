mod locating;

use hornflow_syntax::Symbol;

use super::*;
use crate::model::definition::Callee;
use crate::program::Program;

/// Loads the first file, with the others at hand.
fn load(texts: &[(&str, &str)]) -> Project {
    let mut files = MemoryFiles::new();
    texts.iter().for_each(|&(path, text)| files.insert(path, text));
    Loader::new(&files).load([Input::new(texts[0].0)])
}

/// The path and line of each diagnostic.
fn faults(project: &Project) -> Vec<String> {
    let place = |(path, source, found): (&Path, &Source, &hornflow_syntax::Diagnostic)| {
        format!("{}:{}", path.display(), source.line(found.span().start()))
    };
    project.diagnostics().map(place).collect()
}

/// The active clauses of the first file, as canonical text.
fn clauses(project: &Project) -> Vec<String> {
    let file = &project.files[0];
    let active = file.items.iter().filter(|item| item.active).map(|item| file.term(item));
    active.filter(|term| !term.is(":-", 1)).map(|term| term.to_string()).collect()
}

const UNITS: &str = ":- module(units, [op(200, xf, cm), op(200, xf, kg)]).\n:- op(200, xf, own).";

#[test]
fn an_import_brings_exported_operators_from_there_on() {
    let main = "p(1 cm).\n:- use_module(units).\np(2 cm).\np(3 own).";
    let project = load(&[("main.pl", main), ("units.pl", UNITS)]);
    assert_eq!(faults(&project), ["main.pl:1", "main.pl:4"]);
    assert_eq!(clauses(&project), ["p(cm(2))"]);
}

#[test]
fn an_import_list_chooses_operators() {
    for imports in ["[op(_, _, cm)]", "except([op(_, _, kg)])"] {
        let main = format!(":- use_module(units, {imports}).\np(1 cm).\np(1 kg).");
        assert_eq!(faults(&load(&[("main.pl", &main), ("units.pl", UNITS)])), ["main.pl:3"]);
    }
}

#[test]
fn operators_pass_through_a_reexport_but_not_through_an_import() {
    for (directive, errors) in [("reexport", 0), ("use_module", 1)] {
        let middle = format!(":- module(middle, []).\n:- {directive}('../units').");
        let main = ":- use_module(sub/middle).\np(1 cm).";
        let project = load(&[("main.pl", main), ("sub/middle.pl", &middle), ("units.pl", UNITS)]);
        assert_eq!(faults(&project).len(), errors);
    }
}

#[test]
fn a_file_inherits_the_operators_of_the_one_that_loads_it() {
    let main = ("z.pl", ":- op(700, xfx, likes).\n:- [a].");
    let (part, stranger) = (("a.pl", "ann likes bo."), ("b.pl", "ann likes bo."));
    assert_eq!(faults(&Project::from_texts([main, part, stranger])), ["b.pl:1"]);
}

#[test]
fn an_included_file_is_reported_and_its_flags_last() {
    let part = ":- set_prolog_flag(double_quotes, atom).\nbroken(.";
    let project = load(&[("a.pl", ":- include(b).\np(\"x\")."), ("b.pl", part)]);
    assert_eq!((faults(&project), clauses(&project)), (vec!["b.pl:2".into()], vec!["p(x)".into()]));
    let project = load(&[("a.pl", ":- consult(b).\np(\"x\")."), ("b.pl", part)]);
    assert_eq!((faults(&project), clauses(&project)), (vec![], vec!["p(\"x\")".into()]));
}

#[test]
fn standard_libraries_bring_their_operators_without_their_source() {
    let text = "p(X #= 1).\n:- use_module(library(clpfd)).\np(X #= 2).";
    assert_eq!(faults(&load(&[("a.pl", text)])), ["a.pl:1"]);
}

#[test]
fn conditions_are_decided_from_the_text() {
    let text = ":- if(current_prolog_flag(dialect, sicstus)).\np(1 2).\n:- op(200, xf, cm).\n\
                :- elif(exists_source(library(lists))).\np(taken).\n\
                :- else.\np(skipped).\n:- endif.\np(1 cm).";
    let project = load(&[("a.pl", text)]);
    assert_eq!(faults(&project), ["a.pl:9"]);
    assert_eq!(clauses(&project), ["p(taken)"]);
}

#[test]
fn unbalanced_conditionals_are_errors() {
    assert_eq!(faults(&load(&[("a.pl", ":- endif.\n:- if(true).\np.")])), ["a.pl:1", "a.pl:2"]);
}

#[test]
fn declarations_of_other_systems_read_but_their_operators_do_not_last() {
    let text = ":- mode /* why */ p(+, ?list).\n:- import q/1 from m.\np(mode x).\n:- mode p q.";
    let project = load(&[("a.pl", text)]);
    assert_eq!(faults(&project), ["a.pl:3", "a.pl:4"]);
    let file = &project.files[0];
    assert_eq!(file.term(&file.items[0]).to_string(), ":-(mode(p(+,?(list))))");
    assert_eq!(file.comments.len(), 1);
}

#[test]
fn operators_in_reserve_only_rescue_clauses() {
    let text = ":- pce_begin_class(a, b).\nvariable(x, chain*, get).\np(a * b).";
    assert_eq!(clauses(&load(&[("a.pl", text)])), ["variable(x,*(chain),get)", "p(*(a,b))"]);
    assert_eq!(clauses(&load(&[("a.P", "p :- tnot q.")])), [":-(p,tnot(q))"]);
    assert_eq!(faults(&load(&[("a.pl", "p :- not q.")])), ["a.pl:1"]);
}

#[test]
fn a_syntax_error_points_to_an_import_that_was_not_found() {
    for (library, labels) in [("units", 1), ("lists", 0), ("http/json", 0)] {
        let project = load(&[("a.pl", &format!(":- use_module(library({library})).\np(1 cm)."))]);
        let found = project.files[0].diagnostics[0].labels();
        assert_eq!(found.filter(|(_, label)| label.contains("not found")).count(), labels);
    }
}

#[test]
fn a_syntax_error_points_to_the_file_that_declares_its_operator() {
    let mut files = MemoryFiles::new();
    files.insert("a.pl", "p(a likes b).\np(a hates b).\np(often a).");
    files.insert("ops.pl", ":- op(700, xfx, likes), op(200, fy, often).");
    let project = Loader::new(&files).load(["a.pl", "ops.pl"].map(Input::new));
    let helps = project.diagnostics().map(|(.., it)| it.help().unwrap_or_default());
    let named: Vec<_> =
        helps.map(|it| it.split_once(" is an operator in ops.pl").map(|it| it.0)).collect();
    assert_eq!(named, [Some("`likes`"), None, Some("`often`")]);
}

#[test]
fn the_answer_after_a_scryer_query_is_no_clause() {
    let mut files = MemoryFiles::new();
    files.insert("a.pl", "?- p(X, Y).\n   X = 1, Y = 2.\n   false.\n?- p(1, 2).\np(1, 2).");
    let project = Loader::new(&files).dialect(Dialect::Scryer).load([Input::new("a.pl")]);
    let active: Vec<_> = project.files[0].items.iter().map(|item| item.active).collect();
    assert_eq!(active, [true, false, false, true, true]);
}

/// Where a call in the first file goes: a file, or a row's library.
fn callee(texts: &[(&str, &str)], name: &str, arity: u32) -> String {
    let program = Program::new(Project::from_texts(texts.iter().copied()), &[]);
    match program.resolver().callee(
        FileId(0),
        crate::refs::Module::Known(program.names.of_file(FileId(0)).unwrap()),
        Symbol::new(name),
        arity,
    ) {
        Callee::Defined(id) => {
            program.project.file(program.predicate(id).place.file).path.display().to_string()
        }
        Callee::Builtin(id) => id.get().library.map_or("system", Symbol::as_str).to_owned(),
        _ => "unknown".to_owned(),
    }
}

#[test]
fn a_call_goes_to_the_library_that_was_imported() {
    for library in ["semweb/rdf_db", "semweb/rdf11"] {
        for imports in ["", ", [rdf_assert/3]", ", except([rdf/3])"] {
            let text = format!(":- use_module(library({library}){imports}).");
            assert_eq!(callee(&[("a.pl", &text)], "rdf_assert", 3), library);
        }
        let middle = format!(":- module(b, []).\n:- reexport(library({library})).");
        let texts = [("a.pl", ":- use_module(b)."), ("b.pl", &middle)];
        assert_eq!(callee(&texts, "rdf_assert", 3), library);
    }
}

#[test]
fn an_alias_means_the_nearest_file_but_a_standard_name_means_the_standard_library() {
    let util = ":- module(util, [u/0]).\nu.";
    let main = ("a/b/main.pl", ":- use_module(library(util)).\n:- use_module(library(lists)).");
    let (near, far) = (("a/c/util.pl", util), ("z/util.pl", util));
    assert_eq!(callee(&[main, near, far], "u", 0), "a/c/util.pl");
    assert_eq!(callee(&[main, near, ("z/lib/util.pl", util)], "u", 0), "z/lib/util.pl");
    let own = ("a/c/lists.pl", ":- module(lists, [append/3]).\nappend(_, _, _).");
    assert_eq!(callee(&[main, own], "append", 3), "lists");
}

#[test]
fn a_sole_definition_beats_a_row_that_was_not_imported() {
    let other = ("b.pl", "digit(_, _, _).\nfor(_, _, _).\natom_length(_, _).");
    let module = ("a.pl", ":- module(a, []).");
    assert_eq!(callee(&[module], "for", 3), "system");
    assert_eq!(callee(&[module, other], "for", 3), "b.pl");
    assert_eq!(callee(&[module, other], "digit", 3), "b.pl");
    assert_eq!(callee(&[module, other], "atom_length", 2), "system");
    let importing = ("a.pl", ":- use_module(library(dcg/basics)).");
    assert_eq!(callee(&[importing, other], "digit", 3), "dcg/basics");
}

#[test]
fn a_large_module_reads_as_a_small_one_does() {
    let read = |padding: usize| {
        let main = format!(
            ":- module(main, []).\np(1 cm).\n:- use_module(units).\np(2 cm).\n% {}\n\
             :- op(200, xf, user:late).\n:- use_module(last).",
            "x".repeat(padding)
        );
        let last = ":- module(last, []).\nq(1 late).";
        let project = load(&[("main.pl", &main), ("units.pl", UNITS), ("last.pl", last)]);
        let errors: usize = project.files.iter().map(|file| file.error_count()).sum();
        (faults(&project), clauses(&project), project.files.len(), errors)
    };
    assert_eq!(read(1 << 20), (vec!["main.pl:2".into()], vec!["p(cm(2))".into()], 3, 1));
    assert_eq!(read(1 << 20), read(1));
}
