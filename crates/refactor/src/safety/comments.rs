//! The predicates that `hornflow: keep` comments keep.

use hornflow_ir::Program;
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::refs::ReferenceKind;
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::Span;

use super::facts::Facts;
use super::obstacle::ObstacleKind;

/// Blocks the predicates that a comment keeps.
pub(super) fn block_kept(program: &Program, facts: &mut Facts) {
    let mut requests = Vec::new();
    for (file, source) in program.project.reported() {
        for &span in &source.comments {
            requests.extend(kept_text(source, span).map(|kept| (Place { file, span }, kept)));
        }
    }
    if requests.is_empty() {
        return;
    }
    let heads = program
        .refs()
        .all()
        .filter(|it| it.kind == ReferenceKind::Head)
        .filter_map(|it| Some((it.place, it.callee.defined()?)));
    let first_places = program.predicates.iter().enumerate();
    let first_places =
        first_places.filter(|(_, predicate)| predicate.arity > 0 || predicate.reported);
    let first_places = first_places.map(|(index, predicate)| (predicate.place, PredId::new(index)));
    let mut heads: Vec<_> = heads.chain(first_places).collect();
    heads.sort_unstable();
    for (comment, kept) in requests {
        let rank = |offset| {
            heads.partition_point(|(head, _)| {
                (head.file, head.span.start()) < (comment.file, offset)
            })
        };
        let first = rank(kept.start());
        let rest_of_file = heads[first..rank(u32::MAX)].iter();
        // After a directive that defines nothing, it is the next predicate that is meant.
        for &(_, predicate) in rest_of_file.take((rank(kept.end()) - first).max(1)) {
            facts.block(predicate, ObstacleKind::Kept, comment);
        }
    }
}

/// The text whose predicates a comment keeps: the file, the clause that it is in or ends the line
/// of, or else the next.
fn kept_text(file: &SourceFile, comment: Span) -> Option<Span> {
    let (_, request) = file.source.slice(comment).split_once("hornflow:")?;
    let rest = request.trim_start().strip_prefix("keep")?;
    if rest.starts_with("-file") {
        return Some(Span::new(0, u32::MAX));
    }
    let next = file.item_at(comment.start());
    let line = |offset| file.source.line(offset);
    let before =
        file.items[..next].last().filter(|item| line(item.span.end()) == line(comment.start()));
    Some(before.or(file.items.get(next))?.span)
}
