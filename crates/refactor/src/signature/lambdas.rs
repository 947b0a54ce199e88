//! Whether a lambda does what the closure inside it did.

use std::cell::OnceCell;

use hashbrown::HashSet;
use hornflow_ir::internal::builtins::{Builtin, Part, Store, Trait};
use hornflow_ir::internal::model::{Callee, Generated, GoalKind, PredId};
use hornflow_ir::internal::refs::{Clauses, Met, Module, Reference, Search, each_variable};
use hornflow_syntax::{Dialect, Symbol, Term};

use crate::rewriter::Rewriter;
use crate::safety::Goal;

/// An argument that takes more steps to follow counts as updated.
const BUDGET: usize = 20_000;

pub(super) struct Lambdas<'r, 'p> {
    rewriter: &'r Rewriter<'p>,
    clauses: OnceCell<Clauses<'p>>,
    autoloads: OnceCell<bool>,
}

impl<'r, 'p> Lambdas<'r, 'p> {
    pub fn new(rewriter: &'r Rewriter<'p>) -> Self {
        Lambdas { rewriter, clauses: OnceCell::new(), autoloads: OnceCell::new() }
    }

    pub fn can_stand_for(&self, id: PredId, closure: &Reference, term: Term<'p>) -> bool {
        let supplied = self.rewriter.program.predicate(id).arity - term.arity() as u32;
        self.rewriter.file(closure).dialect == Dialect::Swi
            && self.exist_at(closure, supplied)
            && !self.loses_updates(id, term)
    }

    fn clauses(&self) -> &Clauses<'p> {
        let program = self.rewriter.program;
        self.clauses.get_or_init(|| Clauses::new(program.resolver(), Some(program.refs())))
    }

    /// Whether `>>` means a lambda where a closure stands.
    fn exist_at(&self, closure: &Reference, supplied: u32) -> bool {
        let (resolver, name) = (self.rewriter.program.resolver(), Symbol::new(">>"));
        let module = self.rewriter.namespace_at(closure.place).map_or(Module::Any, Module::Known);
        match resolver.callee(closure.place.file, module, name, supplied + 2) {
            Callee::Defined(id) => resolver.library_row(id).is_some(),
            Callee::Builtin(row) => {
                let mut loads = self.rewriter.file(closure).followed_loads();
                let library = row.get().library;
                loads.any(|it| it.imports.is_none() && it.library == library) || self.autoloads()
            }
            _ => self.autoloads(),
        }
    }

    /// Whether nothing in the program turns autoloading off.
    fn autoloads(&self) -> bool {
        *self.autoloads.get_or_init(|| {
            let sets = |row: &Builtin| row.access.is_some_and(|it| it.store == Store::Setting && it.writes.is_some());
            !self.clauses().calls_of(sets).iter().any(|call| {
                matches!(call.args[..], [flag, value] if flag.is("autoload", 0) && !value.is("true", 0))
            })
        })
    }

    /// A lambda copies the terms that are not ground, so an update in place would go to the copy.
    fn loses_updates(&self, id: PredId, closure: Term<'p>) -> bool {
        let has_variable = |&position: &usize| {
            let mut found = false;
            each_variable(closure.arg(position), &mut |_, _| found = true);
            found
        };
        let open: Vec<_> = (0..closure.arity()).filter(has_variable).collect();
        if open.is_empty() || !self.reaches_update(id) {
            return false;
        }
        let mut search = Search::new(self.clauses(), BUDGET);
        let arity = self.rewriter.program.predicate(id).arity;
        for head in self.clauses().clauses_of(Callee::Defined(id), arity) {
            for arg in open.iter().filter_map(|&position| head.arg(position)) {
                search.ask(head.unit, arg, Goal, Module::Any, &[Part::Anywhere]);
            }
        }
        search
            .by_ref()
            .any(|it| matches!(it.met, Met::Call(call, _) if self.minds_copy(call.callee)))
            || search.ran_out()
    }

    /// Whether a predicate, or any that it calls, may mind a copy of some term.
    fn reaches_update(&self, id: PredId) -> bool {
        let (program, mut seen, mut pending) = (self.rewriter.program, HashSet::new(), vec![id]);
        while let Some(id) = pending.pop() {
            let definition = &program.predicate(id).definition;
            for goal in definition.goals.iter().chain(definition.clauses.iter().map(|it| &it.body))
            {
                match goal.kind {
                    GoalKind::Call(callee)
                        if callee == Callee::Variable || self.minds_copy(callee) =>
                    {
                        return true;
                    }
                    GoalKind::Call(Callee::Defined(id)) if seen.insert(id) => pending.push(id),
                    _ => {}
                }
            }
        }
        false
    }

    /// Whether it updates a term in place, or tells it from a copy. An attribute hangs on a variable, which the copy shares.
    fn minds_copy(&self, callee: Callee) -> bool {
        let program = self.rewriter.program;
        let row = match callee {
            Callee::Defined(id) if program.predicate(id).generated == Some(Generated::Updates) => {
                return true;
            }
            Callee::Defined(id) => program.resolver().library_row(id),
            _ => program.resolver().row(callee),
        };
        row.map(|it| it.get()).is_some_and(|row| {
            row.is(Trait::TestsIdentity)
                || (row.access.is_some_and(|it| it.store.is_in_place()) && !row.is(Trait::Attaches))
        })
    }
}
