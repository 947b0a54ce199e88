//! `swapped-arguments`: two variables of a call bear the names of each other's places.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::model::{Clause, Expr, Goal, Place, PredId, Predicate};
use hornflow_ir::{Mode, Program};
use rayon::prelude::*;

use crate::lints::clauses::{CallSite, each_call};
use crate::lints::context::Context;
use crate::lints::{Finding, Rule};
use crate::words::indicator;

/// A table of facts is not searched to its end for names.
const CLAUSES_SEARCHED: usize = 64;

/// The position that each name stands for, or none if it is used for several.
type Parameters = HashMap<&'static str, Option<usize>>;

pub(in crate::lints) fn find(context: &Context<'_>) -> Vec<Finding> {
    let program = context.program;
    // Flattening is parallel itself, so it comes first.
    program.procedures();
    let parameters: Vec<Parameters> = program.predicates.par_iter().map(parameters).collect();
    context.for_each_predicate(|id, predicate, findings| {
        for clause in &predicate.definition.clauses {
            check_clause(program, &parameters, id, clause, findings);
        }
    })
}

/// A variable's name without the marks and numbers that tell its versions apart. There is none
/// for a name such as `X` or `Ys`, which says nothing of a role.
fn stem(name: &'static str) -> Option<&'static str> {
    let name = name.trim_start_matches(['!', '.', ':']);
    let stem =
        name.trim_start_matches('_').trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    let is_telling =
        stem.trim_end_matches('s').chars().skip(1).any(char::is_lowercase) || stem.len() > 3;
    is_telling.then_some(stem)
}

fn stem_of(arg: &Expr) -> Option<&'static str> {
    arg.variable().and_then(|_| stem(arg.name.as_str()))
}

fn parameters(predicate: &Predicate) -> Parameters {
    let mut found = Parameters::new();
    let mut add = |position: usize, name: Option<&'static str>| {
        if let Some(known) = name.map(|name| found.entry(name).or_insert(Some(position))) {
            *known = known.filter(|&other| other == position);
        }
    };
    for declaration in &predicate.declarations {
        for (position, arg) in declaration.args.iter().enumerate() {
            add(position, arg.name.and_then(|name| stem(name.as_str())));
        }
    }
    for clause in predicate.definition.clauses.iter().take(CLAUSES_SEARCHED) {
        for (position, arg) in predicate.definition.exprs(clause.head).iter().enumerate() {
            add(position, stem_of(arg));
        }
    }
    found
}

fn check_clause(
    program: &Program,
    parameters: &[Parameters],
    id: PredId,
    clause: &Clause,
    findings: &mut Vec<Finding>,
) {
    let definition = &program.predicate(id).definition;
    let mut crossed: Vec<(Goal, PredId, usize, usize)> = Vec::new();
    let mut straight = HashSet::new();
    each_call(definition, clause, |site| {
        let CallSite { callee, args, .. } = site;
        let home =
            |position: usize| *parameters[callee.index()].get(stem_of(args.get(position)?)?)?;
        // A recursion swaps its own arguments on purpose, as the towers of Hanoi do.
        for position in (0..args.len()).filter(|_| callee != id) {
            match home(position) {
                Some(other) if other == position => {
                    _ = straight.insert((callee, args[position].link))
                }
                Some(other)
                    if other > position
                        && home(other) == Some(position)
                        && !is_meant(program, &site, position, other) =>
                {
                    crossed.push((*site.goal, callee, position, other));
                }
                _ => {}
            }
        }
    });
    for (goal, callee, first, second) in crossed {
        let args = definition.exprs(goal.args);
        let (one, other) = (args[first], args[second]);
        // A clause that makes the call both ways round knows what it does.
        if [one, other].iter().all(|arg| straight.contains(&(callee, arg.link))) {
            continue;
        }
        let callee = program.predicate(callee);
        let expected = |arg: &Expr| stem_of(arg).unwrap_or_default();
        findings.push(Finding {
            rule: Rule::SwappedArguments,
            predicate: id,
            place: Place { file: clause.file, span: goal.span },
            message: format!(
                "this call passes `{}, {}` as arguments {} and {}, where {} has `{}, {}`",
                one.name,
                other.name,
                first + 1,
                second + 1,
                indicator(callee),
                expected(&other),
                expected(&one),
            ),
            subject: format!(
                "call of {}, arguments {} and {}",
                indicator(callee),
                first + 1,
                second + 1
            ),
            fix: None,
            related: Some((callee.place, "the callee".to_owned())),
        });
    }
}

/// Whether more than the two names speaks for the order as it is written.
fn is_meant(program: &Program, site: &CallSite<'_>, first: usize, second: usize) -> bool {
    // `SetA` and `SetB` play one role, and code that treats them alike turns them round.
    let [one, other] = [first, second]
        .map(|at| stem_of(&site.args[at]).map(|name| name.trim_end_matches(char::is_uppercase)));
    if one == other && one != Some("") {
        return true;
    }
    let flat = program.procedures();
    let modes = flat.of(site.callee).next().map(|primary| &flat.get(primary).modes);
    let definition = &program.predicate(site.callee).definition;
    [(first, second), (second, first)].into_iter().any(|(one, other)| {
        // Swapped, the call would read a new variable.
        let gives_result = site.is_new(one)
            && !site.is_new(other)
            && modes.is_some_and(|modes| modes[one] == Mode::Out && modes[other] == Mode::In);
        // The callee's clauses say `Pos0` where the call has `PosIn`, whatever its comment says.
        let [own, rival] = [one, other].map(|at| site.args[at].name.as_str());
        let mut heads = definition
            .clauses
            .iter()
            .take(CLAUSES_SEARCHED)
            .filter_map(|clause| stem_of(&definition.exprs(clause.head)[one]));
        gives_result
            || heads
                .any(|name| own.contains(name) && !rival.contains(name) && stem(own) != Some(name))
    })
}
