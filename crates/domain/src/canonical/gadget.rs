//! A small graph whose symmetries are exactly those of a given group.
//!
//! It lets a larger graph say "these nodes, up to this group". Orbits alone cannot: a rotation of
//! three arguments has the same orbit as all their permutations.

use hashbrown::HashMap;

use super::graph::Graph;
use super::group::{Group, Orbits};
use super::hash::{mix128, pair};
use super::search::Labeller;

/// The most edges that listing a group's elements may take.
const MAX_LISTED_EDGES: usize = 1 << 16;

/// Sets a gadget's colours and labels apart from those of the graph around it.
const SALT: u128 = 0x6761_6467_6574;

/// A group as a graph on *ports*, one for each point, and perhaps further nodes.
#[derive(Clone, Debug)]
pub struct Gadget {
    orbits: Vec<u32>,
    /// The points whose orbit does not say all there is to say about them.
    wired: Vec<bool>,
    /// The nodes past the ports, which all have one colour.
    extra_nodes: u32,
    edges: Vec<(u32, u32, u64)>,
}

impl Gadget {
    /// None for the rare group that has too many elements to list and that pairs do not describe.
    pub fn new(group: &Group, labeller: &mut Labeller) -> Option<Gadget> {
        let (orbits, free) = (group.orbits(), group.free_orbits());
        let mut wired = vec![false; orbits.len()];
        for (point, &orbit) in orbits.iter().enumerate() {
            if free[point] != orbit {
                (wired[point], wired[orbit as usize]) = (true, true);
            }
        }
        let mut gadget = Gadget { orbits, wired, extra_nodes: 0, edges: Vec::new() };
        let points: Vec<u32> = (0..group.degree() as u32).filter(|&p| gadget.is_wired(p)).collect();
        if !points.is_empty() {
            gadget.relate_pairs(group, &points);
            if !gadget.thin_out(group, labeller) {
                gadget.list_elements(group, &points)?;
            }
        }
        Some(gadget)
    }

    /// The least point of the orbit of `point`. It belongs in the colour or the label of its port.
    #[inline]
    pub fn orbit(&self, point: u32) -> u32 {
        self.orbits[point as usize]
    }

    /// Whether [`Gadget::attach`] needs a node for `point`.
    #[inline]
    pub fn is_wired(&self, point: u32) -> bool {
        self.wired[point as usize]
    }

    /// Adds the gadget to `graph`, where `port` gives a different node for each wired point.
    pub fn attach(&self, graph: &mut Graph, port: impl Fn(u32) -> u32) {
        let (degree, first_extra) = (self.orbits.len() as u32, graph.node_count());
        (0..self.extra_nodes).for_each(|_| _ = graph.add_node(mix128(SALT, SALT)));
        let node = |own: u32| if own < degree { port(own) } else { first_extra + (own - degree) };
        for &(from, to, label) in &self.edges {
            graph.add_edge(node(from), node(to), mix128(SALT, label.into()));
        }
    }

    /// Labels each pair of points with its orbit. Between two orbits of points, the commonest
    /// label goes without saying.
    fn relate_pairs(&mut self, group: &Group, points: &[u32]) {
        let len = points.len() as u32;
        let index = |point: u32| points.binary_search(&point).ok().map(|index| index as u32);
        let mut pairs = Orbits::new(points.len() * points.len());
        for moves in group.generators() {
            let mut image: Vec<u32> = (0..len).collect();
            let moves = moves.iter().filter_map(|&(from, to)| index(from).zip(index(to)));
            moves.clone().for_each(|(from, to)| image[from as usize] = to);
            for (from, to) in moves {
                for (other, &other_image) in (0..).zip(&image) {
                    pairs.join(from * len + other, to * len + other_image);
                    pairs.join(other * len + from, other_image * len + to);
                }
            }
        }
        let ends = |both: u32| (points[(both / len) as usize], points[(both % len) as usize]);
        let distinct = || (0..len * len).filter(|both| both / len != both % len);
        let between = |both: u32| (self.orbit(ends(both).0), self.orbit(ends(both).1));
        let mut sizes = vec![0u32; points.len() * points.len()];
        distinct().for_each(|both| sizes[pairs.least(both) as usize] += 1);
        let mut commonest: HashMap<(u32, u32), u32> = HashMap::new();
        for both in distinct().filter(|&both| sizes[both as usize] > 0) {
            let best = commonest.entry(between(both)).or_insert(both);
            if sizes[both as usize] > sizes[*best as usize] {
                *best = both;
            }
        }
        commonest.values().for_each(|&orbit| sizes[orbit as usize] = 0);
        self.edges = distinct()
            .map(|both| (ends(both), pairs.least(both)))
            .filter(|&(_, orbit)| sizes[orbit as usize] > 0)
            .map(|((from, to), orbit)| (from, to, pair(0, orbit)))
            .collect();
    }

    /// Keeps the first few labels that are enough, as a ring needs only those of its neighbours.
    /// False if not even all of them are.
    fn thin_out(&mut self, group: &Group, labeller: &mut Labeller) -> bool {
        let mut all = std::mem::take(&mut self.edges);
        all.sort_by_key(|&(_, _, label)| label);
        let mut labels = all.chunk_by(|a, b| a.2 == b.2);
        loop {
            let wanted = (2 * self.edges.len()).max(2 * group.degree());
            while self.edges.len() < wanted
                && let Some(edges) = labels.next()
            {
                self.edges.extend(edges);
            }
            let is_exact = self.is_exact(group, labeller);
            if is_exact || self.edges.len() == all.len() {
                return is_exact;
            }
        }
    }

    fn is_exact(&self, group: &Group, labeller: &mut Labeller) -> bool {
        let mut graph = Graph::default();
        self.orbits.iter().for_each(|&orbit| _ = graph.add_node(orbit.into()));
        self.attach(&mut graph, |point| point);
        let found = labeller.label(&graph, group.degree());
        let point = |position: u32| found.order[position as usize];
        !found.exhausted
            && group.contains_all(found.symmetries.generators().map(|moves| {
                let mut images: Vec<u32> = (0..group.degree() as u32).collect();
                moves.iter().for_each(|&(from, to)| images[point(from) as usize] = point(to));
                images
            }))
    }

    /// A node for each element, with an edge to each port that says which point it plays there.
    fn list_elements(&mut self, group: &Group, points: &[u32]) -> Option<()> {
        let elements =
            group.restricted_to(&self.wired).elements(MAX_LISTED_EDGES / points.len())?;
        self.extra_nodes = elements.len() as u32;
        self.edges.clear();
        for (node, element) in (group.degree() as u32..).zip(&elements) {
            let edges = points.iter().map(|&point| (node, element[point as usize], pair(1, point)));
            self.edges.extend(edges);
        }
        Some(())
    }
}
