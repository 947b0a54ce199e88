//! Logistic regression by Newton's method.

/// How much more a false alarm costs than a missed slip.
const ALARM_COST: f64 = 2.0;

/// How strongly each weight is drawn to zero.
const SHRINKAGE: f64 = 2.0;

const ROUNDS: usize = 16;

pub struct Sample {
    /// Sorted, and each once.
    features: Vec<(usize, f64)>,
    pub is_slip: bool,
    /// How many cases it stands for.
    pub weight: f64,
    pub place: String,
}

impl Sample {
    pub fn new(
        mut features: Vec<(usize, f32)>,
        is_slip: bool,
        weight: f64,
        place: String,
    ) -> Sample {
        features.sort_unstable_by_key(|it| it.0);
        let sum = |same: &[(usize, f32)]| (same[0].0, same.iter().map(|it| f64::from(it.1)).sum());
        let sums = features.chunk_by(|a, b| a.0 == b.0).map(sum);
        Sample {
            features: sums.filter(|it: &(_, f64)| it.1 != 0.0).collect(),
            is_slip,
            weight,
            place,
        }
    }

    fn cost(&self) -> f64 {
        self.weight * if self.is_slip { 1.0 } else { ALARM_COST }
    }

    pub fn odds(&self, weights: &[f64]) -> f64 {
        self.features.iter().map(|&(feature, value)| weights[feature] * value).sum()
    }
}

pub fn fit(samples: &[Sample], count: usize) -> Vec<f64> {
    let mut weights = vec![0.0; count];
    let total =
        |is_slip| samples.iter().filter(|it| it.is_slip == is_slip).map(Sample::cost).sum::<f64>();
    weights[0] = ((total(true) + 1.0) / (total(false) + 1.0)).ln();
    let mut least = loss(samples, &weights);
    for _ in 0..ROUNDS {
        let mut gradient: Vec<f64> = weights.iter().map(|weight| SHRINKAGE * weight).collect();
        let mut hessian = vec![vec![0.0; count]; count];
        (0..count).for_each(|at| hessian[at][at] = SHRINKAGE);
        // The first weight is the threshold, which is free.
        (gradient[0], hessian[0][0]) = (0.0, 1e-3);
        for (nth, sample) in samples.iter().enumerate() {
            let chance = 1.0 / (1.0 + (-sample.odds(&weights)).exp());
            let weight = sample.cost();
            let error = weight * (chance - f64::from(sample.is_slip));
            sample.features.iter().for_each(|&(at, value)| gradient[at] += error * value);
            // The curvature only steers, so one sample in four will do for those that are far off.
            let stride = if sample.is_slip || chance > 0.002 { 1 } else { 4 };
            let curvature = stride as f64 * weight * chance * (1.0 - chance);
            if nth % stride == 0 {
                add_square(&mut hessian, &sample.features, curvature);
            }
        }
        // A whole step may overshoot.
        let step = solve(hessian, gradient);
        let mut trials = (0..12).map(|halvings| {
            let moved =
                weights.iter().zip(&step).map(|(it, step)| it - step * 0.5f64.powi(halvings));
            let moved: Vec<f64> = moved.collect();
            (loss(samples, &moved), moved)
        });
        let Some(better) = trials.find(|it| it.0 < least * (1.0 - 1e-7)) else { break };
        (least, weights) = better;
    }
    weights
}

fn loss(samples: &[Sample], weights: &[f64]) -> f64 {
    let of_sample = |it: &Sample| {
        let against = if it.is_slip { -it.odds(weights) } else { it.odds(weights) };
        it.cost() * (against.max(0.0) + (-against.abs()).exp().ln_1p())
    };
    let size: f64 = weights[1..].iter().map(|it| it * it).sum();
    samples.iter().map(of_sample).sum::<f64>() + SHRINKAGE * size / 2.0
}

/// Fills the upper triangle only.
fn add_square(matrix: &mut [Vec<f64>], features: &[(usize, f64)], factor: f64) {
    for (nth, &(row, value)) in features.iter().enumerate() {
        let (row, factor) = (&mut matrix[row][..], factor * value);
        for &(column, other) in &features[nth..] {
            row[column] += factor * other;
        }
    }
}

/// Solves a positive definite system, of which the upper triangle is given.
fn solve(mut matrix: Vec<Vec<f64>>, mut values: Vec<f64>) -> Vec<f64> {
    for pivot in 0..values.len() {
        let (above, below) = matrix.split_at_mut(pivot + 1);
        let own = &above[pivot];
        for (at, row) in (pivot + 1..).zip(below) {
            let factor = own[at] / own[pivot];
            row[at..].iter_mut().zip(&own[at..]).for_each(|(cell, own)| *cell -= factor * own);
            values[at] -= factor * values[pivot];
        }
    }
    for (at, row) in matrix.iter().enumerate().rev() {
        let known: f64 = row.iter().zip(&values).skip(at + 1).map(|(a, b)| a * b).sum();
        values[at] = (values[at] - known) / row[at];
    }
    values
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_weights_are_the_log_of_the_odds() {
        let sample = |has: f32, is_slip, weight| {
            Sample::new(vec![(0, 1.0), (1, has)], is_slip, weight, String::new())
        };
        let counts = [(0.0, true, 2e3), (0.0, false, 1e3), (1.0, true, 8e3), (1.0, false, 1e3)];
        let all = counts.into_iter().flat_map(|it| [it; 4]);
        let samples: Vec<_> =
            all.map(|(has, is_slip, weight)| sample(has, is_slip, weight)).collect();
        let weights = fit(&samples, 2);
        assert!(weights[0].abs() < 0.01 && (weights[1] - 4f64.ln()).abs() < 0.01, "{weights:?}");
    }
}
