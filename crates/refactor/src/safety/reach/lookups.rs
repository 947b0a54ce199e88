//! The names that computed goals may have. A predicate that took one would be called there.

use hashbrown::HashMap;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::refs::Module;
use hornflow_syntax::Symbol;

use super::Arity;
use super::joins::Joins;
use crate::safety::obstacle::{Obstacle, ObstacleKind};

#[derive(Debug, Default)]
pub(in crate::safety) struct Lookups {
    names: HashMap<Symbol, Vec<(Module, Arity, Place)>>,
    pub(super) joins: Joins,
}

impl Lookups {
    pub(super) fn add_name(&mut self, name: Symbol, module: Module, arity: Arity, place: Place) {
        self.names.entry(name).or_default().push((module, arity, place));
    }

    /// Whether a computed goal or clause may have a name that is joined from parts.
    pub fn may_join(&self, name: Symbol, arity: u32) -> bool {
        self.joins.uses_of(name).into_iter().any(|(_, admitted, _)| admitted.admits(arity))
    }

    /// The first place that would call a predicate if it became `name/arity`.
    pub fn of(&self, program: &Program, id: PredId, name: Symbol, arity: u32) -> Option<Obstacle> {
        let predicate = program.predicate(id);
        let sees = |&(module, admitted, _): &(Module, Arity, Place)| {
            let is_own = |it| program.names.name(it) == predicate.module;
            let is_taken = |it| program.names.bound(it, name, arity).is_some();
            admitted.admits(arity)
                && module
                    .known()
                    .is_none_or(|it| !is_taken(it) && (is_own(it) || predicate.is_public()))
        };
        // Only a join has to spell the name anew: one that is the old name is in doubt already.
        let joined =
            (name != predicate.name).then(|| self.joins.uses_of(name)).into_iter().flatten();
        let all = self.names.get(&name).into_iter().flatten().copied().chain(joined);
        all.filter(sees).map(|(.., place)| place).min().map(|it| ObstacleKind::WouldBeCalled.at(it))
    }
}
