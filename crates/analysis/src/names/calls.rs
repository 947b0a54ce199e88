//! The names that callers, callees and the table of built-ins have for an argument.

use hornflow_ir::Program;
use hornflow_ir::internal::builtins::{Builtin, HookScope};
use hornflow_ir::internal::model::{
    Callee, Definition, Expr, Goal, GoalKind, IdxRange, Lists, PredId,
};
use hornflow_syntax::Symbol;

use super::{Names, is_telling};

const SITES_SEARCHED: usize = 32;
/// A long predicate is not searched to its end for a callee's name, nor are many callees asked.
const CALLEES_ASKED: usize = 16;

/// For each predicate, the caller and the arguments of each call that others make of it.
pub(super) struct CallSites(Lists<(PredId, IdxRange)>);

impl CallSites {
    pub fn new(program: &Program) -> CallSites {
        let sites = program.predicates.iter().enumerate().flat_map(|(caller, predicate)| {
            let definition = &predicate.definition;
            let bodies = definition.clauses.iter().map(|clause| &clause.body);
            definition.goals.iter().chain(bodies).filter_map(move |goal| match goal.kind {
                GoalKind::Call(Callee::Defined(id)) if id.index() != caller => {
                    Some((id.0, (PredId::new(caller), goal.args)))
                }
                _ => None,
            })
        });
        CallSites(Lists::grouped(program.predicates.len(), sites))
    }

    /// Offers the names of the variables that are passed, the commonest first.
    pub fn offer_from_callers(&self, program: &Program, id: PredId, names: &mut Names<'_>) {
        for position in 0..names.chosen.len() {
            let sites = self.0.get(id.0).iter().take(SITES_SEARCHED);
            let args = sites.filter(|_| names.is_open(position)).filter_map(|&(caller, args)| {
                program.predicate(caller).definition.exprs(args).get(position)
            });
            let variables = args.filter(|arg| arg.variable().is_some());
            let all = variables.map(|arg| arg.name.as_str().trim_start_matches('_'));
            let all: Vec<&str> = all.filter(|name| is_telling(name)).collect();
            let mut ranked = all.clone();
            ranked.sort_by_cached_key(|name| all.iter().filter(|other| *other != name).count());
            ranked.into_iter().for_each(|name| names.offer(position, Symbol::new(name)));
        }
    }
}

/// Offers the names of the hook or the library predicate that the predicate defines.
pub(super) fn offer_from_table(program: &Program, id: PredId, names: &mut Names<'_>) {
    let predicate = program.predicate(id);
    let hook = || Builtin::hook(predicate.name, predicate.arity, HookScope::User);
    let row = program.resolver().row(Callee::Defined(id)).map(|row| row.get()).or_else(hook);
    for position in 0..names.chosen.len() {
        if let Some(name) = row.and_then(|row| row.argument_name(position)) {
            names.offer(position, Symbol::new(name));
        }
    }
}

/// Offers a callee's name for a head's variable whose own name is taken or says nothing.
pub(super) fn offer_from_callees(program: &Program, names: &mut Names<'_>) {
    let (definition, mut budget) = (&names.predicate.definition, CALLEES_ASKED);
    for clause in names.clauses() {
        for (position, arg) in definition.exprs(clause.head).iter().enumerate() {
            if !names.is_open(position) || arg.variable().is_none() || budget == 0 {
                continue;
            }
            budget -= 1;
            let mut found = None;
            definition.each_goal(&clause.body, &mut |goal| {
                found = found.or_else(|| name_in_call(program, definition, goal, arg));
            });
            found.into_iter().for_each(|name| names.offer(position, name));
        }
    }
}

fn name_in_call(
    program: &Program,
    definition: &Definition,
    goal: &Goal,
    variable: &Expr,
) -> Option<Symbol> {
    let GoalKind::Call(callee) = goal.kind else { return None };
    let mut args = definition.exprs(goal.args).iter();
    let position = args.position(|arg| arg.variable() == variable.variable())?;
    let name = match callee {
        Callee::Defined(id) => (*Names::written(program.predicate(id)).chosen.get(position)?)?,
        Callee::Builtin(row) => Symbol::new(row.get().argument_name(position)?),
        Callee::Unknown(_) | Callee::Variable => return None,
    };
    is_telling(name.as_str()).then_some(name)
}
