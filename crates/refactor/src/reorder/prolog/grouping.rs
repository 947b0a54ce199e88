//! `bagof/3` and its kin sort their answers by the goal's free variables, taken from left to right.
//! So the arguments in which those first appear must keep their order.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_ir::internal::model::{ArgMode, MetaArg};
use hornflow_syntax::{Span, Term};

use super::goal::Argument;
use super::roles::Role;
use super::walk::{Scope, Walker, each_variable};

/// The variables that may be free, each with the offset where it first appears in the goal.
#[derive(Clone, Default)]
pub(super) struct FreeVariables(HashMap<u32, u32>);

impl FreeVariables {
    /// The arguments whose order decides that of the free variables.
    pub fn positions(&self, args: &[Argument<'_>]) -> Vec<usize> {
        let start = args.first().map_or(0, |arg| arg.slot.span.start());
        let (mut positions, mut variables) = (Vec::new(), HashSet::new());
        for (position, arg) in args.iter().enumerate() {
            each_variable(arg.term, &mut |_, variable| {
                if self.0.get(&variable).is_some_and(|&first| first >= start) {
                    variables.insert(variable);
                    positions.push(position);
                }
            });
        }
        positions.dedup();
        if variables.len() > 1 { positions } else { Vec::new() }
    }
}

impl<'a> Walker<'a> {
    /// Walks a goal whose answers are grouped by its variables, but for those of `templates`.
    pub fn grouped(
        &mut self,
        goal: Term<'a>,
        role: Role,
        templates: &[Argument<'a>],
        scope: Scope,
    ) {
        let mut free = HashMap::new();
        each_variable(goal, &mut |term, variable| {
            _ = free.entry(variable).or_insert(term.span().start())
        });
        let mut remove = |term| each_variable(term, &mut |_, variable| _ = free.remove(&variable));
        templates.iter().for_each(|template| remove(template.term));
        let mut rest = goal;
        while matches!(rest.functor(), Some(("^" | ":", 2))) {
            remove(rest.arg(0));
            rest = rest.arg(1);
        }
        if free.len() > 1 {
            let bound = self.bound_before(goal.span());
            free.retain(|variable, _| !bound.contains(variable));
            self.each_declared_input(&mut |variable| _ = free.remove(&variable));
        }
        let outer = self.free.take();
        free.extend(outer.iter().flat_map(|outer| &outer.0));
        self.free = Some(FreeVariables(free));
        self.run(goal, role, scope);
        self.free = outer;
    }

    fn each_declared_input(&self, visit: &mut impl FnMut(u32)) {
        let Some((head, owner)) = self.head.zip(self.report.owner) else { return };
        let owner = self.scene.program.predicate(owner);
        for (index, arg) in head.args().enumerate().filter(|_| !owner.declarations.is_empty()) {
            if owner.binding_declarations().all(|declared| declared.args[index].mode == ArgMode::In)
            {
                each_variable(arg, &mut |_, variable| visit(variable));
            }
        }
    }

    /// The variables of the goals that have succeeded when the text at `span` runs.
    pub fn bound_before(&self, span: Span) -> HashSet<u32> {
        let (mut bound, mut term) = (HashSet::new(), self.clause);
        while let Some(inner) = term.args().find(|arg| arg.span().contains(span)) {
            if matches!(term.functor(), Some(("," | "->" | "*->" | "forall", 2)))
                && inner.id() == term.arg(1).id()
            {
                add_bound(term.arg(0), &mut bound);
            }
            term = inner;
        }
        bound
    }
}

fn add_bound(mut goal: Term<'_>, bound: &mut HashSet<u32>) {
    loop {
        match goal.functor() {
            Some(("," | "->" | "*->", 2)) => add_bound(goal.arg(0), bound),
            Some((";", 2)) => {
                let [mut left, mut right] = [HashSet::new(), HashSet::new()];
                add_bound(goal.arg(0), &mut left);
                add_bound(goal.arg(1), &mut right);
                return bound.extend(left.intersection(&right));
            }
            Some(("once" | "{}", 1) | (":", 2)) => {}
            Some(("var", 1)) | None => return,
            Some((name, arity)) => {
                let meta = BuiltinId::find(goal.name(), arity as u32)
                    .and_then(|row| row.get().meta.as_deref());
                let runs_goal =
                    |arg: &MetaArg| matches!(arg, MetaArg::Closure(0) | MetaArg::Existential);
                let last_goal = meta.and_then(|meta| meta.iter().rposition(runs_goal));
                match name {
                    "catch" | "call" | "call_cleanup" if last_goal.is_some() => {
                        return add_bound(goal.arg(0), bound);
                    }
                    "setup_call_cleanup" if arity == 3 => {
                        return goal.args().take(2).for_each(|part| add_bound(part, bound));
                    }
                    _ => {}
                }
                // Of another call that runs a goal, only a result is sure to be bound.
                let args = goal.args().skip(last_goal.map_or(0, |last| last + 1));
                return args.for_each(|arg| {
                    each_variable(arg, &mut |_, variable| _ = bound.insert(variable))
                });
            }
        }
        goal = goal.arg(goal.arity() - 1);
    }
}
