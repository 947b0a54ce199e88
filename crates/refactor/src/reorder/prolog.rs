//! The uses of Prolog and `.mlp` predicates.
//!
//! A [`walk`] over each clause as it is written tells goals and closures from data, and notes what
//! it meets. [`roles`] repeats that until it is known which arguments each predicate calls. A term
//! that is not seen to be a goal is never changed, so the other modules look for every way in which
//! it could become one, and block the predicates that it might then reach.

mod branches;
mod built_names;
mod builtin;
mod data;
mod declaration;
mod dissection;
mod escapes;
mod evidence;
mod expansion;
mod exposure;
mod finding;
mod goal;
mod grouping;
mod outside;
mod reflection;
mod resolve;
mod roles;
mod scene;
mod templates;
mod text;
mod walk;

use hornflow_ir::Program;

use self::evidence::Evidence;
use self::scene::Scene;
use super::uses::Uses;

pub(super) fn find(program: &Program, uses: &mut Uses) {
    let scene = tracing::debug_span!("scene").in_scope(|| Scene::new(program));
    let (reports, roles) = tracing::debug_span!("walk").in_scope(|| roles::solve(&scene));
    let mut evidence =
        tracing::debug_span!("gather").in_scope(|| Evidence::gather(&scene, reports, uses));
    let _span = tracing::debug_span!("block").entered();
    outside::block(&scene, &roles, &mut evidence, uses);
    expansion::block(&scene, &mut evidence, uses);
    escapes::block(&scene, &evidence, uses);
    exposure::block(&scene, &evidence, uses);
    built_names::block(&scene, &evidence, uses);
    branches::block(&scene, uses);
    templates::add(&scene, uses);
}
