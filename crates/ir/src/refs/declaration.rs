//! The part of the walk for terms that name a predicate without calling it.

use hornflow_syntax::{Term, TermKind};

use super::form::proper_list;
use super::reference::ReferenceKind;
use super::resolver::{Module, Scope};
use super::walk::{At, Walker};
use crate::builtins::{BuiltinId, Usage};
use crate::front::prolog::{ClauseForm, Indicator, WrittenClause, each_listed};
use crate::model::definition::Callee;

impl<'a> Walker<'_, 'a> {
    /// A clause that is asserted, or a pattern for clauses.
    pub fn stored(&mut self, term: Term<'a>, usage: Usage, at: At) {
        let (term, at) = self.unqualified(term, at);
        let clause = WrittenClause::of(term, self.language);
        let (head, head_at) = self.unqualified(clause.head, self.in_module(clause.head_module, at));
        if !matches!(clause.form, ClauseForm::Plain) || term.is("?=>", 2) {
            return self.leaf(term, Usage::Expanded, at);
        }
        let mut body_at = at;
        if head.functor().is_some() {
            let (module, arity) = (head_at.scope.module, head.arity() as u32);
            let callee = self.resolver.callee(self.unit.file, module, head.name(), arity);
            let named = self.name(head, ReferenceKind::Stored, callee, arity, head_at);
            for (position, arg) in head.args().enumerate() {
                self.leaf(arg, Usage::Data, at.inside(named, position));
            }
            body_at = at.inside(named, head.arity());
        } else {
            self.leaf(head, usage, head_at);
        }
        let body_usage = if usage == Usage::Clause { Usage::Goal(0) } else { Usage::Data };
        clause.body.into_iter().for_each(|body| self.term(body, body_usage, body_at));
    }

    /// A list of `name/arity`. Imports may hold `except(…)` and operators, options `pass_to(…)`.
    pub fn indicators(&mut self, list: Term<'a>, at: At) {
        each_listed(list, None, &mut |module, spec| {
            let at = self.in_module(module, at);
            match (Indicator::of(spec), spec.functor()) {
                (Some(indicator), _) => self.indicator(spec, indicator, at),
                (_, Some(("except", 1) | ("pass_to", 2))) => self.indicators(spec.arg(0), at),
                (_, Some(("op", 3))) => {}
                (_, None | Some(("/" | "//" | ":", 2))) => self.leaf(spec, Usage::Indicators, at),
                _ => self.template(spec, at),
            }
        });
    }

    /// The import list of a load, and the module that its names belong to, if that is known. The
    /// importing module may mean something else by them, where they are left out or renamed.
    pub fn import_list(&self, call: Term<'a>) -> Option<(Term<'a>, Option<Module>)> {
        let file = self.resolver.project.file(self.unit.file);
        let loads = &file.loads[file.loads.partition_point(|it| it.item < self.unit.item)..];
        let mut own = loads.iter().take_while(|it| it.item == self.unit.item);
        let load = own.find(|it| it.imports.is_some() && call.span().contains(it.span))?;
        let module = match load.target {
            Some(target) => self.resolver.names.of_file(target).map(Module::Known),
            None => load.library.map(|_| Module::Outside),
        };
        Some((file.terms.get(load.imports?), module))
    }

    /// An import list. What a library without source exports is none of the program's predicates.
    pub fn imports(&mut self, list: Term<'a>, module: Option<Module>, at: At) {
        let first = self.reading.named.len();
        self.indicators(list, At { scope: module.map_or(at.scope, Scope::of), ..at });
        for named in
            self.reading.named[first..].iter_mut().filter(|_| module == Some(Module::Outside))
        {
            if named.callee.defined().is_some() {
                let name = named.term.name();
                named.callee = BuiltinId::find(name, named.arity)
                    .map_or(Callee::Unknown(name), Callee::Builtin);
            }
        }
    }

    fn indicator(&mut self, spec: Term<'a>, Indicator { module, name, arity }: Indicator, at: At) {
        let at = self.in_module(module, at);
        let callee = self.resolver.callee(self.unit.file, at.scope.module, name, arity);
        let mut written = spec.arg(0);
        while written.kind() == TermKind::Compound {
            written = written.arg(1);
        }
        let named = self.name(written, ReferenceKind::Indicator, callee, arity, at);
        self.reading.named[named as usize].span = spec.span();
    }

    /// A list of heads that describe their predicates' arguments, or of indicators.
    pub fn templates(&mut self, list: Term<'a>, at: At) {
        each_listed(list, None, &mut |module, spec| {
            let at = self.in_module(module, at);
            match (Indicator::of(spec), spec.functor()) {
                (Some(indicator), _) => self.indicator(spec, indicator, at),
                (_, None | Some(("/" | "//" | ":", 2))) => self.leaf(spec, Usage::Templates, at),
                _ => self.template(spec, at),
            }
        });
    }

    fn template(&mut self, spec: Term<'a>, at: At) {
        let is_grammar = spec.is("//", 1);
        let head = if is_grammar { spec.arg(0) } else { spec };
        let described = at.scope.module.known().and_then(|module| {
            self.resolver.described(module, head.name(), head.arity() as u32, is_grammar)
        });
        let Some(id) = described else { return };
        let arity = self.resolver.predicate(id).arity;
        let named = self.name(head, ReferenceKind::Template, Callee::Defined(id), arity, at);
        // A table's `lattice(Name/3)` and `po(Name/2)` name predicates that it calls.
        for (position, mode) in head.args().enumerate() {
            let supplied = match mode.functor() {
                Some(("lattice", 1)) => 3,
                Some(("po", 1)) => 2,
                _ => continue,
            };
            let (join, at) = self.unqualified(mode.arg(0), at.inside(named, position));
            let join = if join.is("/", 2) { join.arg(0) } else { join };
            let usage = if join.arity() == 0 || join.is(":", 2) {
                Usage::Goal(supplied)
            } else {
                Usage::Callback
            };
            self.term(join, usage, at);
        }
    }

    /// The options of a test or a test unit.
    pub fn test_options(&mut self, options: Term<'a>, at: At) {
        for option in proper_list(options).unwrap_or_else(|| vec![options]) {
            match option.functor() {
                Some(("setup" | "cleanup" | "condition" | "forall" | "true", 1)) => {
                    self.term(option.arg(0), Usage::Goal(0), at)
                }
                Some(("=" | "==" | "=@=" | "=:=", 2)) => self.term(option, Usage::Goal(0), at),
                Some(("all" | "set" | "throws" | "error" | "blocked" | "fixme", 1 | 2)) => {
                    option.args().for_each(|arg| self.leaf(arg, Usage::Shown, at));
                }
                Some((_, 0)) => {}
                _ => self.leaf(option, Usage::Callback, at),
            }
        }
    }
}
