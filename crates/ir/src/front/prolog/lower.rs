//! Lowers clauses to a [`Definition`]: control constructs, calls and terms.

mod asserts;
mod grammar;
mod known;
mod meta;
mod table;
mod term;

use std::mem::take;

use hornflow_syntax::{Diagnostic, Span, Symbol, Term, TermKind};

pub(super) use self::asserts::{Assertion, classify_dynamic};
use super::catalog::ClauseSource;
use super::names::NamespaceId;
use super::rule::{ClauseForm, WrittenClause, directive_goal};
use crate::builtins::Usage;
use crate::front::builder::Builder;
use crate::model::definition::{Callee, Definition, Expr, Goal, GoalKind, Unification};
use crate::model::limits::{MAX_ARITY, MAX_GOALS};
use crate::model::origin::FileId;
use crate::refs::{CalleeCache, Form, Module, Primitive, Resolver};
use crate::source::project::{Language, Need};

/// An argument of a goal: written, or made by lowering.
#[derive(Clone, Copy)]
enum Arg<'a> {
    Written(Term<'a>),
    Made(Expr),
}

type Args<'a> = smallvec::SmallVec<[Arg<'a>; 8]>;

/// What the clauses of one predicate give.
pub(super) struct Lowered {
    pub definition: Definition,
    pub errors: Vec<(FileId, Diagnostic)>,
    pub assertions: Vec<Assertion>,
}

/// Lowers one predicate after another. Goals and terms pile up on two stacks until a parent takes them.
pub(super) struct Lowering<'a> {
    resolver: Resolver<'a>,
    builder: Builder,
    goals: Vec<Goal>,
    exprs: Vec<Expr>,
    errors: Vec<(FileId, Diagnostic)>,
    assertions: Vec<Assertion>,
    file: FileId,
    language: Language,
    /// Where calls are resolved.
    module: Module,
    /// The namespace of the clause itself.
    home: NamespaceId,
    callees: CalleeCache,
    goal_count: usize,
    known: known::KnownGoals,
    /// Inside the argument of a meta-predicate, where a term that is no goal still loads.
    is_meta: bool,
}

impl<'a> Lowering<'a> {
    pub fn new(resolver: Resolver<'a>) -> Lowering<'a> {
        Lowering {
            resolver,
            builder: Builder::new(),
            goals: Vec::new(),
            exprs: Vec::new(),
            errors: Vec::new(),
            assertions: Vec::new(),
            file: FileId(0),
            language: Language::Prolog,
            module: Module::Outside,
            home: NamespaceId(0),
            callees: CalleeCache::default(),
            goal_count: 0,
            known: known::KnownGoals::default(),
            is_meta: false,
        }
    }

    pub fn predicate(&mut self, sources: &[ClauseSource]) -> Lowered {
        let folds = self.resolver.project.need == Need::Profiles;
        let table = if folds { self.table(sources) } else { None };
        let definition = table.unwrap_or_else(|| self.definition(sources));
        let (errors, assertions) = (take(&mut self.errors), take(&mut self.assertions));
        Lowered { definition, errors, assertions }
    }

    fn definition(&mut self, sources: &[ClauseSource]) -> Definition {
        for source in sources {
            self.enter(source);
            source.items.iter().for_each(|&item| self.clause_with_known_goals(item));
        }
        self.builder.take()
    }

    fn enter(&mut self, source: &ClauseSource) {
        (self.file, self.home) = (source.file, source.namespace);
        self.language = self.resolver.project.file(source.file).language;
    }

    fn clause(&mut self, index: u32) {
        let file = self.resolver.project.file(self.file);
        let item = &file.items[index as usize];
        file.prefetch_after(index);
        self.builder.start_clause(item.variables);
        (self.module, self.goal_count) = (Module::Known(self.home), 0);
        let head_span = match directive_goal(file.term(item)) {
            Some(goal) => {
                self.goal(goal);
                goal.span()
            }
            None => self.rule(WrittenClause::of(file.term(item), self.language)),
        };
        let body = self.conjoin(0, item.span);
        if self.goal_count > MAX_GOALS {
            self.error(
                head_span,
                format!("this clause has more than {MAX_GOALS} goals, which is the limit"),
            );
        } else {
            self.builder.finish_clause(self.file, index, head_span, &self.exprs, body);
        }
        self.exprs.clear();
    }

    /// Leaves the head's arguments and the body's goals on the stacks, and gives the head's span.
    fn rule(&mut self, rule: WrittenClause<'a>) -> Span {
        if let Some(module) = rule.body_module {
            self.module = self.resolver.module(self.home, module);
        }
        rule.head.args().for_each(|arg| self.push_term(arg));
        match (rule.form, rule.body) {
            (ClauseForm::Grammar { pushback }, Some(body)) => {
                if rule.is_matching_grammar {
                    rule.grammar_guard.into_iter().for_each(|guard| self.goal(guard));
                    self.push(GoalKind::Cut, &[], rule.head.span());
                }
                self.grammar_rule(rule.head.span(), pushback, body)
            }
            (ClauseForm::DictFunction { dict, result }, body) => {
                self.push_term(dict);
                body.into_iter().for_each(|body| self.goal(body));
                self.push_term(result);
            }
            (ClauseForm::Matching { guard }, body) => {
                guard.into_iter().for_each(|guard| self.goal(guard));
                self.push(GoalKind::Cut, &[], rule.head.span());
                body.into_iter().for_each(|body| self.goal(body));
            }
            (_, body) => {
                self.test_setup(rule.head);
                body.into_iter().for_each(|body| self.goal(body));
            }
        }
        rule.head.span()
    }

    /// The goals in a plunit test's options that run before its body.
    fn test_setup(&mut self, head: Term<'a>) {
        if self.resolver.names.get(self.home).parent.is_some() && head.is("test", 2) {
            for option in head.arg(1).elements().chain([head.arg(1)]) {
                if matches!(option.functor(), Some(("setup" | "forall" | "condition", 1))) {
                    self.goal(option.arg(0));
                }
            }
        }
    }

    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.errors.push((self.file, Diagnostic::error(span, message)));
    }

    /// Pushes the goals that `term` stands for.
    fn goal(&mut self, mut term: Term<'a>) {
        let form = loop {
            match Form::of_goal(term) {
                Form::Conjunction(first, rest) => {
                    self.goal(first);
                    term = rest;
                }
                form => break form,
            }
        };
        self.goal_count += 1;
        if self.goal_count > MAX_GOALS {
            return;
        }
        match form {
            Form::Call => self.written_call(term, &[], term.span()),
            Form::Existential(_, goal) if self.language != Language::Mlp => self.goal(goal),
            Form::Disjunction(..) | Form::Conditional(..) => {
                self.alternatives(term, &mut |this, part, _| this.goal(part))
            }
            _ => self.call(Arg::Written(term), &[], term.span()),
        }
    }

    /// Pushes a disjunction or if-then-else. `lower` pushes the goals of each part, and is told
    /// which it is.
    fn alternatives(
        &mut self,
        whole: Term<'a>,
        lower: &mut dyn FnMut(&mut Self, Term<'a>, Branch),
    ) {
        let is_choice = |term: Term<'_>| matches!(Form::of_goal(term), Form::Disjunction(..));
        let is_guarded = |term: Term<'_>| matches!(Form::of_goal(term), Form::Conditional(..));
        let start = self.goals.len();
        let mut rest = whole;
        while is_choice(rest) && !is_guarded(rest.arg(0)) {
            self.nested(rest.arg(0).span(), |this| lower(this, rest.arg(0), Branch::Whole));
            rest = rest.arg(1);
        }
        if is_choice(rest) || is_guarded(rest) {
            let (guarded, otherwise) =
                if is_choice(rest) { (rest.arg(0), Some(rest.arg(1))) } else { (rest, None) };
            self.enclose(GoalKind::IfThenElse, &[], rest.span(), |this| {
                this.nested(guarded.arg(0).span(), |this| {
                    lower(this, guarded.arg(0), Branch::Condition)
                });
                this.nested(guarded.arg(1).span(), |this| {
                    lower(this, guarded.arg(1), Branch::Then)
                });
                match otherwise {
                    Some(otherwise) => {
                        this.nested(otherwise.span(), |this| lower(this, otherwise, Branch::Whole))
                    }
                    None => this.push(GoalKind::Or, &[], rest.span()),
                }
            });
        } else {
            self.nested(rest.span(), |this| lower(this, rest, Branch::Whole));
        }
        if self.goals.len() - start > 1 {
            self.adopt(start, GoalKind::Or, &[], whole.span());
        }
    }

    /// Pushes the call of `closure` with more arguments.
    fn call(&mut self, closure: Arg<'a>, extra: &[Arg<'a>], span: Span) {
        let Arg::Written(term) = closure else {
            return self.call_at_run_time(closure, extra, span);
        };
        match Form::of(term, Usage::Goal(1)) {
            Form::Qualified(module, inner) => match self.resolver.qualifier(self.home, module) {
                Module::Any => self.call_in_unknown_module(term, extra, span),
                module => self
                    .in_module(module, |this| this.goal_or_call(Arg::Written(inner), extra, span)),
            },
            Form::Call => self.written_call(term, extra, span),
            _ if self.language == Language::Mlp
                || term.kind() == TermKind::Number && !self.is_meta =>
            {
                self.error(term.span(), "this is not a goal")
            }
            Form::Computed if self.call_known_values(term, extra, span) => {}
            _ => self.call_at_run_time(closure, extra, span),
        }
    }

    fn written_call(&mut self, term: Term<'a>, extra: &[Arg<'a>], span: Span) {
        let mut args = Args::new();
        term.args().for_each(|arg| args.push(Arg::Written(arg)));
        extra.iter().for_each(|&arg| args.push(arg));
        self.named_call(term.name(), &args, span);
    }

    /// As [`Self::call`], for a closure that may be a control construct.
    fn goal_or_call(&mut self, closure: Arg<'a>, extra: &[Arg<'a>], span: Span) {
        match closure {
            Arg::Written(term) if extra.is_empty() => self.goal(term),
            _ => self.call(closure, extra, span),
        }
    }

    /// `Module:Goal` with an unbound module: the arguments are known, the definition is not.
    fn call_in_unknown_module(&mut self, term: Term<'a>, extra: &[Arg<'a>], span: Span) {
        let args: Args<'a> =
            term.arg(1).args().map(Arg::Written).chain(extra.iter().copied()).collect();
        let closure = if term.arg(1).functor().is_some() { term.arg(0) } else { term };
        self.call_at_run_time(Arg::Written(closure), &args, span);
    }

    fn call_at_run_time(&mut self, closure: Arg<'a>, extra: &[Arg<'a>], span: Span) {
        let args: Args<'a> = [closure].into_iter().chain(extra.iter().copied()).collect();
        self.push(GoalKind::Call(Callee::Variable), &args, span);
    }

    fn named_call(&mut self, name: Symbol, args: &[Arg<'a>], span: Span) {
        let moded = self.language == Language::Mlp;
        match Primitive::of(name.as_str(), args.len(), self.language) {
            Some(Primitive::True) => {}
            Some(Primitive::Cut) => self.push(GoalKind::Cut, &[], span),
            Some(Primitive::Fail) => self.push(GoalKind::Or, &[], span),
            Some(Primitive::Not) => self.negate(span, |this| this.goal_or_call(args[0], &[], span)),
            Some(Primitive::Unify(_)) if self.only_names_a_goal(args) => {}
            Some(Primitive::Unify(Unification::Any)) => self.unify(args[0], args[1], span),
            Some(Primitive::Unify(moded)) => self.push(GoalKind::Unify(moded), args, span),
            _ if args.len() > MAX_ARITY as usize => {
                self.error(
                    span,
                    format!("this call has {} arguments; the limit is {MAX_ARITY}", args.len()),
                );
            }
            _ => match self.callees.of(
                &self.resolver,
                self.file,
                self.module,
                name,
                args.len() as u32,
            ) {
                (Callee::Builtin(_), _) if moded => {
                    self.push(GoalKind::Call(Callee::Unknown(name)), args, span)
                }
                (callee, _) if moded => self.push(GoalKind::Call(callee), args, span),
                (callee, row) => {
                    let outer = std::mem::replace(&mut self.is_meta, true);
                    self.resolved_call(callee, row, args, span);
                    self.is_meta = outer;
                }
            },
        }
    }

    /// Pushes `left = right`. Two terms with one functor are unified argument by argument.
    fn unify(&mut self, mut left: Arg<'a>, mut right: Arg<'a>, span: Span) {
        while let (Arg::Written(one), Arg::Written(other)) = (left, right)
            && one.arity() > 0
            && one.functor() == other.functor()
            && term::is_plain_compound(one)
            && term::is_plain_compound(other)
        {
            let last = one.arity() - 1;
            (0..last).for_each(|index| {
                self.unify(Arg::Written(one.arg(index)), Arg::Written(other.arg(index)), span)
            });
            (left, right) = (Arg::Written(one.arg(last)), Arg::Written(other.arg(last)));
        }
        self.push(GoalKind::Unify(Unification::Any), &[left, right], span);
    }

    fn negate(&mut self, span: Span, lower: impl FnOnce(&mut Self)) {
        self.enclose(GoalKind::Not, &[], span, |this| this.nested(span, lower));
    }

    /// Pushes a goal without children.
    fn push(&mut self, kind: GoalKind, args: &[Arg<'a>], span: Span) {
        let start = self.exprs.len();
        args.iter().for_each(|&arg| self.push_arg(arg));
        let goal = self.builder.goal(kind, &self.exprs[start..], &[], span);
        self.exprs.truncate(start);
        self.goals.push(goal);
    }

    /// Pushes a goal whose children are those that `lower` pushes.
    fn enclose(
        &mut self,
        kind: GoalKind,
        args: &[Expr],
        span: Span,
        lower: impl FnOnce(&mut Self),
    ) {
        let start = self.goals.len();
        lower(self);
        self.adopt(start, kind, args, span);
    }

    fn adopt(&mut self, start: usize, kind: GoalKind, args: &[Expr], span: Span) {
        let goal = self.builder.goal(kind, args, &self.goals[start..], span);
        self.goals.truncate(start);
        self.goals.push(goal);
    }

    /// Pushes what `lower` pushes as a single goal.
    fn nested(&mut self, span: Span, lower: impl FnOnce(&mut Self)) {
        let start = self.goals.len();
        lower(self);
        let goal = self.conjoin(start, span);
        self.goals.push(goal);
    }

    fn conjoin(&mut self, start: usize, span: Span) -> Goal {
        let goal = self.builder.and(&self.goals[start..], span);
        self.goals.truncate(start);
        goal
    }
}

/// A part of a disjunction or if-then-else.
#[derive(Clone, Copy)]
enum Branch {
    Whole,
    Condition,
    Then,
}
