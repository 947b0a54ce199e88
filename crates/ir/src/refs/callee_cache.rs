//! What the names in one file have been found to mean. Most are called many times there.

use hashbrown::HashMap;
use hornflow_syntax::Symbol;

use super::resolver::{Module, Resolver};
use crate::builtins::BuiltinId;
use crate::model::definition::Callee;
use crate::model::origin::FileId;

/// A callee, and the row of the table that describes it.
pub(crate) type CalleeAndRow = (Callee, Option<BuiltinId>);

#[derive(Default)]
pub(crate) struct CalleeCache {
    file: Option<FileId>,
    known: HashMap<(Module, Symbol, u32), CalleeAndRow>,
}

impl CalleeCache {
    /// As [`Resolver::callee_and_row`]. Those of any other file are forgotten.
    #[inline]
    pub fn of(
        &mut self,
        resolver: &Resolver<'_>,
        file: FileId,
        module: Module,
        name: Symbol,
        arity: u32,
    ) -> CalleeAndRow {
        if self.file.replace(file) != Some(file) {
            self.known.clear();
        }
        let find = || resolver.callee_and_row(file, module, name, arity);
        *self.known.entry((module, name, arity)).or_insert_with(find)
    }
}

impl Resolver<'_> {
    /// What a call in `file` means.
    pub(crate) fn callee_and_row(
        &self,
        file: FileId,
        module: Module,
        name: Symbol,
        arity: u32,
    ) -> CalleeAndRow {
        let callee = self.callee(file, module, name, arity);
        (callee, self.row(callee))
    }
}
