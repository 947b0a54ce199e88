//! Built-ins that change or look at the program itself.

use hornflow_ir::internal::model::{Callee, PredId};
use hornflow_ir::internal::prolog::{Indicator, each_listed};
use hornflow_syntax::{Span, Symbol, Term, TermKind};
use smallvec::SmallVec;

use super::finding::{Finding, Lookup, Module, Node, Opening, Reach};
use super::goal::Call;
use super::walk::{Scope, Walker, each_variable};
use crate::reorder::obstacle::ObstacleKind;

const REFLECTED: Reach = Reach::Handed(ObstacleKind::Reflection);

/// The properties of a predicate that speak of its arguments by position.
const POSITIONAL_PROPERTIES: [&str; 4] = ["meta_predicate", "indexed", "mode", "tabled"];

impl<'a> Walker<'a> {
    /// Walks a call that reads or changes the program, and says whether `call` is one.
    pub fn reflection(&mut self, call: Call<'_, 'a>) -> bool {
        let scope = call.inner();
        let first = call.arg(0);
        // The position of the term that stands for a head or a clause.
        let mut subject = 0;
        match (call.name, call.arity) {
            ("assert" | "asserta" | "assertz", 1 | 2)
            | ("incr_assert" | "incr_asserta" | "incr_assertz", 1) => {
                self.stored_clause(call, true);
            }
            ("retract" | "retractall" | "incr_retract" | "incr_retractall", 1) => {
                self.stored_clause(call, false)
            }
            ("clause", 2 | 3) => {
                let node = self.head_pattern(first, scope, call.span, Some(Opening::Store));
                self.body_pattern(node, call.arg(1), call.span);
            }
            ("rule", 2 | 3)
            | ("instance", 2)
            | ("listing", 0..=2)
            | ("copy_predicate_clauses", 2) => {
                self.listing(call);
                subject = call.arity;
            }
            ("nth_clause", 3) | ("abolish_table_subgoals", 1) => {
                _ = self.head_pattern(first, scope, call.span, None)
            }
            ("predicate_property" | "source_file", 2) => self.property(call),
            ("current_predicate", 2) => {
                subject = 1;
                self.head_pattern(call.arg(1), scope, call.span, None);
                if self.is_unbound(first) {
                    self.probe_head(call.arg(1), scope, call.span);
                }
            }
            ("current_predicate", 1) => self.current_indicator(first, scope, call.span),
            ("abolish" | "compile_predicates", 1) | ("abolish", 2) => {
                call.terms().for_each(|arg| self.term(arg, scope.module, Reach::Nowhere));
                return true;
            }
            ("module_property", 2)
                if call.arg(1).is_some_and(|property| property.is("exports", 1)) =>
            {
                let module = first
                    .map_or(Module::Any, |name| self.scene.qualified(self.unit.namespace, name));
                self.note(
                    call.span,
                    Finding::Enumerates(Lookup { only_exports: true, ..Lookup::all(module) }),
                );
                return false;
            }
            ("frozen", 2) | ("copy_term", 3) => {
                self.note(call.span, Finding::ReadsSuspended);
                return false;
            }
            ("freeze" | "when", 2) => {
                call.arg(1).into_iter().for_each(|goal| self.note(goal.span(), Finding::Suspends));
                return false;
            }
            _ => return false,
        }
        // A reference leads back to the clause as a term.
        let gives_reference = matches!(
            (call.name, call.arity),
            ("assert" | "asserta" | "assertz", 2) | ("clause" | "nth_clause", 3)
        );
        for (index, arg) in call.terms().enumerate() {
            if index != subject || gives_reference {
                self.data(arg, scope);
            }
        }
        true
    }

    fn stored_clause(&mut self, call: Call<'_, 'a>, asserts: bool) {
        let Some(clause) = call.arg(0) else {
            return self.note(call.span, Finding::Opens(Opening::Store));
        };
        let (clause, scope) = self.unqualified(clause, call.inner());
        let (head, body) = match clause.functor() {
            Some((":-", 2)) => (clause.arg(0), Some(clause.arg(1))),
            Some(("=>" | "-->" | "?=>", 2)) => return self.term(clause, scope.module, REFLECTED),
            _ => (clause, None),
        };
        let node = self.head_pattern(Some(head), scope, call.span, Some(Opening::Store));
        if let Some(node @ Node::Undefined(..)) = node.filter(|_| asserts) {
            self.note(head.span(), Finding::Asserts(node));
        }
        match body {
            Some(body) if asserts => {
                let caller = std::mem::replace(&mut self.caller, node);
                self.goal(body, scope);
                self.caller = caller;
            }
            Some(body) => {
                self.body_pattern(node, Some(body), call.span);
                self.data(body, scope);
            }
            None => {}
        }
    }

    /// A term that stands for the heads of a predicate's clauses.
    fn head_pattern(
        &mut self,
        head: Option<Term<'a>>,
        scope: Scope,
        span: Span,
        opening: Option<Opening>,
    ) -> Option<Node> {
        let found = head.map(|head| self.unqualified(head, scope));
        let Some((head, scope)) = found.filter(|(head, _)| head.functor().is_some()) else {
            found.into_iter().for_each(|(head, scope)| self.data(head, scope));
            opening.into_iter().for_each(|opening| self.note(span, Finding::Opens(opening)));
            return None;
        };
        let (name, arity) = (head.name(), head.arity() as u32);
        let Callee::Defined(id) = self.resolve(scope.module, name, arity, head.span()) else {
            head.args().for_each(|arg| self.data(arg, scope));
            return Some(Node::Undefined(name, arity));
        };
        let names = &self.scene.program.names;
        let is_own =
            matches!(scope.module, Module::Known(from) if names.bound(from, name, arity).is_some());
        if !is_own {
            // Asserting would make a new predicate in this module.
            self.note(head.span(), Finding::Blocks(id, ObstacleKind::Ambiguous));
        }
        self.note(head.span(), Finding::Calls { caller: self.caller, callee: Node::Defined(id) });
        let args: SmallVec<[_; 8]> = self.arguments(head).collect();
        self.record(id, head, &args, false);
        head.args().for_each(|arg| self.data(arg, scope));
        Some(Node::Defined(id))
    }

    /// A term that is unified with the bodies of clauses.
    fn body_pattern(&mut self, of: Option<Node>, body: Option<Term<'a>>, span: Span) {
        if !body.is_some_and(|body| body.is("true", 0) || self.is_singleton(body)) {
            self.note(span, of.map_or(Finding::Opens(Opening::Bodies), Finding::Exposes));
        }
    }

    /// A call that shows or copies whole clauses.
    fn listing(&mut self, call: Call<'_, 'a>) {
        let scope = call.inner();
        let Some(spec) = call.arg(0) else {
            return self.note(
                call.span,
                if call.arity == 0 {
                    Finding::Lists(scope.module)
                } else {
                    Finding::Opens(Opening::Listing)
                },
            );
        };
        each_listed(spec, None, &mut |module, term| {
            let indicator = Indicator::of(term);
            let module =
                self.module_named(indicator.and_then(|it| it.module).or(module), scope.module);
            let named =
                if matches!(term.functor(), Some(("/" | "//", 2))) { term.arg(0) } else { term };
            if named.functor().is_none() || named.is(":", 2) {
                let is_all = self.is_singleton(named) && call.name == "listing";
                return self.note(
                    call.span,
                    if is_all { Finding::Lists(module) } else { Finding::Opens(Opening::Listing) },
                );
            }
            let arity =
                indicator.map(|it| it.arity).or((named.arity() > 0).then(|| named.arity() as u32));
            for id in self.scene.reachable(module, named.name(), 0) {
                if arity.is_none_or(|arity| arity == self.scene.program.predicate(id).arity) {
                    self.reflected(id, term.span());
                }
            }
        });
    }

    fn reflected(&mut self, id: PredId, span: Span) {
        self.note(span, Finding::Blocks(id, ObstacleKind::Reflection));
        self.note(span, Finding::Exposes(Node::Defined(id)));
    }

    pub fn module_named(&self, name: Option<Symbol>, default: Module) -> Module {
        let program = self.scene.program;
        let find = |name| program.names.module(&program.project, self.unit.namespace, name);
        name.map_or(default, |name| find(name).map_or(Module::Outside, Module::Known))
    }

    fn property(&mut self, call: Call<'_, 'a>) {
        let node = self.head_pattern(call.arg(0), call.inner(), call.span, None);
        let is_positional = |property: Term<'_>| {
            property.variable().is_some()
                || (property.arity() > 0
                    && POSITIONAL_PROPERTIES.contains(&property.name().as_str()))
        };
        match node {
            Some(Node::Defined(id))
                if call.name != "source_file" && call.arg(1).is_none_or(is_positional) =>
            {
                self.note(call.span, Finding::Blocks(id, ObstacleKind::Reflection));
            }
            Some(_) => {}
            None => self.probe_head(call.arg(0), call.inner(), call.span),
        }
    }

    fn probe_head(&mut self, head: Option<Term<'a>>, scope: Scope, span: Span) {
        let found = head.map(|head| self.unqualified(head, scope));
        let module = found.map_or(scope.module, |(_, scope)| scope.module);
        self.probe(found.map(|(head, _)| head), Lookup::all(module), span);
    }

    fn current_indicator(&mut self, spec: Option<Term<'a>>, scope: Scope, span: Span) {
        let Some((spec, scope)) = spec.map(|spec| self.unqualified(spec, scope)) else { return };
        if !matches!(spec.functor(), Some(("/" | "//", 2))) {
            return self.probe(Some(spec), Lookup::all(scope.module), span);
        }
        let (name, scope) = self.unqualified(spec.arg(0), scope);
        let written =
            Some(spec.arg(1)).filter(|arity| arity.kind() == TermKind::Number && spec.is("/", 2));
        let arity = written.and_then(|arity| arity.name().as_str().parse().ok());
        self.probe(Some(name), Lookup { arity, ..Lookup::all(scope.module) }, span);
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
        for part in self.head.iter().flat_map(|head| head.args()).filter(|arg| arg.arity() > 0) {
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
