//! The predicates and variables that fit what has been typed.

use hornflow_ir::internal::model::Callee;
use hornflow_syntax::quote_atom;
use lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, CompletionParams, CompletionTextEdit,
    InsertTextFormat, Position, TextEdit,
};

use super::Answer;
use crate::signature::Signature;
use crate::typing::{Name, Typing, is_word};
use crate::view::View;
use crate::visible::Visible;

/// With more, the client asks again after the next letter.
const MOST_ITEMS: usize = 200;

pub fn complete(view: View<'_>, params: CompletionParams) -> Answer<CompletionList> {
    let offset = view.offset(params.text_document_position.position);
    let typing = Typing::at(view.source_file(), offset);
    let word = typing.word();
    // The colon of a `:-` triggers a request too.
    let after_colon = view.text()[..offset as usize].ends_with(':') && word.qualifier.is_none();
    if typing.in_text || after_colon || word.text.starts_with(|it: char| it.is_ascii_digit()) {
        return Ok(CompletionList::default());
    }
    let mut items = Vec::new();
    if word.qualifier.is_none() && !word.text.starts_with(char::is_lowercase) {
        items.extend(variables(view, &typing, &word));
    }
    let mut found = Vec::new();
    if !is_variable(word.text) {
        found = view.visible(offset, word.qualifier, |name| fits(word.text, name));
        found.sort_by_key(|it| !it.name.as_str().starts_with(word.text));
    }
    items.extend(found.iter().take(MOST_ITEMS).filter_map(|it| predicate(view, it, &word)));
    for (rank, item) in items.iter_mut().enumerate() {
        item.sort_text = Some(format!("{rank:04}"));
    }
    Ok(CompletionList { is_incomplete: found.len() > MOST_ITEMS, items })
}

/// Whether a revised view has the answer of a fresh run: no predicate that was edited is offered.
pub fn is_settled(view: View<'_>, position: Position) -> bool {
    let typing = Typing::at(view.source_file(), view.offset(position));
    let mut edited = view.revision.into_iter().flat_map(|it| it.edited(view.program));
    !edited.any(|name| fits(typing.word().text, name.as_str()))
}

/// Whether a name starts with the first letter typed, and has the others in order.
fn fits(typed: &str, name: &str) -> bool {
    let (mut typed, mut rest) = (typed.chars(), name.chars());
    let first = rest.next().filter(|first| first.is_alphabetic());
    first.is_some()
        && typed.next().is_none_or(|letter| first == Some(letter))
        && typed.all(|letter| rest.any(|it| it == letter))
}

fn is_variable(word: &str) -> bool {
    word.starts_with(|first: char| first.is_uppercase() || first == '_')
}

/// Those of the clause, which may not be readable.
fn variables(view: View<'_>, typing: &Typing<'_>, word: &Name<'_>) -> Vec<CompletionItem> {
    let (file, text, cursor) = (view.source_file(), view.text(), word.span.end());
    let whole = view.item_at(cursor).map(|item| file.items[item].span);
    let whole = whole.or(file
        .unreadable
        .iter()
        .copied()
        .find(|it| it.range().contains(&(cursor as usize))));
    let end = whole.map_or(cursor, |span| span.end()) as usize;
    let in_comment = |at: usize| {
        let next = file.comments.partition_point(|comment| comment.end() as usize <= at);
        file.comments.get(next).is_some_and(|comment| comment.start() as usize <= at)
    };
    let start_of = |name: &str| name.as_ptr().addr() - text.as_ptr().addr();
    let mut names: Vec<_> = text[typing.start..end.max(typing.start)]
        .split(|it| !is_word(it))
        .filter(|name| is_variable(name) && *name != "_")
        .filter(|name| start_of(name) != word.span.start() as usize && !in_comment(start_of(name)))
        .collect();
    names.sort_unstable();
    names.dedup();
    let item = |name: &str| CompletionItem {
        label: name.to_owned(),
        kind: Some(CompletionItemKind::VARIABLE),
        text_edit: Some(replacing(view, word, name.to_owned())),
        ..CompletionItem::default()
    };
    names.into_iter().map(item).collect()
}

fn predicate(view: View<'_>, visible: &Visible, word: &Name<'_>) -> Option<CompletionItem> {
    let mut signature = Signature::of(view.program, visible.callee)?;
    signature.name = visible.name;
    let home = match visible.callee {
        Callee::Defined(id) => Some(view.program.predicate(id).module),
        Callee::Builtin(id) => id.get().library,
        _ => None,
    };
    let after = view.text()[word.span.end() as usize..].trim_start_matches(is_word);
    let is_snippet = view.context.client.snippets
        && !signature.parameters.is_empty()
        && !after.starts_with(['(', '/']);
    let mut text = quote_atom(visible.name.as_str()).to_string();
    if is_snippet {
        let placeholder =
            |at: usize| format!("${{{}:{}}}", at + 1, escaped(&signature.parameter_name(at)));
        let placeholders: Vec<_> = (0..signature.parameters.len()).map(placeholder).collect();
        text = format!("{}({})", escaped(&text), placeholders.join(", "));
    }
    Some(CompletionItem {
        label: signature.indicator(),
        kind: Some(CompletionItemKind::FUNCTION),
        detail: Some(match home {
            Some(home) => format!("{}  ({home})", signature.text()),
            None => signature.text(),
        }),
        filter_text: Some(visible.name.to_string()),
        insert_text_format: is_snippet.then_some(InsertTextFormat::SNIPPET),
        text_edit: Some(replacing(view, word, text)),
        ..CompletionItem::default()
    })
}

fn replacing(view: View<'_>, word: &Name<'_>, text: String) -> CompletionTextEdit {
    CompletionTextEdit::Edit(TextEdit::new(view.range(word.span), text))
}

/// Text for a snippet.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('$', "\\$").replace('}', "\\}")
}
