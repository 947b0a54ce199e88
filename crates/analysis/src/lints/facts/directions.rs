//! Which way each argument presumably goes. This is evidence, and no proof.

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::Builtin;
use hornflow_ir::internal::model::{ArgMode, PredId, Predicate};

use super::{Argument, Binding, ClauseFacts, Facts, Parameter, Site, Target};
use crate::lints::clauses::declared_mode;

/// An argument in a call of another predicate: its index in the tables of [`Facts`], and its binding.
pub(super) type Passing = (u32, Binding);

fn passed(binding: Binding, own: &[Option<Mode>]) -> Option<Mode> {
    match binding {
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

/// What a predicate's declarations say, or else its clauses.
pub(super) fn defined(predicate: &Predicate, position: usize, own: &Parameter) -> Option<Mode> {
    match declared_mode(predicate, position) {
        Some(mode) if mode != ArgMode::Either => mode.definite(),
        _ => own.direction(),
    }
}

impl Facts<'_> {
    /// What the clauses of `id` pass to other predicates.
    pub(super) fn passings(&self, id: PredId, clauses: &[ClauseFacts<'_>]) -> Vec<Passing> {
        let mut all = Vec::new();
        for site in clauses.iter().flat_map(|clause| clause.sites()) {
            if let Some(Target::Own(callee)) = site.target
                && callee != id
            {
                let bindings = site.arguments().iter().map(|it| it.binding);
                all.extend((self.starts[callee.index()]..).zip(bindings));
            }
        }
        all
    }

    /// A declaration decides, else the calls if they agree, else the clauses.
    pub(super) fn find_directions<'a>(
        &mut self,
        callers_first: impl Iterator<Item = (PredId, &'a [Passing])>,
    ) {
        for (id, passings) in callers_first {
            let range = self.range(id);
            for (position, at) in range.clone().enumerate() {
                let inferred = match self.votes[at] {
                    _ if self.parameters[at].is_tested => None,
                    [0, 0] => self.parameters[at].direction(),
                    [_, 0] => Some(Mode::In),
                    [0, _] => Some(Mode::Out),
                    _ => None,
                };
                let declared = declared_mode(self.program.predicate(id), position);
                self.directions[at] = declared.and_then(ArgMode::definite).or(inferred);
            }
            for &(at, binding) in passings {
                if let Some(mode) = passed(binding, &self.directions[range.clone()]) {
                    self.votes[at as usize][mode as usize] += 1;
                }
            }
        }
    }

    /// `In` if the caller has presumably bound an argument, and `Out` if it has not.
    pub fn passed(&self, site: Site<'_>, argument: &Argument<'_>) -> Option<Mode> {
        passed(argument.binding, &self.directions[self.starts[site.caller().index()] as usize..])
    }

    /// Whether some call from another predicate binds an argument, and none leaves it free.
    pub fn is_always_given(&self, id: PredId, position: usize) -> bool {
        matches!(self.votes[self.range(id)][position], [bound, 0] if bound > 0)
    }

    /// How many other calls of a site's callee bind an argument, and how many leave it free.
    pub fn other_calls(&self, site: Site<'_>, position: usize) -> [u32; 2] {
        let Some(Target::Own(id)) = site.target else { return [0; 2] };
        let mut votes = self.votes[self.range(id)][position];
        let own = self.passed(site, &site.arguments()[position]).filter(|_| id != site.caller());
        if let Some(mode) = own {
            votes[mode as usize] = votes[mode as usize].saturating_sub(1);
        }
        votes
    }

    /// What a callee's declarations say, or else its clauses. No call has a say in it.
    pub fn defined_direction(&self, target: Target, position: usize) -> Option<Mode> {
        match target {
            Target::Row(row) => in_all_modes(row.get(), position),
            Target::Own(id) => {
                defined(self.program.predicate(id), position, &self.parameters(id)[position])
            }
        }
    }

    /// The direction of a predicate's argument, all things considered.
    pub fn direction(&self, id: PredId, position: usize) -> Option<Mode> {
        self.directions[self.range(id)][position]
    }
}
