//! `hornflow check`: exit statuses, baselines and SARIF.

use crate::support::{Outcome, Sandbox, fixture};

const GREET: &str = "greet(Name, Language) :- print(Name), greet(Name, Language).\n";

fn keys(outcome: &Outcome) -> Vec<String> {
    let findings = outcome.json()["findings"].as_array().unwrap().clone();
    findings.iter().map(|finding| finding["key"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn the_exit_status_says_whether_there_are_findings() {
    let sandbox = Sandbox::with(&[("a.pl", GREET)]);
    sandbox.run(&["check"]).exits(1);
    sandbox.run(&["check", "--rule=swapped-arguments"]).succeeds();
    sandbox.run(&["check", "--rule=unused"]).exits(2).says("unused-argument");
}

#[test]
fn a_library_is_not_checked() {
    let sandbox = Sandbox::with(&[("lib/a.pl", GREET), ("src/b.pl", "b(X) :- greet(me, X).")]);
    sandbox.run(&["check", "src", "--library=lib"]).succeeds();
}

#[test]
fn a_baseline_of_version_1_still_opens() {
    let sandbox = Sandbox::copy_of(&fixture("check/baseline"));
    let args = [
        "check",
        "--rule=unused-argument,swapped-arguments",
        "--format=json",
        "--baseline=version-1.json",
    ];
    let new = ["user:audit/2 argument 2", "user:pay/2 call of transfer/3, arguments 1 and 2"];
    assert_eq!(keys(&sandbox.run(&args).exits(1)), new);
}

#[test]
fn a_baseline_survives_moved_lines_new_names_and_another_working_folder() {
    let sandbox = Sandbox::with(&[("src/a.pl", GREET)]);
    sandbox.run(&["check", "--baseline=known.json", "--write-baseline"]).succeeds();
    sandbox.write("src/a.pl", "wave(Name, Hand) :- print(Name), wave(Name, Hand).\n\ngreet(Who,\n  In) :- print(Who), greet(Who, In).");
    let mut command =
        sandbox.command(&["check", "a.pl", "--baseline=../known.json", "--format=json"]);
    assert_eq!(
        keys(&Outcome::of(command.current_dir(sandbox.path("src"))).exits(1)),
        ["user:wave/2 argument 2"]
    );
}

#[test]
fn a_new_place_of_an_accepted_cause_is_reported() {
    let sandbox = Sandbox::with(&[("a.pl", "p :- vanished.\nq :- vanished.\n")]);
    sandbox.run(&["check", "--baseline=known.json", "--write-baseline"]).succeeds();
    sandbox.write("a.pl", "p :- vanished.\nq :- vanished.\nr :- vanished.\n");
    let found = keys(&sandbox.run(&["check", "--baseline=known.json", "--format=json"]).exits(1));
    assert!(matches!(&found[..], [only] if only.starts_with("user:r/0")), "{found:?}");
}

#[test]
fn every_place_of_a_cause_is_fixed() {
    let clauses =
        |head: &str| String::from_iter((0..100).map(|nth| format!("p{nth}{head} :- print(X).\n")));
    let sandbox = Sandbox::with(&[("a.pl", &clauses("(X, Unit)"))]);
    sandbox.run(&["check", "--fix", "--write"]).succeeds();
    assert_eq!(sandbox.read("a.pl"), clauses("(X)"));
}

#[test]
fn writing_a_baseline_keeps_what_was_not_checked_and_drops_what_is_fixed() {
    let sandbox = Sandbox::with(&[
        ("a.pl", GREET),
        ("b.pl", "wave(Name, Hand) :- print(Name), wave(Name, Hand)."),
    ]);
    let write = |path| {
        sandbox.run(&["check", path, "--baseline=known.json", "--write-baseline"]).succeeds()
    };
    write(".");
    sandbox.write("a.pl", "greet(Name) :- print(Name).");
    sandbox
        .run(&["check", "--baseline=known.json"])
        .succeeds()
        .says("1 finding in the baseline no longer found");
    write("a.pl");
    let known = sandbox.read("known.json");
    assert!(known.contains("wave/2") && !known.contains("greet"), "{known}");
    assert_eq!(std::fs::read_dir(sandbox.root()).unwrap().count(), 3);
}

#[test]
fn what_is_no_baseline_is_a_usage_error_and_is_not_overwritten() {
    let sandbox = Sandbox::with(&[("a.pl", GREET), ("known", GREET)]);
    sandbox.run(&["check", "--baseline=known", "--write-baseline"]).exits(2).says("line 1");
    assert_eq!(sandbox.read("known"), GREET);
}

#[test]
fn sarif_escapes_paths_and_messages_and_owns_up_to_errors() {
    let sandbox = Sandbox::with(&[("a #é.pl", "'[{0}](x)'(é, _) :- nl.\nbroken(.")]);
    let log = sandbox.run(&["check", "--format=sarif", "--rule=unused-argument"]).exits(1).json();
    let (run, result) = (&log["runs"][0], &log["runs"][0]["results"][0]);
    assert_eq!(result["message"]["text"], r"argument 2 of '\[{{0}}\](x)'/2 is never used");
    let location = &result["locations"][0]["physicalLocation"];
    assert_eq!(location["artifactLocation"]["uri"], "a%20%23%C3%A9.pl");
    assert_eq!(location["region"]["startColumn"], 15);
    assert_eq!(
        run["tool"]["driver"]["rules"][result["ruleIndex"].as_u64().unwrap() as usize]["id"],
        result["ruleId"]
    );
    assert_eq!(run["invocations"][0]["executionSuccessful"], true);
    assert_eq!(run["invocations"][0]["toolExecutionNotifications"][0]["level"], "error");
}

#[test]
fn each_rule_has_a_page_whose_first_example_it_finds_and_whose_second_it_accepts() {
    for rule in hornflow_analysis::Rule::ALL {
        let page = crate::support::repository().join(format!("docs/rules/{rule}.md"));
        let page = std::fs::read_to_string(page).unwrap();
        let examples: Vec<_> = page
            .split("```prolog\n")
            .skip(1)
            .map(|rest| rest.split("```").next().unwrap())
            .collect();
        for (example, status) in [(examples[0], 1), (examples[1], 0)] {
            let outcome =
                Sandbox::with(&[("a.pl", example)]).run(&["check", "--rule", rule.name()]);
            assert_eq!(outcome.exits(status).stderr, "", "{rule}");
        }
        assert_eq!(
            Sandbox::new().run(&["check", "--explain", rule.name()]).succeeds().stdout,
            page
        );
    }
}

#[test]
fn each_marked_line_of_the_cases_gets_its_finding_and_no_other_line_gets_any() {
    let sandbox = Sandbox::copy_of(&fixture("check/cases"));
    for entry in std::fs::read_dir(sandbox.root()).unwrap() {
        let name = entry.unwrap().file_name().into_string().unwrap();
        let text = sandbox.read(&name);
        let flags =
            text.lines().next().and_then(|line| line.strip_prefix("% flags:")).unwrap_or("");
        let args: Vec<_> =
            ["check", &name, "--format=json"].into_iter().chain(flags.split_whitespace()).collect();
        let findings = sandbox.run(&args).json()["findings"].as_array().unwrap().clone();
        for (number, line) in (1..).zip(text.lines()) {
            let own = findings.iter().filter(|finding| finding["line"] == number);
            let rules: Vec<_> = own.map(|finding| finding["rule"].as_str().unwrap()).collect();
            let is_right = match (line.split_once("% finding: "), &rules[..]) {
                (Some((_, wanted)), [rule]) => wanted.split('|').any(|it| it == *rule),
                (wanted, found) => wanted.is_none() && found.is_empty(),
            };
            assert!(is_right, "{name}:{number} has {rules:?}");
        }
    }
}

#[test]
fn what_a_baseline_was_not_written_with_is_a_note_until_it_is_written_again() {
    // The release had neither the first rule, nor this kind of swap.
    let text = "p(L) :- lenght(L, 1).\nq(Xs) :- msort(Xs, Ys), length(Count, Ys), print(Count).";
    let sandbox =
        Sandbox::with(&[("a.pl", text), ("known.json", r#"{"version": 1, "findings": []}"#)]);
    let check = || sandbox.run(&["check", "--baseline=known.json", "--format=json"]);
    let findings = check().succeeds().says("2 notes").json()["findings"].clone();
    assert_eq!([&findings[0]["severity"], &findings[1]["severity"]], ["note"; 2]);
    assert_eq!(findings[1]["rule"], "swapped-arguments");

    sandbox.run(&["check", "--baseline=known.json", "--write-baseline"]).succeeds();
    assert!(keys(&check().succeeds()).is_empty());
    sandbox.write("b.pl", "r(L) :- lenght(L, 2).");
    assert_eq!(check().exits(1).json()["findings"][0]["severity"], "warning");
}

#[test]
fn a_baseline_accepts_the_syntax_errors_that_it_was_written_with() {
    let sandbox = Sandbox::with(&[("a.pl", "broken(.\n")]);
    sandbox.run(&["check", "--baseline=known.json", "--write-baseline"]).succeeds();
    sandbox.write("a.pl", "fine.\nbroken(.\n");
    assert_eq!(sandbox.run(&["check", "--baseline=known.json"]).succeeds().stderr, "");
    sandbox.write("a.pl", "broken(.\nworse(.\n");
    sandbox.run(&["check", "--baseline=known.json"]).exits(1).says("worse");
}

#[test]
fn sarif_has_descriptions_line_hashes_and_fixes() {
    let run = |text| {
        Sandbox::with(&[("a.pl", text)]).run(&["check", "--format=sarif"]).json()["runs"][0].clone()
    };
    let (one, moved) = (run("p(L) :- lenght(L, 1)."), run("\n  p(L) :-  lenght(L, 1)."));
    let hash = |run: &serde_json::Value| {
        run["results"][0]["partialFingerprints"]["primaryLocationLineHash"].clone()
    };
    assert!(hash(&one).is_string() && hash(&one) == hash(&moved));
    let replacement = &one["results"][0]["fixes"][0]["artifactChanges"][0]["replacements"][0];
    assert_eq!(replacement["insertedContent"]["text"], "length");
    assert_eq!(replacement["deletedRegion"]["startColumn"], 9);
    assert!(
        one["tool"]["driver"]["rules"][0]["fullDescription"]["text"]
            .as_str()
            .unwrap()
            .contains("template")
    );
}
