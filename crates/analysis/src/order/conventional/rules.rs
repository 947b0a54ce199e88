//! The conventions that can be named, and the smallest move that follows them.
//!
//! A convention binds a predicate only where the best order clearly follows it too. So the rules
//! of a predicate never contradict each other, and do not depend on its written order.

use hornflow_domain::Permutation;
use hornflow_ir::internal::model::PredId;

use super::Choice;
use super::clue::{Clue, Link};
use super::evidence::{Evidence, Subject, pairs};
use super::search::Cell;
use super::weights::{POINTS_PER_UNIT, WHOLE};
use crate::words::in_words;

/// From this inwardness on, either way, a mode is beyond doubt.
const CLEAR_MODE: i32 = 13;

/// The score that makes an order e times as likely.
const UNIT: i64 = POINTS_PER_UNIT * WHOLE as i64;

/// In a repair, the rules count above all. Next comes keeping each two arguments in their order.
const RULE: i64 = 1 << 40;
const KEPT: i64 = 1 << 26;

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

    /// One line for a reader, such as "the state pair S0, S belongs together, in that order". The
    /// wording may change.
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

#[derive(Clone, Copy)]
struct Rule {
    convention: Convention,
    /// What the convention asks for: `Before` or `Next`.
    cell: Cell,
    /// For [`Convention::SameOrder`], the other predicate.
    model: Option<PredId>,
}

impl Rule {
    fn arguments(self) -> (usize, usize) {
        let (Cell::Before(one, other) | Cell::Next(one, other)) = self.cell else {
            unreachable!("a rule is about two arguments")
        };
        (one, other)
    }

    fn holds(self, place: impl Fn(usize) -> usize) -> bool {
        let (one, other) = self.arguments();
        match self.cell {
            Cell::Next(..) => place(one) + 1 == place(other),
            _ => place(one) < place(other),
        }
    }
}

pub(super) fn mend(
    evidence: &Evidence<'_>,
    id: PredId,
    choice: &Choice,
) -> Option<(Vec<usize>, Vec<Breach>)> {
    let subject = evidence.of(id);
    if choice.order.is_sorted() {
        return None;
    }
    let mut rules = Rulebook::new(evidence, id, choice).rules();
    let mut broken: Vec<Rule> = rules.iter().copied().filter(|it| !it.holds(|at| at)).collect();
    broken.sort_by_key(|rule| (rule.convention, rule.model));
    broken.first()?;

    let (written, mut scores): (Vec<usize>, _) =
        ((0..subject.width()).collect(), choice.scores.clone());
    // Options may stay before a last state pair. Once they move, they go to the very end.
    if let Some(rule) = broken.iter().find(|rule| rule.convention == Convention::OptionsLast) {
        scores.add(Cell::Last(rule.arguments().1), RULE / 2);
    }
    rules.drain(..).for_each(|rule| scores.add(rule.cell, RULE));
    let in_order = pairs(written.len()).filter(|(one, other)| one < other);
    in_order.for_each(|(one, other)| scores.add(Cell::Before(one, other), KEPT));
    // The search of a wide predicate may miss an order that follows all rules, as the best does.
    let order = [scores.best(&written), choice.order.clone()];
    let order = order.into_iter().max_by_key(|order| scores.of(order))?;
    let runs = broken.chunk_by(|one, other| {
        one.convention == other.convention
            && one.model == other.model
            && matches!(one.cell, Cell::Before(..))
    });
    Some((order, runs.map(|rules| breach(evidence, id, rules)).collect()))
}

struct Rulebook<'a> {
    evidence: &'a Evidence<'a>,
    id: PredId,
    subject: &'a Subject,
    choice: &'a Choice,
    /// The place of each position in the best order.
    places: Vec<usize>,
}

impl<'a> Rulebook<'a> {
    fn new(evidence: &'a Evidence<'a>, id: PredId, choice: &'a Choice) -> Rulebook<'a> {
        let mut places = vec![0; choice.order.len()];
        choice.order.iter().enumerate().for_each(|(place, &at)| places[at] = place);
        Rulebook { evidence, id, subject: evidence.of(id), choice, places }
    }

    fn has(&self, clue: Clue, at: usize) -> bool {
        self.subject.strength(clue, at) > 0
    }

    fn is_input(&self, at: usize) -> bool {
        self.subject.arguments[at].inwardness >= CLEAR_MODE
    }

    fn is_output(&self, at: usize) -> bool {
        self.subject.arguments[at].inwardness <= -CLEAR_MODE
    }

    fn is_named(&self, at: usize, words: &[&str]) -> bool {
        self.subject.arguments[at].name.ends_in(words)
    }

    /// The kind of pair that two arguments are, if any.
    fn pair(&self, one: usize, other: usize) -> Option<Convention> {
        let linked = |link| self.subject.is_linked(link, one, other);
        let is_threaded = linked(Link::Threaded) || linked(Link::GivenOldAndNew);
        let is_accumulator = linked(Link::SameInHead)
            && self.has(Clue::Unchanged, other)
            && (self.has(Clue::Grown, one) || self.has(Clue::Updated, one));
        let is_tail = self.is_named(other, &["tail", "t", "rest"]) || is_threaded;
        if !self.is_input(one) && (linked(Link::TailInHead) || linked(Link::GivenTail)) && is_tail {
            Some(Convention::DifferenceList)
        } else if !self.is_output(one) && !self.is_input(other) {
            (linked(Link::OldAndNew) || is_accumulator).then_some(Convention::StatePair)
        } else {
            None
        }
    }

    /// Whether an argument belongs to something that callers thread through, by any sign.
    fn is_state(&self, at: usize) -> bool {
        let links = [Link::OldAndNew, Link::GivenOldAndNew, Link::Threaded];
        let are_paired = |one, other| {
            self.pair(one, other).is_some()
                || self.subject.is_state_variable(one) && one + 1 == other
                || links.iter().any(|&link| self.subject.is_linked(link, one, other))
        };
        !self.is_selector(at)
            && (0..self.places.len())
                .any(|other| other != at && (are_paired(at, other) || are_paired(other, at)))
    }

    fn is_selector(&self, at: usize) -> bool {
        self.is_input(at)
            && self.has(Clue::SeveralFunctors, at)
            && self.subject.strength(Clue::Matched, at) > WHOLE / 2
    }

    fn is_options(&self, at: usize) -> bool {
        let is_options = self.is_named(at, &["options", "opts"]);
        is_options && !self.is_output(at) && !self.has(Clue::Matched, at) && !self.is_state(at)
    }

    /// Why an argument may come first.
    fn lead(&self, at: usize) -> Option<Convention> {
        if self.has(Clue::Closure, at) {
            Some(Convention::ClosureFirst)
        } else if self.is_input(at) && self.is_named(at, &["stream", "out", "fd"]) {
            Some(Convention::StreamFirst)
        } else {
            self.is_selector(at).then_some(Convention::SelectorFirst)
        }
    }

    /// The predicates that cannot move, and take the values of two arguments in this order.
    fn models(&self, one: usize, other: usize) -> impl Iterator<Item = PredId> {
        let direct = self.evidence.handovers(self.id).filter(|handover| !handover.beside);
        direct.filter_map(move |handover| {
            let is_callee = handover.to == self.id;
            let neighbour = if is_callee { handover.from } else { handover.to };
            let theirs = |own| {
                let same = handover.values.iter().filter(|value| value.same);
                let ends =
                    same.map(|it| if is_callee { (it.to, it.from) } else { (it.from, it.to) });
                ends.filter(|end| end.0 == own).map(|end| end.1).min()
            };
            (self.evidence.of(neighbour).is_anchor && theirs(one)? < theirs(other)?)
                .then_some(neighbour)
        })
    }

    /// The convention that puts one argument before another, and the margin that makes it clear.
    fn precedence(&self, one: usize, other: usize) -> Option<(Convention, Option<PredId>, i64)> {
        let is_plain = |at| self.lead(at).is_none() && !self.has(Clue::Matched, at);
        let is_free = |at| !self.is_state(at) && !self.is_options(at);
        if self.is_options(other) {
            return is_free(one).then_some((Convention::OptionsLast, None, UNIT));
        }
        if self.models(other, one).next().is_some() {
            return None;
        }
        if let Some(convention) = self.lead(one)
            && (is_plain(other) || self.is_output(other))
        {
            return Some((convention, None, 3 * UNIT));
        }
        if self.is_input(one) && self.is_output(other) && is_free(one) && is_free(other) {
            return Some((Convention::InputsFirst, None, 3 * UNIT));
        }
        let model = self.models(one, other).min().filter(|_| is_plain(one) && is_plain(other))?;
        (!self.subject.is_anchor).then_some((Convention::SameOrder, Some(model), 4 * UNIT))
    }

    fn rules(&self) -> Vec<Rule> {
        let mut rules = Vec::new();
        for (one, other) in pairs(self.places.len()) {
            let (early, late) = (self.places[one], self.places[other]);
            if early > late {
                continue;
            }
            let margin = self.choice.scores.margin(&self.choice.order, early, late);
            if let Some(convention) = self.pair(one, other).filter(|_| early + 1 == late) {
                // What the clauses are picked by may stay first, with its result last.
                let is_apart = self.has(Clue::Matched, one) && convention == Convention::StatePair;
                let cell = if is_apart { Cell::Before(one, other) } else { Cell::Next(one, other) };
                rules.extend((margin >= UNIT).then_some(Rule { convention, cell, model: None }));
            } else if let Some((convention, model, needed)) = self.precedence(one, other)
                && margin >= needed
            {
                rules.push(Rule { convention, cell: Cell::Before(one, other), model });
            }
        }
        rules
    }
}

/// Puts some broken rules of one convention into words.
fn breach(evidence: &Evidence<'_>, id: PredId, rules: &[Rule]) -> Breach {
    let Rule { convention, model, .. } = rules[0];
    let sorted = |mut positions: Vec<usize>| {
        positions.sort_unstable();
        positions.dedup();
        positions
    };
    let (early, late): (Vec<usize>, Vec<usize>) = rules.iter().map(|it| it.arguments()).unzip();
    let (early, late) = (sorted(early), sorted(late));
    let names = crate::names::argument_names(evidence.program.predicate(id));
    let list = |positions: &[usize]| {
        let name = |&at: &usize| evidence.of(id).arguments[at].symbol.unwrap_or(names[at]).as_str();
        in_words(&positions.iter().map(name).collect::<Vec<_>>(), "and")
    };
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
            let model = crate::words::indicator(evidence.program.predicate(model.unwrap_or(id)));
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
