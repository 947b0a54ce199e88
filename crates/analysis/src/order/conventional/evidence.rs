//! Gathers what is known of each predicate before any order is chosen.

use std::cmp::Reverse;

use hornflow_ir::internal::builtins::{Builtin, Usage};
use hornflow_ir::internal::infer::{Inference, SCORE_UNIT, WEIGHTS};
use hornflow_ir::internal::mercury::is_state_pair;
use hornflow_ir::internal::model::{Clause, Lists, PredId, Predicate};
use hornflow_ir::internal::refs::{ReferenceKind, Slots};
use hornflow_ir::{Language, Mode, Program};
use hornflow_syntax::Symbol;
use rayon::prelude::*;

use super::clauses::{self, Handover, Sightings};
use super::clue::{Clue, Key, Link, Note, Part, Vote};
use super::names::Name;
use super::parts::Couple;
use super::rules::Convention;
use super::search::{Cell, Scores};
use super::weights::{UNIT, WHOLE};

/// A predicate with more written arguments than this keeps its order.
pub(super) const MAX_WIDTH: usize = 24;

/// How many clauses of a predicate are read.
const CLAUSES_READ: usize = 200;

/// The [`Argument::inwardness`] of a declared input.
const DECLARED: i32 = 1000;

/// A score that outweighs all clues, for what the language demands.
const DEMANDED: i64 = 1 << 56;

/// What following a convention earns beyond the fitted weights, so that it decides a close case.
const FAVOUR: i64 = UNIT;

/// The clues of a program, ready to be weighed.
pub struct Evidence<'p> {
    pub(super) program: &'p Program,
    subjects: Vec<Subject>,
    handovers: Vec<Handover>,
    /// For each predicate, the handovers that it takes part in.
    handovers_of: Lists,
}

/// A predicate that is to be ordered.
#[derive(Default)]
pub(super) struct Subject {
    /// The written arguments, or none if they are too many.
    pub arguments: Vec<Argument>,
    /// Their number.
    pub seen: usize,
    /// How many can move: not those that the callers of a closure supply.
    free: usize,
    /// Others may rely on its written order, so that counts as given.
    pub is_anchor: bool,
    /// The first position of each of Mercury's `!X`.
    state_variables: Vec<usize>,
    /// It is private, and no other predicate is seen to call it. Whatever does may dictate its order.
    pub has_unseen_callers: bool,
    /// Its row in the table of built-ins, if it is a library's.
    pub row: Option<&'static Builtin>,
    pub notes: Vec<Note>,
    pub couples: Vec<Couple>,
    /// One for each argument that can move.
    pub parts: Vec<Part>,
}

#[derive(Clone, Default)]
pub(super) struct Argument {
    /// Above zero for an input, in the points of mode inference. No position went into it.
    pub inwardness: i32,
    /// Its commonest name.
    pub symbol: Option<Symbol>,
    pub name: Name,
}

impl Argument {
    pub fn mode(&self) -> Mode {
        if self.inwardness < 0 { Mode::Out } else { Mode::In }
    }
}

/// Every two distinct positions, each way round.
pub(super) fn pairs(count: usize) -> impl Iterator<Item = (usize, usize)> + Clone {
    (0..count).flat_map(move |one| (0..count).filter(move |&it| it != one).map(move |it| (one, it)))
}

impl<'p> Evidence<'p> {
    pub fn new(program: &'p Program) -> Evidence<'p> {
        program.refs();
        let inference = Inference::new(program);
        let (_, scores) = inference.run(&WEIGHTS);
        let count = program.predicates.len();
        let ids = || (0..count).into_par_iter().with_min_len(64).map(PredId::new);
        let subject = |id| {
            let slots = inference.slots(id);
            Subject::new(program, id, |at| scores[slots.start as usize + at] / SCORE_UNIT)
        };
        let mut subjects: Vec<Subject> = ids().map(subject).collect();

        let sight = |id| {
            let (predicate, mut found) = (program.predicate(id), Sightings::default());
            for clause in read_clauses(predicate) {
                clauses::walk(&subjects, id, &predicate.definition, clause, &mut found);
            }
            found
        };
        let mut tallies: Vec<Tally> = (0..count).map(|_| Tally::default()).collect();
        let mut handovers = Vec::new();
        for (own, found) in ids().map(sight).collect::<Vec<_>>().into_iter().enumerate() {
            found.votes.into_iter().for_each(|(id, vote)| tallies[id.index()].votes.push(vote));
            found.calls.into_iter().for_each(|id| tallies[id.index()].calls += 1);
            for (id, at, name) in found.given_names {
                tallies[id.index()].given_names.push((at, name));
            }
            tallies[own].functors = found.functors;
            handovers.extend(found.handovers.into_iter().filter(|it| !it.values.is_empty()));
        }
        (subjects.par_iter_mut().zip(tallies).zip(ids()))
            .for_each(|((subject, tally), id)| subject.sum_up(program, id, tally));
        let ends = handovers.iter().zip(0..).flat_map(|(it, at)| [(it.from.0, at), (it.to.0, at)]);
        let handovers_of = Lists::grouped(count, ends);
        Evidence { program, subjects, handovers, handovers_of }
    }

    /// How many of a predicate's first arguments can move.
    pub fn width(&self, id: PredId) -> usize {
        self.of(id).width()
    }

    pub(super) fn of(&self, id: PredId) -> &Subject {
        &self.subjects[id.index()]
    }

    pub(super) fn handovers(&self, id: PredId) -> impl Iterator<Item = &Handover> {
        self.handovers_of.get(id.0).iter().map(|&at| &self.handovers[at as usize])
    }
}

fn read_clauses(predicate: &Predicate) -> &[Clause] {
    let all = &predicate.definition.clauses;
    &all[..all.len().min(CLAUSES_READ)]
}

/// All sightings of one predicate, in its own clauses and in those of its callers.
#[derive(Default)]
struct Tally {
    votes: Vec<Vote>,
    calls: usize,
    given_names: Vec<(u8, Symbol)>,
    functors: Vec<(u8, Symbol, u32)>,
}

impl Subject {
    fn new(program: &Program, id: PredId, inferred: impl Fn(usize) -> i32) -> Subject {
        let predicate = program.predicate(id);
        let seen = predicate.visible_arity() as usize;
        if seen > MAX_WIDTH {
            return Subject::default();
        }
        let argument = |at: usize| {
            let declared =
                predicate.declarations.first().and_then(|it| it.args[at].mode.definite());
            let inwardness = match declared {
                Some(Mode::In) => DECLARED,
                Some(Mode::Out) => -DECLARED,
                None => inferred(at),
            };
            Argument { inwardness, ..Argument::default() }
        };
        let (mut free, mut state_variables) = (seen, Vec::new());
        for reference in program.refs().to(id) {
            let Slots::Terms(slots) = &reference.slots else { continue };
            let (terms, mut at) = (&program.project.file(reference.place.file).terms, 0);
            for &slot in slots {
                if predicate.language == Language::Mercury && is_state_pair(terms.get(slot)) {
                    state_variables.push(at);
                    at += 1;
                }
                at += 1;
            }
            if reference.kind == ReferenceKind::Closure {
                free = free.min(at);
            }
        }
        state_variables.sort_unstable();
        state_variables.dedup();
        if state_variables.contains(&free.wrapping_sub(1)) {
            free -= 1;
        }
        state_variables.retain(|&at| at + 1 < free);
        let is_anchor = predicate.exported
            || predicate.multifile
            || predicate.dynamic
            || !predicate.reported
            || program.resolver().hook(id).is_some();
        let arguments = (0..seen).map(argument).collect();
        let is_called =
            program.refs().to(id).any(|it| it.kind.is_called() && it.caller != Some(id));
        let has_unseen_callers = !is_called && !predicate.is_public();
        let row = program.resolver().library_row(id).map(|row| row.get());
        Subject {
            arguments,
            seen,
            free,
            is_anchor,
            state_variables,
            has_unseen_callers,
            row,
            ..Subject::default()
        }
    }

    pub fn width(&self) -> usize {
        self.free
    }

    /// The positions that can move, sorted by what depends on no written order.
    pub fn by_name(&self) -> Vec<usize> {
        let mut order: Vec<usize> = (0..self.free).collect();
        order
            .sort_by_key(|&at| (self.arguments[at].symbol, Reverse(self.arguments[at].inwardness)));
        order
    }

    pub fn favour_conventions(&self, scores: &mut Scores) {
        for (one, other) in pairs(self.parts.len()) {
            let favour = match self.parts[one].before(self.parts[other]) {
                // The fitted weights are sure enough of this one.
                None | Some(Convention::SelectorFirst) => 0,
                Some(Convention::InputsFirst) if self.parts[other] == Part::Output => FAVOUR / 4,
                Some(_) => FAVOUR,
            };
            scores.add(Cell::Before(one, other), favour);
        }
        self.couples.iter().for_each(|it| scores.add(Cell::Next(it.first, it.second), FAVOUR));
        self.state_variables.iter().for_each(|&at| scores.add(Cell::Next(at, at + 1), DEMANDED));
    }

    pub fn is_state_variable(&self, first: usize) -> bool {
        self.state_variables.contains(&first)
    }

    /// How far a clue holds of an argument, up to [`WHOLE`].
    pub fn strength(&self, clue: Clue, at: usize) -> u8 {
        let key = Key::Argument(self.arguments[at].mode(), clue);
        let note = self.notes.iter().find(|note| note.key == key && usize::from(note.first) == at);
        note.map_or(0, |note| note.strength)
    }

    pub fn is_linked(&self, link: Link, first: usize, second: usize) -> bool {
        let wanted = (Key::Pair(link), first as u8, second as u8);
        self.notes.iter().any(|note| (note.key, note.first, note.second) == wanted)
    }

    pub fn note_on(&self, clue: Clue, at: usize, strength: u8) -> Note {
        let key = Key::Argument(self.arguments[at].mode(), clue);
        Note { key, first: at as u8, second: at as u8, strength }
    }

    fn note(&mut self, clue: Clue, at: usize, holds: bool) {
        self.notes.extend(holds.then(|| self.note_on(clue, at, WHOLE)));
    }

    fn sum_up(&mut self, program: &Program, id: PredId, mut tally: Tally) {
        let predicate = program.predicate(id);
        self.choose_names(predicate, &tally.given_names);
        if self.free < 2 {
            return;
        }
        let clauses = read_clauses(predicate).len();
        tally.votes.sort_unstable();
        let count = |vote: Vote| {
            let before = tally.votes.partition_point(|&other| other < vote);
            tally.votes[before..].partition_point(|&other| other == vote)
        };
        for same in tally.votes.chunk_by(|one, other| one == other) {
            let (seen, whole) = (same.len(), usize::from(WHOLE));
            self.notes.extend(match same[0] {
                Vote::Argument(clue, at) => {
                    let all = if clue.is_of_calls() { tally.calls } else { clauses };
                    let strength = (whole * seen).div_ceil(all.max(seen)) as u8;
                    Some(self.note_on(clue, at.into(), strength))
                }
                Vote::Pair(link, first, second) => {
                    let against = count(Vote::Pair(link, second, first));
                    let lead = 2 * whole * seen.saturating_sub(against);
                    let strength = (lead / (2 * (seen + against) + 1)) as u8;
                    (strength > 0).then_some(Note { key: Key::Pair(link), first, second, strength })
                }
            });
        }
        self.note_modes(program, id);
        self.note_functors(predicate, tally.functors);
        self.note_names(Name::new(predicate.name));
        let free = self.free;
        self.notes.retain(|note| usize::from(note.first.max(note.second)) < free);
        self.note_parts();
    }

    fn note_parts(&mut self) {
        self.couples = self.find_couples();
        self.parts = (0..self.free).map(|at| self.find_part(at)).collect();
        let Subject { couples, parts, notes, .. } = self;
        notes.extend(
            couples
                .iter()
                .map(|it| whole(Key::Pair(Link::Couple), it.first as u8, it.second as u8)),
        );
        notes.extend(parts.iter().zip(0..).map(|(&part, at)| whole(Key::Part(part), at, at)));
        let sorted = pairs(parts.len()).filter(|&(one, other)| parts[one] < parts[other]);
        notes.extend(sorted.map(|(one, other)| {
            whole(Key::Parts(parts[one], parts[other]), one as u8, other as u8)
        }));
    }

    /// The commonest name in the heads, else the declared one, else the commonest in the calls.
    fn choose_names(&mut self, predicate: &Predicate, given: &[(u8, Symbol)]) {
        let definition = &predicate.definition;
        let heads = || read_clauses(predicate).iter().map(|clause| definition.exprs(clause.head));
        for (at, argument) in self.arguments.iter_mut().enumerate() {
            let in_heads = |alone: bool| {
                let named = heads().filter(|head| head[at].variable().is_some()).filter(|head| {
                    !alone
                        || head.iter().filter(|it| it.variable() == head[at].variable()).count()
                            == 1
                });
                commonest(named.map(|head| head[at].name))
            };
            let declared = || predicate.declarations.iter().find_map(|it| it.args[at].name);
            let given = given.iter().filter(|it| usize::from(it.0) == at).map(|it| it.1);
            argument.symbol = (in_heads(true).or_else(declared))
                .or_else(|| commonest(given))
                .or_else(|| in_heads(false));
            argument.name = argument.symbol.map(Name::new).unwrap_or_default();
        }
    }

    fn note_modes(&mut self, program: &Program, id: PredId) {
        for at in 0..self.seen {
            let certainty = match self.arguments[at].inwardness.abs() {
                0..4 => Clue::ModeUnknown,
                4..13 => Clue::ModeWeak,
                13..28 => Clue::ModeLikely,
                28..55 => Clue::ModeSure,
                _ => Clue::ModeCertain,
            };
            self.note(certainty, at, true);
            let alike = self.arguments.iter().filter(|it| it.mode() == self.arguments[at].mode());
            self.note(Clue::AloneInMode, at, alike.count() == 1);
            // A variable in a grammar rule's body is as often a list of terminals.
            let mut runs = program.resolver().meta.at(id, at);
            let is_run = runs
                .any(|run| run.usage.is_run() && !(run.inferred && run.usage == Usage::Grammar));
            self.note(Clue::Closure, at, is_run);
        }
    }

    fn note_functors(&mut self, predicate: &Predicate, mut functors: Vec<(u8, Symbol, u32)>) {
        functors.sort_unstable();
        functors.dedup();
        let mut counts = vec![0; self.seen];
        functors.iter().for_each(|functor| counts[usize::from(functor.0)] += 1);
        let first_head =
            read_clauses(predicate).first().map(|it| predicate.definition.exprs(it.head));
        for (at, &count) in counts.iter().enumerate().filter(|&(_, &count)| count > 0) {
            let rival = (0..self.seen).filter(|&it| it != at).map(|it| counts[it]).max();
            let has = |clue| self.strength(clue, at) > 0;
            let is_list = has(Clue::HeadEmptyList) && has(Clue::HeadCell);
            self.note(Clue::EmptyListAndCell, at, is_list);
            self.note(Clue::AlwaysMatched, at, self.strength(Clue::Matched, at) == WHOLE);
            self.note(Clue::SeveralFunctors, at, count > 1);
            self.note(Clue::MostFunctors, at, count > 1 && Some(count) > rival);
            self.note(Clue::OnlyMatched, at, rival == Some(0));
            let in_first = first_head.is_some_and(|head| head[at].variable().is_none());
            self.note(Clue::MatchedInFirstClause, at, in_first);
        }
    }

    fn note_names(&mut self, predicate: Name) {
        let arguments = self.arguments.clone();
        for (at, argument) in arguments.iter().enumerate() {
            let (name, position) = (&argument.name, at as u8);
            self.note(Clue::NameEndsInZero, at, name.number() == Some(0));
            self.note(Clue::NameEndsInDigit, at, name.number() > Some(0));
            self.note(Clue::NameIsPlural, at, name.is_plural());
            self.note(Clue::NameIsLetter, at, name.letter().is_some());
            self.note(Clue::NoName, at, argument.symbol.is_none());
            self.note(Clue::OldOfPair, at, arguments.iter().any(|it| name.is_old_of(&it.name)));
            self.note(Clue::NewOfPair, at, arguments.iter().any(|it| it.name.is_old_of(name)));
            match name.place_in(&predicate) {
                Some((_, true)) => self.note(Clue::EndsPredicateName, at, true),
                Some((0, _)) => self.note(Clue::StartsPredicateName, at, true),
                place => self.note(Clue::InPredicateName, at, place.is_some()),
            }
            let key = name.last_word().map(|word| Key::Word(argument.mode(), word));
            self.notes.extend(key.map(|key| whole(key, position, position)));
        }
        for (first, second) in pairs(self.free) {
            let (one, other) = (&arguments[first], &arguments[second]);
            let (own, theirs) = (&one.name, &other.name);
            let letters = own.letter().zip(theirs.letter()).filter(|(own, theirs)| own < theirs);
            let places = own.place_in(&predicate).zip(theirs.place_in(&predicate));
            let leads = (one.mode(), one.symbol) < (other.mode(), other.symbol);
            let links = [
                (Link::OldAndNew, own.is_old_of(theirs)),
                (Link::Numbered, own.is_numbered_before(theirs)),
                (Link::NameExtended, own.is_extended_by(theirs)),
                (Link::NextLetter, letters.is_some_and(|(own, theirs)| own + 1 == theirs)),
                (Link::LaterLetter, letters.is_some()),
                (Link::CommonWord, leads && own.shares_a_word(theirs)),
                (Link::PredicateName, places.is_some_and(|(own, theirs)| own.0 < theirs.0)),
            ];
            let links = links.into_iter().filter(|it| it.1).map(|(link, _)| Key::Pair(link));
            let words =
                own.last_word().zip(theirs.last_word()).filter(|(own, theirs)| own < theirs);
            let keys = links.chain(words.map(|(own, theirs)| Key::Words(own, theirs)));
            self.notes.extend(keys.map(|key| whole(key, first as u8, second as u8)));
        }
    }
}

fn whole(key: Key, first: u8, second: u8) -> Note {
    Note { key, first, second, strength: WHOLE }
}

/// The commonest of some variables' names, without a leading `_`. Among equals, the first in the
/// alphabet.
fn commonest(names: impl Iterator<Item = Symbol>) -> Option<Symbol> {
    let bare = names.map(|name| name.as_str().trim_start_matches('_'));
    let mut names: Vec<&str> = bare.filter(|name| !name.is_empty()).collect();
    names.sort_unstable();
    let runs = names.chunk_by(|one, other| one == other);
    runs.min_by_key(|same| Reverse(same.len())).map(|same| Symbol::new(same[0]))
}
