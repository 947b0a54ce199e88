//! The Mercury front end.

use hornflow_syntax::Diagnostic;

use crate::origin::FileId;
use crate::predicate::Predicate;
use crate::project::Project;

/// Appends the predicates and functions of the project's Mercury files, and the errors in them.
pub(crate) fn lower(
    _project: &Project,
    _predicates: &mut Vec<Predicate>,
    _diagnostics: &mut Vec<(FileId, Diagnostic)>,
) {
}
