//! What the rules ask of predicates and clauses.

use hashbrown::HashMap;
use hornflow_ir::internal::builtins::{
    Builtin, BuiltinId, Construct, HookScope, Part, Trait, Usage,
};
use hornflow_ir::internal::model::{
    ArgMode, CLOSURE, Callee, Clause, Definition, Expr, Goal, GoalKind, MetaArg, Place, PredId,
    Predicate, Variable,
};
use hornflow_ir::{Language, Program};
use hornflow_syntax::Symbol;

use super::facts::Site;
use super::variable_names::{bare, is_telling, stem};
use crate::names::{argument_names, is_made_up};
use crate::words::Called;

/// A table of facts is not searched to its end for names or for a clause.
pub(super) const CLAUSES_SEARCHED: usize = 64;

/// Whether modes are only a promise in its language. Elsewhere a broken one is an error.
pub(super) fn has_unchecked_modes(predicate: &Predicate) -> bool {
    predicate.language == Language::Prolog
}

/// Whether a predicate's clauses are unit tests.
pub(super) fn is_test(program: &Program, id: PredId) -> bool {
    // A test without options has the name of one with them.
    let with_options =
        program.resolver().hook(id).and_then(|row| Builtin::hook(row.name, 2, HookScope::Tests));
    with_options.is_some_and(|row| row.usage(1) == Usage::TestOptions)
}

/// Whether a clause is a test whose options expect a failure or an error.
pub(super) fn expects_failure(program: &Program, id: PredId, clause: &Clause) -> bool {
    let definition = &program.predicate(id).definition;
    let [_, options] = definition.exprs(clause.head) else { return false };
    let is_negative =
        |option: &Expr| matches!(option.name.as_str(), "fail" | "false" | "error" | "throws");
    options.variable().is_none()
        && is_test(program, id)
        && (is_negative(options) || elements(definition, options).0.into_iter().any(is_negative))
}

/// The construct that a [`GoalKind::Wrap`] of this name stands for.
pub(super) fn construct(name: Symbol) -> Option<Construct> {
    const MOST_ARGUMENTS: u32 = 4;
    (0..=MOST_ARGUMENTS).find_map(|arity| BuiltinId::find(name, arity)?.get().construct)
}

/// The elements that a list has written out, and what follows them.
pub(super) fn elements<'d>(
    definition: &'d Definition,
    mut list: &'d Expr,
) -> (Vec<&'d Expr>, &'d Expr) {
    let mut found = Vec::new();
    while let ([first, rest], true) = (definition.exprs(list.args()), list.functor().is_list_cell())
    {
        found.push(first);
        list = rest;
    }
    (found, list)
}

/// The pairs of positions in which a built-in has an element, and a list of such elements.
pub(super) fn elements_and_lists(row: &Builtin) -> impl Iterator<Item = (usize, usize)> {
    let all = row.signature.as_deref().unwrap_or(&[]);
    all.iter().filter(|it| it.path.is_empty()).flat_map(move |element| {
        let lists =
            all.iter().filter(|it| it.letter == element.letter && it.path[..] == [Part::Element]);
        lists.map(|list| (element.position, list.position))
    })
}

/// The predicate that a site calls, as `name/arity`.
pub(super) fn callee_in_words(program: &Program, site: Site<'_>) -> String {
    let arity = site.arguments().len() as u32;
    site.callee().map_or("=/2".to_owned(), |callee| Called { callee, arity }.text(program))
}

/// If the one template has the names of the heads in another order: each position in the template
/// that differs, with the position that the heads have its name in.
pub(super) fn misordered_template(predicate: &Predicate) -> Option<Vec<(usize, usize)>> {
    let ([template], definition) = (&predicate.declarations[..], &predicate.definition) else {
        return None;
    };
    let name = |at: usize| template.args[at].name.map(|name| name.as_str());
    let heads =
        || definition.clauses.iter().take(CLAUSES_SEARCHED).map(|it| definition.exprs(it.head));
    // Most templates have the names of the heads in their places.
    let is_in_place = |at: usize| heads().any(|head| head.get(at).and_then(bare) == name(at));
    if (0..template.args.len()).filter(|&at| name(at).is_some() && !is_in_place(at)).count() < 2 {
        return None;
    }
    let mut homes = HashMap::new();
    for (position, arg) in heads().flat_map(|head| head.iter().enumerate()) {
        let home = bare(arg).map(|name| homes.entry(name).or_insert(Some(position)));
        home.into_iter().for_each(|home| *home = home.filter(|&it| it == position));
    }
    let home = |at: usize| Some((at, (*homes.get(name(at)?)?)?));
    let moves: Vec<_> =
        (0..template.args.len()).filter_map(home).filter(|(from, to)| from != to).collect();
    let is_closed = moves.iter().all(|&(from, _)| moves.iter().any(|&(_, to)| to == from));
    // `A, B` for `B, A` misleads no one, unless their modes differ.
    let matters = |&(from, to): &(usize, usize)| {
        let [one, other] = [from, to].map(|at| name(at).map_or("", stem));
        template.args[from].mode != template.args[to].mode || one != other && is_telling(one)
    };
    (is_closed && moves.iter().any(matters)).then_some(moves)
}

/// How many more arguments a closure gets by its `meta_predicate` declaration, and in the clauses.
pub(super) struct MisdeclaredClosure {
    pub declared: usize,
    pub supplied: usize,
    pub call: Place,
}

/// None if the clauses do not call an argument, or if they do not all give it one other number.
pub(super) fn misdeclared_closure(
    predicate: &Predicate,
    position: usize,
) -> Option<MisdeclaredClosure> {
    let MetaArg::Closure(declared) = *predicate.meta.as_ref()?.get(position)? else { return None };
    let (definition, mut calls) = (&predicate.definition, Vec::new());
    for clause in definition.clauses.iter().take(CLAUSES_SEARCHED) {
        let Some(own) = definition.exprs(clause.head).get(position)?.variable() else { continue };
        definition.each_goal(&clause.body, &mut |goal| {
            if let (GoalKind::Call(Callee::Variable), [closure, more @ ..]) =
                (goal.kind, definition.exprs(goal.args))
                && closure.variable() == Some(own)
            {
                calls.push((more.len(), Place { file: clause.file, span: goal.span }));
            }
        });
    }
    let (declared, &(supplied, call)) = (usize::from(declared), calls.first()?);
    (supplied != declared && calls.iter().all(|it| it.0 == supplied))
        .then_some(MisdeclaredClosure { declared, supplied, call })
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
    if is_made_up(name.as_str(), position) {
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

/// Visits each occurrence of a variable in a goal and in those inside it.
pub(super) fn each_variable_of_goal(
    definition: &Definition,
    goal: &Goal,
    mut visit: impl FnMut(Variable),
) {
    definition.each_goal(goal, &mut |inner| {
        for term in definition.exprs(inner.args) {
            definition.each_variable(term, &mut |variable, _| visit(variable));
        }
    });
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

/// Whether a goal ends in a call that may be there to raise an error.
pub(super) fn only_complains(program: &Program, definition: &Definition, goal: &Goal) -> bool {
    let last = definition
        .goals(goal.children)
        .last()
        .filter(|_| goal.kind == GoalKind::And)
        .unwrap_or(goal);
    let name = match last.kind {
        GoalKind::Call(Callee::Unknown(_)) => return true,
        GoalKind::Call(callee) => program.callee_name(callee),
        GoalKind::Wrap(name) => name,
        _ => return false,
    };
    BuiltinId::named(name).any(|row| row.get().is(Trait::Checks))
        || name.as_str() == "error"
        || name.as_str().ends_with("_error")
}

/// A call of its own name in a named module is meant for another predicate, whose source may be missing.
pub(super) fn calls_namesake(program: &Program, id: PredId) -> bool {
    program.refs().to(id).filter(|it| it.caller == Some(id) && it.kind.is_called()).any(|it| {
        let text = program.project.file(it.place.file).source.text();
        text[..it.place.span.start() as usize].ends_with(':')
    })
}

/// Whether a goal calls a built-in with this trait.
pub(super) fn calls(goal: &Goal, one: Trait) -> bool {
    matches!(goal.kind, GoalKind::Call(Callee::Builtin(id)) if id.get().is(one))
}

/// A call of a predicate of the program.
pub(super) struct CallSite<'a> {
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
    if clause.is_fact() {
        return;
    }
    let mut is_seen: Vec<bool> =
        head_occurrences(definition, clause).iter().map(|&count| count > 0).collect();
    definition.each_goal(&clause.body, &mut |goal| {
        let args = definition.exprs(goal.args);
        if let GoalKind::Call(Callee::Defined(callee)) = goal.kind {
            visit(CallSite { callee, args, is_seen: &is_seen });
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

/// Whether a goal works on a new term whose arguments are free, as `arg/3` does after `functor/3`.
/// It then puts a value in as well as it takes one out.
pub(super) fn fills_sketch(definition: &Definition, clause: &Clause, goal: &Goal) -> bool {
    let (head, args) = (definition.exprs(clause.head), definition.exprs(goal.args));
    let (mut is_sketch, mut seen) = (false, Vec::new());
    definition.each_goal(&clause.body, &mut |other| {
        let own = definition.exprs(other.args);
        let is_earlier = other.span.end() <= goal.span.start();
        for (position, variable) in args.iter().filter_map(Expr::variable).enumerate() {
            if is_earlier && !seen.contains(&position) && occurs_in(definition, variable, own) {
                seen.push(position);
                is_sketch |= calls(other, Trait::Sketches)
                    && own[0].variable() == Some(variable)
                    && !occurs_in(definition, variable, head);
            }
        }
    });
    is_sketch
}
