//! Blocks the predicates whose names may be made or looked up at run time, and then called.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_syntax::Symbol;
use rayon::prelude::*;

use super::data::LONGEST_WORD;
use super::escapes::nearby;
use super::facts::Facts;
use super::finding::Lookup;
use super::modules::Modules;
use super::observations::Observations;
use super::obstacle::ObstacleKind;
use hornflow_ir::internal::refs::Module;

/// Of shorter constants there are so many that any name could be made of them, so they count only
/// in the modules that make and define the name.
const SHORTEST_SHARED_WORD: usize = 3;

type Pattern = [Option<Symbol>];

pub(super) fn block(modules: &Modules<'_>, observed: &Observations, facts: &mut Facts) {
    let Some(anywhere) = observed.everywhere.opens else { return };
    block_looked_up(modules, observed, facts);
    let _span = tracing::debug_span!("names").entered();
    let names = Names::new(modules, observed, anywhere);
    let found: Vec<_> = (0..modules.members.len())
        .into_par_iter()
        .flat_map_iter(|index| names.made_for(NamespaceId::new(index), facts))
        .collect();
    for (id, place, because) in found {
        facts.obstruct(id, ObstacleKind::BuiltName.at(place).because(Some(because)));
    }
}

fn block_looked_up(modules: &Modules<'_>, observed: &Observations, facts: &mut Facts) {
    let openings = nearby(modules, observed, |habits| habits.opens);
    let mut done = HashSet::new();
    for &(namespace, Lookup { module, arity, only_exports }, place) in &observed.lookups {
        let because @ Some(_) = openings[namespace.index()] else { continue };
        let (around, whole) = match module {
            Module::Known(module) => (module, false),
            Module::Any => (namespace, true),
            Module::Outside => continue,
        };
        if !done.insert((around, whole, arity, only_exports)) {
            continue;
        }
        for &id in &modules.neighbours[around.index()] {
            for &member in &modules.members[id.index()] {
                let is_imported = || {
                    modules.program.predicate(member).is_public()
                        && !modules.loaders[around.index()].contains(&id)
                };
                let is_visible = if only_exports {
                    (whole || id == around) && modules.program.predicate(member).exported
                } else {
                    whole || id == around || is_imported()
                };
                if is_visible
                    && arity.is_none_or(|arity| arity == modules.program.predicate(member).arity)
                {
                    facts.obstruct(member, ObstacleKind::BuiltName.at(place).because(because));
                }
            }
        }
    }
}

struct Names<'a> {
    modules: &'a Modules<'a>,
    observed: &'a Observations,
    anywhere: Place,
    /// The constants of each namespace, in lower case.
    words: Vec<HashSet<Cow<'static, str>>>,
    shared_words: HashSet<Cow<'static, str>>,
    /// The distinct patterns of each namespace.
    patterns: Vec<Vec<(&'a Pattern, Place)>>,
    /// The telling patterns of all namespaces, by the first two bytes of their longest text.
    by_text: HashMap<&'static [u8], Vec<(&'a Pattern, Place)>>,
}

impl<'a> Names<'a> {
    fn new(modules: &'a Modules<'a>, observed: &'a Observations, anywhere: Place) -> Names<'a> {
        let lowered = |namespace| observed.words(namespace).map(lowercase).collect();
        let words: Vec<HashSet<Cow<'_, str>>> =
            (0..modules.members.len()).into_par_iter().map(lowered).collect();
        let shared_words = words
            .iter()
            .flatten()
            .filter(|word| word.len() >= SHORTEST_SHARED_WORD)
            .cloned()
            .collect();
        let distinct = |all: &mut dyn Iterator<Item = (&'a Pattern, Place)>| {
            let mut done = HashSet::new();
            all.filter(|&(pattern, _)| done.insert(pattern)).collect::<Vec<_>>()
        };
        let patterns: Vec<_> = observed
            .joins
            .iter()
            .map(|joins| distinct(&mut joins.iter().map(|(pattern, place)| (&**pattern, *place))))
            .collect();
        let mut by_text: HashMap<_, Vec<_>> = HashMap::new();
        for (pattern, place) in distinct(&mut patterns.iter().flatten().copied()) {
            let longest = pattern
                .iter()
                .flatten()
                .map(|text| text.as_str().as_bytes())
                .max_by_key(|text| text.len());
            if let Some(key) =
                longest.and_then(|text| text.get(..2)).filter(|_| is_telling(pattern))
            {
                by_text.entry(key).or_default().push((pattern, place));
            }
        }
        Names { modules, observed, anywhere, words, shared_words, patterns, by_text }
    }

    /// The predicates of a namespace whose names may be made, with where, and where they are called.
    fn made_for(&self, home: NamespaceId, facts: &Facts) -> Vec<(PredId, Place, Place)> {
        let (program, habits) = (self.modules.program, &self.observed.habits[home.index()]);
        let is_named = self.shared_words.contains(program.names.name(home).as_str());
        let cut = habits.cuts.zip(habits.opens).map(|places| (places, self.parts_of_words(home)));
        let is_open = |&&id: &&PredId| {
            facts.of(id).obstacles.first().is_none_or(|known| known.kind >= ObstacleKind::BuiltName)
        };
        let mut found = Vec::new();
        for &id in self.modules.members[home.index()].iter().filter(is_open) {
            let own = program.predicate(id).name;
            let names = program.names.aliases(own).chain([own]);
            for name in names.map(Symbol::as_str) {
                let by_cutting = || {
                    cut.as_ref().filter(|(_, ends)| ends.contains(name)).map(|&(places, _)| places)
                };
                let from_afar = || {
                    (is_named || self.modules.program.predicate(id).is_public())
                        .then(|| self.joined_anywhere(name))
                        .flatten()
                };
                let places = self.joined_nearby(home, name).or_else(by_cutting).or_else(from_afar);
                found.extend(places.map(|(place, because)| (id, place, because)));
            }
        }
        found
    }

    /// The names of a namespace's predicates that one of its constants starts or ends with, or holds
    /// between separators.
    fn parts_of_words(&self, home: NamespaceId) -> HashSet<&'static str> {
        let members = self.modules.members[home.index()].iter();
        let names: HashSet<_> =
            members.map(|&id| self.modules.program.predicate(id).name.as_str()).collect();
        let mut parts = HashSet::new();
        for word in self.observed.words(home.index()) {
            let ends = word.char_indices().flat_map(|(at, _)| [&word[..at], &word[at..]]);
            let inner = word.split(|c: char| !c.is_alphanumeric());
            parts.extend(
                ends.chain(inner).filter(|part| part.len() < word.len() && names.contains(part)),
            );
        }
        parts
    }

    fn joined_nearby(&self, home: NamespaceId, name: &str) -> Option<(Place, Place)> {
        let opens = |id: NamespaceId| self.observed.habits[id.index()].opens;
        self.modules.neighbours[home.index()].iter().find_map(|&maker| {
            let because = opens(maker).or(opens(home));
            let is_word = |part: &str| {
                [maker, home].iter().any(|id| self.words[id.index()].contains(part))
                    || (maker == home && self.shared_words.contains(part))
            };
            let mut is_spelled = None;
            let matching = self.patterns[maker.index()].iter().find(|(pattern, _)| {
                if **pattern == [None] {
                    return because.is_some() && is_word(&lowercase(name));
                }
                matches(pattern, name)
                    && (is_telling(pattern)
                        || (because.is_some()
                            && *is_spelled.get_or_insert_with(|| spells(name, is_word))))
            });
            matching.map(|&(_, place)| (place, because.unwrap_or(self.anywhere)))
        })
    }

    fn joined_anywhere(&self, name: &str) -> Option<(Place, Place)> {
        let candidates =
            name.as_bytes().windows(2).filter_map(|key| self.by_text.get(key)).flatten();
        let mut matching = candidates.filter(|(pattern, _)| matches(pattern, name));
        let (_, place) = matching.find(|(pattern, _)| {
            spells(name, |part| {
                self.shared_words.contains(part)
                    || pattern.iter().flatten().any(|text| text.as_str() == part)
            })
        })?;
        Some((*place, self.anywhere))
    }
}

fn lowercase(text: &str) -> Cow<'_, str> {
    if text.chars().any(char::is_uppercase) { text.to_lowercase().into() } else { text.into() }
}

/// Whether a pattern has enough text of its own to point at the names that it matches.
fn is_telling(pattern: &Pattern) -> bool {
    pattern
        .iter()
        .flatten()
        .flat_map(|text| text.as_str().chars())
        .filter(|c| c.is_alphanumeric())
        .count()
        >= 2
}

fn matches(pattern: &Pattern, mut name: &str) -> bool {
    let mut after_hole = false;
    for (index, part) in pattern.iter().enumerate() {
        let Some(text) = part.map(Symbol::as_str) else {
            after_hole = true;
            continue;
        };
        if after_hole && pattern[index..].iter().all(Option::is_some) {
            let tail = pattern[index..].iter().rev().flatten();
            return tail
                .map(|text| text.as_str())
                .try_fold(name, |name, text| name.strip_suffix(text))
                .is_some();
        }
        let rest = if after_hole {
            name.split_once(text).map(|(_, rest)| rest)
        } else {
            name.strip_prefix(text)
        };
        let Some(rest) = rest else { return false };
        name = rest;
    }
    after_hole || name.is_empty()
}

/// Whether a name is a row of words and digits, in any letter case. As letters spell anything, it
/// may have one lone letter at most.
fn spells(name: &str, is_word: impl Fn(&str) -> bool) -> bool {
    let name = lowercase(name);
    // The fewest lone letters that it takes to get to each offset.
    let mut letters = vec![usize::MAX; name.len() + 1];
    letters[0] = 0;
    for start in 0..name.len() {
        let so_far = letters[start];
        for end in (start + 1..=name.len().min(start + LONGEST_WORD)).filter(|_| so_far <= 1) {
            let is_digit = |part: &str| part.len() == 1 && part.as_bytes()[0].is_ascii_digit();
            if let Some(part) = name.get(start..end).filter(|&part| is_digit(part) || is_word(part))
            {
                let is_letter = part.len() == 1 && part.as_bytes()[0].is_ascii_alphabetic();
                letters[end] = letters[end].min(so_far + usize::from(is_letter));
            }
        }
    }
    letters[name.len()] <= 1
}
