//! `cargo xtask test-fixtures`: command lines below `fixtures`, and what they should print.
//!
//! `NAME.cmd` holds a command on each line, `hornflow …` or `cat FILE…`, quoted as in a shell.
//! They run in order in a copy of its folder, and `NAME.out` is their transcript. A script that
//! holds `{}` runs once for each source file beside it, whose transcript is `FILE.NAME.out`.

use std::collections::BTreeSet;
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, bail, ensure};
use similar::TextDiff;

use crate::workspace;

const SOURCE_EXTENSIONS: [&str; 7] = ["mlp", "pl", "pro", "prolog", "plt", "p", "m"];

/// Check the expected output below `fixtures`
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Write the expected files anew, and delete those that no script produces
    #[arg(long)]
    bless: bool,

    /// Only the expected files whose path below `fixtures` holds this text
    filter: Option<String>,
}

pub fn run(args: Args) -> Result<()> {
    let binary = workspace::build_hornflow("dev")?;
    let root = workspace::root().join("fixtures");
    let Verdict { cases, faults } = check(&root, &binary, &args)?;
    faults.iter().for_each(|fault| eprintln!("{fault}"));
    ensure!(faults.is_empty(), "{} stale or orphaned; `--bless` updates them", faults.len());
    println!("{cases} expected files are current");
    Ok(())
}

struct Verdict {
    cases: usize,
    faults: Vec<String>,
}

fn check(root: &Path, binary: &Path, args: &Args) -> Result<Verdict> {
    let files = workspace::files_below(root)?;
    let name = |path: &Path| path.strip_prefix(root).unwrap_or(path).display().to_string();
    let is_chosen = |path: &Path| args.filter.as_ref().is_none_or(|it| name(path).contains(it));
    let mut orphans: BTreeSet<_> = with_extension(&files, &["out"]).collect();
    let mut cases = Vec::new();
    for script in with_extension(&files, &["cmd"]) {
        cases.extend(cases_of(script, &files)?);
    }
    cases.retain(|case| is_chosen(&case.expected));
    orphans.retain(|path| is_chosen(path));
    ensure!(!cases.is_empty() || !orphans.is_empty(), "no fixture matches");

    let mut faults = Vec::new();
    for case in &cases {
        orphans.remove(&case.expected);
        let name = name(&case.expected);
        let actual = case.transcript(binary).with_context(|| format!("in {name}"))?;
        match fs::read_to_string(&case.expected) {
            Ok(expected) if expected == actual => {}
            _ if args.bless => {
                fs::write(&case.expected, actual)?;
                println!("wrote {name}");
            }
            Ok(expected) => {
                let diff = TextDiff::from_lines(&expected, &actual);
                faults.push(format!("{name} is stale:\n{}", diff.unified_diff()));
            }
            Err(error) => faults.push(format!("{name} cannot be read: {error}")),
        }
    }
    for orphan in orphans {
        if args.bless {
            fs::remove_file(orphan)?;
            println!("deleted {}", name(orphan));
        } else {
            faults.push(format!("{} is orphaned: no script produces it", name(orphan)));
        }
    }
    Ok(Verdict { cases: cases.len(), faults })
}

fn with_extension<'a>(
    files: &'a [PathBuf],
    extensions: &'a [&str],
) -> impl Iterator<Item = &'a PathBuf> {
    files.iter().filter(|path| {
        path.extension().is_some_and(|own| extensions.iter().any(|it| own.eq_ignore_ascii_case(it)))
    })
}

/// One run of a script.
struct Case {
    commands: Vec<String>,
    expected: PathBuf,
}

fn cases_of(script: &Path, files: &[PathBuf]) -> Result<Vec<Case>> {
    let text = fs::read_to_string(script)?;
    let lines = text.lines().map(str::trim);
    let lines: Vec<_> = lines.filter(|line| !line.is_empty() && !line.starts_with('#')).collect();
    ensure!(!lines.is_empty(), "{} has no command", script.display());
    let case = |input: &str, expected| Case {
        commands: lines.iter().map(|line| line.replace("{}", input)).collect(),
        expected,
    };
    let expected = script.with_extension("out");
    if !lines.iter().any(|line| line.contains("{}")) {
        return Ok(vec![case("", expected)]);
    }
    let name = |path: &Path| path.file_name().unwrap_or_default().display().to_string();
    let beside =
        with_extension(files, &SOURCE_EXTENSIONS).filter(|it| it.parent() == script.parent());
    let for_input = |input: String| {
        let transcript = script.with_file_name(format!("{input}.{}", name(&expected)));
        Ok(case(&shlex::try_quote(&input)?, transcript))
    };
    let cases = beside.map(|input| for_input(name(input))).collect::<Result<Vec<_>>>()?;
    ensure!(!cases.is_empty(), "{} has no source file beside it", script.display());
    Ok(cases)
}

impl Case {
    /// Each command with its output, then any standard error and any exit status but 0.
    fn transcript(&self, binary: &Path) -> Result<String> {
        let folder = self.expected.parent().context("a file has a folder")?;
        let copy = tempfile::tempdir()?;
        for file in workspace::files_below(folder)? {
            let target = copy.path().join(file.strip_prefix(folder)?);
            fs::create_dir_all(target.parent().context("a file has a folder")?)?;
            fs::copy(file, target)?;
        }
        let mut transcript = String::new();
        for line in &self.commands {
            let words =
                shlex::split(line).with_context(|| format!("unclosed quote in `{line}`"))?;
            writeln!(transcript, "$ {line}")?;
            match words.split_first().map(|(program, args)| (program.as_str(), args)) {
                Some(("hornflow", args)) => transcript += &hornflow(binary, args, copy.path())?,
                Some(("cat", paths)) => {
                    for path in paths {
                        transcript += &String::from_utf8_lossy(&fs::read(copy.path().join(path))?);
                    }
                }
                _ => bail!("`{line}` is neither `hornflow` nor `cat`"),
            }
        }
        Ok(transcript)
    }
}

fn hornflow(binary: &Path, args: &[String], folder: &Path) -> Result<String> {
    let mut command = Command::new(binary);
    for name in ["RUST_LOG", "CLICOLOR_FORCE", "COLUMNS"] {
        command.env_remove(name);
    }
    let output = command.args(args).current_dir(folder).stdin(Stdio::null()).output()?;
    let mut text = String::from_utf8_lossy(&output.stdout).into_owned();
    let errors = String::from_utf8_lossy(&output.stderr);
    if !errors.is_empty() {
        write!(text, "[standard error]\n{errors}")?;
    }
    match output.status.code() {
        Some(0) => {}
        Some(status @ (1 | 2)) => writeln!(text, "[exit status {status}]")?,
        // A crash is never the expected output.
        _ => bail!("hornflow crashed ({}):\n{errors}", output.status),
    }
    Ok(text)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_missing_stale_and_orphaned_files_and_blesses_them() {
        let root = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| fs::write(root.path().join(name), text).unwrap();
        let faults = |bless, filter: Option<&str>| {
            let args = Args { bless, filter: filter.map(str::to_owned) };
            check(root.path(), Path::new("unused"), &args).map(|verdict| verdict.faults.join("\n"))
        };
        write("show.cmd", "# Each file.\ncat {}\n");
        write("a.pl", "a.\n");
        write("b.pl", "b.\n");
        assert!(faults(false, None).unwrap().contains("a.pl.show.out cannot be read"));
        assert_eq!(faults(true, None).unwrap(), "");
        let blessed = fs::read_to_string(root.path().join("a.pl.show.out")).unwrap();
        assert_eq!(blessed, "$ cat a.pl\na.\n");

        write("a.pl", "changed.\n");
        assert!(faults(false, None).unwrap().contains("a.pl.show.out is stale"));
        assert_eq!(faults(false, Some("b.pl")).unwrap(), "");
        assert!(faults(false, Some("c.pl")).is_err());

        fs::remove_file(root.path().join("a.pl")).unwrap();
        assert!(faults(false, None).unwrap().contains("a.pl.show.out is orphaned"));
        faults(true, None).unwrap();
        assert_eq!(faults(false, None).unwrap(), "");
    }
}
