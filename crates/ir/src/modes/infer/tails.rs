//! Finds the pairs of arguments of which one, the *tail*, is what is left of the other, the *front*.
//!
//! Such a pair either takes a list apart, and the tail is an output, or builds a difference list.
//! Then the tail is an input even if it is unbound at the call, and it stays unbound.

use hashbrown::HashMap;
use rayon::prelude::*;
use smallvec::SmallVec;

use crate::model::definition::{Callee, Clause, Definition, Expr, GoalKind, Variable};
use crate::model::predicate::{PredId, Predicate};
use crate::program::Program;
use crate::source::project::Language;

/// Through how many callers a pair is followed.
const DEPTH: usize = 4;

/// A predicate with more written arguments has no pairs.
const MOST_ARGUMENTS: u32 = 32;

/// The positions of a front and its tail.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Pair {
    pub front: u8,
    pub tail: u8,
}

pub(crate) type Pairs = SmallVec<[Pair; 4]>;

/// The pairs of each predicate: first those that a head shows, then those that are handed on.
pub(super) fn find(program: &Program) -> Vec<Pairs> {
    let (predicates, calls) = (&program.predicates, program.calls());
    let may_have = |predicate: &Predicate| {
        predicate.language == Language::Prolog
            && (2..=MOST_ARGUMENTS).contains(&predicate.visible_arity())
    };
    let all = || predicates.par_iter().with_min_len(512);
    let mut pairs: Vec<Pairs> =
        all().map(|it| if may_have(it) { pairs_of(it, None) } else { Pairs::new() }).collect();
    let mut is_new: Vec<bool> = pairs.iter().map(|pairs| !pairs.is_empty()).collect();
    for _ in 0..DEPTH {
        let grown = |(index, predicate): (usize, &Predicate)| {
            let calls_new = calls.get(index as u32).iter().any(|&callee| is_new[callee as usize]);
            (calls_new && pairs[index].is_empty() && may_have(predicate))
                .then(|| (PredId::new(index), pairs_of(predicate, Some(&pairs))))
        };
        let found: Vec<_> =
            all().enumerate().filter_map(grown).filter(|it| !it.1.is_empty()).collect();
        if found.is_empty() {
            break;
        }
        is_new.fill(false);
        for (id, own) in found {
            (pairs[id.index()], is_new[id.index()]) = (own, true);
        }
    }
    pairs
}

fn is_cell(term: &Expr) -> bool {
    term.functor().is_list_cell()
}

/// The variable that a list ends in, or the variable itself.
pub(super) fn end_of<'a>(definition: &'a Definition, mut list: &'a Expr) -> Option<Variable> {
    while !list.ground && is_cell(list) {
        list = &definition.exprs(list.args())[1];
    }
    list.variable()
}

/// Without the pairs of the callees, only the heads are looked at.
fn pairs_of(predicate: &Predicate, known: Option<&[Pairs]>) -> Pairs {
    let (definition, count) = (&predicate.definition, predicate.visible_arity() as usize);
    let written = |clause: &Clause| &definition.exprs(clause.head)[..count];
    let mut has_cell = 0u32;
    for (position, arg) in definition.clauses.iter().flat_map(|it| written(it).iter().enumerate()) {
        has_cell |= u32::from(is_cell(arg)) << position;
    }
    let mut pairs = Pairs::new();
    for clause in definition.clauses.iter().filter(|_| has_cell != 0 || known.is_some()) {
        let next = known.map_or_else(HashMap::new, |known| steps(definition, clause, known));
        for (front, arg) in (0..).zip(written(clause)) {
            let ends = std::iter::successors(end_of(definition, arg), |end| next.get(end).copied());
            for (steps, end) in ends.take(next.len() + 1).enumerate() {
                let is_built = steps > 0 || has_cell >> front & 1 == 1;
                let tails = (0..).zip(written(clause)).filter(|&(tail, arg)| {
                    let is_even = steps == 0 && has_cell >> tail & 1 == 1;
                    tail != front && arg.variable() == Some(end) && is_built && !is_even
                });
                for pair in tails.map(|(tail, _)| Pair { front, tail }) {
                    if !pairs.contains(&pair) {
                        pairs.push(pair);
                    }
                }
            }
        }
    }
    pairs.sort_unstable();
    pairs
}

/// For each variable that the body makes the front of a list, the variable that is its tail.
fn steps(definition: &Definition, clause: &Clause, known: &[Pairs]) -> HashMap<Variable, Variable> {
    let mut next = HashMap::new();
    definition.each_goal(&clause.body, &mut |goal| {
        let args = definition.exprs(goal.args);
        let mut step = |front: &Expr, tail: &Expr| {
            if let (Some(front), Some(tail)) = (end_of(definition, front), end_of(definition, tail))
            {
                next.entry(front).or_insert(tail);
            }
        };
        match goal.kind {
            GoalKind::Unify(_) if is_cell(&args[1]) => step(&args[0], &args[1]),
            GoalKind::Unify(_) if is_cell(&args[0]) => step(&args[1], &args[0]),
            GoalKind::Call(Callee::Defined(id)) => {
                // Of several tails of one front, none is preferred.
                let own = known[id.index()].chunk_by(|one, other| one.front == other.front);
                for pair in own.filter(|same| same.len() == 1).flatten() {
                    step(&args[pair.front as usize], &args[pair.tail as usize]);
                }
            }
            _ => {}
        }
    });
    next
}
