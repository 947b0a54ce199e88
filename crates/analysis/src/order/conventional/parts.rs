//! The part that each argument plays, in the terms that the conventions speak in.

use super::clue::{Clue, Link, Part};
use super::evidence::{Subject, pairs};
use super::rules::Convention;
use super::weights::WHOLE;

/// From this inwardness on, either way, a mode is beyond doubt.
const CLEAR_MODE: i32 = 13;

/// Two arguments that belong together, in this order.
#[derive(Clone, Copy)]
pub(super) struct Couple {
    pub first: usize,
    pub second: usize,
    pub convention: Convention,
}

impl Subject {
    pub fn has(&self, clue: Clue, at: usize) -> bool {
        self.strength(clue, at) > 0
    }

    pub fn is_input(&self, at: usize) -> bool {
        self.arguments[at].inwardness >= CLEAR_MODE
    }

    pub fn is_output(&self, at: usize) -> bool {
        self.arguments[at].inwardness <= -CLEAR_MODE
    }

    fn is_named(&self, at: usize, words: &[&str]) -> bool {
        self.arguments[at].name.ends_in(words)
    }

    fn is_selector(&self, at: usize) -> bool {
        self.is_input(at)
            && self.has(Clue::SeveralFunctors, at)
            && self.strength(Clue::Matched, at) > WHOLE / 2
    }

    /// The couples. An argument that would be in two is in neither.
    pub fn find_couples(&self) -> Vec<Couple> {
        let couple = |(first, second)| {
            Some(Couple { first, second, convention: self.couple(first, second)? })
        };
        let all: Vec<Couple> = pairs(self.width()).filter_map(couple).collect();
        let is_faithful =
            |at| all.iter().filter(|it| it.first == at || it.second == at).count() == 1;
        all.iter().copied().filter(|it| is_faithful(it.first) && is_faithful(it.second)).collect()
    }

    fn couple(&self, one: usize, other: usize) -> Option<Convention> {
        let linked = |link| self.is_linked(link, one, other);
        let is_named_tail = |at| self.is_named(at, &["tail", "t", "rest"]);
        let is_tail = is_named_tail(other) && !is_named_tail(one) || linked(Link::Threaded);
        let ends_in_it = linked(Link::TailInHead) || linked(Link::GivenTail);
        let starts_empty = self.has(Clue::GivenEmptyList, one) || self.has(Clue::GivenNumber, one);
        let accumulates = linked(Link::SameInHead)
            && (self.has(Clue::Grown, one) || self.has(Clue::Updated, one) && starts_empty)
            && self.has(Clue::Unchanged, other)
            && self.is_output(other);
        if self.is_state_variable(one) && one + 1 == other {
            Some(Convention::StatePair)
        } else if !self.is_input(one) && is_tail && (ends_in_it || linked(Link::NameExtended)) {
            Some(Convention::DifferenceList)
        } else if self.is_output(one) || self.is_input(other) || self.is_selector(one) {
            None
        } else {
            (linked(Link::OldAndNew) || accumulates).then_some(Convention::StatePair)
        }
    }

    /// It needs the couples.
    pub fn find_part(&self, at: usize) -> Part {
        let is_threaded = || {
            let links = [Link::OldAndNew, Link::GivenOldAndNew, Link::Threaded];
            let is_linked = |one, other| links.iter().any(|&it| self.is_linked(it, one, other));
            let others = (0..self.width()).filter(|&other| !self.is_selector(other));
            others.into_iter().any(|other| is_linked(at, other) || is_linked(other, at))
        };
        let is_options =
            self.is_named(at, &["options", "opts"]) || self.has(Clue::UsedAsOptions, at);
        let is_stream =
            self.is_named(at, &["stream", "out", "fd"]) || self.has(Clue::UsedAsStream, at);
        match at {
            _ if self.couples.iter().any(|couple| couple.first == at) => Part::Old,
            _ if self.couples.iter().any(|couple| couple.second == at) => Part::New,
            _ if self.is_selector(at) => Part::Selector,
            _ if self.has(Clue::Closure, at) => Part::Closure,
            _ if is_threaded() => Part::Threaded,
            _ if self.is_output(at) => Part::Output,
            _ if is_options
                && self.arguments[at].inwardness >= 0
                && !self.has(Clue::SeveralFunctors, at) =>
            {
                Part::Options
            }
            _ if !self.is_input(at) => Part::Unclear,
            _ if is_stream => Part::Stream,
            _ => Part::Input,
        }
    }
}

impl Part {
    /// The convention that puts this part first.
    pub(super) fn lead(self) -> Option<Convention> {
        match self {
            Part::Closure => Some(Convention::ClosureFirst),
            Part::Stream => Some(Convention::StreamFirst),
            Part::Selector => Some(Convention::SelectorFirst),
            _ => None,
        }
    }

    /// The convention that puts this part before another.
    pub(super) fn before(self, other: Part) -> Option<Convention> {
        match (self, other) {
            (Part::Options, _) => None,
            (_, Part::Options) => Some(Convention::OptionsLast),
            (
                Part::Closure | Part::Stream | Part::Selector | Part::Input,
                Part::Output | Part::New,
            ) => Some(Convention::InputsFirst),
            _ => self.lead().filter(|_| other.lead().is_none()),
        }
    }
}
