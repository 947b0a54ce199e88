//! A file of accepted findings. It holds no line numbers, so it outlives edits.

pub(crate) mod keyed;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};

use hornflow_analysis::{Finding, Rule};
use hornflow_ir::Program;
use hornflow_syntax::Source;
use serde::{Deserialize, Serialize};

const VERSION: u64 = 1;

/// What identifies a finding: its file's path from the baseline's folder, its rule, and its key.
type Identity = (String, String, String);

/// How many findings of each identity are accepted.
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
    /// Reads the file. With `to_write`, a missing or empty file counts as an empty baseline.
    pub fn open(path: &Path, to_write: bool) -> Result<Baseline, String> {
        let shown = path.display();
        let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
        let folder = fs::canonicalize(parent.unwrap_or(Path::new(".")))
            .map_err(|error| format!("cannot open the folder of {shown}: {error}"))?;
        let mut baseline = Baseline { path: path.to_owned(), folder, counts: BTreeMap::new() };
        let bytes = match fs::read(path) {
            Ok(bytes) if bytes.is_empty() && to_write => return Ok(baseline),
            Ok(bytes) => bytes,
            Err(error) if error.kind() != io::ErrorKind::NotFound => {
                return Err(format!("cannot read the baseline {shown}: {error}"));
            }
            Err(_) if to_write => return Ok(baseline),
            Err(_) => {
                return Err(format!(
                    "there is no baseline {shown}; add `--write-baseline` to make it"
                ));
            }
        };
        let stored = parse(bytes)
            .map_err(|problem| format!("cannot use {shown} as a baseline: {problem}"))?;
        for StoredFinding { file, rule, key, count } in stored.findings {
            let total = baseline.counts.entry((file, rule, key)).or_default();
            *total = total.saturating_add(count);
        }
        Ok(baseline)
    }

    /// The file, as it was given.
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
        let (scope, mut left) = (Scope::new(self, program, rules), self.counts.clone());
        findings.retain(|finding| match left.get_mut(&scope.identity(finding)) {
            Some(count @ 1..) => {
                *count -= 1;
                false
            }
            _ => true,
        });
        left.iter()
            .filter(|(identity, _)| scope.covers(identity))
            .fold(0, |sum, (_, &count)| count.saturating_add(sum))
    }

    /// Replaces the entries of the files and rules that were checked, and writes the file.
    pub fn record(
        &mut self,
        program: &Program,
        rules: &[Rule],
        findings: &[Finding],
    ) -> Result<(), String> {
        let scope = Scope::new(self, program, rules);
        self.counts.retain(|identity, _| {
            !scope.covers(identity) && self.folder.join(&identity.0).exists()
        });
        findings
            .iter()
            .for_each(|finding| *self.counts.entry(scope.identity(finding)).or_default() += 1);
        self.save().map_err(|error| format!("cannot write {}: {error}", self.path.display()))
    }

    fn save(&self) -> io::Result<()> {
        let findings = self
            .counts
            .clone()
            .into_iter()
            .map(|((file, rule, key), count)| StoredFinding { file, rule, key, count });
        let mut bytes =
            serde_json::to_vec_pretty(&Stored { version: VERSION, findings: findings.collect() })?;
        bytes.push(b'\n');
        crate::save::replace_file(&self.path, |file| file.write_all(&bytes))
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
struct Scope<'a> {
    program: &'a Program,
    rules: &'a [Rule],
    /// Each file's path from the baseline's folder, by its id.
    files: Vec<String>,
    sorted: BTreeSet<String>,
}

impl<'a> Scope<'a> {
    fn new(baseline: &Baseline, program: &'a Program, rules: &'a [Rule]) -> Scope<'a> {
        let files: Vec<_> = program
            .project
            .reported()
            .map(|(_, file)| relative(&baseline.folder, &file.path))
            .collect();
        Scope { program, rules, sorted: files.iter().cloned().collect(), files }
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

/// The relative path from `folder` to `path`, with `/` on every system.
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
