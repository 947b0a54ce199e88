//! The network of mode inference in floating point, so that its loss has a gradient.
//!
//! It leaves out the network's rules for ties, tails and long chains of wrappers, which have no
//! weights. Scores are in points, and beliefs lie between -1 and 1.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use hornflow_ir::Mode;
use hornflow_ir::internal::infer::{HALF_BELIEVED, Inference, ROUNDS, SCORE_UNIT, strength};
use hornflow_ir::internal::model::{PredId, PredicateKind};

use super::corpus::Corpus;
use super::table::{Parameter, When};

/// A weight is in tenths of a unit of log-odds.
pub const POINTS_PER_UNIT: f64 = 10.0;

const HALF: f64 = HALF_BELIEVED as f64 / SCORE_UNIT as f64;

/// Slots are indexes of scores and beliefs. Weights are indexed by [`Parameter::index`].
#[derive(Default)]
pub struct Model {
    /// Those that some score depends on.
    pub parameters: BTreeSet<Parameter>,
    slots: usize,
    /// A slot, a weight, and how many times the weight counts for the slot.
    direct: Vec<(usize, usize, f64)>,
    links: Vec<Link>,
    /// The written arguments of each predicate that has several.
    siblings: Vec<Range<usize>>,
    /// The first list of each grammar rule. The second has the opposite score.
    directions: Vec<usize>,
    /// The slots whose belief a mode declaration fixes.
    declared: Vec<(usize, f64)>,
    /// The slots whose hidden template is to be guessed.
    documented: Vec<(usize, Mode)>,
}

struct Link {
    target: usize,
    source: usize,
    /// The weights for a source that is an input, and an output.
    weights: [usize; 2],
    share: f64,
}

impl Link {
    /// The weight that applies, and what it is multiplied by for each unit of belief.
    fn side(&self, belief: f64) -> (usize, f64) {
        if belief > 0.0 { (self.weights[0], self.share) } else { (self.weights[1], -self.share) }
    }
}

/// The beliefs of one round, and the scores that follow from them.
pub struct Round {
    beliefs: Vec<f64>,
    pub scores: Vec<f64>,
}

impl Model {
    pub fn new(corpus: &Corpus, inference: &Inference<'_>) -> Model {
        let mut model = Model::default();
        model.parameters.extend([Parameter::LowestSibling, Parameter::HighestSibling]);
        let written = |id| inference.slots(id).start as usize..inference.slots(id).end as usize;
        for (id, predicate) in corpus.program.predicates.iter().enumerate() {
            let slots = written(PredId::new(id));
            model.slots += predicate.arity as usize;
            model
                .directions
                .extend((predicate.kind == PredicateKind::Grammar).then_some(slots.end));
            let args = predicate.declarations.iter().take(1).flat_map(|first| &first.args);
            model.declared.extend((slots.start..).zip(args).filter_map(|(slot, arg)| {
                Some((slot, if arg.mode.definite()? == Mode::In { 1.0 } else { -1.0 }))
            }));
            model.siblings.extend((slots.len() > 1).then_some(slots));
        }
        for (id, modes) in &corpus.documented {
            model.documented.extend(written(*id).zip(modes.iter().copied()));
        }
        let mut sources = BTreeMap::<_, Vec<usize>>::new();
        for noted in inference.clues.iter().flatten() {
            let key = (noted.target as usize, noted.clue, noted.part);
            sources.entry(key).or_default().push(noted.source as usize);
        }
        for ((target, clue, part), sources) in sources {
            let mut weight = |when| {
                model.parameters.insert(Parameter::Clue { clue, part, when });
                Parameter::Clue { clue, part, when }.index()
            };
            let worth = f64::from(strength(sources.len() as i32)) / f64::from(SCORE_UNIT);
            let share = worth / sources.len() as f64;
            model.direct.push((target, weight(When::Always), worth));
            for source in sources.into_iter().filter(|&source| source != target) {
                let weights = [weight(When::Input), weight(When::Output)];
                model.links.push(Link { target, source, weights, share });
            }
        }
        model
    }

    /// Every round, after one in which all is zero.
    pub fn run(&self, weights: &[f64]) -> Vec<Round> {
        let mut direct = vec![0.0; self.slots];
        let mut rounds = vec![Round { beliefs: direct.clone(), scores: direct.clone() }];
        for &(slot, weight, worth) in &self.direct {
            direct[slot] += weights[weight] * worth;
        }
        for before in 0..ROUNDS {
            let mut beliefs = rounds[before].beliefs.clone();
            for (belief, score) in beliefs.iter_mut().zip(&rounds[before].scores) {
                *belief = (*belief + score / (score.abs() + HALF)) / 2.0;
            }
            self.declared.iter().for_each(|&(slot, belief)| beliefs[slot] = belief);
            let mut scores = direct.clone();
            self.each_term(&beliefs, |target, source, weight, factor| {
                scores[target] += weights[weight] * factor * beliefs[source];
            });
            self.directions.iter().for_each(|&list| scores[list + 1] = -scores[list]);
            rounds.push(Round { beliefs, scores });
        }
        rounds
    }

    /// Gives the logistic loss of the documented arguments, and adds its slopes to `gradient`.
    pub fn loss(&self, weights: &[f64], importance: f64, gradient: &mut [f64]) -> f64 {
        let rounds = self.run(weights);
        // The slopes of the loss by each slot's score, its belief and its direct clues.
        let [mut by_score, mut by_belief, mut by_direct] = [(); 3].map(|()| vec![0.0; self.slots]);
        let mut loss = 0.0;
        for &(slot, mode) in &self.documented {
            let sign = if mode == Mode::In { 1.0 } else { -1.0 } / POINTS_PER_UNIT;
            let chance = 1.0 / (1.0 + (-sign * rounds[ROUNDS].scores[slot]).exp());
            loss -= importance * chance.ln();
            by_score[slot] = importance * sign * (chance - 1.0);
        }
        for pair in rounds.windows(2).rev() {
            let (before, beliefs) = (&pair[0].scores, &pair[1].beliefs);
            for &list in &self.directions {
                by_score[list] -= std::mem::take(&mut by_score[list + 1]);
            }
            self.each_term(beliefs, |target, source, weight, factor| {
                gradient[weight] += by_score[target] * factor * beliefs[source];
                by_belief[source] += by_score[target] * factor * weights[weight];
            });
            self.declared.iter().for_each(|&(slot, _)| by_belief[slot] = 0.0);
            for slot in 0..self.slots {
                by_direct[slot] += by_score[slot];
                by_belief[slot] /= 2.0;
                by_score[slot] = by_belief[slot] * HALF / (before[slot].abs() + HALF).powi(2);
            }
        }
        for &(slot, weight, worth) in &self.direct {
            gradient[weight] += by_direct[slot] * worth;
        }
        loss
    }

    /// Visits each product of a weight, a factor and a source's belief that a target's score has.
    fn each_term(&self, beliefs: &[f64], mut visit: impl FnMut(usize, usize, usize, f64)) {
        for link in &self.links {
            let (weight, factor) = link.side(beliefs[link.source]);
            visit(link.target, link.source, weight, factor);
        }
        let extremes = [Parameter::LowestSibling.index(), Parameter::HighestSibling.index()];
        let mut sorted = Vec::new();
        for slots in &self.siblings {
            sorted.clear();
            sorted.extend(slots.clone());
            sorted.sort_by(|&one, &other| beliefs[one].total_cmp(&beliefs[other]));
            let last = sorted.len() - 1;
            for (rank, &slot) in sorted.iter().enumerate() {
                visit(slot, sorted[usize::from(rank == 0)], extremes[0], 1.0);
                visit(slot, sorted[last - usize::from(rank == last)], extremes[1], 1.0);
            }
        }
    }
}
