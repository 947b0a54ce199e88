//! `name/arity` in the prose of comments, which PlDoc turns into links, and `name(…)` in the
//! comment above a Mercury declaration.

use hornflow_ir::Language;
use hornflow_ir::internal::model::{Callee, FileId, PredId};
use hornflow_ir::internal::refs::{Reference, ReferenceKind};
use hornflow_syntax::{Span, quote_atom};

use super::Signature;
use crate::patch::{Patch, comment_above};
use crate::rewriter::Rewriter;

impl<'p> Rewriter<'p> {
    /// Updates the mentions in the files that refer to a predicate and know it by its name.
    pub(crate) fn write_mentions(
        &self,
        patch: &mut Patch<'p>,
        id: PredId,
        signature: &Signature,
        references: &[&Reference],
    ) {
        let predicate = self.program.predicate(id);
        let (old_arity, new_arity) = (predicate.arity as usize, signature.args.len());
        if signature.name.is_none() && old_arity == new_arity {
            return;
        }
        let old_name = quote_atom(predicate.name.as_str());
        let new_name = quote_atom(signature.name.unwrap_or(predicate.name).as_str());
        if predicate.language == Language::Mercury && signature.name.is_some() {
            for declaration in references.iter().filter(|it| it.kind == ReferenceKind::Template) {
                let file = patch.file(declaration.place.file, id);
                let comment = comment_above(file.source, self.clause_of(declaration).1);
                let heads = self.mentions(id, declaration.place.file, &format!("{old_name}("));
                for head in
                    heads.into_iter().filter(|&it| comment.is_some_and(|all| all.contains(it)))
                {
                    file.edit_comment(Span::new(head.start(), head.end() - 1), &new_name);
                }
            }
        }
        let forms = [("/", 0), ("//", 2)].into_iter();
        for (slash, hidden) in forms.filter(|&(_, hidden)| hidden <= old_arity.min(new_arity)) {
            let old = format!("{old_name}{slash}{}", old_arity - hidden);
            let new = format!("{new_name}{slash}{}", new_arity - hidden);
            for own in references.chunk_by(|one, other| one.place.file == other.place.file) {
                let file = own[0].place.file;
                for span in self.mentions(id, file, &old) {
                    if own.binary_search_by_key(&span.start(), |it| it.name.start()).is_err() {
                        patch.file(file, id).edit_comment(span, &new);
                    }
                }
            }
        }
    }

    fn mentions(&self, id: PredId, file: FileId, indicator: &str) -> Vec<Span> {
        let (predicate, names) = (self.program.predicate(id), &self.program.names);
        let is_known = match predicate.language {
            Language::Mercury => file == predicate.place.file,
            _ => names.of_file(file).is_some_and(|namespace| {
                names.bound(namespace, predicate.name, predicate.arity) == Some(Callee::Defined(id))
            }),
        };
        let (source, mut found) = (self.program.project.file(file), Vec::new());
        let is_word = |c: char| c.is_alphanumeric() || c == '_';
        for comment in &source.comments {
            let text = source.source.slice(*comment);
            for (at, _) in text.match_indices(indicator) {
                let (before, after) = (&text[..at], &text[at + indicator.len()..]);
                let module =
                    before.strip_suffix(':').and_then(|it| it.rsplit(|c| !is_word(c)).next());
                let is_meant = match module {
                    Some(module) => module == predicate.module.as_str(),
                    None => is_known && !before.ends_with(|c| is_word(c) || c == '/'),
                };
                if is_meant && !(indicator.ends_with(is_word) && after.starts_with(is_word)) {
                    let start = comment.start() + at as u32;
                    found.push(Span::new(start, start + indicator.len() as u32));
                }
            }
        }
        found
    }
}
