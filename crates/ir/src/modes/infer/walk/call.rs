//! The clues in calls, about both the caller's arguments and the callee's.

use hornflow_syntax::TermKind;
use smallvec::SmallVec;

use super::{Origin, Stage, State, Walk, whole};
use crate::builtins::Builtin;
use crate::builtins::Trait;
use crate::model::definition::{CLOSURE, Callee, Expr, Variable};
use crate::model::mode::ArgMode;
use crate::model::predicate::PredId;
use crate::modes::infer::clue::Clue;
use crate::modes::infer::slots::Slot;
use crate::modes::infer::tails::{Pair, end_of};

impl Walk<'_> {
    /// False if the callee never succeeds. All arguments are judged by the states before the call.
    pub(super) fn call(&mut self, callee: Callee, args: &[Expr]) -> bool {
        let is_threaded =
            matches!(args, [.., list, _] if self.state_of(list) == Some(State::Thread));
        let written = &args[..args.len() - if is_threaded { 2 } else { 0 }];
        let never_succeeds = match callee {
            Callee::Defined(id) if !self.slots.traits(id).is_only_a_name => {
                self.defined_call(id, written, is_threaded);
                self.slots.traits(id).never_succeeds
            }
            Callee::Builtin(id) => {
                let builtin = id.get();
                self.builtin_call(builtin, args);
                builtin.never_succeeds
            }
            _ => {
                self.unknown_call(written, usize::from(callee == Callee::Variable));
                false
            }
        };
        if let Some(rest) = args.last().and_then(Expr::variable).filter(|_| is_threaded) {
            self.set(rest, State::Thread);
        }
        !never_succeeds
    }

    fn defined_call(&mut self, id: PredId, args: &[Expr], is_threaded: bool) {
        let (slots, is_table) = (self.slots.of(id), self.slots.traits(id).is_table);
        let tails = self.open_tails(id, args);
        for (slot, arg) in slots.clone().zip(args) {
            if self.slots.is_open(slot)
                && !tails.iter().any(|&(tail, _)| arg.variable() == Some(tail))
                && let Some(clue) = self.shape(arg, id == self.id)
            {
                self.note(whole(slot), clue);
            }
            let is_nested = arg.variable().is_none();
            self.first_uses(arg, |this, origin| {
                this.note_stage(origin);
                if origin.slot == slot {
                    return this
                        .note(origin, if is_nested { Clue::Accumulated } else { Clue::Recurs });
                }
                let (down, up) = match (is_nested, is_table) {
                    (true, _) => (Clue::HandedDownInside, Clue::HandedOnInside),
                    (false, true) => (Clue::HandedDown, Clue::LookedUp),
                    (false, false) => (Clue::HandedDown, Clue::HandedOn),
                };
                this.link(Origin { slot, ..origin }, down, origin.slot);
                this.link(origin, up, slot);
            });
        }
        self.touch(args);
        tails.into_iter().for_each(|(tail, state)| self.set(tail, state));
        if let Some(direction) =
            self.slots.direction(self.id).filter(|_| is_threaded && id != self.id)
        {
            self.thread(direction, id, slots.end - 2);
        }
    }

    /// The fresh variables that a call is given as the tails of lists that may be unbound. Each is
    /// bound after the call exactly if its front was before it, and so takes that one's state.
    fn open_tails(&self, id: PredId, args: &[Expr]) -> SmallVec<[(Variable, State); 2]> {
        let open = |pair: &Pair| {
            let (front, tail) = (args.get(pair.front as usize)?, args.get(pair.tail as usize)?);
            let is_void = tail.name.as_str().starts_with('_');
            let tail = tail.variable().filter(|&tail| self.state(tail) == State::Fresh)?;
            match self.state(end_of(self.definition, front)?) {
                State::Fresh => Some((tail, State::Fresh)),
                State::Waiting { origin, .. } if !is_void => {
                    Some((tail, State::Waiting { origin, seen: true }))
                }
                _ => None,
            }
        };
        self.slots.pairs(id).iter().filter_map(open).collect()
    }

    /// Links a grammar rule's direction to the lists of a nonterminal that it calls.
    fn thread(&mut self, direction: Slot, callee: PredId, list: Slot) {
        self.link(whole(list), Clue::ThreadedDown, direction);
        self.link(whole(direction), Clue::ThreadedOn, list);
        if self.slots.direction(callee).is_none() {
            self.link(whole(list + 1), Clue::ThreadedDown, direction + 1);
        }
    }

    /// What an argument of a call says by itself of the callee.
    fn shape(&self, arg: &Expr, is_recursive: bool) -> Option<Clue> {
        let (given, recursive) = match self.state_of(arg) {
            Some(State::Fresh) => (Clue::GivenFresh, Clue::RecursOnFresh),
            Some(State::Bound | State::Used(_)) => (Clue::GivenBound, Clue::RecursOnBound),
            Some(State::Shared { .. }) => (Clue::GivenShared, Clue::RecursOnShared),
            Some(State::Waiting { .. } | State::Thread | State::Supplied) => return None,
            None if arg.kind == TermKind::EmptyList => (Clue::GivenEmptyList, Clue::RecursOnTerm),
            None if arg.ground => (Clue::GivenConstant, Clue::RecursOnTerm),
            None if self.has(arg, |state| state == State::Fresh) => {
                (Clue::GivenPattern, Clue::RecursOnPattern)
            }
            None => (Clue::GivenTerm, Clue::RecursOnTerm),
        };
        Some(if is_recursive { recursive } else { given })
    }

    fn builtin_call(&mut self, builtin: &Builtin, args: &[Expr]) {
        let fitting = self.fitting_modes(builtin, args);
        if fitting.is_empty() {
            return self.unknown_call(args, 0);
        }
        for (position, arg) in args.iter().enumerate() {
            let usual = fitting[0][position];
            let is_sure = fitting[1..].iter().all(|modes| modes[position] == usual);
            let is_either = fitting.iter().any(|modes| modes[position] == ArgMode::Either);
            if position + 2 == args.len()
                && self.state_of(arg) == Some(State::Thread)
                && let Some(direction) = self.slots.direction(self.id).filter(|_| is_sure)
            {
                self.note(
                    whole(direction),
                    if usual == ArgMode::Out { Clue::Emits } else { Clue::Consumes },
                );
            }
            self.first_uses(arg, |this, origin| {
                let clue = match (usual, is_sure) {
                    (ArgMode::Inspected, _) if builtin.is(Trait::ExpectsUnbound) => {
                        Clue::MayBeUnbound
                    }
                    (ArgMode::Inspected, _) => Clue::Inspected,
                    (ArgMode::In, true) => Clue::Read,
                    (ArgMode::In, false) if arg.variable().is_none() && is_either => Clue::Queried,
                    (ArgMode::In, false) => Clue::UsuallyRead,
                    (ArgMode::Out, true) => Clue::Computed,
                    (ArgMode::Out, false) => Clue::UsuallyComputed,
                    (ArgMode::Either, _) if arg.variable().is_none() => Clue::Queried,
                    (ArgMode::Either, _) => Clue::ReadOrComputed,
                };
                this.note(origin, clue);
                this.note_stage(origin);
            });
        }
        for (arg, &mode) in args.iter().zip(fitting[0]) {
            if mode == ArgMode::Inspected { self.only_look_at(arg) } else { self.touch(&[*arg]) }
        }
    }

    /// The modes that best fit what is known to be bound or fresh, the usual one first.
    fn fitting_modes<'b>(
        &self,
        builtin: &'b Builtin,
        args: &[Expr],
    ) -> SmallVec<[&'b [ArgMode]; 4]> {
        let mut modes: SmallVec<[&[ArgMode]; 4]> =
            builtin.modes.iter().map(|modes| &**modes).collect();
        if modes.len() > 1 {
            let misfit = |(arg, mode): (&Expr, &ArgMode)| match mode {
                ArgMode::In if self.has(arg, |state| state == State::Fresh) => 4,
                ArgMode::Out => u32::from(!self.has(arg, |state| {
                    !matches!(state, State::Bound | State::Used(_) | State::Shared { .. })
                })),
                _ => 0,
            };
            let cost = |modes: &[ArgMode]| args.iter().zip(modes).map(misfit).sum::<u32>();
            let least = modes.iter().map(|modes| cost(modes)).min();
            modes.retain(|modes| Some(cost(modes)) == least);
        }
        modes
    }

    /// A call whose first `closures` arguments are what is called. No rewrite can move the
    /// arguments of a callee without source, so their positions are evidence like any other.
    fn unknown_call(&mut self, args: &[Expr], closures: usize) {
        let has_result = args.iter().any(|arg| self.state_of(arg) == Some(State::Fresh));
        for (position, arg) in args.iter().enumerate() {
            let is_last = position + 1 == args.len() && position > closures;
            let clue = match arg.variable() {
                _ if position < closures => Clue::Read,
                None if arg.name.as_str() == CLOSURE => Clue::Read,
                Some(_) if is_last && !has_result => Clue::LastOfUnknown,
                _ => Clue::HandedToUnknown,
            };
            self.first_uses(arg, |this, origin| {
                this.note(origin, clue);
                this.note_stage(origin);
            });
        }
        self.touch(args);
    }

    fn note_stage(&mut self, origin: Origin) {
        match self.stage {
            Stage::Guard => self.note(origin, Clue::FirstInGuard),
            Stage::Last => self.note(origin, Clue::FirstInLastGoal),
            Stage::Body => {}
        }
    }
}
