//! The walk over a clause's control constructs and unifications.

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::Construct;
use hornflow_ir::internal::model::{
    CLOSURE, Clause, Definition, Expr, Goal, GoalKind, PredId, Variable,
};
use hornflow_syntax::Span;

use super::{Argument, Binding, Branch, ClauseFacts, Facts, Need, Parameter, Site, Value};
use crate::lints::clauses::{
    CLAUSES_SEARCHED, construct, expects_failure, never_succeeds, only_complains,
};
use crate::lints::shape::Shape;

/// A clause is not walked if its variables times its goals exceed this. Nothing is known of it then.
const MOST_WORK: usize = 1 << 22;

/// What holds on the ways to one point of a clause.
#[derive(Clone)]
pub(super) struct State {
    pub values: Vec<Value>,
    /// The arguments of the head that every way has needed, as bits. Those past 64 have none.
    pub needed: u64,
    is_reached: bool,
}

pub(super) struct Walker<'f, 'p> {
    pub facts: &'f mut Facts<'p>,
    pub id: PredId,
    pub definition: &'p Definition,
    pub clause: &'p Clause,
    pub state: State,
    /// What this clause does with each argument of the head.
    pub parameters: Vec<Parameter>,
    /// The variables that stand for an element, each with its list.
    pub elements: Vec<(Variable, &'p Expr)>,
    pub is_condition: bool,
    is_tried: bool,
    /// The innermost `forall/2` around the present goal.
    forall: Option<Span>,
    is_split: bool,
    branch: u32,
}

/// What the clauses of a predicate say of its arguments. With `record`, their sites are kept.
pub(super) fn summarize(facts: &mut Facts<'_>, id: PredId, record: bool) -> Vec<Parameter> {
    let predicate = facts.program.predicate(id);
    let (definition, arity) = (&predicate.definition, predicate.arity as usize);
    let nothing = Parameter { sure: Shape::NONE, likely: Shape::NONE, ..Parameter::UNKNOWN };
    let (mut summary, mut needed) = (vec![nothing; arity], u64::MAX);
    let Some(first) = definition.clauses.first() else { return vec![Parameter::UNKNOWN; arity] };

    let mut walker = Walker {
        facts,
        id,
        definition,
        clause: first,
        state: State { values: Vec::new(), needed: 0, is_reached: true },
        parameters: Vec::new(),
        elements: Vec::new(),
        is_condition: false,
        is_tried: false,
        forall: None,
        is_split: false,
        branch: 0,
    };
    for (index, clause) in definition.clauses.iter().enumerate() {
        let before = Lengths::of(walker.facts);
        walker.walk(index, clause);
        let head = walker.facts.head(&walker.facts.clauses[before.clauses]);
        for ((all, own), argument) in summary.iter_mut().zip(&walker.parameters).zip(head) {
            all.absorb(own, walker.state.is_reached.then_some(argument.value));
        }
        needed &= if walker.state.is_reached { walker.state.needed } else { u64::MAX };
        if !record || index >= CLAUSES_SEARCHED && walker.facts.sites.len() == before.sites {
            before.restore(walker.facts);
        }
    }
    let dispatches = summary.iter().any(|parameter| parameter.is_tested);
    for (position, parameter) in summary.iter_mut().enumerate() {
        for shape in [&mut parameter.sure, &mut parameter.likely] {
            *shape = if *shape == Shape::NONE { Shape::ANY } else { *shape };
        }
        parameter.need = match parameter.cause {
            None => Need::None,
            Some(_) if parameter.is_written || parameter.is_tested => Need::None,
            Some(_) if needed & bit(position as u32) != 0 => Need::Always,
            Some(_) if dispatches => Need::None,
            Some(_) => Need::Sometimes,
        };
    }
    summary
}

pub(super) fn bit(position: u32) -> u64 {
    1u64.checked_shl(position).unwrap_or(0)
}

impl Parameter {
    /// Adds what one clause does. It has a value if it can succeed.
    fn absorb(&mut self, clause: &Parameter, value: Option<Value>) {
        self.is_read |= clause.is_read;
        self.is_written |= clause.is_written;
        self.is_tested |= clause.is_tested;
        self.is_tied |= clause.is_tied;
        self.cause = self.cause.or(clause.cause);
        if let Some(Value { sure, likely, .. }) = value {
            self.sure = self.sure.join(sure);
            self.likely = self.likely.join(if likely == Shape::ANY { Shape::NONE } else { likely });
        }
    }
}

/// How much the facts held before a clause was walked.
struct Lengths {
    clauses: usize,
    sites: usize,
    others: [usize; 5],
}

impl Lengths {
    fn of(facts: &Facts<'_>) -> Lengths {
        let Facts { clauses, sites, arguments, branches, splits, unbound, mismatches, .. } = facts;
        let others =
            [arguments.len(), branches.len(), splits.len(), unbound.len(), mismatches.len()];
        Lengths { clauses: clauses.len(), sites: sites.len(), others }
    }

    fn restore(self, facts: &mut Facts<'_>) {
        let [arguments, branches, splits, unbound, mismatches] = self.others;
        facts.clauses.truncate(self.clauses);
        facts.sites.truncate(self.sites);
        facts.arguments.truncate(arguments);
        facts.branches.truncate(branches);
        facts.splits.truncate(splits);
        facts.unbound.truncate(unbound);
        facts.mismatches.truncate(mismatches);
    }
}

impl<'p> Walker<'_, 'p> {
    fn walk(&mut self, index: usize, clause: &'p Clause) {
        let (definition, head) = (self.definition, self.definition.exprs(clause.head));
        (self.clause, self.is_split) = (clause, false);
        self.is_tried = expects_failure(self.facts.program, self.id, clause);
        (self.state.needed, self.state.is_reached) = (0, true);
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
        let first_site = self.facts.sites.len() as u32;
        let mut goals = 0;
        definition.each_goal(&clause.body, &mut |_| goals += 1);
        if goals * self.state.values.len() <= MOST_WORK {
            self.goal(&clause.body);
        }
        let first_argument = self.facts.arguments.len() as u32;
        for (term, parameter) in head.iter().zip(&self.parameters) {
            let binding = match parameter.direction() {
                Some(Mode::In) => Binding::Bound,
                Some(Mode::Out) => Binding::Free,
                None => Binding::Unknown,
            };
            let value = Value { binding, ..self.value(term) };
            self.facts.arguments.push(Argument { term, is_element: false, value });
        }
        let sites = first_site..self.facts.sites.len() as u32;
        let (predicate, index) = (self.id, index as u32);
        self.facts.clauses.push(ClauseFacts { predicate, index, sites, first_argument });
    }

    /// The tail of a list is likely a list.
    pub fn note_tail(&mut self, mut list: &'p Expr) {
        let is_cell = list.functor().is_list_cell();
        while !list.ground && list.functor().is_list_cell() {
            list = &self.definition.exprs(list.args())[1];
        }
        if let Some(tail) = list.variable().filter(|_| is_cell) {
            let likely = &mut self.state.values[tail.index()].likely;
            *likely = likely.refined(Shape::LIST);
        }
    }

    /// A compound term is `Bound` if all its variables are, and else may be a pattern for a result.
    pub fn value(&self, term: &'p Expr) -> Value {
        if let Some(variable) = term.variable() {
            return self.state.values[variable.index()];
        }
        let mut binding = Binding::Bound;
        self.definition.each_variable(term, &mut |variable, _| {
            binding = match (binding, self.state.values[variable.index()].binding) {
                (Binding::Bound, own @ Binding::Parameter(_)) => own,
                (all, own) if own == Binding::Bound || own == all => all,
                _ => Binding::Unknown,
            };
        });
        Value { origin: term.span, ..Value::new(binding, Shape::of(term)) }
    }

    /// Gives every variable of some terms a new binding, unless it is bound already.
    pub fn bind(&mut self, terms: &'p [Expr], binding: Binding) {
        for term in terms {
            self.definition.each_variable(term, &mut |variable, _| {
                let own = &mut self.state.values[variable.index()].binding;
                *own = if *own == Binding::Bound { Binding::Bound } else { binding };
            });
        }
    }

    /// Records a goal with its arguments as they are now, and gives its index.
    pub fn site(&mut self, goal: &'p Goal) -> u32 {
        let first_argument = self.facts.arguments.len() as u32;
        for term in self.definition.exprs(goal.args) {
            let list = self.elements.iter().find(|(it, _)| Some(*it) == term.variable());
            let (value, is_element) = (self.value(term), list.is_some());
            let term = list.map_or(term, |&(_, list)| list);
            self.facts.arguments.push(Argument { term, is_element, value });
        }
        let target =
            if let GoalKind::Call(callee) = goal.kind { self.facts.target(callee) } else { None };
        let (clause, is_tried, branch) =
            (self.facts.clauses.len() as u32, self.is_tried, self.branch);
        self.facts.sites.push(Site { goal, target, clause, is_tried, first_argument, branch });
        self.facts.sites.len() as u32 - 1
    }

    fn goal(&mut self, goal: &'p Goal) {
        let (args, children) =
            (self.definition.exprs(goal.args), self.definition.goals(goal.children));
        match goal.kind {
            GoalKind::And | GoalKind::Closure { .. } => {
                children.iter().for_each(|it| self.goal(it))
            }
            GoalKind::Or => {
                self.guard(goal);
                self.choice(goal, children.iter().map(|branch| (None, branch)));
            }
            GoalKind::IfThenElse => {
                self.guard(&children[0]);
                let branches = [(Some(&children[0]), &children[1]), (None, &children[2])];
                self.choice(goal, branches.into_iter());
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
            GoalKind::Wrap(name) => self.construct(construct(name), goal),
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

    /// Walks goals that may not run, or whose bindings are undone, but for those of `kept`.
    fn apart(&mut self, goals: &'p [Goal], kept: &'p [Expr]) {
        let mut outer = self.state.clone();
        goals.iter().for_each(|goal| self.goal(goal));
        for variable in kept.iter().filter_map(Expr::variable) {
            let (own, inner) =
                (&mut outer.values[variable.index()], self.state.values[variable.index()]);
            let is_new =
                matches!(inner.binding, Binding::Partly(_)) && inner.binding != own.binding;
            own.binding = if is_new { Binding::Unknown } else { inner.binding };
            own.likely = inner.likely;
            own.sure = if inner.sure.is_within(Shape::LIST) { Shape::LIST } else { own.sure };
            own.origin = inner.origin;
        }
        // What the inner goals make of a value is still evidence of what it is.
        for (own, inner) in outer.values.iter_mut().zip(&self.state.values) {
            if own.binding != Binding::Free && own.likely == Shape::ANY {
                own.likely = inner.likely;
            }
        }
        self.state = outer;
    }

    /// The meta-predicate may bind a closure's variables before it runs it, or never run it.
    fn closure(&mut self, goal: &'p Goal) {
        self.definition.each_goal(goal, &mut |inner| {
            for term in self.definition.exprs(inner.args) {
                self.definition.each_variable(term, &mut |variable, _| {
                    let binding = &mut self.state.values[variable.index()].binding;
                    *binding = if *binding == Binding::Bound { *binding } else { Binding::Unknown };
                });
            }
        });
        self.apart(self.definition.goals(goal.children), &[]);
    }

    fn construct(&mut self, construct: Option<Construct>, goal: &'p Goal) {
        let child = &self.definition.goals(goal.children)[0];
        match construct {
            Some(Construct::Maplist | Construct::Foldl | Construct::Partition) => {
                self.over_lists(child)
            }
            // What follows is written knowing that the goal may not have ended.
            Some(Construct::Catch | Construct::Ignore) => {
                let (is_tried, splits) = (self.is_tried, self.facts.splits.len() as u32);
                self.is_tried |= construct == Some(Construct::Catch);
                self.goal(child);
                self.is_tried = is_tried;
                for value in &mut self.state.values {
                    if matches!(value.binding, Binding::Partly(split) if split >= splits) {
                        value.binding = Binding::Unknown;
                    }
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

    /// Walks each branch, after its condition if it has one, and joins what they leave.
    fn choice(
        &mut self,
        goal: &'p Goal,
        branches: impl Iterator<Item = (Option<&'p Goal>, &'p Goal)>,
    ) {
        let (before, parent, is_condition) = (self.state.clone(), self.branch, self.is_condition);
        let mut joined: Option<(State, Option<Span>)> = None;
        let mut own = smallvec::SmallVec::<[usize; 4]>::new();
        for (condition, branch) in branches {
            self.state.clone_from(&before);
            own.push(self.facts.branches.len());
            self.branch = self.facts.branches.len() as u32;
            self.facts.branches.push(Branch { parent, end: 0, choice_end: 0 });
            self.is_condition = true;
            condition.into_iter().for_each(|it| self.goal(it));
            self.is_condition = is_condition;
            self.goal(branch);
            self.facts.branches[self.branch as usize].end = self.facts.sites.len() as u32;
            // A branch that may be there to raise an error owes no value.
            let owes = !only_complains(self.facts.program, self.definition, branch);
            let span = owes.then_some(branch.span);
            match &mut joined {
                _ if !self.state.is_reached => {}
                Some((all, first)) => self.join(all, goal, [*first, span]),
                None => joined = Some((self.state.clone(), span)),
            }
        }
        own.iter()
            .for_each(|&at| self.facts.branches[at].choice_end = self.facts.sites.len() as u32);
        self.branch = parent;
        self.state = joined.map_or(State { is_reached: false, ..before }, |(state, _)| state);
    }

    /// Joins the present state into `all`. `spans` are the branches that the two come from.
    fn join(&mut self, all: &mut State, choice: &'p Goal, spans: [Option<Span>; 2]) {
        all.needed &= self.state.needed;
        for (one, other) in all.values.iter_mut().zip(&self.state.values) {
            let mut split = |side: usize| {
                let Some(span) = spans[side] else { return Binding::Unknown };
                self.is_split = true;
                self.facts.splits.push((choice, span));
                Binding::Partly(self.facts.splits.len() as u32 - 1)
            };
            one.binding = match (one.binding, other.binding) {
                (first, second) if first == second => first,
                (Binding::Unknown, _) | (_, Binding::Unknown) => Binding::Unknown,
                (Binding::Partly(_), _) => one.binding,
                (_, Binding::Partly(_)) => other.binding,
                (Binding::Free, _) => split(0),
                (_, Binding::Free) => split(1),
                (Binding::Bound, parameter) | (parameter, Binding::Bound) => parameter,
                _ => Binding::Unknown,
            };
            one.sure = one.sure.join(other.sure);
            one.likely = match (one.likely, other.likely) {
                (Shape::ANY, likely) | (likely, Shape::ANY) => likely,
                (first, second) => first.join(second),
            };
            one.origin = if one.origin == other.origin { one.origin } else { choice.span };
        }
    }

    /// A test that shares a variable with an earlier choice, or has none, may tell which branch
    /// was taken. What that choice left free is then no longer known to be free.
    pub fn guard(&mut self, test: &'p Goal) {
        if !self.is_split {
            return;
        }
        let variables = |goal: &'p Goal| {
            let mut found = Vec::new();
            self.definition.each_goal(goal, &mut |inner| {
                for term in self.definition.exprs(inner.args) {
                    self.definition.each_variable(term, &mut |variable, _| found.push(variable));
                }
            });
            found.sort_unstable();
            found
        };
        let (tested, mut last) = (variables(test), None);
        for value in &mut self.state.values {
            let Binding::Partly(split) = value.binding else { continue };
            let choice = self.facts.splits[split as usize].0;
            let is_related = match last {
                Some((known, is_related)) if std::ptr::eq(known, choice) => is_related,
                _ => {
                    tested.is_empty()
                        || variables(choice).iter().any(|it| tested.binary_search(it).is_ok())
                }
            };
            last = Some((choice, is_related));
            value.binding = if is_related { Binding::Unknown } else { value.binding };
        }
    }

    fn unify(&mut self, goal: &'p Goal, left: &'p Expr, right: &'p Expr) {
        if left.variable().is_some() && left.variable() == right.variable() {
            return;
        }
        let values = [self.value(left), self.value(right)];
        for (term, own, other) in [(left, values[0], values[1]), (right, values[1], values[0])] {
            self.narrow(term, other.sure, other.likely, goal.span);
            self.note_tail(term);
            if let (Binding::Parameter(position), Binding::Bound, Some(_)) =
                (own.binding, other.binding, term.variable())
            {
                let parameter = &mut self.parameters[position as usize];
                parameter.is_read |= self.is_condition;
                parameter.is_written |= !self.is_condition;
            }
        }
        for (term, other, rival) in [(left, values[1], right), (right, values[0], left)] {
            let is_whole = term.variable().is_some();
            self.definition.each_variable(term, &mut |variable, _| {
                let own = &mut self.state.values[variable.index()].binding;
                if let Binding::Parameter(position) = *own {
                    let is_own = self.definition.exprs(self.clause.head)[position as usize]
                        .variable()
                        .is_some();
                    self.parameters[position as usize].is_tied |=
                        is_own && (!is_whole || rival.variable().is_some());
                }
                *own = match (*own, other.binding) {
                    (Binding::Bound, _) | (_, Binding::Bound) => Binding::Bound,
                    // The parts of an argument are as free as the argument.
                    (Binding::Free, Binding::Parameter(_))
                        if !is_whole && rival.variable().is_some() =>
                    {
                        other.binding
                    }
                    _ if is_whole && rival.variable().is_none() => Binding::Bound,
                    _ => Binding::Unknown,
                };
            });
        }
    }

    /// Notes what a term is known to be from here on. A contradiction ends what was known.
    pub fn narrow(&mut self, term: &Expr, sure: Shape, likely: Shape, origin: Span) {
        let Some(variable) = term.variable() else { return };
        let value = &mut self.state.values[variable.index()];
        if !value.sure.is_within(sure) {
            value.sure = if value.sure.overlaps(sure) { value.sure.meet(sure) } else { Shape::ANY };
            value.origin = origin;
        }
        value.likely = value.likely.refined(likely);
    }
}
