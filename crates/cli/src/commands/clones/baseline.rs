//! Leaves out the groups that a baseline lists.

use hornflow_analysis::{CloneGroup, CloneKind};
use hornflow_ir::Program;
use hornflow_ir::internal::model::FileId;
use hornflow_workspace::internal::Baseline;

use super::Args;
use crate::context::Context;
use crate::outcome::Failure;
use crate::places::qualified_name;
use crate::text::count;

/// Joins the names of a similar pair in its key.
const LIKE: &str = " ~ ";

/// The indexes of the groups that are new, after recording all if that is asked.
///
/// Each member of an exact group has an entry. So a new copy brings its group back, and a copy that
/// goes does not.
pub fn new_groups(
    baseline: Baseline,
    program: &Program,
    groups: &[CloneGroup<'_>],
    args: &Args,
    context: &Context,
) -> Result<Vec<usize>, Failure> {
    let mut entries: Vec<(usize, FileId, String)> = Vec::new();
    for (index, group) in groups.iter().enumerate() {
        let members = group.members().iter().map(|it| it.predicate());
        let mut own: Vec<_> =
            members.map(|it| (index, it.place.file, qualified_name(it))).collect();
        if group.kind() == CloneKind::Similar {
            own.sort();
            own = vec![(index, own[0].1, [&*own[0].2, &own[1].2].join(LIKE))];
        }
        entries.extend(own);
    }
    let path = baseline.path().to_owned();
    let is_looked_for = |key: &str| args.similarity < 1.0 || !key.contains(LIKE);
    let mut baseline = baseline.keyed(program, "clones").covering(is_looked_for);
    let identity = |(_, file, key): &(usize, FileId, String)| (*file, key.clone());
    if args.write_baseline {
        baseline.record(&entries, identity).map_err(Failure::Error)?;
        context.note(&format!("recorded {} in {}", count(groups.len(), "group"), path.display()));
    }
    if let stale @ 1.. = baseline.subtract(&mut entries, identity) {
        let clones = count(stale, "clone");
        context.note(&format!(
            "{clones} in the baseline no longer found; `--write-baseline` drops them"
        ));
    }
    entries.dedup_by_key(|entry| entry.0);
    Ok(entries.into_iter().map(|entry| entry.0).collect())
}
