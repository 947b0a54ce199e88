//! The likelihood of a written order, where each order is as likely as e to the power of its score.

use hornflow_analysis::internal::order::Cell;

/// A predicate whose right order is the one in which its positions are numbered.
pub struct Example {
    pub width: usize,
    pub importance: f64,
    pub terms: Vec<Term>,
}

/// An order with this cell earns `value` times a weight.
pub struct Term {
    pub weight: usize,
    pub cell: Cell,
    pub value: f64,
}

/// A number for each cell. The diagonals hold `First` and `Last`.
struct Table {
    before: Vec<Vec<f64>>,
    next: Vec<Vec<f64>>,
}

impl Table {
    fn new(width: usize) -> Table {
        Table { before: vec![vec![0.0; width]; width], next: vec![vec![0.0; width]; width] }
    }

    fn each(&mut self, cell: Cell, mut visit: impl FnMut(&mut f64)) {
        match cell {
            Cell::Early(own) => {
                let row = self.before[own].iter_mut().enumerate();
                row.filter(|it| it.0 != own).for_each(|it| visit(it.1));
            }
            Cell::First(own) => visit(&mut self.before[own][own]),
            Cell::Last(own) => visit(&mut self.next[own][own]),
            Cell::Before(one, other) => visit(&mut self.before[one][other]),
            Cell::Next(one, other) => visit(&mut self.next[one][other]),
        }
    }
}

impl Example {
    /// For each term, the slope of the negative log-likelihood in its weight.
    pub fn slopes(&self, weights: &[f64]) -> Vec<f64> {
        let mut scores = Table::new(self.width);
        for term in &self.terms {
            scores.each(term.cell, |score| *score += weights[term.weight] * term.value);
        }
        let mut excess = chances(scores);
        excess.before[0][0] -= 1.0;
        for own in 0..self.width {
            excess.before[own][own + 1..].iter_mut().for_each(|chance| *chance -= 1.0);
            excess.next[own][(own + 1).min(self.width - 1)] -= 1.0;
        }
        let slope = |term: &Term| {
            let mut sum = 0.0;
            excess.each(term.cell, |excess| sum += *excess);
            sum * term.value * self.importance
        };
        self.terms.iter().map(slope).collect()
    }
}

/// The chance of each cell, by a forward and a backward pass over the sets of placed arguments.
fn chances(mut odds: Table) -> Table {
    let width = odds.before.len();
    odds.before.iter_mut().chain(&mut odds.next).flatten().for_each(|score| *score = score.exp());
    let all = (1_usize << width) - 1;
    let members: Vec<Vec<usize>> =
        (0..=all).map(|set| (0..width).filter(|at| set >> at & 1 == 1).collect()).collect();
    let (mut forward, mut gains) = (vec![0.0; (all + 1) * width], vec![0.0; (all + 1) * width]);
    for set in 1..=all {
        for &last in &members[set] {
            let rest = set & !(1 << last);
            let (mut gain, mut sum) = (1.0, if rest == 0 { odds.before[last][last] } else { 0.0 });
            for &earlier in &members[rest] {
                gain *= odds.before[earlier][last];
                sum += forward[rest * width + earlier] * odds.next[earlier][last];
            }
            (gains[set * width + last], forward[set * width + last]) = (gain, gain * sum);
        }
    }
    let total: f64 = (0..width).map(|at| forward[all * width + at] * odds.next[at][at]).sum();
    let (mut backward, mut chances) = (vec![0.0; (all + 1) * width], Table::new(width));
    for at in 0..width {
        backward[all * width + at] = odds.next[at][at] / total;
        chances.next[at][at] = forward[all * width + at] * backward[all * width + at];
    }
    for set in (1..=all).rev() {
        for &last in &members[set] {
            let (state, rest) = (set * width + last, set & !(1 << last));
            let chance = forward[state] * backward[state];
            if rest == 0 {
                chances.before[last][last] = chance;
            }
            for &earlier in &members[rest] {
                let onward = odds.next[earlier][last] * gains[state] * backward[state];
                backward[rest * width + earlier] += onward;
                chances.next[earlier][last] += forward[rest * width + earlier] * onward;
                chances.before[earlier][last] += chance;
            }
        }
    }
    chances
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn chances_are_those_of_listing_all_orders() {
        let mut scores = Table::new(3);
        scores.before[2][0] = 2_f64.ln();
        scores.next[0][1] = 3_f64.ln();
        // 012 has the odds 3, 021 and 102 have 1, 120 and 210 have 2, and 201 has 6.
        let chances = chances(scores);
        let found =
            [chances.before[2][0], chances.next[0][1], chances.before[0][0], chances.next[1][1]];
        for (found, odds) in found.into_iter().zip([10.0, 9.0, 4.0, 7.0]) {
            assert!((found - odds / 15.0).abs() < 1e-9, "{found} for {odds}");
        }
    }
}
