//! Deletes predicates, with their declarations and comments.

use hashbrown::HashSet;
use hornflow_ir::internal::model::{FileId, Place, PredId};
use hornflow_ir::internal::refs::{Reference, ReferenceKind};
use hornflow_syntax::Span;

use crate::patch::{Patch, comment_above, comment_block};
use crate::rewriter::{Changed, Refusals, Rewrite, Rewriter};
use crate::safety::{Change, Judgement, ObstacleKind};

impl<'p> Rewriter<'p> {
    /// Deletes those of `ids` that only their own clauses call. `restrict` may add to each judgement.
    pub(crate) fn delete(&self, ids: &[PredId], restrict: impl Fn(&mut Judgement)) -> Rewrite {
        let decide = |&id: &PredId| {
            let mut judgement = self.safety.judge(id, Change::Remove);
            restrict(&mut judgement);
            (id, judgement, Changed::Deleted)
        };
        self.carry_out(ids.iter().map(decide).collect(), |patch, changed| {
            let references = |id| self.safety.references(id);
            let all = changed.iter().flat_map(|&(id, _)| references(id));
            let heads = all.filter(|it| it.kind == ReferenceKind::Head);
            let going: HashSet<_> = heads.map(|head| self.clause_of(head)).collect();
            let stays =
                |it: &&Reference| !self.is_declaration(it) && !going.contains(&self.clause_of(it));
            let called = changed.iter().filter_map(|&(id, _)| {
                Some((id, ObstacleKind::Called.at(references(id).find(stays)?.place)))
            });
            let refusals: Refusals = called.collect();
            let ids: HashSet<PredId> = changed.iter().map(|&(id, _)| id).collect();
            for &(id, _) in changed.iter().filter(|_| refusals.is_empty()) {
                self.write_deletion(patch, id, &ids);
            }
            refusals
        })
    }

    /// The file and the index of the clause or directive that a reference stands in, or above.
    pub(crate) fn clause_of(&self, reference: &Reference) -> (FileId, usize) {
        (reference.place.file, self.file(reference).item_at(reference.place.span.start()))
    }

    /// Whether a reference only describes its predicate, in a comment or a directive.
    pub(crate) fn is_declaration(&self, reference: &Reference) -> bool {
        match reference.kind {
            ReferenceKind::Template => true,
            ReferenceKind::Indicator => {
                self.file(reference).items[self.clause_of(reference).1].is_directive
            }
            _ => false,
        }
    }

    /// A comment stays if it also describes a predicate that is not among those `going`.
    pub(crate) fn write_deletion(
        &self,
        patch: &mut Patch<'p>,
        id: PredId,
        going: &HashSet<PredId>,
    ) {
        for reference in self.references(id) {
            let (file, (_, item)) =
                (patch.file(reference.place.file, id), self.clause_of(reference));
            let (source, start) = (file.source, reference.place.span.start());
            let comment = match reference.term.map(|term| source.terms.get(term)) {
                None => comment_block(source, start),
                Some(_) if reference.kind == ReferenceKind::Head => {
                    file.delete_item(item);
                    // What opens a file speaks of the file, and so does a copyright notice.
                    let is_notice = |it: Span| {
                        source.source.slice(it).to_ascii_lowercase().contains("copyright")
                    };
                    comment_above(source, item).filter(|&it| it.start() > 0 && !is_notice(it))
                }
                Some(term) => {
                    if self.is_declaration(reference) {
                        file.remove_member(term);
                    }
                    None
                }
            };
            let Some(comment) = comment else { continue };
            let place = Place { span: comment, ..reference.place };
            let mut described =
                self.program.refs().inside(place).iter().filter_map(|it| it.callee.defined());
            if described.all(|other| going.contains(&other)) {
                file.delete_comment(comment);
            } else if reference.term.is_none() && source.source.slice(comment).starts_with('%') {
                let lines = [start, reference.place.span.end()]
                    .map(|at| source.source.line_span(source.source.line(at)));
                let lines = Place { span: lines[0].cover(lines[1]), ..place };
                if self.program.refs().inside(lines).len() == 1 {
                    file.delete_comment(lines.span);
                }
            }
        }
    }
}
