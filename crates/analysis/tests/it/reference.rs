//! Properties of profiles, on seeded random programs.

mod paper;
mod program;

use std::collections::BTreeMap;

use hornflow_analysis::{Analysis, Procedure};
use hornflow_domain::{Interaction, PaperOrder, Psi};

use self::program::Program;

const PROGRAMS: u64 = 300;

/// The ends of an interaction, its points, and its calls, constructions, deconstructions and
/// assignments.
type Flow = ((usize, usize), Vec<usize>, [usize; 4]);

struct Found {
    interactions: Vec<Flow>,
    order: Vec<usize>,
    psi: Psi,
}

/// The procedures of an `.mlp` text, by name.
#[track_caller]
fn profile(text: &str) -> BTreeMap<String, Found> {
    let program = crate::program(&[("a.mlp", text)]);
    assert_eq!(program.diagnostics().count(), 0, "{text}");
    let flow = |one: &Interaction| {
        let counts = one.points().counts();
        let counts = [counts.call(), counts.construct(), counts.deconstruct(), counts.assign()];
        ((one.from(), one.to()), one.points().iter().map(|point| point as usize).collect(), counts)
    };
    let named = |procedure: Procedure<'_>| {
        let interactions = procedure.profile().interactions().iter().map(flow).collect();
        let order = procedure.order_by(&PaperOrder).permutation().old_positions().to_vec();
        (procedure.name().to_owned(), Found { interactions, order, psi: procedure.psi() })
    };
    Analysis::new(&program).procedures().map(named).collect()
}

fn interactions(profile: &paper::Interactions) -> Vec<Flow> {
    let flow = |(&ends, operations): (&(usize, usize), &paper::Operations)| {
        (ends, operations.iter().map(|&(point, _)| point).collect(), paper::counts(operations))
    };
    profile.iter().map(flow).collect()
}

#[test]
fn points_counts_order_and_psi_agree_with_the_paper() {
    let mut psis = paper::Psis::default();
    let (mut fingerprints, mut classes) = (BTreeMap::new(), BTreeMap::new());
    let mut cycles = 0;
    for program in (0..PROGRAMS).map(Program::random) {
        let (text, expected) = (program.text(), paper::analyse(&program, &mut psis));
        let found = profile(&text);
        assert_eq!(found.len(), program.0.len(), "{text}");
        for (index, predicate) in program.0.iter().enumerate() {
            let (name, profile) = (&predicate.name, &expected.profiles[index]);
            assert_eq!(found[name].interactions, interactions(profile), "{name} in\n{text}");
            let order = paper::order(predicate.is_input.len(), profile);
            assert_eq!(found[name].order, order, "{name} in\n{text}");

            // Fingerprints and classes match one to one, across all the programs.
            let (psi, class) = (found[name].psi.to_string(), expected.psis[index].unwrap());
            assert_eq!(*fingerprints.entry(class).or_insert(psi.clone()), psi, "{name} in\n{text}");
            assert_eq!(*classes.entry(psi).or_insert(class), class, "{name} in\n{text}");
            cycles += usize::from(profile.keys().any(|&(x, z)| profile.contains_key(&(z, x))));
        }
    }
    assert!(classes.len() > 300 && cycles > 50, "too tame: {} ψ, {cycles} cycles", classes.len());
}

#[test]
fn renaming_and_permuting_leave_psi_alone() {
    for seed in 0..PROGRAMS {
        let program = Program::random(seed);
        let text = program.text() + &program.scrambled_text(seed);
        let found = profile(&text);
        for name in program.0.iter().map(|predicate| &predicate.name) {
            assert_eq!(found[name].psi, found[&format!("other_{name}")].psi, "{name}\n{text}");
        }
    }
}
