//! The guess that a call has a wrong number of arguments.

use hornflow_ir::internal::builtins::{Availability, BuiltinId};
use hornflow_ir::internal::model::{PredId, Predicate, PredicateKind};
use hornflow_ir::internal::refs::ReferenceKind;
use hornflow_syntax::Symbol;

use super::suspect::{Suspect, Verdict};
use super::{DISTINCTIVE, Guess};
use crate::lints::clauses::misdeclared_closure;

/// How many more arguments than a call has are tried for a built-in of its name.
const ARITIES_TRIED: u32 = 8;

/// An arity that a name has, with its predicate unless that is built in.
pub(in crate::lints) type Arity = (u32, Option<PredId>);

impl Suspect<'_, '_> {
    /// Those with which its name could be called in its place.
    pub fn other_arities(&self) -> Vec<Arity> {
        let own = self.program.refs().namesakes.named(self.name).map(|(it, _)| it);
        let mut all: Vec<u32> = own.chain(0..self.arity + ARITIES_TRIED).collect();
        all.sort_unstable();
        all.dedup();
        all.into_iter()
            .filter_map(|it| Some((it, self.meaning(self.name, it)?.defined())))
            .collect()
    }

    /// A module that gives a name with one arity is known to keep another to itself.
    pub fn is_kept(&self, id: PredId, others: &[Arity]) -> bool {
        let hidden = self.program.predicate(id);
        let mut visible = others.iter().filter_map(|it| it.1).map(|it| self.program.predicate(it));
        !hidden.exported && visible.any(|it| it.module == hidden.module)
    }

    pub fn wrong_arity(&self, others: Vec<Arity>) -> Option<Verdict> {
        let farthest = if self.is_habit() { 1 } else { 2 };
        let is_near = others.iter().any(|it| it.0.abs_diff(self.arity) <= farthest);
        if self.is_open && !is_near || self.may_be_defined_unseen(&others) {
            return None;
        }
        let is_doubtful = others.iter().all(|&it| self.may_be_unrelated(it))
            || others.iter().all(|&it| self.is_remote(it))
            || self.may_get_other_arguments();
        Some((Guess::Arities(others), is_doubtful))
    }

    /// What an open module lacks may be the project's own predicate, which no load shows.
    pub fn unloaded_arities(&self) -> Option<Verdict> {
        let is_lone = self.uses == 1 && self.name.as_str().len() >= DISTINCTIVE;
        (self.is_open && is_lone && self.may_be_slip()).then_some(())?;
        let is_plain = |&id: &PredId| self.program.predicate(id).kind == PredicateKind::Plain;
        let all = self.program.refs().namesakes.named(self.name);
        let near = all.filter(|it| it.0.abs_diff(self.arity) == 1 && it.1.iter().all(is_plain));
        let others: Vec<_> = near.map(|(it, ids)| (it, ids.first().copied())).collect();
        let is_stranger = |id| self.context.is_stranger(self.unit.file, id);
        let is_doubtful = others.iter().filter_map(|it| it.1).any(is_stranger);
        (!others.is_empty()).then_some((Guess::Arities(others), is_doubtful))
    }

    /// Whether foreign code, an expansion or a library that was not found may have its arity.
    fn may_be_defined_unseen(&self, others: &[Arity]) -> bool {
        // A predicate often wraps one of its own name.
        let is_wrapper = self.is_called_by(self.name) && others.iter().all(|it| it.1.is_some());
        let is_meant = is_wrapper || self.is_habit();
        let is_grammar = |it: &Arity| {
            it.1.is_some_and(|id| self.program.predicate(id).kind == PredicateKind::Grammar)
        };
        // An expansion of grammar rules may add arguments of its own.
        let may_be_added = self.context.unseen.expands(Symbol::new("-->"), 2)
            && others.iter().any(|it| it.0 < self.arity && is_grammar(it));
        let may_be_imported = is_meant && others.iter().all(|it| it.0 < self.arity)
            || self.is_habit() && self.is_plain() && others.iter().all(is_grammar);
        let is_customary = self.world.is_customary(self.name, self.arity);
        self.is_open && (may_be_added || self.is_rewritten || is_customary)
            || self.world.has_foreign_code(self.module) && is_meant
            || self.world.lacks_source(self.module) && may_be_imported
    }

    /// Another program, or a library that is out of sight, may have the name with other arguments.
    fn may_be_unrelated(&self, (other, id): Arity) -> bool {
        // Where no library is missing, nothing else is likely to have a name of the system.
        let is_system = || {
            !self.world.lacks_source(self.module)
                && BuiltinId::find(self.name, other)
                    .is_some_and(|it| it.availability() == Availability::System)
        };
        match id {
            Some(id) => self.context.is_stranger(self.unit.file, id),
            None => {
                self.is_open && other != self.arity + 1 && !(other + 1 == self.arity && is_system())
            }
        }
    }

    /// A bare name, or one that is called again and again, is seldom meant for another file's
    /// predicate that is several arguments away.
    fn is_remote(&self, (other, id): Arity) -> bool {
        let is_far =
            |it: &Predicate| !it.reported || self.arity == 0 && it.place.file != self.unit.file;
        self.named.kind == ReferenceKind::Call
            && (self.arity == 0 || self.uses > 1)
            && other.abs_diff(self.arity) > 1
            && id.is_none_or(|id| is_far(self.program.predicate(id)))
    }

    /// A predicate that builds its goals may give a closure other arguments than it seems to. Or the
    /// slip is in its `meta_predicate` declaration, where it is reported.
    fn may_get_other_arguments(&self) -> bool {
        let is_misdeclared = self.named.within.is_some_and(|at| {
            let runner = self.reading.named[at.named as usize].callee.defined();
            runner.is_some_and(|id| {
                misdeclared_closure(self.program.predicate(id), at.position as usize).is_some()
            })
        });
        self.named.inferred && !self.is_plain() || is_misdeclared
    }

    /// Whether all its arguments are written.
    fn is_plain(&self) -> bool {
        self.arity as usize == self.named.args.len()
    }
}
