//! The conventions that can be named, and the smallest move that follows them.
//!
//! A convention binds a predicate only where the best order follows it too. So the rules of a
//! predicate never contradict each other, and do not depend on its written order.

use hornflow_domain::Permutation;
use hornflow_ir::internal::model::PredId;

use super::Choice;
use super::clue::{Clue, Link, Part};
use super::evidence::{Evidence, pairs};
use super::search::Cell;
use super::weights::UNIT;
use crate::names::{argument_names, is_made_up};
use crate::words::{in_words, indicator};

/// In a repair, the clear rules count above all. Next come the others, and then keeping each two
/// arguments in their order. The clues only break ties.
const CLEAR: i64 = 1 << 46;
const LIKELY: i64 = 1 << 34;
const KEPT: i64 = 1 << 24;

/// A way of ordering arguments that Prolog programmers agree on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Convention {
    /// A state pair such as `S0, S` stays together, in that order.
    StatePair,
    /// A difference list stays together, with its tail second.
    DifferenceList,
    /// Options come last.
    OptionsLast,
    /// A closure comes first.
    ClosureFirst,
    /// A stream comes first.
    StreamFirst,
    /// The argument that clauses are picked by comes first.
    SelectorFirst,
    /// Inputs come before outputs.
    InputsFirst,
    /// Predicates that hand the same values to each other take them in one order.
    SameOrder,
}

impl Convention {
    /// The name in lower case, with hyphens.
    pub fn as_str(self) -> &'static str {
        match self {
            Convention::StatePair => "state-pair",
            Convention::DifferenceList => "difference-list",
            Convention::OptionsLast => "options-last",
            Convention::ClosureFirst => "closure-first",
            Convention::StreamFirst => "stream-first",
            Convention::SelectorFirst => "selector-first",
            Convention::InputsFirst => "inputs-first",
            Convention::SameOrder => "same-order",
        }
    }
}

/// A convention that the written order of a predicate breaks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Breach {
    convention: Convention,
    arguments: Vec<usize>,
    description: String,
}

impl Breach {
    /// Which convention it is.
    pub fn convention(&self) -> Convention {
        self.convention
    }

    /// The written positions of the arguments that break it.
    pub fn arguments(&self) -> &[usize] {
        &self.arguments
    }

    /// One line for a reader, such as "options come last: Options after Item". The wording may
    /// change.
    pub fn description(&self) -> &str {
        &self.description
    }
}

/// A move that mends the conventions which a predicate breaks, and changes as little else as it can.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Repair {
    order: Permutation,
    breaches: Vec<Breach>,
}

impl Repair {
    pub(super) fn new(order: Permutation, breaches: Vec<Breach>) -> Repair {
        Repair { order, breaches }
    }

    /// The new order, with a grammar rule's lists and a function's result.
    pub fn order(&self) -> &Permutation {
        &self.order
    }

    /// What the written order breaks: at least one convention.
    pub fn breaches(&self) -> &[Breach] {
        &self.breaches
    }
}

/// What a convention asks of two arguments.
#[derive(Clone, Copy)]
struct Rule {
    convention: Convention,
    first: usize,
    second: usize,
    /// The second must come right after the first.
    together: bool,
    /// To break it is reason enough for a move. Any other is mended only along the way.
    clear: bool,
    /// For [`Convention::SameOrder`], the other predicate.
    model: Option<PredId>,
}

impl Rule {
    fn cell(self) -> Cell {
        if self.together {
            Cell::Next(self.first, self.second)
        } else {
            Cell::Before(self.first, self.second)
        }
    }

    fn holds(self, place: impl Fn(usize) -> usize) -> bool {
        let (first, second) = (place(self.first), place(self.second));
        if self.together { first + 1 == second } else { first < second }
    }

    fn is_of_lead(self) -> bool {
        use Convention::{ClosureFirst, SelectorFirst, StreamFirst};
        matches!(self.convention, ClosureFirst | StreamFirst | SelectorFirst)
    }
}

/// The order that mends what the written one breaks, and what that is.
pub(super) fn mend(
    evidence: &Evidence<'_>,
    id: PredId,
    choice: &Choice,
) -> Option<(Vec<usize>, Vec<Breach>)> {
    let subject = evidence.of(id);
    if choice.order.is_sorted() || subject.has_unseen_callers {
        return None;
    }
    let mut rules = rules(evidence, id, choice);
    // Several arguments may have a claim to the first place, and any of them will do.
    let may_lead = |at: usize| {
        subject.parts[at].lead().is_some()
            || subject.has(Clue::Matched, at) && !subject.is_output(at)
    };
    let wants_lead = rules.iter().any(|rule| rule.clear && rule.is_of_lead());
    rules.retain(|rule| !rule.is_of_lead() || rule.clear && rule.second == 0 && !may_lead(0));
    // What a predicate transforms may come first, and the result after its other inputs.
    for rule in rules.iter_mut().filter(|rule| rule.together && rule.first == 0) {
        rule.clear &= rule.second == 1;
    }
    rules.iter().find(|rule| rule.clear && !rule.holds(|at| at))?;

    let (written, mut scores): (Vec<usize>, _) =
        ((0..subject.width()).collect(), choice.scores.clone());
    let is_disturbed = |at: usize| {
        rules.iter().any(|it| it.clear && !it.holds(|at| at) && (it.first == at || it.second == at))
    };
    // Inputs and options may follow a pair, unless one of the two has to move anyway.
    let is_at_stake = |rule: &&Rule| {
        let is_of_pair =
            [rule.first, rule.second].iter().any(|&at| subject.parts[at].is_threaded());
        rule.clear
            || rule.together
            || !is_of_pair
            || is_disturbed(rule.first)
            || is_disturbed(rule.second)
    };
    let mut at_stake: Vec<Rule> = rules.iter().filter(is_at_stake).copied().collect();
    for rule in &at_stake {
        let weight = if rule.clear { CLEAR } else { LIKELY };
        scores.add(rule.cell(), if rule.together { 8 * weight } else { weight });
    }
    for at in written.iter().copied().filter(|&at| wants_lead && may_lead(at)) {
        scores.add(Cell::First(at), CLEAR);
    }
    let in_order = pairs(written.len()).filter(|(one, other)| one < other);
    in_order.for_each(|(one, other)| scores.add(Cell::Before(one, other), KEPT));
    // The search of a wide predicate may miss an order that follows all rules, as the best does.
    let order = [scores.best(&written), choice.order.clone()];
    let order = order.into_iter().max_by_key(|order| scores.of(order))?;

    let places = places(&order);
    at_stake.retain(|rule| !rule.holds(|at| at) && rule.holds(|at| places[at]));
    at_stake.sort_by_key(|rule| (!rule.clear, rule.convention, rule.model));
    let mut breaches: Vec<Vec<Rule>> = Vec::new();
    for rule in at_stake {
        let is_pair = matches!(rule.convention, Convention::StatePair | Convention::DifferenceList);
        let is_alike =
            |it: &&mut Vec<Rule>| (it[0].convention, it[0].model) == (rule.convention, rule.model);
        match breaches.iter_mut().find(is_alike).filter(|_| !is_pair) {
            Some(alike) => alike.push(rule),
            None => breaches.push(vec![rule]),
        }
    }
    breaches.first()?;
    Some((order, breaches.iter().map(|rules| breach(evidence, id, rules)).collect()))
}

/// The place of each position in an order.
fn places(order: &[usize]) -> Vec<usize> {
    let mut places = vec![0; order.len()];
    order.iter().enumerate().for_each(|(place, &at)| places[at] = place);
    places
}

/// The rules that the best order follows.
fn rules(evidence: &Evidence<'_>, id: PredId, choice: &Choice) -> Vec<Rule> {
    let (subject, places) = (evidence.of(id), places(&choice.order));
    // A value that is only compared can look like an output, which is no ground for a move.
    let is_sure_output = |at| subject.has(Clue::ModeSure, at) || subject.has(Clue::ModeCertain, at);
    let rule = |(first, second): (usize, usize)| {
        let (own, other) = (subject.parts[first], subject.parts[second]);
        let couple = subject.couples.iter().find(|it| (it.first, it.second) == (first, second));
        let is_plain = |at| subject.parts[at] == Part::Input && !subject.has(Clue::Matched, at);
        // The units of log-odds by which the best order must lead for the rule to be clear.
        let (convention, model, needed) = match (couple, own.before(other)) {
            (Some(couple), _) => {
                // A tail that is given, and never threaded, may be just a list to append to.
                let is_sure =
                    !subject.is_input(second) || subject.is_linked(Link::Threaded, first, second);
                (couple.convention, None, is_sure.then_some(1))
            }
            (_, Some(it @ Convention::OptionsLast)) => {
                (it, None, (!own.is_threaded()).then_some(1))
            }
            _ if models(evidence, id, second, first).next().is_some() => return None,
            (_, Some(it @ Convention::InputsFirst)) => {
                (it, None, (!other.is_threaded() && is_sure_output(second)).then_some(1))
            }
            (_, Some(it @ Convention::SelectorFirst)) => (it, None, Some(3)),
            (_, Some(lead)) => (lead, None, Some(1)),
            _ if subject.is_anchor || !is_plain(first) || !is_plain(second) => return None,
            _ => (Convention::SameOrder, Some(models(evidence, id, first, second).min()?), Some(2)),
        };
        let margin = choice.scores.margin(&choice.order, places[first], places[second]);
        let clear = needed.is_some_and(|units| margin >= units * UNIT);
        let together = couple.is_some() && places[first] + 1 == places[second];
        (clear || model.is_none()).then_some(Rule {
            convention,
            first,
            second,
            together,
            clear,
            model,
        })
    };
    pairs(places.len())
        .filter(|&(one, other)| places[one] < places[other])
        .filter_map(rule)
        .collect()
}

/// The predicates that cannot move, and take the values of two arguments in this order.
fn models<'a>(
    evidence: &'a Evidence<'_>,
    id: PredId,
    one: usize,
    other: usize,
) -> impl Iterator<Item = PredId> + use<'a> {
    let direct = evidence.handovers(id).filter(|handover| !handover.beside);
    direct.filter_map(move |handover| {
        let (neighbour, values) = handover.seen_by(id);
        let theirs =
            |own| values.clone().filter(|it| it.same && it.from == own).map(|it| it.to).min();
        (evidence.of(neighbour).is_anchor && theirs(one)? < theirs(other)?).then_some(neighbour)
    })
}

/// Puts some broken rules of one convention into words.
fn breach(evidence: &Evidence<'_>, id: PredId, rules: &[Rule]) -> Breach {
    let Rule { convention, model, .. } = rules[0];
    let sorted = |mut positions: Vec<usize>| {
        positions.sort_unstable();
        positions.dedup();
        positions
    };
    let (early, late): (Vec<usize>, Vec<usize>) =
        rules.iter().map(|it| (it.first, it.second)).unzip();
    let (early, late) = (sorted(early), sorted(late));
    let names = argument_names(evidence.program.predicate(id));
    let name = |&at: &usize| match names[at].as_str() {
        name if is_made_up(name, at) => format!("argument {}", at + 1),
        name => name.to_owned(),
    };
    let list =
        |positions: &[usize]| in_words(&positions.iter().map(name).collect::<Vec<_>>(), "and");
    let (first, second) = (list(&early), list(&late));
    let description = match convention {
        Convention::StatePair => {
            format!("a state pair stays together, in order: {first}, {second}")
        }
        Convention::DifferenceList => {
            format!("a difference list stays together, with its tail second: {first}, {second}")
        }
        Convention::OptionsLast => format!("options come last: {second} after {first}"),
        Convention::ClosureFirst => format!("a closure comes first: {first} before {second}"),
        Convention::StreamFirst => format!("a stream comes first: {first} before {second}"),
        Convention::SelectorFirst => {
            format!("what the clauses are picked by comes first: {first} before {second}")
        }
        Convention::InputsFirst => format!("inputs come before outputs: {first} before {second}"),
        Convention::SameOrder => {
            let model = indicator(evidence.program.predicate(model.unwrap_or(id)));
            format!("the same values come in the same order as in {model}: {first} before {second}")
        }
    };
    let arguments = match convention {
        Convention::OptionsLast => late,
        Convention::ClosureFirst | Convention::StreamFirst | Convention::SelectorFirst => early,
        _ => sorted([early, late].concat()),
    };
    Breach { convention, arguments, description }
}
