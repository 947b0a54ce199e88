//! What the rules ask of predicates and clauses.

use hashbrown::HashSet;
use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{
    ArgMode, CLOSURE, Callee, Clause, Definition, Expr, Goal, GoalKind, Place, PredId, Predicate,
    Variable,
};
use hornflow_ir::{Language, Program};
use hornflow_syntax::Symbol;

use crate::names::argument_names;

/// Whether modes are only a promise in its language. Elsewhere a broken one is an error.
pub(super) fn has_unchecked_modes(predicate: &Predicate) -> bool {
    predicate.language == Language::Prolog
}

/// The names and arities in `term_expansion` rules. Such a predicate's clauses may not be those
/// that are written.
pub(super) fn expanded_functors(program: &Program) -> HashSet<(Symbol, u32)> {
    let expands =
        |&id: &PredId| program.resolver().hook(id).is_some_and(|row| row.is(Trait::ExpandsTerms));
    let rules = (0..program.predicates.len())
        .map(PredId::new)
        .filter(expands)
        .map(|id| program.predicate(id));
    rules.flat_map(|rule| &rule.definition.exprs).map(|expr| (expr.name, expr.arity)).collect()
}

/// The mode on which all declarations of an argument agree.
pub(super) fn declared_mode(predicate: &Predicate, position: usize) -> Option<ArgMode> {
    let mut modes =
        predicate.binding_declarations().map(|declaration| declaration.args[position].mode);
    let first = modes.next()?;
    modes.all(|mode| mode == first).then_some(first)
}

/// Where the first declaration speaks of an argument.
pub(super) fn declared_place(predicate: &Predicate, position: usize) -> Option<Place> {
    let declaration = predicate.declarations.first()?;
    let place = declaration.place?;
    Some(Place { span: declaration.args[position].span.unwrap_or(place.span), ..place })
}

/// "argument 2 (`Name`)", or "argument 2" for one that has no name.
pub(super) fn argument_in_words(predicate: &Predicate, position: usize) -> String {
    let (number, name) = (position + 1, argument_names(predicate)[position]);
    if name.as_str().trim_end_matches('_') == format!("Arg{number}") {
        return format!("argument {number}");
    }
    format!("argument {number} (`{name}`)")
}

/// How often each variable of a clause occurs in its head.
pub(super) fn head_occurrences(definition: &Definition, clause: &Clause) -> Vec<u32> {
    let mut counts = vec![0; clause.variables as usize];
    for arg in definition.exprs(clause.head) {
        definition.each_variable(arg, &mut |variable, _| counts[variable.index()] += 1);
    }
    counts
}

pub(super) fn occurs_in(definition: &Definition, variable: Variable, exprs: &[Expr]) -> bool {
    let mut found = false;
    for expr in exprs {
        definition.each_variable(expr, &mut |other, _| found |= other == variable);
    }
    found
}

/// Whether a goal without subgoals always fails, throws or halts.
pub(super) fn never_succeeds(program: &Program, goal: &Goal) -> bool {
    match goal.kind {
        GoalKind::Or => goal.children.len == 0,
        GoalKind::Call(Callee::Defined(id)) => program.predicate(id).never_succeeds,
        GoalKind::Call(Callee::Builtin(id)) => id.get().never_succeeds,
        _ => false,
    }
}

/// Whether a goal calls a built-in with this trait.
pub(super) fn calls(goal: &Goal, one: Trait) -> bool {
    matches!(goal.kind, GoalKind::Call(Callee::Builtin(id)) if id.get().is(one))
}

/// A call of a predicate of the program.
pub(super) struct CallSite<'a> {
    pub goal: &'a Goal,
    pub callee: PredId,
    pub args: &'a [Expr],
    is_seen: &'a [bool],
}

impl CallSite<'_> {
    /// Whether an argument is a variable that neither the head nor an earlier goal has.
    pub fn is_new(&self, position: usize) -> bool {
        self.args[position].variable().is_some_and(|variable| !self.is_seen[variable.index()])
    }
}

/// Visits a clause's calls in text order.
pub(super) fn each_call(
    definition: &Definition,
    clause: &Clause,
    mut visit: impl FnMut(CallSite<'_>),
) {
    if clause.body.kind == GoalKind::And && clause.body.children.len == 0 {
        return;
    }
    let mut is_seen: Vec<bool> =
        head_occurrences(definition, clause).iter().map(|&count| count > 0).collect();
    definition.each_goal(&clause.body, &mut |goal| {
        let args = definition.exprs(goal.args);
        if let GoalKind::Call(Callee::Defined(callee)) = goal.kind {
            visit(CallSite { goal, callee, args, is_seen: &is_seen });
        }
        // A meta-predicate may bind a closure's variables before it runs it.
        if matches!(goal.kind, GoalKind::Wrap(name) if name.as_str() == CLOSURE) {
            definition.each_goal(goal, &mut |inner| {
                for arg in definition.exprs(inner.args) {
                    definition
                        .each_variable(arg, &mut |variable, _| is_seen[variable.index()] = true);
                }
            });
        }
        for arg in args.iter().filter(|_| goal.children.len == 0) {
            definition.each_variable(arg, &mut |variable, _| is_seen[variable.index()] = true);
        }
    });
}
