//! `--write` and `--verify`, with faults from outside. The unit tests of the writer stop it at each step.

use std::fs::{self, Permissions};
use std::io::Write;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};

use super::{SWAP, swap};
use crate::support::cases::contents;
use crate::support::{Outcome, Sandbox};

const HORNFLOW: &str = env!("CARGO_BIN_EXE_hornflow");

fn project() -> Sandbox {
    Sandbox::with(&[("a.pl", ":- consult(sub/b).\np(a, b).\n"), ("sub/b.pl", "q :- p(a, _).\n")])
}

fn set_mode(sandbox: &Sandbox, path: &str, mode: u32) {
    fs::set_permissions(sandbox.path(path), Permissions::from_mode(mode)).unwrap();
}

#[test]
fn permissions_and_links_stay() {
    let (sandbox, elsewhere) = (project(), Sandbox::new());
    set_mode(&sandbox, "a.pl", 0o750);
    fs::hard_link(sandbox.path("a.pl"), sandbox.path("a.twin")).unwrap();
    fs::rename(sandbox.path("sub/b.pl"), elsewhere.path("real.pl")).unwrap();
    set_mode(&elsewhere, "real.pl", 0o440);
    symlink(elsewhere.path("real.pl"), sandbox.path("sub/b.pl")).unwrap();
    swap(&sandbox, &["--write"]).exits(1).says("b.pl is read-only").says("no file was changed");
    swap(&sandbox, &["--write", "--force"]).succeeds();
    assert!(sandbox.path("sub/b.pl").is_symlink());
    assert_eq!(elsewhere.read("real.pl"), "q :- p(_, a).\n");
    assert!(sandbox.read("a.twin").ends_with("p(b, a).\n"));
    let mode = |path| fs::metadata(sandbox.path(path)).unwrap().mode() & 0o777;
    assert_eq!([mode("a.pl"), mode("sub/b.pl")], [0o750, 0o440]);
    assert_eq!(contents(sandbox.root()).len() + contents(elsewhere.root()).len(), 4);
}

#[test]
fn verify_sees_the_new_text_and_a_failure_restores_the_old() {
    let sandbox = project();
    let before = contents(sandbox.root());
    let failed =
        swap(&sandbox, &["--write", "--format", "json", "--verify", "cat sub/b.pl; exit 3"]);
    assert_eq!(failed.json()["written"], false);
    failed.exits(1).says("q :- p(_, a).").says("every file was restored");
    assert_eq!(contents(sandbox.root()), before);
    swap(&sandbox, &["--write", "--verify", "grep -q 'p(b, a)' a.pl"]).succeeds();
    assert_eq!(sandbox.read("sub/b.pl"), "q :- p(_, a).\n");
    assert_eq!(contents(sandbox.root()).len(), 2);
}

#[test]
fn a_signal_restores_every_file() {
    for signal in ["INT", "TERM", "HUP"] {
        let sandbox = project();
        let before = contents(sandbox.root());
        let command = format!("kill -{signal} $PPID; exec sleep 60");
        swap(&sandbox, &["--write", "--verify", &command]).exits(1).says("interrupted");
        assert_eq!(contents(sandbox.root()), before);
    }
}

#[test]
fn a_write_that_fails_halfway_changes_nothing() {
    let sandbox = project();
    sandbox.write("sub/b.pl", format!("q :- p(a, _).\n{}", "% filler\n".repeat(2000)));
    let before = contents(sandbox.root());
    let mut limited = Command::new("sh");
    limited.args(["-c", "ulimit -f 4; exec \"$@\"", "sh", HORNFLOW]).args(SWAP).arg("--write");
    Outcome::of(limited.current_dir(sandbox.root())).exits(1).says("cannot write").says("b.pl");
    assert_eq!(contents(sandbox.root()), before);
}

#[test]
fn an_unwritable_folder_changes_nothing() {
    let (sandbox, tools) = (project(), Sandbox::new());
    let before = contents(sandbox.root());
    let mut command = Command::new(HORNFLOW);
    // No folder is closed to root, so it runs a copy of the binary as a user without rights.
    if fs::metadata(sandbox.root()).unwrap().uid() == 0 {
        set_mode(&tools, "", 0o755);
        Outcome::of(Command::new("cp").arg(HORNFLOW).arg(tools.root())).succeeds();
        command = Command::new(tools.path("hornflow"));
        command.uid(65534).gid(65534);
    }
    ["", "a.pl", "sub/b.pl"].iter().for_each(|path| set_mode(&sandbox, path, 0o777));
    set_mode(&sandbox, "sub", 0o555);
    let outcome = Outcome::of(command.args(SWAP).arg("--write").current_dir(sandbox.root()));
    set_mode(&sandbox, "sub", 0o755);
    outcome.exits(1).says("cannot write").says("no file was changed");
    assert_eq!(contents(sandbox.root()), before);
}

#[test]
fn a_file_that_is_edited_after_it_was_read_stops_the_write() {
    let sandbox = project();
    sandbox.write("c.pl", "r.\n");
    Outcome::of(Command::new("mkfifo").arg(sandbox.path("z.pl"))).succeeds();
    let mut command = sandbox
        .command(&[&SWAP[..], &["a.pl", "c.pl", "sub", "z.pl", "--write", "--jobs", "1"]].concat());
    let child = command.stderr(Stdio::piped()).stdout(Stdio::null()).spawn().unwrap();
    // One thread reads the files in order, so opening the pipe waits until it has read the others.
    let mut pipe = fs::OpenOptions::new().write(true).open(sandbox.path("z.pl")).unwrap();
    sandbox.write("c.pl", "r :- p(a, _).\n");
    let before = contents(sandbox.root());
    pipe.write_all(b"z.\n").unwrap();
    drop(pipe);
    let output = child.wait_with_output().unwrap();
    assert!(String::from_utf8_lossy(&output.stderr).contains("c.pl has changed since it was read"));
    assert_eq!((output.status.code(), contents(sandbox.root())), (Some(1), before));
}

#[test]
fn an_edit_during_verify_is_not_overwritten() {
    let sandbox = project();
    swap(&sandbox, &["--write", "--verify", "echo '% mine' >> sub/b.pl; false"])
        .exits(1)
        .says("b.pl was not restored");
    assert_eq!(sandbox.read("a.pl"), ":- consult(sub/b).\np(a, b).\n");
    assert_eq!(sandbox.read("sub/b.pl"), "q :- p(_, a).\n% mine\n");
    assert!(contents(sandbox.root()).into_values().any(|bytes| bytes == b"q :- p(a, _).\n"));
}

#[test]
fn two_runs_at_once_take_turns() {
    let text = ":- consult(sub/b).\np(a, b).\nr(c, d).\n";
    for _ in 0..10 {
        let sandbox = Sandbox::with(&[("a.pl", text), ("sub/b.pl", "q :- p(a, _), r(c, _).\n")]);
        let runs = ["p/2", "r/2"].map(|name| {
            let mut run = sandbox.command(&["reorder", "--pred", name, "--to", "2,1", "--write"]);
            run.stdout(Stdio::null()).stderr(Stdio::null()).spawn().unwrap()
        });
        assert_eq!(runs.map(|mut run| run.wait().unwrap().code()), [Some(0); 2]);
        assert_eq!(sandbox.read("a.pl"), ":- consult(sub/b).\np(b, a).\nr(d, c).\n");
        assert_eq!(sandbox.read("sub/b.pl"), "q :- p(_, a), r(_, c).\n");
    }
}

#[test]
fn a_run_inside_verify_neither_waits_nor_undoes() {
    let sandbox = project();
    let inner = format!("'{HORNFLOW}' profile && ! '{HORNFLOW}' normalize --write");
    swap(&sandbox, &["--write", "--verify", &inner]).succeeds().says("another run is changing");
    assert_eq!(sandbox.read("sub/b.pl"), "q :- p(_, a).\n");
}

/// It would outlive the run, and keep its output open, so that a test waited for it.
const SLEEPER: &str = "(sleep 60; touch late) &";

#[test]
fn the_children_of_verify_end_with_it() {
    for (end, status) in [("true", 0), ("kill -TERM $PPID; wait", 1)] {
        let sandbox = project();
        swap(&sandbox, &["--write", "--verify", &format!("{SLEEPER} {end}")]).exits(status);
        assert!(!sandbox.path("late").exists());
    }
}

#[test]
fn after_a_kill_the_next_run_undoes_the_write_wherever_it_starts() {
    let sandbox = project();
    let before = contents(sandbox.root());
    let kill = || {
        let verify = format!("{SLEEPER} kill -KILL $PPID; wait");
        let args = [&SWAP[..], &["--write", "--verify", &verify]].concat();
        assert_eq!(sandbox.command(&args).output().unwrap().status.code(), None);
    };
    kill();
    sandbox.run(&["profile", "sub"]).says("an interrupted write was undone: 2 files restored");
    assert_eq!(contents(sandbox.root()), before);
    kill();
    swap(&sandbox, &["--write"]).succeeds().says("an interrupted write was undone");
    assert_eq!(sandbox.read("sub/b.pl"), "q :- p(_, a).\n");
    assert_eq!(contents(sandbox.root()).len(), 2);
}

#[test]
fn a_diff_for_a_folder_beside_says_where_it_applies() {
    let sandbox = Sandbox::with(&[("d/a.pl", "p(a, b).\n"), ("here/notes", "")]);
    let mut run = sandbox.command(&[&SWAP[..], &["../d"]].concat());
    let diff =
        Outcome::of(run.current_dir(sandbox.path("here"))).succeeds().says("git -C .. apply");
    sandbox.write("patch", diff.stdout);
    let mut git = Command::new("git");
    Outcome::of(git.args(["-C", "..", "apply", "patch"]).current_dir(sandbox.path("here")))
        .succeeds();
    assert_eq!(sandbox.read("d/a.pl"), "p(b, a).\n");
}
