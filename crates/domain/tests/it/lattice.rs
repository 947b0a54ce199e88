//! The laws of the join semi-lattice, and the paper's order.

use fastrand::Rng;
use hornflow_domain::{
    Interaction, InteractionSet, OperationTable, Order, PaperOrder, Permutation, PointSet, Profile,
};

use crate::table;

fn random_set(rng: &mut Rng, table: &OperationTable) -> InteractionSet {
    let mut set = InteractionSet::bottom();
    for _ in 0..rng.usize(..4) {
        let points: Vec<u32> = (0..rng.usize(1..4)).map(|_| rng.u32(..4) * 300).collect();
        let interaction =
            Interaction::new(rng.usize(..2), rng.usize(2..4), PointSet::of(&points, table));
        let before = set.clone();
        assert_eq!(set.add(interaction, table), set != before);
    }
    set
}

#[test]
fn join_is_the_least_upper_bound() {
    let (mut rng, table) = (Rng::with_seed(2), table(1_000));
    let join = |a: &InteractionSet, b: &InteractionSet| {
        let mut joined = a.clone();
        assert_eq!(joined.join(b, &table), joined != *a);
        joined
    };
    for _ in 0..3_000 {
        let [a, b, c] = [(); 3].map(|()| random_set(&mut rng, &table));
        let both = join(&a, &b);
        assert_eq!(join(&a, &a), a);
        assert_eq!(both, join(&b, &a));
        assert_eq!(join(&both, &c), join(&a, &join(&b, &c)));
        assert_eq!(join(&InteractionSet::bottom(), &a), a);
        assert_eq!(a.is_more_precise_than(&b), both == b);
        assert_eq!(a.is_more_precise_than(&b) && b.is_more_precise_than(&a), a == b);
        assert_eq!(
            a.is_more_precise_than(&c) && b.is_more_precise_than(&c),
            both.is_more_precise_than(&c)
        );
    }
}

#[test]
fn the_papers_order_weighs_its_features_in_turn() {
    let table = table(20);
    // From last to first: an assignment, a deconstruction, a construction, a call, two
    // assignments, and two interactions.
    let flows: [(usize, usize, &[u32]); 7] = [
        (2, 0, &[0]),
        (3, 0, &[3]),
        (4, 0, &[1]),
        (5, 0, &[5]),
        (6, 0, &[0, 6]),
        (7, 0, &[0]),
        (7, 1, &[0]),
    ];
    let flows =
        flows.map(|(from, to, points)| Interaction::new(from, to, PointSet::of(points, &table)));
    let profile = Profile::new(8, InteractionSet::of(flows.to_vec(), &table));
    let arrangement = PaperOrder.arrange(&profile);
    assert_eq!(arrangement.permutation().old_positions(), [7, 6, 5, 4, 3, 2, 0, 1]);
    assert_eq!(arrangement.ties(), [[0, 1]]);

    let ordered = profile.opr(&PaperOrder);
    let targets: Vec<usize> = ordered.argument(0).o_sets().map(|(_, target)| target).collect();
    assert_eq!(targets, [6, 7]);
    assert_eq!(ordered.permuted(&arrangement.permutation().inverse()), profile);
}

#[test]
fn a_permutation_has_each_position_once() {
    assert_eq!(Permutation::new(vec![0, 0]), None);
    assert_eq!(Permutation::new(vec![1, 2]), None);
    assert_eq!(Permutation::new(vec![1, 2, 0]).unwrap().inverse().old_positions(), [2, 0, 1]);
}
