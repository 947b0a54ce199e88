//! `cargo xtask fit-order`. `docs/conventional-order.md` describes the method.

mod likelihood;

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::fmt::Write;
use std::fs;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use hornflow_analysis::Conventions;
use hornflow_analysis::internal::order::{Evidence, Key, POINTS_PER_UNIT, WHOLE, Weights};
use hornflow_ir::internal::model::{FileId, PredId};
use hornflow_ir::{Program, Workers};

use self::likelihood::{Example, Term};
use crate::measure_modes::project_files;
use crate::measure_modes::score::{load, percent, without_comments};
use crate::measure_order::reported;
use crate::workspace;

const TABLE: &str = "crates/analysis/src/order/conventional/weights.txt";

const HEADING: &str = "\
% Written by `cargo xtask fit-order`, in hundredths of a unit of log-odds. For one argument, the
% weights are for coming before each other one, for coming first and for coming last. For two, they
% are for the first coming before the second, right before it, and right after it.
";

/// Wider predicates are few, and slow to fit to.
const WIDEST: usize = 7;

/// A file counts for at most this many predicates, so that generated code does not prevail.
const MOST_OF_A_FILE: f64 = 60.0;

/// A word, or a pair of words, gets weights only if this many files have it.
const LEAST_FILES: usize = 8;

/// The loss for a weight of one unit of log-odds is half of this.
const PENALTY: f64 = 6.0;
const WORD_PENALTY: f64 = 8.0;

const PASSES: usize = 5;
const STEP: f64 = 0.15;

/// Fit the weights of the conventional order to the order that authors wrote
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Folders to fit to besides SWI-Prolog's library, each read as one project
    #[arg(value_name = "PATH")]
    projects: Vec<PathBuf>,

    /// Also report the accuracy on this project, which is not fitted to; may be repeated
    #[arg(long, value_name = "PATH")]
    unseen: Vec<PathBuf>,

    /// Write the weights into the source
    #[arg(long)]
    write: bool,
}

pub fn run(args: Args) -> Result<()> {
    Workers::new(None)?.run(|| fit_and_report(args))
}

fn fit_and_report(args: Args) -> Result<()> {
    let mut projects = vec![("the library".to_owned(), Vec::new())];
    let named = |path: &PathBuf, mark| (format!("{}{mark}", path.display()), vec![path.clone()]);
    projects.extend(args.projects.iter().map(|path| named(path, "")));
    let fitted_to = projects.len();
    projects.extend(args.unseen.iter().map(|path| named(path, " (unseen)")));
    let mut programs = Vec::new();
    for (_, paths) in &projects {
        programs.push(Program::new(without_comments(load(&project_files(paths.clone())?)), &[]));
    }
    let evidence: Vec<Evidence> = programs.iter().map(Evidence::new).collect();

    // What neighbours say depends on the weights, so each stage listens with those of the last.
    let mut rows = Vec::new();
    for rounds in [&[0][..], &[0, 1], &[0, 2]] {
        let weights: Weights = rows.iter().copied().collect();
        rows = fit(&programs[..fitted_to], &evidence, &weights, rounds)?;
    }

    let weights: Weights = rows.iter().copied().collect();
    println!("Private predicates whose written order is the best");
    for ((program, evidence), (name, _)) in programs.iter().zip(evidence).zip(&projects) {
        let ids = examples_of(program, &evidence, usize::MAX);
        let conventions = Conventions::weighed(evidence, &weights);
        let right = ids.iter().filter(|&&id| conventions.order_of(id).permutation().is_identity());
        println!("{:7.1}% of {:5}  {name}", percent(right.count(), ids.len()), ids.len());
    }
    if args.write {
        let mut text = HEADING.to_owned();
        for (key, [first, second, third]) in rows {
            writeln!(text, "{:32}{first:5}{second:5}{third:5}", key.to_string())?;
        }
        fs::write(workspace::root().join(TABLE), text)?;
        println!("Wrote {TABLE}");
    }
    Ok(())
}

/// The private predicates whose arguments can all move.
fn examples_of(program: &Program, evidence: &Evidence<'_>, widest: usize) -> Vec<PredId> {
    let private = reported(program).filter(|(_, it)| !(it.exported || it.multifile || it.dynamic));
    let free = private.filter(|(id, it)| evidence.width(*id) == it.visible_arity() as usize);
    free.map(|(id, _)| id).filter(|&id| evidence.width(id) <= widest).collect()
}

/// Makes the written orders most likely, by AdaGrad. No clue depends on them, so none is shuffled.
fn fit(
    programs: &[Program],
    evidence: &[Evidence<'_>],
    earlier: &Weights,
    rounds: &[usize],
) -> Result<Vec<(Key, [i32; 3])>> {
    let (mut noted, mut files) = (Vec::new(), BTreeMap::<Key, BTreeSet<_>>::new());
    for (project, (program, evidence)) in programs.iter().zip(evidence).enumerate() {
        let ids = examples_of(program, evidence, WIDEST);
        let file = |id| program.predicate(id).place.file;
        let mut sizes: HashMap<FileId, f64> = HashMap::new();
        ids.iter().for_each(|&id| *sizes.entry(file(id)).or_default() += 1.0);
        for &round in rounds {
            let mut notes = evidence.notes_in_round(earlier, round);
            for &id in &ids {
                let notes = std::mem::take(&mut notes[id.index()]);
                for note in notes.iter().filter(|_| Some(&round) == rounds.last()) {
                    files.entry(note.key).or_default().insert((project, file(id)));
                }
                let share = (MOST_OF_A_FILE / sizes[&file(id)]).min(1.0) / rounds.len() as f64;
                noted.push((evidence.width(id), share, notes));
            }
        }
    }
    ensure!(!noted.is_empty(), "no private predicate has two arguments");
    files.retain(|key, files| !key.is_word() || files.len() >= LEAST_FILES);
    let keys: Vec<Key> = files.into_keys().collect();
    let index: HashMap<Key, usize> = keys.iter().copied().zip(0..).collect();

    let mut occurrences = vec![0.0; 3 * keys.len()];
    let mut examples = Vec::new();
    for (width, importance, notes) in noted {
        let mut terms = Vec::new();
        for note in notes {
            let Some(&row) = index.get(&note.key) else { continue };
            let value = f64::from(note.strength) / f64::from(WHOLE);
            for (cell, weight) in note.cells().into_iter().zip(3 * row..) {
                terms.push(Term { weight, cell, value });
                occurrences[weight] += 1.0;
            }
        }
        examples.push(Example { width, importance, terms });
    }

    let penalty = |at: usize| if keys[at / 3].is_word() { WORD_PENALTY } else { PENALTY };
    let pulls: Vec<f64> = (0..occurrences.len()).map(|at| penalty(at) / occurrences[at]).collect();
    let (mut weights, mut squares) = (vec![0.0; pulls.len()], vec![0.1; pulls.len()]);
    let mut random = fastrand::Rng::with_seed(1);
    for pass in 0..PASSES {
        random.shuffle(&mut examples);
        let step = STEP * (PASSES - pass) as f64 / PASSES as f64;
        for example in &examples {
            for (term, slope) in example.terms.iter().zip(example.slopes(&weights)) {
                let slope = slope + pulls[term.weight] * weights[term.weight];
                squares[term.weight] += slope * slope;
                weights[term.weight] -= step * slope / f64::sqrt(squares[term.weight]);
            }
        }
    }
    let points = |at: usize| (weights[at] * POINTS_PER_UNIT as f64).round() as i32;
    let rows =
        keys.into_iter().zip(0..).map(|(key, row)| (key, [0, 1, 2].map(|at| points(3 * row + at))));
    Ok(rows.filter(|(key, row)| !key.is_word() || row.iter().any(|it| it.abs() >= 15)).collect())
}
