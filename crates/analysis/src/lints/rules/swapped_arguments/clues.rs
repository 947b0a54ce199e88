//! What can be said of an argument, and compared with the others in its position.

use hashbrown::HashMap;
use hornflow_ir::Mode;
use hornflow_ir::internal::model::{CLOSURE, Definition, Expr};
use hornflow_syntax::Symbol;
use smallvec::{SmallVec, smallvec};
use xxhash_rust::xxh3::xxh3_64;

use crate::lints::facts::Argument;
use crate::lints::odds::features;
use crate::lints::shape::{Class, Shape};
use crate::lints::variable_names::{bare, is_plural, is_telling, stem, words};

features! {
    Clue {
        /// A name that tells a role, without its number.
        Stem,
        /// One that does not, such as `X` or `Ts`.
        Letters,
        /// The first or the last word of a name, or the name of a part of a term.
        Word,
        Initial,
        /// The number that ends a name, if any.
        Version,
        Functor,
        Class,
        /// A variable, `_`, or a term.
        Form,
        Direction,
        /// Another place that its variable stands in.
        Neighbour,
    }
}

impl Clue {
    /// Among how many values two arguments agree by chance.
    pub fn variety(self) -> f32 {
        [100.0, 12.0, 40.0, 12.0, 3.0, 60.0, 4.0, 2.0, 2.0, 60.0][self as usize]
    }
}

/// A hash that ignores letter case and a plural's `s`.
fn hash(word: &str) -> u32 {
    let word = word.strip_suffix('s').unwrap_or(word);
    word.bytes()
        .fold(0x811c_9dc5, |all, byte| (all ^ u32::from(byte | 0x20)).wrapping_mul(0x0100_0193))
}

/// The clue that stands for a whole name.
fn of_stem(stem: &str) -> (Clue, u32) {
    let clue = if is_telling(stem) { Clue::Stem } else { Clue::Letters };
    (clue, xxh3_64(stem.as_bytes()) as u32)
}

/// What the name of a variable tells.
pub(super) struct Name {
    clues: SmallVec<[(Clue, u32); 5]>,
    /// The hash of its last word, if that has several letters.
    last_word: Option<u32>,
    is_plural: bool,
}

impl Name {
    fn new(name: &str) -> Name {
        let stem = stem(name);
        let mut clues: SmallVec<_> = smallvec![
            of_stem(stem),
            (Clue::Version, hash(&name[stem.len()..])),
            (Clue::Initial, stem.bytes().next().map_or(0, u32::from)),
        ];
        let mut telling = words(stem).filter(|word| word.len() > 1);
        let ends = [telling.next(), telling.last()].into_iter().flatten();
        clues.extend(ends.map(|word| (Clue::Word, hash(word))));
        Name { clues, last_word: last_word(stem), is_plural: is_plural(stem) }
    }
}

fn last_word(name: &str) -> Option<u32> {
    words(name).last().filter(|it| it.len() > 1).map(hash)
}

/// The names that one thread has read, by the address and the length of their text.
#[derive(Default)]
pub(super) struct Names(HashMap<(usize, usize), Name>);

impl Names {
    pub fn get(&mut self, name: &'static str) -> &Name {
        self.0.entry((name.as_ptr().addr(), name.len())).or_insert_with(|| Name::new(name))
    }
}

/// Where a value's shape is not known, a plural is taken for a list.
pub(super) fn of_value(
    name: Option<&Name>,
    likely: Shape,
    direction: Option<Mode>,
    add: &mut impl FnMut(Clue, u32),
) {
    for &(clue, value) in name.map_or(&[][..], |it| &it.clues) {
        add(clue, value);
    }
    let plural = name.filter(|it| it.is_plural).map(|_| Class::List);
    if let Some(class) = likely.class().or(plural) {
        add(Clue::Class, class as u32);
    }
    if let Some(mode) = direction {
        add(Clue::Direction, mode as u32);
    }
}

pub(super) fn of_argument(
    definition: &Definition,
    argument: &Argument<'_>,
    direction: Option<Mode>,
    names: &mut Names,
    add: &mut impl FnMut(Clue, u32),
) {
    let term = argument.term;
    let name = bare(term).filter(|_| !argument.is_element).map(|it| names.get(it));
    let shape = if argument.likely == Shape::ANY { argument.later } else { argument.likely };
    of_value(name, shape, direction, add);
    let is_variable = term.variable().is_some() || argument.is_element;
    if !is_variable && term.name.as_str() != CLOSURE {
        add(Clue::Functor, functor(term.name, term.arity));
        of_parts(definition, term, names, add);
    }
    let is_marked = is_variable && term.name.as_str().starts_with('_');
    add(Clue::Form, u32::from(is_variable) + u32::from(is_marked));
    argument.neighbours.iter().filter(|&&it| it != 0).for_each(|&it| add(Clue::Neighbour, it));
}

fn functor(name: Symbol, arity: u32) -> u32 {
    name.stable_hash() as u32 ^ arity
}

/// `[Item|Items]` and `stream(In)` are named by their parts and their functors.
fn of_parts(
    definition: &Definition,
    term: &Expr,
    names: &mut Names,
    add: &mut impl FnMut(Clue, u32),
) {
    let own =
        Some(term.name.as_str()).filter(|it| it.len() < 32 && it.starts_with(char::is_lowercase));
    let parts = definition.exprs(term.args()).iter().take(2).filter_map(bare);
    let words = own.map(last_word).into_iter().chain(parts.map(|it| names.get(it).last_word));
    words.take(2).flatten().for_each(|word| add(Clue::Word, word));
}
