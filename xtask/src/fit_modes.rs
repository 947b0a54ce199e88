//! `cargo xtask fit-modes`. `docs/modes.md` describes the method.

mod corpus;
mod model;
mod table;
#[cfg(test)]
mod tests;

use std::collections::BTreeSet;
use std::fs;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use hornflow_ir::internal::infer::{WEIGHTS, Weights};
use hornflow_ir::{Project, Workers};

use self::corpus::Corpus;
use self::model::{Model, POINTS_PER_UNIT};
use self::table::{Fitted, Parameter};
use crate::measure_modes::{project_files, score};
use crate::workspace;

const TABLE: &str = "crates/ir/src/modes/infer/clue.rs";
const TEXTBOOK: &str = include_str!("../../crates/ir/src/modes/infer/textbook.pl");

/// How many of the corpus's arguments one of the textbook's counts for.
const TEXTBOOK_IMPORTANCE: f64 = 10.0;

/// The loss for moving a weight one unit of log-odds from where it started is half of this.
const PENALTY: f64 = 4.0;

const STEPS: i32 = 80;

/// About how many points the first step moves a weight. Later steps shrink towards zero.
const FIRST_STEP: f64 = 2.0;

/// Fit the weights of mode inference to hidden PlDoc templates
#[derive(Debug, clap::Args)]
pub struct Args {
    /// Prolog files or folders to fit to, read as one project [default: SWI-Prolog's library]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Also report the accuracy on this project, which is not fitted to; may be repeated
    #[arg(long, value_name = "PATH")]
    unseen: Vec<PathBuf>,

    /// Start from zero and pull the weights towards it, not towards the committed weights
    #[arg(long)]
    from_zero: bool,

    /// Write the weights into the source, instead of printing the lines that would change
    #[arg(long)]
    write: bool,
}

pub fn run(args: Args) -> Result<()> {
    Workers::new(None)?.run(|| fit_and_report(args))
}

fn fit_and_report(args: Args) -> Result<()> {
    let load = |paths| anyhow::Ok(Corpus::new(score::load(&project_files(paths)?)));
    let corpus = load(args.paths)?;
    ensure!(!corpus.is_empty(), "no predicate has one PlDoc template of only + and -");
    let textbook = Corpus::new(Project::from_texts([("textbook.pl", TEXTBOOK)]));
    let fitted = fit(&[(&corpus, 1.0), (&textbook, TEXTBOOK_IMPORTANCE)], args.from_zero);
    let weights = table::weights(&fitted);

    println!("Predicates and arguments right\n{:>16}{:>16}", "committed", "fitted");
    report("the corpus", &corpus, &weights);
    report("the textbook predicates", &textbook, &weights);
    for path in args.unseen {
        report(&format!("{} (unseen)", path.display()), &load(vec![path])?, &weights);
    }

    let path = workspace::root().join(TABLE);
    let old = fs::read_to_string(&path)?;
    let new = table::rewrite(&old, &fitted)?;
    if args.write {
        fs::write(&path, new)?;
        println!("\nWrote {TABLE}");
    } else {
        println!("\nLines of {TABLE} that would change");
        let changed = old.lines().zip(new.lines()).filter(|(old, new)| old != new);
        changed.for_each(|(_, line)| println!("{line}"));
    }
    Ok(())
}

fn report(name: &str, corpus: &Corpus, fitted: &Weights) {
    let inference = corpus.inference();
    for weights in [&WEIGHTS, fitted] {
        let (predicates, arguments) = corpus.accuracy(&inference, weights);
        print!("  {predicates:5.1}%, {arguments:5.1}%");
    }
    println!("  {name}");
}

/// Fits to corpora, each with the importance of its arguments, by Adam's gradient descent.
fn fit(corpora: &[(&Corpus, f64)], from_zero: bool) -> Fitted {
    let mut models = Vec::new();
    for &(corpus, importance) in corpora {
        models.push((Model::new(corpus, &corpus.inference()), importance));
        models.push((Model::new(corpus, &corpus.inference_without_callers()), importance));
    }
    let mut free: BTreeSet<Parameter> =
        models.iter().flat_map(|(model, _)| model.parameters.iter().copied()).collect();
    let mut start = vec![0.0; table::COUNT];
    for parameter in free.iter().filter(|parameter| !from_zero || parameter.is_fixed()) {
        start[parameter.index()] = parameter.committed();
    }
    free.retain(|parameter| !parameter.is_fixed());

    let mut weights = start.clone();
    // Running means of each slope and of its square.
    let (mut means, mut squares) = (vec![0.0; table::COUNT], vec![0.0; table::COUNT]);
    for step in 1..=STEPS {
        let mut gradient = vec![0.0; table::COUNT];
        for (model, importance) in &models {
            model.loss(&weights, *importance, &mut gradient);
        }
        let length = FIRST_STEP * f64::from(STEPS + 1 - step) / f64::from(STEPS);
        let follow = |mean: &mut f64, value: f64, memory: f64| {
            *mean = memory * *mean + (1.0 - memory) * value;
            *mean / (1.0 - memory.powi(step))
        };
        for at in free.iter().map(|parameter| parameter.index()) {
            let pull = PENALTY * (weights[at] - start[at]) / POINTS_PER_UNIT.powi(2);
            let slope = gradient[at] + pull;
            let spread = follow(&mut squares[at], slope * slope, 0.9).sqrt();
            weights[at] -= length * follow(&mut means[at], slope, 0.8) / (spread + 1e-6);
        }
    }
    free.into_iter().map(|parameter| (parameter, weights[parameter.index()])).collect()
}
