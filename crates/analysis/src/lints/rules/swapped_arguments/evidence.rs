//! Weighs the order in which a call or a head has its arguments against the orders near it.

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::Sort;
use hornflow_ir::internal::model::{ArgMode, Expr};
use smallvec::SmallVec;

use super::clues::{CLUES, Clue, Fit, Source};
use crate::lints::clauses::occurs_in;
use crate::lints::facts::{Binding, Facts, Need, Site, Target};
use crate::lints::shape::Shape;

/// What speaks for or against a term in a position, besides the clues that are counted.
#[derive(Clone, Copy)]
pub(super) enum Sign {
    /// A free variable where one raises an error.
    FreeAndNeeded,
    FreeAtInput,
    /// An output of the caller at an input.
    OutputAtInput,
    BoundAtOutput,
    /// A shape that cannot work.
    WrongShape,
    UnusualShape,
    /// In a recursive call, the term comes from this position of the head.
    FromHere,
}

pub(super) const SIGNS: usize = 7;

/// The weights are the log of the odds of a slip, fitted to slips planted by `cargo xtask measure-check`.
struct Weights {
    /// By clue, for the declarations, the heads and the calls.
    clues: Fit,
    signs: [f32; SIGNS],
    /// For the term that gains least, which counts again.
    weakest: f32,
    /// What an exchange and a rotation must gain.
    thresholds: [f32; 2],
}

const IN_CALLS: Weights = Weights {
    clues: [
        [0.3, 0.5, 0.15],   // stem
        [0.25, 0.75, 0.65], // letters
        [0.0, 0.3, 0.3],    // word
        [0.35, 0.5, 0.65],  // version
        [0.0, 0.1, 0.5],    // functor
        [0.7, 1.1, 0.6],    // class
        [0.0, 0.0, 0.5],    // form
        [0.7, 0.3, 0.3],    // direction
    ],
    signs: [-3.15, -1.1, -1.05, -0.95, -4.2, -1.2, 2.65],
    weakest: 0.7,
    thresholds: [6.3, 8.0],
};

/// The only sign in a head is a constant where a closure belongs, which is enough by itself.
const IN_HEADS: Weights = Weights {
    clues: [
        [0.55, 0.0, 0.65],  // stem
        [0.65, 0.5, 1.2],   // letters
        [0.15, 0.45, 0.4],  // word
        [0.15, 0.3, 0.5],   // version
        [0.0, 0.0, 0.2],    // functor
        [0.35, 1.25, 0.55], // class
        [0.0, 0.75, 0.05],  // form
        [0.45, 0.3, 0.5],   // direction
    ],
    signs: [0.0, 0.0, 0.0, 0.0, -12.0, 0.0, 0.0],
    weakest: 0.5,
    thresholds: [8.2, 11.0],
};

/// How one term fits one position.
#[derive(Clone, Copy, Default)]
pub(super) struct Evidence {
    pub fit: Fit,
    pub signs: [bool; SIGNS],
}

/// Why an order is thought wrong.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Reason {
    Names,
    OtherCalls,
    Modes,
    Shapes,
    Recursion,
}

const REASONS: [Reason; 5] =
    [Reason::Names, Reason::OtherCalls, Reason::Modes, Reason::Shapes, Reason::Recursion];

impl Evidence {
    /// Leaves out what holds only for the mode that most calls are in.
    pub fn forget_usual_mode(&mut self) {
        self.fit.iter_mut().for_each(|by_source| by_source[Source::Calls as usize] = 0.0);
        self.fit[Clue::Direction as usize] = [0.0; 3];
    }

    /// Its weight, by reason.
    fn weigh(&self, weights: &Weights) -> [f32; 5] {
        let mut sums = [0.0; 5];
        for clue in 0..CLUES {
            for (source, weight) in weights.clues[clue].iter().enumerate() {
                let reason = match clue {
                    _ if source == Source::Calls as usize => Reason::OtherCalls,
                    _ if clue == Clue::Direction as usize => Reason::Modes,
                    _ if clue <= Clue::Version as usize => Reason::Names,
                    _ => Reason::Shapes,
                };
                sums[reason as usize] += weight * self.fit[clue][source];
            }
        }
        for sign in (0..SIGNS).filter(|&sign| self.signs[sign]) {
            let reason = match sign {
                _ if sign <= Sign::BoundAtOutput as usize => Reason::Modes,
                _ if sign == Sign::FromHere as usize => Reason::Recursion,
                _ => Reason::Shapes,
            };
            sums[reason as usize] += weights.signs[sign];
        }
        sums
    }
}

/// Pairs of the position that a term has and the one that it should have, by the first.
pub(super) type Moves = SmallVec<[(usize, usize); 4]>;

pub(super) struct Verdict {
    pub moves: Moves,
    /// How far the gain is above its threshold.
    pub margin: f32,
    pub reason: Reason,
}

/// Every exchange of two arguments, and every rotation of three or four neighbours.
fn candidates(arity: usize) -> impl Iterator<Item = Moves> {
    let pairs =
        move || (0..arity).flat_map(move |first| (first + 1..arity).map(move |last| (first, last)));
    let exchanges = pairs().map(|(first, last)| Moves::from_slice(&[(first, last), (last, first)]));
    let rotations = pairs().filter(|(first, last)| (2..=3).contains(&(last - first))).flat_map(
        |(first, last)| {
            let length = last - first + 1;
            [1, length - 1].map(|step| {
                (0..length).map(|at| (first + at, first + (at + step) % length)).collect()
            })
        },
    );
    exchanges.chain(rotations)
}

/// The best other order that `allows` accepts. `table` has a row for each term and a column for each position.
pub(super) fn best(
    table: &[Evidence],
    arity: usize,
    own: Source,
    allows: impl Fn(&Moves) -> bool,
) -> Option<Verdict> {
    let weights = if own == Source::Heads { &IN_HEADS } else { &IN_CALLS };
    let totals: SmallVec<[f32; 36]> =
        table.iter().map(|it| it.weigh(weights).iter().sum()).collect();
    let margin = |moves: &Moves| {
        let gains = || {
            moves.iter().map(|&(from, to)| totals[from * arity + to] - totals[from * arity + from])
        };
        gains().sum::<f32>() + weights.weakest * gains().fold(f32::MAX, f32::min)
            - weights.thresholds[usize::from(moves.len() > 2)]
    };
    let scored = candidates(arity).map(|moves| (margin(&moves), moves));
    let (margin, moves) = scored
        .filter(|(margin, moves)| *margin >= 0.0 && allows(moves))
        .max_by(|a, b| a.0.total_cmp(&b.0))?;
    let gain = |reason: &Reason| {
        let part =
            |from: usize, to: usize| table[from * arity + to].weigh(weights)[*reason as usize];
        moves.iter().map(|&(from, to)| part(from, to) - part(from, from)).sum::<f32>()
    };
    let reason = REASONS.into_iter().max_by(|a, b| gain(a).total_cmp(&gain(b)))?;
    Some(Verdict { moves, margin, reason })
}

/// What a callee wants in one position.
#[derive(Clone, Copy)]
pub(super) struct Wanted {
    pub sure: Shape,
    pub likely: Shape,
    pub direction: Option<Mode>,
    pub is_needed: bool,
}

impl Wanted {
    pub fn of(facts: &Facts<'_>, target: Target, position: usize) -> Wanted {
        let direction = facts.defined_direction(target, position);
        match target {
            Target::Own(id) => {
                let parameter = facts.parameters(id)[position];
                let is_needed = parameter.need >= Need::Sometimes;
                // A hole is a free variable at an input.
                let direction = direction
                    .filter(|&it| it == Mode::Out || !parameter.is_tied || parameter.is_read);
                Wanted { sure: parameter.sure, likely: parameter.likely, direction, is_needed }
            }
            Target::Row(row) => {
                let (row, or_any) = (row.get(), |shape: Option<Shape>| shape.unwrap_or(Shape::ANY));
                let sort: Option<Sort> = row.sort(position);
                let is_needed = !row.needs.is_empty()
                    && row.needs.iter().all(|set| u32::from(*set) >> position & 1 == 1);
                let direction = direction.filter(|_| row.modes[0][position] != ArgMode::Inspected);
                let is_input = row.modes.iter().all(|mode| mode[position] == ArgMode::In);
                Wanted {
                    sure: or_any(sort.map(Shape::accepted)),
                    likely: or_any(sort.map(Shape::usual)),
                    direction,
                    is_needed: is_needed && is_input,
                }
            }
        }
    }
}

/// The signs for the argument of a call at `from` in a position. `head` has the caller's own
/// argument there, if the call is recursive.
pub(super) fn signs(
    facts: &Facts<'_>,
    site: &Site<'_>,
    from: usize,
    wanted: Wanted,
    head: Option<&Expr>,
) -> [bool; SIGNS] {
    let argument = &facts.arguments(site)[from];
    let (value, passed) = (argument.value, facts.passed(site, argument));
    let (is_free, mut signs) = (value.binding == Binding::Free, [false; SIGNS]);
    let is_input = wanted.direction == Some(Mode::In);
    let is_named = !argument.term.name.as_str().starts_with('_');
    signs[Sign::FreeAndNeeded as usize] = is_free && wanted.is_needed;
    signs[Sign::FreeAtInput as usize] = is_free && is_named && is_input;
    signs[Sign::OutputAtInput as usize] = !is_free && passed == Some(Mode::Out) && is_input;
    signs[Sign::BoundAtOutput as usize] =
        passed == Some(Mode::In) && wanted.direction == Some(Mode::Out);
    signs[Sign::WrongShape as usize] = !value.sure.overlaps(wanted.sure);
    signs[Sign::UnusualShape as usize] = !value.likely.widened().overlaps(wanted.likely);
    signs[Sign::FromHere as usize] =
        head.zip(argument.term.variable()).is_some_and(|(head, variable)| {
            occurs_in(facts.definition(site), variable, std::slice::from_ref(head))
        });
    signs
}
