//! `cargo xtask measure-check`.

pub mod plant;
pub mod slips;
mod tools;

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use fastrand::Rng;
use hornflow_ir::{Program, Project, Workers};

use self::plant::{Texts, choose, plant, read_texts};
use self::slips::Kind;
use self::tools::Report;
use crate::workspace;

/// Plant slips in projects, and count those that `check` finds
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Folders of Prolog files, each a project [default: SWI-Prolog's library]
    folders: Vec<PathBuf>,

    /// How many times to plant slips, each time in one predicate out of eight
    #[arg(long, default_value_t = 2)]
    rounds: usize,

    #[arg(long, default_value_t = 1)]
    seed: u64,

    /// The hornflow to measure [default: the checkout's]
    #[arg(long, value_name = "FILE")]
    binary: Option<PathBuf>,

    /// Also load this file of the project in SWI-Prolog, which runs its directives, and run check/0.
    /// Slips are then planted only in the files that it loads
    #[arg(long, value_name = "FILE")]
    swipl: Option<PathBuf>,

    /// Print each slip, and the rule that found it
    #[arg(long)]
    list: bool,
}

/// In one round, one predicate out of so many gets a slip.
const SPARSENESS: usize = 8;

#[derive(Clone, Copy, Default)]
struct Tally {
    planted: usize,
    by_hornflow: usize,
    by_swipl: usize,
}

pub fn run(args: Args) -> Result<()> {
    let binary = match &args.binary {
        Some(binary) => std::path::absolute(binary)?,
        None => workspace::build_hornflow("dev")?,
    };
    let folders = if args.folders.is_empty() {
        vec![workspace::swi_library()?]
    } else {
        args.folders.clone()
    };
    let mut tallies = BTreeMap::<Kind, Tally>::new();
    for folder in &folders {
        measure(&args, &binary, folder, &mut tallies)?;
    }
    ensure!(!tallies.is_empty(), "there is no place for a slip");

    let peer = if args.swipl.is_some() { "SWI-Prolog" } else { "" };
    println!("\n{:<40}{:>8}{:>10}{peer:>12}", "slip", "planted", "hornflow");
    let sums = [
        ("all names and arities", &Kind::OF_NAMES[..]),
        ("all dataflow slips", &Kind::OF_DATAFLOW[..]),
    ];
    let rows = Kind::ALL.iter().map(|kind| (kind.as_str(), std::slice::from_ref(kind)));
    for (name, kinds) in rows.chain(sums) {
        let sum = |part: fn(&Tally) -> usize| {
            kinds.iter().filter_map(|it| tallies.get(it)).map(part).sum::<usize>()
        };
        let planted = sum(|it| it.planted);
        let share = |count: usize| format!("{:.0}%", 100.0 * count as f64 / planted.max(1) as f64);
        let peer = if args.swipl.is_some() { share(sum(|it| it.by_swipl)) } else { String::new() };
        println!("{name:<40}{planted:>8}{:>10}{peer:>12}", share(sum(|it| it.by_hornflow)));
    }
    Ok(())
}

fn measure(
    args: &Args,
    binary: &Path,
    folder: &Path,
    tallies: &mut BTreeMap<Kind, Tally>,
) -> Result<()> {
    let (texts, scratch) = (read_texts(folder)?, tempfile::tempdir()?);
    let copy = fs::canonicalize(scratch.path())?;
    // SWI-Prolog may need the project's other files too.
    for path in
        workspace::files_below(folder)?.iter().filter(|it| args.swipl.is_some() && it.is_file())
    {
        write(&copy.join(path.strip_prefix(folder)?), &fs::read(path)?)?;
    }
    let run_tools = |texts: &Texts| -> Result<(Report, Option<Report>)> {
        texts.iter().try_for_each(|(path, text)| write(&copy.join(path), text.as_bytes()))?;
        let peer = args.swipl.as_ref().map(|entry| tools::swipl(&copy, entry)).transpose()?;
        Ok((tools::hornflow(binary, &copy)?, peer))
    };
    let (untouched, peer_untouched) = run_tools(&texts)?;
    let mut all = Workers::new(None)?.run(|| {
        let program = Program::new(Project::from_texts(&texts), &[]);
        let predicates = program.predicates.iter().filter(|it| it.reported).count();
        let rate = 1000.0 * untouched.warnings.len() as f64 / predicates.max(1) as f64;
        let found = untouched.warnings.len();
        println!(
            "{}: {predicates} predicates, {found} findings, {rate:.1} for each 1,000",
            folder.display()
        );
        slips::all(&program, &mut Rng::with_seed(args.seed))
    });
    all.retain(|slip| peer_untouched.as_ref().is_none_or(|peer| peer.loaded.contains(&slip.path)));

    let mut rng = Rng::with_seed(args.seed);
    for _ in 0..args.rounds {
        let chosen = choose(&all, SPARSENESS, &mut rng);
        let (own, peer) = run_tools(&plant(&texts, &chosen)?)?;
        for slip in chosen {
            let (tally, rule) =
                (tallies.entry(slip.kind).or_default(), own.new_in(&untouched, slip));
            let by_peer = peer
                .as_ref()
                .zip(peer_untouched.as_ref())
                .and_then(|(it, old)| it.new_in(old, slip));
            tally.planted += 1;
            tally.by_hornflow += usize::from(rule.is_some());
            tally.by_swipl += usize::from(by_peer.is_some());
            if args.list {
                let (kind, rule) = (slip.kind.as_str(), rule.unwrap_or("missed"));
                println!(
                    "{}:{}\t{kind}\t{rule}\t{}",
                    slip.path.display(),
                    slip.line,
                    slip.description
                );
            }
        }
    }
    Ok(())
}

fn write(path: &Path, bytes: &[u8]) -> Result<()> {
    path.parent().into_iter().try_for_each(fs::create_dir_all)?;
    Ok(fs::write(path, bytes)?)
}
