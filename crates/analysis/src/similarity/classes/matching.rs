//! Confirms candidates by the canonical forms of their definitions, and finds the argument mapping.

use hornflow_domain::canonical::{Gadget, Graph, Group, Labeller, Labelling};
use hornflow_ir::Program;
use hornflow_ir::internal::model::PredId;
use rayon::prelude::*;

use super::Quotient;
use super::graph::Drawing;
use super::partition::{Partition, Verdict};
use crate::similarity::vocabulary::Vocabulary;

/// The part that each argument of a predicate plays in its class.
pub(super) struct Ports {
    /// The positions in canonical order: the least such order, if the definition is symmetric.
    order: Vec<u32>,
    /// For each position, its index in `order`.
    rank: Vec<u32>,
    symmetry: Option<Box<(Group, Gadget)>>,
}

impl Ports {
    /// None if a search ran out of budget.
    fn new(labelling: Labelling, labeller: &mut Labeller) -> Option<Ports> {
        if labelling.exhausted {
            return None;
        }
        let order = labelling.least_order();
        let mut rank = vec![0; order.len()];
        (0..).zip(&order).for_each(|(index, &position)| rank[position as usize] = index);
        let mut symmetry = None;
        if !labelling.symmetries.is_trivial() {
            let gadget = Gadget::new(&labelling.symmetries, labeller)?;
            symmetry = Some(Box::new((labelling.symmetries, gadget)));
        }
        Some(Ports { order, rank, symmetry })
    }

    pub fn is_symmetric(&self) -> bool {
        self.symmetry.is_some()
    }

    /// A number that two positions share if a symmetry exchanges them, or if they correspond in clones.
    pub fn orbit(&self, position: u32) -> u32 {
        let rank = self.rank[position as usize];
        self.symmetry.as_deref().map_or(rank, |(_, gadget)| gadget.orbit(rank))
    }

    /// Where orbits alone would allow too many symmetries, ties the positions' nodes together.
    pub fn attach(&self, graph: &mut Graph, node: impl Fn(u32) -> u32) {
        if let Some((_, gadget)) = self.symmetry.as_deref() {
            gadget.attach(graph, |rank| node(self.order[rank as usize]));
        }
    }

    /// Whether `later` still has all these symmetries. A later result can only lose some.
    fn has_same_symmetries(&self, later: &Ports) -> bool {
        let Some((group, _)) = self.symmetry.as_deref() else { return true };
        let Some((later_group, _)) = later.symmetry.as_deref() else { return false };
        group.generators().all(|moves| {
            let mut order = later.order.clone();
            for &(from, to) in moves {
                let rank = later.rank[self.order[from as usize] as usize];
                order[rank as usize] = self.order[to as usize];
            }
            later_group.minimize(&mut order);
            order == later.order
        })
    }
}

/// Classes of clones among the leaders of a [`Quotient`].
pub(super) struct Matching {
    /// For each predicate, the first of its class.
    pub leaders: Vec<u32>,
    /// For each predicate that is not alone, its positions in an order that its class shares.
    pub orders: Vec<Option<Vec<u32>>>,
    pub exhausted: Vec<u32>,
}

pub(super) struct Matcher<'a> {
    pub program: &'a Program,
    pub vocabulary: &'a Vocabulary,
    pub quotient: &'a Quotient,
    pub partition: Partition<'a>,
    /// The order of clauses and goals counts.
    pub ordered: bool,
    /// The arguments of a recursive call must match by position, even if the predicate is symmetric.
    pub pins_recursion: bool,
    /// None until a predicate is first examined. Until then, its arguments count as interchangeable.
    ports: Vec<Option<Box<Ports>>>,
    exhausted: Vec<u32>,
}

impl<'a> Matcher<'a> {
    pub fn new(
        program: &'a Program,
        vocabulary: &'a Vocabulary,
        quotient: &'a Quotient,
        ordered: bool,
        key: impl Fn(u32) -> Option<u64>,
    ) -> Matcher<'a> {
        Matcher {
            program,
            vocabulary,
            quotient,
            partition: quotient.partition(key),
            ordered,
            pins_recursion: false,
            ports: program.predicates.iter().map(|_| None).collect(),
            exhausted: Vec::new(),
        }
    }

    pub fn ports(&self, id: u32) -> Option<&Ports> {
        self.ports[id as usize].as_deref()
    }

    pub fn run(mut self) -> Matching {
        self.settle();
        self.pins_recursion = true;
        for id in 0..self.ports.len() as u32 {
            if self.ports(id).is_some_and(Ports::is_symmetric) && self.quotient.calls_itself(id) {
                self.partition.queue(id);
            }
        }
        self.settle();
        let Matcher { partition, ports, mut exhausted, .. } = self;
        let order = |(id, ports): (u32, Option<Box<Ports>>)| {
            ports.filter(|_| !partition.is_alone(id)).map(|ports| ports.order)
        };
        exhausted.extend(&partition.abandoned);
        Matching {
            leaders: partition.leaders(),
            orders: (0..).zip(ports).map(order).collect(),
            exhausted,
        }
    }

    fn settle(&mut self) {
        while let Some(round) = self.partition.next_round() {
            let looks: Vec<_> = (round.par_iter().with_min_len(self.partition.grain(&round)))
                .map_init(Default::default, |(drawing, labeller), &id| {
                    self.look(id, drawing, labeller)
                })
                .collect();
            let mut verdicts = Vec::with_capacity(round.len());
            for (&id, look) in round.iter().zip(looks) {
                verdicts.push(match look {
                    Some((key, None)) => Verdict { key, changed: false },
                    Some((key, ports)) => {
                        self.ports[id as usize] = ports;
                        Verdict { key, changed: true }
                    }
                    None => {
                        self.exhausted.push(id);
                        Verdict { key: id.into(), changed: true }
                    }
                });
            }
            self.partition.split(&round, &verdicts);
        }
    }

    /// The certificate, and the ports if they have changed. None if a search ran out of budget.
    fn look(
        &self,
        id: u32,
        drawing: &mut Drawing,
        labeller: &mut Labeller,
    ) -> Option<(u128, Option<Box<Ports>>)> {
        drawing.draw(self, PredId(id));
        let arity = self.program.predicate(PredId(id)).arity;
        let labelling = labeller.label(&drawing.graph, arity as usize);
        let certificate = labelling.certificate;
        let ports = Ports::new(labelling, labeller)?;
        let changed = self.ports(id).is_none_or(|known| !known.has_same_symmetries(&ports));
        Some((certificate, changed.then(|| Box::new(ports))))
    }
}
