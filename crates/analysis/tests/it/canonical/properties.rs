//! Seeded properties of random programs.

use fastrand::Rng;
use hornflow_analysis::Analysis;
use hornflow_analysis::internal::order::{Layout, OrderKind};
use hornflow_domain::Arrangement;

use super::brute_force::classes;
use super::model::{Model, shuffled};
use super::program;

const SEEDS: u64 = 150;

/// The arrangement of each predicate, in a text of the model that `rng` scrambles.
fn arrange(
    model: &Model,
    rng: &mut Rng,
    kind: OrderKind,
    layout: impl Fn(usize) -> Layout,
) -> Vec<Arrangement> {
    let program = program("random.mlp", &model.text(rng));
    let analysis = Analysis::new(&program);
    let mut procedures: Vec<(usize, _)> =
        analysis.procedures().map(|it| (it.name()[2..].parse().unwrap(), it.id())).collect();
    procedures.sort();
    assert_eq!(procedures.len(), model.0.len());
    procedures.iter().map(|&(own, id)| analysis.arrange(id, kind, &layout(own))).collect()
}

fn canonical(model: &Model, rng: &mut Rng) -> Vec<Arrangement> {
    arrange(model, rng, OrderKind::Canonical, |_| Layout::default())
}

fn orders(arrangements: &[Arrangement]) -> Vec<Vec<usize>> {
    arrangements.iter().map(|it| it.permutation().old_positions().to_vec()).collect()
}

fn random_orders(model: &Model, rng: &mut Rng) -> Vec<Vec<usize>> {
    model.0.iter().map(|predicate| shuffled(rng, predicate.is_input.len())).collect()
}

fn models() -> impl Iterator<Item = (u64, Rng, Model)> {
    (0..SEEDS).map(|seed| {
        let mut rng = Rng::with_seed(seed);
        let model = Model::random(&mut rng);
        (seed, rng, model)
    })
}

#[test]
fn ties_are_the_symmetries_that_brute_force_finds() {
    let (mut tied, mut tied_in_a_ring, mut rigid) = (0, 0, 0);
    for (seed, mut rng, model) in models() {
        let arrangements = canonical(&model, &mut rng);
        for (id, (found, class)) in arrangements.iter().zip(classes(&model)).enumerate() {
            let text = model.text(&mut rng);
            assert_eq!(found.ties(), class.ties(), "seed {seed}, predicate {id}:\n{text}");
            assert!(!found.budget_exhausted());
            let is_tied = !found.ties().is_empty();
            tied += usize::from(is_tied);
            tied_in_a_ring += usize::from(is_tied && model.0[id].component.len() > 1);
            rigid += usize::from(!is_tied);
        }
    }
    assert!(tied > 100 && tied_in_a_ring > 30 && rigid > 100, "{tied} {tied_in_a_ring} {rigid}");
}

#[test]
fn a_scrambled_copy_gets_the_corresponding_order() {
    for (seed, mut rng, model) in models() {
        let moves = random_orders(&model, &mut rng);
        let own = orders(&canonical(&model, &mut rng));
        let copy = orders(&canonical(&model.reordered(&moves), &mut rng));
        for (id, class) in classes(&model).iter().enumerate() {
            let back: Vec<usize> = copy[id].iter().map(|&position| moves[id][position]).collect();
            let text = model.text(&mut rng);
            assert!(class.relates(&own[id], &back), "seed {seed}, predicate {id}:\n{text}");
        }
    }
}

#[test]
fn inputs_come_first_and_then_the_greatest_features() {
    for (seed, mut rng, model) in models() {
        let model = model.reordered(&random_orders(&model, &mut rng));
        let program = program("random.mlp", &model.text(&mut rng));
        for procedure in Analysis::new(&program).procedures() {
            let key = |&old: &usize| {
                let features = procedure.profile().argument(old).features();
                (procedure.modes()[old], std::cmp::Reverse(features))
            };
            let arrangement = procedure.canonical_order();
            let keys = arrangement.permutation().old_positions().iter().map(key);
            assert!(keys.is_sorted(), "seed {seed}");
        }
    }
}

/// A pinned position and the start of a pair, each if there is one.
type Constraints = (Option<usize>, Option<usize>);

fn layout((pin, pair): Constraints) -> Layout {
    let pinned = pin.into_iter().fold(Layout::default(), Layout::pin);
    pair.into_iter().fold(pinned, |layout, start| layout.group(start..start + 2))
}

#[test]
fn a_second_run_moves_nothing_under_any_layout() {
    for (seed, mut rng, model) in models() {
        let model = model.reordered(&random_orders(&model, &mut rng));
        let kind = if seed % 4 == 0 { OrderKind::Paper } else { OrderKind::Canonical };
        let mut constrain = |arity: usize| {
            let pin = (rng.u8(..3) == 0).then(|| rng.usize(..arity));
            (pin, (arity > 1 && rng.u8(..3) == 0).then(|| rng.usize(..arity - 1)))
        };
        let mut constraints: Vec<Constraints> =
            model.0.iter().map(|predicate| constrain(predicate.is_input.len())).collect();
        let first = orders(&arrange(&model, &mut rng, kind, |id| layout(constraints[id])));
        for ((pin, pair), order) in constraints.iter_mut().zip(&first) {
            assert!(pin.is_none_or(|pin| order[pin] == pin), "seed {seed}");
            if let Some(start) = pair {
                let moved = order.iter().position(|old| old == start).unwrap();
                assert_eq!(order[moved + 1], *start + 1, "seed {seed}");
                *start = moved;
            }
        }
        let moved = model.reordered(&first);
        let second = arrange(&moved, &mut rng, kind, |id| layout(constraints[id]));
        assert!(second.iter().all(|it| it.permutation().is_identity()), "seed {seed}");
    }
}
