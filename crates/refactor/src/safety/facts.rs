//! What stands in the way of changing each predicate, whatever the change.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::Program;
use hornflow_ir::internal::model::{FileId, Place, PredId};
use hornflow_ir::internal::refs::Reference;
use hornflow_syntax::Symbol;

use super::numbered::Numbered;
use super::obstacle::{Obstacle, ObstacleKind};

/// Of each kind of obstacle, and of the calls from outside, a predicate keeps this many.
const KEPT: usize = 8;

/// What is known of one predicate.
#[derive(Clone, Debug, Default)]
pub(crate) struct Known {
    /// Sorted, so the first is the one to report.
    pub obstacles: Vec<Obstacle>,
    /// The places that may call it with a goal from outside the source. Sorted.
    pub outside: Vec<Place>,
    /// Terms that are not written where a goal stands, but are only ever called.
    /// Each comes with the obstacle that it is where a change cannot edit it.
    pub followed: Vec<(Reference, Obstacle)>,
    /// Its closures that are looked at on their way, where a lambda would show.
    pub shown_closures: Vec<Place>,
    /// The names and arities of the terms that its goals may be unified with.
    pub met: HashMap<(Symbol, u32), Place>,
    /// Uses at which some positions must keep their order among themselves.
    pub ordered: Vec<(Place, Vec<usize>)>,
    /// What would see a choice point that it leaves, and where.
    pub observer: Option<(ObstacleKind, Place)>,
    pub tabled: Option<Place>,
    pub numbered: Vec<Numbered>,
    /// Its clauses are read from a file as the program runs.
    pub is_persistent: bool,
    /// A rule for it is held as a term before it is asserted.
    pub has_held_rule: bool,
    /// A goal for it is held as a term, or read from a clause.
    pub has_held_goal: bool,
    /// It has a call that only following values shows, and that takes what its clauses give back.
    pub has_found_call: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Facts {
    known: Vec<Known>,
    /// The predicates that are written nowhere, but whose clauses the program makes.
    pub made: HashSet<(Symbol, u32)>,
    /// The files whose names get to a load as values.
    pub loaded: HashSet<FileId>,
}

impl Facts {
    pub fn new(program: &Program) -> Facts {
        let (made, loaded) = Default::default();
        Facts { known: vec![Known::default(); program.predicates.len()], made, loaded }
    }

    pub fn of(&self, predicate: PredId) -> &Known {
        &self.known[predicate.index()]
    }

    pub fn of_mut(&mut self, predicate: PredId) -> &mut Known {
        &mut self.known[predicate.index()]
    }

    pub fn block(&mut self, predicate: PredId, kind: ObstacleKind, place: Place) {
        self.obstruct(predicate, kind.at(place));
    }

    pub fn add_outside(&mut self, predicate: PredId, place: Place) {
        let all = &mut self.of_mut(predicate).outside;
        if let Err(at) = all.binary_search(&place) {
            all.insert(at, place);
            all.truncate(KEPT);
        }
    }

    /// Adds an obstacle. Which of many are kept does not depend on their arrival.
    pub fn obstruct(&mut self, predicate: PredId, obstacle: Obstacle) {
        let all = &mut self.of_mut(predicate).obstacles;
        let (start, end) = (
            all.partition_point(|it| it.kind < obstacle.kind),
            all.partition_point(|it| it.kind <= obstacle.kind),
        );
        match all[start..end].binary_search_by_key(&obstacle.place, |it| it.place) {
            Ok(at) if obstacle < all[start + at] => all[start + at] = obstacle,
            Err(at) if at < KEPT => {
                all.insert(start + at, obstacle);
                if end - start == KEPT {
                    all.remove(end);
                }
            }
            _ => {}
        }
    }
}
