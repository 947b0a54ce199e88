//! Reads a new text, and compares it with the terms that were intended.

use hashbrown::HashMap;
use hornflow_ir::Project;
use hornflow_ir::internal::model::FileId;
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Source, Span, Term, TermId};

use super::uses::Move;

/// The stretches of the old text that `text` does not render as `moves` intend.
pub(super) fn mismatches(project: &Project, id: FileId, text: String, moves: &[Move]) -> Vec<Span> {
    let (old, new) = (project.file(id), project.reread(id, Source::new(text)));
    let replaced: HashMap<TermId, TermId> =
        moves.iter().filter_map(|one| one.target.term.zip(one.text.term)).collect();
    let differing =
        old.items.iter().zip(&new.items).filter(|(before, after)| {
            !is_intended(old, &replaced, old.term(before), new.term(after))
        });
    let differing = differing.map(|(before, _)| before.span);
    // After a lost clause the rest no longer pair up, so only the first difference counts.
    let wanted = if old.items.len() == new.items.len() { usize::MAX } else { 1 };
    let mut found: Vec<Span> = differing.take(wanted).collect();
    if found.is_empty() && outline(old) != outline(&new) {
        found.push(Span::new(0, old.source.text().len() as u32));
    }
    found
}

/// What no move changes: the numbers of clauses, errors and comments, and the comments' length
/// without blanks.
fn outline(file: &SourceFile) -> [usize; 4] {
    let words = file.comments.iter().flat_map(|&comment| file.source.slice(comment).split(' '));
    let commented = words.map(str::len).sum();
    [file.items.len(), file.unreadable.len(), file.comments.len(), commented]
}

fn is_intended<'a>(
    file: &'a SourceFile,
    replaced: &HashMap<TermId, TermId>,
    old: Term<'a>,
    new: Term<'a>,
) -> bool {
    let (mut pending, mut next) = (Vec::new(), Some((old, new)));
    while let Some((old, new)) = next {
        let old = replaced.get(&old.id()).map_or(old, |&id| file.terms.get(id));
        if (old.kind(), old.name(), old.arity()) != (new.kind(), new.name(), new.arity()) {
            return false;
        }
        pending.extend(old.args().zip(new.args()).rev());
        next = pending.pop();
    }
    true
}
