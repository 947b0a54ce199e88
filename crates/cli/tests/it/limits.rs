//! Programs that are hard on the analysis, and input past the limits.

use hornflow_syntax::MAX_NESTING;
use serde_json::{Value, json};

use crate::support::{Outcome, Sandbox};

const APPEND: &str =
    ":- mode(p0(+,+,-)).\np0([], Y, Y).\np0([E|Es], Y, [E|Zs]) :- p0(Es, Y, Zs).\n";

fn profile(text: &str, flags: &[&str]) -> Outcome {
    let args = [&["profile", "a.pl", "--format", "json"], flags].concat();
    Sandbox::with(&[("a.pl", text)]).run(&args)
}

/// The counts of the first flow of `pred`.
fn counts(text: &str, pred: &str) -> Value {
    let mut document = profile(text, &["--pred", pred]).succeeds().json();
    document["procedures"][0]["interactions"][0]["counts"].take()
}

fn expected(assign: usize, construct: usize, deconstruct: usize, call: usize) -> Value {
    json!({ "assign": assign, "construct": construct, "deconstruct": deconstruct, "call": call })
}

fn joined(count: usize, separator: &str, item: impl Fn(usize) -> String) -> String {
    (0..count).map(item).collect::<Vec<_>>().join(separator)
}

#[test]
fn a_chain_of_doubled_calls_counts_each_point_once() {
    let level = |at| {
        let next = at + 1;
        format!(":- mode(p{next}(+,+,-)).\np{next}(X, Y, Z) :- p{at}(X, Y, T), p{at}(T, Y, Z).")
    };
    let text = APPEND.to_owned() + &joined(2000, "\n", level);
    assert_eq!(counts(&text, "p2000/3"), expected(0, 1, 1, 4001));
}

#[test]
fn a_ring_of_predicates_has_one_joint_fixpoint() {
    let member = |at| APPEND.replace("p0(Es", "next(Es").replace("p0", &format!("p{at}"));
    let linked = |at| member(at).replace("next", &format!("p{}", (at + 1) % 1000));
    assert_eq!(counts(&joined(1000, "", linked), "p0/3"), expected(0, 1000, 1000, 1000));
}

#[test]
fn disjunctions_are_not_multiplied_out() {
    let choice = |at| format!("(V{next} = f(V{at}) ; V{next} = g(V{at}))", next = at + 1);
    let text = format!(":- mode(p(+,-)).\np(V0, V1000) :- {}.", joined(1000, ", ", choice));
    assert_eq!(counts(&text, "p/2"), expected(0, 2000, 0, 0));
}

#[test]
fn a_deep_term_is_analysed() {
    let text = format!(":- mode(p(+,-)).\np(X, {}X{}).", "f(".repeat(10_000), ")".repeat(10_000));
    assert_eq!(counts(&text, "p/2"), expected(0, 10_000, 0, 0));
}

#[test]
fn a_wide_rotation_has_every_flow() {
    let names = |stem: &str, turn| joined(48, ",", |at| format!("{stem}{}", (at + turn) % 48));
    let (ins, outs, turned) = (names("I", 0), names("O", 0), names("I", 1));
    let modes = ",+".repeat(48) + &",-".repeat(48);
    let text = format!(
        ":- mode(p(+{modes})).\np([],{ins},{ins}).\np([_|T],{ins},{outs}) :- p(T,{turned},{outs})."
    );
    let document = profile(&text, &[]).succeeds().json();
    assert_eq!(document["procedures"][0]["interactions"].as_array().unwrap().len(), 49 * 48);
}

#[test]
fn a_long_chain_of_else_if_joins_every_branch() {
    let branch = |at| format!("X = f{at}(A{at}) -> Y = g(A{at})");
    let text = format!(":- mode(p(+,-)).\np(X, Y) :- {} ; Y = X.", joined(10_000, " ; ", branch));
    assert_eq!(counts(&text, "p/2"), expected(1, 10_000, 10_000, 0));
}

/// Each command that reads a program, with the flags that it needs for `p/2` and `q/2`.
const COMMANDS: [&str; 13] = [
    "profile",
    "clones",
    "compare --pred p/2 --with q/2",
    "explain --pred p/2",
    "slice --pred p/2 --conditions --from 1",
    "taint --source p/2:1 --sink q/2:1",
    "check",
    "graph --pred p/2 --format svg",
    "report --output report.html",
    "normalize",
    "dump flat",
    "reorder --pred p/2 --to 2,1",
    "dump terms",
];

/// The outcome of each command on a file.
fn every_command(name: &str, text: &str) -> impl Iterator<Item = (&'static str, Outcome)> {
    let sandbox = Sandbox::with(&[(name, text)]);
    COMMANDS.into_iter().map(move |command| {
        let args: Vec<_> = command.split(' ').chain([name]).collect();
        (command, sandbox.run(&args))
    })
}

const COPY: &str = ":- mode(p(+,-)).\nq(X, X).\n";

fn nested(open: &str, core: &str, close: &str, depth: usize) -> String {
    format!("{}{core}{}", open.repeat(depth), close.repeat(depth))
}

#[test]
fn every_command_takes_the_deepest_control() {
    // Of all constructs, this one takes the most stack for a level.
    let body = nested("catch(", "q(X, Y)", ", _, fail)", MAX_NESTING - 2);
    for (command, outcome) in every_command("a.pl", &format!("{COPY}p(X, Y) :- {body}.")) {
        assert_eq!(outcome.status, 0, "{command}: {}", outcome.stderr);
    }
}

#[test]
fn every_command_takes_the_widest_predicate() {
    let arguments = joined(512, ",", |at| format!("A{at}"));
    let modes = "+,".repeat(512) + &joined(512, ",", |_| "-".into());
    let text =
        format!("{COPY}p(X, Y) :- q(X, Y).\n:- mode(w({modes})).\nw({arguments}, {arguments}).");
    for (command, outcome) in every_command("a.pl", &text) {
        assert_eq!(outcome.status, 0, "{command}: {}", outcome.stderr);
    }
}

#[test]
fn every_command_refuses_what_is_past_a_limit_in_a_few_lines() {
    let clauses = [
        format!("deep({}).", nested("f(", "a", ")", 20_000)),
        format!("chain(X) :- {}true.", "X = a -> true ; ".repeat(MAX_NESTING + 1)),
        format!("open({}.", "[".repeat(20_000)),
        format!("wide({}).", joined(3000, ",", |at| format!("A{at}"))),
        format!("quote('{}).", "x".repeat(100_000)),
    ];
    let text = format!("{}\n{COPY}p(X, Y) :- q(X, Y).", clauses.join("\n"));
    for (command, outcome) in every_command("a.pl", &text) {
        assert!(outcome.status == 1 && outcome.stderr.len() < 4000, "{command}: {outcome:?}");
        // Terms alone have no limit on their arity.
        for line in (1..=5).filter(|&line| (command, line) != ("dump terms", 4)) {
            let place = format!("a.pl:{line}:");
            assert!(outcome.stderr.contains(&place), "{command}: {}", outcome.stderr);
        }
    }
}

#[test]
fn the_excerpt_of_a_line_past_a_limit_is_short() {
    for clause in [
        format!("p({}).", nested("f(", "a", ")", 100_000)),
        format!("p({}).", joined(1025, ",", |at| format!("A{at}"))),
        format!("p :- !{}.", ",!".repeat(250_000)),
        format!("p({}.", "[".repeat(100_000)),
        format!("p('{}).", "x".repeat(500_000)),
    ] {
        let outcome = profile(&clause, &[]).exits(1).says("a.pl:1:");
        assert!(outcome.stderr.len() < 1000, "{}", outcome.stderr);
    }
}

#[cfg(target_os = "linux")]
#[test]
fn many_jobs_fit_under_a_limit_on_memory() {
    let sandbox = Sandbox::with(&[("a.pl", APPEND)]);
    let unlimited = sandbox.run(&["profile", "a.pl"]).succeeds();
    for limit in ["-d 8388608", "-v 8388608", "-d 1048576"] {
        let script = format!("ulimit {limit} && exec \"$0\" profile a.pl --jobs 64");
        let mut shell = std::process::Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_hornflow")]).current_dir(sandbox.root());
        assert_eq!(Outcome::of(shell.env_clear()), unlimited, "{limit}");
    }
}
