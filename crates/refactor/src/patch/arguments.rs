//! The text of a sequence with commas, when its members move, go or come.

use hornflow_syntax::Span;

use super::FilePatch;
use super::slot::{Piece, Slot};

impl FilePatch<'_> {
    /// Writes `new` in the places of `old`. Neither is empty. The text between the members stays
    /// where it can, and so do all comments.
    pub(super) fn write_sequence(&mut self, old: &[Slot], new: &[Piece]) {
        if old.len() == new.len() {
            return old.iter().zip(new).for_each(|(slot, piece)| self.fill(slot, piece));
        }
        let is_own = |piece: &Piece| old.iter().any(|slot| piece.is(slot));
        let mut stays: Vec<bool> =
            old.iter().map(|slot| new.iter().any(|piece| piece.is(slot))).collect();
        let none_stays = !stays.contains(&true);
        stays[0] |= none_stays;
        self.drop_members(old, &stays);

        let separator = self.separator(old);
        let mut places = old.iter().zip(&stays).filter(|(_, stays)| **stays).map(|(slot, _)| slot);
        let (mut next, mut end) = (places.next(), 0);
        for piece in new {
            match next {
                Some(slot) if none_stays || is_own(piece) => {
                    self.fill(slot, piece);
                    (next, end) = (places.next(), slot.span.end());
                }
                Some(slot) => {
                    self.insert(slot.span.start(), piece);
                    self.editor.insert(slot.span.start(), &separator);
                }
                None => {
                    self.editor.insert(end, &separator);
                    self.insert(end, piece);
                }
            }
        }
    }

    fn fill(&mut self, target: &Slot, piece: &Piece) {
        match piece {
            _ if piece.is(target) => {}
            Piece::Old(slot) => self.copy(slot, target.span, Some(target)),
            Piece::New(text) => {
                self.editor.insert(target.span.start(), text);
                self.vacate(target.span);
            }
        }
    }

    pub(super) fn insert(&mut self, offset: u32, piece: &Piece) {
        match piece {
            Piece::Old(slot) => self.copy(slot, Span::new(offset, offset), None),
            Piece::New(text) => self.editor.insert(offset, text),
        }
    }

    fn copy(&mut self, slot: &Slot, to: Span, target: Option<&Slot>) {
        self.editor.copy(slot.span, to);
        if slot.needs_parentheses_in(target) {
            self.editor.wrap(slot.span, "(", ")");
        }
    }

    /// Deletes text here, but not from where it is copied to.
    pub(super) fn vacate(&mut self, span: Span) {
        self.editor.copy(Span::new(span.start(), span.start()), span);
    }

    /// Deletes each run of members that go, with the comma on one side. At least one stays.
    fn drop_members(&mut self, old: &[Slot], stays: &[bool]) {
        let mut end = 0;
        for run in stays.chunk_by(|one, other| one == other) {
            let start = end;
            end += run.len();
            if run[0] {
                continue;
            }
            let members = old[start].span.cover(old[end - 1].span);
            let before = old[..start].last().map(|it| Span::new(it.span.end(), members.start()));
            let after = old.get(end).map(|it| Span::new(members.end(), it.span.start()));
            let breaks = |gap: Span| self.source.source.slice(gap).contains('\n');
            match (before, after) {
                (Some(before), Some(after)) if breaks(after) && !breaks(before) => {
                    self.delete_code(before.cover(members), true);
                }
                (_, Some(after)) => self.delete_code(members.cover(after), false),
                (Some(before), None) => self.delete_code(before.cover(members), true),
                (None, None) => {}
            }
        }
    }

    /// Deletes all but the comments, each with the layout that follows it.
    pub(super) fn delete_code(&mut self, span: Span, follows_code: bool) {
        let (source, comments) = (&self.source.source, &self.source.comments);
        let first = comments.partition_point(|comment| comment.start() < span.start());
        let mut kept = String::new();
        for comment in comments[first..].iter().take_while(|it| it.end() <= span.end()) {
            let before = source.slice(Span::new(span.start(), comment.start()));
            let after = source.slice(Span::new(comment.end(), span.end()));
            if follows_code && kept.is_empty() {
                kept += &before[before.trim_end().len()..];
            }
            kept += source.slice(*comment);
            kept += &after[..after.len() - after.trim_start().len()];
        }
        self.editor.replace(span, kept);
    }

    /// What goes between a new member and its neighbour: a line break if each has its own line.
    fn separator(&self, old: &[Slot]) -> String {
        let gap = |pair: &[Slot]| {
            self.source.source.slice(Span::new(pair[0].span.end(), pair[1].span.start()))
        };
        let gaps: Vec<&str> = old.windows(2).map(gap).collect();
        match gaps.last() {
            Some(last) if gaps.iter().all(|gap| gap.contains('\n')) => {
                let margin = last.rsplit('\n').next().unwrap_or_default();
                let is_margin = |c: char| matches!(c, ' ' | '\t' | '%' | '!' | '*');
                match margin.chars().all(is_margin) {
                    true => format!(",{}{margin}", self.newline()),
                    false if last.trim() == "," => (*last).to_owned(),
                    false => ", ".to_owned(),
                }
            }
            Some(_) if gaps.iter().all(|&gap| gap == ",") => ",".to_owned(),
            _ => ", ".to_owned(),
        }
    }
}
