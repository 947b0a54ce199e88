//! `hornflow taint`. Which paths exist is tested in `analysis`.

use serde_json::{Value, json};

use crate::support::{Outcome, Sandbox, secrets};

fn taint(text: &str, flags: &[&str]) -> Outcome {
    let args = [&["taint", "--source=read/1:1", "--sink=shell/1:1"], flags].concat();
    Sandbox::with(&[("a.pl", text)]).run(&args)
}

#[test]
fn check_fails_only_on_a_flow() {
    taint("a :- read(X), print(X), shell(ls).", &["--check"]).succeeds();
    taint("a :- read(X), shell(X).", &["--check"]).exits(1);
}

#[test]
fn json_says_what_is_approximate_and_why() {
    let found = |text| taint(text, &["--format=json"]).succeeds().json();
    let path = found("a :- read(X),\nclean(X, C), shell(C).");
    let absence = found("a :- read(X),\nsend(X), shell(ls).");
    for (found, name) in [(&path["flows"][0], "clean/2"), (&absence["absent"][0], "send/1")] {
        assert_eq!(json!([found["source"], found["sink"]]), json!(["read/1:1", "shell/1:1"]));
        assert_eq!(found["exact"], false);
        assert_eq!(found["approximations"][0]["reason"], format!("unknown callee: {name}"));
        assert_eq!(found["approximations"][0]["line"], 2);
    }
    assert_eq!(found("a :- read(X), shell(X).")["flows"][0]["exact"], true);
}

#[test]
fn each_call_shows_a_path_to_every_call() {
    let text = "far(C) :- shell(C).\na :- read(X), far(X),\nshell(X).";
    let found = taint(text, &["--format=json", "--each-call"]).succeeds().json();
    let end = |flow: &Value| flow["steps"].as_array().unwrap().last().unwrap()["line"].clone();
    assert_eq!(Vec::from_iter(found["flows"].as_array().unwrap().iter().map(end)), [3, 1]);
}

#[test]
fn a_path_that_doubles_at_each_level_is_shown_in_a_few_lines() {
    let levels = (1..=200)
        .map(|n| format!(":- mode(p{n}(+,-)). p{n}(X, Z) :- p{0}(X, Y), p{0}(Y, Z).\n", n - 1));
    let text = format!(
        ":- mode(p0(+,-)). p0(X, f(X)). a :- read(X), p200(X, C), shell(C).\n{}",
        levels.collect::<String>()
    );
    let shown = taint(&text, &[]).succeeds().stdout;
    assert!(shown.lines().count() < 12 && shown.contains("comes back from p200/2"), "{shown}");
}

#[test]
fn each_kind_of_flow_is_found_and_no_other() {
    let mut wrong = secrets::kinds();
    wrong.retain(|(text, expected)| secrets::has_flow(text) != *expected);
    assert!(wrong.is_empty(), "{wrong:#?}");
}

#[test]
fn check_fails_past_a_closed_pipe() {
    let sandbox = Sandbox::with(&[("a.pl", "a :- read(X), shell(X).")]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command =
        sandbox.command(&["taint", "--source=read/1:1", "--sink=shell/1:1", "--check"]);
    assert_eq!(Outcome::of(command.stdout(writer)).exits(1).stderr, "");
}

#[test]
fn a_sanitizer_stops_the_data_and_must_exist() {
    let text = "quote(X, q(X)). a :- read(X), quote(X, C), shell(C).";
    taint(text, &["--check", "--sanitizer=quote/2"]).succeeds();
    taint(text, &["--sanitizer=qoute/2"]).exits(2).says("quote/2");
}

#[test]
fn a_baseline_hides_known_calls_but_not_a_new_one_behind_them() {
    let known = "a :- read(X), shell(X), tell(X), b(X).\n";
    let sandbox = Sandbox::with(&[("a.pl", &format!("{known}b(_)."))]);
    let run = |sink: &str, flags: &[&str]| {
        sandbox.run(
            &[&["taint", "--source=read/1:1", sink, "--baseline=known.json", "--check"], flags]
                .concat(),
        )
    };
    let (shell, tell) = ("--sink=shell/1:1", "--sink=tell/1:1");
    run(shell, &[]).exits(2).says("--write-baseline");
    run(shell, &["--write-baseline"]).succeeds().says("recorded 1 flow");
    run(tell, &[]).exits(1);
    run(tell, &["--write-baseline"]).succeeds();
    assert_eq!(run(shell, &[]).succeeds().stdout, "0 flows, and 1 in the baseline\n");

    sandbox.write("a.pl", format!("\n{known}b(X) :- shell(X)."));
    let found = run(shell, &["--format=json"]).exits(1).json();
    assert_eq!(found["flows"][0]["steps"].as_array().unwrap().last().unwrap()["line"], 3);
    sandbox.write("a.pl", "a :- read(X), tell(X), shell(ls).");
    run(shell, &[]).succeeds().says("1 flow in the baseline no longer found");
}
