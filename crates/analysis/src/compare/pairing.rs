//! Pairs the nodes of two trees, given what is known of their arguments and variables.

use std::cmp::Reverse;
use std::ops::Range;

use hornflow_ir::Program;
use hornflow_ir::internal::PredId;
use smallvec::SmallVec;

use super::tree::{Kind, Node, Tree};
use crate::clones::{Classes, is_open};

pub(super) const NONE: u32 = u32::MAX;

/// Scores are weights times this, which leaves room for what only breaks ties.
const SCALE: u32 = 16;

/// Up to this many pairs of siblings are all scored. Past it, each is tried with a few neighbours.
const ALL_PAIRS: usize = 4096;
const NEIGHBOURS: usize = 8;

/// The pairs of nodes that may be scored: this many, and more for each node.
const BASE_BUDGET: u64 = 5_000_000;
const BUDGET_PER_NODE: u64 = 200;

/// How two nodes agree, apart from their children.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Relation {
    Same,
    /// Heads, or recursive calls: their arguments follow the mapping.
    Own,
    /// Calls to two clones, whose arguments follow the mapping between those.
    Clones(PredId, PredId),
    /// Calls to different predicates of one name.
    Namesakes,
    /// The names differ, or the number of arguments does.
    Changed,
    Unrelated,
}

/// An occurrence of a variable of the first tree that stands where one of the second does.
#[derive(Clone, Copy)]
pub(super) struct Vote {
    pub variables: [u32; 2],
    /// It is an argument of a head or recursive call, paired before the mapping was known.
    pub is_guess: bool,
}

type Pairs = SmallVec<[(u32, u32, u32); 8]>;

pub(super) struct Pairing<'a> {
    pub program: &'a Program,
    pub classes: &'a Classes,
    pub trees: [&'a Tree; 2],
    /// The second predicate's position for each argument of the first, once it is known.
    pub mapping: Option<Vec<Option<usize>>>,
    /// For each tree, the other's variable that each of its own corresponds to.
    pub bound: [Vec<u32>; 2],
    /// The second tree's node for each node of the first.
    pub partners: Vec<u32>,
    pub votes: Vec<Vote>,
    /// The weight that paired nodes share, variables aside.
    pub shared: u32,
    budget: u64,
}

impl<'a> Pairing<'a> {
    pub fn new(program: &'a Program, classes: &'a Classes, trees: [&'a Tree; 2]) -> Pairing<'a> {
        let nodes = trees[0].nodes.len() + trees[1].nodes.len();
        Pairing {
            program,
            classes,
            trees,
            mapping: None,
            bound: trees.map(|tree| vec![NONE; tree.flows.len()]),
            partners: Vec::new(),
            votes: Vec::new(),
            shared: 0,
            budget: BASE_BUDGET + BUDGET_PER_NODE * nodes as u64,
        }
    }

    /// Past the budget, siblings are paired only if they are alike or in the same place.
    pub fn is_exhausted(&self) -> bool {
        self.budget == 0
    }

    /// Pairs the clauses and all in them afresh.
    pub fn pair_all(&mut self) {
        self.partners.clear();
        self.partners.resize(self.trees[0].nodes.len(), NONE);
        self.votes.clear();
        self.shared = 0;
        self.unordered::<true>(self.trees[0].clauses(), self.trees[1].clauses(), false);
    }

    /// How well two subtrees match.
    pub fn score(&mut self, x: u32, y: u32) -> u32 {
        self.walk::<false>(x, y, false)
    }

    pub fn relation(&self, a: &Node, b: &Node) -> Relation {
        let same_if = |same| if same { Relation::Same } else { Relation::Unrelated };
        match a.kind {
            _ if a.kind != b.kind => Relation::Unrelated,
            Kind::Opaque => Relation::Unrelated,
            Kind::Head => Relation::Own,
            Kind::Clause if a.key != b.key && a.name == b.name => Relation::Changed,
            Kind::Clause => same_if(a.name == b.name),
            Kind::Goals | Kind::Alternatives | Kind::List | Kind::Variable | Kind::Filler => {
                Relation::Same
            }
            Kind::Call | Kind::Functor => self.relate_names(a, b),
        }
    }

    #[inline]
    fn relate_names(&self, a: &Node, b: &Node) -> Relation {
        if let (Some(one), Some(other)) = (a.callee, b.callee) {
            let predicate = |id| self.program.predicate(id);
            let lacking = |id, node: &Node| predicate(id).arity.wrapping_sub(node.len);
            let are_clones = || {
                self.classes.leader(one) == self.classes.leader(other)
                    && !is_open(predicate(one))
                    && !is_open(predicate(other))
            };
            if [a.callee, b.callee] == self.trees.map(|tree| tree.id) {
                if lacking(one, a) == lacking(other, b) {
                    return Relation::Own;
                }
            } else if one != other && a.len == b.len && are_clones() {
                return Relation::Clones(one, other);
            }
        }
        match (a.name == b.name, a.len == b.len) {
            (true, true) if a.callee == b.callee => Relation::Same,
            (true, true) => Relation::Namesakes,
            (true, false) | (false, true) if a.len > 0 && b.len > 0 => Relation::Changed,
            _ => Relation::Unrelated,
        }
    }

    /// Scores two subtrees, and with `KEEP` also records their pairs.
    fn walk<const KEEP: bool>(&mut self, x: u32, y: u32, is_guess: bool) -> u32 {
        let (a, b) = (self.trees[0].node(x), self.trees[1].node(y));
        self.budget = self.budget.saturating_sub(1);
        let relation = self.relation(a, b);
        if relation == Relation::Unrelated {
            return 0;
        }
        if KEEP {
            self.partners[x as usize] = y;
        }
        if a.kind == Kind::Variable {
            if KEEP {
                self.votes.push(Vote { variables: [a.link, b.link], is_guess });
            }
            return self.score_variables(a, b);
        }
        let own = match relation {
            Relation::Namesakes => a.own_weight() / 2,
            Relation::Changed if a.kind == Kind::Call && a.name == b.name => a.own_weight() / 2,
            Relation::Changed => 0,
            _ => a.own_weight().min(b.own_weight()),
        };
        if KEEP {
            self.shared += own;
        }
        SCALE * own + self.children::<KEEP>(a, b, relation)
    }

    #[inline]
    fn score_variables(&self, a: &Node, b: &Node) -> u32 {
        let (partner, rival) = (self.bound[0][a.link as usize], self.bound[1][b.link as usize]);
        match (partner, rival) {
            _ if partner == b.link => SCALE,
            (NONE, NONE) => 7 + 6 * u32::from(a.print == b.print) + u32::from(a.name == b.name),
            _ => 3,
        }
    }

    fn children<const KEEP: bool>(&mut self, a: &Node, b: &Node, relation: Relation) -> u32 {
        match relation {
            Relation::Own if self.mapping.is_none() => {
                self.unordered::<KEEP>(a.children(), b.children(), true)
            }
            Relation::Own => {
                self.mapped::<KEEP>(a, b, |this, position| *this.mapping.as_ref()?.get(position)?)
            }
            Relation::Clones(one, other) => {
                let relation = self.classes.relate(self.program, one, other);
                self.mapped::<KEEP>(a, b, |_, position| *relation.as_ref()?.1.get(position)?)
            }
            _ if matches!(a.kind, Kind::Goals | Kind::Alternatives) => {
                self.unordered::<KEEP>(a.children(), b.children(), false)
            }
            _ if a.len == b.len => self.mapped::<KEEP>(a, b, |_, position| Some(position)),
            _ if a.kind == Kind::List => {
                let (x, y) = (a.children().end - 1, b.children().end - 1);
                self.unordered::<KEEP>(a.link..x, b.link..y, false) + self.walk::<KEEP>(x, y, false)
            }
            _ => self.unordered::<KEEP>(a.children(), b.children(), false),
        }
    }

    #[inline]
    fn mapped<const KEEP: bool>(
        &mut self,
        a: &Node,
        b: &Node,
        image: impl Fn(&Self, usize) -> Option<usize>,
    ) -> u32 {
        let mut score = 0;
        for (position, x) in a.children().enumerate() {
            if let Some(other) = image(self, position).filter(|&other| other < b.len as usize) {
                score += self.walk::<KEEP>(x, b.link + other as u32, false);
            }
        }
        score
    }

    /// Pairs siblings in any order.
    fn unordered<const KEEP: bool>(
        &mut self,
        xs: Range<u32>,
        ys: Range<u32>,
        is_guess: bool,
    ) -> u32 {
        if xs.len() == 1 && ys.len() == 1 {
            return self.walk::<KEEP>(xs.start, ys.start, is_guess);
        }
        let mut taken: [SmallVec<[bool; 32]>; 2] =
            [SmallVec::from_elem(false, xs.len()), SmallVec::from_elem(false, ys.len())];
        let mut score = 0;
        for round in [Self::alike, Self::scored] {
            let free = |side: usize, all: &Range<u32>| -> SmallVec<[u32; 16]> {
                all.clone()
                    .zip(&taken[side])
                    .filter(|(_, taken)| !**taken)
                    .map(|(x, _)| x)
                    .collect()
            };
            let (mut free_xs, mut free_ys) = (free(0, &xs), free(1, &ys));
            if free_xs.is_empty() || free_ys.is_empty() {
                break;
            }
            for (x, y, found) in round(self, &mut free_xs, &mut free_ys) {
                let (i, j) = ((x - xs.start) as usize, (y - ys.start) as usize);
                if !taken[0][i] && !taken[1][j] {
                    (taken[0][i], taken[1][j]) = (true, true);
                    score += if KEEP { self.walk::<KEEP>(x, y, is_guess) } else { found };
                }
            }
        }
        score
    }

    /// The siblings with equal prints, where that leaves no choice or there are too many to weigh.
    fn alike(&mut self, xs: &mut [u32], ys: &mut [u32]) -> Pairs {
        let [a, b] = self.trees;
        let is_long = xs.len() * ys.len() > ALL_PAIRS || self.is_exhausted();
        xs.sort_unstable_by_key(|&x| (a.node(x).print, x));
        ys.sort_unstable_by_key(|&y| (b.node(y).print, y));
        self.budget = self.budget.saturating_sub((xs.len() + ys.len()) as u64);
        let mut theirs = ys.chunk_by(|&y, &z| b.node(y).print == b.node(z).print).peekable();
        let mut pairs = Pairs::new();
        for own in xs.chunk_by(|&x, &z| a.node(x).print == a.node(z).print) {
            let print = a.node(own[0]).print;
            while theirs.next_if(|run| b.node(run[0]).print < print).is_some() {}
            let run = theirs.next_if(|run| b.node(run[0]).print == print);
            if let Some(run) = run.filter(|run| is_long || own.len() + run.len() == 2) {
                pairs.extend(own.iter().zip(run).map(|(&x, &y)| (x, y, SCALE * a.node(x).weight)));
            }
        }
        pairs
    }

    /// Pairs of siblings, the best first, and of equals those nearest to each other's place.
    fn scored(&mut self, xs: &mut [u32], ys: &mut [u32]) -> Pairs {
        let reach = if xs.len() * ys.len() <= ALL_PAIRS { ys.len() } else { NEIGHBOURS };
        let mut found: SmallVec<[_; 16]> = SmallVec::new();
        for (i, &x) in xs.iter().enumerate() {
            let reach = if self.is_exhausted() { 0 } else { reach };
            let middle = i * ys.len() / xs.len();
            for j in middle.saturating_sub(reach)..ys.len().min(middle + reach + 1) {
                let score = self.score(x, ys[j]);
                if score > 0 {
                    found.push((Reverse(score), i.abs_diff(j) as u32, x, ys[j]));
                }
            }
        }
        found.sort_unstable();
        found.into_iter().map(|(Reverse(score), _, x, y)| (x, y, score)).collect()
    }
}
