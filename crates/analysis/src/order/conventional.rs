//! The order that a programmer would write. `docs/conventional-order.md` has the method.
//!
//! [`clauses`] and [`names`] note [`clue`]s that depend on no written order, and [`neighbours`]
//! adds how other predicates take the same values. Fitted [`weights`] turn the clues into a score
//! for each order, and [`search`] finds the best. [`rules`] then says, by the arguments'
//! [`parts`], what the written order breaks.

mod clauses;
mod clue;
mod evidence;
mod names;
mod neighbours;
mod parts;
mod rules;
mod search;
mod weights;

use hornflow_domain::{Arrangement, Permutation};
use hornflow_ir::Program;
use hornflow_ir::internal::model::PredId;
use rayon::prelude::*;

pub use self::clue::{Key, Note};
pub use self::evidence::Evidence;
use self::evidence::MAX_WIDTH;
pub use self::rules::{Breach, Convention, Repair};
pub use self::search::Cell;
use self::search::Scores;
pub use self::weights::{POINTS_PER_UNIT, WHOLE, Weights};
use crate::Procedure;

/// How often each predicate reconsiders its order in the light of its neighbours' choices.
const ROUNDS: usize = 3;

/// The conventional order of every predicate of a program. Positions count from 0.
///
/// ```
/// use hornflow_analysis::{Analysis, Convention, Conventions};
/// use hornflow_ir::{Program, Project};
///
/// let text = "total(Sum, [], Sum).
///             total(Sum, [X|Xs], Sum0) :- Sum1 is Sum0 + X, total(Sum, Xs, Sum1).";
/// let program = Program::new(Project::from_texts([("total.pl", text)]), &[]);
/// let analysis = Analysis::new(&program);
/// let total = analysis.procedures().next().unwrap();
///
/// let conventions = Conventions::new(&program);
/// assert_eq!(conventions.order(total).permutation().old_positions(), [1, 2, 0]);
/// let repair = conventions.repair(total).unwrap();
/// assert_eq!(repair.breaches()[0].convention(), Convention::StatePair);
/// ```
pub struct Conventions<'p> {
    evidence: Evidence<'p>,
    choices: Vec<Choice>,
}

/// The best order of the arguments that can move.
#[derive(Clone, Default)]
struct Choice {
    order: Vec<usize>,
    scores: Scores,
}

impl<'p> Conventions<'p> {
    /// Orders all predicates together, on the current rayon pool. Do not call it from inside a
    /// parallel loop.
    pub fn new(program: &'p Program) -> Conventions<'p> {
        let _span = tracing::info_span!("conventions").entered();
        Conventions::weighed(Evidence::new(program), Weights::fitted())
    }

    /// The best order of a procedure's predicate, whatever the written one.
    ///
    /// # Panics
    /// If the procedure is of another program.
    pub fn order(&self, procedure: Procedure<'_>) -> Arrangement {
        self.order_of(procedure.flat().predicate)
    }

    /// The smallest move that mends what the written order clearly breaks, if it breaks anything.
    ///
    /// # Panics
    /// If the procedure is of another program.
    pub fn repair(&self, procedure: Procedure<'_>) -> Option<Repair> {
        self.repair_of(procedure.flat().predicate)
    }
}

#[doc(hidden)]
impl<'p> Conventions<'p> {
    pub fn weighed(evidence: Evidence<'p>, weights: &Weights) -> Conventions<'p> {
        let choices = evidence.choose(weights, ROUNDS);
        Conventions { evidence, choices }
    }

    pub fn order_of(&self, id: PredId) -> Arrangement {
        let too_wide = self.evidence.program.predicate(id).visible_arity() as usize > MAX_WIDTH;
        Arrangement::new(self.with_the_rest(id, &self.choices[id.index()].order), Vec::new())
            .with_budget_exhausted(too_wide)
    }

    pub fn repair_of(&self, id: PredId) -> Option<Repair> {
        let (order, breaches) = rules::mend(&self.evidence, id, &self.choices[id.index()])?;
        Some(Repair::new(self.with_the_rest(id, &order), breaches))
    }

    /// An order of the arguments that can move, and after them the others.
    fn with_the_rest(&self, id: PredId, order: &[usize]) -> Permutation {
        let rest = order.len()..self.evidence.program.predicate(id).arity as usize;
        Permutation::new(order.iter().copied().chain(rest).collect()).expect("each is placed once")
    }
}

impl std::fmt::Debug for Conventions<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_list().entries(self.choices.iter().map(|choice| &choice.order)).finish()
    }
}

impl Evidence<'_> {
    /// For each predicate, all that is weighed in one round. The first round is 0.
    pub fn notes_in_round(&self, weights: &Weights, round: usize) -> Vec<Vec<Note>> {
        let before = round.checked_sub(1).map(|earlier| self.choose(weights, earlier));
        let heard = neighbours::Heard::new(self, before.as_deref());
        self.ids().map(|id| [self.of(id).notes.clone(), heard.notes(id)].concat()).collect()
    }

    fn ids(&self) -> impl IndexedParallelIterator<Item = PredId> + use<> {
        (0..self.program.predicates.len()).into_par_iter().with_min_len(64).map(PredId::new)
    }

    /// Each round reads only the one before, so the order of predicates has no effect.
    fn choose(&self, weights: &Weights, rounds: usize) -> Vec<Choice> {
        let own = |id| weights.add(Scores::new(self.of(id).width()), &self.of(id).notes);
        let own: Vec<Scores> = self.ids().map(own).collect();
        let round = |before: Option<&[Choice]>| -> Vec<Choice> {
            let heard = neighbours::Heard::new(self, before);
            let choose = |id: PredId| match before {
                // Its neighbours follow its written order, so following them would echo that.
                Some(before) if self.of(id).is_anchor => before[id.index()].clone(),
                _ => {
                    let mut scores = weights.add(own[id.index()].clone(), &heard.notes(id));
                    self.of(id).favour_conventions(&mut scores);
                    Choice { order: scores.best(&self.of(id).by_name()), scores }
                }
            };
            self.ids().map(choose).collect()
        };
        (0..rounds).fold(round(None), |before, _| round(Some(&before)))
    }
}
