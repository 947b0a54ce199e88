//! A name from the terms that the heads have in one place.

use hornflow_ir::internal::model::{Expr, Predicate, PredicateKind};
use hornflow_syntax::TermKind;

use super::{is_plain, is_telling};

pub(super) fn name(predicate: &Predicate, position: usize, heads: &[&Expr]) -> Option<String> {
    let (variables, terms): (Vec<&Expr>, Vec<&Expr>) =
        heads.iter().partition(|term| term.variable().is_some());
    let all = |test: &dyn Fn(&Expr) -> bool| terms.iter().all(|term| test(term));
    let namesake = || {
        let mut names = variables.iter().map(|it| it.name.as_str().trim_start_matches('_'));
        names.find(|name| is_plain(name)).map(str::to_owned)
    };
    let word = |word: &str| Some(word.to_owned());
    let Some(first) = terms.first() else {
        return namesake().or_else(|| from_own_name(predicate, position));
    };
    let is_list = |term: &Expr| term.functor().is_list_cell() || term.kind == TermKind::EmptyList;
    let mut compounds = terms.iter().filter(|term| term.arity > 0);
    let functor_count = compounds.clone().count();
    let functor = compounds.next().filter(|one| compounds.all(|other| other.name == one.name));
    match first.kind {
        _ if all(&is_list) => plural(predicate, &terms).or(word("List")),
        _ if let Some(name) = functor.and_then(|term| from_functor(term)) => Some(name),
        _ if let Some(name) = namesake().filter(|name| is_telling(name)) => Some(name),
        _ if all(&|term| matches!(term.name.as_str(), "true" | "false")) => word("Flag"),
        _ if functor_count == 0
            && let Some(name) = from_own_name(predicate, position) =>
        {
            Some(name)
        }
        TermKind::Number if all(&|term| term.kind == first.kind) => word("Number"),
        TermKind::String if all(&|term| term.kind == first.kind) => word("Text"),
        TermKind::Atom if all(&|term| term.kind == first.kind) => word("Atom"),
        _ => word("Term"),
    }
}

/// A list is named after its elements.
fn plural(predicate: &Predicate, lists: &[&Expr]) -> Option<String> {
    let mut elements = lists.iter().filter_map(|it| predicate.definition.exprs(it.args()).first());
    let singular = elements.find_map(|element| match element.variable() {
        Some(_) => Some(element.name.to_string()).filter(|name| is_telling(name)),
        None => from_functor(element).filter(|_| element.arity > 0 && lists.len() <= 2),
    })?;
    let stem = singular.trim_end_matches(|c: char| c.is_ascii_digit());
    Some(match stem.strip_suffix('y') {
        Some(start) if !start.ends_with(['a', 'e', 'o', 'u']) => format!("{start}ies"),
        _ if stem.ends_with(['s', 'x', 'h']) && !stem.ends_with("th") => format!("{stem}List"),
        _ => format!("{stem}s"),
    })
}

fn from_functor(term: &Expr) -> Option<String> {
    match (term.name.as_str(), term.arity) {
        ("-" | "=", 2) => Some("Pair".to_owned()),
        (name, _) => Some(name.split('_').map(capitalized).collect::<Option<String>>()?)
            .filter(|name| is_telling(name)),
    }
}

/// `colour/1` has a `Colour`, and `code_to_name/2` has a `Code` and a `Name`.
fn from_own_name(predicate: &Predicate, position: usize) -> Option<String> {
    let arity = predicate.visible_arity() as usize;
    let words: Vec<&str> = predicate.name.as_str().split('_').collect();
    let word = match words[..] {
        [.., last] if arity == 1 && predicate.kind != PredicateKind::Function => last,
        [.., from, "to", to] if arity == 2 => [from, to][position.min(1)],
        _ => return None,
    };
    let word = word.trim_end_matches(|c: char| c.is_ascii_digit());
    capitalized(word).filter(|name| is_telling(name))
}

/// None unless the word has only letters and digits.
fn capitalized(word: &str) -> Option<String> {
    let mut letters = word.chars();
    let first = letters.next().into_iter().flat_map(char::to_uppercase);
    word.chars().all(char::is_alphanumeric).then(|| first.chain(letters).collect())
}
