//! `cargo xtask measure-modes`.

pub mod score;

use std::path::PathBuf;

use anyhow::{Result, ensure};
use hornflow_ir::{Language, Mode};

use self::score::{Census, Score, Trial, percent};
use crate::workspace;

/// Compare inferred modes with hidden PlDoc templates, and count the exact predicates
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Prolog files or folders, read as one project [default: SWI-Prolog's library]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// List the predicates whose inferred modes differ from their templates
    #[arg(long)]
    misses: bool,
}

pub fn run(args: Args) -> Result<()> {
    let files = project_files(args.paths)?;
    let score = Score::of(&files)?;
    for trial in
        score.trials.iter().filter(|trial| args.misses && trial.inferred != trial.documented)
    {
        println!(
            "documented {}  inferred {}  {}",
            signs(&trial.documented),
            signs(&trial.inferred),
            trial.label
        );
    }
    println!("{} files, {} predicates", files.len(), score.with_comments.predicates);
    println!(
        "\n{} predicates ({} arguments) have one template of only + and -",
        score.trials.len(),
        score.arguments()
    );
    if !score.trials.is_empty() {
        let report = |method: &str, (predicates, arguments): (f64, f64)| {
            println!(
                "  {method:<30} {predicates:5.1}% of predicates and {arguments:5.1}% of arguments right"
            );
        };
        report("inferred with comments hidden", score.accuracy(|trial| trial.inferred.clone()));
        report("last of several is the output", score.accuracy(by_position));
    }
    print_census("with comments", &score.with_comments);
    print_census("with comments hidden", &score.without_comments);
    Ok(())
}

/// The Prolog files at or below `paths`, or SWI-Prolog's library if there are no paths.
pub fn project_files(paths: Vec<PathBuf>) -> Result<Vec<PathBuf>> {
    if paths.is_empty() {
        return workspace::swi_library_files();
    }
    let mut files = Vec::new();
    for path in paths {
        if path.is_file() {
            files.push(path);
        } else {
            let below = workspace::files_below(&path)?.into_iter();
            files.extend(below.filter(|path| Language::of_path(path) == Some(Language::Prolog)));
        }
    }
    ensure!(!files.is_empty(), "no Prolog files found");
    Ok(files)
}

fn by_position(trial: &Trial) -> Vec<Mode> {
    let count = trial.documented.len();
    (1..=count)
        .map(|position| if position == count && count > 1 { Mode::Out } else { Mode::In })
        .collect()
}

fn signs(modes: &[Mode]) -> String {
    modes.iter().map(|&mode| if mode == Mode::In { '+' } else { '-' }).collect()
}

fn print_census(title: &str, census: &Census) {
    let line = |count, what: &str| {
        println!("  {count:6}  {:5.1}%  {what}", percent(count, census.predicates))
    };
    println!("\nPredicates, {title}");
    line(census.exact, "exact in the primary mode");
    line(census.wholly_exact, "exact in every mode");
    line(census.tie_broken, "position broke a tie");
    let mut reasons: Vec<_> = census.reasons.iter().collect();
    reasons.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    reasons
        .into_iter()
        .for_each(|(reason, &count)| line(count, &format!("approximate: {}", reason.as_str())));
}
