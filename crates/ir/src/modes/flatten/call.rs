//! Flattens calls.

use hornflow_syntax::Span;
use smallvec::SmallVec;

use super::bindings::State;
use super::choice::{Actual, Choice, Preference, Use};
use super::code::{input, output};
use super::effects::Effect;
use super::faults::FaultKind;
use super::schedule::{Block, Outcome};
use super::{ExprId, Flattener, Request, ids};
use crate::model::definition::{Callee, Goal, GoalKind};
use crate::model::flat::{Op, Operand, ProcId, Reason, Var};
use crate::model::mode::{ArgMode, Mode, ModeSource};
use crate::model::predicate::{Asserts, ModeDeclaration, PredId, PredicateKind};
use crate::modes::procedures::{Entry, deciding_declarations};
use crate::source::project::Language;

fn declared(declaration: &ModeDeclaration) -> impl Iterator<Item = ArgMode> {
    declaration.args.iter().map(|arg| arg.mode)
}

impl<'a> Flattener<'a> {
    pub(super) fn call(&mut self, callee: Callee, goal: &Goal, forced: bool) -> Outcome {
        let mut actuals = SmallVec::<[Actual; 8]>::new();
        ids(goal.args).for_each(|term| actuals.push(self.actual(term)));
        if !forced && actuals.iter().any(|actual| actual.survey.promised()) {
            self.wait_for_promises(goal.args);
            return Err(Block::NoInput);
        }
        let (callee, arity) = (self.as_constraint(callee), goal.args.len);
        let row = if let Callee::Builtin(id) = callee { Some(id.get()) } else { None };
        let effect = row.and_then(Effect::of);
        let external = Op::External { callee, arity };
        let (mut choice, op, never_succeeds) = match callee {
            _ if effect == Some(Effect::Constrains) => {
                let allowed = [(0..arity).map(|_| ArgMode::In)];
                (self.choose(allowed, Preference::Unknown, &actuals, forced)?, external, false)
            }
            // A call that throws may be given unbound variables.
            _ if row.is_some_and(|row| row.never_succeeds) => {
                let allowed = [(0..arity).map(|_| ArgMode::Inspected)];
                (self.choose(allowed, Preference::Unknown, &actuals, true)?, external, true)
            }
            _ if let Some(modes) = row.map(|row| &row.modes).filter(|modes| !modes.is_empty()) => {
                let allowed = modes.iter().map(|modes| modes.iter().copied());
                (
                    self.choose(allowed, Preference::Tabled(&modes[0]), &actuals, forced)?,
                    external,
                    false,
                )
            }
            Callee::Defined(id) if self.has_modes(id) => {
                let (choice, op) = self.choose_defined(id, &actuals, forced)?;
                (choice, op.unwrap_or(external), self.program.predicate(id).never_succeeds)
            }
            _ => {
                let mode = |position| {
                    if position == 0 && callee == Callee::Variable {
                        ArgMode::Inspected
                    } else {
                        ArgMode::Either
                    }
                };
                let mut choice =
                    self.choose([(0..arity).map(mode)], Preference::Unknown, &actuals, forced)?;
                choice.replace(Use::Inspect, Use::Complete);
                self.note_unknown(callee, &choice, &actuals, goal);
                (choice, external, false)
            }
        };
        if op == external && choice.uses.contains(&Use::Force) {
            // With an input unbound, a bound output may flow back into it, as in `arg(1, T, a)`.
            let given =
                choice.uses.iter_mut().zip(&actuals).filter(|(_, actual)| actual.survey.is_ready());
            given
                .filter(|(usage, _)| **usage == Use::Bind)
                .for_each(|(usage, _)| *usage = Use::Read);
        }
        if let Some(Effect::Constrains | Effect::Equates) = effect {
            self.constrain(&actuals, &mut choice.uses);
        }
        let changed = effect
            .map_or(Vec::new(), |effect| self.changed_by(effect, callee, &actuals, goal.span));
        let notes = self.at.notes.len();
        if self.language == Language::Prolog {
            self.note_call(callee, row, op, &actuals, &choice.uses);
        }
        let atom = self.emit_call(op, &actuals, &choice.uses, &changed, goal.span);
        self.at.notes[notes..].iter_mut().for_each(|note| note.atom = atom);
        if let Some(effect) = effect {
            self.leave_skeleton(effect, &actuals, &choice.uses);
        }
        self.reachable &= !never_succeeds;
        Ok(())
    }

    fn has_modes(&self, id: PredId) -> bool {
        let callee = self.program.predicate(id);
        let is_foreign = !callee.declarations.is_empty() && self.language != Language::Mlp;
        !callee.dynamic && (is_foreign || !callee.definition.clauses.is_empty())
    }

    fn note_unknown(&mut self, callee: Callee, choice: &Choice, actuals: &[Actual], goal: &Goal) {
        let reason = match callee {
            // Whatever its modes are, a built-in that binds nothing here gives no flow.
            Callee::Builtin(_) if choice.uses.iter().all(|&usage| usage == Use::Read) => return,
            _ if self.language == Language::Prolog && self.binds_nothing(actuals) => return,
            Callee::Variable => Reason::RuntimeGoal,
            Callee::Defined(id) if self.program.predicate(id).dynamic => {
                let callee = self.program.predicate(id);
                let is_documented_hook = callee.multifile && !callee.declarations.is_empty();
                if callee.asserts <= Asserts::Facts || is_documented_hook {
                    return;
                }
                Reason::DynamicCallee
            }
            _ => Reason::UnknownCallee,
        };
        self.fault(FaultKind::Callee(reason, callee, goal.args.len), goal.span);
    }

    /// Whether a call is given no unbound variable that anything else uses.
    fn binds_nothing(&mut self, actuals: &[Actual]) -> bool {
        let mut is_bound = true;
        for actual in actuals {
            self.each_var(actual.term, |this, var, _| {
                let slot = &this.at.bindings[var];
                is_bound &= slot.is_void() || slot.state == State::Bound && slot.holes.len == 0;
            });
        }
        is_bound
    }

    /// The mode that a predicate is mostly called in. A recursive call tends to keep its caller's.
    fn usual_modes(&self, id: PredId) -> &'a [Mode] {
        if id == self.id { self.modes } else { self.table.primary(id) }
    }

    /// Chooses a mode, and gives the call of its procedure if the predicate has clauses.
    fn choose_defined(
        &mut self,
        id: PredId,
        actuals: &[Actual],
        forced: bool,
    ) -> Result<(Choice, Option<Op>), Block> {
        let (callee, table) = (self.program.predicate(id), self.table);
        if callee.definition.clauses.is_empty() {
            let first: SmallVec<[ArgMode; 16]> = declared(&callee.declarations[0]).collect();
            let allowed = callee.binding_declarations().map(declared);
            return Ok((self.choose(allowed, Preference::Tabled(&first), actuals, forced)?, None));
        }
        let preference = Preference::Defined {
            usual: self.usual_modes(id),
            is_grammar: callee.kind == PredicateKind::Grammar,
            pairs: table.pairs(id),
        };
        let source = deciding_declarations(callee).next().map(|first| first.source);
        let forced =
            forced || self.is_dead || callee.never_succeeds && self.language == Language::Prolog;
        let mut choice = if source.is_some() {
            self.choose(deciding_declarations(callee).map(declared), preference, actuals, forced)?
        } else {
            self.choose([actuals.iter().map(|_| ArgMode::Either)], preference, actuals, forced)?
        };
        if callee.never_succeeds && self.language == Language::Prolog {
            choice.replace(Use::Force, Use::Inspect);
        }
        let mut procedure = table.find(id, &choice.modes());
        // Dead code asks for no procedure of its own.
        if procedure.is_none() && (table.is_full(id) || self.is_dead) {
            let fixed = |&mode: &Mode| if mode == Mode::In { ArgMode::In } else { ArgMode::Out };
            let known = table.all_modes(id).take(if self.is_dead { 1 } else { usize::MAX });
            let allowed = known.map(|modes| modes.iter().map(fixed));
            choice = self.choose(allowed, preference, actuals, forced)?;
            procedure = table.find(id, &choice.modes());
        }
        if procedure.is_none() {
            let source = source.unwrap_or(ModeSource::Called);
            let callee = Entry { predicate: id, modes: choice.modes(), source };
            self.at.requests.push(Request { atom: u32::MAX, callee });
        }
        Ok((choice, Some(Op::Call(procedure.unwrap_or(REQUESTED)))))
    }

    /// Gives the index of the call's atom.
    fn emit_call(
        &mut self,
        op: Op,
        actuals: &[Actual],
        uses: &[Use],
        changed: &[Var],
        span: Span,
    ) -> u32 {
        let mut operands = SmallVec::<[Operand; 8]>::new();
        let mut results = SmallVec::<[ExprId; 8]>::new();
        // Unbound parts of the inputs, which the callee may bind, and whether it surely does.
        let mut parts = SmallVec::<[(Var, bool); 4]>::new();
        for (&Actual { term, survey, .. }, &usage) in actuals.iter().zip(uses) {
            if usage == Use::Bind {
                results.push(term);
                operands.push(output(Var(0)));
                continue;
            }
            if usage != Use::Inspect
                && (survey.unbound()
                    || !self.at.bindings.holes.is_empty()
                    || usage == Use::Complete)
            {
                self.unbound_parts(term, usage, &mut parts);
            }
            if usage == Use::Force {
                self.force_read(term);
            }
            operands.push(input(self.value(term)));
        }
        let atom = self.at.code.atoms.len() as u32;
        self.receive(&results, |this, results| {
            let places = operands.iter_mut().filter(|operand| operand.mode() == Mode::Out);
            places.zip(results).for_each(|(operand, result)| *operand = output(result.holder));
            for &(part, is_sure) in &parts {
                if this.at.bindings[part].state != State::Bound && !operands.contains(&output(part))
                {
                    operands.push(output(part));
                    if is_sure {
                        this.at.bindings.bind(part)
                    } else {
                        this.at.bindings.loosen(part)
                    }
                }
            }
            if !changed.is_empty() {
                let outputs = operands.iter().filter(|operand| operand.mode() == Mode::Out);
                let mut bound: SmallVec<[Var; 8]> = outputs.map(|operand| operand.var()).collect();
                bound.sort_unstable();
                let not_yet_bound = changed.iter().filter(|var| bound.binary_search(var).is_err());
                operands.extend(not_yet_bound.map(|&var| output(var)));
            }
            if op == Op::Call(REQUESTED)
                && let Some(request) = this.at.requests.last_mut()
            {
                request.atom = atom;
            }
            this.at.code.atom(op, operands.iter().copied(), span);
        });
        atom
    }

    fn unbound_parts(&mut self, term: ExprId, usage: Use, parts: &mut SmallVec<[(Var, bool); 4]>) {
        let mut written = SmallVec::<[Var; 8]>::new();
        self.each_var(term, |this, var, _| {
            let slot = &this.at.bindings[var];
            if slot.state != State::Bound {
                written.push(var);
                if !slot.is_void() && (usage == Use::Complete || !slot.is_readable()) {
                    parts.push((var, usage == Use::Complete && slot.state != State::Loose));
                }
            }
        });
        for hole in self.holes(term).into_iter().filter(|hole| !written.contains(hole)) {
            self.at.bindings.open(hole);
            parts.push((hole, false));
        }
    }

    /// The call that a meta-predicate makes of a closure. The inputs that it supplies come from
    /// its other arguments.
    pub(super) fn closure_call(
        &mut self,
        goal: &Goal,
        call: &'a Goal,
        supplied: u8,
        forced: bool,
    ) -> Outcome {
        if !forced && self.wait_for_promises(goal.args) {
            return Err(Block::NoInput);
        }
        let sources = self.values_among(goal.args, call.span);
        for (position, term) in ids(call.args).enumerate().rev().take(supplied.into()) {
            let is_input = match call.kind {
                GoalKind::Call(Callee::Defined(id)) if self.has_modes(id) => {
                    self.usual_modes(id)[position] == Mode::In
                }
                GoalKind::Call(Callee::Builtin(id)) => {
                    id.get().modes.first().is_some_and(|modes| modes[position] != ArgMode::Out)
                }
                _ => false,
            };
            if let Some(var) = self
                .var(self.expr(term))
                .filter(|&var| is_input && !self.at.bindings[var].is_readable())
            {
                if sources.is_empty() {
                    self.at.code.atom(Op::Receive, [output(var)], call.span);
                }
                self.at.code.either(Op::Assign, var, &sources);
                self.at.bindings.bind(var);
                // The meta-predicate may as well supply a variable that is still unbound.
                if self.language == Language::Prolog {
                    self.at.bindings.open(var);
                }
            }
        }
        // The meta-predicate may never call the closure, so what follows stays reachable.
        let reachable = self.reachable;
        self.goal(call, forced)?;
        self.reachable = reachable;
        Ok(())
    }
}

/// Stands for the procedure of a [`Request`] until it is granted.
const REQUESTED: ProcId = ProcId(u32::MAX);
