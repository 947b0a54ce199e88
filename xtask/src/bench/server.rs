//! The language server with the library as its workspace, beside a cold `check`.

// The server's tests use the rest.
#[allow(dead_code)]
#[path = "../../../crates/server/tests/it/wire.rs"]
mod wire;

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Stdio};
use std::thread::sleep;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use self::wire::Wire;
use super::Bench;
use super::measure::table_head;
use crate::workspace;

const LARGEST: &str = "clp/clpfd.pl";

const TYPICAL: &str = "lists.pl";

/// For each of `--runs`, this many files are edited, evenly spread over the sorted list.
const FILES_PER_RUN: usize = 5;

/// The edits over which memory is watched.
const EDITS: usize = 300;

/// For each of `--runs`, this many of those edits are followed by a full check.
const FULL_CHECKS_PER_RUN: usize = 6;

/// Seconds on the clock, and of the server's threads together.
#[derive(Clone, Copy)]
struct Time {
    wall: f64,
    cpu: f64,
}

pub fn latency(bench: &Bench) -> Result<()> {
    let cold = bench.hornflow(&["check", "library"])?;
    let library = bench.folder.path().join("library");
    let row = |what: &str, Time { wall, cpu }: Time| {
        let share =
            |part: f64, whole: f64| format!("{:.1} ms, {:.1}%", part * 1e3, 100.0 * part / whole);
        println!("| {what} | {} | {} |", share(wall, cold.seconds), share(cpu, cold.cpu_seconds));
    };
    table_head(&["server", "time, and its share of a cold `check`", "CPU time, likewise"]);
    row("cold `check`", Time { wall: cold.seconds, cpu: cold.cpu_seconds });

    let mut server = Server::start(&bench.binary, &library)?;
    row("first diagnostics", server.timed(|it| it.open(&library.join(LARGEST)))?);
    let (mut findings, mut full_checks, mut references, mut after_edit) =
        (vec![], vec![], vec![], vec![]);
    for _ in 0..bench.runs {
        findings.push(server.timed(Server::add_fault)?);
        after_edit.push(server.time(Server::find_references)?);
        server.edit(0, 0, " ");
        full_checks.push(server.time(|it| it.full_check().map(drop))?);
        references.push(server.timed(Server::find_references)?);
    }
    row("edit to finding, `clpfd.pl`", quantile(&findings, 0.5));
    row("edit to full check, `clpfd.pl`", quantile(&full_checks, 0.5));
    row("references, `clpfd.pl`", quantile(&references, 0.5));
    row("references right after an edit", quantile(&after_edit, 0.5));

    let (installed, mut sample, mut agreed) = (workspace::swi_library()?, Vec::new(), 0);
    let mut files = workspace::swi_library_files()?;
    // `check` does not look for the planted fault in a generated file, nor after `end_of_file`.
    let hides_fault = |text: &str| text.contains("do not edit") || text.contains("\nend_of_file.");
    files.retain(|file| fs::read_to_string(file).is_ok_and(|it| !hides_fault(&it.to_lowercase())));
    for file in files.iter().step_by(files.len().div_ceil(FILES_PER_RUN * bench.runs)) {
        server.open(&library.join(file.strip_prefix(&installed)?))?;
        sample.push(server.timed(Server::add_fault)?);
        agreed += usize::from(server.preview_agrees()?);
    }
    for (name, share) in [("median", 0.5), ("90th percentile", 0.9), ("slowest", 1.0)] {
        row(
            &format!("edit to finding, {name} of {} files", sample.len()),
            quantile(&sample, share),
        );
    }
    println!(
        "\nWith a line deleted, the preview equals the full check in {agreed} of {} files.",
        sample.len()
    );
    server.stop()?;
    memory(bench, &library)
}

fn memory(bench: &Bench, library: &Path) -> Result<()> {
    let mut server = Server::start(&bench.binary, library)?;
    server.open(&library.join(TYPICAL))?;
    let (before, step) = (server.megabytes()?, EDITS.div_ceil(FULL_CHECKS_PER_RUN * bench.runs));
    let mut sizes = Vec::new();
    for edit in 1..=EDITS {
        server.add_fault()?;
        if edit % step == 0 {
            server.full_check()?;
        }
        if edit % (EDITS / 3) == 0 {
            let size = server.megabytes()?;
            sizes.push(format!(
                "{size:.0} MB after {edit} ({:+.0}%)",
                100.0 * (size / before - 1.0)
            ));
        }
    }
    println!("Resident: {before:.0} MB before any edit, {}.", sizes.join(", "));
    server.stop()
}

fn quantile(times: &[Time], share: f64) -> Time {
    let of = |part: fn(&Time) -> f64| {
        let mut values: Vec<f64> = times.iter().map(part).collect();
        values.sort_by(f64::total_cmp);
        values[((values.len() - 1) as f64 * share).round() as usize]
    };
    Time { wall: of(|time| time.wall), cpu: of(|time| time.cpu) }
}

/// A server with one open document.
struct Server {
    process: Child,
    wire: Wire,
    uri: String,
    /// As it was opened. Faults are added below it.
    text: String,
    version: i32,
}

impl Server {
    fn start(binary: &Path, folder: &Path) -> Result<Server> {
        let mut process =
            Command::new(binary).arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn()?;
        let pipes = process.stdout.take().zip(process.stdin.take()).context("no pipes")?;
        let wire = Wire::new(pipes.0, pipes.1);
        let mut server =
            Server { process, wire, uri: String::new(), text: String::new(), version: 0 };
        let capabilities =
            json!({"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": true}}});
        server.ask("initialize", json!({"capabilities": capabilities, "rootUri": uri(folder)}))?;
        server.wire.notify("initialized", json!({}));
        Ok(server)
    }

    fn stop(mut self) -> Result<()> {
        self.ask("shutdown", Value::Null)?;
        self.wire.notify("exit", Value::Null);
        ensure!(self.process.wait()?.success(), "the server failed");
        Ok(())
    }

    fn ask(&mut self, method: &str, params: Value) -> Result<Value> {
        self.wire.ask(method, params).map_err(|error| anyhow::anyhow!("{method} failed: {error}"))
    }

    /// Opens a file in place of the open one, and waits for its diagnostics.
    fn open(&mut self, path: &Path) -> Result<()> {
        if !self.uri.is_empty() {
            self.wire.notify("textDocument/didClose", json!({"textDocument": {"uri": self.uri}}));
        }
        let source = hornflow_syntax::Source::decode(fs::read(path)?)?;
        (self.uri, self.text, self.version) =
            (uri(path), source.text().to_owned(), self.version + 1);
        let document = json!({"uri": self.uri, "languageId": "prolog", "version": self.version, "text": self.text});
        self.wire.notify("textDocument/didOpen", json!({"textDocument": document}));
        self.wire.published(&self.uri, self.version);
        self.wire.unread.clear();
        Ok(())
    }

    /// Replaces the lines from `start` up to `end`.
    fn edit(&mut self, start: usize, end: usize, text: &str) {
        self.version += 1;
        let range =
            json!({"start": {"line": start, "character": 0}, "end": {"line": end, "character": 0}});
        let document = json!({"uri": self.uri, "version": self.version});
        let change =
            json!({"textDocument": document, "contentChanges": [{"range": range, "text": text}]});
        self.wire.notify("textDocument/didChange", change);
    }

    /// Writes a predicate that reads a free variable with a new name, and waits for that finding.
    fn add_fault(&mut self) -> Result<()> {
        let (name, end) = (format!("Free{}", self.version), self.text.lines().count());
        self.edit(end, end + 9, &format!("\nplanted(N) :- N is {name} + 1, print({name}).\n"));
        while !self.wire.published(&self.uri, self.version).to_string().contains(&name) {}
        Ok(())
    }

    fn full_check(&mut self) -> Result<Value> {
        let params = json!({"textDocument": {"uri": self.uri}});
        Ok(self.ask("textDocument/diagnostic", params)?["items"].take())
    }

    /// Deletes the first goal on a line of its own after the middle of the file.
    fn preview_agrees(&mut self) -> Result<bool> {
        let lines: Vec<_> = self.text.lines().collect();
        let is_goal =
            |at: &usize| lines[*at].starts_with([' ', '\t']) && lines[*at].ends_with("),");
        let line = (lines.len() / 2..lines.len()).find(is_goal).unwrap_or(lines.len() / 2);
        self.edit(line, line + 1, "");
        let places = |all: Value| {
            let all = all.as_array().into_iter().flatten();
            all.map(|it| (it["code"].clone(), it["range"].clone())).collect::<Vec<_>>()
        };
        Ok(places(self.wire.published(&self.uri, self.version)) == places(self.full_check()?))
    }

    fn find_references(&mut self) -> Result<()> {
        let line =
            self.text.lines().position(|line| line.starts_with("fd_get(")).context("no fd_get")?;
        let params = json!({
            "textDocument": {"uri": self.uri},
            "position": {"line": line, "character": 1},
            "context": {"includeDeclaration": true},
        });
        let found = self.ask("textDocument/references", params)?;
        ensure!(found.as_array().is_some_and(|all| all.len() > 20), "too few references: {found}");
        Ok(())
    }

    /// Times some work that starts when the server is idle.
    fn timed(&mut self, work: impl FnOnce(&mut Server) -> Result<()>) -> Result<Time> {
        self.wait_until_idle()?;
        self.time(work)
    }

    fn time(&mut self, work: impl FnOnce(&mut Server) -> Result<()>) -> Result<Time> {
        let (cpu, start) = (self.cpu_seconds()?, Instant::now());
        work(self)?;
        Ok(Time { wall: start.elapsed().as_secs_f64(), cpu: self.cpu_seconds()? - cpu })
    }

    /// Until the server has done nothing for longer than it waits before a full check.
    fn wait_until_idle(&self) -> Result<()> {
        loop {
            let before = self.cpu_seconds()?;
            sleep(Duration::from_millis(350));
            if self.cpu_seconds()? - before < 1e-3 {
                return Ok(());
            }
        }
    }

    fn cpu_seconds(&self) -> Result<f64> {
        let mut nanoseconds = 0.0;
        for thread in fs::read_dir(self.proc("task"))? {
            let counts = fs::read_to_string(thread?.path().join("schedstat"))?;
            nanoseconds += counts.split(' ').next().unwrap_or_default().parse::<f64>()?;
        }
        Ok(nanoseconds / 1e9)
    }

    fn megabytes(&self) -> Result<f64> {
        self.wait_until_idle()?;
        let status = fs::read_to_string(self.proc("status"))?;
        let line =
            status.lines().find_map(|line| line.strip_prefix("VmRSS:")).context("no VmRSS")?;
        Ok(line.trim_end_matches("kB").trim().parse::<f64>()? * 1024.0 / 1e6)
    }

    fn proc(&self, name: &str) -> PathBuf {
        format!("/proc/{}/{name}", self.process.id()).into()
    }
}

fn uri(path: &Path) -> String {
    format!("file://{}", path.display())
}
