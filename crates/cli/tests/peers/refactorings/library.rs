//! SWI-Prolog passes its own suites on a copy of its library after renames, fixes and annotation.

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;
use std::process::Command;

use hornflow_ir::{Input, Loader, Program, Workers};
use hornflow_refactor::Refactorer;
use hornflow_workspace::Disk;

use crate::support::{Outcome, Sandbox};
use crate::swi::{self, Suites};

const RENAMES: usize = 300;

/// Prints each line of standard input that PlDoc does not take for a template.
const UNPARSED: &str = r#"
:- use_module(library(pldoc)), use_module(library(pldoc/doc_modes)), use_module(library(pldoc/doc_wiki)).
parses(Line) :-
    string_codes(Line, Codes),
    indented_lines(Codes, ["%"], Lines),
    process_modes(Lines, user, templates:1, [_], _, _).
main :-
    read_file_to_string(templates, Text, []),
    split_string(Text, "\n", "\n", Lines),
    forall((member(Line, Lines), \+ parses(Line)), writeln(Line)).
"#;

fn sources(home: &Sandbox) -> Vec<PathBuf> {
    let in_copy = |path: PathBuf| home.root().join(path.strip_prefix(swi::home()).unwrap());
    swi::library_files().into_iter().map(in_copy).collect()
}

/// Tries random private predicates, and writes the first rename in each file.
fn rename_at_random(sources: &[PathBuf]) -> usize {
    let program =
        Program::new(Loader::new(&Disk::default()).load(sources.iter().map(Input::new)), &[]);
    let private =
        program.predicates.iter().filter(|it| it.reported && !it.is_public() && !it.multifile);
    let mut private: Vec<_> = private.collect();
    fastrand::Rng::with_seed(1).shuffle(&mut private);
    let (refactorer, mut written, mut done) = (Refactorer::new(&program), BTreeSet::new(), 0);
    for predicate in &private[..RENAMES] {
        let file = program.project.file(predicate.place.file);
        let place =
            format!("{}:{}", file.path.display(), file.source.line(predicate.place.span.start()));
        let Ok(changes) = refactorer.rename(&place, &format!("{}_renamed", predicate.name)) else {
            continue;
        };
        done += 1;
        if changes.files().iter().all(|file| written.insert(file.path().to_owned())) {
            for changed in changes.files() {
                let old =
                    program.project.files.iter().find(|it| it.path == changed.path()).unwrap();
                fs::write(changed.path(), old.source.encode(changed.text()).unwrap()).unwrap();
            }
        }
    }
    done
}

fn templates(sources: &[PathBuf]) -> BTreeSet<String> {
    let texts =
        sources.iter().map(|path| String::from_utf8_lossy(&fs::read(path).unwrap()).into_owned());
    let own = |text: String| {
        Vec::from_iter(text.lines().filter(|it| it.starts_with("%!")).map(str::to_owned))
    };
    texts.flat_map(own).collect()
}

#[test]
fn the_library_passes_its_suites_after_renames_fixes_and_annotation() {
    let suites = Suites::on_a_copy();
    let (home, sources) = (&suites.home, sources(&suites.home));
    let renamed = Workers::new(None).unwrap().run(|| rename_at_random(&sources));

    let changed = |args: &[&str]| {
        let json = home.run(&[args, &["library", "--write", "--format", "json"]].concat()).json();
        json["changed"].as_array().unwrap().len()
    };
    let fix = ["check", "--fix", "--rule", "unused-argument"];
    let fixed = changed(&fix);
    assert_eq!(changed(&fix), 0);

    let before = templates(&sources);
    let annotated = changed(&["annotate"]);
    assert_eq!(changed(&["annotate"]), 0);
    let added = Vec::from_iter(templates(&sources).difference(&before).cloned()).join("\n");
    let check =
        Sandbox::with(&[("main.pl", UNPARSED), ("templates", &(added + "\n%!  no template("))]);
    let mut swipl = Command::new("swipl");
    let unparsed = Outcome::of(
        swipl.args(["-q", "-g", "main", "-t", "halt", "main.pl"]).current_dir(check.root()),
    );
    assert_eq!(unparsed.stdout, "%!  no template(\n");

    println!("renamed {renamed} of {RENAMES}, fixed {fixed}, annotated {annotated}");
    assert_eq!(suites.failing(), [PathBuf::new(); 0]);
    assert!(renamed * 5 >= RENAMES * 4 && fixed >= 50 && annotated >= 3000);
}
