//! Chooses each predicate's primary mode from its clauses and call sites.
//!
//! One [`walk`] over the clauses notes [`clue`]s about each argument. Some speak for themselves,
//! and some link it to another argument, whose mode is as yet unknown. The [`network`] of links
//! then passes beliefs around for a few rounds. Clues are only ever counted, in integers, and a
//! round reads only the round before, so the order of arguments, clauses and threads has no effect.
//! Position breaks the ties that remain, and no other argument's mode depends on that choice.

pub(crate) mod clue;
mod column;
pub(crate) mod network;
mod relay;
mod slots;
pub(crate) mod tails;
#[cfg(test)]
mod tests;
mod walk;

use std::ops::Range;

use rayon::prelude::*;

use self::clue::{NotedClue, WEIGHTS, Weights};
use self::network::{Network, SCORE_UNIT};
use self::slots::Slots;
use crate::model::mode::{Mode, Modes};
use crate::model::predicate::{PredId, Predicate, PredicateKind};
use crate::program::Program;

/// A score nearer to zero than this is a tie.
const MARGIN: i32 = 4 * SCORE_UNIT;

/// The same, among several arguments of which none is clearly an output.
const WIDE_MARGIN: i32 = 13 * SCORE_UNIT;

/// A predicate's primary mode.
#[derive(Clone, Debug)]
pub struct Primary {
    pub modes: Modes,
    /// Position decided one of the modes.
    pub tie_broken: bool,
    pub(crate) pairs: tails::Pairs,
}

/// One for each predicate. It agrees with every definite mode of the predicate's first declaration.
pub(crate) fn primary_modes(program: &Program) -> Vec<Primary> {
    Inference::new(program).run(&WEIGHTS).0
}

/// The clues of a program, ready to be weighed.
pub struct Inference<'a> {
    program: &'a Program,
    slots: Slots,
    pub clues: Vec<Vec<NotedClue>>,
}

impl<'a> Inference<'a> {
    pub fn new(program: &'a Program) -> Inference<'a> {
        let slots = Slots::new(program);
        let clues = if slots.any_open() { walk::evidence(program, &slots) } else { Vec::new() };
        Inference { program, slots, clues }
    }

    /// The slots of a predicate's written arguments.
    pub fn slots(&self, id: PredId) -> Range<u32> {
        self.slots.written(id)
    }

    /// The primary mode of each predicate, and the score of each slot.
    pub fn run(&self, weights: &Weights) -> (Vec<Primary>, Vec<i32>) {
        let Inference { program, slots, clues } = self;
        let scores = Network::new(slots, clues, weights).scores();
        let predicates = program.predicates.par_iter().enumerate().with_min_len(1024);
        let primary = |(id, predicate)| decide(predicate, PredId::new(id), slots, &scores);
        (predicates.map(primary).collect(), scores)
    }
}

fn decide(predicate: &Predicate, id: PredId, slots: &Slots, scores: &[i32]) -> Primary {
    let visible = predicate.visible_arity() as usize;
    let is_output = |slot| {
        slots.declared(slot).map_or(scores[slot as usize] <= -MARGIN, |mode| mode == Mode::Out)
    };
    let margin = if visible < 2 || slots.written(id).any(is_output) { MARGIN } else { WIDE_MARGIN };
    let mut primary =
        Primary { modes: Modes::new(), tie_broken: false, pairs: slots.pairs(id).into() };
    for (position, slot) in slots.of(id).enumerate() {
        let score = scores[slot as usize];
        let is_input = match (slots.declared(slot), predicate.kind) {
            (Some(mode), _) => mode == Mode::In,
            (None, PredicateKind::Function) if position == visible => false,
            // A grammar rule parses unless it clearly generates.
            (None, _) if position == visible => score > -MARGIN,
            (None, _) if position > visible => primary.modes[visible] == Mode::Out,
            (None, _) if score.abs() >= margin => score > 0,
            (None, kind) => {
                primary.tie_broken = true;
                kind == PredicateKind::Function || visible == 1 || position + 1 < visible
            }
        };
        primary.modes.push(if is_input { Mode::In } else { Mode::Out });
    }
    primary
}
