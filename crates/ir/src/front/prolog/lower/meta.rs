//! Lowers the calls of meta-predicates.
//!
//! The standard ones are expanded in place, so that data flows through the goal that they run. Of
//! any other, each closure is analysed as a call, and the meta-predicate is then called as well.

use hornflow_syntax::{Span, Symbol, Term, TermKind};

use super::{Arg, Args, Lowering};
use crate::builtins::BuiltinId;
use crate::front::builder::Builder;
use crate::model::definition::{CLOSURE, Callee, Expr, GoalKind};
use crate::model::mode::MetaArg;

impl<'a> Lowering<'a> {
    pub(super) fn resolved_call(
        &mut self,
        callee: Callee,
        name: Symbol,
        args: &[Arg<'a>],
        span: Span,
    ) {
        let (standard, meta) = match callee {
            Callee::Builtin(id) => (Some(id), id.get().meta.as_deref()),
            Callee::Defined(id) => {
                let predicate = &self.predicates[id.index()];
                let is_its_source = |row: &BuiltinId| {
                    row.get().library.is_some_and(|library| library == predicate.module)
                };
                let row = predicate
                    .meta
                    .as_ref()
                    .and_then(|_| BuiltinId::find(predicate.name, predicate.arity));
                (row.filter(is_its_source), predicate.meta.as_deref())
            }
            _ => (None, None),
        };
        let name = standard.map_or(name, |row| row.get().name);
        let is_own = matches!(callee, Callee::Defined(_)) && standard.is_none();
        if !is_own
            && (self.control(name, args, span)
                || standard.is_some_and(|row| self.traversal(row, args, span)))
        {
            return;
        }
        match meta {
            Some(meta) if meta.len() == args.len() => {
                self.meta_call(callee, name, meta, args, span)
            }
            _ => self.push(GoalKind::Call(callee), args, span),
        }
    }

    pub(super) fn in_module(&mut self, module: Symbol, lower: impl FnOnce(&mut Self)) {
        let inner = self.names.module(self.project, self.home, module);
        let outer = std::mem::replace(&mut self.namespace, inner);
        lower(self);
        self.namespace = outer;
    }

    fn run(&mut self, goal: Arg<'a>, span: Span) {
        self.goal_or_call(goal, &[], span);
    }

    fn wrap(&mut self, name: Symbol, span: Span, lower: impl FnOnce(&mut Self)) {
        self.enclose(GoalKind::Wrap(name), &[], span, |this| this.nested(span, lower));
    }

    /// Each goal is nested one level deeper than the one before, which keeps their roles apart.
    fn run_in_turn(&mut self, name: Symbol, goals: &[Arg<'a>], span: Span) {
        if let Some((&first, rest)) = goals.split_first() {
            self.wrap(name, span, |this| {
                this.run(first, span);
                this.run_in_turn(name, rest, span);
            });
        }
    }

    fn scope(&mut self, name: Symbol, kept: &[Expr], span: Span, lower: impl FnOnce(&mut Self)) {
        self.enclose(GoalKind::Scope(name), kept, span, |this| this.nested(span, lower));
    }

    fn either(
        &mut self,
        span: Span,
        first: impl FnOnce(&mut Self),
        second: impl FnOnce(&mut Self),
    ) {
        self.enclose(GoalKind::Or, &[], span, |this| {
            this.nested(span, first);
            this.nested(span, second);
        });
    }

    fn choose(
        &mut self,
        condition: impl FnOnce(&mut Self),
        then: Arg<'a>,
        otherwise: Arg<'a>,
        span: Span,
    ) {
        self.enclose(GoalKind::IfThenElse, &[], span, |this| {
            this.nested(span, condition);
            this.nested(span, |this| this.run(then, span));
            this.nested(span, |this| this.run(otherwise, span));
        });
    }

    /// Expands a construct that only directs how goals run. False if `name` is none.
    fn control(&mut self, name: Symbol, args: &[Arg<'a>], span: Span) -> bool {
        match (name.as_str(), args) {
            ("otherwise", []) => {}
            ("$", []) => self.push(GoalKind::Cut, &[], span),
            ("call", [closure, extra @ ..]) => {
                self.wrap(name, span, |this| this.goal_or_call(*closure, extra, span))
            }
            ("^", &[_, goal]) => self.run(goal, span),
            ("not", &[goal]) => self.negate(span, |this| this.run(goal, span)),
            ("ignore", &[goal]) => {
                self.wrap(name, span, |this| this.either(span, |this| this.run(goal, span), |_| {}))
            }
            ("forall" | "concurrent_forall", &[condition, action])
            | ("concurrent_forall", &[condition, action, _]) => self.negate(span, |this| {
                this.run(condition, span);
                this.negate(span, |this| this.run(action, span));
            }),
            (";", &[first, second]) => match first {
                Arg::Written(guarded) if guarded.is("->", 2) || guarded.is("*->", 2) => {
                    let condition = |this: &mut Self| this.goal(guarded.arg(0));
                    self.choose(condition, Arg::Written(guarded.arg(1)), second, span);
                }
                _ => self.either(span, |this| this.run(first, span), |this| this.run(second, span)),
            },
            ("if", &[condition, then, otherwise]) => self.wrap(name, span, |this| {
                this.choose(|this| this.run(condition, span), then, otherwise, span);
            }),
            ("if_", &[test, then, otherwise]) => self.wrap(name, span, |this| {
                let truth = this.fresh(span);
                let yes = Arg::Made(Builder::constant(TermKind::Atom, Symbol::new("true"), span));
                this.call(test, &[truth], span);
                this.choose(|this| this.unify(truth, yes, span), then, otherwise, span);
            }),
            ("catch" | "catch_with_backtrace", &[goal, ball, recovery])
            | ("on_exception", &[ball, goal, recovery]) => self.wrap(name, span, |this| {
                let recover = |this: &mut Self| {
                    this.push(GoalKind::Receive, &[ball], span);
                    this.run(recovery, span);
                };
                this.either(span, |this| this.run(goal, span), recover);
            }),
            ("phrase", &[body, list]) => {
                let nothing = Builder::constant(TermKind::EmptyList, Symbol::new("[]"), span);
                self.wrap(name, span, |this| this.phrase(body, list, Arg::Made(nothing), span));
            }
            ("phrase" | "call_dcg", &[body, list, rest]) => {
                self.wrap(name, span, |this| this.phrase(body, list, rest, span))
            }
            (">>", [Arg::Written(parameters), body, extra @ ..]) => {
                return self.lambda(name, *parameters, *body, extra, span);
            }
            _ => return false,
        }
        true
    }

    fn phrase(&mut self, body: Arg<'a>, before: Arg<'a>, after: Arg<'a>, span: Span) {
        let mut lowered = |arg| Arg::Made(self.expr(arg));
        let (before, after) = (lowered(before), lowered(after));
        match body {
            Arg::Written(body) => self.grammar_body(body, before, after),
            Arg::Made(_) => self.call_at_run_time(body, &[before, after], span),
        }
    }

    /// `Free/[X, …]>>Body`, applied. Only `Free` and the arguments keep what it binds.
    fn lambda(
        &mut self,
        name: Symbol,
        parameters: Term<'a>,
        body: Arg<'a>,
        args: &[Arg<'a>],
        span: Span,
    ) -> bool {
        let (free, list) = if parameters.is("/", 2) {
            (Some(parameters.arg(0)), parameters.arg(1))
        } else {
            (None, parameters)
        };
        if list.variable().is_some() {
            return false;
        }
        let shared: Args<'a> =
            free.map(Arg::Written).into_iter().chain(args.iter().copied()).collect();
        self.scope(name, &self.variables(&shared), span, |this| {
            let mut rest = args;
            for (parameter, &arg) in list.elements().zip(args) {
                this.unify(Arg::Written(parameter), arg, parameter.span());
                rest = &rest[1..];
            }
            this.goal_or_call(body, rest, span);
        });
        true
    }

    /// Expands a predicate that runs a goal over a list, or gathers its answers. False for any other.
    fn traversal(&mut self, row: BuiltinId, args: &[Arg<'a>], span: Span) -> bool {
        let name = row.get().name;
        match (name.as_str(), args) {
            ("maplist" | "convlist" | "concurrent_maplist", [closure, lists @ ..])
                if !lists.is_empty() =>
            {
                self.wrap(name, span, |this| {
                    _ = this.over_elements(row, *closure, lists, &[], span)
                });
            }
            ("foldl", [closure, lists @ .., first, last]) if !lists.is_empty() => {
                self.wrap(name, span, |this| {
                    _ = this.over_elements(row, *closure, lists, &[*first, *last], span)
                });
            }
            ("include" | "exclude" | "partition", [closure, list, parts @ ..])
                if matches!(parts.len(), 1..=3) =>
            {
                let order: Args<'a> =
                    (parts.len() == 3).then(|| self.fresh(span)).into_iter().collect();
                self.wrap(name, span, |this| {
                    let element = this.over_elements(row, *closure, &[*list], &order, span)[0];
                    parts.iter().for_each(|&part| {
                        this.push(GoalKind::Element(row), &[part, element], span)
                    });
                });
            }
            ("findall", [_, _, _] | [_, _, _, _]) | ("aggregate_all", [_, _, _]) => {
                self.gather(row, args, 1, false, span)
            }
            ("findnsols", [_, _, _, _] | [_, _, _, _, _]) | ("aggregate_all", [_, _, _, _]) => {
                self.gather(row, args, 2, false, span)
            }
            ("bagof" | "setof" | "aggregate", [_, _, _]) => self.gather(row, args, 1, true, span),
            ("aggregate", [_, _, _, _]) => self.gather(row, args, 2, true, span),
            _ => return false,
        }
        true
    }

    /// Calls a closure on one element of each list, and gives the elements.
    fn over_elements(
        &mut self,
        row: BuiltinId,
        closure: Arg<'a>,
        lists: &[Arg<'a>],
        rest: &[Arg<'a>],
        span: Span,
    ) -> Args<'a> {
        let mut args: Args<'a> = lists.iter().map(|_| self.fresh(span)).collect();
        for (&list, &element) in lists.iter().zip(&args) {
            self.push(GoalKind::Element(row), &[list, element], span);
        }
        args.extend_from_slice(rest);
        self.call(closure, &args, span);
        args
    }

    /// `findall` and its kin, whose goal is at `position`: templates before it, results after it.
    /// One that `groups` its answers also binds the goal's free variables.
    fn gather(
        &mut self,
        row: BuiltinId,
        args: &[Arg<'a>],
        position: usize,
        groups: bool,
        span: Span,
    ) {
        let (goal, mut hidden) = without_quantifiers(args[position]);
        let mut kept = self.variables(&args[position + 1..]);
        if groups {
            hidden.extend_from_slice(&args[..position]);
            let hidden = self.variables(&hidden);
            let is_free = |variable: &Expr| {
                hidden.binary_search_by_key(&variable.link, |other| other.link).is_err()
            };
            kept.extend(self.variables(&[goal]).into_iter().filter(is_free));
        }
        let mut args = Args::from(args);
        args[position] = Arg::Made(Builder::constant(TermKind::Atom, Symbol::new(CLOSURE), span));
        self.scope(row.get().name, &kept, span, |this| {
            this.run(goal, span);
            this.push(GoalKind::Call(Callee::Builtin(row)), &args, span);
        });
    }

    fn meta_call(
        &mut self,
        callee: Callee,
        name: Symbol,
        meta: &[MetaArg],
        args: &[Arg<'a>],
        span: Span,
    ) {
        let is_run = |kind: MetaArg| !matches!(kind, MetaArg::Data | MetaArg::Qualified);
        let is_builtin = matches!(callee, Callee::Builtin(_));
        if is_builtin && meta.iter().all(|&kind| kind == MetaArg::Closure(0)) {
            return self.run_in_turn(name, args, span);
        }
        let data: Args<'a> = args
            .iter()
            .zip(meta)
            .filter(|&(_, &kind)| !is_run(kind))
            .map(|(&arg, _)| arg)
            .collect();
        let mut passed = Args::from(args);
        for (arg, &kind) in passed.iter_mut().zip(meta).filter(|&(_, &kind)| is_run(kind)) {
            // A defined meta-predicate answers for a goal that it is merely handed.
            if let Arg::Written(term) = *arg
                && (is_builtin || is_known_closure(term))
            {
                *arg = self.closure(term, kind, &data);
            }
        }
        self.push(GoalKind::Call(callee), &passed, span);
    }

    /// Pushes the call that a meta-predicate makes, and gives the term that stands for the closure.
    fn closure(&mut self, term: Term<'a>, kind: MetaArg, data: &[Arg<'a>]) -> Arg<'a> {
        let span = term.span();
        let count = match kind {
            MetaArg::Closure(count) => count,
            MetaArg::Grammar => 2,
            _ => 0,
        };
        let mut parts: Args<'a> = (0..count).map(|_| self.fresh(span)).collect();
        let start = self.goals.len();
        match kind {
            MetaArg::Grammar => self.grammar_body(term, parts[0], parts[1]),
            MetaArg::Existential => self.run(without_quantifiers(Arg::Written(term)).0, span),
            _ => self.goal_or_call(Arg::Written(term), &parts, span),
        }
        if count > 0 {
            match self.goals[start..] {
                [call] if matches!(call.kind, GoalKind::Call(_)) => {
                    self.adopt(
                        start,
                        GoalKind::Closure { supplied: count },
                        &self.variables(data),
                        span,
                    );
                }
                _ => {
                    let received = if kind == MetaArg::Grammar { &parts[..1] } else { &parts[..] };
                    self.push(GoalKind::Receive, received, span);
                    self.goals[start..].rotate_right(1);
                }
            }
        }
        let goal = self.conjoin(start, span);
        let wrapped = self.builder.goal(GoalKind::Wrap(Symbol::new(CLOSURE)), &[], &[goal], span);
        self.goals.push(wrapped);
        parts.push(Arg::Written(term));
        let variables = self.variables(&parts);
        Arg::Made(self.builder.compound(Symbol::new(CLOSURE), &variables, span))
    }
}

fn is_known_closure(term: Term<'_>) -> bool {
    let (_, term) = crate::front::prolog::rule::unqualified(term);
    !matches!(term.kind(), TermKind::Variable | TermKind::Number) && !term.is(":", 2)
}

/// The goal under `Var^`, and the terms that quantify it.
fn without_quantifiers(mut goal: Arg<'_>) -> (Arg<'_>, Args<'_>) {
    let mut quantified = Args::new();
    while let Arg::Written(term) = goal
        && term.is("^", 2)
    {
        quantified.push(Arg::Written(term.arg(0)));
        goal = Arg::Written(term.arg(1));
    }
    (goal, quantified)
}
