//! The obstacles to moving the arguments of Prolog and `.mlp` predicates.
//!
//! A term that the reference index does not list is never changed. So [`clause`] notes what each
//! clause does with its other terms, and the modules here look for every way in which one could
//! become a goal, and block the predicates that it might then reach.

mod branches;
mod built_names;
mod clause;
mod data;
mod escapes;
mod expansion;
mod expansion_inspection;
mod exposure;
mod finding;
mod grouping;
mod modules;
mod observations;
mod outside;
mod parameters;
mod reflection;
mod text;

use hornflow_ir::Program;

use self::modules::Modules;
use self::observations::Observations;
use super::uses::Uses;

pub(super) fn find(program: &Program, uses: &mut Uses) {
    let modules = Modules::new(program);
    let (reports, parameters) =
        tracing::debug_span!("observe").in_scope(|| parameters::solve(&modules));
    let mut observed = Observations::gather(&modules, reports, uses);
    let _span = tracing::debug_span!("block").entered();
    outside::block(&modules, &parameters, &mut observed, uses);
    expansion::block(&modules, &mut observed, uses);
    escapes::block(&modules, &observed, uses);
    exposure::block(&modules, &observed, uses);
    built_names::block(&modules, &observed, uses);
    branches::block(&modules, uses);
}
