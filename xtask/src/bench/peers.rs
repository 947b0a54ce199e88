//! hornflow beside the tools that do the nearest job, on the same files.

use std::process::Command;

use anyhow::Result;

use super::Bench;
use super::measure::{Cost, table_head};
use crate::workspace;

/// The most runs of a peer that takes seconds.
const SLOW_RUNS: usize = 3;

const JSCPD: &str = "jscpd@5";

/// Cross-references the files on the command line, and prints the number of definitions.
const XREF: &str = "current_prolog_flag(argv, Files), \
    forall(member(File, Files), catch(xref_source(File, [silent(true)]), _, true)), \
    aggregate_all(count, xref_defined(_, _, _), Count), print(Count)";

/// Only reads them, and prints the number of files.
const READ: &str = "current_prolog_flag(argv, Files), \
    aggregate_all(count, (member(File, Files), open(File, read, In), \
        once((repeat, catch(read_term(In, Term, []), _, fail), Term == end_of_file)), close(In)), Count), print(Count)";

fn compare(bench: &Bench, command: &str, peers: &[(&str, Cost)]) -> Result<()> {
    let args = [command, "library", "--format", "json"];
    let all = bench.hornflow(&args)?;
    let one = bench.hornflow(&[&args[..], &["--jobs", "1"]].concat())?;
    table_head(&["tool", "time", "CPU", "peak memory", "against hornflow"]);
    let own = [(format!("`hornflow {command}`"), all), ("the same on one thread".to_owned(), one)];
    for (name, cost) in
        own.into_iter().chain(peers.iter().map(|&(name, cost)| (name.to_owned(), cost)))
    {
        println!("| {name} | {} | {:.2}× |", cost.cells(), cost.seconds / all.seconds);
    }
    Ok(())
}

pub fn profile(bench: &Bench) -> Result<()> {
    let files = workspace::files_below(&bench.folder.path().join("library"))?;
    let files: Vec<_> = files.iter().map(|file| file.to_string_lossy()).collect();
    let swipl = |goal: &str, runs: usize| {
        let args: Vec<&str> = ["-q", "-f", "none", "-g", goal, "-t", "halt", "--"]
            .into_iter()
            .chain(files.iter().map(|file| &**file))
            .collect();
        bench.measure("swipl", &args, runs)
    };
    let peers = [
        ("SWI-Prolog, `read_term/3` alone", swipl(READ, bench.runs)?),
        ("SWI-Prolog, `xref_source/2`", swipl(XREF, bench.runs.min(SLOW_RUNS))?),
    ];
    compare(bench, "profile", &peers)
}

pub fn clones(bench: &Bench) -> Result<()> {
    let prefix = workspace::root().join("target/jscpd");
    workspace::output(
        Command::new("npm")
            .args(["install", "--silent", "--no-save", JSCPD, "--prefix"])
            .arg(&prefix),
    )?;
    let args = ["--formats-exts", "prolog:pl", "-f", "prolog", "library"];
    let jscpd =
        bench.measure(prefix.join("node_modules/.bin/jscpd"), &args, bench.runs.min(SLOW_RUNS))?;
    compare(bench, "clones", &[("jscpd 5", jscpd)])
}
