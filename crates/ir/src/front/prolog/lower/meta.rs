//! Lowers the calls of meta-predicates.
//!
//! The standard ones are expanded in place, so that data flows through the goal that they run. Of
//! any other, each closure is analysed as a call, and the meta-predicate is then called as well.

use hornflow_syntax::{Span, Symbol, Term, TermKind};

use super::{Arg, Args, Lowering};
use crate::builtins::{BuiltinId, Construct, Trait, Usage};
use crate::front::builder::Builder;
use crate::front::prolog::rule::unqualified;
use crate::model::definition::{CLOSURE, Callee, Expr, GoalKind};
use crate::model::mode::MetaArg;
use crate::model::origin::Place;
use crate::model::predicate::PredId;
use crate::refs::{
    Context, Form, Html, Lambda, Module, RunArgument, format_arguments, proper_list,
};
use smallvec::SmallVec;

impl<'a> Lowering<'a> {
    pub(super) fn resolved_call(
        &mut self,
        callee: Callee,
        row: Option<BuiltinId>,
        args: &[Arg<'a>],
        span: Span,
    ) {
        if row.is_some_and(|row| self.construct(row, args, span)) {
            return;
        }
        if let Callee::Builtin(row) = callee {
            self.note_assertion(row.get(), args);
        }
        self.rendered_rules(callee, row, args);
        let runs: SmallVec<[RunArgument; 2]> = match callee {
            Callee::Builtin(row) => {
                self.format_goals(row, args);
                let Some(meta) = &row.get().meta else {
                    return self.push(GoalKind::Call(callee), args, span);
                };
                if !meta.is_empty() && meta.iter().all(|&kind| kind == MetaArg::Closure(0)) {
                    return self.run_in_turn(row.get().name, args, span);
                }
                RunArgument::declared(meta).collect()
            }
            // A defined meta-predicate answers for a goal that it is merely handed.
            Callee::Defined(id) => {
                let runs = self.resolver.meta.of(id).iter().copied();
                runs.filter(|run| self.is_known_closure(id, run, args[run.position as usize]))
                    .collect()
            }
            Callee::Unknown(_) | Callee::Variable => SmallVec::new(),
        };
        if runs.is_empty() {
            return self.push(GoalKind::Call(callee), args, span);
        }
        let is_run = |position: usize| match callee {
            Callee::Defined(id) => self.resolver.meta.at(id, position).any(|run| !run.inferred),
            _ => false,
        } || runs.iter().any(|run| run.position as usize == position);
        let data: Args<'a> = (0..args.len()).filter(|&at| !is_run(at)).map(|at| args[at]).collect();
        let mut passed = Args::from(args);
        for run in runs {
            let Arg::Written(term) = args[run.position as usize] else { continue };
            let module =
                if let Context::Fixed(module) = run.context { module } else { self.module };
            self.in_module(module, |this| {
                passed[run.position as usize] = this.closure(term, run.usage, &data)
            });
        }
        self.push(GoalKind::Call(callee), &passed, span);
    }

    /// Pushes the goals that the `~@` of a template run. What they bind is undone.
    fn format_goals(&mut self, row: BuiltinId, args: &[Arg<'a>]) {
        let template = row.get().usages.iter().position(|&usage| usage == Usage::Format);
        let Some(&[Arg::Written(template), Arg::Written(list), ..]) =
            template.map(|at| &args[at..])
        else {
            return;
        };
        for (goal, usage) in format_arguments(template, list, Usage::Shown) {
            if usage.is_run() {
                self.scope(row.get().name, &[], goal.span(), |this| this.goal(goal));
            }
        }
    }

    /// Pushes the calls of the rules in each argument that the callee renders as HTML.
    fn rendered_rules(&mut self, callee: Callee, row: Option<BuiltinId>, args: &[Arg<'a>]) {
        let runs = callee
            .defined()
            .filter(|_| row.is_none())
            .map_or(&[][..], |id| self.resolver.meta.of(id));
        let inferred = runs.iter().map(|run| (run.position as usize, run.usage, run.context));
        let usages = row.map_or(&[][..], |row| &row.get().usages).iter().enumerate();
        let tabled = usages.map(|(position, &usage)| (position, usage, Context::Caller));
        for (position, _, context) in tabled.chain(inferred).filter(|it| it.1 == Usage::Html) {
            let module = if let Context::Fixed(module) = context { module } else { self.module };
            if let Some(&Arg::Written(term)) = args.get(position) {
                self.in_module(module, |this| this.html(term));
            }
        }
    }

    /// Each `\rule` generates: it binds its first list, in front of the tokens that follow it.
    fn html(&mut self, mut term: Term<'a>) {
        loop {
            term = match Html::of(term) {
                Html::Qualified(module, inner) => {
                    let module = self.resolver.qualifier(self.home, module);
                    return self.in_module(module, |this| this.html(inner));
                }
                Html::Sequence(first, rest) => {
                    self.html(first);
                    rest
                }
                Html::Element(_, content) => content,
                Html::Rule(rule) if self.module != Module::Any => {
                    let span = rule.span();
                    let following = Builder::constant(TermKind::EmptyList, Symbol::new("[]"), span);
                    let lists = [self.fresh(span), Arg::Made(following)];
                    let name = Symbol::new(CLOSURE);
                    return self
                        .wrap(name, span, |this| this.call(Arg::Written(rule), &lists, span));
                }
                Html::Rule(_) | Html::Computed | Html::Text => return,
            };
        }
    }

    /// Whether an argument is written out as what `run` calls. Where no declaration says that it is
    /// called, it must also be run in just that way, and name something that exists.
    fn is_known_closure(&self, id: PredId, run: &RunArgument, arg: Arg<'a>) -> bool {
        let Arg::Written(term) = arg else { return false };
        let (module, term) = unqualified(term);
        let supplied = match (run.usage, Form::of(term, run.usage)) {
            (Usage::Html | Usage::Goals, _) | (_, Form::Qualified(..)) => return false,
            _ if !run.inferred => {
                return !matches!(term.kind(), TermKind::Variable | TermKind::Number);
            }
            _ if self.resolver.meta.at(id, run.position as usize).count() > 1 => return false,
            (_, Form::Computed | Form::NoGoal | Form::Terminals) => return false,
            (Usage::Goal(supplied), Form::Call) => supplied,
            (_, Form::Call) => 2,
            _ => return true,
        };
        let module = match (module, run.context) {
            (Some(name), _) => self.resolver.module(self.home, name),
            (_, Context::Fixed(module)) => module,
            (_, Context::Caller) => self.module,
        };
        let arity = term.arity() as u32 + u32::from(supplied);
        !term.is("[|]", 2)
            && !matches!(
                self.resolver.callee(self.file, module, term.name(), arity),
                Callee::Unknown(_)
            )
    }

    pub(super) fn in_module(&mut self, module: Module, lower: impl FnOnce(&mut Self)) {
        let outer = std::mem::replace(&mut self.module, module);
        lower(self);
        self.module = outer;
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

    /// Expands a call in place, and says whether its row is a construct that these arguments fit.
    fn construct(&mut self, row: BuiltinId, args: &[Arg<'a>], span: Span) -> bool {
        let (name, Some(construct)) = (row.get().name, row.get().construct) else { return false };
        match (construct, args) {
            (Construct::True, _) => {}
            (Construct::Cut, _) => self.push(GoalKind::Cut, &[], span),
            (Construct::Call, [closure, extra @ ..]) => {
                self.wrap(name, span, |this| this.goal_or_call(*closure, extra, span))
            }
            (Construct::Apply, &[closure, list]) => {
                // Where the list is not written out, it stands for all the arguments in it.
                let written = if let Arg::Written(list) = list { proper_list(list) } else { None };
                self.wrap(name, span, |this| match written {
                    Some(extra) => this.goal_or_call(
                        closure,
                        &extra.into_iter().map(Arg::Written).collect::<Args>(),
                        span,
                    ),
                    None => this.call_at_run_time(closure, &[list], span),
                });
            }
            (Construct::Not, &[goal]) => self.negate(span, |this| this.run(goal, span)),
            (Construct::Ignore, &[goal]) => {
                self.wrap(name, span, |this| this.either(span, |this| this.run(goal, span), |_| {}))
            }
            (Construct::Forall, &[condition, action, ..]) => self.negate(span, |this| {
                this.run(condition, span);
                this.negate(span, |this| this.run(action, span));
            }),
            (Construct::Or, &[Arg::Written(first), second])
                if let Form::Conditional(condition, then) = Form::of_goal(first) =>
            {
                self.choose(|this| this.goal(condition), Arg::Written(then), second, span);
            }
            (Construct::Or, &[first, second]) => {
                self.either(span, |this| this.run(first, span), |this| this.run(second, span))
            }
            (Construct::If, &[condition, then, otherwise]) => self.wrap(name, span, |this| {
                this.choose(|this| this.run(condition, span), then, otherwise, span);
            }),
            (Construct::Reified, &[test, then, otherwise]) => self.wrap(name, span, |this| {
                let truth = this.fresh(span);
                let yes = Arg::Made(Builder::constant(TermKind::Atom, Symbol::new("true"), span));
                this.call(test, &[truth], span);
                this.choose(|this| this.unify(truth, yes, span), then, otherwise, span);
            }),
            (Construct::Catch, &[first, .., second, recovery]) => self.wrap(name, span, |this| {
                let (goal, ball) =
                    if row.get().usage(0).is_run() { (first, second) } else { (second, first) };
                let recover = |this: &mut Self| {
                    this.builder.definition.catches.push(Place { file: this.file, span });
                    this.push(GoalKind::Receive, &[ball], span);
                    this.run(recovery, span);
                };
                this.either(span, |this| this.run(goal, span), recover);
            }),
            (Construct::Phrase, &[body, list, ref rest @ ..]) => {
                let nothing = Builder::constant(TermKind::EmptyList, Symbol::new("[]"), span);
                let rest = rest.first().copied().unwrap_or(Arg::Made(nothing));
                self.wrap(name, span, |this| this.phrase(body, list, rest, span));
            }
            (Construct::Lambda, [Arg::Written(parameters), body, extra @ ..])
                if let Some(lambda) = Lambda::of(*parameters) =>
            {
                self.lambda(name, &lambda, *body, extra, span)
            }
            (Construct::Copy, [Arg::Written(free), body, extra @ ..]) => {
                let lambda = Lambda { free: Some(*free), parameters: Vec::new() };
                self.lambda(name, &lambda, *body, extra, span)
            }
            (Construct::Foldall, &[closure, goal, first, last]) => {
                let step = |this: &mut Self| {
                    this.run(goal, span);
                    this.call(closure, &[first, last], span);
                };
                self.scope(name, &self.variables(&[last]), span, |this| {
                    this.either(span, step, |this| this.unify(last, first, span))
                })
            }
            (Construct::Listen, [event @ .., goal]) => self.scope(name, &[], span, |this| {
                let closure = Builder::constant(TermKind::Atom, Symbol::new(CLOSURE), span);
                let args: Args<'a> = event.iter().copied().chain([Arg::Made(closure)]).collect();
                this.push(GoalKind::Call(Callee::Builtin(row)), &args, span);
                this.run(*goal, span);
            }),
            (Construct::Maplist, [closure, lists @ ..]) => self
                .wrap(name, span, |this| _ = this.over_elements(row, *closure, lists, &[], span)),
            (Construct::Foldl, [closure, lists @ .., first, last]) => {
                self.wrap(name, span, |this| {
                    _ = this.over_elements(row, *closure, lists, &[*first, *last], span)
                })
            }
            (Construct::Partition, [closure, list, parts @ ..]) => {
                let order: Args<'a> =
                    (parts.len() == 3).then(|| self.fresh(span)).into_iter().collect();
                self.wrap(name, span, |this| {
                    let element = this.over_elements(row, *closure, &[*list], &order, span)[0];
                    parts.iter().for_each(|&part| {
                        this.push(GoalKind::Element(row), &[part, element], span)
                    });
                });
            }
            (Construct::Findall, _)
                if let Some(goal) = row.get().usages.iter().position(|it| it.is_run()) =>
            {
                self.gather(row, args, goal, span)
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
        lambda: &Lambda<'a>,
        body: Arg<'a>,
        args: &[Arg<'a>],
        span: Span,
    ) {
        let shared: Args<'a> =
            lambda.free.map(Arg::Written).into_iter().chain(args.iter().copied()).collect();
        self.scope(name, &self.variables(&shared), span, |this| {
            for (&parameter, &arg) in lambda.parameters.iter().zip(args) {
                this.unify(Arg::Written(parameter), arg, parameter.span());
            }
            this.goal_or_call(body, args.get(lambda.parameters.len()..).unwrap_or_default(), span);
        });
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
    /// One that groups its answers also binds the goal's free variables.
    fn gather(&mut self, row: BuiltinId, args: &[Arg<'a>], position: usize, span: Span) {
        let (goal, mut hidden) = without_quantifiers(args[position]);
        let mut kept = self.variables(&args[position + 1..]);
        if row.get().is(Trait::Groups) {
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

    /// Pushes the call that a meta-predicate makes, and gives the term that stands for the closure.
    fn closure(&mut self, term: Term<'a>, usage: Usage, data: &[Arg<'a>]) -> Arg<'a> {
        let span = term.span();
        let count = if let Usage::Goal(count) = usage { count } else { 2 };
        let mut parts: Args<'a> = (0..count).map(|_| self.fresh(span)).collect();
        let start = self.goals.len();
        match usage {
            Usage::Grammar => self.grammar_body(term, parts[0], parts[1]),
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
                    let received = if usage == Usage::Grammar { &parts[..1] } else { &parts[..] };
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

/// The goal under `Var^`, and the terms that quantify it.
fn without_quantifiers(mut goal: Arg<'_>) -> (Arg<'_>, Args<'_>) {
    let mut quantified = Args::new();
    while let Arg::Written(term) = goal
        && let Form::Existential(variables, inner) = Form::of_goal(term)
    {
        quantified.push(Arg::Written(variables));
        goal = Arg::Written(inner);
    }
    (goal, quantified)
}
