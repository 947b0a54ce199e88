//! Finds predicates that are copies of each other, whatever their argument order.
//!
//! It works on definitions before any mode is known, so copies match whatever modes they were
//! given. `docs/clones.md` describes the method.

mod candidates;
mod exact;
mod files;
mod group;
mod similar;

use std::cmp::Reverse;
use std::fmt;

use hornflow_ir::Program;
use hornflow_ir::internal::model::PredId;
use rayon::prelude::*;

pub use self::files::FileCopy;
pub use self::group::CloneGroup;
use crate::Location;
use crate::compare::Comparison;
use crate::similarity::{Classes, CloneMember, NEAR_COPY};

/// What is worth reporting.
#[derive(Clone, Copy, Debug)]
pub struct CloneOptions {
    min_size: usize,
    similarity: f64,
}

impl CloneOptions {
    /// The default for [`CloneOptions::min_size`].
    pub const MIN_SIZE: usize = 16;
    /// The default for [`CloneOptions::similarity`].
    pub const SIMILARITY: f64 = NEAR_COPY;

    /// The least [size](CloneGroup::size) of an exact clone. The larger of two `similar`
    /// predicates needs half as much again.
    #[must_use]
    pub fn min_size(self, min_size: usize) -> CloneOptions {
        CloneOptions { min_size, ..self }
    }

    /// The least [similarity](CloneGroup::similarity). At 1, only exact clones are looked for.
    #[must_use]
    pub fn similarity(self, similarity: f64) -> CloneOptions {
        CloneOptions { similarity, ..self }
    }
}

impl Default for CloneOptions {
    fn default() -> CloneOptions {
        CloneOptions { min_size: CloneOptions::MIN_SIZE, similarity: CloneOptions::SIMILARITY }
    }
}

/// The clones among the predicates that a program reports on.
///
/// ```
/// use hornflow_analysis::{CloneKind, CloneOptions, Clones};
/// use hornflow_ir::{Program, Project};
///
/// let text = "app([], L, L).  app([H|T], L, [H|R]) :- app(T, L, R).
///             cat(C, [], C).  cat([I|A], [I|B], C) :- cat(A, B, C).";
/// let program = Program::new(Project::from_texts([("lists.pl", text)]), &[]);
/// let clones = Clones::new(&program, CloneOptions::default());
///
/// let group = &clones.groups()[0];
/// assert_eq!(group.kind(), CloneKind::Permuted);
/// assert_eq!(group.members()[1].mapping(), [Some(1), Some(2), Some(0)]);
/// ```
pub struct Clones<'p> {
    program: &'p Program,
    classes: Classes,
    groups: Vec<CloneGroup<'p>>,
    file_copies: Vec<FileCopy<'p>>,
    exhausted: Vec<PredId>,
}

impl<'p> Clones<'p> {
    /// Searches the program, in parallel.
    pub fn new(program: &'p Program, options: CloneOptions) -> Clones<'p> {
        let _span = tracing::info_span!("clones").entered();
        let classes = Classes::new(program);
        let ids = (0..program.predicates.len()).map(PredId::new);
        let mut reported: Vec<PredId> = ids.filter(|&id| program.predicate(id).reported).collect();
        reported.par_sort_unstable_by_key(|&id| (classes.leader(id), id));
        let by_class = || reported.chunk_by(|&a, &b| classes.leader(a) == classes.leader(b));

        let firsts: Vec<PredId> = by_class().map(|class| class[0]).collect();
        let (mut groups, mut exhausted) = similar::groups(program, &classes, &firsts, options);
        let exact = |class| exact::group(program, &classes, class, options.min_size);
        groups.extend(by_class().filter_map(exact));
        groups
            .sort_by_key(|group| (Reverse(group.saved), group.members[0].id, group.members[1].id));

        exhausted.extend(classes.exhausted().filter(|&id| program.predicate(id).reported));
        exhausted.sort_unstable();
        exhausted.dedup();
        let file_copies = files::copies(program, &classes, by_class(), &groups);
        Clones { program, classes, groups, file_copies, exhausted }
    }

    /// The groups, those whose merging would save the most code first.
    pub fn groups(&self) -> &[CloneGroup<'p>] {
        &self.groups
    }

    /// The files that are mostly copies of others, in the order of their first groups.
    pub fn file_copies(&self) -> &[FileCopy<'p>] {
        &self.file_copies
    }

    /// The name, arity and place of each predicate on which a search ran out of budget. What is
    /// reported is still true, but some of their clones may be missing.
    pub fn budget_exhausted(&self) -> impl Iterator<Item = (&'p str, usize, Location<'p>)> {
        self.exhausted.iter().map(|&id| {
            let predicate = self.program.predicate(id);
            let location = Location::new(self.program, predicate.place);
            (predicate.name.as_str(), predicate.arity as usize, location)
        })
    }

    /// Aligns two members of these groups.
    pub fn compare(&self, first: &CloneMember<'p>, second: &CloneMember<'p>) -> Comparison<'p> {
        Comparison::within(self.program, &self.classes, first.id, second.id)
    }
}

impl fmt::Debug for Clones<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Clones").field("groups", &self.groups).finish_non_exhaustive()
    }
}
