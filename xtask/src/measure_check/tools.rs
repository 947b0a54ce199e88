//! Runs hornflow or SWI-Prolog on a project, and reads where it warns.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

use super::slips::Slip;

#[derive(Default)]
pub struct Report {
    /// The file, the line and the rule of each.
    pub warnings: Vec<(PathBuf, u32, String)>,
    /// The files that SWI-Prolog loaded.
    pub loaded: BTreeSet<PathBuf>,
}

impl Report {
    /// The rule of a warning in the slip's clause, if it warns there more often than it did before.
    pub fn new_in<'r>(&'r self, before: &'r Report, slip: &Slip) -> Option<&'r str> {
        let inside = |report: &'r Report| -> Vec<&'r str> {
            let own = report
                .warnings
                .iter()
                .filter(|it| it.0 == slip.path && slip.clause.contains(&it.1));
            own.map(|it| it.2.as_str()).collect()
        };
        let (now, then) = (inside(self), inside(before));
        let count = |rules: &[&str], rule| rules.iter().filter(|&&it| it == rule).count();
        now.iter().copied().find(|&rule| count(&now, rule) > count(&then, rule))
    }
}

pub fn hornflow(binary: &Path, folder: &Path) -> Result<Report> {
    let output =
        Command::new(binary).args(["check", ".", "--format=json"]).current_dir(folder).output()?;
    // Real code may have a clause that cannot be read, and the rest is still checked.
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(matches!(output.status.code(), Some(0 | 1)), "hornflow failed:\n{errors}");
    let document: Value = serde_json::from_slice(&output.stdout)?;
    let warning = |finding: &Value| {
        let file = finding["file"].as_str()?.trim_start_matches("./");
        Some((file.into(), finding["line"].as_u64()? as u32, finding["rule"].as_str()?.to_owned()))
    };
    let findings = document["findings"].as_array().context("no list of findings")?;
    let warnings =
        findings.iter().map(warning).collect::<Option<_>>().context("a malformed finding")?;
    Ok(Report { warnings, ..Report::default() })
}

/// The warnings of the compiler and of `check/0`.
pub fn swipl(folder: &Path, entry: &Path) -> Result<Report> {
    let goal = "check, forall(source_file(File), (write(File), nl))";
    let mut command = Command::new("swipl");
    command
        .args(["-g", goal, "-g", "halt", "-l"])
        .arg(entry)
        .current_dir(folder)
        .stdin(Stdio::null());
    let output = command.output().context("cannot run swipl")?;
    let prefix = format!("{}/", folder.display());
    let place = |line: &str| {
        let mut parts = line.split_once(&prefix)?.1.split(':');
        Some((parts.next()?.into(), parts.next()?.trim().parse().ok()?, String::new()))
    };
    let (listed, messages) =
        (String::from_utf8_lossy(&output.stdout), String::from_utf8_lossy(&output.stderr));
    let loaded: BTreeSet<PathBuf> =
        listed.lines().filter_map(|it| Some(it.strip_prefix(&prefix)?.into())).collect();
    ensure!(!loaded.is_empty(), "SWI-Prolog loaded nothing:\n{messages}");
    Ok(Report { warnings: messages.lines().filter_map(place).collect(), loaded })
}
