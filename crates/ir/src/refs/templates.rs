//! The predicates that templates describe, in declarations and in PlDoc comments.

use hornflow_syntax::{Span, Symbol};

use super::reference::{Reference, ReferenceKind, Slots};
use super::resolver::Resolver;
use crate::front::prolog::pldoc::Template;
use crate::front::prolog::{NamespaceId, Region};
use crate::model::definition::Callee;
use crate::model::origin::Place;
use crate::model::predicate::PredId;

impl Resolver<'_> {
    /// The predicate that a template with this many arguments describes.
    pub(super) fn described(
        &self,
        from: NamespaceId,
        name: Symbol,
        written: u32,
        is_grammar: bool,
    ) -> Option<PredId> {
        let find = |arity| self.names.bound(from, name, arity)?.defined();
        // The `//` is often left out.
        let nonterminal =
            || find(written + 2).filter(|&id| self.predicate(id).visible_arity() == written);
        if is_grammar { find(written + 2) } else { find(written).or_else(nonterminal) }
    }

    /// The references in the comments of the file that these regions make up.
    pub(super) fn documented(&self, regions: &[Region]) -> Vec<Reference> {
        let (file, source) = (regions[0].file, self.project.file(regions[0].file));
        if !source.role.is_reported() {
            return Vec::new();
        }
        let reference = |template: &Template| {
            let Template { module, name, grammar, ref args, span } = *template;
            let item = source.item_at(span.start()) as u32;
            let region =
                regions.iter().find(|region| region.items.contains(&item)).or(regions.last())?;
            let home = match module {
                Some(module) => self.module(region.namespace, module).known()?,
                None => region.namespace,
            };
            let id = self.described(home, name, args.len() as u32, grammar)?;
            let slots = Slots::Comment(args.iter().map(|arg| arg.span).collect::<Option<_>>()?);
            let after_module =
                module.map_or(0, |_| source.source.slice(span).find(':').map_or(0, |at| at + 1));
            let start = span.start() + after_module as u32;
            let start = start
                + source.source.slice(Span::new(start, span.end())).find(name.as_str()).unwrap_or(0)
                    as u32;
            let name = Span::new(start, span.end().min(start + name.as_str().len() as u32));
            let place = Place { file, span };
            let blank = Reference::new(
                Callee::Defined(id),
                self.predicate(id).arity,
                ReferenceKind::Template,
                place,
            );
            Some(Reference { name, slots, ..blank })
        };
        source.templates.iter().filter_map(reference).collect()
    }
}
