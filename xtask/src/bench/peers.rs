//! hornflow beside the tools that do the nearest job, on the same files.

use std::fs;
use std::path::Path;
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

/// A file with one fault, that uses one module of the library.
const ONE_LINE: &str = "main :- append([a], [b], List), length(List).\n";

/// Prints the rows, and how many times as fast as the first each is.
fn print(against: &str, rows: &[(&str, Cost)]) {
    table_head(&["tool", "time", "CPU", "peak memory", &format!("speed against {against}")]);
    for (name, cost) in rows {
        println!("| {name} | {} | {:.2}× |", cost.cells(), rows[0].1.seconds / cost.seconds);
    }
}

pub fn library(bench: &Bench) -> Result<()> {
    let files = workspace::files_below(&bench.folder.path().join("library"))?;
    let files: Vec<_> = files.iter().map(|file| file.to_string_lossy()).collect();
    let swipl = |goal: &'static str| -> Vec<&str> {
        let flags = ["-q", "-f", "none", "-g", goal, "-t", "halt", "--"];
        flags.into_iter().chain(files.iter().map(|file| &**file)).collect()
    };
    fs::write(bench.folder.path().join("one.pl"), ONE_LINE)?;
    let own = |command: &'static str| (&*bench.binary, command.split(' ').collect());
    let (names, commands): (Vec<_>, Vec<_>) = [
        ("SWI-Prolog, `read_term/3` alone", (Path::new("swipl"), swipl(READ))),
        ("`hornflow profile`", own("profile library --format json")),
        ("the same on one thread", own("profile library --format json --jobs 1")),
        ("`hornflow check`", own("check library")),
        ("`hornflow check one.pl --library`", own("check one.pl --library library")),
    ]
    .into_iter()
    .unzip();
    let mut rows: Vec<_> = names.into_iter().zip(bench.in_turns(&commands, bench.runs)?).collect();
    let xref = bench.measure("swipl", &swipl(XREF), bench.runs.min(SLOW_RUNS))?;
    rows.push(("SWI-Prolog, `xref_source/2`", xref));
    print("the bare read", &rows);
    Ok(())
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
    let own = bench.hornflow(&["clones", "library", "--format", "json"])?;
    print("jscpd", &[("jscpd 5", jscpd), ("`hornflow clones`", own)]);
    Ok(())
}
