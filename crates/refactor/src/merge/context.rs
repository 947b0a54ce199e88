//! Whether clauses that are written alike also mean the same in two modules.

use hornflow_analysis::internal::merge::written_clauses;
use hornflow_ir::internal::builtins::{Builtin, Trait, Usage};
use hornflow_ir::internal::model::{Callee, MetaArg, Place, PredId};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::{Form, Leaf, Module, Named, Reading, Unit};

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
