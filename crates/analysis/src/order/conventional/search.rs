//! Finds the order with the highest score.

/// Up to this many arguments, the order that is found is the best of all.
const EXACT_WIDTH: usize = 8;

/// A property of an order that earns a score.
#[derive(Clone, Copy, Debug)]
pub enum Cell {
    /// It is earned once for each argument that comes later.
    Early(usize),
    First(usize),
    Last(usize),
    Before(usize, usize),
    /// The second comes right after the first.
    Next(usize, usize),
}

/// What each [`Cell`] earns.
#[derive(Clone, Debug, Default)]
pub(super) struct Scores {
    width: usize,
    /// Two square tables, `Before` and then `Next`. Their diagonals hold `First` and `Last`.
    cells: Vec<i64>,
}

impl Scores {
    pub fn new(width: usize) -> Scores {
        Scores { width, cells: vec![0; 2 * width * width] }
    }

    pub fn add(&mut self, cell: Cell, score: i64) {
        let width = self.width;
        match cell {
            Cell::Early(own) => (0..width)
                .filter(|&other| other != own)
                .for_each(|other| self.cells[own * width + other] += score),
            Cell::First(own) => self.cells[own * width + own] += score,
            Cell::Last(own) => self.cells[(width + own) * width + own] += score,
            Cell::Before(one, other) => self.cells[one * width + other] += score,
            Cell::Next(one, other) => self.cells[(width + one) * width + other] += score,
        }
    }

    fn before(&self, one: usize, other: usize) -> i64 {
        self.cells[one * self.width + other]
    }

    fn next(&self, one: usize, other: usize) -> i64 {
        self.cells[(self.width + one) * self.width + other]
    }

    pub fn of(&self, order: &[usize]) -> i64 {
        let Some((&first, &last)) = order.first().zip(order.last()) else { return 0 };
        let mut sum = self.before(first, first) + self.next(last, last);
        for (at, &own) in order.iter().enumerate() {
            sum += order[at + 1..].iter().map(|&later| self.before(own, later)).sum::<i64>();
            sum += order.get(at + 1).map_or(0, |&next| self.next(own, next));
        }
        sum
    }

    /// How much worse `order` gets at least if one of two places' arguments moves past the other.
    pub fn margin(&self, order: &[usize], early: usize, late: usize) -> i64 {
        let changed = |change: fn(&mut [usize])| {
            let mut other = order.to_vec();
            change(&mut other[early..=late]);
            self.of(&other)
        };
        let rivals = [
            changed(|part| part.rotate_left(1)),
            changed(|part| part.rotate_right(1)),
            changed(|part| part.swap(0, part.len() - 1)),
        ];
        self.of(order) - rivals.into_iter().max().unwrap_or(0)
    }

    /// The best order. Among equals, the choice depends on `start` alone.
    pub fn best(&self, start: &[usize]) -> Vec<usize> {
        match self.width {
            0 | 1 => start.to_vec(),
            2..=EXACT_WIDTH => self.best_of_all(start),
            _ => self.improved(start),
        }
    }

    /// Dynamic programming over the set of arguments that are placed, and the last of them.
    fn best_of_all(&self, start: &[usize]) -> Vec<usize> {
        let (width, all) = (self.width, (1_usize << self.width) - 1);
        let members = |set: usize| (0..width).filter(move |at| set >> at & 1 == 1);
        let mut best = vec![(0_i64, 0_usize); (all + 1) * width];
        for set in 1..=all {
            for last in members(set) {
                let (own, rest) = (start[last], set & !(1 << last));
                let after = |at: usize| (best[rest * width + at].0 + self.next(start[at], own), at);
                let (score, previous) =
                    members(rest).map(after).max().unwrap_or((self.before(own, own), 0));
                let gain: i64 = members(rest).map(|at| self.before(start[at], own)).sum();
                best[set * width + last] = (score + gain, previous);
            }
        }
        let total = |&at: &usize| best[all * width + at].0 + self.next(start[at], start[at]);
        let (mut set, mut last) = (all, (0..width).max_by_key(total).unwrap_or(0));
        let mut order = vec![0; width];
        for place in order.iter_mut().rev() {
            *place = start[last];
            (set, last) = (set & !(1 << last), best[set * width + last].1);
        }
        order
    }

    /// Sorts by what each argument gains from coming early, then moves one or two neighbours at a
    /// time for as long as that helps, in a bounded number of passes.
    fn improved(&self, start: &[usize]) -> Vec<usize> {
        let width = self.width;
        let mut order = start.to_vec();
        order.sort_by_cached_key(|&own| {
            (0..width).map(|other| self.before(other, own) - self.before(own, other)).sum::<i64>()
        });
        let (mut score, mut trial) = (self.of(&order), order.clone());
        for _ in 0..4 {
            let before = score;
            for (early, late) in (0..width).flat_map(|late| (0..late).map(move |it| (it, late))) {
                for turn in [1, late - early, 2, late - early - 1] {
                    trial.copy_from_slice(&order);
                    trial[early..=late].rotate_left(turn);
                    let new = self.of(&trial);
                    if new > score {
                        score = new;
                        order.copy_from_slice(&trial);
                    }
                }
            }
            if score == before {
                break;
            }
        }
        order
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn no_shuffle_beats_the_order_that_is_found() {
        let mut random = fastrand::Rng::with_seed(7);
        for width in (2..=5).cycle().take(100) {
            let mut scores = Scores::new(width);
            scores.cells.fill_with(|| random.i64(-50..50));
            let mut order: Vec<usize> = (0..width).collect();
            random.shuffle(&mut order);
            let best = scores.of(&scores.best(&order));
            for _ in 0..200 {
                random.shuffle(&mut order);
                assert!(scores.of(&order) <= best, "{order:?} in {scores:?}");
            }
        }
    }
}
