//! SWI-Prolog prints the same, and warns of nothing, after each refactoring: for the projects in
//! `fixtures/refactor`, and for seeded random programs.

mod library;
mod random;

use std::fs;
use std::process::Command;

use serde_json::Value;

use self::random::{Predicate, Program, Role};
use crate::support::cases::{contents, inverse, listed};
use crate::support::{Outcome, Sandbox, fixture};

const PROGRAMS: u64 = 24;

#[track_caller]
pub fn output(project: &Sandbox) -> String {
    let mut swipl = Command::new("swipl");
    swipl.args(["-q", "-g", "main", "-t", "halt", "main.pl"]).current_dir(project.root());
    let outcome = Outcome::of(&mut swipl);
    assert_eq!((outcome.status, &*outcome.stderr), (0, ""), "{}", texts(project));
    assert!(!outcome.stdout.is_empty());
    outcome.stdout
}

pub fn texts(project: &Sandbox) -> String {
    let files = contents(project.root()).into_iter();
    let sources = files.filter(|(path, _)| path.extension().is_some_and(|it| it == "pl"));
    sources.map(|(_, bytes)| String::from_utf8(bytes).unwrap()).collect()
}

#[test]
fn every_case_is_rewritten_or_refused_as_it_expects() {
    let folders: Vec<_> =
        fs::read_dir(fixture("refactor")).unwrap().map(|it| it.unwrap().path()).collect();
    assert!(folders.len() >= 10);
    for folder in folders {
        let case: Value =
            serde_json::from_slice(&fs::read(folder.join("case.json")).unwrap()).unwrap();
        let strings = |field: &str| {
            let all = case[field].as_array().into_iter().flatten();
            all.map(|it| it.as_str().unwrap()).collect::<Vec<_>>()
        };
        let (copy, name) = (Sandbox::copy_of(&folder), folder.display());
        let before = output(&copy);
        let outcome = copy.run(&[&strings("command")[..], &[".", "--write"]].concat());
        if case["expect"] == "refuse" {
            assert_eq!((outcome.status, contents(copy.root())), (1, contents(&folder)), "{name}");
            continue;
        }
        assert_eq!(outcome.status, 0, "{name}: {}", outcome.stderr);
        assert_ne!(contents(copy.root()), contents(&folder), "{name}");
        assert_eq!(output(&copy), before, "{name}");
        let after = texts(&copy);
        assert!(strings("present").iter().all(|text| after.contains(text)), "{name}:\n{after}");
        assert!(!strings("gone").iter().any(|text| after.contains(text)), "{name}:\n{after}");
    }
}

/// A random program in a folder, with what it printed at first.
struct Trial {
    rng: fastrand::Rng,
    predicates: Vec<Predicate>,
    project: Sandbox,
    text: String,
    printed: String,
}

impl Trial {
    fn all(first_seed: u64) -> impl Iterator<Item = Trial> {
        (first_seed..first_seed + PROGRAMS).map(|seed| {
            let Program { predicates, text } = Program::random(seed);
            let project = Sandbox::with(&[("main.pl", &text)]);
            let printed = output(&project);
            Trial { rng: fastrand::Rng::with_seed(seed), predicates, project, text, printed }
        })
    }

    fn any_predicate(&mut self) -> Predicate {
        self.rng.choice(&self.predicates).unwrap().clone()
    }

    /// Runs a command, and gives how many predicates it changed.
    #[track_caller]
    fn run(&self, args: &[&str]) -> usize {
        let old = texts(&self.project);
        let outcome = self.project.run(&[args, &["--write", "--format", "json"]].concat());
        assert_eq!(outcome.status, 0, "{args:?}: {}{}\n{old}", outcome.stderr, outcome.stdout);
        outcome.json()["changed"].as_array().unwrap().len()
    }

    #[track_caller]
    fn keeps_behaviour(&self, args: &[&str]) {
        assert!(self.run(args) > 0, "{args:?}:\n{}", self.text);
        let new = texts(&self.project);
        assert_ne!(new, self.text);
        assert_eq!(output(&self.project), self.printed, "{args:?}:\n{}\n{new}", self.text);
        assert_eq!(new.contains('\r'), self.text.contains('\r'));
        assert!(!new.contains('\r') || !new.replace("\r\n", "").contains('\n'), "{new:?}");
    }

    #[track_caller]
    fn restores(&self, args: &[&str]) {
        self.run(args);
        assert_eq!(texts(&self.project), self.text, "{args:?}");
    }
}

#[test]
fn a_rename_keeps_behaviour_and_renaming_back_restores_the_bytes() {
    for mut trial in Trial::all(0) {
        let Predicate { name, roles } = trial.any_predicate();
        let new = trial.rng.choice(["z", "a_much_longer_name", "'Two words'"]).unwrap();
        trial.keeps_behaviour(&[
            "rename",
            "--pred",
            &format!("{name}/{}", roles.len()),
            "--to",
            new,
        ]);
        trial.restores(&["rename", "--pred", &format!("{new}/{}", roles.len()), "--to", &name]);
    }
}

#[test]
fn a_new_argument_keeps_behaviour_and_removing_it_restores_the_bytes() {
    for mut trial in Trial::all(100) {
        let Predicate { name, roles } = trial.any_predicate();
        let (old, new) = (format!("{name}/{}", roles.len()), format!("{name}/{}", roles.len() + 1));
        let at = trial.rng.usize(1..=roles.len() + 1).to_string();
        let value = trial.rng.choice(["[]", "-1", "f(_, \"s\")", "a :- b"]).unwrap();
        trial.keeps_behaviour(&[
            "add-argument",
            "--pred",
            &old,
            "--name",
            "New",
            "--value",
            value,
            "--at",
            &at,
        ]);
        trial.restores(&["remove-argument", "--pred", &new, "--argument", &at]);
    }
}

#[test]
fn a_reorder_that_wraps_closures_keeps_behaviour_and_so_does_its_inverse() {
    for mut trial in Trial::all(200) {
        let Predicate { name, roles } = trial.any_predicate();
        let (pred, mut order) =
            (format!("{name}/{}", roles.len()), Vec::from_iter(1..=roles.len()));
        while order.is_sorted() {
            trial.rng.shuffle(&mut order);
        }
        trial.keeps_behaviour(&["reorder", "--pred", &pred, "--to", &listed(&order)]);
        trial.restores(&["reorder", "--pred", &pred, "--to", &listed(&inverse(&order))]);
    }
}

#[test]
fn removing_an_idle_argument_keeps_behaviour_and_any_other_is_refused() {
    for mut trial in Trial::all(300) {
        let Predicate { name, roles } = trial.any_predicate();
        let pred = format!("{name}/{}", roles.len());
        let position = |role| (roles.iter().position(|&it| it == role).unwrap() + 1).to_string();
        for role in [Role::Input, Role::Output] {
            let args = [
                "remove-argument",
                "--pred",
                &pred,
                "--argument",
                &position(role),
                "--write",
                "--force",
            ];
            trial.project.run(&args).exits(1);
        }
        assert_eq!(texts(&trial.project), trial.text);
        trial.keeps_behaviour(&[
            "remove-argument",
            "--pred",
            &pred,
            "--argument",
            &position(Role::Idle),
        ]);
    }
}

#[test]
fn fixes_keep_behaviour_and_leave_nothing_for_a_second_run() {
    let mut fixed = 0;
    for trial in Trial::all(400) {
        let fix = || {
            let rules = "unused-argument,dead-predicate";
            let json = trial
                .project
                .run(&["check", "--fix", "--rule", rules, "--write", "--format", "json"])
                .json();
            json["changed"].as_array().unwrap().len()
        };
        fixed += fix();
        assert_eq!(output(&trial.project), trial.printed, "{}", trial.text);
        assert!(!texts(&trial.project).contains("dead"), "{}", trial.text);
        assert_eq!(fix(), 0, "{}", trial.text);
    }
    assert!(fixed > 3 * PROGRAMS as usize, "{fixed}");
}

#[test]
fn pldoc_parses_each_new_template_and_a_second_run_adds_none() {
    const COUNT: &str = "use_module(library(pldoc)), doc_collect(true), consult(main), \
        findall(N/A, (pldoc_modes:mode(main:H, _), functor(H, N, A)), L), sort(L, S), length(S, C), print(C)";
    let documented = |project: &Sandbox| {
        let mut swipl = Command::new("swipl");
        let outcome =
            Outcome::of(swipl.args(["-q", "-g", COUNT, "-t", "halt"]).current_dir(project.root()));
        assert_eq!(outcome.stderr, "");
        outcome.stdout.parse::<usize>().unwrap()
    };
    let mut all = 0;
    for trial in Trial::all(500).take(8) {
        let (before, added) = (documented(&trial.project), trial.run(&["annotate"]));
        assert_eq!(documented(&trial.project), before + added, "{}", texts(&trial.project));
        assert_eq!(output(&trial.project), trial.printed);
        assert_eq!(trial.run(&["annotate"]), 0);
        all += added;
    }
    assert!(all >= 8, "{all}");
}
