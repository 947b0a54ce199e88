//! Where singletons are a habit, one more is no sign of a slip.

use std::path::Path;

use hashbrown::{HashMap, HashSet};
use hornflow_ir::Project;
use hornflow_ir::internal::model::{Clause, FileId, GoalKind, Predicate, PredicateKind};
use hornflow_syntax::Span;

use super::Singleton;

/// So many clauses with a singleton make a habit: in a file, and in several files of one folder.
const IN_FILE: usize = 6;
const IN_FOLDER: usize = 10;
const FILES_IN_FOLDER: usize = 3;

/// So many clauses in a file, or files in a folder, show that the compiler's warning is let pass.
const TOLERATED_IN_FILE: usize = 3;
const TOLERATED_IN_FILES: usize = 2;

/// Whether a variable is in a fact or a directive, is a whole argument of one clause among several, or is the
/// last argument of a call.
pub(super) fn is_often_ignored(predicate: &Predicate, clause: &Clause, variable: Span) -> bool {
    let definition = &predicate.definition;
    let (mut is_fact, mut is_result) = (true, false);
    definition.each_goal(&clause.body, &mut |goal| {
        let last = definition.exprs(goal.args).last();
        is_fact &= goal.kind == GoalKind::And;
        is_result |=
            matches!(goal.kind, GoalKind::Call(_)) && last.is_some_and(|it| it.span == variable);
    });
    let is_argument = definition.exprs(clause.head).iter().any(|it| it.span == variable);
    is_fact
        || is_result
        || predicate.kind == PredicateKind::Directives
        || is_argument && definition.clauses.len() > 1
}

pub(super) fn folder(project: &Project, file: FileId) -> Option<&Path> {
    project.file(file).path.parent()
}

/// Keeps one for each line, and where they are a habit only those that look misspelt. Where a
/// few are let pass, drops those that seem to name a value of no interest.
pub(super) fn keep_likely_slips(project: &Project, all: &mut Vec<Singleton>) {
    let clauses: HashSet<_> = all.iter().map(|it| (it.finding.place.file, it.item)).collect();
    let (mut in_file, mut in_folder) =
        (HashMap::<_, usize>::new(), HashMap::<_, (usize, usize)>::new());
    clauses.iter().for_each(|&(file, _)| *in_file.entry(file).or_default() += 1);
    for (&file, count) in &in_file {
        let (files, clauses) = in_folder.entry(folder(project, file)).or_default();
        (*files, *clauses) = (*files + 1, *clauses + count);
    }
    let mut lines = HashSet::new();
    all.sort_by_key(|it| (!it.is_misspelt, it.finding.place));
    all.retain(|it| {
        let place = it.finding.place;
        let (files, clauses) = in_folder[&folder(project, place.file)];
        let is_habit =
            in_file[&place.file] >= IN_FILE || files >= FILES_IN_FOLDER && clauses >= IN_FOLDER;
        let line = project.file(place.file).source.line(place.span.start());
        let is_tolerated = in_file[&place.file] >= TOLERATED_IN_FILE || files >= TOLERATED_IN_FILES;
        let is_meant = is_habit || is_tolerated && it.seems_ignored;
        (it.is_misspelt || !is_meant) && lines.insert((place.file, line))
    });
}
