//! Programs from texts, and texts from programs.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use hornflow_ir::internal::model::Procedure;
use hornflow_ir::internal::print::{ClauseText, FlatPrinter};
use hornflow_ir::{Program, Project};

pub fn program(files: &[(&str, &str)]) -> Program {
    Program::new(Project::from_texts(files.iter().copied()), &[])
}

/// A path below the repository's `fixtures`.
pub fn fixture(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures").join(path)
}

/// The Mercury files of a folder of fixtures, under their bare names.
pub fn mercury_fixtures(folder: &str) -> Program {
    let paths = fs::read_dir(fixture(folder)).unwrap().map(|entry| entry.unwrap().path());
    let texts = paths
        .filter(|path| path.extension().is_some_and(|extension| extension == "m"))
        .map(|path| (path.file_name().unwrap().to_owned(), fs::read_to_string(path).unwrap()));
    Program::new(Project::from_texts(texts), &[])
}

/// The flat procedures, as `dump flat` prints them, and then the diagnostics.
pub fn flat(program: &Program) -> String {
    let printer = FlatPrinter::new(program, |text| text.into());
    let mut out = String::new();
    for &(id, index) in program.procedures().clause_order.iter().filter(|it| printer.shows(it.0)) {
        if index == 0 {
            out += &printer.header(id);
        }
        out += &ClauseText::new(&printer, id, index).text();
    }
    out + &diagnostics(program)
}

/// Each diagnostic with its place, labels and help.
pub fn diagnostics(program: &Program) -> String {
    let mut out = String::new();
    for (path, source, diagnostic) in program.diagnostics() {
        let (start, severity) = (diagnostic.span().start(), diagnostic.severity());
        let place = format!("{}:{}:{}", path.display(), source.line(start), source.column(start));
        writeln!(out, "{place}: {severity:?}: {}", diagnostic.message()).unwrap();
        for (span, label) in diagnostic.labels() {
            writeln!(out, "  `{}`: {label}", source.slice(span)).unwrap();
        }
        diagnostic.help().iter().for_each(|help| writeln!(out, "  help: {help}").unwrap());
    }
    out
}

/// The procedures of the reported predicates, with their names.
pub fn procedures(program: &Program) -> Vec<(&str, &Procedure)> {
    let all = program.procedures().list.iter().map(|it| (program.predicate(it.predicate), it));
    all.filter(|(it, _)| it.reported).map(|(it, procedure)| (it.name.as_str(), procedure)).collect()
}

/// Why the first procedure of that name is approximate.
#[track_caller]
pub fn reasons(program: &Program, name: &str) -> Vec<String> {
    let (_, procedure) = *procedures(program).iter().find(|it| it.0 == name).expect("a procedure");
    procedure.approximations.iter().map(ToString::to_string).collect()
}
