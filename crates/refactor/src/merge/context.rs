//! Whether clauses that are written alike also mean the same in two modules, or in two files.

use hornflow_analysis::internal::merge::written_clauses;
use hornflow_ir::internal::builtins::{Builtin, BuiltinId, Construct, Trait, Usage};
use hornflow_ir::internal::model::{Callee, MetaArg, Place, PredId};
use hornflow_ir::internal::prolog::{NamespaceId, directive_goal};
use hornflow_ir::internal::refs::{Form, Leaf, Module, Named, Reading, Reference, Unit, subterms};
use hornflow_ir::internal::source::SourceFile;

use crate::rewriter::Rewriter;

impl Rewriter<'_> {
    /// The expansions that a namespace defines, each with its row.
    pub(super) fn expansions_in(
        &self,
        namespace: NamespaceId,
    ) -> impl Iterator<Item = (PredId, &'static Builtin)> {
        let own = self
            .program
            .names
            .definitions()
            .filter(move |it| it.0 == namespace)
            .flat_map(|it| it.1);
        let hooks = own.filter_map(|id| Some((id, self.program.resolver().hook(id)?)));
        hooks.filter(|(_, row)| row.is(Trait::Expands))
    }

    /// A goal of either predicate that is compiled in one way in one's file, and not so in the other's.
    pub(super) fn compiled_differently(&self, ids: [PredId; 2]) -> Option<Place> {
        let files = ids.map(|id| self.home(id).0);
        let (project, has_functions) =
            (&self.program.project, ids.map(|id| self.has_functions(id)));
        let differs = |test: &dyn Fn(&SourceFile) -> bool| {
            test(project.file(files[0])) != test(project.file(files[1]))
        };
        let is_optimised = differs(&optimises);
        let are_apart = self.home(ids[0]).1 != self.home(ids[1]).1;
        let is_affected = |row: &Builtin| {
            let imports = |file: &SourceFile| file.loads.iter().any(|it| it.library == row.library);
            row.construct == Some(Construct::Lambda) && differs(&imports)
                || row.is(Trait::Evaluates) && are_apart && has_functions.contains(&true)
                || row.library.is_some_and(|it| it.as_str() == "debug") && is_optimised
        };
        ids.into_iter().rev().find_map(|id| self.call_of(id, is_affected))
    }

    /// Whether the file of a predicate adds functions to arithmetic.
    pub(super) fn has_functions(&self, id: PredId) -> bool {
        let mut references = self.program.refs().of_file(self.home(id).0).iter();
        references.any(|it| self.row_of(it).is_some_and(|row| row.is(Trait::ExtendsArithmetic)))
    }

    /// The first call in a predicate of a built-in that is `wanted`.
    pub(super) fn call_of(&self, id: PredId, wanted: impl Fn(&Builtin) -> bool) -> Option<Place> {
        let references = self.program.refs().of_file(self.home(id).0).iter();
        let mut calls = references.filter(|it| it.caller == Some(id) && it.kind.is_called());
        calls.find(|it| self.row_of(it).is_some_and(&wanted)).map(|it| it.place)
    }

    pub(super) fn row_of(&self, reference: &Reference) -> Option<&'static Builtin> {
        let resolver = self.program.resolver();
        let of_library = || resolver.library_row(reference.callee.defined()?);
        resolver.row(reference.callee).or_else(of_library).map(BuiltinId::get)
    }

    /// A place where what a predicate does depends on its module, in a way that no reference shows.
    pub(super) fn module_dependence(&self, id: PredId) -> Option<Place> {
        let (resolver, predicate) = (self.program.resolver(), self.program.predicate(id));
        let namespace = self.home(id).1?;
        if !predicate.is_in_user() && self.expansions_in(namespace).next().is_some()
            || predicate.transparent
        {
            return Some(predicate.place);
        }
        written_clauses(self.program, id).into_iter().find_map(|(file, item)| {
            let mut reading = Reading::default();
            resolver
                .read(Unit { file, item: item as u32, namespace, in_tests: false }, &mut reading);
            let is_open = |leaf: &&Leaf<'_>| {
                let is_qualified =
                    |at: usize| predicate.meta.as_ref().is_some_and(|it| it[at] != MetaArg::Data);
                let is_data = match leaf.usage {
                    Usage::Data | Usage::Shown | Usage::Tested | Usage::Format | Usage::Options => {
                        true
                    }
                    Usage::Grammar => matches!(Form::of(leaf.term, leaf.usage), Form::Terminals),
                    Usage::Html => leaf.term.variable().is_none() && leaf.term.arity() == 0,
                    _ => false,
                };
                !is_data
                    && leaf.module == Module::Known(namespace)
                    && !reading.parameter(leaf.term).is_some_and(is_qualified)
            };
            let looks_around = |named: &&Named<'_>| match named.callee {
                _ if named.row.is_some_and(takes_module) => true,
                Callee::Defined(id) => self.program.predicate(id).transparent,
                Callee::Unknown(_) => named.scope.module == Module::Known(namespace),
                Callee::Builtin(_) | Callee::Variable => false,
            };
            let leaf = reading.leaves.iter().find(is_open).map(|leaf| leaf.term.span());
            let span =
                leaf.or_else(|| reading.named.iter().find(looks_around).map(|named| named.span))?;
            Some(Place { file, span })
        })
    }
}

/// Whether a built-in looks data or the names in its options up in the module that calls it.
fn takes_module(row: &Builtin) -> bool {
    let mut declared = row.meta.iter().flatten().zip(&row.usages);
    row.is(Trait::ReadsModule)
        || !row.callbacks.is_empty() && !row.is(Trait::Prints)
        || declared.any(|(&meta, &usage)| meta == MetaArg::Qualified && usage == Usage::Data)
}

/// Whether a file sets the flag that drops assertions and debug messages.
fn optimises(file: &SourceFile) -> bool {
    let directives = file.items.iter().filter_map(|item| directive_goal(file.term(item)));
    let mut goals = directives.flat_map(|goal| subterms(goal, |_| true));
    goals.any(|goal| {
        goal.is("set_prolog_flag", 2) && goal.arg(0).name().as_str().starts_with("optimise")
    })
}
