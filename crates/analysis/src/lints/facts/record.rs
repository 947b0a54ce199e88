//! The part of the walk that writes down the sites and their arguments.

use hornflow_ir::internal::model::{Callee, Expr, Goal, GoalKind, IdxRange};
use hornflow_syntax::Symbol;

use super::clause::SiteFacts;
use super::walk::Walker;
use super::{Argument, Binding, Fresh, Target};
use crate::lints::shape::Shape;

const NO_USE: (u32, u32) = (u32::MAX, 0);

/// A hash of one position of a callee, which is never 0.
fn slot(name: Symbol, position: usize) -> u32 {
    (name.stable_hash() as u32).wrapping_add(2 * position as u32) | 1
}

impl<'p> Walker<'_, 'p> {
    pub fn record_head(&mut self) {
        self.last_uses.clear();
        self.last_uses.resize(self.clause.variables as usize, NO_USE);
        let name = self.facts.program.predicate(self.id).name;
        for (position, term) in self.definition.exprs(self.clause.head).iter().enumerate() {
            self.argument(term, slot(name, position), Shape::ANY);
        }
    }

    /// Records a goal with its arguments as they are now, and gives its index.
    pub fn site(&mut self, goal: &'p Goal) -> u32 {
        let (args, site) = (self.definition.exprs(goal.args), self.record.sites.len() as u32);
        let callee = match goal.kind {
            GoalKind::Call(callee) => Some(callee),
            _ => None,
        };
        let target = callee.and_then(|it| self.facts.target(it));
        let name = callee.filter(|&it| it != Callee::Variable);
        let name = name.map(|it| self.facts.program.callee_name(it));
        for (position, term) in args.iter().enumerate() {
            let shape = match target {
                Some(Target::Own(id)) => self.summary(id).get(position).map(|it| it.likely),
                Some(Target::Row(row)) => row.get().sort(position).map(Shape::usual),
                None => None,
            };
            self.argument(
                term,
                name.map_or(0, |it| slot(it, position)),
                shape.unwrap_or(Shape::ANY),
            );
            self.definition.each_variable(term, &mut |own, variable| {
                if self.state.values[own.index()].binding == Binding::Free
                    && variable.name != Symbol::ANONYMOUS
                {
                    self.record.fresh.push(Fresh { site, position: position as u32, variable });
                }
            });
        }
        self.push_site(goal, target, args.len(), false);
        site
    }

    /// Records the term that a goal asserts or retracts, if a dynamic predicate has it as its head.
    pub fn stored(&mut self, goal: &'p Goal, term: &'p Expr) {
        let module = self.facts.program.predicate(self.id).module;
        let id = self.facts.dynamic.get(&(module, term.name, term.arity));
        let Some(&id) = id.filter(|_| term.arity > 1) else { return };
        for arg in self.definition.exprs(term.args()) {
            // Whether it is bound says nothing of how the predicate is called.
            let own = Argument::new(arg, self.value(arg));
            self.record.arguments.push(Argument { binding: Binding::Unknown, ..own });
        }
        self.push_site(goal, Some(Target::Own(id)), term.arity as usize, true);
    }

    fn push_site(&mut self, goal: &'p Goal, target: Option<Target>, arity: usize, is_stored: bool) {
        let end = self.record.arguments.len();
        self.record.sites.push(SiteFacts {
            goal,
            target,
            is_tried: self.is_tried,
            is_condition: self.is_condition,
            is_stored,
            arguments: IdxRange::between(end - arity, end),
            branch: self.branch,
        });
    }

    /// Records an argument, and links it with the one that had its variable before.
    fn argument(&mut self, term: &'p Expr, slot: u32, shape: Shape) {
        let mut argument = Argument::new(term, self.value(term));
        if let Some(variable) = term.variable() {
            let own = (self.record.arguments.len() as u32, slot);
            let (last, last_slot) = std::mem::replace(&mut self.last_uses[variable.index()], own);
            if let Some(last) = self.record.arguments.get_mut(last as usize) {
                (last.neighbours[1], last.later, argument.neighbours[0]) = (slot, shape, last_slot);
            }
            if let Some(&(_, list)) = self.elements.iter().find(|it| it.0 == variable) {
                (argument.term, argument.is_element) = (list, true);
            }
        }
        self.record.arguments.push(argument);
    }
}
