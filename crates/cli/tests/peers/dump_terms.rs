//! The reader, against those of SWI-Prolog and GNU Prolog.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde::Deserialize;

use crate::support::{Outcome, Sandbox, fixture, hornflow, repository};
use crate::swi;

/// What `compare.pl` prints.
#[derive(Debug, Deserialize)]
struct Comparison {
    agreed: usize,
    missed: Vec<String>,
    extra: Vec<String>,
    unreadable: usize,
}

fn script(name: &str) -> PathBuf {
    repository().join("crates/cli/tests/peers/dump_terms").join(name)
}

fn dump(files: &[PathBuf], dialect: &str) -> Outcome {
    Outcome::of(
        hornflow().args(["dump", "terms", "--format=json", "--dialect", dialect]).args(files),
    )
}

fn compare_with_swi(dump: &Outcome, files: &[PathBuf]) -> Comparison {
    let sandbox = Sandbox::with(&[("dump.json", &dump.stdout)]);
    let mut swipl = Command::new("swipl");
    swipl.arg(script("compare.pl")).arg("--").arg(sandbox.path("dump.json")).args(files);
    let outcome = Outcome::of(swipl.env("LC_ALL", "C.UTF-8").stdin(Stdio::null())).succeeds();
    serde_json::from_value(outcome.json()).unwrap()
}

fn prolog_files(folder: &Path) -> Vec<PathBuf> {
    let walk = ignore::WalkBuilder::new(folder).standard_filters(false).build();
    let mut files: Vec<_> = walk.map(|entry| entry.unwrap().into_path()).collect();
    files.retain(|path| path.extension().is_some_and(|extension| extension == "pl"));
    files.sort();
    files
}

#[test]
fn the_fixtures_read_as_in_swi_prolog() {
    let files = prolog_files(&fixture("read"));
    assert!(files.len() > 30);
    let comparison = compare_with_swi(&dump(&files, "swi").succeeds(), &files);
    assert!(comparison.missed.is_empty() && comparison.extra.is_empty(), "{comparison:#?}");
    // One skipped `:- if` branch is written for SICStus.
    assert!(comparison.unreadable == 1 && comparison.agreed > 170, "{comparison:#?}");
}

#[test]
fn the_library_reads_as_in_swi_prolog() {
    let files = swi::library_files();
    let Comparison { agreed, missed, extra, unreadable } =
        compare_with_swi(&dump(&files, "swi"), &files);
    let differences = missed.len() + extra.len();
    println!("{agreed} agree, {differences} differ, SWI-Prolog cannot read {unreadable}");
    assert!(agreed > 30_000 && unreadable * 100 < agreed);
    assert!(differences * 1000 <= agreed, "missed: {missed:#?}\nextra: {extra:#?}");
}

#[test]
fn the_comparison_notices_a_wrong_term() {
    let sandbox = Sandbox::with(&[("a.pl", "p(X, X).\np(1).\n")]);
    let files = [sandbox.path("a.pl")];
    let mut dump = dump(&files, "swi").succeeds();
    dump.stdout = dump.stdout.replace("p(X,X)", "p(X,Y)");
    let comparison = compare_with_swi(&dump, &files);
    assert_eq!((comparison.agreed, comparison.missed.len(), comparison.extra.len()), (1, 1, 1));
}

/// Whatever SWI-Prolog makes of a jumble of tokens, hornflow makes the same. It may accept more.
#[test]
fn random_token_sequences_read_as_in_swi_prolog() {
    const TOKENS: &str = r#"a a b X Y _ 1 2 0'a "s" `c` 'q' '-' '=' [] {} ! - - + * ^ ** = : \+ ; ->
        :- , , | dynamic mod pre post both $ \ (a) (a,b) (-) (a:-b) [a] [X|Y] {a} f(a) -1"#;
    const WRAPPERS: [(&str, &str); 4] =
        [("t((", "))"), ("t(", ")"), ("t([", "])"), ("t({ ", " })")];
    let tokens: Vec<_> = TOKENS.split_whitespace().collect();
    let mut random = fastrand::Rng::with_seed(1);
    let mut text = String::from(
        ":- op(300, fx, pre), op(300, yf, post), op(500, yf, both), op(500, yfx, both).\n",
    );
    for _ in 0..60_000 {
        let (open, close) = WRAPPERS[random.usize(..WRAPPERS.len())];
        text += open;
        for _ in 0..random.usize(1..=6) {
            let token = tokens[random.usize(..tokens.len())];
            text += token;
            // Quotes, digits and bars would join into other tokens.
            if random.u8(..4) > 0
                || token.contains(['\'', '"', '`', '|'])
                || token.ends_with(char::is_numeric)
            {
                text += " ";
            }
        }
        text += close;
        text += ".\n";
    }
    let sandbox = Sandbox::with(&[("random.pl", &text)]);
    let files = [sandbox.path("random.pl")];
    let Comparison { agreed, missed, .. } = compare_with_swi(&dump(&files, "swi"), &files);
    let line = |description: &String| {
        let number: usize = description.split(':').nth(1).unwrap().parse().unwrap();
        format!(
            "{}    {}",
            text.lines().nth(number - 1).unwrap(),
            description.split_once(": ").unwrap().1
        )
    };
    assert!(missed.is_empty(), "{:#?}", missed.iter().map(line).collect::<Vec<_>>());
    assert!(agreed > 10_000, "only {agreed} terms were valid");
}

#[test]
fn the_gnu_dialect_reads_as_in_gnu_prolog() {
    let source = fixture("dialects/gnu/syntax.pl");
    let terms = dump(std::slice::from_ref(&source), "gnu").succeeds().json_lines();
    let canonical = terms.iter().map(|row| format!("{} .\n", row["term"].as_str().unwrap()));
    let sandbox = Sandbox::with(&[("dump.pl", &canonical.collect::<String>())]);
    std::fs::copy(source, sandbox.path("source.pl")).unwrap();
    std::fs::copy(script("compare_gnu.pl"), sandbox.path("compare.pl")).unwrap();
    let mut gprolog = Command::new("gprolog");
    gprolog.args(["--init-goal", "consult('compare.pl'), compare_files, halt"]);
    let outcome = Outcome::of(gprolog.current_dir(sandbox.root()).stdin(Stdio::null())).succeeds();
    assert!(!outcome.stdout.contains("differ("), "{}", outcome.stdout);
    assert_eq!(outcome.stdout.matches("agree\n").count(), terms.len(), "{}", outcome.stdout);
}
