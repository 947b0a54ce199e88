//! The walk that tells a clause's goals, closures and heads from its data.

use hornflow_syntax::{Symbol, Term};
use smallvec::SmallVec;

use super::callee_cache::CalleeCache;
use super::form::{Form, Html, Lambda, Primitive, proper_list};
use super::format::format_arguments;
use super::meta::Context;
use super::reading::{Argument, Leaf, Named, Reading, Unit};
use super::reference::ReferenceKind;
use super::resolver::{Module, Resolver, Scope};
use crate::builtins::{Builtin, Construct, HookScope, Trait, Usage};
use crate::front::prolog::{ClauseForm, WrittenClause, directive_goal};
use crate::model::definition::Callee;
use crate::model::mode::MetaArg;
use crate::model::predicate::PredId;
use crate::source::project::Language;

/// A fact whose operator binds no tighter than this, such as `Head <=> Body`, is some library's rule.
const RULE_PRIORITY: u16 = 1150;

/// Where a term stands.
#[derive(Clone, Copy)]
pub(super) struct At {
    pub scope: Scope,
    pub within: Option<Argument>,
    pub inferred: bool,
    /// It is run in one of several ways, so the terms inside it are not.
    pub is_contested: bool,
}

pub(super) struct Walker<'r, 'a> {
    pub resolver: Resolver<'a>,
    pub unit: Unit,
    pub language: Language,
    pub reading: &'r mut Reading<'a>,
    callees: Option<&'r mut CalleeCache>,
}

impl<'a> Resolver<'a> {
    /// Reads a term of a unit as if it stood where it is used, into an empty `reading`.
    pub fn read_term(
        &self,
        unit: Unit,
        term: Term<'a>,
        usage: Usage,
        module: Module,
        reading: &mut Reading<'a>,
    ) {
        let at = At { scope: Scope::of(module), within: None, inferred: true, is_contested: false };
        let language = self.project.file(unit.file).language;
        Walker { resolver: *self, unit, language, reading, callees: None }.term(term, usage, at);
    }

    /// Reads a unit into `reading`, whose memory is used again.
    pub fn read(&self, unit: Unit, reading: &mut Reading<'a>) {
        self.read_cached(unit, reading, None);
    }

    /// The same, for a pass over a whole file.
    pub(super) fn read_cached(
        &self,
        unit: Unit,
        reading: &mut Reading<'a>,
        callees: Option<&mut CalleeCache>,
    ) {
        reading.owner = None;
        reading.named.clear();
        reading.leaves.clear();
        let language = self.project.file(unit.file).language;
        let mut walker = Walker { resolver: *self, unit, language, reading, callees };
        let scope = Scope::of(Module::Known(unit.namespace));
        let at = At { scope, within: None, inferred: false, is_contested: false };
        match directive_goal(self.term(unit)) {
            Some(goal) => walker.term(goal, Usage::Goal(0), at),
            None => walker.clause(self.term(unit), at),
        }
    }
}

impl<'a> Walker<'_, 'a> {
    pub fn leaf(&mut self, term: Term<'a>, usage: Usage, at: At) {
        self.reading.leaves.push(Leaf { term, usage, module: at.scope.module, within: at.within });
    }

    /// Lists a term that names `callee`, and gives its index.
    pub fn name(
        &mut self,
        term: Term<'a>,
        kind: ReferenceKind,
        callee: Callee,
        arity: u32,
        at: At,
    ) -> u32 {
        let At { scope, within, inferred, .. } = at;
        let (span, row, args) = (term.span(), None, SmallVec::new());
        let named = Named { term, span, kind, callee, row, arity, args, scope, within, inferred };
        let named = self.reading.named.push_mut(named);
        if kind.has_arguments() {
            term.args().for_each(|arg| named.args.push(arg));
        }
        self.reading.named.len() as u32 - 1
    }

    pub fn in_module(&self, module: Option<Symbol>, at: At) -> At {
        let scope = module.map(|name| Scope::of(self.resolver.module(self.unit.namespace, name)));
        At { scope: scope.unwrap_or(at.scope), ..at }
    }

    /// Takes the qualifiers off a term.
    #[inline]
    pub fn unqualified(&mut self, mut term: Term<'a>, mut at: At) -> (Term<'a>, At) {
        while let Form::Qualified(qualifier, inner) = Form::of_goal(term) {
            let module = self.resolver.qualifier(self.unit.namespace, qualifier);
            if module == Module::Any {
                self.leaf(qualifier, Usage::Data, at);
            }
            (term, at.scope) = (inner, Scope::of(module));
        }
        (term, at)
    }

    fn clause(&mut self, whole: Term<'a>, at: At) {
        let clause = WrittenClause::of(whole, self.language);
        let (head, arity) = (clause.head, clause.arity());
        let (head_at, mut at) =
            (self.in_module(clause.head_module, at), self.in_module(clause.body_module, at));
        let home = head_at.scope.module.known().filter(|_| head.functor().is_some());
        let owner = home.and_then(|home| self.resolver.names.defined(home, head.name(), arity));
        let is_active =
            self.resolver.project.file(self.unit.file).items[self.unit.item as usize].active;
        if matches!(head.functor(), None | Some((":" | ",", 2))) || (owner.is_none() && is_active) {
            return self.foreign_rule(whole, at);
        }
        // A skipped branch may define what the active one imports.
        let callee = home.and_then(|home| self.resolver.names.bound(home, head.name(), arity));
        let callee = callee.unwrap_or(Callee::Unknown(head.name()));
        let named = self.name(head, ReferenceKind::Head, callee, arity, head_at);
        self.reading.owner = owner;
        if owner.is_some_and(|id| self.resolver.predicate(id).transparent) {
            at.scope.context = Module::Any;
        }
        let test = self.unit.in_tests.then(|| Builtin::hook(head.name(), arity, HookScope::Tests));
        let is_rule = clause.body.is_none() && head.priority() >= RULE_PRIORITY;
        let usual = if is_rule { Usage::Expanded } else { Usage::Data };
        for (position, arg) in head.args().enumerate() {
            let usage = test.flatten().map_or(usual, |row| row.usages[position]);
            self.term(arg, usage, at.inside(named, position));
        }
        let mut body_usage = Usage::Goal(0);
        match clause.form {
            ClauseForm::Plain => {}
            ClauseForm::Matching { guard } => {
                guard.into_iter().for_each(|it| self.term(it, body_usage, at))
            }
            ClauseForm::Grammar { pushback } => {
                clause.grammar_guard.into_iter().for_each(|it| self.term(it, body_usage, at));
                body_usage = Usage::Grammar;
                pushback.into_iter().for_each(|it| self.term(it, body_usage, at));
            }
            ClauseForm::DictFunction { dict, result } => {
                self.leaf(dict, Usage::Data, at.inside(named, head.arity()));
                self.leaf(result, Usage::Data, at.inside(named, head.arity() + 1));
            }
        }
        clause.body.into_iter().for_each(|body| self.term(body, body_usage, at));
    }

    /// A term that defines nothing by itself. Of a CHR rule, the guard and the body are goals.
    fn foreign_rule(&mut self, mut rule: Term<'a>, at: At) {
        while matches!(rule.functor(), Some(("@" | "pragma", 2))) {
            rule = rule.arg(usize::from(rule.is("@", 2)));
        }
        if matches!(rule.functor(), Some(("<=>" | "==>", 2))) {
            self.leaf(rule.arg(0), Usage::Expanded, at);
            self.term(rule.arg(1), Usage::Goal(0), at);
        } else {
            self.leaf(rule, Usage::Expanded, at);
        }
    }

    /// Walks a term as its receiver uses it.
    pub fn term(&mut self, term: Term<'a>, usage: Usage, at: At) {
        match usage {
            Usage::Goal(_) | Usage::Grammar => self.run(term, usage, &[], at),
            Usage::Html => self.html(term, at),
            Usage::Goals => {
                let (mut rest, at) = self.unqualified(term, at);
                while rest.is("[|]", 2) {
                    self.run(rest.arg(0), Usage::Goal(0), &[], at);
                    rest = rest.arg(1);
                }
                rest.variable().into_iter().for_each(|_| self.leaf(rest, usage, at));
            }
            Usage::Clause | Usage::Pattern => self.stored(term, usage, at),
            Usage::Indicators => self.indicators(term, at),
            Usage::Templates => self.templates(term, at),
            Usage::TestOptions => self.test_options(term, at),
            _ => self.leaf(term, usage, at),
        }
    }

    /// A goal, closure or grammar body. `written` are the first of the arguments that it is supplied.
    fn run(&mut self, mut term: Term<'a>, usage: Usage, written: &[Term<'a>], mut at: At) {
        loop {
            (term, at) = self.unqualified(term, at);
            term = match Form::of(term, usage) {
                Form::Conjunction(first, rest)
                | Form::Disjunction(first, rest)
                | Form::Conditional(first, rest) => {
                    self.run(first, usage, &[], at);
                    rest
                }
                Form::Existential(variables, goal) => {
                    self.leaf(variables, Usage::Shown, at);
                    goal
                }
                Form::Lookahead(body) | Form::Qualified(_, body) => body,
                Form::Embedded(goal) => {
                    return goal.into_iter().for_each(|it| self.term(it, Usage::Goal(0), at));
                }
                Form::Call => return self.call(term, usage, written, at),
                Form::Terminals | Form::Computed | Form::NoGoal => {
                    self.leaf(term, usage, at);
                    return self.unclaimed(written, at);
                }
            };
        }
    }

    /// The arguments of a `call/N` whose closure does not take them as its own.
    fn unclaimed(&mut self, args: &[Term<'a>], at: At) {
        let Some(Argument { named, position }) = at.within else { return };
        for (offset, &arg) in (position as usize + 1..).zip(args) {
            self.leaf(arg, Usage::Data, at.inside(named, offset));
        }
    }

    fn call(&mut self, term: Term<'a>, usage: Usage, written: &[Term<'a>], at: At) {
        let supplied = if let Usage::Goal(supplied) = usage { supplied } else { 2 };
        let (name, arity) = (term.name(), term.arity() as u32 + u32::from(supplied));
        let is_moded = Primitive::of(name.as_str(), arity as usize, self.language)
            .is_some_and(|it| it != Primitive::Not && self.language == Language::Mlp);
        let (file, module) = (self.unit.file, at.scope.module);
        let (callee, row) = match &mut self.callees {
            _ if is_moded => (Callee::Unknown(name), None),
            Some(callees) => callees.of(&self.resolver, file, module, name, arity),
            None => self.resolver.callee_and_row(file, module, name, arity),
        };
        let kind = if matches!(usage, Usage::Goal(1..)) {
            ReferenceKind::Closure
        } else {
            ReferenceKind::Call
        };
        let named = self.name(term, kind, callee, arity, at);
        let directive = self.directive(callee, name, arity).filter(|_| supplied == 0);
        let row = directive.or_else(|| Some(row?.get()));
        let call = &mut self.reading.named[named as usize];
        written.iter().for_each(|&arg| call.args.push(arg));
        call.row = row;
        let args = SmallVec::<[_; 8]>::from_slice(&call.args);
        let at = At { scope: Scope::of(at.scope.context), ..at };
        if row.is_some_and(|row| self.applies(row, named, &args, arity, at)) {
            return;
        }
        let import = row
            .filter(|row| row.arity > 1 && row.usage(0) == Usage::Files)
            .and_then(|_| self.import_list(term));
        for (position, &arg) in args.iter().enumerate() {
            let at = at.inside(named, position);
            if let Some((list, module)) =
                import.filter(|(list, _)| arg.span().contains(list.span()))
            {
                self.imports(list, module, at);
                if list.id() == arg.id() {
                    continue;
                }
            }
            match (row, callee) {
                (Some(row), _) if position > 0 && row.usage(position - 1) == Usage::Format => {
                    let parts = format_arguments(args[position - 1], arg, row.usage(position));
                    parts.into_iter().for_each(|(part, usage)| self.term(part, usage, at))
                }
                (Some(row), _)
                    if row.usage(position) == Usage::Options && row.is(Trait::RunsOptions) =>
                {
                    self.leaf(arg, Usage::Options, at);
                    for option in arg
                        .elements()
                        .filter(|it| it.arity() == 1 && row.callbacks.contains(&it.name()))
                    {
                        self.term(option.arg(0), Usage::Goal(0), at);
                    }
                }
                (Some(row), _) => self.term(arg, row.usage(position), at),
                (_, Callee::Defined(id)) => self.argument(id, position, arg, at),
                _ => self.leaf(arg, if is_moded { Usage::Data } else { Usage::Callback }, at),
            }
        }
    }

    /// The row of a declaration, unless the module's own predicate takes the call.
    fn directive(&self, callee: Callee, name: Symbol, arity: u32) -> Option<&'static Builtin> {
        self.reading.head().is_none().then_some(())?;
        let row = Builtin::directive(name, arity)?;
        let is_own = || self.resolver.names.defined(self.unit.namespace, name, arity).is_some();
        (row.usage(0) == Usage::Templates || !matches!(callee, Callee::Defined(_)) || !is_own())
            .then_some(row)
    }

    /// Walks a call that hands its own arguments to a closure, and says whether it is one.
    fn applies(
        &mut self,
        row: &Builtin,
        named: u32,
        args: &[Term<'a>],
        arity: u32,
        at: At,
    ) -> bool {
        if let (true, &[goal, module]) = (row.is(Trait::SetsContext), args) {
            let (goal, mut inner) = self.unqualified(goal, at.inside(named, 0));
            inner.scope.context = self.resolver.qualifier(self.unit.namespace, module);
            self.run(goal, Usage::Goal(0), &[], inner);
            self.leaf(module, Usage::Data, at.inside(named, 1));
            return true;
        }
        let goal = |supplied: usize| u8::try_from(supplied).ok().map(Usage::Goal);
        let applied = match (row.construct, args) {
            (Some(Construct::Call), [_, written @ ..]) => {
                goal(arity as usize - 1).map(|usage| (0, usage, SmallVec::from(written)))
            }
            (Some(Construct::Apply), [_, list]) => proper_list(*list)
                .and_then(|list| Some((0, goal(list.len())?, SmallVec::<[_; 4]>::from(list)))),
            (Some(Construct::Lambda), [parameters, _, ..]) => {
                Lambda::of(*parameters).and_then(|it| {
                    let left = (arity as usize - 2).saturating_sub(it.parameters.len());
                    Some((1, goal(left)?, SmallVec::new()))
                })
            }
            _ => None,
        };
        let Some((position, usage, written)) = applied else { return false };
        self.run(args[position], usage, &written, at.inside(named, position));
        if position == 1 {
            self.leaf(args[0], Usage::Data, at.inside(named, 0));
            self.unclaimed(&args[2..], at.inside(named, 1));
        }
        true
    }

    /// An argument of one of the program's predicates.
    fn argument(&mut self, id: PredId, position: usize, arg: Term<'a>, at: At) {
        let (predicate, runs) = (self.resolver.predicate(id), self.resolver.meta.at(id, position));
        let ways = runs.clone().count();
        if ways == 0 {
            let is_foreign = !predicate.has_clauses && !predicate.dynamic;
            let is_qualified =
                predicate.meta.as_ref().is_some_and(|it| it[position] == MetaArg::Qualified);
            return self.leaf(
                arg,
                if is_foreign && is_qualified { Usage::Callback } else { Usage::Data },
                at,
            );
        }
        // Walking every way inside every way would take exponential time.
        if ways > 1 && at.is_contested && arg.variable().is_none() {
            return self.leaf(arg, Usage::Callback, At { scope: Scope::of(Module::Any), ..at });
        }
        for run in runs {
            let scope =
                if let Context::Fixed(module) = run.context { Scope::of(module) } else { at.scope };
            let (inferred, is_contested) =
                (at.inferred || run.inferred, at.is_contested || ways > 1);
            self.term(arg, run.usage, At { scope, inferred, is_contested, ..at });
        }
    }

    /// A term for `html//1`, in which `\rule` calls a nonterminal.
    fn html(&mut self, mut term: Term<'a>, mut at: At) {
        loop {
            (term, at) = self.unqualified(term, at);
            term = match Html::of(term) {
                Html::Computed => return self.leaf(term, Usage::Html, at),
                Html::Text => return self.leaf(term, Usage::Shown, at),
                Html::Rule(rule) => return self.term(rule, Usage::Goal(2), at),
                Html::Qualified(_, inner) => inner,
                Html::Sequence(first, rest) => {
                    self.html(first, at);
                    rest
                }
                Html::Element(attributes, content) => {
                    attributes.into_iter().for_each(|it| self.leaf(it, Usage::Shown, at));
                    content
                }
            };
        }
    }
}

impl At {
    pub fn inside(self, named: u32, position: usize) -> At {
        At { within: Some(Argument { named, position: position as u32 }), ..self }
    }
}
