//! A file of accepted findings. It holds no line numbers, so it outlives edits.

pub(crate) mod keyed;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::io;
use std::path::{Component, Path, PathBuf};

use hornflow_analysis::{Finding, Rule};
use hornflow_ir::Program;
use hornflow_ir::internal::model::Place;
use hornflow_syntax::{Severity, Source};
use serde::{Deserialize, Serialize};

const VERSION: u64 = 2;

/// The rules that a baseline of version 1 was written with. It does not list them.
const FIRST_RULES: [Rule; 4] =
    [Rule::UnusedArgument, Rule::SwappedArguments, Rule::ContradictedMode, Rule::UnboundOutput];

/// What stands for the rule in the entry of a syntax error.
const SYNTAX_ERROR: &str = "syntax-error";

/// What identifies a finding: its file's path from the baseline's folder, its rule, and its key.
type Identity = (String, String, String);

/// How many findings of each identity are accepted.
pub struct Baseline {
    path: PathBuf,
    /// Absolute, without links.
    folder: PathBuf,
    counts: BTreeMap<Identity, usize>,
    /// The rules that it was written with. None for version 1, and while `check` has not written it.
    rules: Option<BTreeSet<String>>,
    exists: bool,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rules: Option<BTreeSet<String>>,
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
        let counts = BTreeMap::new();
        let mut baseline =
            Baseline { path: path.to_owned(), folder, counts, rules: None, exists: false };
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
        (baseline.rules, baseline.exists) = (stored.rules, true);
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

    /// Whether the hornflow that wrote it would have made a finding. Any other is only a note, so
    /// that an upgrade fails no build.
    pub fn answers_for(&self, finding: &Finding) -> bool {
        match &self.rules {
            Some(rules) => rules.contains(finding.rule().name()),
            None => FIRST_RULES.contains(&finding.rule()) && !finding.is_later_kind(),
        }
    }

    /// The syntax errors that it accepts.
    pub fn accepted_errors(&self, program: &Program) -> BTreeSet<Place> {
        let (scope, mut left) = (Scope::new(self, program, &[]), self.counts.clone());
        let is_listed = |(_, identity): &(Place, Identity)| {
            left.get_mut(identity).filter(|count| **count > 0).map(|count| *count -= 1).is_some()
        };
        scope.syntax_errors().filter(is_listed).map(|(place, _)| place).collect()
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
            .filter(|(identity, _)| scope.covers(identity) && identity.1 != SYNTAX_ERROR)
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
        scope
            .syntax_errors()
            .for_each(|(_, identity)| *self.counts.entry(identity).or_default() += 1);
        let before = if self.exists { &FIRST_RULES[..] } else { &[] };
        let name = |rule: &Rule| rule.name().to_owned();
        self.rules
            .get_or_insert_with(|| before.iter().map(name).collect())
            .extend(rules.iter().map(name));
        self.save().map_err(|error| format!("cannot write {}: {error}", self.path.display()))
    }

    fn save(&self) -> io::Result<()> {
        let findings = self
            .counts
            .clone()
            .into_iter()
            .map(|((file, rule, key), count)| StoredFinding { file, rule, key, count });
        let (version, rules) = (if self.rules.is_some() { VERSION } else { 1 }, self.rules.clone());
        let mut bytes =
            serde_json::to_vec_pretty(&Stored { version, rules, findings: findings.collect() })?;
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
    if !(1..=VERSION).contains(&version) {
        return Err(format!(
            "it has version {version}, and this hornflow reads versions 1 to {VERSION}"
        ));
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
        self.sorted.contains(file)
            && (rule == SYNTAX_ERROR || self.rules.iter().any(|own| own.name() == rule))
    }

    /// The key of a syntax error is the first word of its clause.
    fn syntax_errors(&self) -> impl Iterator<Item = (Place, Identity)> {
        let files = self.program.project.reported().filter(|(_, file)| !file.failed);
        files.flat_map(move |(id, file)| {
            let errors = file.diagnostics.iter().filter(|it| it.severity() == Severity::Error);
            errors.map(move |error| {
                let after =
                    file.unreadable.partition_point(|it| it.start() <= error.span().start());
                let clause =
                    file.unreadable[..after].last().filter(|it| error.span().start() <= it.end());
                let text = clause.map_or("", |&it| file.source.slice(it));
                let word = text
                    .split(|c: char| !c.is_alphanumeric() && c != '_')
                    .find(|it| !it.is_empty());
                let identity = (
                    self.files[id.index()].clone(),
                    SYNTAX_ERROR.to_owned(),
                    word.unwrap_or("").to_owned(),
                );
                (Place { file: id, span: error.span() }, identity)
            })
        })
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
