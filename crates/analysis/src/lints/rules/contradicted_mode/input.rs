//! Declared inputs that the clauses produce.

use hashbrown::HashMap;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{ArgMode, Callee, Clause, GoalKind, Place, PredId, Predicate};

use super::{DEPTH, Witness, is_followed, positions, uses};
use crate::lints::clauses::{
    CallSite, declared_mode, declared_place, each_call, fills_sketch, occurs_in,
};
use crate::lints::context::Context;
use crate::lints::facts::Facts;

/// For each declared input that is passed somewhere, whether every call passes a new variable.
pub(super) struct Callers(HashMap<(PredId, usize), bool>);

impl Callers {
    /// With `facts`, an input that is always given is left out.
    pub fn new(context: &Context<'_>, facts: Option<&Facts<'_>>) -> Callers {
        let (program, mut all_new) = (context.program, HashMap::new());
        let is_judged = |(id, predicate): (PredId, &Predicate)| {
            let is_doubted = |at: usize| {
                declared_mode(predicate, at) == Some(ArgMode::In)
                    && !facts.is_some_and(|it| it.is_always_given(id, at))
            };
            context.has_clause_to_report(id) && (0..predicate.arity as usize).any(is_doubted)
        };
        let judged: Vec<bool> = (0..).map(PredId).zip(&program.predicates).map(is_judged).collect();
        let is_judged = |&id: &u32| judged[id as usize];
        let all = program.predicates.iter().enumerate();
        for (index, predicate) in
            all.filter(|it| program.calls().get(it.0 as u32).iter().any(is_judged))
        {
            for clause in &predicate.definition.clauses {
                each_call(&predicate.definition, clause, |site: CallSite<'_>| {
                    let callee = program.predicate(site.callee);
                    let is_input = |&at: &usize| declared_mode(callee, at) == Some(ArgMode::In);
                    for at in (0..site.args.len())
                        .filter(|_| site.callee.index() != index)
                        .filter(is_input)
                    {
                        // `_` may stand for an input that does not matter here.
                        let is_named = !site.args[at].name.as_str().starts_with('_');
                        *all_new.entry((site.callee, at)).or_insert(true) &=
                            is_named && site.is_new(at);
                    }
                });
            }
        }
        Callers(all_new)
    }
}

pub(super) fn contradiction(
    program: &Program,
    callers: &Callers,
    id: PredId,
    position: usize,
) -> Option<(Place, String)> {
    // `:` and `!` count as inputs, but say nothing of what is bound.
    let written = declared_place(program.predicate(id), position)
        .map(|place| program.project.file(place.file).source.slice(place.span));
    if written.is_some_and(|text| text.starts_with([':', '!'])) {
        return None;
    }
    if let Some(witness) = producer(program, id, position, DEPTH) {
        return Some(witness.does(program, "produces it"));
    }
    if callers.0.get(&(id, position)) != Some(&true) {
        return None;
    }
    let predicate = program.predicate(id);
    let definition = &predicate.definition;
    // A table may be listed as well as asked, and a variable may be the input.
    let is_table =
        position == 0 && definition.clauses.iter().all(|it| definition.is_ground_fact(it));
    if is_table || written.is_some_and(|text| text.to_lowercase().contains("var")) {
        return None;
    }
    // The open tail of a list is a new variable too, and the head hands it to an output.
    let feeds_output = |clause: &Clause| {
        let head = definition.exprs(clause.head);
        let mut outputs =
            (0..head.len()).filter(|&at| declared_mode(predicate, at) == Some(ArgMode::Out));
        head[position]
            .variable()
            .is_some_and(|own| outputs.any(|at| occurs_in(definition, own, &head[at..=at])))
    };
    if definition.clauses.iter().any(feeds_output) {
        return None;
    }
    let binds =
        |clause: &&_| uses(definition, clause, position).is_none_or(|(_, found)| !found.is_empty());
    let clause = definition.clauses.iter().find(binds)?;
    let place = Place { file: clause.file, span: definition.exprs(clause.head)[position].span };
    Some((place, "every call leaves it for the clauses to bind".to_owned()))
}

/// A goal that computes an argument, if no clause does anything else with it.
fn producer(program: &Program, id: PredId, position: usize, depth: u32) -> Option<Witness> {
    let definition = &program.predicate(id).definition;
    let mut first = None;
    for clause in &definition.clauses {
        let Some((variable, found)) = uses(definition, clause, position) else { continue };
        let [witness] = found[..] else { return None };
        let at = positions(definition, &witness.goal, variable).next()?;
        let produces = match witness.goal.kind {
            GoalKind::Call(Callee::Defined(callee)) if (callee, at) == (id, position) => continue,
            GoalKind::Call(Callee::Defined(callee)) => {
                is_followed(program, callee, depth)
                    && producer(program, callee, at, depth - 1).is_some()
            }
            GoalKind::Call(Callee::Builtin(id)) => {
                let modes = &id.get().modes;
                !modes.is_empty()
                    && modes.iter().all(|mode| mode[at] == ArgMode::Out)
                    && !fills_sketch(definition, clause, &witness.goal)
            }
            _ => false,
        };
        if !produces {
            return None;
        }
        first.get_or_insert(witness);
    }
    first
}
