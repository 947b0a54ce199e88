//! `unused-argument`: an argument is needed if a clause looks at it, or hands it to one that is.

use hashbrown::HashSet;
use hornflow_ir::Program;
use hornflow_ir::internal::{
    Callee, Clause, Definition, Expr, GoalKind, Place, PredId, Predicate, PredicateKind, SourceFile,
};
use hornflow_syntax::{Symbol, Term};
use rayon::prelude::*;

use super::clauses::{argument_in_words, builtin_name, head_occurrences};
use super::{Finding, Rule};
use crate::digraph::{Components, Lists};
use crate::explain::indicator;

/// Predicates that Prolog systems call by name, with the arguments that they choose.
const HOOKS: &[(&str, u32)] = &[
    ("attr_portray_hook", 2),
    ("attr_unify_hook", 2),
    ("attribute_goals", 3),
    ("goal_expansion", 2),
    ("goal_expansion", 4),
    ("goal_expansion", 5),
    ("main", 1),
    ("message_hook", 3),
    ("portray", 1),
    ("project_attributes", 2),
    ("term_expansion", 2),
    ("term_expansion", 4),
    ("term_expansion", 6),
    ("test", 1),
    ("test", 2),
    ("verify_attributes", 3),
];

/// An argument of a predicate.
type Slot = (PredId, u32);

/// The arguments that one is handed to, or none if its own clauses need it.
type Receivers = Option<Vec<Slot>>;

pub(super) fn find(program: &Program) -> Vec<Finding> {
    let fixed = Fixed::new(program);
    let numbered = program.predicates.par_iter().enumerate();
    let receivers: Vec<Vec<Receivers>> = numbered
        .map(|(index, predicate)| {
            receivers(predicate, fixed.free_arguments(PredId::new(index), predicate))
        })
        .collect();
    let mut starts = vec![0];
    receivers.iter().for_each(|own| starts.push(starts[starts.len() - 1] + own.len() as u32));
    let number = |(predicate, position): Slot| starts[predicate.index()] + position;

    let mut handed_to = Lists::default();
    for own in receivers.iter().flatten() {
        handed_to.push(own.iter().flatten().map(|&slot| number(slot)));
    }
    let handed_from = handed_to.reversed();
    let mut needed: Vec<bool> = receivers.iter().flatten().map(Option::is_none).collect();
    let mut work: Vec<u32> = (0..needed.len() as u32).filter(|&at| needed[at as usize]).collect();
    while let Some(slot) = work.pop() {
        let givers = handed_from.get(slot).iter();
        work.extend(givers.filter(|&&giver| !std::mem::replace(&mut needed[giver as usize], true)));
    }
    let mut cycles = Components::default();
    cycles.find(&handed_to, (0..needed.len() as u32).filter(|&at| !needed[at as usize]));

    let mut findings = Vec::new();
    for (index, own) in receivers.iter().enumerate() {
        for (position, slots) in (0..).zip(own) {
            let slot = (PredId::new(index), position);
            if let Some(slots) = slots.as_ref().filter(|_| !needed[number(slot) as usize]) {
                let comes_back =
                    |&other: &Slot| cycles.of(number(other)) == cycles.of(number(slot));
                findings.push(finding(program, slot, slots, slots.iter().any(comes_back)));
            }
        }
    }
    findings
}

fn finding(
    program: &Program,
    (id, position): Slot,
    receivers: &[Slot],
    is_recursive: bool,
) -> Finding {
    let predicate = program.predicate(id);
    let how = match receivers.iter().find(|slot| slot.0 != id) {
        _ if receivers.is_empty() => "is never used".to_owned(),
        Some(&(other, _)) if !is_recursive => {
            format!(
                "is only handed to {}, which does not use it",
                indicator(program.predicate(other))
            )
        }
        _ => "is only handed round a recursion".to_owned(),
    };
    let first = &predicate.definition.clauses[0];
    let span = predicate.definition.exprs(first.head)[position as usize].span;
    let argument = argument_in_words(predicate, position as usize);
    Finding {
        rule: Rule::UnusedArgument,
        predicate: id,
        place: Place { file: first.file, span },
        message: format!("{argument} of {} {how}", indicator(predicate)),
        subject: format!("argument {}", position + 1),
        related: None,
    }
}

/// What fixes a predicate's arguments from outside.
struct Fixed {
    /// The name and number of arguments of each atom or term that may be a closure.
    data: HashSet<(Symbol, u32)>,
    /// The same of closures that are known to be called, by predicate.
    closures: HashSet<Slot>,
    /// The names of predicates with clauses that were skipped or could not be read.
    partial: HashSet<Symbol>,
}

impl Fixed {
    fn new(program: &Program) -> Fixed {
        let with_clauses =
            program.predicates.iter().filter(|predicate| !predicate.definition.clauses.is_empty());
        let names: HashSet<Symbol> = with_clauses.map(|predicate| predicate.name).collect();
        let (mut data, mut closures) = (HashSet::new(), HashSet::new());
        for Predicate { definition, .. } in &program.predicates {
            let terms = definition.exprs.iter().filter(|expr| expr.variable().is_none());
            data.extend(
                terms.filter(|expr| names.contains(&expr.name)).map(|expr| (expr.name, expr.arity)),
            );
            for goal in
                definition.goals.iter().chain(definition.clauses.iter().map(|clause| &clause.body))
            {
                let GoalKind::Call(Callee::Defined(callee)) = goal.kind else { continue };
                // What a meta-predicate supplies is not written inside the call.
                let visible = program.predicate(callee).visible_arity() as usize;
                let args = definition.exprs(goal.args).iter().take(visible);
                let supplied = |arg: &Expr| arg.span == goal.span || !goal.span.contains(arg.span);
                let is_supplied =
                    |(_, arg): &(u32, &Expr)| arg.name.as_str() == "_" && supplied(arg);
                closures.extend((0..).zip(args).filter(is_supplied).map(|(at, _)| (callee, at)));
            }
        }
        Fixed {
            data,
            closures,
            partial: program.project.files.iter().flat_map(unread_heads).collect(),
        }
    }

    /// For each argument, whether the predicate's author is free to remove it.
    fn free_arguments(&self, id: PredId, predicate: &Predicate) -> Vec<bool> {
        let is_fixed = predicate.dynamic
            || predicate.multifile
            || !predicate.reported
            || is_stub(&predicate.definition)
            || self.partial.contains(&predicate.name)
            || HOOKS.contains(&(predicate.name.as_str(), predicate.arity));
        let given =
            (0..predicate.arity).find(|&count| self.data.contains(&(predicate.name, count)));
        let own = match predicate.kind {
            _ if is_fixed => 0,
            PredicateKind::Directives => 0,
            _ => predicate.visible_arity().min(given.unwrap_or(u32::MAX)),
        };
        (0..predicate.arity).map(|at| at < own && !self.closures.contains(&(id, at))).collect()
    }
}

/// The names in the heads of clauses in skipped branches, and of those that could not be read.
fn unread_heads(file: &SourceFile) -> impl Iterator<Item = Symbol> {
    fn head(mut term: Term<'_>) -> Symbol {
        while let Some((name @ (":-" | "-->" | "=>" | "," | ":"), 2)) = term.functor() {
            term = term.arg(usize::from(name == ":"));
        }
        term.name()
    }
    let skipped = file.items.iter().filter(|item| !item.active).map(|item| head(file.term(item)));
    skipped.chain(file.unreadable.iter().map(|span| {
        let text = file.source.text()[span.range()].trim_start();
        Symbol::new(text.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or(""))
    }))
}

/// Whether there is no clause, or just one that does nothing with any argument, as in `ignore(_).`
fn is_stub(definition: &Definition) -> bool {
    let [clause] = &definition.clauses[..] else { return definition.clauses.is_empty() };
    let mut is_idle = definition.exprs(clause.head).iter().all(|arg| arg.variable().is_some())
        && head_occurrences(definition, clause).iter().all(|&count| count <= 1);
    definition.each_goal(&clause.body, &mut |goal| {
        is_idle &= matches!(goal.kind, GoalKind::And | GoalKind::Or | GoalKind::Cut);
    });
    is_idle
}

fn receivers(predicate: &Predicate, free: Vec<bool>) -> Vec<Receivers> {
    let definition = &predicate.definition;
    let mut all: Vec<Receivers> = free.into_iter().map(|free| free.then(Vec::new)).collect();
    for clause in &definition.clauses {
        let head = definition.exprs(clause.head);
        all.iter_mut()
            .zip(head)
            .filter(|(_, arg)| arg.variable().is_none())
            .for_each(|(own, _)| *own = None);
        if all.iter().all(Option::is_none) {
            break;
        }
        let uses = Uses::of(definition, clause);
        for (own, arg) in all.iter_mut().zip(head) {
            if let (Some(slots), Some(variable)) = (own.as_mut(), arg.variable())
                && !uses.follow(variable.index(), slots)
            {
                *own = None;
            }
        }
    }
    all
}

/// What one clause does with each of its variables.
struct Uses(Vec<Use>);

#[derive(Clone, Default)]
struct Use {
    is_seen: bool,
    is_needed: bool,
    slots: Vec<Slot>,
    /// The new variables that are computed from it, as in `N1 is N + 1`.
    derived: Vec<usize>,
}

impl Uses {
    fn of(definition: &Definition, clause: &Clause) -> Uses {
        let in_head =
            |count: u32| Use { is_seen: count > 0, is_needed: count > 1, ..Use::default() };
        let mut uses: Vec<Use> =
            head_occurrences(definition, clause).into_iter().map(in_head).collect();
        definition.each_goal(&clause.body, &mut |goal| {
            let args = definition.exprs(goal.args);
            let defines =
                matches!(goal.kind, GoalKind::Unify(_)) || builtin_name(goal) == Some("is");
            let new = args.first().filter(|_| defines).and_then(Expr::variable);
            let new = new
                .map(|new| new.index())
                .filter(|&new| !std::mem::replace(&mut uses[new].is_seen, true));
            for (position, arg) in (0..).zip(args).skip(usize::from(new.is_some())) {
                definition.each_variable(arg, &mut |variable, _| {
                    let one = &mut uses[variable.index()];
                    one.is_seen = true;
                    match (goal.kind, new) {
                        (_, Some(new)) => one.derived.push(new),
                        (GoalKind::Call(Callee::Defined(callee)), _) => {
                            one.slots.push((callee, position))
                        }
                        _ => one.is_needed = true,
                    }
                });
            }
        });
        Uses(uses)
    }

    /// Adds the arguments that a variable is handed to. False if the clause itself needs it.
    fn follow(&self, variable: usize, slots: &mut Vec<Slot>) -> bool {
        let (mut work, mut seen) = (vec![variable], HashSet::new());
        while let Some(variable) = work.pop() {
            let one = &self.0[variable];
            if one.is_needed {
                return false;
            }
            slots.extend(&one.slots);
            work.extend(one.derived.iter().filter(|&&other| seen.insert(other)));
        }
        true
    }
}
