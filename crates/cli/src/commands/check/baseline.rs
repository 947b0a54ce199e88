//! A file of accepted findings. It holds no line numbers, so it outlives edits.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};

use hornflow_analysis::{Finding, Rule};
use hornflow_ir::Program;
use hornflow_syntax::Source;
use serde::{Deserialize, Serialize};

use crate::outcome::Failure;

const VERSION: u64 = 1;

/// A file from the baseline's folder, a rule's name, and a finding's key.
type Identity = (String, String, String);

pub struct Baseline {
    path: PathBuf,
    /// Absolute, without links.
    folder: PathBuf,
    counts: BTreeMap<Identity, usize>,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u64,
    findings: Vec<StoredFinding>,
}

#[derive(Serialize, Deserialize)]
struct StoredFinding {
    file: String,
    rule: String,
    key: String,
    count: usize,
}

impl Baseline {
    /// Reads the file. One that is to be written may be missing or empty, but nothing else.
    pub fn open(path: &Path, to_write: bool) -> Result<Baseline, Failure> {
        let shown = path.display();
        let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
        let folder = fs::canonicalize(parent.unwrap_or(Path::new("."))).map_err(|error| {
            Failure::usage(format!("cannot open the folder of {shown}: {error}"))
        })?;
        let mut baseline = Baseline { path: path.to_owned(), folder, counts: BTreeMap::new() };
        let bytes = match fs::read(path) {
            Ok(bytes) if bytes.is_empty() && to_write => return Ok(baseline),
            Ok(bytes) => bytes,
            Err(error) if error.kind() == io::ErrorKind::NotFound && to_write => {
                return Ok(baseline);
            }
            Err(error) if error.kind() == io::ErrorKind::NotFound => {
                return Err(Failure::usage(format!(
                    "there is no baseline {shown}; add `--write-baseline` to make it"
                )));
            }
            Err(error) => {
                return Err(Failure::usage(format!("cannot read the baseline {shown}: {error}")));
            }
        };
        let stored = parse(bytes).map_err(|problem| {
            Failure::usage(format!("cannot use {shown} as a baseline: {problem}"))
        })?;
        for StoredFinding { file, rule, key, count } in stored.findings {
            let total = baseline.counts.entry((file, rule, key)).or_default();
            *total = total.saturating_add(count);
        }
        Ok(baseline)
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Drops the findings that are listed, and counts the entries that no finding matched.
    pub fn subtract(
        &self,
        program: &Program,
        rules: &[Rule],
        findings: &mut Vec<Finding>,
    ) -> usize {
        let (run, mut left) = (Run::new(self, program, rules), self.counts.clone());
        findings.retain(|finding| match left.get_mut(&run.identity(finding)) {
            Some(count @ 1..) => {
                *count -= 1;
                false
            }
            _ => true,
        });
        left.iter()
            .filter(|(identity, _)| run.covers(identity))
            .fold(0, |sum, (_, &count)| count.saturating_add(sum))
    }

    /// Replaces the entries of the files and rules that were checked, and writes the file.
    pub fn record(
        &mut self,
        program: &Program,
        rules: &[Rule],
        findings: &[Finding],
    ) -> Result<(), Failure> {
        let run = Run::new(self, program, rules);
        self.counts
            .retain(|identity, _| !run.covers(identity) && self.folder.join(&identity.0).exists());
        findings
            .iter()
            .for_each(|finding| *self.counts.entry(run.identity(finding)).or_default() += 1);
        self.save().map_err(|error| {
            Failure::error(format!("cannot write {}: {error}", self.path.display()))
        })
    }

    /// Writes beside the file and renames, so that it is never half written.
    fn save(&self) -> io::Result<()> {
        let findings = self
            .counts
            .clone()
            .into_iter()
            .map(|((file, rule, key), count)| StoredFinding { file, rule, key, count });
        let mut bytes =
            serde_json::to_vec_pretty(&Stored { version: VERSION, findings: findings.collect() })?;
        bytes.push(b'\n');
        crate::save::replace(&self.path, |file| file.write_all(&bytes))
    }
}

fn parse(bytes: Vec<u8>) -> Result<Stored, String> {
    #[derive(Deserialize)]
    struct Header {
        version: u64,
    }
    let source = Source::decode(bytes).map_err(|error| error.to_string())?;
    let Header { version } =
        serde_json::from_str(source.text()).map_err(|error| error.to_string())?;
    if version != VERSION {
        return Err(format!("it has version {version}, and this hornflow reads version {VERSION}"));
    }
    serde_json::from_str(source.text()).map_err(|error| error.to_string())
}

/// The files and rules that were checked.
struct Run<'a> {
    program: &'a Program,
    rules: &'a [Rule],
    /// By id.
    files: Vec<String>,
    sorted: BTreeSet<String>,
}

impl<'a> Run<'a> {
    fn new(baseline: &Baseline, program: &'a Program, rules: &'a [Rule]) -> Run<'a> {
        let files: Vec<_> = program
            .project
            .reported()
            .map(|(_, file)| relative(&baseline.folder, &file.path))
            .collect();
        Run { program, rules, sorted: files.iter().cloned().collect(), files }
    }

    fn identity(&self, finding: &Finding) -> Identity {
        (
            self.files[finding.place().file.index()].clone(),
            finding.rule().name().to_owned(),
            finding.key(self.program),
        )
    }

    fn covers(&self, (file, rule, _): &Identity) -> bool {
        self.sorted.contains(file) && self.rules.iter().any(|own| own.name() == rule)
    }
}

/// The way from `folder` to `path`, with `/` on every system.
fn relative(folder: &Path, path: &Path) -> String {
    let Ok(path) = fs::canonicalize(path) else { return path.to_string_lossy().into_owned() };
    let shared = folder.components().zip(path.components()).take_while(|(a, b)| a == b).count();
    let up = folder.components().skip(shared).map(|_| Component::ParentDir);
    let parts: Vec<_> = up
        .chain(path.components().skip(shared))
        .map(|part| part.as_os_str().to_string_lossy())
        .collect();
    parts.join("/")
}
