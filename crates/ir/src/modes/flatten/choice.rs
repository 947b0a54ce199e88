//! Chooses the mode of a call from what its callee allows and what is bound.

use smallvec::SmallVec;

use super::bindings::{Claim, State};
use super::schedule::Block;
use super::terms::VarStates;
use super::{ExprId, Flattener};
use crate::model::mode::{ArgMode, Mode, Modes};
use crate::modes::infer::tails::Pair;
use crate::source::project::Language;

/// How a call treats one argument.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Use {
    Read,
    /// Read as it stands. Its unbound parts carry nothing.
    Inspect,
    /// Read as it stands, and its unbound parts are bound.
    Complete,
    /// Read, though it is not ready.
    Force,
    Bind,
}

impl Use {
    pub fn mode(self) -> Mode {
        if self == Use::Bind { Mode::Out } else { Mode::In }
    }
}

/// An argument of a call, with the state of its variables before the call.
#[derive(Clone, Copy)]
pub(super) struct Actual {
    pub term: ExprId,
    pub survey: VarStates,
    is_variable: bool,
    is_loose: bool,
}

/// The modes that a callee prefers, which decide an argument that it takes either way.
#[derive(Clone, Copy)]
pub(super) enum Preference<'m> {
    /// It has clauses, so a procedure can be made for any pattern. These are its usual modes.
    Defined {
        usual: &'m [Mode],
        is_grammar: bool,
        pairs: &'m [Pair],
    },
    /// It has no clauses. These are the modes listed first.
    Tabled(&'m [ArgMode]),
    Unknown,
}

/// One way to make a call.
pub(super) struct Choice {
    pub uses: SmallVec<[Use; 16]>,
    /// Inputs that are not ready.
    missing: u32,
    /// Outputs that are bound already, and must be tested.
    implied: u32,
    /// Arguments that are unbound, but usually inputs.
    unusual: u32,
}

impl Choice {
    pub fn replace(&mut self, old: Use, new: Use) {
        self.uses.iter_mut().filter(|usage| **usage == old).for_each(|usage| *usage = new);
    }

    pub fn modes(&self) -> Modes {
        let mut modes = Modes::from_elem(Mode::In, self.uses.len());
        modes.iter_mut().zip(&self.uses).for_each(|(mode, usage)| *mode = usage.mode());
        modes
    }
}

impl Flattener<'_> {
    #[inline(always)]
    pub(super) fn actual(&mut self, term: ExprId) -> Actual {
        let var = self.var(self.expr(term));
        let is_loose = var.is_some_and(|var| self.at.bindings[var].state == State::Loose);
        Actual { term, survey: self.survey(term), is_variable: var.is_some(), is_loose }
    }

    /// The best of the allowed modes, the first among equals. There must be one.
    pub(super) fn choose<M: Iterator<Item = ArgMode>>(
        &mut self,
        allowed: impl IntoIterator<Item = M>,
        preference: Preference<'_>,
        actuals: &[Actual],
        forced: bool,
    ) -> Result<Choice, Block> {
        let waits = self.at.waits.len();
        let mut best: Option<Choice> = None;
        for modes in allowed {
            let choice = self.consider(modes, preference, actuals, forced);
            let cost = |choice: &Choice| (choice.missing, choice.unusual, choice.implied);
            if cost(&choice) == (0, 0, 0) {
                return Ok(choice);
            } else if best.as_ref().is_none_or(|best| cost(&choice) < cost(best)) {
                best = Some(choice);
            }
        }
        let best = best.expect("a callee has at least one mode");
        // In the paper's language a call waits for nothing but a delayed unification.
        let is_pending = |actual: &Actual| actual.survey.shaped() || actual.survey.awaited();
        let may_wait = self.at.waits.len() > waits
            && (self.language != Language::Mlp || actuals.iter().any(is_pending));
        match (best.missing, best.unusual) {
            (1.., _) if may_wait => Err(Block::NoInput),
            (0, 1..) if may_wait => Err(Block::UnusualMode),
            _ => Ok(best),
        }
    }

    fn consider(
        &mut self,
        modes: impl Iterator<Item = ArgMode>,
        preference: Preference<'_>,
        actuals: &[Actual],
        forced: bool,
    ) -> Choice {
        let mut choice = Choice { uses: SmallVec::new(), missing: 0, implied: 0, unusual: 0 };
        for (position, (mode, actual)) in modes.zip(actuals).enumerate() {
            let survey = actual.survey;
            let is_usually_input = match preference {
                Preference::Defined { usual, .. } => usual[position] == Mode::In,
                Preference::Tabled(first) => {
                    matches!(first[position], ArgMode::In | ArgMode::Inspected)
                }
                Preference::Unknown => true,
            };
            let is_readable = survey.is_ready()
                || !survey.unbound() && !actual.is_variable && self.language == Language::Prolog;
            let read = if is_readable { Use::Read } else { Use::Force };
            let (usage, is_unusual) = match mode {
                ArgMode::In | ArgMode::Either
                    if (forced || survey.void()) && is_open_tail(preference, actuals, position) =>
                {
                    (Use::Inspect, false)
                }
                ArgMode::In => (read, false),
                ArgMode::Out => {
                    (Use::Bind, is_usually_input && actual.is_variable && survey.shaped())
                }
                ArgMode::Inspected => (Use::Inspect, false),
                ArgMode::Either => either(preference, actuals, position, read),
            };
            let is_shaping =
                survey.shaped() && (usage == Use::Inspect || mode == ArgMode::Out && is_unusual);
            let is_missing = usage == Use::Force || is_shaping && !forced;
            choice.missing += u32::from(is_missing);
            choice.unusual += u32::from(is_unusual && !forced);
            choice.implied += u32::from(usage == Use::Bind && survey.is_ready());
            choice.uses.push(usage);
            if !forced && (is_missing || is_unusual) {
                self.wait_for(actual.term, if is_missing { Claim::Shaped } else { Claim::Awaited });
            }
        }
        choice
    }
}

/// The use of an argument that may go either way, and whether the call would rather wait for it.
fn either(
    preference: Preference<'_>,
    actuals: &[Actual],
    position: usize,
    read: Use,
) -> (Use, bool) {
    let Actual { survey, is_variable, is_loose, .. } = actuals[position];
    let is_partial = !is_variable && survey.bound();
    let Preference::Defined { usual, is_grammar, .. } = preference else {
        let usage = match preference {
            _ if is_loose => Use::Complete,
            _ if survey.is_ready() => Use::Read,
            Preference::Unknown if is_variable && survey.shaped() => Use::Force,
            _ if is_partial || survey.maybe() => Use::Complete,
            _ => Use::Bind,
        };
        return (usage, false);
    };
    let is_input = usual[position] == Mode::In;
    if is_grammar && position + 2 >= actuals.len() {
        let partner = 2 * actuals.len() - 3 - position;
        let partner_is_ready = actuals[partner].survey.is_ready();
        match (survey.is_ready(), partner_is_ready) {
            (true, true) => return (if is_input { Use::Read } else { Use::Bind }, false),
            (false, _) if is_variable && !survey.maybe() && !(survey.shaped() && is_input) => {
                return (Use::Bind, !partner_is_ready);
            }
            _ => {}
        }
    }
    if survey.is_ready() && !is_loose {
        (Use::Read, false)
    } else if !is_input {
        (Use::Bind, false)
    } else if read == Use::Read || is_partial || survey.maybe() || is_variable && survey.shaped() {
        (read, false)
    } else {
        // With an output unbound too, this may be the tail of a difference list, which is bound later.
        let owes_output = || {
            usual
                .iter()
                .zip(actuals)
                .any(|(&mode, other)| mode == Mode::Out && other.survey.unbound())
        };
        (Use::Bind, survey.unbound() && (survey.awaited() || !is_variable || owes_output()))
    }
}

/// Whether an argument is the unbound tail of a difference list that the call builds. It stays a
/// hole, for a later goal to bind.
fn is_open_tail(preference: Preference<'_>, actuals: &[Actual], position: usize) -> bool {
    let Preference::Defined { usual, is_grammar, pairs } = preference else { return false };
    let is_last_list = is_grammar && position + 1 == actuals.len();
    let is_built = |front: usize| usual[front] == Mode::Out && !actuals[front].survey.is_ready();
    let Actual { survey, is_variable, .. } = actuals[position];
    is_variable
        && !survey.is_ready()
        && usual[position] == Mode::In
        && (is_last_list && is_built(position - 1)
            || pairs
                .iter()
                .any(|pair| pair.tail as usize == position && is_built(pair.front as usize)))
}
