//! Compares profiles with what a run in SWI-Prolog shows. The peer tests include this file.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{fs, io};

use serde_json::Value;

const OBSERVER: &str = include_str!("observer.pl");

/// A predicate's file, name and arity.
type Subject = (PathBuf, String, u64);

/// What was seen of one predicate. A pattern has `g`, `u` or `p` for each argument.
#[derive(Default)]
struct Seen {
    calls: BTreeMap<String, usize>,
    /// The arguments that some answer left unbound, such as the tail of a difference list.
    open: BTreeSet<usize>,
    /// A pattern, an argument that gained a term, and those that it may have come from.
    flows: BTreeSet<(String, usize, Vec<usize>)>,
}

#[derive(Default)]
pub struct Observations(BTreeMap<Subject, Seen>);

#[derive(Default)]
pub struct Verdict {
    /// The predicates that were called, and have a profile.
    pub predicates: usize,
    /// Those of them whose primary mode is not their commonest.
    pub wrong_modes: Vec<String>,
    /// The flows that were seen in the mode of an exact procedure.
    pub flows: usize,
    /// Those of them that its profile lacks.
    pub missing_flows: Vec<String>,
}

impl Observations {
    /// Loads `files`, runs `goal`, and watches the predicates at or below `watched`.
    pub fn record(&mut self, watched: &Path, goal: &str, files: &[PathBuf]) -> io::Result<()> {
        let folder = tempfile::tempdir()?;
        let (observer, log) = (folder.path().join("observer.pl"), folder.path().join("log"));
        fs::write(&observer, OBSERVER)?;
        let mut swipl = Command::new("swipl");
        swipl.arg("-q").arg(observer).arg("--").arg(&log).arg(watched.canonicalize()?);
        let output = swipl.arg(goal).args(files).stdin(Stdio::null()).output()?;
        if !output.status.success() {
            let errors = String::from_utf8_lossy(&output.stderr);
            return Err(io::Error::other(format!("`{goal}` did not succeed:\n{errors}")));
        }
        fs::read_to_string(log)?.lines().for_each(|line| _ = self.add(line));
        Ok(())
    }

    /// None for a line that cannot be read, as that of a name with a tab in it.
    fn add(&mut self, line: &str) -> Option<()> {
        let fields: Vec<&str> = line.split('\t').collect();
        let &[kind, file, name, arity, pattern, ref positions @ ..] = &fields[..] else {
            return None;
        };
        let positions: Vec<usize> =
            positions.iter().map(|it| it.parse().ok()).collect::<Option<_>>()?;
        let seen = self.0.entry((file.into(), name.into(), arity.parse().ok()?)).or_default();
        match (kind, &positions[..]) {
            ("call", []) => *seen.calls.entry(pattern.into()).or_default() += 1,
            ("open", &[position]) => _ = seen.open.insert(position),
            ("flow", [to, from @ ..]) => _ = seen.flows.insert((pattern.into(), *to, from.into())),
            _ => return None,
        }
        Some(())
    }

    /// Judges the JSON of `hornflow profile`.
    pub fn judge(&self, profile: &Value) -> Verdict {
        let mut profiled: BTreeMap<Subject, Vec<&Value>> = BTreeMap::new();
        for procedure in list(&profile["procedures"]) {
            let text = |field: &str| procedure[field].as_str().unwrap_or_default();
            let file = Path::new(text("file")).canonicalize().unwrap_or_default();
            let subject = (file, text("name").into(), procedure["arity"].as_u64().unwrap_or(0));
            profiled.entry(subject).or_default().push(procedure);
        }
        let mut verdict = Verdict::default();
        for (subject, seen) in &self.0 {
            if let Some(procedures) = profiled.get(subject) {
                seen.judge_mode(procedures[0], &mut verdict);
                let exact = procedures.iter().filter(|procedure| procedure["exact"] == true);
                exact.for_each(|procedure| seen.judge_flows(procedure, &mut verdict));
            }
        }
        verdict
    }
}

impl Seen {
    /// A partial term suits either mode, and so does a variable in an argument that may stay unbound.
    fn suits(&self, pattern: &str, modes: &str) -> bool {
        let mut letters = pattern.chars().zip(modes.chars()).zip(1..);
        letters.all(|(pair, position)| match pair {
            ('g', '-') => false,
            ('u', '+') => self.open.contains(&position),
            _ => true,
        })
    }

    fn judge_mode(&self, primary: &Value, verdict: &mut Verdict) {
        let (modes, most) = (signs(primary), self.calls.values().max());
        let commonest = self.calls.iter().filter(|&(_, count)| Some(count) == most);
        let commonest: Vec<&str> = commonest.map(|(pattern, _)| pattern.as_str()).collect();
        verdict.predicates += 1;
        if !commonest.iter().any(|pattern| self.suits(pattern, &modes)) {
            let source = primary["mode_source"].as_str().unwrap_or_default();
            let label = label(primary);
            verdict.wrong_modes.push(format!("{label} is {source}, but run as {}", commonest[0]));
        }
    }

    fn judge_flows(&self, procedure: &Value, verdict: &mut Verdict) {
        let modes = signs(procedure);
        for (pattern, to, sources) in self.flows.iter().filter(|it| self.suits(&it.0, &modes)) {
            let is_input = |position: usize| modes.as_bytes()[position - 1] == b'+';
            // What goes into an unbound input is the caller's flow, which knows of that hole.
            let fills_input = is_input(*to) && pattern.as_bytes()[to - 1] == b'u';
            if fills_input || !sources.iter().all(|&source| is_input(source)) {
                continue;
            }
            let is_it =
                |flow: &Value| flow["to"] == *to && sources.iter().any(|&it| flow["from"] == it);
            verdict.flows += 1;
            if !list(&procedure["interactions"]).iter().any(is_it) {
                let label = label(procedure);
                verdict
                    .missing_flows
                    .push(format!("{label} lacks {sources:?} → {to}, run as {pattern}"));
            }
        }
    }
}

fn list(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

fn signs(procedure: &Value) -> String {
    list(&procedure["modes"]).iter().map(|mode| if mode == "in" { '+' } else { '-' }).collect()
}

fn label(procedure: &Value) -> String {
    let text = |field: &str| procedure[field].as_str().unwrap_or_default();
    format!("{}:{}: {}({})", text("file"), procedure["line"], text("name"), signs(procedure))
}
