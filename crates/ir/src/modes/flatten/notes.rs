//! What a Prolog call means for its unbound inputs, and which store it uses.

use super::bindings::State;
use super::choice::{Actual, Use};
use super::faults::FaultKind;
use super::{ExprId, Flattener};
use crate::builtins::{Access, Builtin, Store, Trait};
use crate::model::definition::Callee;
use crate::model::flat::{Approximation, Op, Reason};
use crate::model::origin::Place;
use crate::modes::sharing::{Key, Note, NoteKind};

impl Flattener<'_> {
    /// Comes before the call's atom is made, whose index the new notes then need.
    pub(super) fn note_call(
        &mut self,
        callee: Callee,
        row: Option<&Builtin>,
        op: Op,
        actuals: &[Actual],
        uses: &[Use],
    ) {
        if let Some(access) = row.and_then(|row| row.access).filter(|it| !it.store.is_in_place()) {
            // The term that is read from a global variable may be changed in place.
            let may_change = access.writes.is_some() || access.store == Store::Global;
            self.note(NoteKind::Key { key: self.key(access, actuals), may_change });
        }
        if let Callee::Defined(id) = callee
            && let Op::External { .. } = op
            && let Some(key) = Key::of_accessor(self.program.predicate(id))
        {
            self.note(NoteKind::Key { key, may_change: true });
        }
        let unready =
            actuals.iter().zip(uses).enumerate().filter(|(_, it)| !it.0.survey.is_ready());
        for (position, (actual, usage)) in unready {
            match (usage, row) {
                (Use::Force, _) => self.unbound_input(actual.term, position, row, op),
                (Use::Inspect, Some(row)) if actuals.len() == 1 => self.test(row, actual.term),
                (Use::Inspect, _) => {
                    let is_kept = row.is_none_or(|row| {
                        row.hands_on(position) && uses.contains(&Use::Bind)
                            || row.access.is_some_and(|it| {
                                it.store == Store::Global || it.store.is_in_place()
                            })
                    });
                    if is_kept {
                        self.force_read(actual.term);
                    }
                }
                _ => {}
            }
        }
    }

    fn note(&mut self, kind: NoteKind) {
        self.at.notes.push(Note { atom: u32::MAX, kind });
    }

    fn test(&mut self, row: &Builtin, term: ExprId) {
        if self.verdict(row, term) == Some(false) {
            self.die();
        }
        if let Some(var) = self.var(self.expr(term)) {
            self.at.bindings[var].is_tested |= row.is(Trait::TestsBinding);
        }
    }

    /// An unbound part of an input is a hole. A callee may need the input itself, and arithmetic
    /// needs all of it.
    fn unbound_input(&mut self, term: ExprId, position: usize, row: Option<&Builtin>, op: Op) {
        let is_whole = self.expr(term).variable().is_some();
        let is_needed = match row {
            Some(row) if row.is(Trait::Evaluates) => true,
            Some(row) => is_whole && (row.is(Trait::Strict) || !row.is(Trait::Pure)),
            None => is_whole,
        };
        self.each_var(term, |this, var, at| {
            let slot = &this.at.bindings[var];
            if !is_needed || slot.state != State::Free || slot.is_hole || slot.is_void() {
                return;
            }
            if let Op::Call(_) = op {
                let place = Place { file: this.file, span: at };
                let subject = slot.name.map(|name| (name, None));
                let fault = Approximation { reason: Reason::IllModed, subject, place };
                this.note(NoteKind::Unbound(position as u32, fault));
            } else {
                this.fault(FaultKind::Read(var, State::Free), at);
            }
        });
    }

    /// A clause is kept under its head's name and arity, and a message under no key.
    fn key(&self, access: Access, actuals: &[Actual]) -> Key {
        let position = match access.store {
            Store::Database => access.reads.or(access.writes),
            Store::Message => None,
            _ => access.key,
        };
        let mut term = position.map(|position| self.expr(actuals[position].term));
        while let Some(whole) = term.filter(|term| term.arity == 2) {
            term = match (whole.name.as_str(), self.definition.exprs(whole.args())) {
                (":", [_, inner]) | (":-", [inner, _]) => Some(inner),
                _ => break,
            };
        }
        let name =
            term.filter(|term| term.variable().is_none()).map(|term| (term.name, term.arity));
        Key { store: access.store, name }
    }
}
