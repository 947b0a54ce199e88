//! The walk over one clause or directive.

use std::cell::OnceCell;

use hornflow_ir::internal::model::{Callee, Place, PredId};
use hornflow_ir::internal::prolog::{ClauseForm, WrittenClause, directive_goal};
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Notation, Span, Term, TermKind};
use smallvec::{SmallVec, smallvec};

use super::finding::{Finding, Module, Node, Opening, Reach, Report};
use super::goal::{Argument, Extra};
use super::grouping::FreeVariables;
use super::outside;
use super::roles::{Context, Role, Roles};
use super::scene::{Scene, Unit};
use crate::reorder::obstacle::ObstacleKind;
use crate::reorder::uses::{Slot, Use};

/// A closure that gains arguments on each round of a recursion is followed up to this many.
const MOST_ADDED: u32 = 32;

const RULE_PRIORITY: u16 = 1150;

pub(super) const CALLBACK: Reach = Reach::Handed(ObstacleKind::Callback);

/// Where the names of a goal are looked up, and where those of its meta-arguments.
#[derive(Clone, Copy)]
pub(super) struct Scope {
    pub module: Module,
    pub context: Module,
}

impl Scope {
    pub fn of(module: Module) -> Scope {
        Scope { module, context: module }
    }
}

pub(super) struct Walker<'a> {
    pub scene: &'a Scene<'a>,
    pub roles: &'a Roles,
    pub unit: Unit,
    pub file: &'a SourceFile,
    pub clause: Term<'a>,
    /// The clause's head, or none in a directive.
    pub head: Option<Term<'a>>,
    /// For each variable, the position where it is a whole argument of the head, and only there.
    parameters: SmallVec<[Option<u32>; 16]>,
    /// For each variable, the offsets where it appears first and last.
    extents: OnceCell<Vec<(u32, u32)>>,
    /// The predicate whose body is being walked.
    pub caller: Option<Node>,
    /// Inside a goal that must stay as it is: the place that forbids changing it.
    pub frozen: Option<Place>,
    /// Inside the goal of `bagof/3` or its kin.
    pub free: Option<FreeVariables>,
    pub report: Report,
}

pub(super) fn unit(scene: &Scene<'_>, roles: &Roles, unit: Unit) -> Report {
    let (file, item) = scene.source(unit);
    let clause = file.term(item);
    let mut walker = Walker {
        scene,
        roles,
        unit,
        file,
        clause,
        head: None,
        parameters: smallvec![None; item.variables as usize],
        extents: OnceCell::new(),
        caller: None,
        frozen: None,
        free: None,
        report: Report::default(),
    };
    match directive_goal(clause) {
        Some(goal) => walker.goal(goal, Scope::of(Module::Known(unit.namespace))),
        None => walker.clause(item.active),
    }
    walker.report
}

impl<'a> Walker<'a> {
    pub fn note(&mut self, span: Span, finding: Finding) {
        self.report.findings.push((span, finding));
    }

    pub fn place(&self, span: Span) -> Place {
        Place { file: self.unit.file, span }
    }

    /// The position of the clause's own argument that `term` is, if it is one.
    pub fn parameter(&self, term: Term<'_>) -> Option<u32> {
        self.parameters[term.variable()? as usize]
    }

    /// The offsets where a variable appears first and last in the clause.
    pub fn extent(&self, term: Term<'_>) -> Option<(u32, u32)> {
        let extents = self.extents.get_or_init(|| {
            let mut extents = vec![(u32::MAX, 0); self.parameters.len()];
            each_variable(self.clause, &mut |term, variable| {
                let ((first, last), at) = (&mut extents[variable as usize], term.span().start());
                (*first, *last) = (at.min(*first), at.max(*last));
            });
            extents
        });
        Some(extents[term.variable()? as usize])
    }

    pub fn is_singleton(&self, term: Term<'_>) -> bool {
        self.extent(term).is_some_and(|(first, last)| first == last)
    }

    fn clause(&mut self, active: bool) {
        let rule = WrittenClause::of(self.clause, self.file.language);
        let (head, own) = (rule.head, Module::Known(self.unit.namespace));
        let head_module = self.module_named(rule.head_module, own);
        let mut scope = Scope::of(self.module_named(rule.body_module, own));
        self.head = Some(head);
        let id = self.defined(head_module, head, rule.arity());
        // What defines nothing is for an expansion, as a CHR rule is.
        if matches!(head.functor(), None | Some((":" | ",", 2))) || (id.is_none() && active) {
            return self.term(self.clause, scope.module, Reach::Handed(ObstacleKind::Expansion));
        }
        (self.report.owner, self.report.is_fact) = (id, rule.body.is_none());
        self.caller = Some(id.map_or(Node::Undefined(head.name(), rule.arity()), Node::Defined));
        if let Some(id) = id {
            self.own_head(id, &rule);
            if self.scene.transparent.contains(&id) {
                scope.context = Module::Any;
            }
        }
        self.head_arguments(head_module, &rule, scope);
        match rule.form {
            ClauseForm::Matching { guard: Some(guard) } => self.goal(guard, scope),
            ClauseForm::Grammar { pushback: Some(pushback) } => self.grammar(pushback, scope),
            ClauseForm::DictFunction { dict, result } => {
                [dict, result].into_iter().for_each(|term| self.data(term, scope))
            }
            _ => {}
        }
        match (rule.body, rule.form) {
            (Some(body), ClauseForm::Grammar { .. }) => self.grammar(body, scope),
            (Some(body), _) => self.goal(body, scope),
            (None, _) => {}
        }
    }

    /// The predicate that a head adds a clause to.
    fn defined(&mut self, module: Module, head: Term<'a>, arity: u32) -> Option<PredId> {
        let (Module::Known(namespace), program) = (module, self.scene.program) else { return None };
        head.functor()?;
        let Callee::Defined(id) = program.names.bound(namespace, head.name(), arity)? else {
            return None;
        };
        if self.scene.members[namespace.index()].binary_search(&id).is_ok() {
            return Some(id);
        }
        // A skipped branch defines what the active one imports.
        self.note(head.span(), Finding::Blocks(id, ObstacleKind::Conditional));
        None
    }

    fn own_head(&mut self, id: PredId, rule: &WrittenClause<'a>) {
        let head = rule.head;
        let args: SmallVec<[_; 8]> = self.arguments(head).collect();
        self.record(id, head, &args, true);
        if matches!(rule.form, ClauseForm::DictFunction { .. }) {
            self.note(head.span(), Finding::Blocks(id, ObstacleKind::Hook));
        }
        if let Some(first) = head.args().next().filter(|first| first.variable().is_none())
            && !matches!(rule.form, ClauseForm::Matching { .. })
        {
            let functor = (first.kind(), first.name(), first.arity() as u32);
            self.note(first.span(), Finding::FirstArgument(id, functor));
        }
        let mut counts: SmallVec<[u32; 16]> = smallvec![0; self.parameters.len()];
        if !counts.is_empty() {
            each_variable(head, &mut |_, variable| counts[variable as usize] += 1);
        }
        for (index, arg) in (0..).zip(head.args()) {
            match arg.variable().map(|variable| variable as usize) {
                Some(variable) if counts[variable] == 1 => self.parameters[variable] = Some(index),
                // A constant cannot tell one order of a goal's arguments from another.
                None if arg.arity() == 0 => {}
                _ => self.note(arg.span(), Finding::Touches { index, binds: true }),
            }
        }
    }

    fn head_arguments(&mut self, module: Module, rule: &WrittenClause<'a>, scope: Scope) {
        let head = rule.head;
        if self.unit.in_tests && head.is("test", 2) {
            self.term(head.arg(0), scope.module, Reach::Nowhere);
            return self.test_options(head.arg(1), scope);
        }
        let extends_library = rule
            .head_module
            .is_some_and(|name| outside::is_library_module(self.scene, module, name));
        let handed = extends_library && !outside::takes_only_data(head.name().as_str());
        // A fact such as `Head ==> Body` is a rule to some library or some version of Prolog.
        let is_rule = rule.body.is_none() && head.priority() >= RULE_PRIORITY;
        let reach = match (handed, is_rule) {
            (true, _) => CALLBACK,
            (_, true) => Reach::Handed(ObstacleKind::Expansion),
            _ => Reach::Anywhere,
        };
        for arg in head.args().filter(|arg| arg.variable().is_none()) {
            self.term(arg, scope.module, reach);
        }
    }

    pub fn arguments(&self, term: Term<'a>) -> impl Iterator<Item = Argument<'a>> + use<'a> {
        let slots = Slot::all_of(term, &self.file.operators);
        term.args().zip(slots).map(|(term, slot)| Argument { term, slot })
    }

    /// Records that `term`, with these arguments, stands for a predicate.
    pub fn record(&mut self, id: PredId, term: Term<'a>, args: &[Argument<'a>], is_head: bool) {
        if let Some(because) = self.frozen {
            return self.note(term.span(), Finding::Inspected(id, because));
        }
        if self.scene.program.predicate(id).arity < 2 {
            return;
        }
        let mut ordered = self.free.as_ref().map(|free| free.positions(args)).unwrap_or_default();
        if !self.scene.functions.is_empty() {
            let evaluated =
                (0..args.len()).filter(|&index| self.calls_dict_function(args[index].term));
            ordered.extend(evaluated);
            ordered.sort_unstable();
            ordered.dedup();
        }
        let found = Use::new(id, self.place(term.span()), args.iter().map(|arg| arg.slot));
        self.report.uses.push(Use { is_head, ordered, ..found });
    }

    /// Whether a term calls one of the program's functions on dicts, which may have effects.
    fn calls_dict_function(&self, mut term: Term<'a>) -> bool {
        while let Some(last) = term.args().next_back() {
            let is_call = term.notation() == Notation::DictCall
                && self.scene.functions.contains(&last.name());
            if is_call
                || term.args().take(term.arity() - 1).any(|arg| self.calls_dict_function(arg))
            {
                return true;
            }
            term = last;
        }
        false
    }

    /// Walks a term in the role that its receiver gives it.
    pub fn run(&mut self, term: Term<'a>, role: Role, scope: Scope) {
        match role {
            Role::Closure(supplied) => self.call(term, Extra { written: &[], supplied }, scope),
            Role::Grammar => self.grammar(term, scope),
            Role::Html => self.html(term, scope),
        }
    }

    /// A variable that is run: the clause's own argument, or else any term.
    pub fn run_variable(&mut self, term: Term<'a>, role: Role, scope: Scope) {
        let too_long = matches!(role, Role::Closure(added) if added > MOST_ADDED);
        let finding = match self.parameter(term).zip(self.report.owner).filter(|_| !too_long) {
            Some((index, owner)) => {
                let takes_module = self.scene.takes_module(owner, index as usize);
                let context =
                    if takes_module { Context::Caller } else { Context::Fixed(scope.module) };
                Finding::CallsArgument { index, role, context, grouped: self.free.is_some() }
            }
            None if role == Role::Html => Finding::Opens(Opening::Html),
            None => Finding::Opens(Opening::Call),
        };
        self.note(term.span(), finding);
    }

    /// Takes the qualifiers off a term.
    pub fn unqualified(&mut self, mut term: Term<'a>, mut scope: Scope) -> (Term<'a>, Scope) {
        while term.is(":", 2) {
            if term.arg(0).kind() != TermKind::Atom {
                self.data(term.arg(0), scope);
            }
            scope = Scope::of(self.scene.qualified(self.unit.namespace, term.arg(0)));
            term = term.arg(1);
        }
        (term, scope)
    }
}

/// Visits each occurrence of a variable, in text order.
pub(super) fn each_variable<'a>(mut term: Term<'a>, visit: &mut impl FnMut(Term<'a>, u32)) {
    while let Some(last) = term.args().next_back() {
        term.args().take(term.arity() - 1).for_each(|arg| each_variable(arg, visit));
        term = last;
    }
    if let Some(variable) = term.variable() {
        visit(term, variable);
    }
}
