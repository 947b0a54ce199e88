//! The wrong orders of a call that need no weighing, as one or two facts show them.

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::{Trait, Usage};
use hornflow_ir::internal::model::ArgMode;
use hornflow_syntax::TermKind;
use smallvec::SmallVec;

use super::call::Call;
use super::clues::Clue;
use super::orders::{Reason, Verdict, each_order};
use super::signs::Sign;
use crate::lints::clauses::{elements, elements_and_lists};
use crate::lints::facts::{Argument, Binding, Site, Target};
use crate::lints::shape::Shape;
use crate::lints::variable_names::{bare, is_plural, is_plural_of, stem};

/// How many more facts must speak for an exchange in a call of a built-in than against it.
const FACTS_AGAINST: i32 = 3;

impl Call<'_, '_, '_> {
    /// The first exchange that passes a test in either order of its positions, and is allowed.
    fn exchange(&self, reason: Reason, test: impl Fn(usize, usize) -> bool) -> Option<Verdict> {
        let arity = self.arguments.len();
        let pairs = (0..arity).flat_map(|one| (one + 1..arity).map(move |other| (one, other)));
        let passing = pairs.filter(|&(one, other)| test(one, other) || test(other, one));
        passing
            .map(|(one, other)| Verdict::exchange(one, other, reason))
            .find(|it| self.allows(&it.moves))
    }

    /// Two variables that bear each other's telling names.
    pub fn crossed(&self, witness: usize) -> Option<Verdict> {
        (!self.site.is_recursive()).then_some(())?;
        let home = |at: usize| self.callee.tally.home(witness, at);
        (0..self.arguments.len()).find_map(|first| {
            let last = home(first).filter(|&last| last > first && home(last) == Some(first))?;
            let verdict =
                Verdict { crosses: true, ..Verdict::exchange(first, last, Reason::Names) };
            (!self.takes_any(first, last) && self.allows(&verdict.moves)).then_some(verdict)
        })
    }

    /// `put_assoc(Key, Value, Assoc0, Assoc)`: each variable that moves has a built-in's name for its
    /// new position, and not for its own.
    pub fn permuted(&self, witness: usize) -> Option<Verdict> {
        self.site.row()?;
        let stems = self.callee.tally.declared(witness, Clue::Stem);
        let is_named = |from: usize, to: usize| stems[from] >> to & 1 == 1;
        (0..stems.len()).any(|at| stems[at] != 0 && !is_named(at, at)).then_some(())?;
        let mut found = None;
        each_order(stems.len(), |moves| {
            if found.is_none()
                && moves.iter().all(|&(from, to)| is_named(from, to) && !is_named(from, from))
                && !matches!(*moves, [(one, other), _] if self.takes_any(one, other))
                && self.allows(moves)
                && self.others_agree(moves)
            {
                found = Some(Verdict::unweighed(moves, Reason::Names));
            }
        });
        found
    }

    /// To a built-in that keeps or hands on two inputs of one sort, either may be the key.
    /// One that converts both ways within a sort gives names no say either.
    fn takes_any(&self, first: usize, last: usize) -> bool {
        let [one, other] = [first, last].map(|at| self.callee.wanted[at]);
        self.site.row().filter(|row| row.sort(first) == row.sort(last)).is_some_and(|row| {
            let keeps =
                row.signature.is_some() && (one.usual == other.usual || row.sort(first).is_none());
            let is_result = |at: usize| self.arguments[at].binding == Binding::Free;
            keeps
                || one.direction.or(other.direction).is_none()
                    && row.sort(first).is_some()
                    && (is_result(first) || is_result(last))
        })
    }

    /// Most other witnesses have the name of one variable in the next position, and some have the
    /// name of that neighbour here.
    pub fn outvoted(&self, witness: usize) -> Option<Verdict> {
        (self.callee.predicate.is_some() && !self.site.is_recursive()).then_some(())?;
        let tally = &self.callee.tally;
        let is_known =
            |cell| tally.sharing(witness, Clue::Stem, cell).is_some_and(|it| it != [0; 4]);
        let crossing = tally
            .displaced(witness)
            .filter(|&(from, to)| is_known((to, from)) && !is_known((to, to)));
        crossing
            .map(|(from, to)| Verdict::exchange(from, to, Reason::OtherCalls))
            .find(|it| self.allows(&it.moves))
    }

    /// An argument has a shape that cannot work, and is just what another position wants, or can
    /// be an element of the list that a built-in wants.
    pub fn misshapen(&self) -> Option<Verdict> {
        let is_wrong = |at| {
            self.signs(at, at).has(Sign::WrongShape) && self.signs(at, at).has(Sign::UnusualShape)
        };
        (0..self.arguments.len()).any(is_wrong).then_some(())?;
        self.exchange(Reason::Shapes, |one, other| {
            let is_variable = |at: usize| self.arguments[at].term.variable().is_some();
            let is_list_of = |row| elements_and_lists(row).any(|it| it == (other, one));
            let takes_any = self.site.row().is_some_and(is_list_of)
                && !is_variable(one)
                // It may be a list of codes in another dialect.
                && self.arguments[one].term.kind != TermKind::String
                && is_variable(other)
                && self.callee.wanted[other].usual != Some(Mode::Out);
            is_wrong(one)
                && (takes_any
                    || self.signs(one, other).has(Sign::UsualShape) && !self.site.is_tried)
                && !self.signs(other, one).has(Sign::UnusualShape)
                && !self.signs(other, other).has(Sign::UsualShape)
        })
    }

    /// `length(Count, Items)`: the words and the presumed shapes of two arguments of a built-in fit
    /// each other's positions better than their own.
    pub fn misnamed(&self, witness: usize) -> Option<Verdict> {
        let (row, wanted) = (self.site.row()?, &self.callee.wanted);
        // Such a row may stand for two orders of arguments, and has the names of one.
        if row.modes.len() > 1 && wanted.iter().all(|it| it.likely == Shape::ANY) {
            return None;
        }
        let words = self.callee.tally.declared(witness, Clue::Word);
        let presumed: SmallVec<[Shape; 8]> = self.arguments.iter().map(presumed_shape).collect();
        let is_usual = |from: usize, to: usize| {
            wanted[to].likely.class().is_some_and(|it| presumed[from].class() == Some(it))
        };
        let has = |set: u32, at: usize| set >> at & 1 == 1;
        let is_element = |one, other| elements_and_lists(row).any(|it| it == (one, other));
        let name = |at: usize| bare(self.arguments[at].term).map(stem);
        let fit = |from: usize, to: usize| {
            let (signs, argument) = (self.signs(from, to), &self.arguments[from]);
            let is_stream = wanted[to].likely == Shape::STREAM
                && (matches!(name(from), Some("In" | "Out")) || signs.has(Sign::UsualShape));
            let is_term = argument.term.variable().is_none();
            // An atom may be a stream's alias.
            let usual = if wanted[to].likely == Shape::STREAM {
                wanted[to].sure
            } else {
                wanted[to].likely
            };
            let is_odd = !presumed[from].widened().overlaps(usual)
                || argument.likely == Shape::ANY
                    && name(from).is_some_and(is_plural)
                    && (0..wanted.len()).any(|at| is_element(to, at))
                || wanted[to].likely == Shape::LIST
                    && matches!(name(from), Some("X" | "E" | "Elem" | "Element" | "Item"))
                    && !signs.has(Sign::UsualShape)
                || is_term && from != to && wanted[to].usual == Some(Mode::Out);
            let fits = i32::from(has(words[from], to)) + i32::from(is_usual(from, to));
            fits + 2 * i32::from(is_stream) - i32::from(is_odd)
        };
        self.exchange(Reason::Names, |one, other| {
            // Some clue must draw it to the other position, and not to its own.
            let is_drawn = has(words[one], other) && !has(words[one], one);
            if !(is_drawn || is_usual(one, other) && !is_usual(one, one)) {
                return false;
            }
            let is_pair = name(one).zip(name(other)).is_some_and(|(a, b)| is_plural_of(a, b));
            if is_pair && is_element(one, other) {
                return !self.signs(other, other).has(Sign::UsualShape);
            }
            let gains =
                [(one, other), (other, one)].map(|(from, to)| fit(from, to) - fit(from, from));
            let is_early = |at| self.signs(at, at).has(Sign::FreeAtInput);
            let is_backwards =
                (has(words[one], other) || gains[0] > 1) && self.is_backwards(one, other);
            let of_modes =
                i32::from(is_early(one) || is_early(other)) + 2 * i32::from(is_backwards);
            // One argument alone is not enough.
            gains[0] > 0
                && gains[1] >= 0
                && gains[1] + of_modes > 0
                && gains[0] + gains[1] + of_modes >= FACTS_AGAINST
        })
    }

    /// Whether the clause hands a later argument of its own to an input, and an earlier one to an output.
    fn is_backwards(&self, one: usize, other: usize) -> bool {
        let place = |mode| {
            let own =
                [one, other].into_iter().find(|&at| self.callee.wanted[at].direction == Some(mode));
            self.head_position(own?)
        };
        let is_hook = || self.callee.context.program.resolver().hook(self.site.caller()).is_some();
        place(Mode::In)
            .zip(place(Mode::Out))
            .is_some_and(|(input, output)| input > output && !is_hook())
    }

    /// `compare(A, B, Order)`: a built-in gets a value for its result, and only looks at a new variable
    /// that the clause goes on to use.
    pub fn gives_result(&self) -> Option<Verdict> {
        let row = self.site.row().filter(|row| row.modes.len() == 1 && row.is(Trait::Pure))?;
        let facts = self.callee.facts;
        let is_new = |at: usize| {
            let own = &self.arguments[at];
            own.binding == Binding::Free
                && own.neighbours[1] != 0
                && row.modes[0][at] == ArgMode::Inspected
                && self.site.fresh().iter().filter(|it| it.variable.link == own.term.link).count()
                    == 1
        };
        let is_given = |at: usize| {
            let has_value = match self.arguments[at].binding {
                Binding::Parameter(own) if own as usize + 1 < self.site.clause.head().len() => true,
                _ => facts.passed(self.site, &self.arguments[at]) == Some(Mode::In),
            };
            has_value && self.callee.wanted[at].direction == Some(Mode::Out)
        };
        let runs_goal =
            || row.construct.is_some() || row.usages.iter().any(|it| matches!(it, Usage::Goal(_)));
        ((0..self.arguments.len()).any(is_new) && !runs_goal()).then_some(())?;
        self.exchange(Reason::Modes, |one, other| is_new(one) && is_given(other))
    }

    /// `member([red, green], Colour)`: a list of atoms stands for the element, and one thing for the list.
    pub fn lists_choices(&self) -> Option<Verdict> {
        let (row, [element, list]) = (self.site.row()?, self.arguments) else { return None };
        (element.term.ground && element.term.functor().is_list_cell()).then_some(())?;
        let (choices, _) = elements(self.site.clause.definition, element.term);
        (elements_and_lists(row).any(|it| it == (0, 1))
            && choices.len() > 1
            && choices.iter().all(|it| it.kind == TermKind::Atom)
            && list.likely != Shape::LIST
            && !is_plural(stem(bare(list.term)?)))
        .then(|| Verdict::exchange(0, 1, Reason::Names))
    }

    /// A recursion hands the tail of each of two lists to the other's position.
    pub fn crosses_tails(&self) -> Option<Verdict> {
        self.site.is_recursive().then_some(())?;
        let is_tail = |from: usize, to: usize| {
            let (signs, own) = (self.signs(from, to), self.site.clause.head()[to].term);
            signs.has(Sign::FromHere)
                && !self.signs(from, from).has(Sign::FromHere)
                && own.functor().is_list_cell()
                && elements(self.site.clause.definition, own).1.variable()
                    == self.arguments[from].term.variable()
        };
        self.exchange(Reason::Recursion, |one, other| is_tail(one, other) && is_tail(other, one))
    }

    /// `sum(Xs, Sum) :- sum(Xs, Sum, 0)`: a wrapper's last argument goes where a value is needed,
    /// and a number where the callee only hands back its result.
    pub fn starts_at_result(&self) -> Option<Verdict> {
        let (Some(Target::Own(id)), [.., own, start]) = (self.site.target, self.arguments) else {
            return None;
        };
        let (facts, program, last) =
            (self.callee.facts, self.callee.context.program, self.arguments.len() - 1);
        let (caller, result) = (self.site.caller(), facts.parameters(id)[last]);
        let is_wrapper = program.predicate(caller).name == program.predicate(id).name
            && self.site.clause.head().len() == last;
        (is_wrapper
            && start.sure == Shape::NUMBER
            && matches!(own.binding, Binding::Parameter(at) if at as usize == last - 1)
            && !facts.is_always_given(caller, last - 1)
            && self.callee.wanted[last - 1].is_needed
            && result.is_tied
            && !result.is_read
            && self.callee.wanted[last - 1].likely == Shape::NUMBER)
            .then(|| Verdict::exchange(last - 1, last, Reason::Modes))
            .filter(|it| self.allows(&it.moves))
    }

    /// `must_be(Value, list)`: a check of a constant against a type that is not known, or an error about one.
    pub fn checks_constant(&self) -> Option<Verdict> {
        let [kind, value] = self.arguments else { return None };
        let is_check = self.site.row().is_some_and(|row| match row.never_succeeds {
            true => {
                row.modes.iter().any(|mode| mode[..] == [ArgMode::In, ArgMode::Inspected])
                    && !row.is(Trait::Checks)
            }
            false => row.is(Trait::Checks),
        });
        let is_type = value.term.ground && value.sure.is_within(Shape::GOAL);
        (is_check
            && is_type
            && kind.term.variable().is_some()
            && !kind.is_element
            && !self.site.is_tried)
            .then(|| Verdict::exchange(0, 1, Reason::Names))
    }

    /// `code_type(alpha, Code)`: a word stands for the character, and a variable for its class.
    pub fn classifies_word(&self) -> Option<Verdict> {
        let [character, class] = self.arguments else { return None };
        (self.site.row().is_some_and(|row| {
            row.is(Trait::MakesCharacter) && row.modes.iter().all(|mode| mode[1] == ArgMode::Either)
        }) && character.term.kind == TermKind::Atom
            && character.term.name.as_str().chars().nth(1).is_some()
            && class.term.variable().is_some()
            && !self.site.is_tried)
            .then(|| Verdict::exchange(0, 1, Reason::Names))
    }

    /// `retractall(age(_, Name)), assertz(age(Name, Age))`: a fact is replaced, but by another key.
    pub fn misses_key(&self) -> Option<Verdict> {
        (self.site.is_stored && !self.site.is_asserted()).then_some(())?;
        let is_same = |it: &Site<'_>| it.is_stored && it.target == self.site.target;
        let next = self.neighbours().filter(is_same).find(|it| self.site.reaches(*it))?;
        let added = next.is_asserted().then(|| next.arguments())?;
        self.exchange(Reason::OtherCalls, |one, other| {
            let key = self.arguments[one].term.variable();
            self.arguments[other].term.name.as_str() == "_"
                && key.is_some()
                && added[other].term.variable() == key
                && added[one].term.variable() != key
                && (0..added.len())
                    .all(|at| at == one || self.arguments[at].term.name.as_str() == "_")
        })
    }
}

/// What an argument is known to be, or else what its name suggests, or else its next goal.
fn presumed_shape(argument: &Argument<'_>) -> Shape {
    if argument.likely != Shape::ANY {
        return argument.likely;
    }
    let name = bare(argument.term).filter(|_| !argument.is_element);
    name.and_then(Shape::of_name).unwrap_or(argument.later)
}
