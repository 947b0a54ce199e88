//! Weighs the order in which a call or a head has its arguments against the orders near it.

use hornflow_ir::internal::model::FileId;
use smallvec::SmallVec;

use super::clues::Clue;
use super::signs::{Sign, Signs};
use super::tally::{Fit, Source, Tally};
use crate::lints::facts::Argument;
use crate::lints::odds::{Case, Features, Model, Observer, features, names};

pub static OWN_CALLS: Model = Model::new("swapped in a call", feature_names);
pub static BUILTIN_CALLS: Model = Model::new("swapped in a call of a built-in", feature_names);
pub static HEADS: Model = Model::new("swapped in a head", feature_names);

/// An order whose clues and signs give lower odds is not weighed further.
const HOPELESS: f32 = -7.0;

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

impl Fit {
    fn reason(self) -> Reason {
        match self.clue {
            _ if self.source == Source::Calls => Reason::OtherCalls,
            Clue::Direction => Reason::Modes,
            Clue::Functor | Clue::Class | Clue::Form => Reason::Shapes,
            _ => Reason::Names,
        }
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

/// Every exchange of two arguments, and every rotation of three or four neighbours.
fn each_order(arity: usize, mut visit: impl FnMut(&[(usize, usize)])) {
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
    pub model: &'static Model,
    pub tally: &'a Tally,
    pub witness: usize,
    pub file: FileId,
    pub arguments: &'a [Argument<'a>],
    /// A row for each term, and a column for each position.
    pub signs: &'a [Signs],
}

impl Orders<'_> {
    /// Visits the features of each term in each position: with the two, the reason and the value.
    #[inline]
    fn each_feature(&self, mut visit: impl FnMut((usize, usize), Reason, usize, f32)) {
        self.tally.each_fit(self.witness, |fit| {
            let (cell, reason, side) =
                ((fit.from, fit.to), fit.reason(), usize::from(fit.is_match));
            let feature = FIRST_FIT + 2 * (3 * fit.clue as usize + fit.source as usize) + side;
            if fit.from == fit.to {
                visit(cell, reason, feature, -fit.strength);
                visit(cell, reason, FIRST_WRITTEN + 2 * reason as usize + side, fit.strength / 4.0);
            } else {
                visit(cell, reason, feature, fit.strength);
            }
        });
        let arity = self.arguments.len();
        for (from, row) in self.signs.chunks(arity).enumerate() {
            for (to, sign) in
                row.iter().enumerate().flat_map(|(to, it)| it.iter().map(move |it| (to, it)))
            {
                let feature = FIRST_SIGN + 2 * sign as usize + usize::from(from != to);
                visit((from, to), sign.reason(), feature, 1.0);
            }
        }
    }

    /// The features of the terms that move, and the reason that weighs most.
    fn features(&self, moves: &[(usize, usize)]) -> (Features, Reason) {
        let (weights, mut features) = (self.model.weights(), vec![(Whole::Always as usize, 1.0)]);
        let (mut gains, mut sums) = ([[0f32; 4]; Reason::ALL.len()], [0f32; Reason::ALL.len()]);
        self.each_feature(|(from, to), reason, feature, value| {
            let is_cell = |it: &(usize, usize)| it.0 == from && (to == from || to == it.1);
            let Some(nth) = moves.iter().position(is_cell) else { return };
            features.push((feature, value));
            sums[reason as usize] += weights[feature] * value;
            if let Some(fit) = feature.checked_sub(FIRST_FIT) {
                gains[reason as usize][nth] += if fit % 2 == 1 { value } else { -value };
            }
        });
        for (reason, gains) in gains.iter().enumerate() {
            let least = gains[..moves.len()].iter().copied().fold(f32::MAX, f32::min);
            features.push((FIRST_LEAST + reason, least.clamp(-8.0, 8.0) / 4.0));
        }
        let weight = |it: &&Reason| sums[**it as usize];
        let reason = Reason::ALL.iter().max_by(|a, b| weight(a).total_cmp(&weight(b)));
        (features, reason.copied().unwrap_or(Reason::Names))
    }

    /// The best other order that `allows` accepts, if it is likelier than the written one.
    pub fn best(
        &self,
        observer: Option<Observer<'_>>,
        allows: impl Fn(&[(usize, usize)]) -> bool,
        whole: impl Fn(&[(usize, usize)], &mut dyn FnMut(Whole, f32)),
    ) -> Option<Verdict> {
        let (arity, weights) = (self.arguments.len(), self.model.weights());
        let mut cells = SmallVec::<[f32; 64]>::from_elem(0.0, arity * arity);
        let table = &mut cells[..];
        self.each_feature(|(from, to), _, feature, value| {
            table[from * arity + to] += weights[feature] * value;
        });
        let mut best: Option<Verdict> = None;
        each_order(arity, |moves| {
            let gain = |&(from, to): &(usize, usize)| {
                table[from * arity + from] + table[from * arity + to]
            };
            let estimate = weights[Whole::Always as usize] + moves.iter().map(gain).sum::<f32>();
            if estimate < HOPELESS && observer.is_none() || !allows(moves) {
                return;
            }
            let weigh = || {
                let (mut features, reason) = self.features(moves);
                whole(moves, &mut |feature, value| features.push((feature as usize, value)));
                (features, reason)
            };
            if let Some(observer) = observer {
                let span = |at: usize| self.arguments[at].term.span;
                let mend: Vec<_> = moves.iter().map(|&(from, to)| (span(to), span(from))).collect();
                let (model, file) = (self.model, self.file);
                return observer(Case {
                    model,
                    file,
                    mend: &mend,
                    odds: estimate,
                    features: &|| weigh().0,
                });
            }
            let (features, reason) = weigh();
            let odds = self.model.odds(&features);
            if odds > best.as_ref().map_or(0.0, |it| it.odds) {
                best = Some(Verdict { moves: moves.into(), odds, reason, crosses: false });
            }
        });
        best
    }
}
