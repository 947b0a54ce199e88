//! Goals, closures, grammar bodies and HTML.

use hornflow_ir::Language;
use hornflow_ir::internal::model::{Callee, MetaArg, PredId};
use hornflow_syntax::{Notation, Span, Symbol, Term, TermKind};
use smallvec::SmallVec;

use super::finding::{Finding, Module, Node, Opening, Reach};
use super::roles::{Context, Parameter, Role};
use super::walk::{CALLBACK, Scope, Walker};
use crate::reorder::uses::Slot;

#[derive(Clone, Copy)]
pub(super) struct Argument<'a> {
    pub term: Term<'a>,
    pub slot: Slot,
}

/// The arguments that a closure gets: those written in `call/N`, then those that its caller adds.
#[derive(Clone, Copy)]
pub(super) struct Extra<'s, 'a> {
    pub written: &'s [Argument<'a>],
    pub supplied: u32,
}

/// A call, with all its arguments that are written.
#[derive(Clone, Copy)]
pub(super) struct Call<'s, 'a> {
    pub span: Span,
    pub name: &'static str,
    pub args: &'s [Argument<'a>],
    pub arity: usize,
    pub scope: Scope,
}

impl<'a> Call<'_, 'a> {
    pub fn arg(&self, index: usize) -> Option<Term<'a>> {
        self.args.get(index).map(|arg| arg.term)
    }

    pub fn terms(&self) -> impl Iterator<Item = Term<'a>> {
        self.args.iter().map(|arg| arg.term)
    }

    /// The scope of its meta-arguments.
    pub fn inner(&self) -> Scope {
        Scope::of(self.scope.context)
    }
}

impl<'a> Walker<'a> {
    pub fn goal(&mut self, term: Term<'a>, scope: Scope) {
        self.run(term, Role::Closure(0), scope);
    }

    pub fn call(&mut self, mut term: Term<'a>, extra: Extra<'_, 'a>, mut scope: Scope) {
        let added = extra.written.len() as u32 + extra.supplied;
        loop {
            (term, scope) = self.unqualified(term, scope);
            match term.functor().filter(|_| added == 0) {
                Some(("," | ";" | "|" | "->" | "*->", 2)) => self.goal(term.arg(0), scope),
                Some(("^", 2)) => self.term(term.arg(0), scope.module, Reach::Nowhere),
                _ => break,
            }
            term = term.arg(1);
        }
        if term.functor().is_none() || term.notation() == Notation::DictCall {
            match term.kind() {
                TermKind::Variable => self.run_variable(term, Role::Closure(added), scope),
                TermKind::Compound => self.term(term, scope.module, CALLBACK),
                _ => self.data(term, scope),
            }
            return extra.written.iter().for_each(|arg| self.data(arg.term, scope));
        }
        let args: SmallVec<[_; 8]> =
            self.arguments(term).chain(extra.written.iter().copied()).collect();
        let (span, name, arity) = (term.span(), term.name(), args.len() + extra.supplied as usize);
        let call = Call { span, name: name.as_str(), args: &args, arity, scope };
        if self.file.language == Language::Mlp
            && matches!((call.name, arity), ("=>" | "<=" | ":=" | "<->", 2))
        {
            return call.terms().for_each(|arg| self.data(arg, scope));
        }
        let callee = self.resolve(scope.module, name, arity as u32, span);
        if extra.supplied == 0 && self.may_declare(call, callee) && self.declaration(call) {
            if let Callee::Defined(id) = callee {
                self.record(id, term, &args, false);
            }
            return;
        }
        match callee {
            Callee::Builtin(row) => self.builtin(call, row),
            Callee::Defined(id) => {
                self.note(span, Finding::Calls { caller: self.caller, callee: Node::Defined(id) });
                self.record(id, term, &args, false);
                match self.scene.library_row(id) {
                    Some(row) => self.builtin(call, row),
                    None => self.defined_call(call, id),
                }
            }
            Callee::Unknown(_) | Callee::Variable => {
                let callee = Node::Undefined(name, arity as u32);
                self.note(span, Finding::Calls { caller: self.caller, callee });
                let reach =
                    if self.roles.asserted.contains(&callee) { Reach::Anywhere } else { CALLBACK };
                call.terms().for_each(|arg| self.term(arg, scope.context, reach));
                if reach == CALLBACK && extra.supplied > 0 {
                    self.note(span, Finding::Opens(Opening::Call));
                }
            }
        }
    }

    /// What a name means. The predicates that it might also mean are noted.
    pub fn resolve(&mut self, module: Module, name: Symbol, arity: u32, span: Span) -> Callee {
        let (callee, doubt) = self.scene.resolve(self.unit.file, module, name, arity);
        if let Some(only_public) = doubt.filter(|_| self.scene.namesakes(name, arity).is_some()) {
            self.note(span, Finding::Doubt { name, arity, only_public });
        }
        callee
    }

    fn defined_call(&mut self, call: Call<'_, 'a>, id: PredId) {
        let (predicate, parameters) =
            (self.scene.program.predicate(id), self.roles.parameters.get(&id));
        let has_no_source = predicate.definition.clauses.is_empty() && !predicate.dynamic;
        for index in 0..call.arity {
            let parameter = parameters.map(|all| &all[index]);
            if let Some(lookup) = parameter.and_then(|parameter| parameter.probed) {
                self.probe(call.arg(index), lookup, call.span);
            }
            let called = parameter.filter(|parameter| !parameter.calls.is_empty());
            let declared = predicate.meta.as_ref().map(|meta| meta[index]);
            match (call.arg(index), called) {
                (Some(arg), Some(parameter)) => self.called_argument(call, arg, parameter),
                (Some(arg), None) if has_no_source && declared == Some(MetaArg::Qualified) => {
                    self.term(arg, call.scope.context, CALLBACK);
                }
                (Some(arg), None) => self.data(arg, call.scope),
                (None, Some(_)) => self.note(call.span, Finding::Opens(Opening::Call)),
                (None, None) => {}
            }
        }
    }

    fn called_argument(&mut self, call: Call<'_, 'a>, arg: Term<'a>, parameter: &Parameter) {
        let several = parameter.calls.len() > 1 && arg.variable().is_none();
        if several && self.frozen.is_some() {
            return self.term(arg, Module::Any, CALLBACK);
        }
        let because = parameter.inspected.or(several.then(|| self.place(call.span)));
        if because.is_some() {
            self.data(arg, call.scope);
        }
        let thawed = self.frozen;
        self.frozen = thawed.or(because);
        for &(role, context) in &parameter.calls {
            let scope = match context {
                Context::Caller => call.inner(),
                Context::Fixed(module) => Scope::of(module),
            };
            if parameter.grouped {
                self.grouped(arg, role, &[], scope);
            } else {
                self.run(arg, role, scope);
            }
        }
        self.frozen = thawed;
    }

    pub fn grammar(&mut self, mut term: Term<'a>, mut scope: Scope) {
        loop {
            (term, scope) = self.unqualified(term, scope);
            match term.functor() {
                Some(("," | ";" | "|" | "->" | "*->", 2)) => self.grammar(term.arg(0), scope),
                Some(("\\+", 1)) => {}
                Some(("{}", 1)) => return self.goal(term.arg(0), scope),
                Some(("!" | "[]" | "{}", 0)) => return,
                None if term.variable().is_some() => {
                    return self.run_variable(term, Role::Grammar, scope);
                }
                Some(("[|]", 2)) | None => return self.data(term, scope),
                Some(_) => return self.run(term, Role::Closure(2), scope),
            }
            term = term.arg(term.arity() - 1);
        }
    }

    /// A term for `html//1`, in which `\rule` calls a nonterminal.
    pub fn html(&mut self, mut term: Term<'a>, mut scope: Scope) {
        loop {
            match term.functor() {
                _ if term.variable().is_some() => {
                    return self.run_variable(term, Role::Html, scope);
                }
                Some((":", 2)) => {
                    (term, scope) = self.unqualified(term, scope);
                    continue;
                }
                Some(("\\", 1)) if term.arg(0).is("[|]", 2) => term = term.arg(0),
                Some(("\\", 1)) => return self.run(term.arg(0), Role::Closure(2), scope),
                Some(("[|]", 2)) => {
                    self.html(term.arg(0), scope);
                    term = term.arg(1);
                }
                Some(("-", 2)) => return self.data(term, scope),
                Some((_, 1 | 2)) if term.notation() == Notation::Plain => {
                    term.args()
                        .take(term.arity() - 1)
                        .for_each(|attributes| self.attributes(attributes, scope));
                    term = term.arg(term.arity() - 1);
                }
                Some((_, 0)) | None => return self.term(term, scope.module, Reach::Nowhere),
                Some(_) => return self.data(term, scope),
            }
        }
    }

    fn attributes(&mut self, term: Term<'a>, scope: Scope) {
        match term.functor() {
            Some(("[|]", 2)) => {
                let mut rest = term;
                while rest.is("[|]", 2) {
                    self.attributes(rest.arg(0), scope);
                    rest = rest.arg(1);
                }
                self.data(rest, scope);
            }
            Some((_, 1)) if term.notation() == Notation::Plain => self.data(term.arg(0), scope),
            _ => self.data(term, scope),
        }
    }
}
