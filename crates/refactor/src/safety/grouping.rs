//! `bagof/3` and its kin sort their answers by the goal's free variables, taken from left to right.
//! So the arguments in which those first appear must keep their order.

use super::clause::Observer;
use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_ir::internal::model::{ArgMode, MetaArg};
use hornflow_ir::internal::refs::{Form, Named, each_variable};
use hornflow_syntax::{Span, Term};

impl<'a> Observer<'_, 'a> {
    /// The arguments of a call whose order decides that of the free variables of a goal around it.
    pub fn grouping_positions(&self, call: &Named<'a>) -> Vec<usize> {
        let around =
            self.reading.around(call.within).filter(|&(outer, at)| self.resolver.groups(outer, at));
        let free: HashMap<u32, u32> =
            around.flat_map(|(outer, at)| self.free_variables(outer, at)).collect();
        let start = call.args.first().map_or(0, |arg| arg.outer_span().start());
        let (mut positions, mut variables) = (Vec::new(), HashSet::new());
        for (position, &arg) in call.args.iter().enumerate().filter(|_| !free.is_empty()) {
            each_variable(arg, &mut |_, variable| {
                if free.get(&variable).is_some_and(|&first| first >= start) {
                    variables.insert(variable);
                    positions.push(position);
                }
            });
        }
        positions.dedup();
        if variables.len() > 1 { positions } else { Vec::new() }
    }

    /// The variables that may be free in a grouped goal, each with the offset where it first appears.
    fn free_variables(&self, call: &Named<'a>, position: usize) -> HashMap<u32, u32> {
        let (goal, mut free) = (call.args[position], HashMap::new());
        each_variable(goal, &mut |term, variable| {
            _ = free.entry(variable).or_insert(term.span().start())
        });
        let mut remove = |term| each_variable(term, &mut |_, variable| _ = free.remove(&variable));
        // `group_by/4`, which is no construct, groups by its first argument.
        let first = call.row.map_or(position, |row| usize::from(row.construct.is_none()));
        call.args[first..position].iter().copied().for_each(&mut remove);
        let mut rest = goal;
        while let Form::Existential(hidden, inner) | Form::Qualified(hidden, inner) =
            Form::of_goal(rest)
        {
            remove(hidden);
            rest = inner;
        }
        if free.len() > 1 {
            let bound = self.bound_before(goal.span());
            free.retain(|variable, _| !bound.contains(variable));
            self.each_declared_input(&mut |variable| _ = free.remove(&variable));
        }
        free
    }

    fn each_declared_input(&self, visit: &mut impl FnMut(u32)) {
        let Some((head, owner)) = self.reading.head().map(|head| head.term).zip(self.report.owner)
        else {
            return;
        };
        let owner = self.modules.program.predicate(owner);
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
