//! Follows the heads and goals that an expansion takes whatever their names, to see whether the
//! positions of their arguments matter to it.

use hashbrown::HashSet;
use hornflow_ir::internal::model::{Callee, Place, PredId};
use hornflow_syntax::{Span, Term, TermKind};

use super::modules::Modules;
use super::observations::Observations;
use hornflow_ir::internal::builtins::{BuiltinId, Trait, Usage};
use hornflow_ir::internal::refs::Unit;
use hornflow_ir::internal::refs::{Module, each_variable};

/// The variables of a clause that may hold a head, goal or clause of any predicate.
#[derive(Clone, Default)]
struct Code(HashSet<u32>);

impl Code {
    fn add_parts(&mut self, pattern: Term<'_>) {
        each_part(pattern, &mut |part| self.0.extend(part.variable()));
    }

    fn holds(&self, term: Term<'_>) -> bool {
        term.variable().is_some_and(|variable| self.0.contains(&variable))
    }

    /// Once a term has matched a name, only the predicates of that name are affected.
    fn is_named(&mut self, term: Term<'_>) {
        self.0.retain(|&variable| Some(variable) != term.variable());
    }
}

struct Tracer<'a> {
    modules: &'a Modules<'a>,
    observed: &'a Observations,
    /// The arguments that code has been handed to.
    seen: HashSet<(PredId, usize)>,
    pending: Vec<(PredId, usize)>,
}

/// Where a term that matches `pattern` in a clause's head is taken apart, printed or quoted.
pub(super) fn find(
    modules: &Modules<'_>,
    observed: &Observations,
    unit: Unit,
    pattern: Term<'_>,
) -> Option<Place> {
    let mut tracer = Tracer { modules, observed, seen: HashSet::new(), pending: Vec::new() };
    let mut found = tracer.clause(unit, pattern);
    while let Some((id, index)) = tracer.pending.pop().filter(|_| found.is_none()) {
        let mut clauses = observed.clauses[id.index()].iter();
        found = clauses
            .find_map(|&unit| tracer.clause(unit, modules.rule(unit).head.args().nth(index)?));
    }
    found
}

impl Tracer<'_> {
    fn clause(&mut self, unit: Unit, pattern: Term<'_>) -> Option<Place> {
        let (rule, mut code) = (self.modules.rule(unit), Code::default());
        code.add_parts(pattern);
        let in_body = rule.body.and_then(|body| self.body(unit, body, &mut code));
        let mut results = rule.head.args().filter(|arg| arg.id() != pattern.id());
        let span = in_body.or_else(|| results.find_map(|result| quotation(result, &code)))?;
        Some(Place { file: unit.file, span })
    }

    fn body(&mut self, unit: Unit, mut body: Term<'_>, code: &mut Code) -> Option<Span> {
        while matches!(body.functor(), Some(("," | "->" | "*->", 2))) {
            if let found @ Some(_) = self.body(unit, body.arg(0), code) {
                return found;
            }
            body = body.arg(1);
        }
        match body.functor()? {
            (";", 2) | ("\\+" | "{}" | "once" | "ignore", 1) | ("forall", 2) => {
                let (before, mut after) = (code.clone(), Code::default());
                let found = body.args().find_map(|branch| {
                    let mut code = before.clone();
                    let found = self.body(unit, branch, &mut code);
                    after.0.extend(if body.is("\\+", 1) { &before.0 } else { &code.0 });
                    found
                });
                *code = after;
                found
            }
            _ => self.goal(unit, body, code),
        }
    }

    fn goal(&mut self, unit: Unit, goal: Term<'_>, code: &mut Code) -> Option<Span> {
        let index = goal
            .args()
            .position(|arg| code.holds(arg) || arg.elements().any(|it| code.holds(it)))?;
        let is_atom = |term: Term<'_>| term.kind() == TermKind::Atom;
        match (goal.name().as_str(), goal.arity(), index) {
            ("=" | "subsumes_term", 2, _) if names(goal.arg(1 - index)) => {
                code.is_named(goal.arg(index))
            }
            ("=", 2, _) => {
                let quoted = quotation(goal.arg(index), code);
                goal.args().for_each(|arg| code.add_parts(arg));
                return quoted;
            }
            ("functor" | "compound_name_arity" | "compound_name_arguments", 3, 0)
                if is_atom(goal.arg(1)) =>
            {
                code.is_named(goal.arg(0))
            }
            ("=..", 2, 0) if goal.arg(1).elements().next().is_some_and(is_atom) => {
                code.is_named(goal.arg(0))
            }
            ("=..", 2, 0) | ("arg", 3, 1) | ("compound_name_arguments", 3, 0) => {
                return Some(goal.span());
            }
            _ if row(goal).is_some_and(|row| {
                row.is(Trait::Prints) || row.usages.contains(&Usage::Format)
            }) =>
            {
                return Some(goal.span());
            }
            (_, arity, _) => {
                let callee = self.modules.program.resolver().callee(
                    unit.file,
                    Module::Known(unit.namespace),
                    goal.name(),
                    arity as u32,
                );
                let Callee::Defined(id) = callee else { return None };
                for (index, arg) in goal.args().enumerate() {
                    if code.holds(arg) && self.is_table_of_names(id, index) {
                        code.is_named(arg);
                    } else if code.holds(arg) && self.seen.insert((id, index)) {
                        self.pending.push((id, index));
                    }
                }
            }
        }
        None
    }

    /// Whether every clause of a predicate has a name at this position.
    fn is_table_of_names(&self, id: PredId, index: usize) -> bool {
        let mut clauses = self.observed.clauses[id.index()].iter();
        clauses.all(|&unit| self.modules.rule(unit).head.args().nth(index).is_some_and(names))
    }
}

/// Where a result such as `log(Goal)` turns code into data.
fn quotation(result: Term<'_>, code: &Code) -> Option<Span> {
    let mut found = None;
    each_part(result, &mut |part| {
        let runs = row(part)
            .is_some_and(|row| row.construct.is_some() || row.usages[..] == [Usage::Goal(0)]);
        for arg in part.args().filter(|_| !runs) {
            each_variable(arg, &mut |term, _| {
                found = found.or(code.holds(term).then(|| part.span()))
            });
        }
    });
    found
}

fn row(goal: Term<'_>) -> Option<&'static hornflow_ir::internal::builtins::Builtin> {
    BuiltinId::find(goal.name(), goal.arity() as u32).map(BuiltinId::get)
}

/// Whether a pattern matches terms of one name only.
fn names(pattern: Term<'_>) -> bool {
    pattern.functor().is_some() && !is_control(pattern)
}

fn is_control(term: Term<'_>) -> bool {
    let (name, arity) = term.functor().unwrap_or_default();
    matches!(
        (name, arity),
        (":-" | "-->" | "=>" | "," | ";" | "->" | "*->" | ":" | "[|]", 2) | ("\\+" | "{}", 1)
    )
}

/// Visits the heads and goals of a clause or body, or of a list of them.
fn each_part<'a>(mut term: Term<'a>, visit: &mut impl FnMut(Term<'a>)) {
    while is_control(term) {
        if term.arity() == 2 && !term.is(":", 2) {
            each_part(term.arg(0), visit);
        }
        term = term.arg(term.arity() - 1);
    }
    visit(term);
}
