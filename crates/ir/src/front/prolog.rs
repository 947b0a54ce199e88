//! The front end for Prolog and the paper's language.
//!
//! Files are laid out in namespaces, scanned for heads and declarations, linked by their imports,
//! and only then lowered, so that every call resolves as its clause is lowered.

mod catalog;
mod declaration;
mod generated;
mod imports;
mod layout;
mod lower;
mod names;
mod nearest;
pub(crate) mod pldoc;
mod reexports;
mod rule;
mod scan;

use hornflow_syntax::Diagnostic;
use rayon::prelude::*;

pub use declaration::{Indicator, each_listed};
pub use layout::module_header;
pub use names::{Names, NamespaceId, Region};
pub(crate) use rule::is_neck_or_control;
pub use rule::{ClauseForm, WrittenClause, directive_goal, unit_after};

use self::lower::Lowering;
use crate::model::origin::FileId;
use crate::model::predicate::Predicate;
use crate::refs::{MetaArguments, Resolver};
use crate::source::project::Project;

/// The predicates of the project's Prolog and `.mlp` files, and how names resolve in them.
pub(crate) fn lower(
    project: &Project,
    diagnostics: &mut Vec<(FileId, Diagnostic)>,
) -> (Vec<Predicate>, Names, MetaArguments) {
    let (mut names, parts) = layout::lay_out(project);
    let scans = parts.par_iter().with_max_len(1).map(|&part| scan::scan(project, part)).collect();
    let catalog::Catalog { mut predicates, clauses } =
        catalog::collect(project, &mut names, &parts, scans, diagnostics);

    let meta = tracing::debug_span!("meta")
        .in_scope(|| MetaArguments::infer(project, &names, &predicates));
    let resolver = Resolver { project, names: &names, predicates: &predicates, meta: &meta };
    let lowered: Vec<_> = clauses
        .par_iter()
        .with_max_len(256)
        .map_init(|| Lowering::new(resolver), |lowering, sources| lowering.predicate(sources))
        .collect();
    let mut assertions = Vec::new();
    for (predicate, lowered) in predicates.iter_mut().zip(lowered) {
        predicate.definition = lowered.definition;
        diagnostics.extend(lowered.errors);
        assertions.extend(lowered.assertions);
    }
    lower::classify_dynamic(&mut predicates, &names, &assertions);
    (predicates, names, meta)
}
