//! Weighs the order in which a call or a head has its arguments against the orders near it.

use std::sync::OnceLock;

use hornflow_ir::internal::model::FileId;
use smallvec::SmallVec;

use super::clues::Clue;
use super::signs::{Sign, Signs};
use super::tally::{BySource, Source, Tally};
use crate::lints::facts::Argument;
use crate::lints::odds::{Case, Features, Model, Observer, features, names};

pub static OWN_CALLS: Scales = Scales::new("swapped in a call", 0.0);
pub static BUILTIN_CALLS: Scales = Scales::new("swapped in a call of a built-in", -1.5);
pub static HEADS: Scales = Scales::new("swapped in a head", 0.0);

/// An order whose clues and signs give lower odds is not weighed further.
const HOPELESS: f32 = -7.0;

/// What a term is taken to gain at most in another position.
const MOST_DRAWN: f32 = 7.0;

/// The greatest value of a feature for the least that a moved term gains.
const MOST_GAINED: f32 = 2.0;

features! {
    /// What is said of another order as a whole.
    Whole {
        Always,
        Rotation,
        Adjacent,
        /// All that move are variables of one letter.
        Letters,
        /// Their names differ in one letter or one word, as those of `Left1` and `Left2`.
        LikeNames,
        /// So do the callee's names for those positions.
        LikePositions,
        Void,
        Constants,
        Inputs,
        Outputs,
        /// A recursion passes its own arguments on.
        OwnArguments,
        /// Positive if the other order is that of the caller's head, and negative if this one is.
        HeadOrder,
        /// The same for the order in which the variables first occur.
        TextOrder,
        /// The same for `S0` before `S1` before `S`.
        VersionOrder,
        /// The same for whether some mode of the callee fits.
        SomeMode,
        OtherMode,
        Tried,
        Dynamic,
        OtherHeads,
        OtherCalls,
    }
}

features! {
    /// Why an order is thought wrong.
    Reason {
        Names,
        OtherCalls,
        Modes,
        Shapes,
        Recursion,
    }
}

/// For each reason, the least that a moved term gains by it.
const FIRST_LEAST: usize = Whole::ALL.len();
/// For each reason, the misses and the matches of the written order.
const FIRST_WRITTEN: usize = FIRST_LEAST + Reason::ALL.len();
/// For each sign, in the written order and in the other.
const FIRST_SIGN: usize = FIRST_WRITTEN + 2 * Reason::ALL.len();
/// For each clue and source, the misses and the matches that the other order gains.
const FIRST_FIT: usize = FIRST_SIGN + 2 * Sign::ALL.len();

fn feature_names() -> Vec<String> {
    let both = |all: Vec<String>, [one, other]: [&'static str; 2]| {
        all.into_iter().flat_map(move |it| [format!("{it}.{one}"), format!("{it}.{other}")])
    };
    let fits = Clue::ALL.iter().flat_map(|clue| names(&format!("{clue:?}."), Source::ALL));
    (names("", Whole::ALL).into_iter().chain(names("Least.", Reason::ALL)))
        .chain(both(names("Written.", Reason::ALL), ["Miss", "Match"]))
        .chain(both(names("", Sign::ALL), ["Written", "Other"]))
        .chain(both(fits.collect(), ["Miss", "Match"]))
        .collect()
}

/// Visits the features of a clue's match or miss in a source, each with its reason and its factor.
/// `is_written` says whether the position is the term's own.
fn each_feature_of_fit(
    (clue, source, is_match): (Clue, Source, bool),
    is_written: bool,
    mut visit: impl FnMut(Reason, usize, f32),
) {
    let reason = match clue {
        _ if source == Source::Calls => Reason::OtherCalls,
        Clue::Direction => Reason::Modes,
        Clue::Functor | Clue::Class | Clue::Form => Reason::Shapes,
        _ => Reason::Names,
    };
    let side = usize::from(is_match);
    let feature = FIRST_FIT + 2 * (3 * clue as usize + source as usize) + side;
    if is_written {
        visit(reason, feature, -1.0);
        visit(reason, FIRST_WRITTEN + 2 * reason as usize + side, 0.25);
    } else {
        visit(reason, feature, 1.0);
    }
}

/// A model, with what a fit weighs in all of its features together.
pub struct Scales {
    pub model: Model,
    /// The odds that another order has to exceed, if modes or shapes speak for it. Else they are 0.
    least_odds: f32,
    /// For another position and for the written one, for each clue, for a miss and for a match.
    fits: OnceLock<[[[BySource<f32>; 2]; Clue::ALL.len()]; 2]>,
}

impl Scales {
    const fn new(name: &'static str, least_odds: f32) -> Scales {
        Scales { model: Model::new(name, feature_names), least_odds, fits: OnceLock::new() }
    }

    fn of_fits(&self, is_written: bool) -> &[[BySource<f32>; 2]; Clue::ALL.len()] {
        let weigh = |is_written, clue, is_match| {
            let mut sums = [0.0; 4];
            for (&source, sum) in Source::ALL.iter().zip(&mut sums) {
                each_feature_of_fit((clue, source, is_match), is_written, |_, feature, factor| {
                    *sum += self.model.weights()[feature] * factor
                });
            }
            sums
        };
        let of_clues = |is_written| {
            std::array::from_fn(|at| [false, true].map(|it| weigh(is_written, Clue::ALL[at], it)))
        };
        &self.fits.get_or_init(|| [false, true].map(of_clues))[usize::from(is_written)]
    }
}

/// Pairs of the position that a term has and the one that it should have, by the first.
pub(super) type Moves = SmallVec<[(usize, usize); 4]>;

pub(super) struct Verdict {
    pub moves: Moves,
    pub odds: f32,
    pub reason: Reason,
    /// Two variables bear each other's telling names.
    pub crosses: bool,
}

impl Verdict {
    /// An exchange of two positions that was not weighed.
    pub fn exchange(one: usize, other: usize, reason: Reason) -> Verdict {
        let (first, last) = (one.min(other), one.max(other));
        Verdict::unweighed(&[(first, last), (last, first)], reason)
    }

    pub fn unweighed(moves: &[(usize, usize)], reason: Reason) -> Verdict {
        Verdict { moves: moves.into(), odds: 0.0, reason, crosses: false }
    }
}

/// Every exchange of two arguments, and every rotation of three or four neighbours.
pub(super) fn each_order(arity: usize, mut visit: impl FnMut(&[(usize, usize)])) {
    for (first, last) in (0..arity).flat_map(|one| (one + 1..arity).map(move |it| (one, it))) {
        visit(&[(first, last), (last, first)]);
        let length = last - first + 1;
        for step in [1, length - 1].into_iter().filter(|_| matches!(length, 3 | 4)) {
            let moves: [_; 4] =
                std::array::from_fn(|at| (first + at, first + (at + step) % length));
            visit(&moves[..length]);
        }
    }
}

/// One call or head, which the tally leaves out.
pub(super) struct Orders<'a> {
    pub scales: &'static Scales,
    pub tally: &'a Tally,
    pub witness: usize,
    pub file: FileId,
    pub arguments: &'a [Argument<'a>],
    /// A row for each term, and a column for each position.
    pub signs: &'a [Signs],
}

impl Orders<'_> {
    /// Visits the features of one term in one position, each with its reason and its value.
    fn each_feature(&self, (from, to): (usize, usize), mut visit: impl FnMut(Reason, usize, f32)) {
        for fit in self.tally.fits(self.witness, (from, to)) {
            for &source in Source::ALL {
                let (matched, missed) = (fit.matches[source as usize], fit.misses[source as usize]);
                let (is_match, strength) = (matched > 0.0, matched + missed);
                if strength > 0.0 {
                    each_feature_of_fit(
                        (fit.clue, source, is_match),
                        from == to,
                        |why, it, factor| visit(why, it, factor * strength),
                    );
                }
            }
        }
        self.each_sign((from, to), |reason, feature| visit(reason, feature, 1.0));
    }

    #[inline]
    fn each_sign(&self, (from, to): (usize, usize), mut visit: impl FnMut(Reason, usize)) {
        for sign in self.signs(from, to).iter() {
            visit(sign.reason(), FIRST_SIGN + 2 * sign as usize + usize::from(from != to));
        }
    }

    /// What those features weigh together.
    fn sum(&self, (from, to): (usize, usize)) -> f32 {
        let (weights, of_fits) = (self.scales.model.weights(), self.scales.of_fits(from == to));
        let mut sums = [0.0; 4];
        for fit in self.tally.fits(self.witness, (from, to)) {
            let [misses, matches] = of_fits[fit.clue as usize];
            for (at, sum) in sums.iter_mut().enumerate() {
                *sum += misses[at] * fit.misses[at] + matches[at] * fit.matches[at];
            }
        }
        let mut sum = sums.iter().sum();
        self.each_sign((from, to), |_, feature| sum += weights[feature]);
        sum
    }

    fn signs(&self, from: usize, to: usize) -> Signs {
        self.signs.get(from * self.arguments.len() + to).copied().unwrap_or_default()
    }

    /// Visits the features of the terms that move, and gives the reason that weighs most.
    fn weigh(&self, moves: &[(usize, usize)], mut add: impl FnMut(usize, f32)) -> Reason {
        let weights = self.scales.model.weights();
        let (mut gains, mut sums) = ([[0f32; 4]; Reason::ALL.len()], [0f32; Reason::ALL.len()]);
        add(Whole::Always as usize, 1.0);
        for (nth, &(from, to)) in moves.iter().enumerate() {
            for cell in [(from, from), (from, to)] {
                self.each_feature(cell, |reason, feature, value| {
                    add(feature, value);
                    sums[reason as usize] += weights[feature] * value;
                    if let Some(fit) = feature.checked_sub(FIRST_FIT) {
                        gains[reason as usize][nth] += if fit % 2 == 1 { value } else { -value };
                    }
                });
            }
        }
        for (reason, gains) in gains.iter().enumerate() {
            let least = gains[..moves.len()].iter().copied().fold(f32::MAX, f32::min);
            add(FIRST_LEAST + reason, (least / 4.0).clamp(-MOST_GAINED, MOST_GAINED));
        }
        let weight = |it: &&Reason| sums[**it as usize];
        let reason = Reason::ALL.iter().max_by(|a, b| weight(a).total_cmp(&weight(b)));
        reason.copied().unwrap_or(Reason::Names)
    }

    /// The best other order that could work and that `allows` accepts, if it is likelier than the
    /// written one.
    pub fn best(
        &self,
        observer: Option<Observer<'_>>,
        allows: impl Fn(&[(usize, usize)]) -> bool,
        whole: impl Fn(&[(usize, usize)], &mut dyn FnMut(Whole, f32)),
    ) -> Option<Verdict> {
        let (arity, weights) = (self.arguments.len(), self.scales.model.weights());
        // Most terms could work in few positions, so a cell is summed only when an order needs it.
        let mut cells = SmallVec::<[Option<f32>; 64]>::from_elem(None, arity * arity);
        let mut cell = |from: usize, to: usize| {
            *cells[from * arity + to].get_or_insert_with(|| self.sum((from, to)))
        };
        let mut best: Option<Verdict> = None;
        each_order(arity, |moves| {
            if !moves
                .iter()
                .all(|&(from, to)| self.signs(from, from).may_become(self.signs(from, to)))
            {
                return;
            }
            let written = moves.iter().map(|&(from, _)| cell(from, from));
            let mut estimate = weights[Whole::Always as usize] + written.sum::<f32>();
            // Most terms fit where they stand so well that no other position can make up for it.
            if estimate + MOST_DRAWN * (moves.len() as f32) < HOPELESS && observer.is_none() {
                return;
            }
            estimate += moves.iter().map(|&(from, to)| cell(from, to)).sum::<f32>();
            if estimate < HOPELESS && observer.is_none() || !allows(moves) {
                return;
            }
            if let Some(observer) = observer {
                let span = |at: usize| self.arguments[at].term.span;
                let mend: Vec<_> = moves.iter().map(|&(from, to)| (span(to), span(from))).collect();
                let features = &|| {
                    let mut all = Features::new();
                    self.weigh(moves, |feature, value| all.push((feature, value)));
                    whole(moves, &mut |feature, value| all.push((feature as usize, value)));
                    all
                };
                let (model, file) = (&self.scales.model, self.file);
                return observer(Case { model, file, mend: &mend, odds: estimate, features });
            }
            let mut odds = 0.0;
            whole(moves, &mut |feature, value| odds += weights[feature as usize] * value);
            let least = weights[FIRST_LEAST..FIRST_WRITTEN].iter().map(|it| it.abs() * MOST_GAINED);
            if estimate + odds + least.sum::<f32>() < self.scales.least_odds {
                return;
            }
            let reason = self.weigh(moves, |feature, value| odds += weights[feature] * value);
            let is_firm = matches!(reason, Reason::Modes | Reason::Shapes);
            let least = if is_firm { self.scales.least_odds } else { 0.0 };
            if odds > least && best.as_ref().is_none_or(|it| odds > it.odds) {
                best = Some(Verdict { moves: moves.into(), odds, reason, crosses: false });
            }
        });
        best
    }
}
