//! Orders a conjunction so that variables are bound before they are read.
//!
//! Goals keep their text order unless one is blocked. A delayed goal claims its variables, so that
//! later goals do not take for fresh what Prolog would have bound by then.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::bindings::{Claim, State};
use super::{ExprId, Flattener};
use crate::model::definition::{Goal, GoalKind};
use crate::model::flat::{Step, Var};
use crate::model::origin::IdxRange;
use crate::source::project::Language;

/// How many delayed goals are looked at to choose the one to force.
const WINDOW: usize = 64;

/// Why a goal cannot run yet, from the cheapest to force to the dearest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Block {
    /// It can run now, but in a less usual mode.
    UnusualMode,
    /// A unification of which neither side is ready.
    NoDirection,
    /// An input is missing.
    NoInput,
}

pub(super) type Outcome = Result<(), Block>;

/// A variable that a blocked goal waits for. With [`Claim::Promised`], the promise is another goal's.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Wait {
    pub var: Var,
    pub claim: Claim,
}

struct Delayed<'a> {
    goal: &'a Goal,
    /// None once it has run.
    block: Option<Block>,
    is_woken: bool,
    waits: SmallVec<[Wait; 4]>,
    claims: SmallVec<[Wait; 4]>,
}

/// The delayed goals of one conjunction, in text order.
#[derive(Default)]
struct Agenda<'a> {
    goals: Vec<Delayed<'a>>,
    /// All goals before this one have run.
    first: usize,
    /// Most conjunctions delay no goal, and never make this.
    waiting: Option<HashMap<Var, SmallVec<[u32; 2]>>>,
    woken: BinaryHeap<Reverse<u32>>,
}

impl Agenda<'_> {
    #[inline]
    fn is_done(&self) -> bool {
        self.first == self.goals.len()
    }

    fn wake(&mut self, var: Var) {
        let Some(waiting) = self.waiting.as_mut().and_then(|all| all.remove(&var)) else { return };
        for index in waiting {
            let delayed = &mut self.goals[index as usize];
            if delayed.block.is_some() && !std::mem::replace(&mut delayed.is_woken, true) {
                self.woken.push(Reverse(index));
            }
        }
    }

    /// The goal to force when none can run.
    fn choose(&self, language: Language) -> usize {
        let window = || self.goals.iter().enumerate().skip(self.first).take(WINDOW);
        let first_with = |wanted: fn(Block) -> bool| {
            window().find(|(_, delayed)| delayed.block.is_some_and(wanted))
        };
        let cheap = first_with(|block| block == Block::UnusualMode)
            .filter(|_| language == Language::Mercury);
        let Some((index, next)) = cheap.or_else(|| first_with(|block| block != Block::NoDirection))
        else {
            return self.first;
        };
        let waits = &next.waits[..next.waits.len().min(WINDOW)];
        let supplies_next = |delayed: &Delayed<'_>| {
            let is_needed = |claim: &Wait| waits.iter().any(|wait| wait.var == claim.var);
            delayed.block == Some(Block::NoDirection)
                && delayed.claims.iter().take(WINDOW).any(is_needed)
        };
        let supplier = window()
            .find(|(_, delayed)| next.block == Some(Block::NoInput) && supplies_next(delayed));
        supplier.map_or(index, |(index, _)| index)
    }
}

impl<'a> Flattener<'a> {
    /// Flattens `first`, or a condition and its `then`.
    pub(super) fn conjunction(
        &mut self,
        first: &'a Goal,
        then: Option<&'a Goal>,
        forced: bool,
    ) -> Outcome {
        let mut agenda = Agenda::default();
        let trail = self.at.bindings.trail.len();
        self.offer(&mut agenda, first, forced && then.is_none());
        if let Some(then) = then {
            if self.language == Language::Mercury && !forced && self.at.bindings.trail.len() > trail
            {
                let bound = self.at.bindings.trail[trail..].to_vec();
                if self.wait_for_outsiders(&[first, then], &bound) {
                    return Err(Block::UnusualMode);
                }
            }
            self.at.code.steps.push(Step::Then);
            self.offer(&mut agenda, then, forced);
        }
        while !agenda.is_done() {
            if !forced && self.reachable && self.fuel > 0 {
                return Err(self.give_up(&agenda));
            }
            let index = agenda.choose(self.language);
            self.retry(&mut agenda, index, true);
            self.run_woken(&mut agenda);
        }
        Ok(())
    }

    /// Runs a goal or delays it. The last goal has no later one to wait for.
    fn offer(&mut self, agenda: &mut Agenda<'a>, goal: &'a Goal, is_last: bool) {
        if let GoalKind::And | GoalKind::Wrap(_) = goal.kind {
            let children = self.definition.goals(goal.children);
            for (child, count) in children.iter().zip(1..) {
                self.offer(agenda, child, is_last && count == children.len());
            }
        } else if let Err((block, waits)) = self.attempt(agenda, goal, is_last && agenda.is_done())
        {
            agenda.goals.push(Delayed {
                goal,
                block: Some(block),
                is_woken: false,
                waits,
                claims: SmallVec::new(),
            });
            self.delay(agenda, agenda.goals.len() - 1);
        } else if !agenda.is_done() {
            self.run_woken(agenda);
        }
    }

    fn attempt(
        &mut self,
        agenda: &mut Agenda<'a>,
        goal: &'a Goal,
        forced: bool,
    ) -> Result<(), (Block, SmallVec<[Wait; 4]>)> {
        let (start, waits) = (self.checkpoint(), self.at.waits.len());
        if let Err(block) = self.goal(goal, forced || self.fuel == 0) {
            self.roll_back(start);
            return Err((block, self.at.waits.drain(waits..).collect()));
        }
        self.at.waits.truncate(waits);
        if !agenda.is_done() {
            self.at.bindings.trail[start.bindings.trail..]
                .iter()
                .for_each(|changed| agenda.wake(changed.var));
        }
        Ok(())
    }

    fn run_woken(&mut self, agenda: &mut Agenda<'a>) {
        while let Some(Reverse(index)) = agenda.woken.pop() {
            agenda.goals[index as usize].is_woken = false;
            if agenda.goals[index as usize].block.is_some() {
                self.retry(agenda, index as usize, false);
            }
        }
    }

    fn retry(&mut self, agenda: &mut Agenda<'a>, index: usize, forced: bool) {
        let released = std::mem::take(&mut agenda.goals[index].claims);
        self.release(&released);
        agenda.goals[index].block = None;
        if let Err((block, waits)) = self.attempt(agenda, agenda.goals[index].goal, forced) {
            (agenda.goals[index].block, agenda.goals[index].waits) = (Some(block), waits);
            self.delay(agenda, index);
        }
        for Wait { var, claim } in released {
            if !self.at.bindings[var].is(claim) {
                agenda.wake(var);
            }
        }
        while agenda.goals.get(agenda.first).is_some_and(|delayed| delayed.block.is_none()) {
            agenda.first += 1;
        }
    }

    /// Notes what a goal waits for, and promises its other variables.
    fn delay(&mut self, agenda: &mut Agenda<'a>, index: usize) {
        let delayed = &mut agenda.goals[index];
        self.fuel = self.fuel.saturating_sub(delayed.waits.len());
        let waiting = agenda.waiting.get_or_insert_default();
        delayed
            .waits
            .iter()
            .for_each(|wait| waiting.entry(wait.var).or_default().push(index as u32));
        // In Mercury, text order says nothing of which goal binds a variable.
        if self.language == Language::Mercury {
            return;
        }
        let bindings = &mut self.at.bindings;
        for &wait in &delayed.waits {
            let slot = &mut bindings[wait.var];
            slot.tally = 1;
            if wait.claim != Claim::Promised
                && !std::mem::replace(&mut slot.claims[wait.claim as usize], true)
            {
                delayed.claims.push(wait);
            }
        }
        self.definition.each_goal(delayed.goal, &mut |goal| {
            self.fuel = self.fuel.saturating_sub(1 + goal.args.len as usize);
            for term in self.definition.exprs(goal.args) {
                self.definition.each_variable(term, &mut |variable, _| {
                    let (var, claim) = (Var(variable.0), Claim::Promised);
                    let slot = &mut bindings[var];
                    if !slot.is_readable()
                        && slot.tally == 0
                        && !std::mem::replace(&mut slot.claims[claim as usize], true)
                    {
                        delayed.claims.push(Wait { var, claim });
                    }
                });
            }
        });
        delayed.waits.iter().for_each(|wait| bindings[wait.var].tally = 0);
    }

    fn release(&mut self, claims: &[Wait]) {
        claims
            .iter()
            .for_each(|held| self.at.bindings[held.var].claims[held.claim as usize] = false);
    }

    /// Blocks the whole conjunction on what its goals wait for from outside it.
    fn give_up(&mut self, agenda: &Agenda<'a>) -> Block {
        let delayed = &agenda.goals[agenda.first..];
        delayed.iter().for_each(|delayed| self.release(&delayed.claims));
        let mut whole = None;
        for delayed in delayed {
            let Some(block) = delayed.block else { continue };
            let bindings = &self.at.bindings;
            let is_inner = |wait: &Wait| {
                wait.claim == Claim::Promised && !bindings[wait.var].is(Claim::Promised)
            };
            self.at.waits.extend(delayed.waits.iter().filter(|wait| !is_inner(wait)));
            if !delayed.waits.iter().any(is_inner) {
                whole = Some(self.combine(whole, block));
            }
        }
        whole.unwrap_or(Block::NoInput)
    }

    /// Why a goal is blocked, given why its parts are.
    pub(super) fn combine(&self, so_far: Option<Block>, part: Block) -> Block {
        let pick = if self.language == Language::Mercury { Ord::min } else { Ord::max };
        so_far.map_or(part, |so_far| pick(so_far, part))
    }

    /// Waits for the unbound variables of a term that no goal has promised.
    pub(super) fn wait_for(&mut self, term: ExprId, claim: Claim) {
        self.each_var(term, |this, var, _| {
            let slot = &this.at.bindings[var];
            if !slot.is_readable() && !slot.is_void() {
                let claim = if slot.is(Claim::Promised) { Claim::Promised } else { claim };
                this.at.waits.push(Wait { var, claim });
            }
        });
    }

    /// Waits for the variables that delayed goals have promised, and says whether there are any.
    pub(super) fn wait_for_promises(&mut self, terms: IdxRange) -> bool {
        let before = self.at.waits.len();
        for term in self.definition.exprs(terms) {
            self.definition.each_variable(term, &mut |variable, _| {
                let (var, claim) = (Var(variable.0), Claim::Promised);
                let slot = &self.at.bindings[var];
                self.at.waits.extend(
                    (slot.state != State::Bound && slot.is(claim)).then_some(Wait { var, claim }),
                );
            });
        }
        self.at.waits.len() > before
    }
}
