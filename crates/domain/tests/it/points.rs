//! Point sets against ordered sets.

use std::collections::BTreeSet;

use fastrand::Rng;
use hornflow_domain::{Operation, OperationTable, PointSet};

use crate::table;

const LAST: u32 = 70_000;

fn cluster(rng: &mut Rng) -> Vec<u32> {
    let width = [1, 10, 300, 5_000, LAST][rng.usize(..5)];
    let start = rng.u32(..=LAST - width) / 200 * 200;
    (0..rng.usize(..12)).map(|_| start + rng.u32(..=width)).collect()
}

#[test]
fn unions_agree_with_ordered_sets() {
    let (mut rng, table) = (Rng::with_seed(1), table(LAST));
    for _ in 0..60 {
        let mut pool = vec![(PointSet::default(), BTreeSet::new())];
        for _ in 0..25 {
            let parts: Vec<_> =
                (0..rng.usize(..4)).map(|_| &pool[rng.usize(..pool.len())]).collect();
            let points = cluster(&mut rng);
            let set = PointSet::union_of(parts.iter().map(|part| &part.0), &points, &table);
            let model: BTreeSet<u32> =
                parts.iter().flat_map(|part| &part.1).chain(&points).copied().collect();

            assert!(set.iter().eq(model.iter().copied()));
            let first = rng.u32(..LAST);
            assert!(set.iter_from(first).eq(model.range(first..).copied()));
            assert_eq!(set.contains(first), model.contains(&first));
            let of =
                |rests: &[u32]| model.iter().filter(|&point| rests.contains(&(point % 6))).count();
            let counts = set.counts();
            assert_eq!(
                [counts.assign(), counts.construct(), counts.deconstruct(), counts.call()],
                [of(&[0]), of(&[1, 2]), of(&[3]), of(&[4, 5])]
            );
            assert_eq!(set, PointSet::of(&Vec::from_iter(model.iter().copied()), &table));
            for (other, other_model) in &pool {
                assert_eq!(set == *other, model == *other_model);
                assert_eq!(set.is_subset(other), model.is_subset(other_model));
                assert_eq!(other.is_subset(&set), other_model.is_subset(&model));
            }
            pool.push((set, model));
        }
    }
}

#[test]
fn a_fingerprint_sees_the_multiset_and_no_point() {
    let table = table(LAST);
    let of = |points: &[u32]| PointSet::of(points, &table).fingerprint();
    assert_eq!(of(&[0, 1, 7]), of(&[6_001, 60_000, 13]));
    assert_ne!(of(&[0, 1]), of(&[0, 1, 7]));
    let singles: BTreeSet<u128> = (0..6).map(|point| of(&[point])).collect();
    assert_eq!(singles.len(), 6);
}

#[test]
#[should_panic(expected = "point 2 has no operation")]
fn a_point_needs_its_operation() {
    PointSet::of(&[2], &OperationTable::new(3));
}

#[test]
#[should_panic(expected = "already has another operation")]
fn a_point_keeps_its_operation() {
    table(3).record(0, Operation::Recursive);
}
