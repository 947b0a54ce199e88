//! Built-ins that do more to a variable than read it or bind it once.

use hornflow_syntax::Span;

use super::bindings::{Binding, State};
use super::choice::{Actual, Use};
use super::faults::FaultKind;
use super::{ExprId, Flattener};
use crate::builtins::{Builtin, BuiltinId, Store, Trait};
use crate::model::definition::Callee;
use crate::model::flat::{Reason, Var};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Effect {
    /// It narrows its unbound variables, which later goals narrow further.
    Constrains,
    /// As a constraint, but one side gives the other if it is known.
    Equates,
    /// Where its first argument is an output, it is a term whose parts are unbound.
    Sketches,
    /// Its second argument has unbound parts if the first has.
    Copies,
    /// It changes its second argument in place.
    Updates,
}

impl Effect {
    #[inline]
    pub fn of(row: &Builtin) -> Option<Effect> {
        let by_trait = [
            (Trait::Sketches, Effect::Sketches),
            (Trait::Copies, Effect::Copies),
            (Trait::Equates, Effect::Equates),
            (Trait::Constrains, Effect::Constrains),
        ];
        let updates = row.access.is_some_and(|access| access.store == Store::Term);
        let found = by_trait.into_iter().find(|&(one, _)| row.is(one));
        found.map(|(_, effect)| effect).or(updates.then_some(Effect::Updates))
    }
}

impl Flattener<'_> {
    /// A constraint counts as a built-in even where its solver's source is at hand, as the flows
    /// inside a solver go through attributes.
    pub(super) fn as_constraint(&self, callee: Callee) -> Callee {
        let Callee::Defined(id) = callee else { return callee };
        let predicate = self.program.predicate(id);
        let is_imported = predicate.exported && predicate.module != self.predicate.module;
        let row = is_imported
            .then(|| BuiltinId::find_in(predicate.module, predicate.name, predicate.arity));
        let constrains =
            |row: &BuiltinId| row.get().is(Trait::Constrains) || row.get().is(Trait::Equates);
        row.flatten().filter(constrains).map_or(callee, Callee::Builtin)
    }

    /// The variables that a call changes besides its outputs. They are opened.
    pub(super) fn changed_by(
        &mut self,
        effect: Effect,
        callee: Callee,
        actuals: &[Actual],
        span: Span,
    ) -> Vec<Var> {
        let (terms, state) = match effect {
            Effect::Constrains | Effect::Equates => (actuals, Some(State::Loose)),
            Effect::Updates => (&actuals[1..2], None),
            Effect::Sketches | Effect::Copies => return Vec::new(),
        };
        let mut changed = Vec::new();
        for actual in terms {
            self.each_var(actual.term, |this, var, _| {
                changed.extend(
                    state.is_none_or(|state| this.at.bindings[var].state == state).then_some(var),
                )
            });
        }
        changed.sort_unstable();
        changed.dedup();
        changed.iter().for_each(|&var| self.at.bindings.open(var));
        if !changed.is_empty() && effect != Effect::Updates {
            self.fault(FaultKind::Callee(Reason::Constraint, callee, actuals.len() as u32), span);
        }
        changed
    }

    /// Lets the unbound variables of a constraint be read and narrowed from now on.
    pub(super) fn constrain(&mut self, actuals: &[Actual], uses: &mut [Use]) {
        for (actual, usage) in actuals.iter().zip(uses).filter(|(_, usage)| **usage == Use::Force) {
            *usage = Use::Inspect;
            self.each_var(actual.term, |this, var, _| {
                if !this.at.bindings[var].is_readable() && !this.at.bindings[var].is_void() {
                    this.at.bindings.loosen(var);
                }
            });
        }
    }

    /// After the call: a skeleton is a value, but later goals are expected to fill it.
    pub(super) fn leave_skeleton(&mut self, effect: Effect, actuals: &[Actual], uses: &[Use]) {
        let position = match effect {
            Effect::Sketches => 0,
            Effect::Copies if !actuals[0].survey.is_ready() => 1,
            _ => return,
        };
        if uses[position] == Use::Bind && !actuals[position].survey.is_ready() {
            self.mark_skeleton(actuals[position].term);
        }
    }

    fn mark_skeleton(&mut self, term: ExprId) {
        if let Some(var) = self.var(self.expr(term)) {
            self.at.bindings[var].is_skeleton = true;
            self.at.bindings.set(Binding {
                var,
                state: State::Maybe,
                holes: self.at.bindings[var].holes,
            });
        }
    }
}
