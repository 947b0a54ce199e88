//! An alignment together with the text of both predicates, and what differs in that text.

use hornflow_ir::Program;
use hornflow_ir::internal::model::{PredId, Predicate};
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Notation, Span, Term};

use super::text;
use crate::similarity::align::Alignment;
use crate::similarity::pairing::{NONE, Pairing, Relation};
use crate::similarity::tree::{Kind, Node, Tree};

pub(super) struct View<'a> {
    pairing: &'a Pairing<'a>,
    pub alignment: &'a Alignment,
    /// The first tree's node for each node of the second.
    back: Vec<u32>,
}

/// One clause of one of the two predicates.
#[derive(Clone, Copy)]
pub(super) struct Side<'a> {
    pub tree: &'a Tree,
    pub file: &'a SourceFile,
}

impl<'a> Side<'a> {
    pub fn term(self, node: u32) -> Term<'a> {
        self.file.terms.get(self.tree.node(node).term)
    }

    pub fn text(self, span: Span) -> &'a str {
        self.file.source.slice(span)
    }

    /// A node's text, without comments.
    pub fn written(self, node: u32) -> String {
        let term = self.term(node);
        match self.tree.node(node).half {
            Some(half) => format!("{}{}", half.prefix(), term.arg(0).name()),
            None => text::plain(self.file, term.span()),
        }
    }

    /// The functor or operator of a compound, or all of a constant.
    pub fn name_span(self, term: Term<'_>) -> Span {
        let whole = term.span();
        let around = |index| term.arg(index).outer_span();
        let span = match term.notation() {
            Notation::Infix => Span::new(around(0).end(), around(1).start()),
            Notation::Prefix | Notation::Plain if term.arity() > 0 => {
                Span::new(whole.start(), around(0).start())
            }
            _ => return whole,
        };
        let text = self.text(span);
        let start = span.end() - text.trim_start().len() as u32;
        let name = text.trim();
        let name = name.strip_suffix('(').unwrap_or(name);
        Span::new(start, start + name.len() as u32)
    }
}

impl<'a> View<'a> {
    pub fn new(pairing: &'a Pairing<'a>, alignment: &'a Alignment) -> View<'a> {
        let mut back = vec![NONE; pairing.trees[1].nodes.len()];
        let paired = (0..).zip(&alignment.partners).filter(|&(_, &y)| y != NONE);
        paired.for_each(|(x, &y)| back[y as usize] = x);
        View { pairing, alignment, back }
    }

    pub fn program(&self) -> &'a Program {
        self.pairing.program
    }

    pub fn tree(&self, side: usize) -> &'a Tree {
        self.pairing.trees[side]
    }

    pub fn predicates(&self) -> [&'a Predicate; 2] {
        self.pairing.trees.map(|tree| self.program().predicate(tree.id.expect("a built tree")))
    }

    /// The mapping between two callees that are clones.
    pub fn callee_mapping(&self, one: PredId, other: PredId) -> Vec<Option<usize>> {
        let relation = self.pairing.classes.relate(self.program(), one, other);
        relation.map(|(_, mapping)| mapping).unwrap_or_default()
    }

    /// For each written argument of the generalization, its position on one side, whose clause has
    /// `written` of them. The first predicate's come first, then those that only the second has.
    pub fn general_arguments(&self, side: usize, written: usize) -> Vec<Option<usize>> {
        let mut counts = self.predicates().map(|predicate| predicate.visible_arity() as usize);
        counts[side] = written;
        let mapping = &self.alignment.mapping[..counts[0].min(self.alignment.mapping.len())];
        let mut is_mapped = vec![false; counts[1]];
        mapping.iter().flatten().filter(|&&to| to < counts[1]).for_each(|&to| is_mapped[to] = true);
        let common = mapping.iter().enumerate().map(|(from, &to)| [Some(from), to]);
        let added = (0..counts[1]).filter(|&to| !is_mapped[to]).map(|to| [None, Some(to)]);
        common.chain(added).map(|positions| positions[side]).collect()
    }

    /// The pairs of different callees that were matched because they are clones.
    pub fn clone_callees(&self) -> Vec<(PredId, PredId)> {
        let pairs = (0..self.tree(0).nodes.len() as u32).filter_map(|x| {
            match self.relation(x, self.partner(0, x)?) {
                Relation::Clones(one, other) => Some((one, other)),
                _ => None,
            }
        });
        let mut pairs: Vec<_> = pairs.collect();
        pairs.sort_unstable();
        pairs.dedup();
        pairs
    }

    pub fn side(&self, side: usize, clause: u32) -> Side<'a> {
        let tree = self.tree(side);
        Side { tree, file: self.program().project.file(tree.files[clause as usize]) }
    }

    /// The node of the other tree that `node` is paired with.
    pub fn partner(&self, side: usize, node: u32) -> Option<u32> {
        let partners = if side == 0 { &self.alignment.partners } else { &self.back };
        Some(partners[node as usize]).filter(|&partner| partner != NONE)
    }

    /// How a node of each tree agree. Variables that do not correspond are unrelated.
    pub fn relation(&self, x: u32, y: u32) -> Relation {
        let (a, b) = (self.tree(0).node(x), self.tree(1).node(y));
        let is_stray = a.kind == Kind::Variable && self.alignment.bound[a.link as usize] != b.link;
        if is_stray || self.partner(0, x) != Some(y) {
            return Relation::Unrelated;
        }
        self.pairing.relation(a, b)
    }

    /// The clauses in the first predicate's order. One that only the second has follows the
    /// clause that it follows there.
    pub fn clause_pairs(&self) -> Vec<[Option<u32>; 2]> {
        let alone = |from: u32| {
            let later = from..self.tree(1).clauses().end;
            later.take_while(|&y| self.partner(1, y).is_none()).map(|y| [None, Some(y)])
        };
        let mut pairs: Vec<_> = alone(0).collect();
        for x in self.tree(0).clauses() {
            let partner = self.partner(0, x);
            pairs.push([Some(x), partner]);
            pairs.extend(partner.into_iter().flat_map(|y| alone(y + 1)));
        }
        pairs
    }

    /// The parts of a clause that the other predicate lacks or has otherwise, in text order.
    pub fn differences(&self, side: usize, clause: u32) -> Vec<Span> {
        let text = self.side(side, clause);
        let (mut spans, mut waiting) = (Vec::new(), vec![clause]);
        while let Some(index) = waiting.pop() {
            let (node, term) = (text.tree.node(index), text.term(index));
            let partner = self.partner(side, index);
            let relation = partner.map_or(Relation::Unrelated, |other| match side {
                0 => self.relation(index, other),
                _ => self.relation(other, index),
            });
            let is_renamed = |other: &Node| node.kind == Kind::Clause || node.name != other.name;
            match relation {
                Relation::Unrelated => {
                    spans.push(term.span());
                    continue;
                }
                Relation::Namesakes => spans.push(text.name_span(term)),
                Relation::Changed
                    if node.kind == Kind::Clause && term.notation() != Notation::Infix => {}
                Relation::Changed
                    if partner.is_some_and(|other| is_renamed(self.tree(1 - side).node(other))) =>
                {
                    spans.push(text.name_span(term));
                }
                _ => {}
            }
            waiting.extend(node.children());
        }
        spans.sort_unstable();
        spans.dedup_by(|later, kept| {
            let overlaps = later.start() < kept.end();
            *kept = if overlaps { kept.cover(*later) } else { *kept };
            overlaps
        });
        spans.retain(|span| span.start() < span.end());
        spans
    }
}
