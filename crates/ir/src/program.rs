//! A project with its names resolved.

use hornflow_syntax::{Diagnostic, Symbol};

use crate::definition::Callee;
use crate::origin::FileId;
use crate::predicate::{PredId, Predicate};
use crate::project::Project;

/// The predicates of a [`Project`], with every call resolved.
#[derive(Debug)]
pub struct Program {
    #[doc(hidden)]
    pub project: Project,
    #[doc(hidden)]
    pub predicates: Vec<Predicate>,
    /// Errors in clauses and declarations that could be read, in text order.
    #[doc(hidden)]
    pub diagnostics: Vec<(FileId, Diagnostic)>,
}

#[doc(hidden)]
impl Program {
    #[inline]
    pub fn predicate(&self, id: PredId) -> &Predicate {
        &self.predicates[id.index()]
    }

    pub fn callee_name(&self, callee: Callee) -> Symbol {
        match callee {
            Callee::Defined(id) => self.predicate(id).name,
            Callee::Builtin(id) => id.get().name,
            Callee::Unknown(name) => name,
            Callee::Variable => Symbol::new("call"),
        }
    }
}
