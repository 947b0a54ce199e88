//! A predicate's clauses as they are written, in the form in which they are aligned.

use std::ops::Range;

use hornflow_domain::canonical::mix64;
use hornflow_ir::internal::model::{FileId, PredId};
use hornflow_syntax::TermId;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    /// A head, a body, and then any pushback, dict or result.
    Clause,
    Head,
    /// A conjunction of any length, wherever a goal may stand.
    Goals,
    /// A disjunction, whose children are `Goals`.
    Alternatives,
    /// A goal that is no control construct, or a closure.
    Call,
    /// A constant, a compound or a control construct.
    Functor,
    /// Elements, and then the tail.
    List,
    Variable,
    /// A term that is nested too deeply to look into, and matches nothing.
    Opaque,
}

/// One of the two variables that Mercury's `!X` stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Half {
    Before,
    After,
}

impl Half {
    pub fn prefix(self) -> &'static str {
        if self == Half::Before { "!." } else { "!:" }
    }
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Node {
    /// A hash of the name as written. Of a clause, it tells which forms can be paired.
    pub name: u64,
    /// As `name`, but the same for all recursive calls, and for calls to clones.
    pub key: u32,
    /// A hash of the subtree and of the flows of its variables, whatever their order.
    pub fingerprint: u32,
    /// The first child, which the others follow. Of a variable, its number in the tree.
    pub link: u32,
    pub len: u32,
    /// The weight of the whole subtree.
    pub weight: u32,
    /// The predicate of the program that it calls.
    pub callee: Option<PredId>,
    pub term: TermId,
    pub kind: Kind,
    pub half: Option<Half>,
}

/// The weights, in a similarity, of one occurrence of a variable and of one list cell.
pub(crate) const VARIABLE: u32 = 1;
const CELL: u32 = 1;

/// The key of heads and recursive calls.
pub(crate) const OWN: u32 = 1;

impl Node {
    #[inline]
    pub fn children(&self) -> Range<u32> {
        self.link..self.link + self.len
    }

    /// What it weighs without its children. A goal says more about a predicate than a constant,
    /// and a constant more than a variable; punctuation says nothing.
    #[inline]
    pub fn own_weight(&self) -> u32 {
        match self.kind {
            Kind::Head | Kind::Goals => 0,
            Kind::Clause => 1,
            Kind::Variable => VARIABLE,
            Kind::List => CELL * (self.len - 1),
            Kind::Functor | Kind::Alternatives | Kind::Opaque => 2,
            Kind::Call => 4,
        }
    }

    /// Whether the order of its children is left out of hashes.
    #[inline]
    fn is_unordered(&self) -> bool {
        self.callee.is_some() || matches!(self.kind, Kind::Head | Kind::Goals | Kind::Alternatives)
    }
}

/// The first nodes are the clauses. A node comes before its children.
#[derive(Debug, Default)]
pub(crate) struct Tree {
    pub id: Option<PredId>,
    pub nodes: Vec<Node>,
    /// The file of each clause.
    pub files: Vec<FileId>,
    /// For each variable, a hash of all the places where it occurs.
    pub flows: Vec<u32>,
    /// For each variable, its clause.
    pub owners: Vec<u32>,
}

#[inline]
fn mix(first: u32, second: u32) -> u32 {
    mix64(u64::from(first) << 32, second.into()) as u32
}

impl Tree {
    #[inline]
    pub fn node(&self, index: u32) -> &Node {
        &self.nodes[index as usize]
    }

    pub fn clauses(&self) -> Range<u32> {
        0..self.files.len() as u32
    }

    pub fn weight(&self) -> u32 {
        self.clauses().map(|clause| self.node(clause).weight).sum()
    }

    /// For each variable, a hash of where it occurs in the head. `part` gives each argument the
    /// number that it shares with its counterpart, if it has one.
    pub fn anchors(&self, part: impl Fn(usize) -> Option<usize>) -> Vec<u32> {
        let (mut anchors, mut waiting) = (vec![0u32; self.flows.len()], Vec::new());
        for head in self.clauses().map(|clause| self.node(self.node(clause).link)) {
            let args = head.children().enumerate();
            waiting.extend(
                args.filter_map(|(position, arg)| Some((arg, mix(part(position)? as u32, 1)))),
            );
            while let Some((index, path)) = waiting.pop() {
                let node = self.node(index);
                if node.kind == Kind::Variable {
                    anchors[node.link as usize] = anchors[node.link as usize].wrapping_add(path);
                }
                waiting.extend(node.children().map(|child| (child, mix(path, child - node.link))));
            }
        }
        anchors
    }

    /// Works out flows, weights and fingerprints, once all nodes are there.
    pub fn finish(&mut self) {
        for node in &self.nodes {
            for (index, child) in (1..).zip(node.children()) {
                let child = &self.nodes[child as usize];
                if child.kind == Kind::Variable {
                    let flow = &mut self.flows[child.link as usize];
                    let place = if node.is_unordered() { 0 } else { index };
                    *flow = flow.wrapping_add(mix(node.key, place));
                }
            }
        }
        for index in (0..self.nodes.len()).rev() {
            let node = self.nodes[index];
            let children = node.children().map(|child| self.node(child).weight);
            self.nodes[index].weight = node.own_weight() + children.sum::<u32>();
            self.nodes[index].fingerprint = match node.kind {
                Kind::Variable => self.flows[node.link as usize],
                _ => self.combine(&node, |child| child.fingerprint),
            };
        }
    }

    #[inline]
    fn combine(&self, node: &Node, hash: impl Fn(&Node) -> u32) -> u32 {
        let children = node.children().map(|child| hash(self.node(child)));
        if node.is_unordered() {
            mix(node.key, children.fold(0, |sum, child| sum.wrapping_add(mix(child, 0))))
        } else {
            children.fold(node.key, mix)
        }
    }

    /// Hashes that a near copy mostly shares: each term with its children, and each flow.
    pub fn features(&self) -> impl Iterator<Item = u32> {
        let terms = self.nodes.iter().filter(|node| match node.kind {
            Kind::Head | Kind::Call | Kind::Functor | Kind::Goals | Kind::List => true,
            Kind::Clause | Kind::Alternatives | Kind::Variable | Kind::Opaque => false,
        });
        let terms = terms.map(|node| self.combine(node, |child| child.key));
        terms.chain(self.flows.iter().copied())
    }

    /// The key and own weight of every node, with all variables as one.
    pub fn weighted_names(&self) -> impl Iterator<Item = (u32, u32)> {
        let is_variable = |node: &&Node| node.kind == Kind::Variable;
        let variables = self.nodes.iter().filter(is_variable).count() as u32;
        let others = self.nodes.iter().filter(move |node| !is_variable(node));
        let others = others.map(|node| (node.key, node.own_weight()));
        others.filter(|&(_, weight)| weight > 0).chain([(0, VARIABLE * variables)])
    }
}
