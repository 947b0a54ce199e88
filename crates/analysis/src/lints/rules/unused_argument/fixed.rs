//! The arguments that a predicate must have, whether it uses them or not.

use hashbrown::HashSet;

use hornflow_ir::internal::model::{
    Definition, FileId, GoalKind, PredId, Predicate, PredicateKind,
};
use hornflow_ir::internal::refs::{Doubt, Reference, ReferenceKind};
use hornflow_syntax::Symbol;

use crate::lints::clauses::{expanded_functors, head_occurrences};
use crate::lints::context::Context;

/// What fixes a predicate's arguments from outside.
pub(super) struct Fixed<'p> {
    context: &'p Context<'p>,
    /// The name and number of arguments of each atom or term that may be a closure.
    data: HashSet<(Symbol, u32)>,
    /// The names that start a clause which could not be read.
    unread: HashSet<(FileId, Symbol)>,
    expanded: HashSet<(Symbol, u32)>,
}

impl<'p> Fixed<'p> {
    pub fn new(context: &'p Context<'p>) -> Fixed<'p> {
        let program = context.program;
        // The index is built in parallel, so not from inside the rule's own loop.
        program.refs();
        let with_clauses = program.predicates.iter().filter(|predicate| predicate.has_clauses);
        let names: HashSet<Symbol> = with_clauses.map(|predicate| predicate.name).collect();
        let terms = program.predicates.iter().flat_map(|predicate| &predicate.definition.exprs);
        let terms = terms.filter(|expr| expr.variable().is_none() && names.contains(&expr.name));
        let unread = program.project.reported().flat_map(|(id, file)| {
            file.unreadable.iter().map(move |&span| {
                let mut words = file
                    .source
                    .slice(span)
                    .trim_start()
                    .split(|c: char| !c.is_alphanumeric() && c != '_');
                (id, Symbol::new(words.next().unwrap_or("")))
            })
        });
        let data = terms.map(|expr| (expr.name, expr.arity)).collect();
        Fixed { context, data, unread: unread.collect(), expanded: expanded_functors(program) }
    }

    /// For each argument, whether the predicate's author is free to remove it.
    pub fn free_arguments(&self, id: PredId, predicate: &Predicate) -> Vec<bool> {
        let is_fixed = predicate.dynamic
            || predicate.multifile
            || predicate.foreign
            || !predicate.reported
            || predicate.kind == PredicateKind::Directives
            || is_stub(&predicate.definition)
            || self.unread.contains(&(predicate.place.file, predicate.name))
            || self.expanded.contains(&(predicate.name, predicate.arity))
            || self.context.is_entry_point(id)
            || self.context.program.resolver().hook(id).is_some();
        let as_data =
            (0..predicate.arity).find(|&count| self.data.contains(&(predicate.name, count)));
        let limits = self.context.program.refs().to(id).filter_map(own_arguments).chain(as_data);
        let own = if is_fixed { 0 } else { limits.fold(predicate.visible_arity(), u32::min) };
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
