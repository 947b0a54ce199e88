//! Pairs the nodes of two trees, given what is known of their arguments and variables.

mod siblings;

use hornflow_ir::Program;
use hornflow_ir::internal::model::PredId;

use super::Classes;
use super::tree::{Kind, Node, Tree};
use super::vocabulary::is_open;

pub(crate) const NONE: u32 = u32::MAX;

/// A score is a weight times this. Smaller amounts are added to it to break ties.
const SCALE: u32 = 16;

/// How many pairs of nodes may be scored: a base, plus an amount for each node of the two trees.
const BASE_BUDGET: u64 = 5_000_000;
const BUDGET_PER_NODE: u64 = 200;

/// How two nodes agree, apart from their children.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Relation {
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
pub(crate) struct Vote {
    pub variables: [u32; 2],
    /// It is an argument of a head or recursive call, paired before the mapping was known.
    pub is_guess: bool,
}

pub(crate) struct Pairing<'a> {
    pub program: &'a Program,
    pub classes: &'a Classes,
    pub trees: [&'a Tree; 2],
    /// The second predicate's position for each argument of the first, once it is known.
    pub mapping: Option<Vec<Option<usize>>>,
    /// For each tree, where its variables stand in the heads. Empty until the mapping is known.
    anchors: [Vec<u32>; 2],
    /// For each tree, the other's variable that each of its own corresponds to.
    pub bound: [Vec<u32>; 2],
    /// The second tree's node for each node of the first.
    pub partners: Vec<u32>,
    pub votes: Vec<Vote>,
    /// The weight that paired nodes share, variables aside.
    pub shared: u32,
    budget: u64,
    /// A stack of the siblings that wait for partners, and one of the pairs scored among them.
    waiting: Vec<u32>,
    scored: Vec<siblings::Scored>,
}

impl<'a> Pairing<'a> {
    pub fn new(program: &'a Program, classes: &'a Classes, trees: [&'a Tree; 2]) -> Pairing<'a> {
        let nodes = trees[0].nodes.len() + trees[1].nodes.len();
        Pairing {
            program,
            classes,
            trees,
            mapping: None,
            anchors: Default::default(),
            bound: trees.map(|tree| vec![NONE; tree.flows.len()]),
            partners: Vec::new(),
            votes: Vec::new(),
            shared: 0,
            waiting: Vec::new(),
            scored: Vec::new(),
            budget: BASE_BUDGET + BUDGET_PER_NODE * nodes as u64,
        }
    }

    /// Past the budget, siblings are paired only if they are alike or in the same place.
    pub fn is_exhausted(&self) -> bool {
        self.budget == 0
    }

    pub fn set_mapping(&mut self, mapping: Vec<Option<usize>>) {
        let mut is_mapped = vec![false; mapping.iter().flatten().max().map_or(0, |last| last + 1)];
        mapping.iter().flatten().for_each(|&position| is_mapped[position] = true);
        self.anchors = [
            self.trees[0].anchors(|position| *mapping.get(position)?),
            self.trees[1].anchors(|position| is_mapped.get(position)?.then_some(position)),
        ];
        self.mapping = Some(mapping);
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

    #[inline]
    pub fn relation(&self, a: &Node, b: &Node) -> Relation {
        let same_if = |same| if same { Relation::Same } else { Relation::Unrelated };
        match a.kind {
            _ if a.kind != b.kind => Relation::Unrelated,
            Kind::Opaque => Relation::Unrelated,
            Kind::Head => Relation::Own,
            Kind::Clause if a.key != b.key && a.name == b.name => Relation::Changed,
            Kind::Clause => same_if(a.name == b.name),
            Kind::Goals | Kind::Alternatives | Kind::List | Kind::Variable => Relation::Same,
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
            Relation::Namesakes => a.own_weight() - 1,
            Relation::Changed if a.kind == Kind::Call && a.name == b.name => a.own_weight() / 2,
            Relation::Changed => 0,
            _ => a.own_weight().min(b.own_weight()),
        };
        if KEEP {
            self.shared += own;
        }
        SCALE * own + if a.len == 0 { 0 } else { self.children::<KEEP>(a, b, relation) }
    }

    #[inline]
    fn score_variables(&self, a: &Node, b: &Node) -> u32 {
        let (x, y) = (a.link as usize, b.link as usize);
        // A variable counts as taken only if its partner is in the clause that is being scored.
        let is_taken = |partner: u32, side: usize, own: usize| {
            let owners = &self.trees[side].owners;
            partner != NONE && owners[partner as usize] == owners[own]
        };
        let in_body = match self.bound[0][x] {
            partner if partner == b.link => 11,
            partner if is_taken(partner, 1, y) || is_taken(self.bound[1][y], 0, x) => 1,
            _ => 5 + 4 * u32::from(a.fingerprint == b.fingerprint) + u32::from(a.name == b.name),
        };
        in_body + 5 * u32::from(self.anchors[0].get(x) == self.anchors[1].get(y))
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
}
