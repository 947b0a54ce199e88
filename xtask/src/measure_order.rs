//! `cargo xtask measure-order`. `docs/conventional-order.md` describes the method.

mod shuffle;

use std::collections::{BTreeMap, HashMap};
use std::path::PathBuf;

use anyhow::{Result, ensure};
use hornflow_analysis::internal::order::{Layout, OrderKind};
use hornflow_analysis::{Analysis, Conventions};
use hornflow_ir::internal::model::{PredId, Predicate};
use hornflow_ir::{Program, Workers};

use self::shuffle::{identity, shuffled};
use crate::measure_modes::project_files;
use crate::measure_modes::score::{load, percent};

/// Shuffle the arguments of private predicates, and count how often each order restores them
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Folders, each read as one project [default: SWI-Prolog's library]
    #[arg(value_name = "PATH")]
    projects: Vec<PathBuf>,

    /// The seed of the shuffle
    #[arg(long, default_value_t = 1)]
    seed: u64,

    /// List the predicates that the conventional order does not restore
    #[arg(long)]
    misses: bool,

    /// List what `normalize --order conventional` objects to as written
    #[arg(long)]
    objections: bool,
}

/// The columns: the first four and the fifth are shares of the shuffled predicates.
const COLUMNS: [&str; 6] = ["chance", "paper", "canonical", "conventional", "noticed", "objects"];

#[derive(Default)]
struct Counts {
    shuffled: usize,
    chance: f64,
    /// How many the paper's, the canonical and the conventional order restore.
    restored: [usize; 3],
    /// Those that the shuffle changed, and how many of them break a convention.
    changed: usize,
    noticed: usize,
    /// The predicates with two written arguments or more, and how many break one as written.
    written: usize,
    objections: usize,
}

pub fn run(args: Args) -> Result<()> {
    let mut projects: Vec<Vec<PathBuf>> = args.projects.iter().map(|it| vec![it.clone()]).collect();
    projects.resize(projects.len().max(1), Vec::new());
    let (mut all, mut rows) = (Counts::default(), Vec::new());
    let workers = Workers::new(None)?;
    for paths in projects {
        let name = paths.first().map_or("the library".into(), |path| path.display().to_string());
        let (files, mut counts) = (project_files(paths)?, Counts::default());
        workers.run(|| measure(&files, &args, [&mut counts, &mut all]))?;
        rows.push((name, counts));
    }
    ensure!(all.shuffled > 0, "no private predicate has two arguments");
    rows.extend((rows.len() > 1).then(|| ("all".to_owned(), all)));
    println!("shuffled{}", COLUMNS.map(|column| format!("{column:>13}")).concat());
    for (name, it) in rows {
        let [paper, canonical, conventional] = it.restored.map(|count| percent(count, it.shuffled));
        let chance = 100.0 * it.chance / it.shuffled.max(1) as f64;
        let (noticed, objects) =
            (percent(it.noticed, it.changed), percent(it.objections, it.written));
        let shares = [chance, paper, canonical, conventional, noticed, objects];
        println!("{:8}{}  {name}", it.shuffled, shares.map(|it| format!("{it:12.1}%")).concat());
    }
    Ok(())
}

fn measure(files: &[PathBuf], args: &Args, mut counts: [&mut Counts; 2]) -> Result<()> {
    let mut add = |change: &dyn Fn(&mut Counts)| counts.iter_mut().for_each(|it| change(it));
    let written = Program::new(load(files), &[]);
    let conventions = Conventions::new(&written);
    let mut tally = BTreeMap::new();
    for (id, predicate) in reported(&written) {
        let repair = conventions.repair_of(id);
        add(&|it| it.written += 1);
        add(&|it| it.objections += usize::from(repair.is_some()));
        let Some(repair) = repair.filter(|_| args.objections) else { continue };
        println!("{}", head(&written, predicate, 0..predicate.visible_arity() as usize));
        for breach in repair.breaches() {
            *tally.entry(breach.convention().as_str()).or_insert(0) += 1;
            println!("    {}", breach.description());
        }
    }
    tally.iter().for_each(|(convention, count)| println!("{count:6}  {convention}"));

    let (program, orders) = shuffled(&written, files, args.seed)?;
    let (analysis, conventions) = (Analysis::new(&program), Conventions::new(&program));
    let ids: HashMap<_, _> = reported(&program).map(|(id, it)| (identity(it), id)).collect();
    for (old, order) in orders {
        let Some(&id) = ids.get(&identity(written.predicate(old))) else { continue };
        let (predicate, width) = (program.predicate(id), order.len());
        let Some(primary) = program.procedures().of(id).next() else { continue };
        let by = |kind| analysis.arrange(primary, kind, &Layout::of(predicate));
        let found = [by(OrderKind::Paper), by(OrderKind::Canonical), conventions.order_of(id)];
        let found = found.map(|it| it.permutation().old_positions()[..width].to_vec());
        let restores = |found: &[usize]| found.iter().map(|&at| order[at]).is_sorted();
        let is_noticed = conventions.repair_of(id).is_some();
        add(&|it| {
            it.shuffled += 1;
            it.chance += (1..=width).fold(1.0, |chance, count| chance / count as f64);
            (0..3).for_each(|kind| it.restored[kind] += usize::from(restores(&found[kind])));
            it.changed += usize::from(!order.is_sorted());
            it.noticed += usize::from(!order.is_sorted() && is_noticed);
        });
        if args.misses && !restores(&found[2]) {
            let best: Vec<usize> = found[2].iter().map(|&at| order[at] + 1).collect();
            println!("{}  {best:?}", head(&written, written.predicate(old), 0..width));
        }
    }
    Ok(())
}

/// The reported predicates with two written arguments or more.
pub fn reported(program: &Program) -> impl Iterator<Item = (PredId, &Predicate)> {
    let all = (0..).map(PredId::new).zip(&program.predicates);
    all.filter(|(_, predicate)| predicate.reported && predicate.visible_arity() > 1)
}

fn head(program: &Program, predicate: &Predicate, positions: std::ops::Range<usize>) -> String {
    let names = hornflow_analysis::internal::roles::argument_names(predicate);
    let names: Vec<&str> = positions.map(|at| names[at].as_str()).collect();
    let file = program.project.file(predicate.place.file);
    let line = file.source.line(predicate.place.span.start());
    format!("{}:{line}: {}({})", file.path.display(), predicate.name, names.join(", "))
}
