//! What stands at an offset: a variable, or the name of a predicate.

use hornflow_ir::internal::mercury::is_state_pair;
use hornflow_ir::internal::model::{Callee, PredId};
use hornflow_ir::internal::refs::{Reference, ReferenceKind, Revision, Slots, each_variable};
use hornflow_ir::{Language, Program};
use hornflow_syntax::{Span, Symbol, Term};

use crate::view::View;

/// Whether an offset is in a span or at its end.
pub fn touches(span: Span, offset: u32) -> bool {
    span.contains(Span::new(offset, offset))
}

/// One variable of one clause.
pub struct Variable<'a> {
    pub name: Symbol,
    /// The index of the clause in its file's items.
    pub item: usize,
    pub clause: Term<'a>,
    /// The occurrence at the cursor.
    pub span: Span,
    /// All of them, in text order.
    pub occurrences: Vec<Span>,
}

/// An argument as it is written.
#[derive(Clone, Copy)]
pub struct Argument {
    pub span: Span,
    pub position: usize,
    /// In Mercury, `!X` stands for two.
    pub width: usize,
}

impl<'a> View<'a> {
    /// The index of the clause or directive at an offset.
    pub fn item_at(self, offset: u32) -> Option<usize> {
        let items = &self.source_file().items;
        let index = items.partition_point(|item| item.span.start() <= offset).checked_sub(1)?;
        touches(items[index].span, offset).then_some(index)
    }

    pub fn variable_at(self, offset: u32) -> Option<Variable<'a>> {
        let (file, item) = (self.source_file(), self.item_at(offset)?);
        let (clause, mut all) = (file.term(&file.items[item]), Vec::new());
        each_variable(clause, &mut |term, number| all.push((term, number)));
        let &(term, number) = all.iter().find(|(term, _)| touches(term.span(), offset))?;
        let same = all.iter().filter(|(_, other)| *other == number);
        let mut occurrences: Vec<_> = same.map(|(term, _)| term.span()).collect();
        occurrences.sort_unstable();
        Some(Variable { name: term.name(), item, clause, span: term.span(), occurrences })
    }

    /// The references whose names start in a span, in text order.
    pub fn references_in(self, span: Span) -> impl Iterator<Item = &'a Reference> + Clone {
        let program = self.program;
        let inside = match self.revision.filter(|it| it.file == self.file) {
            Some(Revision { references, .. }) => {
                let before = |offset| references.partition_point(|it| it.name.start() < offset);
                &references[before(span.start())..before(span.end())]
            }
            None => program.refs().inside(self.place(span)),
        };
        inside.iter().filter(move |it| is_written(program, it))
    }

    pub fn all_references(self) -> impl Iterator<Item = &'a Reference> + Clone {
        self.references_in(Span::new(0, self.text().len() as u32))
    }

    /// The reference whose name is at an offset. The arity of an indicator counts as its name.
    pub fn reference_at(self, offset: u32) -> Option<&'a Reference> {
        let source = &self.source_file().source;
        let line = source.line_span(source.line(offset));
        let is_there = |it: &&Reference| match it.kind {
            ReferenceKind::Indicator => touches(it.place.span, offset),
            _ => touches(it.name, offset),
        };
        let there = self.references_in(line).filter(is_there);
        there.min_by_key(|it| (it.name.end() == offset, it.name.range().len(), it.doubt.is_some()))
    }

    /// The references to what one reference means, in text order and each place once.
    pub fn references_like(self, reference: &Reference) -> Vec<&'a Reference> {
        let (refs, callee) = (self.program.refs(), reference.callee);
        let mut found: Vec<_> = match callee {
            Callee::Defined(id) => self.references_to(id).collect(),
            Callee::Variable => Vec::new(),
            _ => self
                .with_revised(refs.all())
                .filter(|it| (it.callee, it.arity) == (callee, reference.arity))
                .collect(),
        };
        found.dedup_by_key(|it| (it.place.file, it.name));
        found
    }

    pub fn references_to(self, id: PredId) -> impl Iterator<Item = &'a Reference> + Clone {
        let program = self.program;
        let all = self.with_revised(program.refs().to(id));
        all.filter(move |it| it.callee == Callee::Defined(id) && is_written(program, it))
    }

    /// Some of the program's references in text order, with all of a revised file's in their place.
    fn with_revised(
        self,
        old: impl Iterator<Item = &'a Reference> + Clone,
    ) -> impl Iterator<Item = &'a Reference> + Clone {
        let file = self.revision.map(|it| it.file);
        let is_before = move |it: &&Reference| file.is_some_and(|file| it.place.file < file);
        let revised = self.revision.into_iter().flat_map(|it| &it.references);
        let after = old.clone().skip_while(is_before).filter(move |it| Some(it.place.file) != file);
        old.take_while(is_before).chain(revised).chain(after)
    }

    /// Where a predicate is defined: its first clause in each file, or else where it is declared.
    pub fn definitions(self, id: PredId) -> Vec<&'a Reference> {
        let of_kind =
            |kind| self.references_to(id).filter(move |it| it.kind == kind && !it.skipped);
        let mut heads: Vec<_> = of_kind(ReferenceKind::Head).collect();
        heads.dedup_by_key(|it| it.place.file);
        if heads.is_empty() {
            let declared = self.program.predicate(id).place;
            let is_there =
                |it: &&Reference| it.place.file == declared.file && declared.span.contains(it.name);
            heads.extend(
                self.references_to(id).find(is_there).or(of_kind(ReferenceKind::Template).next()),
            );
        }
        heads
    }

    /// The arguments that a reference writes out.
    pub fn arguments(self, reference: &Reference) -> Vec<Argument> {
        let file = self.program.project.file(reference.place.file);
        let slots: Vec<(Span, usize)> = match &reference.slots {
            Slots::Comment(spans) => spans.iter().map(|&span| (span, 1)).collect(),
            Slots::Terms(ids) => {
                let is_pair = |term| file.language == Language::Mercury && is_state_pair(term);
                let terms = ids.iter().map(|&id| file.terms.get(id));
                terms.map(|term| (term.outer_span(), 1 + usize::from(is_pair(term)))).collect()
            }
        };
        let numbered = slots.into_iter().scan(0, |next, (span, width)| {
            *next += width;
            Some(Argument { span, position: *next - width, width })
        });
        numbered.collect()
    }
}

/// False for the entries by which Mercury's front end only records a doubt about some text.
fn is_written(program: &Program, reference: &Reference) -> bool {
    reference.doubt.is_none()
        || reference.term.is_some()
        || reference.kind != ReferenceKind::Indicator
        || program.project.file(reference.place.file).language != Language::Mercury
}
