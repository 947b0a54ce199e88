//! Compares a new text, as it reads, with the terms that were intended.

use hornflow_ir::internal::source::{Item, SourceFile};
use hornflow_syntax::{Span, Symbol, Term, TermId};

use super::FilePatch;
use super::slot::Piece;

/// What a term of the old text is to become.
pub(super) enum Intended {
    /// Whatever this old term is to become.
    Old(TermId),
    /// This old term, around whatever its arguments are to become.
    Unchanged(TermId),
    /// One term, which is written so.
    Text(String),
    /// An atom, if it has no arguments.
    Compound(Symbol, Vec<Intended>),
}

impl Intended {
    pub fn of(piece: &Piece) -> Intended {
        match piece {
            Piece::Old(slot) => Intended::Old(slot.term.expect("a term's slots are terms")),
            Piece::New(text) => Intended::Text(text.clone()),
        }
    }
}

/// The terms of a changed clause, old and new, the outer ones first.
pub(super) type Pairs = Vec<(TermId, TermId)>;

#[derive(Clone, Copy)]
enum Expected<'a> {
    Old(TermId),
    As(&'a Intended),
}

impl FilePatch<'_> {
    /// The pairs of each changed clause, or the stretches of the old text that went wrong.
    pub(super) fn compare(&self, new: &SourceFile) -> Result<Vec<Pairs>, Vec<Span>> {
        let old = self.source;
        let (mut changed, mut mismatches) = (Vec::new(), Vec::new());
        let (mut rest, mut inserted) = (&new.items[..], self.inserted_lines.iter().peekable());
        for (index, before) in old.items.iter().enumerate() {
            while let Some((_, lines)) = inserted.next_if(|(at, _)| *at <= before.span.start()) {
                rest = after_inserted(new, rest, lines);
            }
            if self.deleted_items.contains(&index) {
                continue;
            }
            let mut pairs = (!self.owners_in(before.span).is_empty()).then(Vec::new);
            match rest.split_off_first() {
                Some(after) if self.matches(before, new, after, &mut pairs) => {
                    changed.extend(pairs)
                }
                _ => mismatches.push(before.span),
            }
        }
        inserted.for_each(|(_, lines)| rest = after_inserted(new, rest, lines));
        let keeps_the_rest = rest.is_empty()
            && old.unreadable.len() == new.unreadable.len()
            && (self.changes_comments || old.comments.len() == new.comments.len());
        if !keeps_the_rest {
            // After a lost clause the others no longer pair up, so only the first difference counts.
            mismatches.push(Span::new(0, old.source.text().len() as u32));
            mismatches.truncate(1);
        }
        if mismatches.is_empty() { Ok(changed) } else { Err(mismatches) }
    }

    fn matches(
        &self,
        old: &Item,
        file: &SourceFile,
        new: &Item,
        pairs: &mut Option<Pairs>,
    ) -> bool {
        let mut pending = vec![(Expected::Old(old.term), file.term(new))];
        while let Some((expected, new)) = pending.pop() {
            let unchanged = match expected {
                Expected::Old(id) | Expected::As(&Intended::Old(id)) => {
                    pairs.iter_mut().for_each(|pairs| pairs.push((id, new.id())));
                    if let Some(intended) = self.intended.get(&id) {
                        pending.push((Expected::As(intended), new));
                        continue;
                    }
                    self.source.terms.get(id)
                }
                Expected::As(&Intended::Unchanged(id)) => self.source.terms.get(id),
                Expected::As(Intended::Text(text)) if is_written(file, new, text) => continue,
                Expected::As(Intended::Compound(name, args))
                    if new.is(name.as_str(), args.len()) =>
                {
                    pending.extend(args.iter().map(Expected::As).zip(new.args()).rev());
                    continue;
                }
                Expected::As(_) => return false,
            };
            let outline = |term: Term<'_>| (term.kind(), term.name(), term.arity());
            if outline(unchanged) != outline(new) {
                return false;
            }
            let args = unchanged.args().map(|arg| Expected::Old(arg.id()));
            pending.extend(args.zip(new.args()).rev());
        }
        true
    }
}

fn is_written(file: &SourceFile, term: Term<'_>, text: &str) -> bool {
    let is_at = |span| file.source.slice(span).split_whitespace().eq(text.split_whitespace());
    is_at(term.span()) || is_at(term.outer_span())
}

/// The items that follow those of the inserted `lines`.
fn after_inserted<'a>(file: &SourceFile, mut items: &'a [Item], mut lines: &str) -> &'a [Item] {
    while let [first, others @ ..] = items
        && let Some((before, rest)) = lines.split_once(file.source.slice(first.span))
        && !before.rsplit('\n').next().is_some_and(|line| line.trim_start().starts_with('%'))
    {
        (items, lines) = (others, rest);
    }
    items
}
