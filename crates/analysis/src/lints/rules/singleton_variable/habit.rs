//! Where singletons are a habit, one more is no sign of a slip.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::builtins::Usage;
use hornflow_ir::internal::model::{Clause, FileId, GoalKind, PredId, Predicate, PredicateKind};
use hornflow_ir::{Mode, Project};
use hornflow_syntax::Span;

use super::Singleton;
use crate::lints::facts::{Argument, Facts, Site};
use crate::lints::variable_names::stem;

/// A file's neighbours are so many files before it, and as many after it, by their paths.
const NEAR: usize = 24;

/// So many clauses with a singleton make a habit: in a file, and in several neighbours.
const IN_FILE: usize = 6;
const IN_NEIGHBOURS: usize = 10;
const NEIGHBOURS: usize = 3;

/// So many clauses in a file show that the compiler's warning is let pass.
const TOLERATED_IN_FILE: usize = 2;

/// The reported files, in the order of their paths.
pub(super) struct Neighbours(Vec<FileId>);

impl Neighbours {
    pub fn new(project: &Project) -> Neighbours {
        Neighbours(project.reported().map(|(id, _)| id).collect())
    }

    pub fn files(&self) -> impl Iterator<Item = FileId> {
        self.0.iter().copied()
    }

    /// With the file itself.
    pub fn of(&self, file: FileId) -> &[FileId] {
        let at = self.0.partition_point(|&it| it < file);
        &self.0[at.saturating_sub(NEAR)..self.0.len().min(at + NEAR + 1)]
    }
}

/// Whether a variable is an input of a call, is asserted, or is part of a result of a rule.
pub(super) fn lacks_value(facts: &Facts<'_>, id: PredId, clause: &Clause, variable: Span) -> bool {
    let Some(clause) = facts.of_clause(id, clause) else { return false };
    let position = |all: &[Argument<'_>]| all.iter().position(|it| it.term.span.contains(variable));
    let is_input = |site: Site<'_>| {
        let (at, target) = (position(site.arguments())?, site.target?);
        let [bound, free] = facts.other_calls(site, at);
        let is_read = facts.wanted(target, at).direction.map_or(bound > 2, |it| it == Mode::In);
        let is_whole = site.arguments()[at].term.span == variable;
        let is_added = site.row().is_some_and(|row| row.usage(at) == Usage::Clause);
        Some(is_added || is_whole && is_read && free <= bound / 4)
    };
    match position(clause.head()) {
        Some(at) => facts.direction(id, at) == Some(Mode::Out) && clause.sites().next().is_some(),
        None => clause.sites().any(|site| is_input(site) == Some(true)),
    }
}

/// Whether a name is meant for a near one. `Item1` beside `Item2` is a name of its own, and so are
/// `Items` beside `Item` and `CostA` beside `CostB`, unless they lack a value.
pub(super) fn is_misspelt(name: &str, near: &str, lacks_value: bool) -> bool {
    let [one, other] = [name, near].map(stem);
    let [first, second] = [one, other].map(|stem| {
        let root = stem.strip_suffix(|c: char| c == 's' || c.is_uppercase());
        root.filter(|root| root.ends_with(char::is_lowercase)).unwrap_or(stem)
    });
    one != other && (lacks_value || first != second || one.eq_ignore_ascii_case(other))
}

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

/// Keeps one for each clause. Where they are a habit, it must look misspelt. Where another file has
/// one, it may also lack a value. Where its own file has a second, it must not seem to be ignored.
pub(super) fn keep_likely_slips(neighbours: &Neighbours, all: &mut Vec<Singleton>) {
    let clause = |it: &Singleton| (it.finding.place.file, it.item);
    let (mut clauses, mut in_file) = (HashSet::new(), HashMap::<_, usize>::new());
    for (file, _) in all.iter().map(clause).filter(|&it| clauses.insert(it)) {
        *in_file.entry(file).or_default() += 1;
    }
    all.sort_by_key(|it| (!it.is_misspelt, !it.lacks_value, it.finding.place));
    all.retain(|it| {
        let file = it.finding.place.file;
        let counts = || neighbours.of(file).iter().filter_map(|it| in_file.get(it));
        let (own, files) = (in_file[&file], counts().count());
        let is_habit =
            own >= IN_FILE || files >= NEIGHBOURS && counts().sum::<usize>() >= IN_NEIGHBOURS;
        let is_tolerated = files > 1 || own >= TOLERATED_IN_FILE && it.seems_ignored;
        (it.is_misspelt || !is_habit && (it.lacks_value || !is_tolerated))
            && clauses.remove(&clause(it))
    });
}
