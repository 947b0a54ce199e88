//! What a name means in a module, and what its predicate does with each argument.

use hornflow_syntax::{Dialect, Symbol, Term, TermKind};

use super::meta::MetaArguments;
use crate::builtins::{Builtin, BuiltinId, Construct, HookScope, Trait};
use crate::front::prolog::{Names, NamespaceId, is_neck_or_control};
use crate::model::definition::Callee;
use crate::model::origin::FileId;
use crate::model::predicate::{PredId, Predicate};
use crate::source::project::{Language, Project};

/// The module in which a name is looked up.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Module {
    Known(NamespaceId),
    /// One that is named, but has no source here.
    Outside,
    /// One that is known only at run time.
    Any,
}

impl Module {
    pub fn known(self) -> Option<NamespaceId> {
        if let Module::Known(id) = self { Some(id) } else { None }
    }
}

/// Where the names of a goal are looked up, and where those of its meta-arguments. The two differ
/// in the body of a transparent predicate.
#[derive(Clone, Copy, Debug)]
pub struct Scope {
    pub module: Module,
    pub context: Module,
}

impl Scope {
    pub fn of(module: Module) -> Scope {
        Scope { module, context: module }
    }
}

/// The parts of a program that give Prolog names their meaning. It needs no definition.
#[derive(Clone, Copy)]
pub struct Resolver<'a> {
    pub project: &'a Project,
    pub names: &'a Names,
    pub predicates: &'a [Predicate],
    pub meta: &'a MetaArguments,
}

impl<'a> Resolver<'a> {
    #[inline]
    pub fn predicate(&self, id: PredId) -> &'a Predicate {
        &self.predicates[id.index()]
    }

    /// The module that a name stands for in `from`.
    pub fn module(&self, from: NamespaceId, name: Symbol) -> Module {
        self.names.module(self.project, from, name).map_or(Module::Outside, Module::Known)
    }

    /// The module that `qualifier:` stands for in `from`.
    pub fn qualifier(&self, from: NamespaceId, qualifier: Term<'_>) -> Module {
        match qualifier.kind() {
            TermKind::Atom => self.module(from, qualifier.name()),
            _ => Module::Any,
        }
    }

    /// What a call in `file` means.
    #[inline]
    pub fn callee(&self, file: FileId, module: Module, name: Symbol, arity: u32) -> Callee {
        if module == Module::Any {
            return BuiltinId::find(name, arity).map_or(Callee::Unknown(name), Callee::Builtin);
        }
        let bound = module.known().and_then(|from| self.bound(file, from, name, arity));
        bound.unwrap_or_else(|| self.names.inherited(self.project, module.known(), name, arity))
    }

    /// What a name means that `from` defines or imports itself. plunit loads `x.plt` into `x.pl`.
    #[inline]
    pub fn bound(
        &self,
        file: FileId,
        from: NamespaceId,
        name: Symbol,
        arity: u32,
    ) -> Option<Callee> {
        if let Some(row) = self.protected(file, name, arity) {
            return Some(Callee::Builtin(row));
        }
        let bound = |from| self.names.bound(from, name, arity);
        bound(from).or_else(|| bound(self.names.tested_by(file)?))
    }

    /// The built-in that wins over any clauses in a file's dialect.
    #[inline]
    fn protected(&self, file: FileId, name: Symbol, arity: u32) -> Option<BuiltinId> {
        let file = self.project.files.get(file.index())?;
        let row = (file.dialect == Dialect::Gnu).then(|| BuiltinId::find(name, arity))??;
        row.get().is(Trait::InGnu).then_some(row)
    }

    /// Whether the language keeps a predicate's name for itself, so that no call gets to its clauses.
    pub fn is_reserved(&self, id: PredId) -> bool {
        let &Predicate { name, arity, language, place, .. } = self.predicate(id);
        let is_iso = || BuiltinId::find(name, arity).is_some_and(|it| it.get().is(Trait::Reserved));
        language == Language::Prolog
            && (is_neck_or_control(name.as_str(), arity)
                || is_iso()
                || self.protected(place.file, name, arity).is_some())
    }

    /// The row of the table that describes a callee: a built-in's, or that of a standard library's
    /// meta-predicate whose source is among the files.
    #[inline]
    pub fn row(&self, callee: Callee) -> Option<BuiltinId> {
        match callee {
            Callee::Builtin(row) => Some(row),
            Callee::Defined(id) => {
                let Predicate { name, arity, exported, ref meta, .. } = *self.predicate(id);
                // Whoever exports a meta-predicate that ISO reserves is the system itself.
                let reserved = || {
                    BuiltinId::find(name, arity)
                        .filter(|row| exported && row.get().is(Trait::Reserved))
                };
                meta.as_ref().and_then(|_| self.library_row(id).or_else(reserved))
            }
            // `call/N` goes on past the rows that the table has.
            Callee::Unknown(name) => {
                BuiltinId::find(name, 1).filter(|row| row.get().construct == Some(Construct::Call))
            }
            Callee::Variable => None,
        }
    }

    /// The row of a standard library's export whose source is among the files.
    pub fn library_row(&self, id: PredId) -> Option<BuiltinId> {
        let predicate = self.predicate(id);
        let file = self.project.file(predicate.place.file);
        let is_its_library =
            |library: Symbol| library == predicate.module || file.may_be_library(library);
        let rows = BuiltinId::namesakes(predicate.name, predicate.arity);
        rows.filter(|_| predicate.exported && file.language == Language::Prolog)
            .find(|row| row.get().library.is_some_and(is_its_library))
    }

    /// The row of the hook that a predicate is, if a system or a standard library calls it by name.
    pub fn hook(&self, id: PredId) -> Option<&'static Builtin> {
        let predicate = self.predicate(id);
        let scope = match predicate.module.as_str() {
            _ if predicate.language != Language::Prolog => return None,
            "user" => HookScope::User,
            module if module.starts_with("plunit_") => HookScope::Tests,
            _ if self
                .names
                .of_file(predicate.place.file)
                .is_some_and(|home| self.names.name(home) != predicate.module) =>
            {
                HookScope::Library
            }
            _ => HookScope::Any,
        };
        Builtin::hook(predicate.name, predicate.arity, scope)
    }
}
