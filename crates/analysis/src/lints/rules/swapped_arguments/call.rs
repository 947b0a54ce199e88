//! Judges the order of one call.

use hornflow_ir::internal::model::ArgMode;
use hornflow_ir::{Language, Mode};
use smallvec::SmallVec;

use super::callee::{Callee, sortedness};
use super::clues::Clue;
use super::orders::{BUILTIN_CALLS, OWN_CALLS, Orders, Verdict, Whole};
use super::signs::{Sign, Signs};
use super::tally::Source;
use crate::lints::clauses::is_test;
use crate::lints::facts::{Argument, Site};
use crate::lints::shape::Shape;
use crate::lints::variable_names::{are_alike, bare};

/// How many goals of a clause are searched for the same call the other way round.
const SITES_SEARCHED: usize = 512;

pub(super) struct Call<'c, 'f, 'p> {
    pub callee: &'c Callee<'f, 'p>,
    pub site: Site<'f>,
    pub arguments: &'f [Argument<'f>],
    passed: &'c [Option<Mode>],
    signs: &'c [Signs],
}

impl Callee<'_, '_> {
    pub fn judge_call(&mut self, witness: usize) -> Option<Verdict> {
        let (site, arity) = (self.calls[witness], self.wanted.len());
        let arguments = &site.arguments()[..arity];
        let (mut passed, mut movable) = (SmallVec::<[_; 8]>::new(), 0);
        let mut signs = SmallVec::<[Signs; 64]>::from_elem(Signs::default(), arity * arity);
        for (from, (argument, own)) in arguments.iter().zip(signs.chunks_mut(arity)).enumerate() {
            let mode = self.facts.passed(site, argument);
            passed.push(mode);
            for (to, signs) in own.iter_mut().enumerate() {
                *signs = Signs::of(site, argument, mode, &self.wanted, to);
            }
            movable +=
                usize::from((0..arity).any(|to| to != from && own[from].may_become(own[to])));
        }
        // Often no two terms could work anywhere else.
        (movable > 1).then_some(())?;
        self.tally.count(witness, -1);
        let verdict =
            Call { callee: self, site, arguments, passed: &passed, signs: &signs }.judge(witness);
        self.tally.count(witness, 1);
        verdict
    }
}

impl<'f> Call<'_, 'f, '_> {
    pub fn signs(&self, from: usize, to: usize) -> Signs {
        self.signs[from * self.arguments.len() + to]
    }

    fn judge(&self, witness: usize) -> Option<Verdict> {
        let (callee, site, arguments) = (self.callee, self.site, self.arguments);
        let crossed = self.crossed(witness);
        // Elsewhere a compiler checks types and modes, so that only names can tell.
        if callee.context.program.predicate(site.caller()).language != Language::Prolog {
            return crossed;
        }
        // A test may well pass constants in a wrong order.
        if site.is_tried && arguments.iter().all(|it| it.term.ground) {
            return None;
        }
        let scales = if callee.predicate.is_some() { &OWN_CALLS } else { &BUILTIN_CALLS };
        let (tally, file) = (&callee.tally, site.clause.written.file);
        let orders = Orders { scales, tally, witness, file, arguments, signs: self.signs };
        let weighed = orders.best(
            callee.context.observer,
            |it| self.allows(it) && !self.is_customary(witness, it),
            |it, add| self.describe(it, add),
        );
        match (weighed, crossed) {
            (Some(weighed), Some(crossed)) if weighed.moves == crossed.moves => {
                Some(Verdict { odds: weighed.odds, ..crossed })
            }
            (weighed, crossed) => weighed
                .or(crossed.filter(|it| self.others_agree(&it.moves)))
                .or_else(|| self.outvoted(witness))
                .or_else(|| self.misshapen())
                .or_else(|| self.misnamed(witness))
                .or_else(|| self.gives_result())
                .or_else(|| self.lists_choices())
                .or_else(|| self.crosses_tails())
                .or_else(|| self.starts_at_result())
                .or_else(|| self.misses_key())
                .or_else(|| self.checks_constant())
                .or_else(|| self.classifies_word())
                .or_else(|| self.permuted(witness)),
        }
    }

    /// Whether the modes of the other calls do not speak for the written order.
    pub fn others_agree(&self, moves: &[(usize, usize)]) -> bool {
        moves.iter().all(|&(from, to)| {
            let Some(mode) = self.passed[from].filter(|&it| Some(it) != self.passed[to]) else {
                return true;
            };
            let votes = self.callee.facts.other_calls(self.site, from);
            votes[mode as usize] <= votes[1 - mode as usize] + 1
        })
    }

    /// Whether another order could work, and the written one is not plainly meant.
    pub fn allows(&self, moves: &[(usize, usize)]) -> bool {
        let is_possible = |&(from, to): &(usize, usize)| {
            self.signs(from, from).may_become(self.signs(from, to))
                && self.callee.context.is_written(self.site, self.arguments[from].term)
        };
        let is_faulty = |&(from, _): &(usize, usize)| {
            let now = self.signs(from, from);
            now.is_broken() || now.has(Sign::UnusualShape) || now.has(Sign::OutputAtInput)
        };
        // A recursion exchanges its own arguments on purpose, as the towers of Hanoi do.
        let may_be_meant = || {
            self.callee.has_one_role(moves)
                || (moves.len() == 2 || self.has_like_names(moves))
                    && self.passes_own_arguments(moves)
                || self.is_made_both_ways(moves)
                || self.may_be_converse(moves)
                || moves.len() > 2 && self.fitting_mode(&[]) > Some(0)
        };
        moves.iter().all(is_possible)
            && (self.callee.predicate.is_some() && moves.iter().any(is_faulty) || !may_be_meant())
    }

    /// Whether an order that could work is one that working code often has, which no weight outdoes.
    fn is_customary(&self, witness: usize, moves: &[(usize, usize)]) -> bool {
        let is_usual = |&(at, _): &(usize, usize)| {
            self.arguments[at].sure.is_within(Shape::COMPOUND)
                && self
                    .callee
                    .tally
                    .sharing(witness, Clue::Functor, (at, at))
                    .is_some_and(|it| it[Source::Calls as usize] > 1)
        };
        self.callee.predicate.is_some()
            && !moves.iter().any(|it| self.signs(it.0, it.0).is_broken())
            && (is_test(self.callee.context.program, self.site.caller())
                || moves.iter().any(is_usual)
                || matches!(*moves, [(one, other), _] if self.alternates(one, other) || self.alternates(other, one)))
    }

    /// `split([X|Xs], [X|Odd], Even) :- split(Xs, Even, Odd)`: a recursion takes two lists in turn.
    fn alternates(&self, tail: usize, idle: usize) -> bool {
        let variable = self.arguments[idle].term.variable();
        let has = |it: &Site<'_>| it.arguments().iter().any(|it| it.term.variable() == variable);
        self.site.is_recursive()
            && self.site.clause.head()[idle].term.functor().is_list_cell()
            && self.signs(tail, idle).has(Sign::FromHere)
            && self.signs(idle, tail).has(Sign::AsInHead)
            && self.neighbours().filter(has).count() == 1
    }

    /// `parent(Y, X)` and `edge(_, Node)` ask a relation the other way round, unless a mode forbids it.
    fn may_be_converse(&self, moves: &[(usize, usize)]) -> bool {
        if self.callee.predicate.is_none() || self.site.is_recursive() {
            return false;
        }
        let term = |it: &(usize, usize)| self.arguments[it.0].term;
        let is_letter = |it| bare(term(it)).is_some_and(|name| name.len() == 1);
        let is_misused = |it: &(usize, usize)| {
            [Sign::FreeAtInput, Sign::VoidAtInput, Sign::BoundAtOutput]
                .into_iter()
                .any(|sign| self.signs(it.0, it.0).has(sign))
        };
        let is_query = !self.site.is_stored && moves.iter().any(|it| term(it).name.as_str() == "_");
        moves.len() == 2
            && (is_query || moves.iter().all(is_letter))
            && !moves.iter().any(is_misused)
    }

    fn has_like_names(&self, moves: &[(usize, usize)]) -> bool {
        let names = || moves.iter().filter_map(|it| bare(self.arguments[it.0].term));
        names().any(|one| names().any(|other| one != other && are_alike(one, other)))
    }

    pub fn head_position(&self, at: usize) -> Option<u32> {
        let variable = self.arguments[at].term.variable()?;
        let position =
            self.site.clause.head().iter().position(|it| it.term.variable() == Some(variable));
        position.map(|it| it as u32)
    }

    fn passes_own_arguments(&self, moves: &[(usize, usize)]) -> bool {
        self.site.is_recursive() && moves.iter().all(|it| self.head_position(it.0).is_some())
    }

    /// The sites of its clause.
    pub fn neighbours(&self) -> impl Iterator<Item = Site<'f>> {
        self.site.clause.all_sites().take(SITES_SEARCHED)
    }

    /// A clause that makes the call both ways round knows what it does.
    fn is_made_both_ways(&self, moves: &[(usize, usize)]) -> bool {
        let is_like = |it: &Site<'_>| {
            it.target == self.site.target
                && (!it.is_stored || it.is_asserted() == self.site.is_asserted())
        };
        self.neighbours().filter(is_like).any(|other| {
            moves.iter().all(|&(from, to)| {
                let (own, other) = (self.arguments[from].term, other.arguments()[to].term);
                own.variable().is_some() && own.name == other.name
            })
        })
    }

    /// The first of the callee's modes that has no input free after some moves.
    fn fitting_mode(&self, moves: &[(usize, usize)]) -> Option<usize> {
        self.callee.modes().position(|mode| {
            (0..self.arguments.len()).all(|from| {
                let to = moves.iter().find(|it| it.0 == from).map_or(from, |it| it.1);
                mode(to) != ArgMode::In || self.passed[from] != Some(Mode::Out)
            })
        })
    }

    fn describe(&self, moves: &[(usize, usize)], add: &mut dyn FnMut(Whole, f32)) {
        self.callee.describe(self.arguments, moves, add);
        let all_passed = |mode| moves.iter().all(|it| self.passed[it.0] == Some(mode));
        let [now, then] = [&[][..], moves].map(|it| self.fitting_mode(it));
        let flags = [
            (Whole::Inputs, all_passed(Mode::In)),
            (Whole::Outputs, all_passed(Mode::Out)),
            (Whole::OwnArguments, self.passes_own_arguments(moves)),
            (Whole::OtherMode, now > Some(0)),
            (Whole::Tried, self.site.is_tried || self.site.is_condition),
        ];
        flags.into_iter().filter(|it| it.1).for_each(|(feature, _)| add(feature, 1.0));
        add(Whole::SomeMode, f32::from(then.is_some()) - f32::from(now.is_some()));
        add(Whole::HeadOrder, sortedness(moves, |at| self.head_position(at)));
        add(Whole::TextOrder, sortedness(moves, |at| Some(self.arguments[at].term.variable()?.0)));
    }
}
