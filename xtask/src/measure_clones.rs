//! `cargo xtask measure-clones`.

mod alter;
mod groups;
mod original;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};
use fastrand::Rng;
use hornflow_ir::{Program, Project, Workers};
use hornflow_syntax::Source;

use self::alter::{Alteration, Copy};
use self::groups::{Groups, Kind};
use self::original::Original;
use crate::workspace;

/// Plant altered copies of a library's own predicates in it, and count those that `clones` finds
#[derive(Debug, clap::Args)]
pub struct Args {
    /// A folder of Prolog files [default: SWI-Prolog's library]
    folder: Option<PathBuf>,

    /// How many copies of each kind to plant
    #[arg(long, default_value_t = 1000)]
    copies: usize,

    #[arg(long, default_value_t = 1)]
    seed: u64,

    /// The hornflow to measure [default: the checkout's]
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,

    /// Print each copy that is not found as it should be
    #[arg(long)]
    misses: bool,
}

/// The most groups that the untouched library may give.
const MOST_GROUPS: usize = 1999;

/// The least share of each kind of copy that must come out right.
const TARGETS: [(Alteration, f64); 5] = [
    (Alteration::Renamed, 0.97),
    (Alteration::Permuted, 0.97),
    (Alteration::Reordered, 0.95),
    (Alteration::Similar, 0.90),
    (Alteration::Swapped, 1.0),
];

#[derive(Default)]
struct Tally {
    planted: usize,
    found: usize,
    mapped: usize,
    right: usize,
}

pub fn run(args: Args) -> Result<()> {
    let binary = match &args.binary {
        Some(binary) => std::path::absolute(binary)?,
        None => workspace::build_hornflow("dev")?,
    };
    let texts = read_texts(args.folder.as_deref())?;
    let workers = Workers::new(None)?;
    let program = workers.run(|| Program::new(Project::from_texts(&texts), &[]));
    let originals = Original::all(&program);
    let untouched = find_clones(&binary, &texts)?;
    println!("{} files, {} predicates that can be copied", texts.len(), originals.len());
    println!("untouched: {untouched}\n");

    println!("{:<22}{:>8}{:>8}{:>14}", "copy", "planted", "found", "with mapping");
    let mut failures = Vec::new();
    for (alteration, target) in TARGETS {
        let mut rng = Rng::with_seed(args.seed ^ (alteration as u64) << 32);
        let mut order: Vec<&Original<'_>> = originals.iter().collect();
        rng.shuffle(&mut order);
        let copies = order.into_iter().filter_map(|original| alteration.apply(original, &mut rng));
        let copies: Vec<Copy<'_>> = copies.take(args.copies).collect();
        let groups = find_clones(&binary, &plant(&texts, &copies))?;

        let mut tallies = BTreeMap::<&str, Tally>::new();
        for copy in &copies {
            let (found, mapped, right) = judge(alteration, copy, &groups, &untouched);
            for row in [""].into_iter().chain(copy.change) {
                let tally = tallies.entry(row).or_default();
                tally.planted += 1;
                tally.found += usize::from(found);
                tally.mapped += usize::from(mapped);
                tally.right += usize::from(right);
            }
            if args.misses && !right {
                println!("{}{}\n{}\n", copy.original, copy.text, "-".repeat(60));
            }
        }
        print_rows(alteration, &tallies);
        let all = tallies.remove("").unwrap_or_default();
        if all.planted == 0 || (all.right as f64) < target * all.planted as f64 {
            failures.push(alteration.as_str());
        }
    }
    ensure!(failures.is_empty(), "below the target: {}", failures.join(", "));
    ensure!(args.folder.is_some() || untouched.count() <= MOST_GROUPS, "too many groups");
    Ok(())
}

/// Whether a copy was found as the right kind, whether with the planted mapping, and whether that
/// is all that is asked of it.
fn judge(
    alteration: Alteration,
    copy: &Copy<'_>,
    groups: &Groups,
    untouched: &Groups,
) -> (bool, bool, bool) {
    let (original, planted) = (copy.original.key(), copy.key());
    let relation = groups.relate(&original, &planted);
    // The original's own clones may make its group's kind weaker.
    let weakest = alteration.kind().max(untouched.kind_of(&original).unwrap_or(Kind::Renamed));
    let found = relation.as_ref().is_some_and(|&(kind, _)| match alteration.kind() {
        Kind::Similar => kind == Kind::Similar,
        _ => kind <= weakest,
    });
    let mapped = found && relation.as_ref().is_some_and(|(_, mapping)| *mapping == copy.mapping);
    let right = match alteration {
        Alteration::Similar => found,
        Alteration::Swapped => relation.is_none_or(|(kind, _)| kind == Kind::Similar),
        _ => mapped,
    };
    (found, mapped, right)
}

fn print_rows(alteration: Alteration, tallies: &BTreeMap<&str, Tally>) {
    for (change, tally) in tallies {
        let share = |count: usize| format!("{:.1}%", 100.0 * count as f64 / tally.planted as f64);
        let name =
            if change.is_empty() { alteration.as_str().to_owned() } else { format!("  {change}") };
        print!(
            "{name:<22}{:>8}{:>8}{:>14}",
            tally.planted,
            share(tally.found),
            share(tally.mapped)
        );
        match alteration {
            Alteration::Swapped => println!("   called equal: {}", tally.planted - tally.right),
            _ => println!(),
        }
    }
}

/// Each file's text, by its path below the folder.
fn read_texts(folder: Option<&Path>) -> Result<BTreeMap<PathBuf, String>> {
    let (root, mut files) = match folder {
        Some(folder) => (folder.to_owned(), workspace::files_below(folder)?),
        None => (workspace::swi_library()?, workspace::swi_library_files()?),
    };
    files.retain(|path| path.extension().is_some_and(|extension| extension == "pl"));
    let read = |path: PathBuf| {
        let source = Source::decode(fs::read(&path)?)?;
        Ok((path.strip_prefix(&root)?.to_owned(), source.text().to_owned()))
    };
    files.into_iter().map(read).collect()
}

/// Puts each copy after the last clause of its original.
fn plant(texts: &BTreeMap<PathBuf, String>, copies: &[Copy<'_>]) -> BTreeMap<PathBuf, String> {
    let mut texts = texts.clone();
    let mut copies: Vec<&Copy<'_>> = copies.iter().collect();
    copies.sort_by_key(|copy| std::cmp::Reverse(copy.original.end));
    for copy in copies {
        let text = texts.get_mut(&copy.original.file.path).expect("every file was read");
        text.insert_str(copy.original.end, &format!("\n{}", copy.text));
    }
    texts
}

/// Runs `hornflow clones` with its default settings.
fn find_clones(binary: &Path, texts: &BTreeMap<PathBuf, String>) -> Result<Groups> {
    let folder = tempfile::tempdir()?;
    for (path, text) in texts {
        let path = folder.path().join(path);
        fs::create_dir_all(path.parent().unwrap_or(folder.path()))?;
        fs::write(path, text)?;
    }
    let mut command = Command::new(binary);
    command.args(["clones", "--format", "json"]).args(texts.keys()).current_dir(folder.path());
    // Real code may have a clause that cannot be read, and the rest is still searched.
    let output = command.output()?;
    let errors = String::from_utf8_lossy(&output.stderr);
    ensure!(matches!(output.status.code(), Some(0 | 1)), "hornflow failed:\n{errors}");
    Groups::parse(&output.stdout)
}
