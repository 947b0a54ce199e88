//! What the names of variables say.

use hornflow_syntax::Symbol;
use smallvec::SmallVec;

/// Words that mark the value before a change, each with one that marks the value after it.
const OLD_AND_NEW: [(&str, &str); 10] = [
    ("in", "out"),
    ("input", "output"),
    ("old", "new"),
    ("prev", "next"),
    ("before", "after"),
    ("initial", "final"),
    ("", "new"),
    ("", "out"),
    ("old", ""),
    ("in", ""),
];

/// A name in lower-case words, and the number at its end.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Name {
    words: SmallVec<[Symbol; 3]>,
    number: Option<u32>,
}

impl Name {
    /// Splits `RevList0`, `Rev_List_0` and `rev_list0` alike.
    pub fn new(name: Symbol) -> Name {
        let text = name.as_str().trim_matches('_');
        let stem = text.trim_end_matches(|c: char| c.is_ascii_digit());
        let mut name = Name { words: SmallVec::new(), number: text[stem.len()..].parse().ok() };
        for part in stem.split(|c: char| !c.is_alphanumeric()).filter(|part| !part.is_empty()) {
            let (mut word, mut chars) = (String::new(), part.chars().peekable());
            let mut after_lower = false;
            while let Some(c) = chars.next() {
                let before_lower = chars.peek().is_some_and(|&it| it.is_lowercase() && it != 's');
                if c.is_uppercase() && !word.is_empty() && (after_lower || before_lower) {
                    name.words.push(Symbol::new(&std::mem::take(&mut word)));
                }
                word.extend(c.to_lowercase());
                after_lower = !c.is_uppercase();
            }
            name.words.push(Symbol::new(&word));
        }
        name
    }

    pub fn last_word(&self) -> Option<Symbol> {
        self.words.last().copied()
    }

    pub fn ends_in(&self, words: &[&str]) -> bool {
        self.last_word().is_some_and(|last| words.contains(&last.as_str()))
    }

    pub fn number(&self) -> Option<u32> {
        self.number
    }

    pub fn letter(&self) -> Option<u8> {
        match self.words[..] {
            [word] if let &[letter] | &[letter, b's'] = word.as_str().as_bytes() => Some(letter),
            _ => None,
        }
    }

    pub fn is_plural(&self) -> bool {
        self.last_word().is_some_and(|word| word.as_str().len() > 1 && word.as_str().ends_with('s'))
    }

    /// `S0` and `S`, `ListIn` and `ListOut`, or `Tree` and `NewTree`.
    pub fn is_old_of(&self, new: &Name) -> bool {
        if self.words.is_empty() || new.words.is_empty() {
            return false;
        }
        if self.words == new.words {
            return self.number.is_some() && new.number.is_none();
        }
        OLD_AND_NEW.iter().any(|&(before, after)| {
            self.without(before).is_some_and(|stem| Some(stem) == new.without(after))
        })
    }

    /// `X1` and `X2`, or `X` and `X1`.
    pub fn is_numbered_before(&self, other: &Name) -> bool {
        self.words == other.words
            && self.number < other.number
            && (self.number, other.number) != (None, Some(0))
    }

    /// `Xs` and `XsTail`, or `X` and `Xs`.
    pub fn is_extended_by(&self, other: &Name) -> bool {
        match (&self.words[..], &other.words[..]) {
            ([], _) => false,
            ([own], [longer]) => own != longer && longer.as_str().starts_with(own.as_str()),
            (own, longer) => own != longer && (longer.starts_with(own) || longer.ends_with(own)),
        }
    }

    pub fn shares_a_word(&self, other: &Name) -> bool {
        self.words.iter().any(|word| other.words.contains(word))
    }

    /// Where a predicate's name has the last word of this one that it has at all, and whether that
    /// is at its end. A plural or an abbreviation will do.
    pub fn place_in(&self, predicate: &Name) -> Option<(usize, bool)> {
        let alike = |one: &str, other: &str| {
            let (one, other) = (one.trim_end_matches('s'), other.trim_end_matches('s'));
            one == other
                || one.len().min(other.len()) > 2 && {
                    one.starts_with(other) || other.starts_with(one)
                }
        };
        let place = |word: &Symbol| {
            predicate.words.iter().position(|other| alike(word.as_str(), other.as_str()))
        };
        self.words.iter().rev().find_map(place).map(|at| (at, at + 1 == predicate.words.len()))
    }

    /// The words other than `mark`, if that is the first or the last, or empty.
    fn without(&self, mark: &str) -> Option<&[Symbol]> {
        match &self.words[..] {
            all if mark.is_empty() => Some(all),
            [rest @ .., last] if last.as_str() == mark => Some(rest),
            [first, rest @ ..] if first.as_str() == mark => Some(rest),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn state_pairs_are_known_in_every_spelling() {
        let is_pair =
            |old, new| Name::new(Symbol::new(old)).is_old_of(&Name::new(Symbol::new(new)));
        let pairs = [("S0", "S"), ("_Acc_0", "Acc"), ("DBIn", "DBOut"), ("Old_Map", "New_Map")];
        for (old, new) in pairs.into_iter().chain([("In", "Out"), ("Tree", "NewTree")]) {
            assert!(is_pair(old, new) && !is_pair(new, old), "{old}, {new}");
        }
        for (old, new) in [("S0", "T"), ("ListIn", "SetOut"), ("Main", "Out"), ("_", "New")] {
            assert!(!is_pair(old, new), "{old}, {new}");
        }
    }
}
