//! Reduces modes and insts to the way that each argument's value goes.

use hornflow_syntax::Term;
use smallvec::SmallVec;

use super::modules::{ModuleId, Modules, Table};
use super::name::{Name, operands, split, without_purity};
use crate::model::mode::ArgMode;

/// How many definitions one mode may unfold.
const FUEL: u32 = 256;

#[derive(Clone, Debug, PartialEq)]
pub(super) enum Inst {
    Free,
    Bound,
    /// Bound to one of some functors, so that code for the others is dead.
    Narrow,
    /// Bound, with free parts, or a solver's variable.
    Partial,
    /// A closure, with the modes of its arguments and any result.
    Closure(Box<[ArgMode]>),
}

/// An argument's inst before and after a call.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct InstChange(pub Inst, pub Inst);

impl InstChange {
    pub fn of(mode: ArgMode) -> InstChange {
        match mode {
            ArgMode::Out => InstChange(Inst::Free, Inst::Bound),
            ArgMode::Inspected => InstChange(Inst::Free, Inst::Free),
            ArgMode::In | ArgMode::Either => InstChange(Inst::Bound, Inst::Bound),
        }
    }
}

/// What a mode says of one argument.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct ArgFlow {
    /// `Either` if the mode's definition was not found.
    pub mode: ArgMode,
    pub closure: Option<Box<[ArgMode]>>,
    pub partial: bool,
    /// It is an input that has only some of the functors of its type.
    pub narrow: bool,
}

impl ArgFlow {
    pub fn plain(mode: ArgMode) -> ArgFlow {
        ArgFlow { mode, closure: None, partial: false, narrow: false }
    }

    fn of(change: Option<InstChange>) -> ArgFlow {
        let Some(InstChange(before, after)) = change else {
            return ArgFlow::plain(ArgMode::Either);
        };
        let partial = before == Inst::Partial || after == Inst::Partial;
        let narrow = before == Inst::Narrow;
        let (mode, bound) = match (before, after) {
            (Inst::Free, Inst::Free) => (ArgMode::Inspected, Inst::Free),
            (Inst::Free, after) => (ArgMode::Out, after),
            (before, _) => (ArgMode::In, before),
        };
        let closure = if let Inst::Closure(modes) = bound { Some(modes) } else { None };
        ArgFlow { mode, closure, partial, narrow }
    }
}

/// The modes that a function has unless it declares others, for `arity` arguments with the result.
pub(super) fn function_modes(arity: usize) -> impl Iterator<Item = ArgMode> {
    (1..=arity).map(move |position| if position < arity { ArgMode::In } else { ArgMode::Out })
}

pub(super) enum Body<'a, T> {
    /// `Head == Body`, or `Head ---> Body` if it lists `functors`.
    Written {
        head: Term<'a>,
        body: Term<'a>,
        functors: bool,
    },
    Known(T),
}

/// The definitions of insts and modes.
#[derive(Default)]
pub(super) struct Insts<'a> {
    pub insts: Table<Body<'a, Inst>>,
    pub modes: Table<Body<'a, InstChange>>,
}

impl<'a> Insts<'a> {
    pub fn flow(&self, modules: &Modules, module: ModuleId, mode: Term<'a>) -> ArgFlow {
        ArgFlow::of(self.unfolding(modules).mode(mode, &Scope::of(module)))
    }

    pub fn inst(&self, modules: &Modules, module: ModuleId, inst: Term<'a>) -> Inst {
        self.unfolding(modules).inst(inst, &Scope::of(module))
    }

    fn unfolding<'t>(&'t self, modules: &'t Modules) -> Unfolding<'t, 'a> {
        Unfolding { insts: self, modules, open: Vec::new(), fuel: FUEL }
    }
}

/// The modes and any result of `pred(…) is Det` or `func(…) = Result is Det`.
pub(super) fn closure_parts(term: Term<'_>) -> Option<(bool, SmallVec<[Term<'_>; 8]>)> {
    let (left, result) = split(without_purity(split(without_purity(term), "is").0), "=");
    match (without_purity(left).functor()?.0, result) {
        ("pred" | "any_pred", None) | ("func" | "any_func", Some(_)) => {
            Some((result.is_some(), without_purity(left).args().chain(result).collect()))
        }
        _ => None,
    }
}

/// Where a term stands, and what its inst variables stand for.
struct Scope {
    module: ModuleId,
    variables: SmallVec<[(Option<u32>, Inst); 2]>,
}

impl Scope {
    fn of(module: ModuleId) -> Scope {
        Scope { module, variables: SmallVec::new() }
    }
}

struct Unfolding<'t, 'a> {
    insts: &'t Insts<'a>,
    modules: &'t Modules,
    /// The insts that are being unfolded.
    open: Vec<&'t Body<'a, Inst>>,
    fuel: u32,
}

impl<'a> Unfolding<'_, 'a> {
    fn mode(&mut self, term: Term<'a>, scope: &Scope) -> Option<InstChange> {
        if term.is(">>", 2) {
            return Some(InstChange(self.inst(term.arg(0), scope), self.inst(term.arg(1), scope)));
        }
        if term.is("is", 2) {
            let inst = self.inst(term, scope);
            return Some(InstChange(inst.clone(), inst));
        }
        let (name, term) = Name::of(term)?;
        match (name.base.as_str(), term.arity()) {
            ("in" | "di" | "ui" | "mdi" | "mui" | "input", 0) => Some(InstChange::of(ArgMode::In)),
            ("ia", 0) => Some(InstChange(Inst::Partial, Inst::Partial)),
            ("oa", 0) => Some(InstChange(Inst::Free, Inst::Partial)),
            ("out" | "uo" | "muo" | "output", 0) => Some(InstChange::of(ArgMode::Out)),
            ("unused", 0) => Some(InstChange::of(ArgMode::Inspected)),
            ("di" | "mdi", 1) => Some(InstChange(self.inst(term.arg(0), scope), Inst::Bound)),
            ("out", 1) => Some(InstChange(Inst::Free, self.inst(term.arg(0), scope))),
            ("in", 1) => {
                let inst = self.inst(term.arg(0), scope);
                Some(InstChange(inst.clone(), inst))
            }
            (_, arity) => {
                let found = self.insts.modes.find(self.modules, scope.module, name, arity)?;
                self.fuel = self.fuel.checked_sub(1)?;
                match found.what {
                    Body::Known(ref change) => Some(change.clone()),
                    Body::Written { head, body, .. } => {
                        let inner = self.enter(found.module, head, term, scope);
                        self.mode(body, &inner)
                    }
                }
            }
        }
    }

    fn enter(&mut self, module: ModuleId, head: Term<'a>, call: Term<'a>, scope: &Scope) -> Scope {
        let bind = |(parameter, arg): (Term<'a>, _)| (parameter.variable(), self.inst(arg, scope));
        Scope { module, variables: head.args().zip(call.args()).map(bind).collect() }
    }

    fn inst(&mut self, term: Term<'a>, scope: &Scope) -> Inst {
        if term.variable().is_some() {
            let bound = scope.variables.iter().find(|(variable, _)| *variable == term.variable());
            return bound.map_or(Inst::Bound, |(_, inst)| inst.clone());
        }
        if let Some((_, modes)) = closure_parts(term) {
            let direction =
                |mode| ArgFlow::of(self.mode(split(mode, "::").1.unwrap_or(mode), scope)).mode;
            return Inst::Closure(modes.into_iter().map(direction).collect());
        }
        let Some((name, term)) = Name::of(term) else { return Inst::Bound };
        match (name.base.as_str(), term.arity()) {
            ("free", 0) => Inst::Free,
            ("any", 0) => Inst::Partial,
            ("ground" | "unique" | "clobbered" | "dead", 0) => Inst::Bound,
            ("=<", 2) => self.inst(term.arg(1), scope),
            ("bound" | "unique" | "mostly_unique", 1) => self.functors(term.arg(0), scope),
            _ => self.defined(name, term, scope).unwrap_or(Inst::Bound),
        }
    }

    fn defined(&mut self, name: Name, term: Term<'a>, scope: &Scope) -> Option<Inst> {
        let found = self.insts.insts.find(self.modules, scope.module, name, term.arity())?;
        let (head, body, functors) = match found.what {
            Body::Known(ref inst) => return Some(inst.clone()),
            Body::Written { head, body, functors } => (head, body, functors),
        };
        if self.open.iter().any(|&open| std::ptr::eq(open, &found.what)) {
            return None;
        }
        self.fuel = self.fuel.checked_sub(1)?;
        let inner = self.enter(found.module, head, term, scope);
        self.open.push(&found.what);
        let inst = if functors { self.functors(body, &inner) } else { self.inst(body, &inner) };
        self.open.pop();
        Some(inst)
    }

    fn functors(&mut self, choices: Term<'a>, scope: &Scope) -> Inst {
        let mut parts =
            operands(choices, ";").filter_map(Name::of).flat_map(|(_, term)| term.args());
        let has_hole =
            parts.any(|part| matches!(self.inst(part, scope), Inst::Free | Inst::Partial));
        if has_hole { Inst::Partial } else { Inst::Narrow }
    }
}
