//! One reference that nothing defines, and how much of the world around it can be seen.

use hornflow_ir::Program;
use hornflow_ir::internal::builtins::{Availability, Builtin, BuiltinId, Construct, HookScope};
use hornflow_ir::internal::model::{Callee, PredId};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::{Module, Named, Reading, ReferenceKind, Unit};
use hornflow_syntax::{Notation, Symbol};

use super::world::{World, has_expanded_exports};
use super::{Guess, Search};
use crate::lints::context::Context;

/// A guess, and whether something suggests that the name is defined out of sight.
pub(super) type Verdict = (Guess, bool);

pub(super) struct Suspect<'a, 'p> {
    pub search: &'a Search<'a, 'p>,
    pub context: &'a Context<'p>,
    pub program: &'p Program,
    pub world: &'a World,
    pub unit: Unit,
    pub reading: &'a Reading<'p>,
    pub named: &'a Named<'p>,
    pub name: Symbol,
    pub arity: u32,
    pub module: NamespaceId,
    pub is_export: bool,
    /// No file has its module.
    has_no_file: bool,
    /// It may be defined where no clause shows it.
    pub is_open: bool,
    /// Its file has a section in another language.
    pub is_rewritten: bool,
    /// How often it is called.
    pub uses: u32,
}

impl<'a, 'p> Suspect<'a, 'p> {
    /// None if the name is defined, or is said to be.
    pub fn new(
        search: &'a Search<'a, 'p>,
        unit: Unit,
        reading: &'a Reading<'p>,
        named: &'a Named<'p>,
    ) -> Option<Self> {
        let (Callee::Unknown(name), None) = (named.callee, named.row) else { return None };
        let (context, world, program) = (search.context, &search.world, search.context.program);
        let (arity, module) = (named.arity, named.scope.module.known()?);
        let is_export = named.kind == ReferenceKind::Indicator
            && named.within.is_some_and(|at| reading.named[at.named as usize].term.is("module", 2));
        // A predicate may run its argument in several ways, of which a call chooses one.
        let is_other_way = |it: &Named<'_>| {
            it.term.id() == named.term.id() && !matches!(it.callee, Callee::Unknown(_))
        };
        if !(is_export || named.kind.is_called() && !world.is_mentioned(name, arity))
            || program.resolver().bound(unit.file, module, name, arity).is_some()
            // The system has more of these than the table lists.
            || name.as_str().starts_with('$')
            || Builtin::hook(name, arity, HookScope::User).is_some()
            || context.is_declared_defined(name, arity)
            || context.unseen.expands(name, arity)
            || context.unseen.is_unread(unit.file, name)
            || named.inferred && reading.named.iter().any(is_other_way)
        {
            return None;
        }
        let is_caught = |(call, _): (&Named<'_>, usize)| {
            call.row.is_some_and(|it| it.construct == Some(Construct::Catch))
        };
        let has_no_file = program.names.file(module).is_none()
            && named.scope.module != Module::Known(unit.namespace);
        let is_rewritten = world.is_rewritten(unit.file);
        let is_open = world.is_open(module)
            || is_rewritten
            || has_no_file
            || context.is_loose(unit.file)
            || named.inferred
            || reading.head().is_none() && named.within.is_none()
            || reading.around(named.within).any(is_caught);
        Some(Suspect {
            search,
            context,
            program,
            world,
            unit,
            reading,
            named,
            name,
            arity,
            module,
            is_export,
            has_no_file,
            is_open,
            is_rewritten,
            uses: world.uses(name, arity),
        })
    }

    /// The first guess that applies. None if the name may well be defined.
    pub fn judge(&self) -> Option<Verdict> {
        // Such a module holds hooks, which any file may define.
        if self.has_no_file && !self.is_in_user() {
            return self.misspelt_hook();
        }
        // An operator that is not defined belongs to some language within Prolog.
        if self.is_open && (self.is_export || self.is_notation()) {
            return None;
        }
        let others = self.other_arities();
        let namesakes = self.program.refs().namesakes.of(self.name, self.arity);
        // Files without a module may be loaded together, and every module inherits from them.
        let is_inherited = |&id: &PredId| self.program.predicate(id).module.as_str() == "user";
        let is_loaded_unseen = |&id: &PredId| self.is_open && !self.is_kept(id, &others);
        if namesakes.iter().any(is_inherited) || namesakes.first().is_some_and(is_loaded_unseen) {
            return None;
        }
        if !others.is_empty() {
            return self.wrong_arity(others);
        }
        if let Some(&id) = namesakes.first() {
            return self.private(id);
        }
        (self.misspelt().or_else(|| self.renamed()).or_else(|| self.unloaded_arities()))
            .or_else(|| self.nothing())
    }

    /// Another module defines it, and this one has nothing out of sight.
    fn private(&self, id: PredId) -> Option<Verdict> {
        let other = self.program.predicate(id);
        // Two files may have one module's name.
        let is_named = other.module == self.program.names.name(self.module);
        // Any file may import an export into `user`, from which every module inherits.
        let may_be_inherited = other.exported && self.world.is_partial();
        (!may_be_inherited
            && !has_expanded_exports(self.program.project.file(other.place.file))
            && !self.is_in_user())
        .then_some((Guess::Private(id), self.is_widespread() || is_named))
    }

    /// Nothing is like it, which tells only where all is seen.
    fn nothing(&self) -> Option<Verdict> {
        let is_doubtful = self.is_widespread()
            || self.is_notation()
            || !self.is_export && self.world.may_define_anything();
        self.is_closed().then_some((Guess::Nothing, is_doubtful))
    }

    /// What another name or arity would call in its place.
    pub fn meaning(&self, name: Symbol, arity: u32) -> Option<Callee> {
        let is_at_hand = |row: BuiltinId| {
            let mut loads = self.program.project.file(self.unit.file).followed_loads();
            row.availability() != Availability::Imported
                || loads.any(|it| it.library == row.get().library)
        };
        match self.program.resolver().callee(self.unit.file, self.named.scope.module, name, arity) {
            Callee::Unknown(_) => None,
            callee @ Callee::Builtin(_)
                if self.uses == 1 && self.world.is_customary(name, arity) =>
            {
                Some(callee)
            }
            Callee::Builtin(row) if row.availability() == Availability::Dialect => None,
            // A library that was not found may have the name of one that is not loaded.
            Callee::Builtin(row) if self.world.lacks_source(self.module) && !is_at_hand(row) => {
                None
            }
            callee => Some(callee),
        }
    }

    pub fn is_closed(&self) -> bool {
        !self.is_open && !self.world.is_partial()
    }

    /// A name that is used again and again is no slip of the pen.
    pub fn is_habit(&self) -> bool {
        self.is_open && self.uses > 1
    }

    /// A name that several files call is in use, so something defines it.
    pub fn is_widespread(&self) -> bool {
        self.world.is_widespread(self.name, self.arity)
    }

    /// Whether the clause that has it is one of this name.
    pub fn is_called_by(&self, name: Symbol) -> bool {
        self.reading.head().is_some_and(|head| head.term.name() == name)
    }

    fn is_in_user(&self) -> bool {
        self.program.names.name(self.module).as_str() == "user"
    }

    fn is_notation(&self) -> bool {
        self.named.term.notation() != Notation::Plain && self.named.term.arity() > 0
    }
}
