//! What all refactorings share: the way from their judgements to a verified rewrite.

use hashbrown::HashMap;
use hornflow_analysis::Breach;
use hornflow_domain::Permutation;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::refs::Reference;
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::Symbol;

use crate::clash::NameIndex;
use crate::patch::{FileEdits, Patch};
use crate::safety::{Caution, Judgement, Obstacle, ObstacleKind, Safety};

/// Makes rewrites of one program. Each refactoring adds its methods in its own module.
#[derive(Debug)]
pub struct Rewriter<'p> {
    pub(crate) program: &'p Program,
    pub(crate) safety: Safety<'p>,
    pub(crate) force: bool,
    pub(crate) names: NameIndex,
}

/// Edits whose result has been read again and found as intended. Every list is in text order.
#[derive(Debug, Default)]
pub struct Rewrite {
    pub changed: Vec<(PredId, Changed)>,
    pub skipped: Vec<(PredId, Obstacle)>,
    pub cautions: Vec<(PredId, Caution, Place)>,
    pub files: Vec<FileEdits>,
    /// The conventions that the predicates broke, where that is why they move.
    pub breaches: Vec<(PredId, Vec<Breach>)>,
}

/// What becomes of a predicate. Positions count from 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Changed {
    /// The order covers the hidden arguments too.
    Reordered(Permutation),
    Renamed(Symbol),
    /// The old positions, in order.
    LostArguments(Vec<usize>),
    GainedArgument(usize),
    Annotated,
    Deleted,
    /// Its calls go to this clone of it.
    Merged(PredId),
    /// It calls a new predicate of this name.
    Generalized(Symbol),
}

/// The predicates that cannot change after all.
pub(crate) type Refusals = Vec<(PredId, Obstacle)>;

impl<'p> Rewriter<'p> {
    /// Finds every use of every predicate.
    pub fn new(program: &'p Program) -> Rewriter<'p> {
        Rewriter {
            program,
            safety: Safety::new(program),
            force: false,
            names: NameIndex::default(),
        }
    }

    /// Turns doubts into cautions.
    #[must_use]
    pub fn forcing(self, force: bool) -> Rewriter<'p> {
        Rewriter { force, ..self }
    }

    pub(crate) fn file(&self, reference: &Reference) -> &'p SourceFile {
        self.program.project.file(reference.place.file)
    }

    /// Whether a reference stands where it is run, and does not travel there as data.
    pub(crate) fn is_direct(&self, reference: &Reference) -> bool {
        let place = Place { span: reference.name, ..reference.place };
        self.program.refs().inside(place).iter().any(|it| std::ptr::eq(it, reference))
    }

    /// The references to edit, in text order and each once.
    pub(crate) fn references(&self, id: PredId) -> Vec<&Reference> {
        let mut all: Vec<_> = self.safety.references(id).collect();
        all.sort_by_key(|it| (it.place.file, it.name, std::cmp::Reverse(it.written_arity())));
        all.dedup_by_key(|it| (it.place.file, it.name));
        all
    }

    /// Makes the changes that their judgements allow. `write` records those that it is given. A
    /// predicate that it refuses, or whose text does not read as intended, is skipped, and `write`
    /// starts again with the others.
    pub(crate) fn carry_out(
        &self,
        decisions: Vec<(PredId, Judgement, Changed)>,
        write: impl Fn(&mut Patch<'p>, &[(PredId, Changed)]) -> Refusals,
    ) -> Rewrite {
        let mut rewrite = Rewrite::default();
        for (id, judgement, changed) in decisions {
            match judgement.verdict(self.force) {
                Ok(cautions) => {
                    rewrite.changed.push((id, changed));
                    rewrite
                        .cautions
                        .extend(cautions.into_iter().map(|(it, place)| (id, it, place)));
                }
                Err(obstacle) => rewrite.skipped.push((id, obstacle)),
            }
        }
        rewrite.with_edits(self.program, write)
    }
}

impl Rewrite {
    pub(crate) fn refused(id: PredId, obstacle: Obstacle) -> Rewrite {
        Rewrite { skipped: vec![(id, obstacle)], ..Rewrite::default() }
    }

    /// The conventions that a predicate broke.
    pub fn breaches_of(&self, id: PredId) -> &[Breach] {
        let found = self.breaches.binary_search_by_key(&id, |&(id, _)| id);
        found.map_or(&[], |at| &self.breaches[at].1)
    }

    /// Adds the edits of the changes that are listed, as [`Rewriter::carry_out`] says.
    pub(crate) fn with_edits<'p>(
        mut self,
        program: &'p Program,
        write: impl Fn(&mut Patch<'p>, &[(PredId, Changed)]) -> Refusals,
    ) -> Rewrite {
        let _span = tracing::info_span!("edit").entered();
        self.changed.sort_by_key(|&(id, _)| id);
        while !self.changed.is_empty() {
            let mut patch = Patch::new(&program.project);
            let mut refusals = write(&mut patch, &self.changed);
            if refusals.is_empty() {
                let unverified = |(id, place)| (id, ObstacleKind::Unverified.at(place));
                match patch.finish() {
                    Ok(files) => {
                        self.files = files;
                        break;
                    }
                    Err(culprits) => refusals.extend(culprits.into_iter().map(unverified)),
                }
            }
            let refusals: HashMap<PredId, Obstacle> = refusals.into_iter().rev().collect();
            let before = self.changed.len();
            self.changed.retain(|(id, _)| !refusals.contains_key(id));
            if self.changed.len() == before {
                // The blame went to a predicate that all the changes lean on.
                self.changed.clear();
                self.cautions.clear();
            }
            self.cautions.retain(|(id, ..)| !refusals.contains_key(id));
            self.skipped.extend(refusals);
        }
        self.skipped.sort_unstable();
        self
    }
}
