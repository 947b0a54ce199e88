//! Decides which predicates move, and makes the edits.

use hashbrown::HashMap;
use hornflow_analysis::internal::order::{Layout, OrderKind};
use hornflow_analysis::{Analysis, Breach, Conventions};
use hornflow_domain::Permutation;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{FileId, Place, PredId};
use hornflow_syntax::{Edit, EditError, Editor, Span, apply_edits};
use rayon::prelude::*;

use super::uses::{Move, Use};
use super::{references, verify};
use crate::safety::{Caution, Change, Judgement, Obstacle, ObstacleKind, Safety};

/// The uses of a program's predicates, from which rewrites are made.
#[derive(Debug)]
pub struct Rewriter<'p> {
    program: &'p Program,
    safety: Safety<'p>,
    force: bool,
}

/// What [`Rewriter::normalize`] may move, and where to.
#[derive(Clone, Copy, Debug, Default)]
pub struct NormalizeOptions {
    pub order: OrderKind,
    pub exports: bool,
    pub allow_reindex: bool,
}

/// Edits whose result has been read again and found as intended. Every list is in text order.
#[derive(Debug, Default)]
pub struct Rewrite {
    /// The new orders, hidden arguments included.
    pub changed: Vec<(PredId, Permutation)>,
    pub skipped: Vec<(PredId, Obstacle)>,
    pub cautions: Vec<(PredId, Caution, Place)>,
    pub files: Vec<FileEdits>,
    /// The conventions that the predicates broke, where that is why they move.
    pub breaches: Vec<(PredId, Vec<Breach>)>,
}

/// The edits of one file. They are in text order and do not overlap.
#[derive(Debug)]
pub struct FileEdits {
    pub file: FileId,
    pub edits: Vec<Edit>,
}

impl Rewrite {
    /// The conventions that a predicate broke.
    pub fn breaches_of(&self, id: PredId) -> &[Breach] {
        let found = self.breaches.binary_search_by_key(&id, |&(id, _)| id);
        found.map_or(&[], |at| &self.breaches[at].1)
    }
}

impl<'p> Rewriter<'p> {
    /// Finds every use of every predicate.
    pub fn new(program: &'p Program) -> Rewriter<'p> {
        Rewriter { program, safety: Safety::new(program), force: false }
    }

    /// Turns doubts into cautions.
    #[must_use]
    pub fn forcing(self, force: bool) -> Rewriter<'p> {
        Rewriter { force, ..self }
    }

    fn uses(&self, id: PredId) -> Vec<Use> {
        references::uses(self.program, &self.safety, id)
    }

    /// Moves one predicate's arguments, or skips it. `order` covers the hidden arguments too.
    ///
    /// # Panics
    /// If `order` is for another arity.
    pub fn reorder(&self, id: PredId, order: Permutation) -> Rewrite {
        let predicate = self.program.predicate(id);
        assert_eq!(order.len(), predicate.arity as usize, "the order is for another arity");
        if order.is_identity() {
            return Rewrite::default();
        }
        self.carry_out(vec![(id, self.judge(id, &order), order)])
    }

    /// Puts every predicate in order that safely can be. Those already in order are not listed.
    pub fn normalize(&self, analysis: &Analysis<'_>, options: NormalizeOptions) -> Rewrite {
        let primary = |&id: &_| Some(analysis.procedure(id)).filter(|found| found.is_primary());
        let decisions = analysis.roots().par_iter().filter_map(primary).filter_map(|procedure| {
            let (id, predicate) = (procedure.flat().predicate, procedure.predicate());
            if predicate.visible_arity() < 2 {
                return None;
            }
            let arrangement = analysis.arrange(procedure.id(), options.order, &self.layout(id));
            let order = arrangement.permutation();
            if order.is_identity() {
                return None;
            }
            let mut judgement = self.judge_unasked(id, order, options);
            let reservations = [
                (ObstacleKind::GuessedModes, procedure.flat().tie_broken),
                (ObstacleKind::Budget, arrangement.budget_exhausted()),
            ];
            let reservations = reservations.into_iter().filter(|&(_, applies)| applies);
            judgement.obstacles.extend(reservations.map(|(kind, _)| kind.at(predicate.place)));
            Some((id, judgement, order.clone()))
        });
        self.carry_out(decisions.collect())
    }

    /// Moves the predicates that clearly break a convention, as little as mends that.
    pub fn follow_conventions(&self, options: NormalizeOptions) -> Rewrite {
        let conventions = Conventions::new(self.program);
        let ids = (0..self.program.predicates.len()).into_par_iter().map(PredId::new);
        let repair = |id| {
            let repair = conventions.repair_of(id)?;
            let judgement = self.judge_unasked(id, repair.order(), options);
            Some(((id, judgement, repair.order().clone()), (id, repair.breaches().to_vec())))
        };
        let reported = ids.filter(|&id| self.program.predicate(id).reported);
        let (decisions, breaches) = reported.filter_map(repair).unzip();
        Rewrite { breaches, ..self.carry_out(decisions) }
    }

    /// Judges a move that nobody asked for by name.
    fn judge_unasked(
        &self,
        id: PredId,
        order: &Permutation,
        options: NormalizeOptions,
    ) -> Judgement {
        let (mut judgement, predicate) = (self.judge(id, order), self.program.predicate(id));
        judgement
            .obstacles
            .extend(predicate.dynamic.then(|| ObstacleKind::Dynamic.at(predicate.place)));
        judgement.insist(Caution::Tabled, ObstacleKind::Tabled);
        if !options.exports {
            judgement.insist(Caution::Exported, ObstacleKind::Exported);
            judgement.insist(Caution::Outside, ObstacleKind::Outside);
        }
        if !options.allow_reindex {
            judgement.insist(Caution::Reindexed, ObstacleKind::Indexing);
        }
        judgement.cautions.retain(|&(caution, _)| caution == Caution::Outside);
        judgement
    }

    /// The positions that the language holds in place or together.
    pub fn layout(&self, id: PredId) -> Layout {
        let uses = self.uses(id);
        let slots = uses.iter().flat_map(|found| found.positions());
        let wide = slots.filter(|(_, slot)| slot.width > 1);
        let mut groups: Vec<_> =
            wide.map(|(start, slot)| (start, start + usize::from(slot.width))).collect();
        groups.sort_unstable();
        groups.dedup();
        let hidden = Layout::of(self.program.predicate(id));
        groups.into_iter().fold(hidden, |layout, (start, end)| layout.group(start..end))
    }

    /// What speaks against `order`, and whether every use can follow it.
    fn judge(&self, id: PredId, order: &Permutation) -> Judgement {
        let (predicate, mut judgement) =
            (self.program.predicate(id), self.safety.judge(id, Change::Reorder(order)));
        if (predicate.visible_arity() as usize..order.len())
            .any(|position| order.old_positions()[position] != position)
        {
            judgement.obstacles.push(ObstacleKind::Hidden.at(predicate.place));
        }
        let stuck = self
            .uses(id)
            .into_iter()
            .find_map(|found| Some(found.moves(order).err()?.at(found.place)));
        judgement.obstacles.extend(stuck);
        judgement
    }

    /// Makes the edits. A predicate whose moves do not read as intended is skipped after all.
    fn carry_out(&self, decisions: Vec<(PredId, Judgement, Permutation)>) -> Rewrite {
        let _span = tracing::info_span!("edit").entered();
        let mut rewrite = Rewrite::default();
        for (id, judgement, order) in decisions {
            match judgement.verdict(self.force) {
                Ok(cautions) => {
                    rewrite.changed.push((id, order));
                    rewrite
                        .cautions
                        .extend(cautions.into_iter().map(|(caution, place)| (id, caution, place)));
                }
                Err(obstacle) => rewrite.skipped.push((id, obstacle)),
            }
        }
        loop {
            let edited = self.moves_by_file(&rewrite.changed).into_par_iter();
            let (files, failures): (Vec<_>, Vec<_>) =
                edited.map(|(file, moves)| self.edit(file, moves)).unzip();
            let failures: HashMap<PredId, Place> = failures.into_iter().flatten().collect();
            if failures.is_empty() {
                rewrite.files = files.into_iter().filter(|file| !file.edits.is_empty()).collect();
                rewrite.skipped.sort_unstable();
                return rewrite;
            }
            rewrite.changed.retain(|(id, _)| !failures.contains_key(id));
            rewrite.cautions.retain(|(id, ..)| !failures.contains_key(id));
            let obstacles =
                failures.into_iter().map(|(id, place)| (id, ObstacleKind::Unverified.at(place)));
            rewrite.skipped.extend(obstacles);
        }
    }

    fn moves_by_file(&self, changed: &[(PredId, Permutation)]) -> Vec<(FileId, Vec<Move>)> {
        let ids = (0..self.program.project.files.len()).map(FileId::new);
        let mut files: Vec<_> = ids.map(|id| (id, Vec::new())).collect();
        for (id, order) in changed {
            for found in self.uses(*id) {
                let moves = found.moves(order).expect("the order has been admitted");
                files[found.place.file.index()].1.extend(moves);
            }
        }
        files.retain(|(_, moves)| !moves.is_empty());
        files
    }

    /// A file's edits, and the predicates whose moves spoil it.
    fn edit(&self, file: FileId, mut moves: Vec<Move>) -> (FileEdits, Vec<(PredId, Place)>) {
        let project = &self.program.project;
        let old = project.file(file).source.text();
        let checked = edits_for(old, &moves).and_then(|edits| {
            let new = apply_edits(old, &edits)?;
            Ok((edits, verify::mismatches(project, file, new, &moves)))
        });
        let whole = Span::new(0, old.len() as u32);
        let (edits, mismatches) = checked.unwrap_or_else(|_| (Vec::new(), vec![whole]));
        moves.sort_unstable_by_key(|one| one.target.span);
        let mut culprits = Vec::new();
        for span in mismatches {
            let before = |offset| moves.partition_point(|one| one.target.span.start() < offset);
            let inside = &moves[before(span.start())..before(span.end())];
            let suspects = if inside.is_empty() { &moves } else { inside };
            culprits.extend(suspects.iter().map(|one| (one.predicate, Place { file, span })));
        }
        (FileEdits { file, edits }, culprits)
    }
}

fn edits_for(text: &str, moves: &[Move]) -> Result<Vec<Edit>, EditError> {
    let mut editor = Editor::new(text);
    for one in moves {
        editor.copy(one.text.span, one.target.span);
        if one.text.needs_parentheses_in(&one.target) {
            editor.wrap(one.text.span, "(", ")");
        }
    }
    editor.into_edits()
}
