//! What goes wrong in flattening, as approximations and, in the strict languages, as errors.

use hashbrown::{HashMap, HashSet};
use hornflow_syntax::{Diagnostic, Span};

use super::bindings::State;
use super::{Flattener, code};
use crate::model::definition::{Callee, Clause};
use crate::model::flat::{Approximation, Reason, Var};
use crate::model::mode::Mode;
use crate::model::origin::{FileId, Place};
use crate::source::project::Language;

#[derive(Clone, Copy)]
pub(super) struct Fault {
    kind: FaultKind,
    span: Span,
}

#[derive(Clone, Copy)]
pub(super) enum FaultKind {
    /// A variable is read in this state.
    Read(Var, State),
    /// An output holds a variable that ends the clause in this state.
    Output(Var, State),
    /// An explicit unification binds a variable that is bound.
    Rebound(Var),
    /// A side of an explicit unification has the wrong form.
    Expected(&'static str),
    /// A callee of this arity has no known modes.
    Callee(Reason, Callee, u32),
}

impl Flattener<'_> {
    pub(super) fn fault(&mut self, kind: FaultKind, span: Span) {
        let is_excused = match kind {
            FaultKind::Output(..) => !self.reachable,
            FaultKind::Read(..) => !self.reachable && self.language == Language::Mercury,
            _ => false,
        };
        if !is_excused {
            self.at.faults.push(Fault { kind, span });
        }
    }

    /// Hands over the faults of the clause whose code begins at `start`.
    pub(super) fn report(
        &mut self,
        clause: &Clause,
        start: code::Mark,
        approximations: &mut Vec<Approximation>,
        errors: &mut Vec<(FileId, Diagnostic)>,
    ) {
        if self.at.faults.is_empty() {
            return;
        }
        let is_strict = self.language != Language::Prolog
            && self.definition.approximations.is_empty()
            && !self.definition.unchecked;
        let binders = if is_strict { self.first_binders(start) } else { HashMap::new() };
        let mut seen = HashSet::new();
        for fault in std::mem::take(&mut self.at.faults) {
            if let FaultKind::Read(var, _) | FaultKind::Output(var, _) = fault.kind
                && !seen.insert((var, std::mem::discriminant(&fault.kind)))
            {
                continue;
            }
            let named = |var: Var| self.at.bindings[var].name.map(|name| (name, None));
            let (reason, subject) = match fault.kind {
                FaultKind::Read(var, _) => (Reason::IllModed, named(var)),
                FaultKind::Rebound(var) => (Reason::Rebound, named(var)),
                FaultKind::Output(var, _) => (Reason::UnboundOutput, named(var)),
                FaultKind::Expected(_) => (Reason::IllModed, None),
                FaultKind::Callee(reason, Callee::Variable, _) => (reason, None),
                FaultKind::Callee(reason, callee, arity) => {
                    (reason, Some((self.program.callee_name(callee), Some(arity))))
                }
            };
            let place = Place { file: clause.file, span: fault.span };
            approximations.push(Approximation { reason, subject, place });
            if is_strict {
                errors
                    .extend(self.error(fault, clause, &binders).map(|error| (clause.file, error)));
            }
        }
    }

    /// The first atom that binds each variable.
    fn first_binders(&self, start: code::Mark) -> HashMap<Var, Span> {
        let mut binders = HashMap::new();
        for atom in &self.at.code.atoms[start.atoms..] {
            let operands = &self.at.code.operands[atom.operands.range()];
            for operand in operands.iter().filter(|operand| operand.mode() == Mode::Out) {
                binders.entry(operand.var()).or_insert(atom.span);
            }
        }
        binders
    }

    fn error(
        &self,
        Fault { kind, span }: Fault,
        clause: &Clause,
        binders: &HashMap<Var, Span>,
    ) -> Option<Diagnostic> {
        let name = |var: Var| self.at.bindings[var].name.map_or("_", |name| name.as_str());
        let binder = |var| binders.get(&var).copied().filter(|binder| !binder.contains(span));
        let modes: Vec<_> = self.modes.iter().map(|mode| mode.as_str()).collect();
        let head = format!("`{}({})`", self.predicate.name, modes.join(", "));
        let mode_error = |what: String| Diagnostic::error(span, format!("mode error: {what}"));
        let in_some_branches = |error: Diagnostic, binder| {
            error
                .with_label(binder, "this binds it, but another branch does not")
                .with_help("bind it in every branch that can succeed")
        };
        Some(match kind {
            FaultKind::Callee(Reason::UnknownCallee, callee, arity)
                if self.language == Language::Mlp =>
            {
                let name = self.program.callee_name(callee);
                Diagnostic::error(span, format!("unknown predicate `{name}/{arity}`"))
                    .with_help("a moded program has no built-ins: define it, with a mode")
            }
            FaultKind::Callee(..) => return None,
            FaultKind::Expected(what) => Diagnostic::error(span, format!("expected {what}")),
            // The missing declaration is reported already. Faults under a guessed mode would be noise.
            _ if self.predicate.declarations.is_empty() => return None,
            FaultKind::Read(var, state) => {
                let error = mode_error(format!("`{}` is read before it is bound", name(var)));
                match binder(var) {
                    Some(binder) if state == State::Maybe => in_some_branches(error, binder),
                    Some(binder) => error
                        .with_label(binder, "it is bound only here")
                        .with_help("bind it before the goal that reads it"),
                    None => error
                        .with_label(clause.head_span, format!("it is no input of {head}"))
                        .with_help("bind it in an earlier goal, or make it an input"),
                }
            }
            FaultKind::Output(var, state) => {
                let error =
                    mode_error(format!("the output `{}` of {head} is left unbound", name(var)));
                match binder(var).filter(|_| state == State::Maybe) {
                    Some(binder) => in_some_branches(error, binder),
                    None => {
                        error.with_help("bind it in the body of this clause, or make it an input")
                    }
                }
            }
            FaultKind::Rebound(var) => {
                let error = mode_error(format!("`{}` is already bound", name(var)));
                let error = match binders.get(&var) {
                    Some(&binder) if !clause.head_span.contains(binder) => {
                        error.with_label(binder, "it is first bound here")
                    }
                    _ => error.with_label(clause.head_span, format!("it is an input of {head}")),
                };
                error.with_help("bind a new variable, and compare the two with `<->`")
            }
        })
    }
}
