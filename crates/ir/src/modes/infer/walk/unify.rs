//! The clues in unifications.

use super::{Origin, Stage, State, Walk};
use crate::model::definition::Expr;
use crate::modes::infer::clue::Clue;

impl Walk<'_> {
    pub(super) fn unify(&mut self, left: &Expr, right: &Expr) {
        let rank = |state| match state {
            Some(State::Thread) => 0,
            Some(State::Fresh) => 1,
            Some(State::Waiting { .. }) => 2,
            Some(_) => 3,
            None => 4,
        };
        let in_order = rank(self.state_of(left)) <= rank(self.state_of(right));
        let (side, other) = if in_order { (left, right) } else { (right, left) };
        match (self.state_of(side), self.state_of(other)) {
            (Some(State::Thread), _) => return self.terminals(other),
            (Some(State::Fresh), Some(_)) => return self.alias(side, other),
            (Some(State::Fresh), None) => {
                // Its fresh variables are holes, which later goals fill.
                self.first_uses(other, |this, origin| this.note(origin, Clue::BuiltInto));
                self.only_look_at(other);
                return self.touch(&[*side]);
            }
            (Some(State::Waiting { origin, .. }), _) => {
                self.unify_argument(origin, other);
                return self.touch(&[*side]);
            }
            _ => {
                self.first_uses(side, |_, _| {});
                self.first_uses(other, |this, origin| this.note(origin, Clue::Extracted));
            }
        }
        self.touch(&[*side, *other]);
    }

    /// The first use of an argument, as one side of a unification.
    fn unify_argument(&mut self, origin: Origin, term: &Expr) {
        let is_open = self.has(term, |state| state == State::Fresh);
        let clue = match (self.stage == Stage::Guard, is_open) {
            (true, true) => Clue::TakenApartInGuard,
            (true, false) => Clue::UnifiedInGuard,
            (false, true) => Clue::TakenApart,
            (false, false) => Clue::Unified,
        };
        let is_compound = term.variable().is_none();
        if is_compound || !matches!(self.state_of(term), Some(State::Waiting { .. })) {
            self.note(origin, clue);
        }
        let holder = Origin { part: origin.part || is_compound, ..origin };
        self.first_uses(term, |this, other| this.share(holder, other));
        self.touch_but_fresh(term, State::Waiting { origin: holder, seen: true });
    }

    /// A collection and one of its elements, which has the collection's mode.
    pub(super) fn element(&mut self, collection: &Expr, element: &Expr) {
        if self.state_of(element) != Some(State::Fresh) {
            self.first_uses(collection, |this, origin| this.note(origin, Clue::Computed));
        } else if collection.variable().is_some() {
            self.alias(element, collection);
        } else if !self.has(collection, |state| state == State::Fresh) {
            self.first_uses(collection, |this, origin| this.note(origin, Clue::BuiltInto));
            self.touch(&[*element]);
        }
        self.touch(&[*collection]);
    }

    /// Lets the variable `new` stand for the variable `old`.
    fn alias(&mut self, new: &Expr, old: &Expr) {
        if let (Some(variable), Some(state)) = (new.variable(), self.state_of(old)) {
            self.only_look_at(old);
            self.set(variable, state);
        }
    }

    /// What a grammar rule's list is unified with: terminals, and then the rest of the list.
    fn terminals(&mut self, list: &Expr) {
        let mut list = *list;
        let Some(direction) = self.slots.direction(self.id) else { return };
        while let [terminal, rest] = self.definition.exprs(list.args()) {
            let about = Origin { slot: direction, part: terminal.variable().is_none() };
            if self.has(terminal, |state| state == State::Fresh) {
                self.note(about, Clue::FreshTerminal);
            } else if self.has(terminal, |state| matches!(state, State::Bound | State::Used(_))) {
                self.note(about, Clue::BoundTerminal);
            }
            self.first_uses(terminal, |this, origin| {
                this.link(about, Clue::ArgumentTerminal, origin.slot);
                this.link(
                    origin,
                    if about.part { Clue::InTerminal } else { Clue::Terminal },
                    direction,
                );
            });
            self.touch(&[*terminal]);
            list = *rest;
        }
        if let Some(rest) = list.variable() {
            self.set(rest, State::Thread);
        }
    }
}
