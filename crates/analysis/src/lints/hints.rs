//! Hints: the kinds of finding that are seldom real in a project that works.
//!
//! They are worth a look in code that is being written: a small program, or one file alone.

use super::context::Context;
use super::{Finding, Rule};

/// A program with at most so many predicates is small.
const SMALL: usize = 40;

/// Afterwards only those are marked as hints that a check of the whole project would leave out.
pub(super) fn select(context: &Context<'_>, findings: &mut Vec<Finding>) {
    let program = context.program;
    let is_small = program.predicates.iter().filter(|it| it.reported).nth(SMALL).is_none();
    let mut files = program.project.reported().filter(|(id, _)| context.reports_on(*id));
    let is_one_file = files.nth(1).is_none();
    findings.retain_mut(|finding| {
        finding.is_hint |= needs_whole_file(finding.rule)
            && !program.project.file(finding.place.file).unreadable.is_empty();
        finding.is_hint &= !is_small && !context.options.is_named(finding.rule);
        !finding.is_hint || is_one_file
    });
}

/// A file with a syntax error lacks a clause, or is written for another system.
fn needs_whole_file(rule: Rule) -> bool {
    matches!(rule, Rule::NeverSucceeds | Rule::ContradictedMode)
}
