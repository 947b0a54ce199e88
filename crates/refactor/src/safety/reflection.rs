//! Built-ins that change or look at the program itself.

use hornflow_ir::Language;
use hornflow_ir::internal::builtins::{Trait, Usage};
use hornflow_ir::internal::model::PredId;
use hornflow_ir::internal::prolog::{Indicator, WrittenClause, each_listed};
use hornflow_ir::internal::refs::{Module, Named, each_variable};
use hornflow_syntax::{Span, Term, TermKind};

use super::clause::{Observer, node};
use super::finding::{Finding, Lookup, Node, Opening};
use super::obstacle::ObstacleKind;

/// The properties of a predicate that speak of its arguments by position.
const POSITIONAL_PROPERTIES: [&str; 4] = ["meta_predicate", "indexed", "mode", "tabled"];

impl<'a> Observer<'_, 'a> {
    /// A head that is asserted, or that stands for a predicate's clauses, in `call`.
    pub fn stored(&mut self, head: &Named<'a>, call: Option<&Named<'a>>) {
        let (span, name) = (head.term.span(), head.term.name());
        let Some(call) = call else { return };
        let asserts = call.row.is_some_and(|row| row.usage(0) == Usage::Clause);
        let is_positional = |property: &Term<'_>| {
            property.variable().is_some()
                || (property.arity() > 0
                    && POSITIONAL_PROPERTIES.contains(&property.name().as_str()))
        };
        let bound = head
            .scope
            .module
            .known()
            .and_then(|from| self.resolver.names.bound(from, name, head.arity));
        match node(head) {
            // Asserting would make a new predicate in this module.
            Node::Defined(id) if bound.is_none() => {
                self.note(span, Finding::Blocks(id, ObstacleKind::Ambiguous))
            }
            Node::Defined(id)
                if call.is(Trait::Describes) && call.args.get(1).is_none_or(is_positional) =>
            {
                self.note(call.term.span(), Finding::Blocks(id, ObstacleKind::Reflection))
            }
            undefined @ Node::Undefined(..) if asserts => {
                self.note(span, Finding::Asserts(undefined))
            }
            _ => {}
        }
        if self.reads_bodies(call) {
            self.note(call.term.span(), Finding::Exposes(node(head)));
        }
    }

    /// Whether a call unifies the bodies of clauses with a term that is looked at.
    fn reads_bodies(&self, call: &Named<'a>) -> bool {
        let is_seen = |body: Term<'a>| !body.is("true", 0) && !self.is_singleton(body);
        let pattern = call
            .args
            .first()
            .filter(|_| call.row.is_some_and(|row| row.usage(0) == Usage::Pattern));
        pattern.and_then(|&it| WrittenClause::of(it, Language::Prolog).body).is_some_and(is_seen)
            || call.is(Trait::ReadsBodies) && call.args.get(1).copied().is_none_or(is_seen)
    }

    /// Notes a call that looks at the program.
    pub fn reflection(&mut self, call: &Named<'a>) {
        let (span, first) = (call.term.span(), call.args.first().copied());
        let subject = call.row.and_then(|row| {
            row.usages.iter().position(|it| matches!(it, Usage::Pattern | Usage::Indicators))
        });
        let written = subject
            .and_then(|at| call.args.get(at))
            .map(|&it| self.unqualified(it, call.scope.context));
        let head = written.map(|(term, _)| WrittenClause::of(term, Language::Prolog).head);
        if self.reads_bodies(call)
            && head.is_none_or(|head| head.functor().is_none() || head.is(":", 2))
        {
            self.note(span, Finding::Opens(Opening::Bodies));
        }
        for (_, finding) in [
            (Trait::ReadsSuspended, Finding::ReadsSuspended),
            (Trait::LoadsForeign, Finding::LoadsForeign),
        ]
        .into_iter()
        .filter(|it| call.is(it.0))
        {
            self.note(span, finding);
        }
        match (subject, written) {
            _ if call.is(Trait::Lists) => self.listing(call),
            _ if !call.is(Trait::Enumerates) => {}
            (None, _) if call.args.get(1).is_some_and(|property| property.is("exports", 1)) => {
                let module = first
                    .map_or(Module::Any, |it| self.resolver.qualifier(self.unit.namespace, it));
                self.note(
                    span,
                    Finding::Enumerates(Lookup { only_exports: true, ..Lookup::all(module) }),
                );
            }
            (Some(0), Some((spec, module))) if matches!(spec.functor(), Some(("/" | "//", 2))) => {
                let (name, module) = self.unqualified(spec.arg(0), module);
                let arity = Some(spec.arg(1))
                    .filter(|arity| arity.kind() == TermKind::Number && spec.is("/", 2));
                let arity = arity.and_then(|arity| arity.name().as_str().parse().ok());
                self.probe(Some(name), Lookup { arity, ..Lookup::all(module) }, span);
            }
            (Some(at), Some((head, module))) if at == 0 || self.is_unbound(first) => {
                self.probe(Some(head), Lookup::all(module), span)
            }
            _ => {}
        }
    }

    fn unqualified(&self, mut term: Term<'a>, mut module: Module) -> (Term<'a>, Module) {
        while term.is(":", 2) {
            (module, term) =
                (self.resolver.qualifier(self.unit.namespace, term.arg(0)), term.arg(1));
        }
        (term, module)
    }

    /// A call that shows or copies whole clauses.
    fn listing(&mut self, call: &Named<'a>) {
        let (span, context) = (call.term.span(), call.scope.context);
        let Some(&spec) = call.args.first() else {
            return self.note(
                span,
                if call.arity == 0 {
                    Finding::Lists(context)
                } else {
                    Finding::Opens(Opening::Listing)
                },
            );
        };
        each_listed(spec, None, &mut |module, term| {
            let indicator = Indicator::of(term);
            let module = indicator
                .and_then(|it| it.module)
                .or(module)
                .map_or(context, |it| self.resolver.module(self.unit.namespace, it));
            let named =
                if matches!(term.functor(), Some(("/" | "//", 2))) { term.arg(0) } else { term };
            if named.functor().is_none() || named.is(":", 2) {
                let is_all = self.is_singleton(named);
                return self.note(
                    span,
                    if is_all { Finding::Lists(module) } else { Finding::Opens(Opening::Listing) },
                );
            }
            let arity =
                indicator.map(|it| it.arity).or((named.arity() > 0).then(|| named.arity() as u32));
            for id in self.modules.reachable(module, named.name(), 0) {
                if arity.is_none_or(|arity| arity == self.modules.program.predicate(id).arity) {
                    self.reflected(id, term.span());
                }
            }
        });
    }

    fn reflected(&mut self, id: PredId, span: Span) {
        self.note(span, Finding::Blocks(id, ObstacleKind::Reflection));
        self.note(span, Finding::Exposes(Node::Defined(id)));
    }

    /// A term that is bound to each predicate in turn, unless it is bound already.
    pub fn probe(&mut self, term: Option<Term<'a>>, lookup: Lookup, span: Span) {
        match term.and_then(|term| self.parameter(term)) {
            Some(index) if !self.is_bound_before(term) => {
                self.note(span, Finding::Probes { index, lookup })
            }
            None if term.is_some() && self.is_unbound(term) => {
                self.note(span, Finding::Enumerates(lookup))
            }
            _ => {}
        }
    }

    /// Whether a term is a variable that neither a goal before it nor a part of the head binds.
    fn is_unbound(&self, term: Option<Term<'a>>) -> bool {
        let Some(variable) = term.and_then(Term::variable) else { return term.is_none() };
        let mut in_head = false;
        for part in self
            .reading
            .head()
            .into_iter()
            .flat_map(|head| head.term.args())
            .filter(|arg| arg.arity() > 0)
        {
            each_variable(part, &mut |_, other| in_head |= other == variable);
        }
        !in_head && !self.is_bound_before(term)
    }

    fn is_bound_before(&self, term: Option<Term<'a>>) -> bool {
        term.is_some_and(|term| {
            term.variable()
                .is_some_and(|variable| self.bound_before(term.span()).contains(&variable))
        })
    }
}
