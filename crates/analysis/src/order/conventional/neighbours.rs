//! What a predicate hears of the order in which others take the same values, or the same names.
//!
//! An anchor is heard in its written order. Any other is heard in the order that it chose in the
//! round before, and as loudly as it is sure of that.

use hashbrown::HashMap;
use hornflow_ir::internal::model::{FileId, PredId};
use hornflow_syntax::Symbol;
use rayon::prelude::*;

use super::Choice;
use super::clue::{Clue, Key, Link, Note};
use super::evidence::{Evidence, pairs};
use super::weights::{UNIT, WHOLE};

/// The loudness of an anchor, and of one that is quite sure.
const LOUDEST: i32 = 8;

/// The margin, in units of log-odds, at which a predicate is quite sure.
const SURE: i64 = 4;

/// The order of one predicate, as the others hear it.
#[derive(Default)]
struct Stance {
    /// For each two positions, how sure it is that the first comes earlier; negative if later.
    before: Vec<i32>,
    /// The place of each position.
    places: Vec<usize>,
}

impl Stance {
    fn new(evidence: &Evidence<'_>, id: PredId, choice: Option<&Choice>) -> Stance {
        let subject = evidence.of(id);
        let (seen, choice) = (subject.seen, choice.filter(|_| !subject.is_anchor));
        let mut places: Vec<usize> = (0..seen).collect();
        let order = choice.map_or(&[][..], |choice| &choice.order);
        order.iter().enumerate().for_each(|(place, &at)| places[at] = place);
        let mut before = vec![0; seen * seen];
        for (one, other) in pairs(seen).filter(|&(one, other)| places[one] < places[other]) {
            let loudness = match choice {
                _ if subject.is_anchor || other >= subject.width() => LOUDEST,
                Some(choice) => {
                    let margin = choice.scores.margin(order, places[one], places[other]);
                    let sure = SURE * UNIT;
                    (margin.clamp(0, sure) * i64::from(LOUDEST) / sure) as i32
                }
                None => 0,
            };
            (before[one * seen + other], before[other * seen + one]) = (loudness, -loudness);
        }
        Stance { before, places }
    }

    fn before(&self, one: usize, other: usize) -> i32 {
        self.before[one * self.places.len() + other]
    }

    /// How sure it is that a position is the first, and that it is the last.
    fn ends(&self, at: usize) -> [i32; 2] {
        let others = || (0..self.places.len()).filter(|&other| other != at);
        let least = |sign: i32| others().map(|it| sign * self.before(at, it)).min();
        [1, -1].map(|sign| least(sign).unwrap_or(0).max(0))
    }
}

/// Whose names are counted: the anchors or the others, of one file or of all.
type Circle = (bool, Option<FileId>);

/// The sum of some votes, and of their sizes.
#[derive(Clone, Copy, Default)]
struct Sum {
    net: i32,
    total: i32,
}

impl Sum {
    fn add(&mut self, vote: i32, size: i32) {
        (self.net, self.total) = (self.net + vote, self.total + size);
    }

    fn strength(self) -> u8 {
        let whole = i64::from(WHOLE);
        (whole * i64::from(self.net.max(0)) / i64::from(self.total + LOUDEST / 2)) as u8
    }
}

pub(super) struct Heard<'a> {
    evidence: &'a Evidence<'a>,
    stances: Vec<Stance>,
    /// For two names in alphabetical order, the votes that they come in that order.
    name_pairs: HashMap<(Circle, Symbol, Symbol), Sum>,
    /// For a name, the votes that it comes first and last.
    name_ends: HashMap<(Circle, Symbol), [Sum; 2]>,
}

impl<'a> Heard<'a> {
    pub fn new(evidence: &'a Evidence<'a>, choices: Option<&[Choice]>) -> Heard<'a> {
        let stance = |id: PredId| Stance::new(evidence, id, choices.map(|all| &all[id.index()]));
        let stances: Vec<Stance> = evidence.ids().map(stance).collect();
        let (mut name_pairs, mut name_ends) = (HashMap::new(), HashMap::new());
        for (id, stance) in (0..).map(PredId::new).zip(&stances) {
            let (is_anchor, file) = (evidence.of(id).is_anchor, file_of(evidence, id));
            if stance.places.len() < 2 || !is_anchor && choices.is_none() {
                continue;
            }
            for (one, other, first, second) in name_pairs_of(evidence, id) {
                let vote = stance.before(one, other);
                for circle in [(is_anchor, Some(file)), (is_anchor, None)] {
                    let sum: &mut Sum = name_pairs.entry((circle, first, second)).or_default();
                    sum.add(vote, vote.abs());
                }
            }
            for (at, name) in names_of(evidence, id) {
                let circle = ends_circle(is_anchor, file);
                let sums: &mut [Sum; 2] = name_ends.entry((circle, name)).or_default();
                sums.iter_mut().zip(stance.ends(at)).for_each(|(sum, vote)| sum.add(vote, LOUDEST));
            }
        }
        Heard { evidence, stances, name_pairs, name_ends }
    }

    pub fn notes(&self, id: PredId) -> Vec<Note> {
        let mut notes = Vec::new();
        let width = self.evidence.width(id);
        if width > 1 {
            self.note_values(id, &mut notes);
            self.note_names(id, &mut notes);
        }
        notes.retain(|note| note.strength > 0 && usize::from(note.first.max(note.second)) < width);
        notes
    }

    fn note_values(&self, id: PredId, notes: &mut Vec<Note>) {
        use {Clue::*, Link::*};
        let subject = self.evidence.of(id);
        let mut votes: Vec<((Key, u8, u8), i32, i32)> = Vec::new();
        for handover in self.evidence.handovers(id) {
            let (is_callee, (neighbour, values)) = (handover.to == id, handover.seen_by(id));
            let stance = &self.stances[neighbour.index()];
            let (links, ends) = match (self.evidence.of(neighbour).is_anchor, handover.beside) {
                (true, true) => ([AnchorBeside; 3], None),
                (false, true) => ([SiblingTakes; 3], None),
                (true, false) => (
                    [AnchorTakesParts, AnchorTakes, AnchorTakesNext],
                    Some([FirstOfAnchor, LastOfAnchor]),
                ),
                _ if is_callee => (
                    [CallerTakesParts, CallerTakes, CallerTakesNext],
                    Some([FirstOfCaller, LastOfCaller]),
                ),
                _ => (
                    [CalleeTakesParts, CalleeTakes, CalleeTakesNext],
                    Some([FirstOfCallee, LastOfCallee]),
                ),
            };
            let values = values.map(|it| (it.from, it.to, it.same));
            for (own, theirs, same) in values.clone() {
                for (clue, vote) in ends.into_iter().flatten().zip(stance.ends(theirs)) {
                    let key = subject.note_on(clue, own, 0).key;
                    votes.push(((key, own as u8, own as u8), vote, LOUDEST));
                }
                for (other, their_other, both) in values.clone().filter(|it| it.0 != own) {
                    let vote = stance.before(theirs, their_other);
                    let mut cast = |link, vote: i32, size| {
                        votes.push(((Key::Pair(link), own as u8, other as u8), vote, size));
                    };
                    cast(links[usize::from(same && both)], vote, vote.abs());
                    if same && both && !handover.beside {
                        let is_next = stance.places[theirs] + 1 == stance.places[their_other];
                        cast(links[2], if is_next { vote } else { 0 }, vote.abs());
                    }
                }
            }
        }
        votes.sort_unstable_by_key(|vote| vote.0);
        for same in votes.chunk_by(|one, other| one.0 == other.0) {
            let ((key, first, second), mut sum) = (same[0].0, Sum::default());
            same.iter().for_each(|&(_, vote, size)| sum.add(vote, size));
            notes.push(Note { key, first, second, strength: sum.strength() });
        }
    }

    /// The predicate's own votes are taken out of each sum.
    fn note_names(&self, id: PredId, notes: &mut Vec<Note>) {
        let (subject, stance) = (self.evidence.of(id), &self.stances[id.index()]);
        let file = file_of(self.evidence, id);
        let circles = [
            (Link::NamesInAnchorsOfFile, (true, Some(file))),
            (Link::NamesInAnchors, (true, None)),
            (Link::NamesInFile, (false, Some(file))),
            (Link::NamesInProgram, (false, None)),
        ];
        for (one, other, first, second) in name_pairs_of(self.evidence, id) {
            for (link, circle) in circles {
                let Some(mut sum) = self.name_pairs.get(&(circle, first, second)).copied() else {
                    continue;
                };
                if circle.0 == subject.is_anchor {
                    let own = stance.before(one, other);
                    sum.add(-own, -own.abs());
                }
                let (first, second) = if sum.net < 0 { (other, one) } else { (one, other) };
                let (key, strength) =
                    (Key::Pair(link), Sum { net: sum.net.abs(), ..sum }.strength());
                notes.push(Note { key, first: first as u8, second: second as u8, strength });
            }
        }
        let ends = [
            (true, [Clue::NameFirstInAnchors, Clue::NameLastInAnchors]),
            (false, [Clue::NameFirstInFile, Clue::NameLastInFile]),
        ];
        for (at, name) in names_of(self.evidence, id) {
            for (of_anchors, clues) in ends {
                let sums = self.name_ends.get(&(ends_circle(of_anchors, file), name));
                for ((clue, &(mut sum)), own) in
                    clues.into_iter().zip(sums.into_iter().flatten()).zip(stance.ends(at))
                {
                    if of_anchors == subject.is_anchor {
                        sum.add(-own, -LOUDEST);
                    }
                    notes.push(subject.note_on(clue, at, sum.strength()));
                }
            }
        }
    }
}

fn ends_circle(of_anchors: bool, file: FileId) -> Circle {
    (of_anchors, (!of_anchors).then_some(file))
}

fn file_of(evidence: &Evidence<'_>, id: PredId) -> FileId {
    evidence.program.predicate(id).place.file
}

fn names_of<'a>(
    evidence: &'a Evidence<'_>,
    id: PredId,
) -> impl Iterator<Item = (usize, Symbol)> + Clone + use<'a> {
    let arguments = evidence.of(id).arguments.iter().enumerate();
    arguments.filter_map(|(at, argument)| Some((at, argument.symbol?)))
}

/// Each two positions that have names, with those, in alphabetical order.
fn name_pairs_of<'a>(
    evidence: &'a Evidence<'_>,
    id: PredId,
) -> impl Iterator<Item = (usize, usize, Symbol, Symbol)> + use<'a> {
    let names = names_of(evidence, id);
    names.clone().flat_map(move |(one, first)| {
        let later = names.clone().filter(move |&(_, second)| first < second);
        later.map(move |(other, second)| (one, other, first, second))
    })
}
