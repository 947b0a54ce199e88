//! Each key of `hornflow.toml`, the flags that win over it, and `init`.

use crate::support::{Outcome, Sandbox};

fn project(settings: &str, files: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::with(files);
    sandbox.write("hornflow.toml", format!("version = 1\n{settings}\n"));
    sandbox
}

fn run(sandbox: &Sandbox, line: &str) -> Outcome {
    sandbox.run(&line.split(' ').collect::<Vec<_>>())
}

/// One field of each item in a list of the JSON output.
fn listed(sandbox: &Sandbox, line: &str, list: &str, field: &str) -> String {
    let json = run(sandbox, &format!("{line} --format json")).json();
    let items = json[list].as_array().unwrap().iter();
    Vec::from_iter(items.map(|item| item[field].to_string().replace('"', ""))).join(" ")
}

#[test]
fn paths_exclude_and_library_choose_the_files() {
    let files = [
        ("src/a.pl", "a."),
        ("src/old/b.pl", "b."),
        ("src/lib/c.pl", "c."),
        ("t/d.pl", "d."),
        ("e.pl", "e."),
    ];
    let sandbox =
        project("paths = ['src', 't']\nexclude = ['src/old/**']\nlibrary = ['src/lib']", &files);
    let names = |line| listed(&sandbox, line, "procedures", "name");
    assert_eq!(names("profile"), "a d");
    assert_eq!(names("profile src"), "a");
    assert_eq!(names("profile --exclude t"), "a");
    assert_eq!(names("profile --no-config"), "e a c b d");
    sandbox.write("t/other.toml", "version = 1\npaths = ['../e.pl']");
    assert_eq!(names("profile --config t/other.toml"), "e");
    let below = Outcome::of(sandbox.command(&["profile"]).current_dir(sandbox.path("t")));
    assert!(below.succeeds().stdout.contains("../src/a.pl"));
}

#[test]
fn dialect_operators_and_modes_change_the_reading() {
    let settings = "dialect = 'gnu'\noperators = ['op(700, xfx, likes)']\nmodes = ['p(-,+)']";
    let sandbox = project(settings, &[("a.pl", "p(ann likes bo, 1 #=# 1).")]);
    run(&sandbox, "profile").succeeds();
    run(&sandbox, "profile --dialect swi").exits(1);
    run(&sandbox, "profile --no-config --dialect gnu").exits(1);
    assert_eq!(listed(&sandbox, "profile", "procedures", "modes"), "[out,in]");
    assert_eq!(listed(&sandbox, "profile --mode p(+,-)", "procedures", "modes"), "[in,out]");
}

#[test]
fn a_path_has_the_project_as_its_context_and_a_refactoring_changes_all_of_it() {
    let main = ":- op(700, xfx, likes).\n:- [part].\nmain :- p(a, _).\nbroken(.";
    let sandbox = project("", &[("main.pl", main), ("part.pl", "p(ann likes bo, 1).")]);
    run(&sandbox, "check part.pl --rule swapped-arguments").succeeds();
    run(&sandbox, "profile part.pl --no-config").exits(1);
    sandbox.write("main.pl", main.replace("broken(.", ""));
    run(&sandbox, "reorder part.pl --pred p/2 --to 2,1 --write").succeeds();
    assert!(sandbox.read("main.pl").contains("p(_, a)"));
}

#[test]
fn search_paths_decide_and_entry_points_stay() {
    let files = [
        ("main.pl", ":- use_module(app(calc)).\nmain(A, B) :- calc(A, B)."),
        ("v1/calc.pl", ":- module(v1, [calc/2]).\ncalc(1, 2)."),
        ("v2/calc.pl", ":- module(v2, [calc/2]).\ncalc(3, 4)."),
    ];
    let sandbox = project("entry-points = ['main/2']\n[search-paths]\napp = ['v2']", &files);
    let swap = |flags| run(&sandbox, &format!("reorder --to 2,1 --pred {flags}"));
    assert!(swap("v2:calc/2").succeeds().stdout.contains("calc(B, A)"));
    assert!(!swap("v2:calc/2 --search-path app=v1").succeeds().stdout.contains("calc(B, A)"));
    swap("v2:calc/2 --no-config").exits(1).says("--search-path");
    swap("main/2").exits(1).says("called from outside");
}

#[test]
fn order_is_the_default_of_the_flag_and_normalize_takes_the_predicates_of_its_path() {
    let text = |name| format!(":- mode({name}(-, +)).\n{name}(Y, X) :- Y = f(X).\n");
    let (a, b) = (text("p"), text("q") + "r(Y) :- p(Y, 1).\n");
    let sandbox = project(
        "order = 'paper'",
        &[("a.pl", &a), ("b.pl", &b), ("c.pl", ":- mode(s(-, +)).\ns(1, _).")],
    );
    let order = |flags| listed(&sandbox, &format!("profile c.pl{flags}"), "procedures", "order");
    assert_eq!((order(""), order(" --order canonical")), ("[1,2]".into(), "[2,1]".into()));
    assert_eq!(listed(&sandbox, "normalize a.pl", "changed", "name"), "p");
    assert!(run(&sandbox, "normalize a.pl").stdout.contains("+r(Y) :- p(1, Y)."));
}

#[test]
fn check_takes_its_rules_and_its_baseline() {
    let text = ":- module(m, [go/1]).\ngo(X) :- helper(X, 1).\nhelper(X, _) :- write(X).\n";
    let files = [("a.pl", text)];
    let rules = |sandbox: &Sandbox, line| listed(sandbox, line, "findings", "rule");
    assert!(
        rules(&project("[check]\nselect = ['unused-argument']", &files), "check")
            .contains("unused-argument")
    );
    let sandbox = project("[check]\nignore = ['unused-argument']", &files);
    assert!(!rules(&sandbox, "check").contains("unused-argument"));
    assert_eq!(rules(&sandbox, "check --rule unused-argument"), "unused-argument");
    let sandbox = project("[check]\nselect = ['unused-argument']\nbaseline = 'known.json'", &files);
    run(&sandbox, "check --write-baseline").succeeds();
    run(&sandbox, "check").succeeds();
    assert!(sandbox.read("known.json").contains("unused-argument"));
}

#[test]
fn check_knows_the_entry_points_and_what_is_defined_elsewhere() {
    let files = [("a.pl", ":- module(m, []).\nstart :- db_query(_).\n")];
    let line = "check --rule dead-predicate,undefined-predicate";
    let count = |settings| {
        listed(&project(settings, &files), line, "findings", "rule").split_whitespace().count()
    };
    assert_eq!(count(""), 2);
    assert_eq!(count("defined = ['db_query/1']"), 1);
    assert_eq!(count("defined = ['db_query/1']\nentry-points = ['start/0']"), 0);
}

#[test]
fn taint_takes_its_sources_sinks_and_sanitizers() {
    let files = [("a.pl", "main :- getenv(a, X), quote(X, Y), shell(Y).\nquote(X, X).")];
    let ends = "[taint]\nsources = ['getenv/2:2']\nsinks = ['shell/1:1']";
    run(&project(ends, &files), "taint --check").exits(1);
    run(&project(ends, &files), "taint --check --sink halt/1:1").succeeds();
    run(&project(&format!("{ends}\nsanitizers = ['quote/2']"), &files), "taint --check").succeeds();
    run(&project("", &files), "taint").exits(2).says("--source");
}

#[test]
fn a_wrong_setting_is_wrong_usage() {
    let sandbox = project("dialekt = 'swi'", &[("a.pl", "a.")]);
    run(&sandbox, "clones").exits(2).says("hornflow.toml:2:1").says("did you mean `dialect`?");
    run(&sandbox, "clones --no-config").succeeds();
    run(&sandbox, "clones --config gone.toml").exits(2).says("gone.toml: cannot read");
}

#[test]
fn init_writes_settings_once() {
    let sandbox = Sandbox::with(&[("src/a.pl", "a."), ("vendor/b.pl", "b.")]);
    run(&sandbox, "init").succeeds();
    assert_eq!(listed(&sandbox, "profile .", "procedures", "name"), "a");
    run(&sandbox, "init").exits(1).says("--force");
    run(&sandbox, "init --force").succeeds();
}

#[test]
fn color_never_holds_for_help() {
    let sandbox = Sandbox::new();
    let is_colored = |args: &[&str]| {
        Outcome::of(sandbox.command(args).env("CLICOLOR_FORCE", "1")).stdout.contains('\x1b')
    };
    assert!(is_colored(&["check", "--help"]));
    assert!(!is_colored(&["--color", "never", "--help"]));
    assert!(!is_colored(&["check", "--help", "--color=never"]));
}
