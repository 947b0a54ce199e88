//! The Schreier–Sims method: from any generators of a group to strong ones.

use hashbrown::HashMap;

use super::group::{Moves, Orbits};

/// Points visited before giving up.
const BUDGET: usize = 50_000_000;

type Permutation = Vec<u32>;

/// None if the budget runs out.
pub(super) fn strong_generators(degree: usize, generators: &[Permutation]) -> Option<Vec<Moves>> {
    let sparse: Vec<Moves> = generators.iter().map(|generator| moves(generator)).collect();
    if sparse.iter().all(|moves| moves.len() <= 2) {
        return Some(neighbour_swaps(degree, &sparse));
    }
    // For each pair of a first moved point and its image, the inverse of one such element.
    let mut table: HashMap<(u32, u32), Permutation> = HashMap::new();
    let mut strong: Vec<Permutation> = Vec::new();
    let mut budget = BUDGET;
    let mut add = |mut element: Permutation, strong: &mut Vec<Permutation>| {
        for level in 0..degree as u32 {
            let image = element[level as usize];
            if image == level {
                continue;
            }
            budget = budget.checked_sub(degree)?;
            let Some(inverse) = table.get(&(level, image)) else {
                table.insert((level, image), invert(&element));
                strong.push(element);
                break;
            };
            element.iter_mut().for_each(|point| *point = inverse[*point as usize]);
        }
        budget = budget.checked_sub(degree)?;
        Some(())
    };
    generators.iter().try_for_each(|generator| add(generator.clone(), &mut strong))?;
    // The table is complete once the product of any two entries sifts through it.
    let mut next = 0;
    while next < strong.len() {
        for other in 0..=next {
            add(compose(&strong[next], &strong[other]), &mut strong)?;
            add(compose(&strong[other], &strong[next]), &mut strong)?;
        }
        next += 1;
    }
    Some(strong.iter().map(|element| moves(element)).collect())
}

/// Swaps generate every permutation of each orbit, and those of neighbours do so strongly.
fn neighbour_swaps(degree: usize, swaps: &[Moves]) -> Vec<Moves> {
    let mut orbits = Orbits::new(degree);
    swaps.iter().flatten().for_each(|&(from, to)| orbits.join(from, to));
    let mut previous: Vec<u32> = (0..degree as u32).collect();
    (0..degree as u32)
        .filter_map(|point| {
            let before = std::mem::replace(&mut previous[orbits.least(point) as usize], point);
            (before != point).then(|| vec![(before, point), (point, before)])
        })
        .collect()
}

fn moves(permutation: &[u32]) -> Moves {
    (0..).zip(permutation.iter().copied()).filter(|(from, to)| from != to).collect()
}

fn compose(outer: &[u32], inner: &[u32]) -> Permutation {
    inner.iter().map(|&point| outer[point as usize]).collect()
}

fn invert(permutation: &[u32]) -> Permutation {
    let mut inverse = vec![0; permutation.len()];
    (0..).zip(permutation).for_each(|(from, &to)| inverse[to as usize] = from);
    inverse
}
