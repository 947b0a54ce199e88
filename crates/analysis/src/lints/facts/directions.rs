//! Which way each argument presumably goes. This is evidence, and no proof.

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::Builtin;
use hornflow_ir::internal::model::{ArgMode, PredId};

use super::{Argument, Binding, Facts, Site, Target};
use crate::lints::clauses::declared_mode;

/// A declaration decides, else the calls if they agree, else the clauses.
pub(super) fn of_all(facts: &Facts<'_>) -> Vec<Option<Mode>> {
    let mut directions = vec![None; facts.parameters.len()];
    let mut votes = vec![[false; 2]; facts.parameters.len()];
    // Backwards, callers come before their callees.
    for clauses in facts.clauses.chunk_by(|a, b| a.predicate == b.predicate).rev() {
        let id = clauses[0].predicate;
        let range = facts.range(id);
        for (position, at) in range.clone().enumerate() {
            let called = match votes[at] {
                [true, false] => Some(Mode::In),
                [false, true] => Some(Mode::Out),
                _ => None,
            };
            let declared = declared_mode(facts.program.predicate(id), position);
            let is_mixed = votes[at] == [true; 2] || facts.parameters[at].is_tested;
            let inferred = called.or(facts.parameters[at].direction()).filter(|_| !is_mixed);
            directions[at] = declared.and_then(ArgMode::definite).or(inferred);
        }
        for site in
            clauses.iter().flat_map(|it| it.sites.clone()).map(|at| &facts.sites[at as usize])
        {
            let Some(Target::Own(callee)) = site.target else { continue };
            for (argument, at) in facts.arguments(site).iter().zip(facts.range(callee)) {
                if let Some(mode) = passed(argument, &directions[range.clone()]) {
                    votes[at][mode as usize] = true;
                }
            }
        }
    }
    directions
}

fn passed(argument: &Argument<'_>, own: &[Option<Mode>]) -> Option<Mode> {
    match argument.value.binding {
        Binding::Free => Some(Mode::Out),
        Binding::Bound => Some(Mode::In),
        Binding::Parameter(position) => own[position as usize],
        Binding::Partly(_) | Binding::Unknown => None,
    }
}

/// The direction that an argument has in all modes of a built-in.
fn in_all_modes(row: &Builtin, position: usize) -> Option<Mode> {
    let mut modes = row.modes.iter().map(|mode| mode.get(position)?.definite());
    let first = modes.next()??;
    modes.all(|mode| mode == Some(first)).then_some(first)
}

impl Facts<'_> {
    /// `In` if the caller has presumably bound an argument, and `Out` if it has not.
    pub fn passed(&self, site: &Site<'_>, argument: &Argument<'_>) -> Option<Mode> {
        passed(argument, &self.directions[self.range(self.caller(site))])
    }

    /// What a callee's declarations say, or else its clauses. No call has a say in it.
    pub fn defined_direction(&self, target: Target, position: usize) -> Option<Mode> {
        match target {
            Target::Row(row) => in_all_modes(row.get(), position),
            Target::Own(id) => match declared_mode(self.program.predicate(id), position) {
                Some(mode) if mode != ArgMode::Either => mode.definite(),
                _ => self.parameters(id)[position].direction(),
            },
        }
    }

    /// The direction of a predicate's argument, all things considered.
    pub fn direction(&self, id: PredId, position: usize) -> Option<Mode> {
        self.directions[self.range(id)][position]
    }
}
