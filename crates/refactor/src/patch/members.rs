//! The members of export lists, import lists and declarations.

use hornflow_syntax::{Span, Symbol, Term, TermId};

use super::slot::{Piece, Slot};
use super::verify::Intended;
use super::{FilePatch, ancestors};

/// What leaves one list or conjunction, and what joins it.
#[derive(Default)]
pub(super) struct Members {
    removed: Vec<TermId>,
    added: Vec<String>,
}

impl FilePatch<'_> {
    /// Takes out of a list or conjunction the member that holds `term`, such as `name/2 as other`.
    /// A list may be left empty. A declaration that has no other member is deleted.
    pub fn remove_member(&mut self, term: Term<'_>) {
        self.note(term.span());
        let mut path = ancestors(self.source, term);
        path.push(term);
        let Some(cell) = path[..path.len() - 1].iter().rposition(|&outer| is_cell(outer)) else {
            return self.delete_item(self.source.item_at(term.span().start()));
        };
        let continues = |at: &usize| {
            let (outer, inner) = (path[at - 1], path[*at]);
            outer.functor() == inner.functor() && outer.arg(1).id() == inner.id()
        };
        let first = cell - (1..=cell).rev().take_while(continues).count();
        self.members.entry(path[first].id()).or_default().removed.push(path[cell + 1].id());
    }

    /// Appends to a list that is written out, or to `[]`.
    pub fn add_member(&mut self, list: Term<'_>, text: &str) {
        self.note(list.span());
        self.members.entry(list.id()).or_default().added.push(text.to_owned());
    }

    pub(super) fn write_members(&mut self) {
        for (first, members) in std::mem::take(&mut self.members) {
            self.write_one_sequence(self.source.terms.get(first), &members);
        }
    }

    fn write_one_sequence(&mut self, first: Term<'_>, Members { removed, added }: &Members) {
        let (mut cells, mut end) = (Vec::new(), first);
        while is_cell(end) && end.name() == first.name() {
            cells.push(end);
            end = end.arg(1);
        }
        let is_list = !first.is(",", 2);
        let all = cells.iter().map(|cell| cell.arg(0)).chain((!is_list).then_some(end));
        let old: Vec<Slot> = all.map(Slot::argument).collect();
        let stays = |slot: &Slot| slot.term.is_some_and(|term| !removed.contains(&term));
        let kept = old.iter().copied().filter(stays).map(Piece::Old);
        let new: Vec<Piece> = kept.chain(added.iter().cloned().map(Piece::New)).collect();
        match (&old[..], &new[..]) {
            (_, []) if !is_list => {
                return self.delete_item(self.source.item_at(first.span().start()));
            }
            ([], _) => self.editor.replace(first.span(), format!("[{}]", added.join(", "))),
            (_, []) => {
                self.delete_code(
                    Span::new(first.span().start() + 1, first.span().end() - 1),
                    false,
                );
            }
            _ => self.write_sequence(&old, &new),
        }

        let last_kept = old.iter().rposition(stays);
        for (index, cell) in cells.iter().enumerate() {
            if !stays(&old[index]) {
                self.intended.insert(cell.id(), Intended::Old(cell.arg(1).id()));
            } else if !is_list && last_kept == Some(index) {
                self.intended.insert(cell.id(), Intended::Old(cell.arg(0).id()));
            }
        }
        for text in added.iter().rev() {
            let parts = vec![Intended::Text(text.clone()), self.take_intended(end.id())];
            self.intended.insert(end.id(), Intended::Compound(Symbol::LIST_CELL, parts));
        }
    }
}

fn is_cell(term: Term<'_>) -> bool {
    term.is("[|]", 2) || term.is(",", 2)
}
