//! What a name means, and how sure that is.

use hornflow_ir::internal::builtins::{Availability, BuiltinId};
use hornflow_ir::internal::model::{Callee, FileId, MetaArg, PredId};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_syntax::{Symbol, Term, TermKind};

use super::finding::Module;
use super::scene::Scene;

impl Scene<'_> {
    /// The predicates that `name` could call in `module` with `least` arguments or more.
    pub fn reachable(&self, module: Module, name: Symbol, least: u32) -> Vec<PredId> {
        let mut found = Vec::new();
        for (arity, namesakes) in self.named(name).iter().filter(|(arity, _)| *arity >= least) {
            let callee = match module {
                Module::Known(id) => self.program.resolve(Some(id), name, *arity),
                Module::Outside | Module::Any => Callee::Unknown(name),
            };
            match callee {
                Callee::Defined(id) => found.push(id),
                _ => found.extend(
                    namesakes.all.iter().filter(|&&id| module == Module::Any || self.is_public(id)),
                ),
            }
        }
        found
    }

    /// The module that `qualifier:` stands for.
    pub fn qualified(&self, from: NamespaceId, qualifier: Term<'_>) -> Module {
        if qualifier.kind() != TermKind::Atom {
            return Module::Any;
        }
        let found = self.program.names.module(&self.program.project, from, qualifier.name());
        found.map_or(Module::Outside, Module::Known)
    }

    /// What a call means, and if it might mean another: whether that would be a public predicate.
    pub fn resolve(
        &self,
        file: FileId,
        module: Module,
        name: Symbol,
        arity: u32,
    ) -> (Callee, Option<bool>) {
        let (names, project) = (&self.program.names, &self.program.project);
        let Module::Known(from) = module else {
            let builtin = BuiltinId::find(name, arity).map(Callee::Builtin);
            let doubt =
                (module == Module::Any || builtin.is_none()).then_some(module == Module::Outside);
            return (builtin.unwrap_or(Callee::Unknown(name)), doubt);
        };
        let bound = |from| names.bound(from, name, arity);
        if let Some(callee) = bound(from).or_else(|| bound(*self.companions.get(&file)?)) {
            // A name imported from a file that was not found may come from one that was given.
            let is_unsure =
                matches!(callee, Callee::Unknown(_)) || self.has_rival_in_user(file, callee);
            return (callee, is_unsure.then_some(true));
        }
        let callee = self.program.resolve(Some(from), name, arity);
        let Callee::Defined(_) = callee else {
            return (callee, Some(matches!(callee, Callee::Builtin(_))));
        };
        let autoloads = BuiltinId::find(name, arity)
            .is_some_and(|id| id.availability() == Availability::Autoloaded);
        let is_only = self.namesakes(name, arity).is_none_or(|namesakes| namesakes.public <= 1);
        let inherited =
            || names.module(project, from, Symbol::new("user")).and_then(bound) == Some(callee);
        let is_sure = is_only || (inherited() && !self.has_rival_in_user(file, callee));
        (callee, (autoloads || !is_sure).then_some(true))
    }

    /// Whether a module's call into `user` depends on which of several programs loads the module.
    fn has_rival_in_user(&self, file: FileId, callee: Callee) -> bool {
        let Callee::Defined(id) = callee else { return false };
        let predicate = self.program.predicate(id);
        let is_own = |home: NamespaceId| self.members[home.index()].binary_search(&id).is_ok();
        predicate.module.as_str() == "user"
            && self.namesakes(predicate.name, predicate.arity).is_some_and(|all| all.in_user > 1)
            && !self.program.names.of_file(file).is_some_and(is_own)
    }

    /// Whether the caller's module comes with an argument.
    pub fn takes_module(&self, id: PredId, index: usize) -> bool {
        let declared = self.program.predicate(id).meta.as_ref().and_then(|meta| meta.get(index));
        declared.is_some_and(|&arg| arg != MetaArg::Data)
            || self.html_arguments.contains(&(id, index))
    }

    /// The row of the table of built-ins that describes this very meta-predicate, when the source
    /// of its library is read.
    pub fn library_row(&self, id: PredId) -> Option<BuiltinId> {
        let predicate = self.program.predicate(id);
        predicate.meta.as_ref().filter(|_| predicate.exported)?;
        let row = BuiltinId::find(predicate.name, predicate.arity)?;
        let path = self.program.project.file(predicate.place.file).path.with_extension("");
        (path.ends_with(row.get().library?.as_str()) && row.get().meta == predicate.meta)
            .then_some(row)
    }
}
