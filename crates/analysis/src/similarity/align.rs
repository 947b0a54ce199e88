//! Aligns two predicates. It pairs their clauses and goals, infers from that which variables and
//! then which arguments correspond, and with that knowledge pairs everything again.

use std::cmp::Reverse;

use hornflow_ir::Program;
use hornflow_ir::internal::model::PredicateKind;
use pathfinding::kuhn_munkres::kuhn_munkres;
use pathfinding::matrix::Matrix;

use super::Classes;
use super::pairing::{NONE, Pairing, Relation};
use super::tree::{Node, Tree, VARIABLE};

/// Pairing again is assumed to raise the similarity of the first pairing by at most this much.
const SLACK: f64 = 0.03;

/// The most pairs of arguments that are scored for one mapping.
const ARGUMENT_PAIRS: usize = 4_000_000;

pub(crate) struct Alignment {
    /// The share of the two trees' weight that they have in common.
    pub similarity: f64,
    pub mapping: Vec<Option<usize>>,
    /// The second tree's node for each node of the first.
    pub partners: Vec<u32>,
    /// The second tree's variable for each variable of the first.
    pub bound: Vec<u32>,
}

/// Rounds a similarity down to three decimals and keeps it below 1, which only exact clones get.
pub(crate) fn inexact(similarity: f64) -> f64 {
    (similarity * 1000.0 + 1e-9).floor().min(999.0) / 1000.0
}

pub(crate) struct Aligner<'a> {
    pub pairing: Pairing<'a>,
    gave_up: bool,
}

impl<'a> Aligner<'a> {
    pub fn new(
        program: &'a Program,
        classes: &'a Classes,
        first: &'a Tree,
        second: &'a Tree,
    ) -> Aligner<'a> {
        Aligner { pairing: Pairing::new(program, classes, [first, second]), gave_up: false }
    }

    pub fn is_exhausted(&self) -> bool {
        self.gave_up || self.pairing.is_exhausted()
    }

    /// The alignment, or none as soon as it is clear that it falls short of `threshold`.
    pub fn search(&mut self, threshold: f64) -> Option<Alignment> {
        self.pairing.pair_all();
        (self.similarity(self.pairing.votes.len()) + SLACK >= threshold).then(|| self.conclude())
    }

    /// The alignment, with the given mapping or else the best one found.
    pub fn align(&mut self, mapping: Option<Vec<Option<usize>>>) -> Alignment {
        mapping.into_iter().for_each(|mapping| self.pairing.set_mapping(mapping));
        self.pairing.pair_all();
        self.conclude()
    }

    fn conclude(&mut self) -> Alignment {
        self.bind_variables();
        if self.pairing.mapping.is_none() {
            let mapping = self.map_arguments();
            self.pairing.set_mapping(mapping);
        }
        let (first, is_settled) = self.pair_again();
        if is_settled {
            return first;
        }
        let (second, _) = self.pair_again();
        if second.similarity > first.similarity { second } else { first }
    }

    /// Pairs afresh. The flag is true if the variables have settled, so another try would not help.
    fn pair_again(&mut self) -> (Alignment, bool) {
        self.pairing.pair_all();
        let before = self.pairing.bound[0].clone();
        let agreeing = self.bind_variables();
        let alignment = Alignment {
            similarity: self.similarity(agreeing),
            mapping: self.pairing.mapping.clone().unwrap_or_default(),
            partners: self.pairing.partners.clone(),
            bound: self.pairing.bound[0].clone(),
        };
        let is_settled = agreeing == self.pairing.votes.len() || before == alignment.bound;
        (alignment, is_settled)
    }

    fn similarity(&self, agreeing_variables: usize) -> f64 {
        let shared =
            f64::from(self.pairing.shared) + f64::from(VARIABLE) * agreeing_variables as f64;
        let total: f64 = self.pairing.trees.iter().map(|tree| f64::from(tree.weight())).sum();
        2.0 * shared / total.max(1.0)
    }

    /// Makes variables correspond one to one, and counts the occurrences that then agree. Those
    /// most often paired come first, and of equals those with the fewest rivals.
    fn bind_variables(&mut self) -> usize {
        let Pairing { votes, bound, .. } = &mut self.pairing;
        let firm = (0u32..).zip(votes.iter()).filter(|(_, vote)| !vote.is_guess);
        let mut firm: Vec<_> = firm.map(|(index, vote)| (vote.variables, index)).collect();
        firm.sort_unstable();
        let mut totals = bound.each_ref().map(|side| vec![0u32; side.len()]);
        for &([x, y], _) in &firm {
            totals[0][x as usize] += 1;
            totals[1][y as usize] += 1;
        }
        let tally = |run: &[([u32; 2], u32)]| {
            let ([x, y], first) = run[0];
            (Reverse(run.len()), totals[0][x as usize] + totals[1][y as usize], first, [x, y])
        };
        let mut tallies: Vec<_> = firm.chunk_by(|a, b| a.0 == b.0).map(tally).collect();
        tallies.sort_unstable();
        bound.iter_mut().for_each(|side| side.fill(NONE));
        let mut agreeing = 0;
        for (Reverse(count), _, _, [x, y]) in tallies {
            if bound[0][x as usize] == NONE && bound[1][y as usize] == NONE {
                (bound[0][x as usize], bound[1][y as usize]) = (y, x);
                agreeing += count;
            }
        }
        agreeing
    }

    /// The assignment under which paired heads and recursive calls agree best. Ties keep positions.
    fn map_arguments(&mut self) -> Vec<Option<usize>> {
        let (program, [a, b]) = (self.pairing.program, self.pairing.trees);
        let (Some(first), Some(second)) = (a.id, b.id) else { return Vec::new() };
        let (first, second) = (program.predicate(first), program.predicate(second));
        let (rows, columns) = (first.visible_arity() as usize, second.visible_arity() as usize);
        let side = rows.max(columns);
        let mut scores = Matrix::from_fn(side, side, |(i, j)| {
            if i < rows && j < columns { (side - i.abs_diff(j)) as i64 } else { 0 }
        });
        let mut allowance = ARGUMENT_PAIRS;
        for (x, y) in self.own_pairs() {
            let Some(left) = allowance.checked_sub(rows * columns) else {
                self.gave_up = true;
                break;
            };
            allowance = left;
            for (i, x) in x.children().enumerate().take(rows) {
                for (j, y) in y.children().enumerate().take(columns) {
                    scores[(i, j)] += i64::from(self.pairing.score(x, y)) * (side * side) as i64;
                }
            }
        }
        let images = if side == 0 { Vec::new() } else { kuhn_munkres(&scores).1 };
        let mut mapping: Vec<_> =
            images[..rows].iter().map(|&image| (image < columns).then_some(image)).collect();
        let hidden = 0..first.arity as usize - rows;
        let is_alike = first.kind == second.kind && first.kind != PredicateKind::Plain;
        mapping.extend(hidden.map(|index| is_alike.then_some(columns + index)));
        mapping
    }

    /// The paired heads and recursive calls.
    fn own_pairs(&self) -> Vec<(&'a Node, &'a Node)> {
        let [a, b] = self.pairing.trees;
        let paired = a.nodes.iter().zip(&self.pairing.partners).filter(|&(_, &y)| y != NONE);
        let paired = paired.map(|(x, &y)| (x, b.node(y)));
        paired.filter(|(x, y)| self.pairing.relation(x, y) == Relation::Own).collect()
    }
}
