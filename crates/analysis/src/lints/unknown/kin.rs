//! Whether two names that differ stand for one predicate.

use super::DISTINCTIVE;

/// A name without its letter case, its gaps, and the digits that end it.
pub(super) fn letters(name: &str) -> impl Iterator<Item = u8> {
    let name = name.trim_end_matches(|c: char| c.is_ascii_digit() || c == '_');
    name.bytes().filter(|&it| it != b'_').map(|it| it.to_ascii_lowercase())
}

/// `isOpen` and `is_open`, or `walk_` and `walk`. `step1` and `step2` are names of their own.
pub(super) fn is_restyled(one: &str, other: &str) -> bool {
    let is_numbered = |name: &str| name.ends_with(|c: char| c.is_ascii_digit());
    one != other && letters(one).eq(letters(other)) && !(is_numbered(one) && is_numbered(other))
}

/// Whether two names share several words, and differ by one that is added, dropped or replaced.
pub(super) fn is_one_word_apart(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(|it| Vec::from_iter(it.split('_')));
    one.len().max(other.len()) > 2 && strsim::generic_damerau_levenshtein(&one, &other) == 1
}

/// `save_` beside `save`, and `step2` beside `step1`, are names of their own.
pub(super) fn is_own_name(one: &str, other: &str) -> bool {
    let is_mark = |c: char| c.is_ascii_digit() || matches!(c, '_' | '$');
    one.trim_matches(is_mark) == other.trim_matches(is_mark)
}

/// Whether two names differ by one edit, which leaves their last letter and the first of each word.
/// `get_x` and `set_x` do not. Two letters may change places anywhere.
pub(super) fn is_inner_edit(one: &str, other: &str) -> bool {
    let initials = |name: &str| Vec::from_iter(name.split('_').filter_map(|it| it.bytes().next()));
    let moves_gap = one.replace('_', "") == other.replace('_', "");
    let keeps_ends = || {
        one.bytes().last() == other.bytes().last()
            && (moves_gap || initials(one) == initials(other))
    };
    let is_turned = || {
        one.len() >= DISTINCTIVE
            && strsim::hamming(one, other) == Ok(2)
            && !one.contains(|c: char| c.is_ascii_digit())
    };
    strsim::osa_distance(one, other) == 1 && (keeps_ends() || is_turned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn style_and_single_words_make_kin() {
        assert!(is_restyled("isOpen", "is_open") && is_restyled("walk0", "walk"));
        assert!(!is_restyled("step1", "step2") && !is_restyled("walk", "walks"));
        assert!(is_one_word_apart("read_row", "read_one_row"));
        assert!(!is_one_word_apart("read_row", "write_row"));
    }
}
