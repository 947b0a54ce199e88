//! Which predicates without source only compute and compare.

use hornflow_ir::Program;
use hornflow_ir::internal::builtins::{BuiltinId, Construct, Trait};
use hornflow_ir::internal::model::{Callee, Predicate, PredicateKind};

/// Whether a call does nothing but succeed, fail or bind its arguments.
pub(crate) fn is_pure(program: &Program, callee: Callee) -> bool {
    match callee {
        Callee::Builtin(id) => id.get().is(Trait::Pure),
        // Mercury's functions can have no effects, and its tests go by Prolog's names.
        Callee::Defined(id) => {
            let Predicate { name, arity, kind, dynamic, .. } = *program.predicate(id);
            let is_pure_row =
                || BuiltinId::find(name, arity).is_some_and(|row| row.get().is(Trait::Pure));
            dynamic
                || (kind == PredicateKind::Function && !calls_closure(program, callee))
                || is_pure_row()
        }
        Callee::Unknown(_) | Callee::Variable => false,
    }
}

/// Whether the callee runs its first argument, which is known only at run time.
pub(crate) fn calls_closure(program: &Program, callee: Callee) -> bool {
    let Callee::Defined(id) = callee else { return callee == Callee::Variable };
    let predicate = program.predicate(id);
    predicate.module.as_str() == "builtin" && matches!(predicate.name.as_str(), "call" | "apply")
}

/// Whether an atom of this callee stands for taking the elements of a list, one by one.
pub(crate) fn walks_list(callee: Callee) -> bool {
    let Callee::Builtin(id) = callee else { return false };
    matches!(id.get().construct, Some(Construct::Maplist | Construct::Foldl | Construct::Partition))
}
