//! The arguments that a predicate must have, whether it uses them or not.

use hashbrown::HashSet;

use hornflow_ir::internal::model::{Definition, GoalKind, PredId, Predicate, PredicateKind};
use hornflow_ir::internal::refs::{Doubt, Reference, ReferenceKind};
use hornflow_syntax::Symbol;

use crate::lints::clauses::{calls_namesake, head_occurrences};
use crate::lints::context::Context;

/// What fixes a predicate's arguments from outside.
pub(super) struct Fixed<'c, 'p> {
    context: &'c Context<'p>,
    /// The name and number of arguments of each atom or term that may be a closure.
    data: HashSet<(Symbol, u32)>,
    plug_ins: HashSet<(Symbol, u32)>,
}

impl<'c, 'p> Fixed<'c, 'p> {
    pub fn new(context: &'c Context<'p>) -> Self {
        let program = context.program;

        let with_clauses = program.predicates.iter().filter(|predicate| predicate.reported);
        let names: HashSet<Symbol> = with_clauses.map(|predicate| predicate.name).collect();
        let terms = program.predicates.iter().flat_map(|predicate| &predicate.definition.exprs);
        let terms = terms.filter(|expr| expr.variable().is_none() && names.contains(&expr.name));
        // `Module:goal(…)` with the module unknown calls a plug-in, whose arity the caller fixes.
        let plug_ins = program
            .refs()
            .all()
            .filter(|it| it.doubt == Some(Doubt::AnyNamesake) && it.kind.is_called());
        let plug_ins = plug_ins.map(|it| (program.callee_name(it.callee), it.arity)).collect();
        let data = terms.map(|expr| (expr.name, expr.arity)).collect();
        Fixed { context, data, plug_ins }
    }

    /// For each argument, whether the predicate's author is free to remove it.
    pub fn free_arguments(&self, id: PredId, predicate: &Predicate) -> Vec<bool> {
        let is_fixed = predicate.dynamic
            || predicate.multifile
            || predicate.foreign
            || !predicate.reported
            || predicate.kind == PredicateKind::Directives
            || is_stub(&predicate.definition)
            || self.context.unseen.is_unread(predicate.place.file, predicate.name)
            || self.context.unseen.is_expanded(id)
            || self.plug_ins.contains(&(predicate.name, predicate.arity))
            || calls_namesake(self.context.program, id)
            || self.context.is_entry_point(id)
            || self.context.program.resolver().hook(id).is_some();
        if is_fixed {
            return vec![false; predicate.arity as usize];
        }
        let as_data =
            (0..predicate.arity).find(|&count| self.data.contains(&(predicate.name, count)));
        let limits = self.context.program.refs().to(id).filter_map(own_arguments).chain(as_data);
        let own = limits.fold(predicate.visible_arity(), u32::min);
        (0..predicate.arity).map(|at| at < own).collect()
    }
}

/// How many arguments a reference leaves to the predicate's author, if not all.
fn own_arguments(reference: &Reference) -> Option<u32> {
    match (reference.kind, reference.doubt) {
        (_, Some(Doubt::Method | Doubt::Foreign | Doubt::Hook)) => Some(0),
        (ReferenceKind::Head, _) if reference.skipped => Some(0),
        (ReferenceKind::Closure, _) => Some(reference.written_arity() as u32),
        _ => None,
    }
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
