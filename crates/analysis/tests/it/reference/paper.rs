//! The paper's definitions, taken literally and with no regard for speed.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use super::program::{Atom, Goal, Program, Var};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Operation {
    Assign,
    Construct(&'static str, usize),
    Deconstruct(&'static str, usize),
    Bottom,
    /// A number from [`Psis`].
    Psi(usize),
}

/// Program points with their operations.
pub type Operations = BTreeSet<(usize, Operation)>;

/// A well-defined interaction set.
pub type Interactions = BTreeMap<(Var, Var), Operations>;

/// An arity, and interactions with their operations as sorted lists.
type Shape = (usize, BTreeMap<(Var, Var), Vec<Operation>>);

/// Numbers profiles, so that two get one number if a permutation maps one onto the other.
#[derive(Default)]
pub struct Psis(BTreeMap<Shape, usize>);

impl Psis {
    fn of(&mut self, arity: usize, profile: &Interactions) -> usize {
        let permuted = |to: Vec<usize>| {
            let edges = profile.iter().map(|(&(x, z), operations)| {
                let mut multiset: Vec<_> = operations.iter().map(|&(_, it)| it).collect();
                multiset.sort();
                ((to[x], to[z]), multiset)
            });
            (arity, edges.collect())
        };
        let (least, next) = (permutations(arity).into_iter().map(permuted).min(), self.0.len());
        *self.0.entry(least.unwrap()).or_insert(next)
    }
}

fn permutations(len: usize) -> Vec<Vec<usize>> {
    let Some(last) = len.checked_sub(1) else { return vec![Vec::new()] };
    let insertions = |shorter: Vec<usize>| {
        (0..len).map(move |at| [&shorter[..at], &[last], &shorter[at..]].concat())
    };
    permutations(last).into_iter().flat_map(insertions).collect()
}

/// Φ, and the ψ of each predicate that is done.
pub struct Environment {
    pub profiles: Vec<Interactions>,
    pub psis: Vec<Option<usize>>,
}

/// Algorithm 1, with the predicates that call each other taken together.
pub fn analyse(program: &Program, psis: &mut Psis) -> Environment {
    let count = program.0.len();
    let clauses: Vec<Vec<_>> = (program.0.iter())
        .map(|predicate| predicate.clauses.iter().flat_map(|body| multiplied_out(body)).collect())
        .collect();
    let reached: Vec<_> = (0..count).map(|predicate| reach(&clauses, predicate)).collect();
    let mut phi =
        Environment { profiles: vec![Interactions::new(); count], psis: vec![None; count] };
    // Of the predicates that are left, one that reaches the fewest is a leaf.
    while let Some(leaf) =
        (0..count).filter(|&it| phi.psis[it].is_none()).min_by_key(|&it| reached[it].len())
    {
        let component: Vec<_> =
            reached[leaf].iter().filter(|&&it| phi.psis[it].is_none()).collect();
        loop {
            let mut next = phi.profiles.clone();
            for &&member in &component {
                next[member] = predicate(program, member, &clauses[member], &phi);
            }
            if std::mem::replace(&mut phi.profiles, next) == phi.profiles {
                break;
            }
        }
        for &member in component {
            phi.psis[member] =
                Some(psis.of(program.0[member].is_input.len(), &phi.profiles[member]));
        }
    }
    phi
}

type Body<'a> = Vec<(usize, &'a Atom)>;

fn multiplied_out(goals: &[Goal]) -> Vec<Body<'_>> {
    goals.iter().fold(vec![Vec::new()], |bodies, goal| {
        let endings = match goal {
            Goal::Atom(point, atom) => vec![vec![(*point, atom)]],
            Goal::Or(branches) => branches.iter().flat_map(|it| multiplied_out(it)).collect(),
        };
        let pairs = bodies.iter().flat_map(|body| endings.iter().map(move |end| (body, end)));
        pairs.map(|(body, end)| [&body[..], end].concat()).collect()
    })
}

/// A predicate and all that it calls, directly or not.
fn reach(clauses: &[Vec<Body<'_>>], from: usize) -> BTreeSet<usize> {
    let (mut reached, mut work) = (BTreeSet::from([from]), vec![from]);
    while let Some(caller) = work.pop() {
        for (_, atom) in clauses[caller].iter().flatten() {
            if let &&Atom::Call(callee, _) = atom
                && reached.insert(callee)
            {
                work.push(callee);
            }
        }
    }
    reached
}

/// ⊔
fn join(set: &mut Interactions, more: impl IntoIterator<Item = ((Var, Var), Operations)>) {
    more.into_iter().for_each(|(ends, operations)| set.entry(ends).or_default().extend(operations));
}

/// 𝕊
fn predicate(program: &Program, index: usize, bodies: &[Body], phi: &Environment) -> Interactions {
    let (arity, mut profile) = (program.0[index].is_input.len(), Interactions::new());
    for body in bodies {
        let mut joined = Interactions::new();
        body.iter().for_each(|&(point, it)| join(&mut joined, atom(program, point, it, phi)));
        join(&mut profile, closure(joined).into_iter().filter(|((x, y), _)| *x.max(y) < arity));
    }
    profile
}

/// 𝔸
fn atom(program: &Program, point: usize, atom: &Atom, phi: &Environment) -> Interactions {
    let mut set = Interactions::new();
    let mut add = |from: Var, to: Var, operation| {
        join(&mut set, [((from, to), Operations::from([(point, operation)]))]);
    };
    match atom {
        Atom::Deconstruct(v, f, ys) => {
            ys.iter().for_each(|&y| add(*v, y, Operation::Deconstruct(f, ys.len())));
        }
        Atom::Construct(v, f, ys) => {
            ys.iter().for_each(|&y| add(y, *v, Operation::Construct(f, ys.len())));
        }
        Atom::Assign(v, w) => add(*w, *v, Operation::Assign),
        Atom::Test(..) => {}
        Atom::Call(q, ys) => {
            let operands = || ys.iter().zip(&program.0[*q].is_input);
            for (&input, _) in operands().filter(|(_, is_input)| **is_input) {
                for (&output, _) in operands().filter(|(_, is_input)| !**is_input) {
                    add(input, output, phi.psis[*q].map_or(Operation::Bottom, Operation::Psi));
                }
            }
            join(
                &mut set,
                phi.profiles[*q].iter().map(|(&(x, z), it)| ((ys[x], ys[z]), it.clone())),
            );
        }
    }
    set
}

/// cl_T
fn closure(mut set: Interactions) -> Interactions {
    loop {
        let before = set.clone();
        for (&(x, y), first) in &before {
            for (&(_, z), second) in before.range((y, 0)..(y + 1, 0)).filter(|(it, _)| it.1 != x) {
                join(&mut set, [((x, z), first | second)]);
            }
        }
        if set == before {
            return set;
        }
    }
}

/// Calls, constructions, deconstructions and assignments.
pub fn counts<'a>(operations: impl IntoIterator<Item = &'a (usize, Operation)>) -> [usize; 4] {
    let mut counts = [0; 4];
    for (_, operation) in operations {
        counts[match operation {
            Operation::Bottom | Operation::Psi(_) => 0,
            Operation::Construct(..) => 1,
            Operation::Deconstruct(..) => 2,
            Operation::Assign => 3,
        }] += 1;
    }
    counts
}

/// The positions, sorted by the features `(#α, o, r, c, d, a)`.
pub fn order(arity: usize, profile: &Interactions) -> Vec<usize> {
    let mut positions: Vec<_> = (0..arity).collect();
    positions.sort_by_key(|&position| {
        let alpha = || profile.iter().filter(|((from, _), _)| *from == position).map(|(_, it)| it);
        Reverse((alpha().count(), alpha().flatten().count(), counts(alpha().flatten())))
    });
    positions
}
