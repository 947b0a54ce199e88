//! All that is known of the predicate whose calls and heads are judged.

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::{Availability, Trait};
use hornflow_ir::internal::model::{ArgMode, Predicate, prefetch};

use super::clues::{self, Names};
use super::orders::Whole;
use super::tally::{Source, Tally};
use crate::lints::clauses::{CLAUSES_SEARCHED, misordered_template};
use crate::lints::context::Context;
use crate::lints::facts::{Argument, Binding, ClauseFacts, Facts, Site, Target, Wanted};
use crate::lints::odds::damped;
use crate::lints::shape::Shape;
use crate::lints::variable_names::{are_alike, bare, number, stem};

/// A predicate with more arguments is compared by its first ones.
const MOST_ARGUMENTS: usize = 24;

/// The witnesses of its tally are the calls, then the heads, then the declarations.
pub(super) struct Callee<'f, 'p> {
    pub context: &'f Context<'p>,
    pub facts: &'f Facts<'f>,
    pub target: Target,
    pub predicate: Option<&'f Predicate>,
    pub calls: &'f [Site<'f>],
    pub heads: &'f [ClauseFacts<'f>],
    pub wanted: Vec<Wanted>,
    pub tally: Tally,
}

impl<'f, 'p> Callee<'f, 'p> {
    /// None if no other order can be told from the written one.
    pub fn new(
        context: &'f Context<'p>,
        target: Target,
        calls: &'f [Site<'f>],
        names: &mut Names,
    ) -> Option<Self> {
        let facts = context.facts();
        let (predicate, heads, arity) = match target {
            Target::Own(id) => {
                let (own, heads) = (context.program.predicate(id), facts.clauses(id));
                (Some(own), &heads[..heads.len().min(CLAUSES_SEARCHED)], own.visible_arity())
            }
            // The rows of other systems often stand for any message or mode.
            Target::Row(row) if row.availability() == Availability::Dialect => return None,
            // Either side of an equation may come first.
            Target::Row(row) if row.get().is(Trait::Equates) => return None,
            Target::Row(row) => (None, &[][..], row.get().arity),
        };
        let arity = (arity as usize).min(MOST_ARGUMENTS);
        (arity > 1 && calls.iter().all(|it| it.arguments().len() >= arity)).then_some(())?;
        // With no call, a head is judged only against two other witnesses.
        let declarations = predicate.map_or(0, |it| it.declarations.len().min(1));
        (!calls.is_empty() || heads.len() + declarations > 2).then_some(())?;
        let wanted = (0..arity).map(|at| facts.wanted(target, at)).collect();
        let tally = Tally::new(arity, calls.len() + heads.len() + 1);
        let mut callee = Callee { context, facts, target, predicate, calls, heads, wanted, tally };
        if predicate.is_none() && arity == 2 && callee.has_one_role(&[(0, 1), (1, 0)]) {
            return None;
        }
        if predicate.and_then(misordered_template).is_some() {
            callee.wanted.iter_mut().for_each(|it| (it.direction, it.usual) = (None, None));
        }
        callee.count_uses(names);
        callee.count_declarations(names);
        Some(callee)
    }

    fn count_uses(&mut self, names: &mut Names) {
        let (tally, arity) = (&mut self.tally, self.wanted.len());
        for (nth, &site) in self.calls.iter().enumerate() {
            // The calls of a common callee lie all over the program.
            if let Some([_, next, _, later, ..]) = self.calls.get(nth..) {
                next.arguments().iter().for_each(|it| prefetch(std::slice::from_ref(it.term)));
                prefetch(later.arguments());
            }
            tally.open(if site.is_asserted() { Source::Heads } else { Source::Calls });
            for (at, argument) in site.arguments()[..arity].iter().enumerate() {
                let (definition, passed) =
                    (site.clause.definition, self.facts.passed(site, argument));
                clues::of_argument(definition, argument, passed, names, &mut |a, b| {
                    tally.add(at, a, b)
                });
            }
        }
        for clause in self.heads {
            tally.open(Source::Heads);
            for (at, argument) in clause.head()[..arity].iter().enumerate() {
                let used = match argument.binding {
                    Binding::Bound => Some(Mode::In),
                    Binding::Free => Some(Mode::Out),
                    _ => None,
                };
                clues::of_argument(clause.definition, argument, used, names, &mut |a, b| {
                    tally.add(at, a, b)
                });
            }
        }
    }

    fn count_declarations(&mut self, names: &mut Names) {
        self.tally.open(Source::Declared);
        for (at, wanted) in self.wanted.iter().enumerate() {
            let mut declare = |name: Option<&'static str>, likely, mode| {
                let add = &mut |clue, value| self.tally.add(at, clue, value);
                clues::of_value(name.map(|it| names.get(it)), likely, mode, add);
            };
            if let Target::Row(row) = self.target {
                declare(row.get().argument_name(at), wanted.likely, wanted.usual);
            }
            for arg in self.predicate.iter().flat_map(|it| &it.declarations).map(|it| it.args[at]) {
                declare(arg.name.map(|it| it.as_str()), Shape::ANY, arg.mode.definite());
            }
        }
    }

    /// The first name that the table or the heads have for a position.
    fn name(&self, position: usize) -> Option<&'static str> {
        match self.target {
            Target::Row(row) => row.get().argument_name(position),
            Target::Own(_) => self.heads.iter().find_map(|it| bare(it.head()[position].term)),
        }
    }

    /// Whether two positions play one role, as `Set1` and `Set2` do, so that either order may be meant.
    pub fn has_one_role(&self, moves: &[(usize, usize)]) -> bool {
        let &[(one, other), _] = moves else { return false };
        let role = |at| self.name(at).map(|it| stem(it).trim_end_matches(char::is_uppercase));
        role(one) == role(other)
            && match self.target {
                Target::Row(row) => {
                    let (row, usual) = (row.get(), |at: usize| self.wanted[at].usual);
                    // Where the table has no names, other calls may still show the order.
                    (role(one).is_some() || row.is(Trait::Pure))
                        && usual(one) == usual(other)
                        && row.sort(one) == row.sort(other)
                }
                Target::Own(id) => {
                    role(one).is_some_and(|it| !it.is_empty())
                        && self.facts.direction(id, one) == self.facts.direction(id, other)
                }
            }
    }

    /// The modes that the table or the declarations give, the usual one first.
    pub fn modes(&self) -> impl Iterator<Item = impl Fn(usize) -> ArgMode> {
        let row = if let Target::Row(row) = self.target { Some(row.get()) } else { None };
        let declared = self.predicate.map_or(&[][..], |it| &it.declarations);
        (0..row.map_or(declared.len(), |row| row.modes.len())).map(move |nth| {
            move |at: usize| {
                row.map_or_else(|| declared[nth].args[at].mode, |row| row.modes[nth][at])
            }
        })
    }

    /// What is said of another order of a call and of a head alike.
    pub fn describe(
        &self,
        arguments: &[Argument<'_>],
        moves: &[(usize, usize)],
        add: &mut dyn FnMut(Whole, f32),
    ) {
        let (one, other) = (moves[0].0, moves[moves.len() - 1].0);
        let terms = || moves.iter().map(|it| arguments[it.0].term);
        let like =
            |names: [Option<&str>; 2]| names[0].zip(names[1]).is_some_and(|(a, b)| are_alike(a, b));
        let flags = [
            (Whole::Rotation, moves.len() > 2),
            (Whole::Adjacent, other == one + 1),
            (Whole::Letters, terms().all(|it| bare(it).is_some_and(|it| stem(it).len() == 1))),
            (Whole::LikeNames, like([one, other].map(|at| bare(arguments[at].term)))),
            (Whole::LikePositions, like([one, other].map(|at| self.name(at)))),
            (Whole::Void, terms().any(|it| it.name.as_str().starts_with('_'))),
            (Whole::Constants, terms().all(|it| it.ground)),
            (Whole::Dynamic, self.predicate.is_some_and(|it| it.dynamic || it.multifile)),
        ];
        flags.into_iter().filter(|it| it.1).for_each(|(feature, _)| add(feature, 1.0));
        add(Whole::OtherHeads, damped(self.heads.len()));
        add(Whole::OtherCalls, damped(self.calls.len()));
        let name = |at: usize| bare(arguments[at].term);
        let version = |at: usize| {
            let is_of_family =
                |it: &(usize, usize)| it.0 != at && name(it.0).map(stem) == name(at).map(stem);
            name(at)
                .filter(|_| moves.iter().any(is_of_family))
                .map(|it| number(it).unwrap_or(u32::MAX))
        };
        add(Whole::VersionOrder, sortedness(moves, version));
    }
}

/// 1 if the moves bring the terms that have a rank nearer to its order, and -1 if the reverse.
pub(super) fn sortedness(moves: &[(usize, usize)], rank: impl Fn(usize) -> Option<u32>) -> f32 {
    let mut gain = 0;
    for (nth, one) in moves.iter().enumerate() {
        for other in moves[nth + 1..].iter().filter(|other| other.1 < one.1) {
            gain += rank(one.0).zip(rank(other.0)).map_or(0, |(a, b)| a.cmp(&b) as i32);
        }
    }
    gain.signum() as f32
}
