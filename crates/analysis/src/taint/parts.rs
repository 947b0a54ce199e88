//! Where in a value the data lies, and how an edge moves it.
//!
//! A *place* is a list of [`Part`]s, the outermost first. All of the subterm that it leads to counts
//! as tainted, so the empty place is the whole value, and dropping the last part loses no data.

use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_syntax::Symbol;

/// The positions in a list, as bits: the first three, and all later ones.
pub(super) const FIRST: u8 = 0b0001;
const LATER: u8 = 0b1000;
const ALL: u8 = 0b1111;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Part {
    Field {
        name: Symbol,
        arity: u32,
        index: u32,
    },
    /// Of a term with any functor, or of a dict, by its index if that is known.
    Argument(Option<u32>),
    Key(Symbol),
    /// The elements at some positions of a list.
    Element(u8),
    /// A list's tail. No place holds it, as it only shifts the positions.
    Tail,
    /// Any element, of any number of nested lists, even of none.
    InLists,
    /// What a closure holds. The closure's call is followed where it is written.
    Closure,
}

/// What an edge does to a place.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Transfer {
    Keep,
    /// Data anywhere in the one value taints all of the other.
    Spread,
    /// It spreads, but only into one part.
    SpreadInto(Part),
    Put(Part),
    Take(Part),
    /// As `Take`, but only for data that is known to lie in that very part.
    TakeExactly(Part),
    /// Takes what is in no argument, such as a dict's keys.
    TakeName,
    Rearrange,
    /// Takes an option from a list, where it may be written `Name = Value`, or from a dict.
    TakeOption,
    /// Makes a term of a list of its name and arguments.
    Compose,
}

impl Transfer {
    /// The new place; none if the data is left behind.
    pub fn apply(self, place: &[Part]) -> Option<Vec<Part>> {
        Some(match (self, place) {
            (Transfer::Keep, _) => place.to_vec(),
            (Transfer::SpreadInto(part), _) => vec![part],
            (Transfer::Put(Part::Tail), [Part::InLists, ..]) => place.to_vec(),
            (Transfer::Put(Part::Tail), [Part::Element(at), rest @ ..]) => {
                within(Part::Element(at << 1 & ALL | at & LATER), rest)
            }
            (Transfer::Put(Part::Tail), _) => vec![Part::Element(ALL & !FIRST)],
            (Transfer::Put(part), _) => within(part, place),
            (Transfer::Take(part), _) => take(part, place)?,
            (Transfer::TakeExactly(part), _) => match (part, place) {
                (Part::Element(_) | Part::Tail, [Part::InLists, ..]) => place.to_vec(),
                (_, [Part::InLists, rest @ ..]) => self.apply(rest)?,
                (_, [] | [Part::Argument(_) | Part::Closure, ..]) => return None,
                _ => take(part, place)?,
            },
            (Transfer::TakeName, [Part::Field { .. } | Part::Key(_), ..]) => return None,
            (Transfer::Rearrange, _) => match below_lists(place) {
                [] => Vec::new(),
                rest => within(Part::InLists, rest),
            },
            (Transfer::TakeOption, _) => match below_lists(place) {
                rest @ [Part::Field { name, .. }, ..]
                    if !matches!(name.as_str(), "=" | "-" | ":") =>
                {
                    rest.to_vec()
                }
                _ => Vec::new(),
            },
            (Transfer::Compose, [Part::Element(at), rest @ ..]) if at & FIRST == 0 => {
                within(Part::Argument(None), rest)
            }
            (Transfer::Spread | Transfer::TakeName | Transfer::Compose, _) => Vec::new(),
        })
    }
}

fn within(part: Part, rest: &[Part]) -> Vec<Part> {
    [&[part], rest].concat()
}

fn below_lists(place: &[Part]) -> &[Part] {
    &place
        [place.iter().take_while(|part| matches!(part, Part::Element(_) | Part::InLists)).count()..]
}

fn take(wanted: Part, place: &[Part]) -> Option<Vec<Part>> {
    let Some((&first, rest)) = place.split_first() else { return Some(Vec::new()) };
    let rest_if = |is_there: bool| is_there.then(|| rest.to_vec());
    match (first, wanted) {
        (Part::InLists, Part::Element(_) | Part::Tail) => Some(place.to_vec()),
        (Part::InLists, _) => take(wanted, rest),
        (Part::Element(at), Part::Element(own)) => rest_if(at & own != 0),
        (Part::Element(at), Part::Tail) => {
            (at != FIRST).then(|| within(Part::Element(at >> 1 | at & LATER), rest))
        }
        (Part::Field { name, index, .. }, Part::Field { name: own_name, index: own, .. })
            if name == own_name && index != own =>
        {
            None
        }
        (Part::Field { .. }, Part::Field { .. }) if first == wanted => rest_if(true),
        // A module or a neck may have been taken off on the way.
        (Part::Field { name, .. }, _) if matches!(name.as_str(), ":" | ":-") => Some(Vec::new()),
        (Part::Field { index, .. }, Part::Argument(own))
        | (Part::Argument(own), Part::Field { index, .. }) => {
            rest_if(own.is_none_or(|own| own == index))
        }
        (Part::Argument(one), Part::Argument(other)) => {
            rest_if(one.zip(other).is_none_or(|(one, other)| one == other))
        }
        (Part::Key(one), Part::Key(other)) => rest_if(one == other),
        (Part::Key(_), Part::Argument(_)) | (Part::Argument(_), Part::Key(_)) => rest_if(true),
        // A list of pairs may stand for a dict, and a closure for any term.
        (Part::Closure | Part::Argument(_), _) | (_, Part::Key(_) | Part::Argument(_)) => {
            Some(Vec::new())
        }
        _ => None,
    }
}

/// The place within the goal that holds the data, when a value is run: past modules, lists, conjunctions
/// and the other built-ins that only run their argument.
pub(super) fn within_goal(place: &[Part]) -> &[Part] {
    let holds_goal = |part: &&Part| match **part {
        Part::InLists | Part::Element(_) => true,
        Part::Field { name, arity: 2, .. } if matches!(name.as_str(), ":" | ":-") => true,
        Part::Field { name, arity, index } => {
            BuiltinId::find(name, arity).is_some_and(|row| row.get().usage(index as usize).is_run())
        }
        _ => false,
    };
    &place[place.iter().take_while(holds_goal).count()..]
}
