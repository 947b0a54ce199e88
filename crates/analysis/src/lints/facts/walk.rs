//! The walk over the clauses of a predicate, and over their control constructs.

use std::sync::OnceLock;

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::{BuiltinId, Construct, Sort};
use hornflow_ir::internal::model::{
    CLOSURE, Callee, Clause, Definition, Expr, Goal, GoalKind, PredId, Variable,
};
use hornflow_syntax::{Span, Symbol};

use super::clause::{Record, Value};
use super::directions::Passing;
use super::{Argument, Binding, ClauseFacts, Facts, Parameter};
use crate::lints::clauses::{
    CLAUSES_SEARCHED, construct, each_variable_of_goal, expects_failure, never_succeeds,
};
use crate::lints::shape::Shape;
use crate::lints::unseen::Unseen;

/// A clause is not walked if its variables times its goals exceed this. Nothing is known of it then.
const MOST_WORK: usize = 1 << 22;

pub(super) const NO_BRANCH: u32 = u32::MAX;

/// What holds on the ways to one point of a clause.
#[derive(Clone)]
pub(super) struct State {
    pub values: Vec<Value>,
    /// The arguments of the head that every way has needed, as bits. Those past 64 have none.
    pub needed: u64,
    pub is_reached: bool,
}

/// What the walk finds of one predicate.
pub(super) struct Walked<'p> {
    pub id: PredId,
    /// What its clauses say of its arguments.
    pub summary: Vec<Parameter>,
    pub clauses: Vec<ClauseFacts<'p>>,
    pub passings: Vec<Passing>,
}

/// What is known while the predicates are walked.
#[derive(Clone, Copy)]
pub(super) struct Known<'f, 'p> {
    pub facts: &'f Facts<'p>,
    /// For each predicate whose component is done.
    pub finished: &'f [OnceLock<Walked<'p>>],
}

/// The tables that one thread uses for clause after clause.
#[derive(Default)]
pub(super) struct Scratch<'p> {
    values: Vec<Value>,
    parameters: Vec<Parameter>,
    record: Record<'p>,
    last_uses: Vec<(u32, u32)>,
}

/// The walk over one clause.
pub(super) struct Walker<'f, 'p> {
    pub facts: &'f Facts<'p>,
    finished: &'f [OnceLock<Walked<'p>>],
    /// The predicates of the recursion that is being walked, by id.
    pub recursion: &'f [Walked<'p>],
    pub id: PredId,
    pub definition: &'p Definition,
    pub clause: &'p Clause,
    pub state: State,
    /// What this clause does with each argument of the head.
    pub parameters: &'f mut Vec<Parameter>,
    pub record: &'f mut Record<'p>,
    /// For each variable, the last argument that is just that variable, and the hash of its place.
    pub last_uses: &'f mut Vec<(u32, u32)>,
    /// The variables that stand for an element, each with its list.
    pub elements: Vec<(Variable, &'p Expr)>,
    /// A choice, and the branch of it that leaves some variable free.
    pub splits: Vec<(&'p Goal, Span)>,
    pub branch: u32,
    pub is_condition: bool,
    pub is_tried: bool,
    /// The innermost `forall/2` around the present goal.
    forall: Option<Span>,
}

impl<'p> Scratch<'p> {
    /// Walks predicates that call each other, or a single one.
    pub fn component(
        &mut self,
        known: Known<'_, 'p>,
        unseen: &Unseen<'_>,
        members: &[u32],
    ) -> Vec<Walked<'p>> {
        let facts = known.facts;
        let blank = |&id: &u32| {
            let (id, clauses, passings) = (PredId(id), Vec::new(), Vec::new());
            Walked { id, summary: facts.parameters(id).to_vec(), clauses, passings }
        };
        let mut all: Vec<Walked<'p>> = members.iter().map(blank).collect();
        let is_recursive =
            members.len() > 1 || facts.program.calls().get(members[0]).contains(&members[0]);
        // Each round starts from summaries that are true, so any number of rounds is sound.
        for is_last in [false, true].into_iter().skip(usize::from(!is_recursive)) {
            for at in 0..all.len() {
                let id = all[at].id;
                let (summary, clauses) = self.predicate(known, &all, id, is_last);
                (all[at].passings, all[at].clauses) = (facts.passings(id, &clauses), clauses);
                if !unseen.may_have_clauses(id) {
                    all[at].summary = summary;
                }
            }
        }
        all
    }

    /// With `keeps`, the facts of the clauses are kept.
    fn predicate(
        &mut self,
        Known { facts, finished }: Known<'_, 'p>,
        recursion: &[Walked<'p>],
        id: PredId,
        keeps: bool,
    ) -> (Vec<Parameter>, Vec<ClauseFacts<'p>>) {
        let (program, mut needed, mut kept) = (facts.program, u64::MAX, Vec::new());
        let definition = &program.predicate(id).definition;
        let mut summary = vec![Parameter::EMPTY; program.predicate(id).arity as usize];
        kept.reserve_exact(if keeps { definition.clauses.len().min(CLAUSES_SEARCHED) } else { 0 });
        for (index, clause) in definition.clauses.iter().enumerate() {
            let values = std::mem::take(&mut self.values);
            let mut walker = Walker {
                facts,
                finished,
                recursion,
                id,
                definition,
                clause,
                state: State { values, needed: 0, is_reached: true },
                parameters: &mut self.parameters,
                record: &mut self.record,
                last_uses: &mut self.last_uses,
                elements: Vec::new(),
                splits: Vec::new(),
                branch: NO_BRANCH,
                is_condition: false,
                is_tried: expects_failure(program, id, clause),
                forall: None,
            };
            walker.walk(&mut summary);
            needed &= if walker.state.is_reached { walker.state.needed } else { u64::MAX };
            self.values = walker.state.values;
            if keeps && (index < CLAUSES_SEARCHED || !self.record.sites.is_empty()) {
                let record = self.record.clone();
                kept.push(ClauseFacts { predicate: id, definition, written: clause, record });
            }
        }
        let dispatches = summary.iter().any(|parameter| parameter.is_tested);
        for (position, parameter) in (0..).zip(&mut summary) {
            parameter.close(needed & bit(position) != 0, dispatches);
        }
        (summary, kept)
    }
}

pub(super) fn bit(position: u32) -> u64 {
    1u64.checked_shl(position).unwrap_or(0)
}

impl<'f, 'p> Walker<'f, 'p> {
    fn walk(&mut self, summary: &mut [Parameter]) {
        let (definition, clause) = (self.definition, self.clause);
        let head = definition.exprs(clause.head);
        self.record.clear();
        self.state.values.clear();
        self.state.values.resize(clause.variables as usize, Value::new(Binding::Free, Shape::ANY));
        self.parameters.clear();
        self.parameters.resize(head.len(), Parameter::UNKNOWN);
        for (position, arg) in (0..).zip(head) {
            definition.each_variable(arg, &mut |variable, _| {
                let binding = &mut self.state.values[variable.index()].binding;
                let is_new = *binding == Binding::Free;
                *binding = if is_new { Binding::Parameter(position) } else { Binding::Unknown };
            });
            self.note_tail(arg);
        }
        for (parameter, arg) in self.parameters.iter_mut().zip(head) {
            let binding = arg.variable().map(|it| self.state.values[it.index()].binding);
            parameter.is_tied = binding == Some(Binding::Unknown);
        }
        self.record_head();
        let mut goals = 0;
        definition.each_goal(&clause.body, &mut |_| goals += 1);
        if goals * self.state.values.len() <= MOST_WORK {
            self.goal(&clause.body);
        }
        for (position, term) in head.iter().enumerate() {
            let (value, parameter) = (self.value(term), &self.parameters[position]);
            summary[position].absorb(parameter, self.state.is_reached.then_some(value));
            let binding = match parameter.direction() {
                Some(Mode::In) => Binding::Bound,
                Some(Mode::Out) => Binding::Free,
                None => Binding::Unknown,
            };
            let argument = &mut self.record.arguments[position];
            *argument = Argument { binding, sure: value.sure, likely: value.likely, ..*argument };
        }
    }

    /// What is known so far of a callee's arguments.
    pub fn summary(&self, id: PredId) -> &'f [Parameter] {
        let walked = match self.recursion.binary_search_by_key(&id, |it| it.id) {
            Ok(at) => Some(&self.recursion[at]),
            Err(_) => self.finished[id.index()].get(),
        };
        walked.map_or_else(|| self.facts.parameters(id), |it| &it.summary)
    }

    pub fn goal(&mut self, goal: &'p Goal) {
        let (args, children) =
            (self.definition.exprs(goal.args), self.definition.goals(goal.children));
        match goal.kind {
            GoalKind::And | GoalKind::Closure { .. } => {
                children.iter().for_each(|it| self.goal(it))
            }
            GoalKind::Or => {
                self.guard(goal);
                let branches = children.iter().map(|branch| (None, branch));
                self.as_if_reached(|walker| walker.choice(goal, branches));
            }
            GoalKind::IfThenElse => {
                self.guard(&children[0]);
                let branches = [(Some(&children[0]), &children[1]), (None, &children[2])];
                self.as_if_reached(|walker| walker.choice(goal, branches.into_iter()));
            }
            GoalKind::Not => {
                self.guard(goal);
                // `forall/2` is two of these with one span, and expects its action to succeed.
                let inner = self.definition.goals(children[0].children).last();
                let is_outer =
                    inner.is_some_and(|it| it.kind == GoalKind::Not && it.span == goal.span);
                let (is_tried, forall) = (self.is_tried, self.forall);
                self.forall = if is_outer { Some(goal.span) } else { forall };
                self.is_tried |= self.forall != Some(goal.span);
                self.apart(children, &[]);
                (self.is_tried, self.forall) = (is_tried, forall);
            }
            GoalKind::Scope(_) => self.apart(children, args),
            GoalKind::Wrap(name) if name.as_str() == CLOSURE => self.closure(goal),
            GoalKind::Wrap(name) => self.construct(name, goal),
            GoalKind::Cut => {}
            GoalKind::Receive => self.bind(args, Binding::Bound),
            GoalKind::Element(_) => self.element(goal),
            GoalKind::Unify(_) => {
                self.site(goal);
                self.unify(goal, &args[0], &args[1]);
                self.guard(goal);
            }
            GoalKind::Call(callee) => {
                self.call(goal, callee);
                self.state.is_reached &= !never_succeeds(self.facts.program, goal);
            }
        }
    }

    /// After a goal that never succeeds, what the branches of a choice bind still counts.
    fn as_if_reached(&mut self, walk: impl FnOnce(&mut Self)) {
        let was_reached = std::mem::replace(&mut self.state.is_reached, true);
        walk(self);
        self.state.is_reached &= was_reached;
    }

    /// The meta-predicate may bind a closure's variables before it runs it, or never run it.
    fn closure(&mut self, goal: &'p Goal) {
        each_variable_of_goal(self.definition, goal, |variable| {
            let binding = &mut self.state.values[variable.index()].binding;
            *binding = if *binding == Binding::Bound { *binding } else { Binding::Unknown };
        });
        self.apart(self.definition.goals(goal.children), &[]);
    }

    fn construct(&mut self, name: Symbol, goal: &'p Goal) {
        let construct = construct(name);
        let child = &self.definition.goals(goal.children)[0];
        match construct {
            Some(Construct::Maplist | Construct::Foldl | Construct::Partition) => {
                self.over_lists(child)
            }
            // What follows is written knowing that the goal may not have ended.
            Some(Construct::Catch | Construct::Ignore) => {
                let (is_tried, splits) = (self.is_tried, self.splits.len() as u32);
                self.is_tried |= construct == Some(Construct::Catch);
                self.goal(child);
                self.is_tried = is_tried;
                for value in &mut self.state.values {
                    if matches!(value.binding, Binding::Partly(split) if split >= splits) {
                        value.binding = Binding::Unknown;
                    }
                }
            }
            Some(Construct::Phrase) if child.kind == GoalKind::Call(Callee::Variable) => {
                let site = self.record.sites.len() as u32;
                self.goal(child);
                // `call_dcg/3` threads any state.
                let takes_list =
                    BuiltinId::named(name).any(|row| row.get().sort(1) == Some(Sort::List));
                if let ([_, list, _], true) = (self.definition.exprs(child.args), takes_list) {
                    self.expect(site, 1, list, Shape::LIST, Shape::LIST);
                }
            }
            _ => self.goal(child),
        }
    }

    /// The goals that stand for `maplist/3` or its kin. The closure does not run on empty lists.
    fn over_lists(&mut self, body: &'p Goal) {
        let is_many = body.kind == GoalKind::And;
        let goals =
            if is_many { self.definition.goals(body.children) } else { std::slice::from_ref(body) };
        let (outer, before) = (self.elements.len(), self.state.clone());
        goals.iter().for_each(|goal| self.goal(goal));
        self.elements.truncate(outer);
        for (value, before) in self.state.values.iter_mut().zip(&before.values) {
            (value.sure, value.origin) = (before.sure, before.origin);
        }
        (self.state.needed, self.state.is_reached) = (before.needed, before.is_reached);
        for goal in goals.iter().filter(|goal| matches!(goal.kind, GoalKind::Element(_))) {
            let list = &self.definition.exprs(goal.args)[..1];
            self.narrow(&list[0], Shape::LIST, Shape::LIST, goal.span);
            self.bind(list, Binding::Bound);
        }
    }

    fn element(&mut self, goal: &'p Goal) {
        let [list, element] = self.definition.exprs(goal.args) else { return };
        let site = self.site(goal);
        self.expect(site, 0, list, Shape::LIST, Shape::LIST);
        let Some(variable) = element.variable() else { return };
        if self.state.values[variable.index()].binding == Binding::Free {
            self.state.values[variable.index()].binding = self.value(list).binding;
            self.elements.push((variable, list));
        } else if let Binding::Parameter(position) = self.value(list).binding {
            self.parameters[position as usize].is_written = true;
        }
    }
}
