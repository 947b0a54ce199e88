//! `contradicted-mode`: the clauses read a declared output, or produce a declared input.

mod closure;
mod heading;
mod input;
mod outdated;
mod output;
mod template;

use hornflow_ir::Program;
use hornflow_ir::internal::model::{
    ArgMode, Callee, Clause, Definition, Goal, GoalKind, Place, PredId, Variable,
};
use hornflow_syntax::quote_atom;

use crate::lints::clauses::{
    argument_in_words, declared_mode, declared_place, has_unchecked_modes, head_occurrences,
    occurs_in,
};
use crate::lints::context::Context;
use crate::lints::finding::mark_as;
use crate::lints::pass::Pass;
use crate::lints::{Finding, Rule};
use crate::words::indicator;

/// How many calls deep an argument is followed to the built-in that decides.
const DEPTH: u32 = 3;

/// A predicate with more clauses is not looked into from its callers.
const CLAUSES_FOLLOWED: usize = 16;

pub(in crate::lints) fn find<'c>(context: &'c Context<'_>) -> Pass<'c> {
    let program = context.program;
    let facts = (!context.options.is_named(Rule::ContradictedMode)).then(|| context.facts());
    let callers = input::Callers::new(context, facts);
    Pass::over_predicates(move |id, predicate, findings| {
        if !has_unchecked_modes(predicate) {
            return;
        }
        findings.extend(closure::finding(id, predicate));
        if predicate.declarations.is_empty() {
            let outdated = outdated::finding(context, id, predicate);
            return findings.extend(outdated.or_else(|| heading::finding(context, id, predicate)));
        }
        if let Some(finding) = template::finding(context, id, predicate) {
            return findings.push(finding);
        }
        for position in 0..predicate.visible_arity() as usize {
            let (claim, mark, found) = match declared_mode(predicate, position) {
                Some(ArgMode::Out) => {
                    ("an output", '+', output::contradiction(program, id, position))
                }
                // A goal that could produce it serves as a test.
                Some(ArgMode::In) if facts.is_some_and(|it| it.is_always_given(id, position)) => {
                    continue;
                }
                Some(ArgMode::In) => {
                    ("an input", '-', input::contradiction(program, &callers, id, position))
                }
                _ => continue,
            };
            let Some((place, fact)) = found else { continue };
            let (argument, name) = (argument_in_words(predicate, position), indicator(predicate));
            let claim = format!("{} as {claim}", predicate.declarations[0].source.as_str());
            let (subject, message) = (
                format!("argument {}", position + 1),
                format!("{argument} of {name} is {claim}, but {fact}"),
            );
            let declared = declared_place(predicate, position);
            findings.push(
                Finding::new(Rule::ContradictedMode, id, place, subject, message)
                    .with_related(declared.map(|place| (place, claim.as_str())))
                    .with_fix(declared.and_then(|place| mark_as(program, place, mark))),
            );
            // By default, the first finding stands for the rest of the template.
            if !context.options.is_named(Rule::ContradictedMode) {
                return;
            }
        }
    })
}

/// A goal that shows how an argument is used.
#[derive(Clone, Copy)]
struct Witness {
    place: Place,
    goal: Goal,
}

impl Witness {
    /// Its place, and its callee's name before `deed`.
    fn does(self, program: &Program, deed: &str) -> (Place, String) {
        let culprit = match self.goal.kind {
            GoalKind::Call(Callee::Defined(callee)) => indicator(program.predicate(callee)),
            GoalKind::Call(callee) => format!(
                "{}/{}",
                quote_atom(program.callee_name(callee).as_str()),
                self.goal.args.len
            ),
            _ => "this goal".to_owned(),
        };
        (self.place, format!("{culprit} {deed}"))
    }
}

/// An argument's variable, and the goals that have it, in text order. There is none where the head
/// has a term, or ties the argument to another.
fn uses(
    definition: &Definition,
    clause: &Clause,
    position: usize,
) -> Option<(Variable, Vec<Witness>)> {
    let variable = definition.exprs(clause.head)[position].variable()?;
    if head_occurrences(definition, clause)[variable.index()] > 1 {
        return None;
    }
    let mut found = Vec::new();
    definition.each_goal(&clause.body, &mut |&goal| {
        if goal.children.len == 0 && occurs_in(definition, variable, definition.exprs(goal.args)) {
            found.push(Witness { place: Place { file: clause.file, span: goal.span }, goal });
        }
    });
    Some((variable, found))
}

/// The positions at which a goal has the variable itself.
fn positions(
    definition: &Definition,
    goal: &Goal,
    variable: Variable,
) -> impl Iterator<Item = usize> {
    let args = definition.exprs(goal.args);
    (0..args.len()).filter(move |&at| args[at].variable() == Some(variable))
}

/// Whether a callee's clauses are all known, and few enough to look into.
fn is_followed(program: &Program, callee: PredId, depth: u32) -> bool {
    let callee = program.predicate(callee);
    depth > 0
        && !callee.dynamic
        && !callee.multifile
        && (1..=CLAUSES_FOLLOWED).contains(&callee.definition.clauses.len())
}
