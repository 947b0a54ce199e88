//! Exact clones in random programs: copies are found, and what is found means the same.

use fastrand::Rng;
use hornflow_analysis::{CloneKind, CloneMember, CloneOptions, Clones};

use super::program;
use super::random::{Datalog, Relation};

fn exact_only() -> CloneOptions {
    CloneOptions::default().min_size(0).similarity(1.0)
}

fn index(member: &CloneMember<'_>) -> usize {
    member.name()[1..].parse().unwrap()
}

#[test]
fn scrambled_copies_are_found_with_their_mapping() {
    let mut checked = 0;
    for seed in 0..300 {
        let mut rng = Rng::with_seed(seed);
        let (permutes, reorders) = (seed % 3 > 0, seed % 3 > 1);
        let original = Datalog::random(&mut rng, 5, 3);
        let (copy, mappings) = original.scrambled(&mut rng, permutes, reorders);
        let text = original.text("p") + &copy.text("q");
        let program = program(&[("a.pl", &text)]);
        let clones = Clones::new(&program, exact_only());

        let is_planted = |members: &[CloneMember<'_>]| {
            let planted = mappings[index(&members[0])].iter().map(|&position| Some(position));
            members.len() == 2 && members[1].mapping().iter().copied().eq(planted)
        };
        // Permuting a symmetric predicate may change nothing but its callers, whose variables are
        // then swapped.
        if !clones.groups().iter().all(|group| is_planted(group.members())) {
            continue;
        }
        checked += 1;
        assert_eq!(clones.groups().len(), 5, "seed {seed}\n{text}");
        let weakest =
            [CloneKind::Renamed, CloneKind::Permuted, CloneKind::Reordered][seed as usize % 3];
        assert!(clones.groups().iter().all(|group| group.kind() <= weakest), "seed {seed}\n{text}");
    }
    assert!(checked > 180, "only {checked} programs had no symmetry");
}

#[test]
fn exact_clones_hold_of_the_same_tuples_under_their_mapping() {
    let mut permuted = 0;
    for seed in 0..200 {
        let mut rng = Rng::with_seed(seed);
        let original = Datalog::random(&mut rng, 24, 1 + seed as usize % 2);
        let (copy, _) = original.scrambled(&mut rng, true, true);
        let text = original.text("p") + &copy.text("q");
        let meanings = [original.meaning(), copy.meaning()];
        let meaning = |member: &CloneMember<'_>| {
            &meanings[usize::from(member.name().starts_with('q'))][index(member)]
        };
        let program = program(&[("a.pl", &text)]);
        for group in Clones::new(&program, exact_only()).groups() {
            for member in &group.members()[1..] {
                let moved = |tuple: &Vec<usize>| {
                    member.mapping().iter().map(|to| tuple[to.unwrap()]).collect()
                };
                let expected: Relation = meaning(member).iter().map(moved).collect();
                assert_eq!(
                    meaning(&group.members()[0]),
                    &expected,
                    "seed {seed}: {group:?}\n{text}"
                );
                permuted += usize::from(&expected != meaning(member));
            }
        }
    }
    assert!(permuted > 200, "the mapping mattered only {permuted} times");
}

#[test]
fn the_groups_are_the_same_for_any_number_of_threads() {
    let mut rng = Rng::with_seed(7);
    let original = Datalog::random(&mut rng, 600, 2);
    let text = original.text("p") + &original.scrambled(&mut rng, true, true).0.text("q");
    let program = program(&[("a.pl", &text)]);
    let [one, many] = [1, 4].map(|jobs| {
        let workers = hornflow_ir::Workers::new(std::num::NonZeroUsize::new(jobs)).unwrap();
        workers.run(|| format!("{:?}", Clones::new(&program, CloneOptions::default())))
    });
    assert!(one.contains("similarity: 0."), "some groups are similar");
    assert_eq!(one, many);
}
