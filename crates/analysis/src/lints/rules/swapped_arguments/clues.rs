//! How well a term fits a position, by what the declarations, the heads and the calls have there.

use hashbrown::HashMap;
use hornflow_ir::Mode;
use hornflow_ir::internal::model::CLOSURE;
use smallvec::SmallVec;
use xxhash_rust::xxh3::xxh3_64;

use crate::lints::facts::Argument;
use crate::lints::shape::{Class, Shape};
use crate::lints::variable_names::{bare, is_plural, is_telling, stem, words};

/// Something that can be said of an argument, and compared with the others in its position.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Clue {
    /// A name that tells a role, without its number.
    Stem,
    /// One that does not, such as `X` or `Ts`.
    Letters,
    /// A word of a name.
    Word,
    /// The number that ends a name, if any.
    Version,
    Functor,
    Class,
    /// A variable, `_`, or a term.
    Form,
    Direction,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Source {
    /// Templates, or the table of built-ins.
    Declared,
    Heads,
    Calls,
}

pub(super) const CLUES: usize = 8;
pub(super) const SOURCES: [Source; 3] = [Source::Declared, Source::Heads, Source::Calls];

/// For each clue, among how many values two arguments agree by chance.
const VARIETY: [f32; CLUES] = [100.0, 12.0, 40.0, 3.0, 60.0, 4.0, 2.0, 2.0];

pub(super) type Values = SmallVec<[(Clue, u64); 10]>;

/// The clues in a variable's name.
pub(super) fn of_name(name: &str, values: &mut Values) {
    let stem = stem(name);
    let clue = if is_telling(stem) { Clue::Stem } else { Clue::Letters };
    values.push((clue, xxh3_64(stem.as_bytes())));
    values.push((Clue::Version, xxh3_64(&name.as_bytes()[stem.len()..])));
    let telling = words(stem).filter(|word| word.len() > 1).take(3);
    values.extend(telling.map(|word| (Clue::Word, xxh3_64(word.as_bytes()))));
}

/// The clues in what is known of a value. Where its shape is not, a plural is taken for a list.
pub(super) fn of_value(
    name: Option<&str>,
    likely: Shape,
    direction: Option<Mode>,
    values: &mut Values,
) {
    let plural = || name.filter(|name| is_plural(stem(name))).map(|_| Class::List);
    values.extend(likely.class().or_else(plural).map(|class| (Clue::Class, class as u64)));
    values.extend(direction.map(|mode| (Clue::Direction, mode as u64)));
}

pub(super) fn of_argument(argument: &Argument<'_>, direction: Option<Mode>) -> Values {
    let (term, mut values) = (argument.term, Values::new());
    let name = bare(term).filter(|_| !argument.is_element);
    name.into_iter().for_each(|name| of_name(name, &mut values));
    of_value(name, argument.value.likely, direction, &mut values);
    let is_variable = term.variable().is_some() || argument.is_element;
    if !is_variable && term.name.as_str() != CLOSURE {
        values.push((Clue::Functor, term.name.stable_hash() ^ u64::from(term.arity)));
    }
    let is_marked = is_variable && term.name.as_str().starts_with('_');
    values.push((Clue::Form, u64::from(is_variable) + u64::from(is_marked)));
    values
}

/// For each position, a count from each source.
type Counts = SmallVec<[[u32; 3]; 6]>;

/// What has been seen in each position of one predicate.
pub(super) struct Tally {
    arity: usize,
    of_value: HashMap<(Clue, u64), Counts>,
    of_clue: [Counts; CLUES],
}

/// The log of how much likelier a term is in a position than by chance, by clue and source.
pub(super) type Fit = [[f32; 3]; CLUES];

impl Tally {
    pub fn new(arity: usize) -> Tally {
        let of_clue = std::array::from_fn(|_| Counts::from_elem([0; 3], arity));
        Tally { arity, of_value: HashMap::new(), of_clue }
    }

    pub fn add(&mut self, source: Source, position: usize, values: &Values) {
        for &(clue, value) in values {
            let counts = self.of_value.entry((clue, value));
            counts.or_insert_with(|| Counts::from_elem([0; 3], self.arity))[position]
                [source as usize] += 1;
            self.of_clue[clue as usize][position][source as usize] += 1;
        }
    }

    /// How the argument at `from` fits each position. `all` are the arguments of its call or head,
    /// which was added to `own` and has no say.
    pub fn fits(&self, own: Source, all: &[Values], from: usize, fits: &mut [Fit]) {
        fits.fill([[0.0; 3]; CLUES]);
        for &(clue, value) in &all[from] {
            let (counts, totals) = (&self.of_value[&(clue, value)], &self.of_clue[clue as usize]);
            for (position, fit) in fits.iter_mut().enumerate() {
                for source in SOURCES {
                    let (mut same, mut total) =
                        (counts[position][source as usize], totals[position][source as usize]);
                    for mine in all[position].iter().filter(|it| source == own && it.0 == clue) {
                        (same, total) = (same - u32::from(mine.1 == value), total - 1);
                    }
                    if total > 0 {
                        let odds =
                            (same as f32 * VARIETY[clue as usize] + 1.0) / (total as f32 + 1.0);
                        // Most names are new ones, so a name that was not seen says little.
                        let floor = if VARIETY[clue as usize] > 10.0 { 0.6 } else { 0.02 };
                        fit[clue as usize][source as usize] += odds.max(floor).ln();
                    }
                }
            }
        }
    }

    /// The one position in which the declarations and the heads have a name.
    pub fn home(&self, values: &Values) -> Option<usize> {
        let counts = self
            .of_value
            .get(values.first().filter(|it| matches!(it.0, Clue::Stem | Clue::Letters))?)?;
        let mut homes =
            (0..self.arity).filter(|&at| counts[at][..Source::Calls as usize] != [0, 0]);
        homes.next().filter(|_| homes.next().is_none())
    }
}
