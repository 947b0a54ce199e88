//! Rewrites that are repeated on their own result until nothing changes, and reported as one.

use std::collections::BTreeMap;

use hashbrown::HashMap;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{FileId, Place, PredId};
use hornflow_syntax::{Edit, Span, Symbol};

use crate::patch::{FileEdits, compose};
use crate::rewriter::{Changed, Rewrite};

/// Each round of a fix makes the program smaller, so only orders that chase each other get this far.
const MOST_ROUNDS: usize = 64;

/// The rewrite that all rounds make of `program`, and the program after it if anything changed.
/// What the last round skipped is skipped.
pub(crate) fn until_settled(
    program: &Program,
    mut round: impl FnMut(&Program) -> Rewrite,
) -> (Rewrite, Option<Program>) {
    let (mut history, mut latest) = (History::new(program), None);
    let mut total = Rewrite::default();
    for number in 1.. {
        let current = latest.as_ref().unwrap_or(program);
        let Rewrite { changed, skipped, cautions, files, .. } = round(current);
        let original = |id| history.predicate(current, id);
        if files.is_empty() || number > MOST_ROUNDS {
            for (id, mut obstacle) in skipped {
                obstacle.place = history.place(obstacle.place);
                obstacle.path.iter_mut().for_each(|step| step.place = history.place(step.place));
                total.skipped.extend(original(id).map(|id| (id, obstacle)));
            }
            break;
        }
        total.changed.extend(changed.into_iter().filter_map(|(id, it)| Some((original(id)?, it))));
        let caution = |(id, caution, place)| Some((original(id)?, caution, history.place(place)));
        total.cautions.extend(cautions.into_iter().filter_map(caution));
        let texts: Vec<_> = files.iter().map(|file| history.add(current, file)).collect();
        latest = Some(current.with_texts(texts));
    }
    total.changed.sort_by_key(|&(id, _)| id);
    total
        .changed
        .dedup_by(|later, earlier| later.0 == earlier.0 && absorb(&mut earlier.1, &later.1));
    total.cautions.sort_by_key(|&(id, _, place)| (id, place));
    total.cautions.dedup();
    let edited = history.edits.into_iter().filter(|(_, edits)| !edits.is_empty());
    total.files = edited.map(|(file, edits)| FileEdits { file, edits }).collect();
    (total, latest)
}

/// Makes one change of two that follow each other, if one can say both.
fn absorb(earlier: &mut Changed, later: &Changed) -> bool {
    match (&mut *earlier, later) {
        (Changed::LostArguments(lost), Changed::LostArguments(more)) => {
            let left = || (0..).filter(|position| !lost.contains(position));
            let more: Vec<usize> =
                more.iter().filter_map(|&position| left().nth(position)).collect();
            lost.extend(more);
            lost.sort_unstable();
        }
        (_, Changed::Deleted) => *earlier = Changed::Deleted,
        _ => return false,
    }
    true
}

/// The edits so far, which lead from the latest text back to the original.
struct History<'p> {
    original: &'p Program,
    edits: BTreeMap<FileId, Vec<Edit>>,
    by_name: HashMap<(Symbol, Symbol), Vec<PredId>>,
}

impl<'p> History<'p> {
    fn new(original: &'p Program) -> History<'p> {
        let mut by_name: HashMap<_, Vec<_>> = HashMap::new();
        for (index, predicate) in original.predicates.iter().enumerate() {
            by_name.entry((predicate.module, predicate.name)).or_default().push(PredId::new(index));
        }
        History { original, edits: BTreeMap::new(), by_name }
    }

    /// Records the edits of one round, and gives the file's new text.
    fn add(&mut self, current: &Program, new: &FileEdits) -> (FileId, String) {
        let (file, edits) = (new.file, &new.edits);
        let text = current.project.file(file).source.text();
        let earlier = self.edits.entry(file).or_default();
        *earlier = compose(self.original.project.file(file).source.text(), earlier, text, edits);
        (file, new.text(&current.project))
    }

    /// Where a place of the latest text was. New text stands for what it replaced.
    fn place(&self, Place { file, span }: Place) -> Place {
        let edits = self.edits.get(&file).map_or(&[][..], Vec::as_slice);
        let back = |offset: u32| {
            let mut offset = i64::from(offset);
            for edit in edits {
                let (start, length) = (i64::from(edit.span().start()), edit.text().len() as i64);
                if offset < start + length {
                    return offset.min(start) as u32;
                }
                offset += edit.span().range().len() as i64 - length;
            }
            offset as u32
        };
        let start = back(span.start());
        Place { file, span: Span::new(start, back(span.end()).max(start)) }
    }

    /// The predicate that one of the latest program was. No round changes a name.
    fn predicate(&self, current: &Program, id: PredId) -> Option<PredId> {
        let predicate = current.predicate(id);
        let (namesakes, place) =
            (self.by_name.get(&(predicate.module, predicate.name))?, self.place(predicate.place));
        namesakes.iter().copied().min_by_key(|&id| {
            let own = self.original.predicate(id).place;
            (own.file != place.file, own.span.start().abs_diff(place.span.start()))
        })
    }
}
