//! `cargo xtask fit-check`.

mod regression;

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use anyhow::Result;
use fastrand::Rng;
use hornflow_analysis::internal::lints::{Case, models, observe_cases};
use hornflow_ir::{Program, Project, Workers};

use self::regression::Sample;
use crate::measure_check::plant::{Texts, choose, plant, read_texts};
use crate::measure_check::slips::{self, Kind, Slip};
use crate::workspace;

/// Fit the weights with which `check` tells a slip from working code
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Folders of Prolog files, each a project
    #[arg(required = true)]
    folders: Vec<PathBuf>,

    /// How many times to plant slips
    #[arg(long, default_value_t = 2)]
    rounds: usize,

    /// Print the cases in untouched code that are likeliest to be slips
    #[arg(long)]
    list: bool,
}

const WEIGHTS: &str = "crates/analysis/src/lints/odds/weights.txt";

/// For each model, how many cases in 10,000 untouched predicates it may report. Many are real slips.
const ALARMS: [f64; 5] = [3.5, 1.6, 0.3, 1.9, 0.7];

/// In one round, one predicate out of so many gets a slip.
const SPARSENESS: usize = 5;

/// The samples of each model, by its name.
type Samples = BTreeMap<&'static str, Vec<Sample>>;

pub fn run(args: Args) -> Result<()> {
    let (samples, mut predicates) = (Mutex::new(Samples::new()), 0);
    for folder in &args.folders {
        predicates += Workers::new(None)?.run(|| collect(folder, args.rounds, &samples))?;
    }
    let (mut samples, mut text) = (samples.into_inner()?, String::new());
    writeln!(text, "Written by `cargo xtask fit-check`.")?;
    for (model, alarms) in models().into_iter().zip(ALARMS) {
        let (names, mut own) = ((model.features)(), samples.remove(model.name).unwrap_or_default());
        own.sort_by(|a, b| (&a.place, a.is_slip).cmp(&(&b.place, b.is_slip)));
        let mut weights = regression::fit(&own, names.len());
        let (slips, mut untouched): (Vec<_>, Vec<_>) = own.iter().partition(|it| it.is_slip);
        untouched.sort_by(|a, b| b.odds(&weights).total_cmp(&a.odds(&weights)));
        let (allowed, mut counted) = (alarms * predicates as f64 / 10_000.0, 0.0);
        let reported = untouched.iter().take_while(|it| {
            counted += it.weight;
            counted <= allowed
        });
        let reported = reported.count();
        weights[0] -= untouched.get(reported).map_or(0.0, |it| it.odds(&weights));
        let found = |least| slips.iter().filter(|it| it.odds(&weights) > least).count();
        let [strict, own, loose] = [1.0, 0.0, -1.0].map(|it| 100 * found(it) / slips.len().max(1));
        println!(
            "{}: {own}% of {} slips ({strict}% to {loose}% for odds of ±1)",
            model.name,
            slips.len()
        );
        for sample in untouched.iter().take(if args.list { 2 * reported } else { 0 }) {
            println!("{:6.1} {}", sample.odds(&weights), sample.place);
        }
        writeln!(text, "\n[{}]", model.name)?;
        for (name, weight) in names.iter().zip(weights).filter(|it| it.1.abs() >= 0.005) {
            writeln!(text, "{name} {weight:.2}")?;
        }
    }
    Ok(fs::write(workspace::root().join(WEIGHTS), text)?)
}

/// Adds the cases of a project as it is, and those of planted slips. Gives its number of predicates.
fn collect(folder: &Path, rounds: usize, samples: &Mutex<Samples>) -> Result<usize> {
    let add = |case: &Case<'_>, sample| {
        samples.lock().expect("no thread panics").entry(case.model.name).or_default().push(sample);
    };
    let texts = read_texts(folder)?;
    let program = Program::new(Project::from_texts(&texts), &[]);
    observe_cases(&program, &|case| {
        // Few of the many cases that today's weights rule out are needed.
        let odds = if case.odds == 0.0 { -7.0 } else { f64::from(case.odds) };
        let share = (odds + 5.0).exp().clamp(0.03, 1.0);
        let seed = case.mend.iter().fold(0, |all, it| all << 16 ^ u64::from(it.1.start()));
        if Rng::with_seed(seed).f64() < share {
            add(&case, Sample::new((case.features)(), false, 1.0 / share, place(&program, &case)));
        }
    });
    let mut rng = Rng::with_seed(1);
    let mut all = slips::all(&program, &mut rng);
    all.retain(|slip| !Kind::OF_NAMES.contains(&slip.kind));
    for _ in 0..rounds {
        let chosen = choose(&all, SPARSENESS, &mut rng);
        let planted = Program::new(Project::from_texts(&plant(&texts, &chosen)?), &[]);
        let undoing = undoing(&texts, &chosen);
        observe_cases(&planted, &|case| {
            let file = planted.project.file(case.file);
            let Some(own) = undoing.get(&*file.path) else { return };
            let text = |span| file.source.slice(span).trim_start_matches('_');
            if case.mend.iter().all(|&(to, from)| own.contains(&(to.start(), text(from)))) {
                add(&case, Sample::new((case.features)(), true, 1.0, place(&planted, &case)));
            }
        });
    }
    Ok(program.predicates.iter().filter(|it| it.reported).count())
}

/// For each file, where each edit starts once it is planted, and the text that it replaced.
fn undoing<'a>(
    texts: &'a Texts,
    slips: &[&'a Slip],
) -> BTreeMap<&'a Path, BTreeSet<(u32, &'a str)>> {
    let mut edits: Vec<_> =
        slips.iter().flat_map(|&slip| slip.edits.iter().map(move |it| (&slip.path, it))).collect();
    edits.sort_by_key(|(path, edit)| (*path, edit.span()));
    let mut found = BTreeMap::<_, BTreeSet<_>>::new();
    for own in edits.chunk_by(|a, b| a.0 == b.0) {
        let (mut added, mut removed) = (0, 0);
        for &(path, edit) in own {
            let old = &texts[path][edit.span().start() as usize..edit.span().end() as usize];
            let start = edit.span().start() + added - removed;
            found.entry(path.as_path()).or_default().insert((start, old.trim_start_matches('_')));
            (added, removed) = (added + edit.text().len() as u32, removed + old.len() as u32);
        }
    }
    found
}

/// The file and the line of a case, the line's text, and what would mend it.
fn place(program: &Program, case: &Case<'_>) -> String {
    let (file, (to, from)) = (program.project.file(case.file), case.mend[0]);
    let line = file.source.line(to.start());
    let brief = |span| {
        file.source.slice(span).trim().chars().take(72).collect::<String>().replace('\n', " ")
    };
    format!(
        "{}:{line}: {} [{}]",
        file.path.display(),
        brief(file.source.line_span(line)),
        brief(from)
    )
}
