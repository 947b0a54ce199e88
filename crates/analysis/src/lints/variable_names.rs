//! What the name of a variable tells.

use hornflow_ir::internal::model::Expr;

/// The name of a variable without the marks that say it is unused, or a state variable.
pub(super) fn bare(term: &Expr) -> Option<&'static str> {
    let name = term.variable().map(|_| term.name.as_str())?;
    Some(&name[name.bytes().position(|it| !matches!(it, b'!' | b'.' | b':' | b'_'))?..])
}

/// A name without the number that tells its versions apart.
pub(super) fn stem(name: &str) -> &str {
    let last = name.bytes().rposition(|it| !it.is_ascii_digit() && it != b'_');
    &name[..last.map_or(0, |at| at + 1)]
}

/// The number at the end of a name.
pub(super) fn number(name: &str) -> Option<u32> {
    name[name.trim_end_matches(|c: char| c.is_ascii_digit()).len()..].parse().ok()
}

/// Whether two names differ only in their first or their last letter, as `Xs` and `Ys` do.
pub(super) fn are_alike(one: &str, other: &str) -> bool {
    let (one, other) = (one.as_bytes(), other.as_bytes());
    let rest = one.len().saturating_sub(1);
    one.len() == other.len() && rest > 0 && (one[1..] == other[1..] || one[..rest] == other[..rest])
}

/// Whether a stem tells a role, as `From` and `URL` do and `X` or `Ys` do not.
pub(super) fn is_telling(stem: &str) -> bool {
    stem.len() > 3
        || is_acronym(stem)
        || stem.trim_end_matches('s').chars().skip(1).any(char::is_lowercase)
}

pub(super) fn is_acronym(stem: &str) -> bool {
    stem.len() == 3 && stem.bytes().all(|it| it.is_ascii_uppercase())
}

/// The words of a stem in `CamelCase` or `Snake_case`.
pub(super) fn words(mut stem: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        stem = stem.trim_start_matches('_');
        let mut pairs = stem.char_indices().skip(1).zip(stem.chars());
        let end =
            pairs.find(|&((_, c), before)| c == '_' || c.is_uppercase() && !before.is_uppercase());
        let (word, rest) = stem.split_at(end.map_or(stem.len(), |((at, _), _)| at));
        stem = rest;
        (!word.is_empty()).then_some(word)
    })
}

/// What the versions of one value share: `State` for `State0`, `NewState` and `State_Out`.
pub(super) fn family(name: &str) -> &str {
    let stem = stem(name);
    let starts_word = |rest: &&str| rest.starts_with(|c: char| c.is_uppercase() || c == '_');
    let prefixed = ["New", "Next", "Old", "Updated"].iter().find_map(|it| stem.strip_prefix(it));
    let suffixed =
        || ["In", "Out", "New", "_in", "_out"].iter().find_map(|it| stem.strip_suffix(it));
    let rest = prefixed.filter(starts_word).or_else(suffixed).map(|rest| rest.trim_matches('_'));
    rest.filter(|rest| !rest.is_empty()).unwrap_or(stem)
}

/// Whether a stem speaks of several things: `Items`, `Xs`, `NameList`.
pub(super) fn is_plural(stem: &str) -> bool {
    let singular = ["ss", "us", "is", "Pos", "Alias", "Res", "Lhs", "Rhs"];
    stem.ends_with("List") || stem.ends_with('s') && !singular.iter().any(|it| stem.ends_with(it))
}

/// Whether one stem names several of the other, as `Entries` and `EntryList` do of `Entry` and `E`.
pub(super) fn is_plural_of(many: &str, single: &str) -> bool {
    let root = single.strip_suffix('y').and_then(|it| many.strip_prefix(it));
    let is_initial =
        single.len() == 1 && many.len() > 3 && many.starts_with(single) && is_plural(many);
    is_initial
        || root == Some("ies")
        || matches!(many.strip_prefix(single), Some("s" | "es" | "List" | "_List"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_split_into_words_and_families() {
        assert_eq!(words("InStream_URL").collect::<Vec<_>>(), ["In", "Stream", "URL"]);
        assert_eq!(words("Été").collect::<Vec<_>>(), ["Été"]);
        assert_eq!(["State0", "NewState", "State_Out"].map(family), ["State"; 3]);
        assert_eq!(["Out", "Newton", "S12"].map(family), ["Out", "Newton", "S"]);
    }
}
