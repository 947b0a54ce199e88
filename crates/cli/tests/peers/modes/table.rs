//! The table's names, libraries and meta-arguments, against SWI-Prolog and GNU Prolog themselves.

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use hornflow_ir::internal::builtins::{Availability, Builtin, BuiltinId};
use hornflow_ir::internal::model::MetaArg;
use hornflow_syntax::Symbol;

use crate::support::{Outcome, Sandbox};

/// A library or `system`, a name and an arity.
type Key = (String, String, u32);

fn swi_rows() -> impl Iterator<Item = &'static Builtin> {
    BuiltinId::all().filter(|id| id.availability() != Availability::Dialect).map(BuiltinId::get)
}

fn libraries() -> BTreeSet<&'static str> {
    swi_rows().filter_map(|row| row.library).map(Symbol::as_str).collect()
}

/// SWI-Prolog 9.2.9, where `.ci/run` installs it.
fn newer_swipl() -> PathBuf {
    let cache = env::var_os("XDG_CACHE_HOME").map(PathBuf::from);
    cache
        .unwrap_or_else(|| env::home_dir().unwrap().join(".cache"))
        .join("hornflow/swipl-9.2.9/bin/swipl")
}

/// The meta-arguments of SWI-Prolog's own predicates and of the exports of some libraries.
fn ask_swi(mut swipl: Command, libraries: BTreeSet<&str>) -> BTreeMap<Key, String> {
    let sandbox = Sandbox::with(&[("table.pl", include_str!("table.pl"))]);

    swipl
        .args(["-q", "-g", "main", "-t", "halt"])
        .arg(sandbox.path("table.pl"))
        .arg("--")
        .args(libraries);
    let row = |line: &str| {
        let [library, name, arity, marks] = line.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{line}")
        };
        ((library.to_owned(), name.to_owned(), arity.parse().unwrap()), marks.to_owned())
    };
    Outcome::of(swipl.stdin(Stdio::null())).succeeds().stdout.lines().map(row).collect()
}

fn marks(row: &Builtin) -> String {
    let mark = |arg: &MetaArg| match *arg {
        MetaArg::Data => '.',
        MetaArg::Qualified => ':',
        MetaArg::Existential => '^',
        MetaArg::Grammar => '/',
        MetaArg::Closure(extra) => char::from(b'0' + extra),
    };
    row.meta.iter().flatten().map(mark).collect()
}

fn is_listed(name: &str, arity: u32) -> bool {
    BuiltinId::find(Symbol::new(name), arity).is_some()
}

#[test]
fn the_table_agrees_with_swi_prolog() {
    let known = ask_swi(Command::new("swipl"), libraries());
    let mut faults = Vec::new();
    for row in swi_rows() {
        let key = (
            row.library.map_or("system", Symbol::as_str).to_owned(),
            row.name.to_string(),
            row.arity,
        );
        match known.get(&key) {
            None => faults.push(format!("{key:?} does not exist")),
            // A library may take a predicate, with its declaration, from another file.
            Some(theirs) if theirs.is_empty() && row.library.is_some() => {}
            Some(theirs) if theirs.trim_matches('.').is_empty() && row.meta.is_none() => {}
            Some(theirs) if *theirs != marks(row) => {
                faults.push(format!("{key:?} is {theirs:?}, not {:?}", marks(row)))
            }
            Some(_) => {}
        }
    }
    for ((library, name, arity), marks) in &known {
        let matters = library == "system" || !marks.trim_matches('.').is_empty();
        if matters && !name.starts_with('$') && !name.contains(' ') && !is_listed(name, *arity) {
            faults.push(format!("{library}:{name}/{arity} ={marks} is missing"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_table_has_what_a_newer_swi_prolog_adds() {
    let mut libraries = libraries();
    // It has dropped two, and the third needs XPCE.
    libraries.retain(|name| !["prolog_install", "test_cover", "rdf_diagram"].contains(name));
    libraries.extend(["macros", "janus", "prolog_coverage"]);
    let known = ask_swi(Command::new(newer_swipl()), libraries);
    assert!(known.contains_key(&("janus".to_owned(), "py_call".to_owned(), 2)));
    let mut faults = Vec::new();
    for ((library, name, arity), theirs) in &known {
        let runs_any = !theirs.trim_matches('.').is_empty();
        let rows: Vec<_> =
            BuiltinId::namesakes(Symbol::new(name), *arity).map(BuiltinId::get).collect();
        // The two versions declare these differently, and the table follows the older.
        let agrees = rows.iter().any(|row| marks(row) == *theirs)
            || matches!((name.as_str(), arity), ("wrap_predicate", 4) | ("show_coverage", 1));
        let is_right = if runs_any { agrees } else { library != "system" || !rows.is_empty() };
        if !is_right && !name.starts_with('$') && !name.contains(' ') {
            faults.push(format!("{library}:{name}/{arity} ={theirs}"));
        }
    }
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn the_table_has_the_built_ins_of_gnu_prolog() {
    let goal = "'$current_predicate_any'(N/A), write(N), write(' '), write(A), nl, fail ; halt";
    let listed =
        Outcome::of(Command::new("gprolog").args(["--init-goal", goal]).stdin(Stdio::null()))
            .succeeds();
    let public: Vec<_> = listed.stdout.lines().filter(|line| !line.starts_with('$')).collect();
    let is_missing = |line: &&&str| {
        line.rsplit_once(' ').is_none_or(|(name, arity)| !is_listed(name, arity.parse().unwrap()))
    };
    let missing: Vec<_> = public.iter().filter(is_missing).collect();
    assert!(
        public.len() > 400 && missing.is_empty(),
        "of {}, these are missing: {missing:?}",
        public.len()
    );
}

#[test]
fn every_row_has_modes() {
    let bare: Vec<_> =
        BuiltinId::all().map(BuiltinId::get).filter(|row| row.modes.is_empty()).collect();
    assert!(bare.is_empty(), "{bare:?}");
}
