//! How well modes are inferred, and how many predicates are exact. The peer tests include this file.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::{Path, PathBuf};
use std::{fs, io};

use hornflow_ir::internal::model::{Place, PredId, Predicate, Procedure, Reason};
use hornflow_ir::{FileSystem, Input, Loader, Mode, ModeSource, Program, Project, Workers};

/// A predicate whose one PlDoc template has only `+` and `-`, and what was inferred without it.
pub struct Trial {
    /// Its name, arity and file.
    pub label: String,
    pub documented: Vec<Mode>,
    pub inferred: Vec<Mode>,
}

/// Counts of the predicates that `profile` reports.
#[derive(Default)]
pub struct Census {
    pub predicates: usize,
    /// Those whose primary procedure is exact.
    pub exact: usize,
    /// Those all of whose procedures are.
    pub wholly_exact: usize,
    pub tie_broken: usize,
    /// How many primary procedures have each reason.
    pub reasons: BTreeMap<Reason, usize>,
}

pub struct Score {
    pub trials: Vec<Trial>,
    pub with_comments: Census,
    pub without_comments: Census,
}

impl Score {
    pub fn of(paths: &[PathBuf]) -> io::Result<Score> {
        Ok(Workers::new(None)?.run(|| {
            let documented = Program::new(load(paths), &[]);
            let hidden = Program::new(without_comments(load(paths)), &[]);
            Score {
                trials: trials(&documented, &hidden),
                with_comments: census(&documented),
                without_comments: census(&hidden),
            }
        }))
    }

    /// The percentages of predicates that `guess` gets wholly right, and of arguments.
    pub fn accuracy(&self, guess: impl Fn(&Trial) -> Vec<Mode>) -> (f64, f64) {
        let (mut predicates, mut arguments) = (0, 0);
        for trial in &self.trials {
            let right = guess(trial)
                .iter()
                .zip(&trial.documented)
                .filter(|(one, other)| one == other)
                .count();
            predicates += usize::from(right == trial.documented.len());
            arguments += right;
        }
        (percent(predicates, self.trials.len()), percent(arguments, self.arguments()))
    }

    pub fn arguments(&self) -> usize {
        self.trials.iter().map(|trial| trial.documented.len()).sum()
    }
}

pub fn percent(part: usize, whole: usize) -> f64 {
    100.0 * part as f64 / whole.max(1) as f64
}

pub fn load(paths: &[PathBuf]) -> Project {
    Loader::new(&Disk).load(paths.iter().map(|path| Input::new(path).tentative()))
}

pub fn without_comments(mut project: Project) -> Project {
    project.files.iter_mut().for_each(|file| file.comments.clear());
    project
}

/// Each reported predicate, with its procedures.
fn reported(program: &Program) -> impl Iterator<Item = (&Predicate, Vec<&Procedure>)> {
    let procedures = program.procedures();
    let of = |id| procedures.of(PredId::new(id)).map(|id| procedures.get(id)).collect::<Vec<_>>();
    let all = program.predicates.iter().enumerate().map(move |(id, predicate)| (predicate, of(id)));
    all.filter(|(predicate, procedures)| predicate.reported && !procedures.is_empty())
}

fn trials(documented: &Program, hidden: &Program) -> Vec<Trial> {
    let inferred: HashMap<Place, &Procedure> =
        reported(hidden).map(|(predicate, procedures)| (predicate.place, procedures[0])).collect();
    let trial = |(predicate, _): (&Predicate, _)| {
        let documented_modes = plain_template(documented, predicate)?;
        let path = documented.project.file(predicate.place.file).path.display();
        Some(Trial {
            label: format!("{}/{}  {path}", predicate.name, predicate.arity),
            inferred: inferred[&predicate.place].modes[..documented_modes.len()].to_vec(),
            documented: documented_modes,
        })
    };
    reported(documented).filter_map(trial).collect()
}

/// The modes of the written arguments, if there are any and one template gives each `+` or `-`.
pub fn plain_template(program: &Program, predicate: &Predicate) -> Option<Vec<Mode>> {
    let [template] = &predicate.declarations[..] else { return None };
    let place = template.place.filter(|_| template.source == ModeSource::Documented)?;
    let text = program.project.file(place.file).source.text().as_bytes();
    let written = template.args[..predicate.visible_arity() as usize].iter();
    let modes = written.map(|arg| match text[arg.span?.start() as usize] {
        b'+' => Some(Mode::In),
        b'-' => Some(Mode::Out),
        _ => None,
    });
    modes.collect::<Option<Vec<_>>>().filter(|modes| !modes.is_empty())
}

fn census(program: &Program) -> Census {
    let mut census = Census::default();
    for (_, procedures) in reported(program) {
        let reasons: BTreeSet<_> =
            procedures[0].approximations.iter().map(|found| found.reason).collect();
        census.predicates += 1;
        census.exact += usize::from(reasons.is_empty());
        census.wholly_exact +=
            usize::from(procedures.iter().all(|one| one.approximations.is_empty()));
        census.tie_broken += usize::from(procedures[0].tie_broken);
        reasons.into_iter().for_each(|reason| *census.reasons.entry(reason).or_default() += 1);
    }
    census
}

pub struct Disk;

impl FileSystem for Disk {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        fs::read(path)
    }

    fn identity(&self, path: &Path) -> Option<PathBuf> {
        path.canonicalize().ok().filter(|path| path.is_file())
    }
}
