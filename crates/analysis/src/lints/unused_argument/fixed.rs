//! The arguments that a predicate must have, whether it uses them or not.

use hashbrown::HashSet;
use hornflow_ir::internal::model::{
    Callee, Definition, Expr, FileId, GoalKind, PredId, Predicate, PredicateKind,
};
use hornflow_ir::internal::source::SourceFile;
use hornflow_ir::{Language, Program};
use hornflow_syntax::{Symbol, Term};

use super::Slot;
use crate::lints::clauses::{expanded_functors, head_occurrences};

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

/// What fixes a predicate's arguments from outside.
pub(super) struct Fixed {
    /// The name and number of arguments of each atom or term that may be a closure.
    data: HashSet<(Symbol, u32)>,
    /// The arguments that a meta-predicate supplies.
    closures: HashSet<Slot>,
    /// The names of which a file says more than its clauses show.
    partial: HashSet<(FileId, Symbol)>,
    expanded: HashSet<(Symbol, u32)>,
}

impl Fixed {
    pub fn new(program: &Program) -> Fixed {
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
        let mut partial = HashSet::new();
        for (id, file) in program.project.reported() {
            partial.extend(
                unread_heads(file).chain(named_by_declarations(file)).map(|name| (id, name)),
            );
        }
        Fixed { data, closures, partial, expanded: expanded_functors(program) }
    }

    /// For each argument, whether the predicate's author is free to remove it.
    pub fn free_arguments(&self, id: PredId, predicate: &Predicate) -> Vec<bool> {
        let is_fixed = predicate.dynamic
            || predicate.multifile
            || !predicate.reported
            || is_stub(&predicate.definition)
            || self.partial.contains(&(predicate.place.file, predicate.name))
            || self.expanded.contains(&(predicate.name, predicate.arity))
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

/// The names in Mercury's instances, foreign procedures and user-defined comparisons.
fn named_by_declarations(file: &SourceFile) -> Vec<Symbol> {
    let items = file.items.iter().filter(|_| file.language == Language::Mercury);
    let mut work = Vec::new();
    for declaration in
        items.map(|item| file.term(item)).filter(|term| term.is(":-", 1)).map(|term| term.arg(0))
    {
        let mut inner = declaration;
        while inner.is("where", 2) {
            work.push(inner.arg(1));
            inner = inner.arg(0);
        }
        match inner.functor() {
            Some(("instance" | "type", 1)) if inner.arg(0).is("where", 2) => {
                work.push(inner.arg(0).arg(1))
            }
            Some(("pragma", 1))
                if matches!(
                    inner.arg(0).name().as_str(),
                    "foreign_proc" | "foreign_export" | "foreign_type"
                ) =>
            {
                work.push(inner.arg(0))
            }
            _ => {}
        }
    }
    let mut names = Vec::new();
    while let Some(term) = work.pop() {
        names.push(term.name());
        // The body of a method only calls what it names.
        work.extend(term.args().take(if term.is(":-", 2) { 1 } else { usize::MAX }));
    }
    names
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
