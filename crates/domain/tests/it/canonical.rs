//! The labeller against brute force, and on graphs that defeat a naive search.

use std::collections::{BTreeMap, BTreeSet};

use fastrand::Rng;
use hornflow_domain::canonical::{Gadget, Graph, Group, Labeller, Labelling};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Plain {
    colours: Vec<u8>,
    edges: Vec<(u32, u32, u8)>,
    distinguished: usize,
}

impl Plain {
    /// One colour, and an edge wherever `label` gives other than 0.
    fn from_fn(nodes: u32, label: impl Fn(u32, u32) -> u8) -> Plain {
        let pairs = (0..nodes).flat_map(|a| (0..nodes).map(move |b| (a, b)));
        let edges = pairs.map(|(a, b)| (a, b, label(a, b))).filter(|e| e.0 != e.1 && e.2 != 0);
        let nodes = nodes as usize;
        Plain { colours: vec![0; nodes], edges: edges.collect(), distinguished: nodes }
    }

    /// Random edges, closed under a few random permutations so that symmetries are common.
    fn random(rng: &mut Rng, nodes: usize) -> Plain {
        let distinguished = if rng.bool() { nodes } else { rng.usize(0..=nodes) };
        let odd = rng.usize(0..3 * nodes);
        let colours = (0..nodes).map(|node| u8::from(node == odd)).collect();
        let mut plain = Plain { colours, edges: Vec::new(), distinguished };
        let symmetries: Vec<_> = (0..rng.usize(0..3)).map(|_| plain.shuffle(rng)).collect();
        for _ in 0..rng.usize(0..5) {
            let first = (rng.u32(..nodes as u32), rng.u32(..nodes as u32));
            let (mut seen, mut open, label) = (BTreeSet::new(), vec![first], rng.u8(..2));
            while let Some((a, b)) = open.pop() {
                if seen.insert((a, b)) {
                    open.extend(symmetries.iter().map(|s| (s[a as usize], s[b as usize])));
                    plain.edges.push((a, b, label));
                }
            }
        }
        plain.edges.sort_unstable();
        plain
    }

    fn shuffle(&self, rng: &mut Rng) -> Vec<u32> {
        let mut names: Vec<u32> = (0..self.colours.len() as u32).collect();
        rng.shuffle(&mut names[..self.distinguished]);
        rng.shuffle(&mut names[self.distinguished..]);
        names
    }

    fn renamed(&self, names: &[u32]) -> Plain {
        let mut new = self.clone();
        names.iter().zip(&self.colours).for_each(|(&name, &c)| new.colours[name as usize] = c);
        new.edges.iter_mut().for_each(|e| *e = (names[e.0 as usize], names[e.1 as usize], e.2));
        new.edges.sort_unstable();
        new
    }

    fn renamings(&self) -> impl Iterator<Item = Vec<u32>> {
        let keeps = |names: &Vec<u32>| {
            names[..self.distinguished].iter().all(|&name| (name as usize) < self.distinguished)
        };
        permutations(self.colours.len()).into_iter().filter(keeps)
    }

    fn graph(&self) -> Graph {
        let mut graph = Graph::default();
        self.colours.iter().for_each(|&colour| _ = graph.add_node(colour.into()));
        self.edges.iter().for_each(|&(from, to, label)| graph.add_edge(from, to, label.into()));
        graph
    }

    fn label(&self, labeller: &mut Labeller) -> Labelling {
        labeller.label(&self.graph(), self.distinguished)
    }
}

fn permutations(len: usize) -> Vec<Vec<u32>> {
    (0..len).fold(vec![Vec::new()], |shorter, last| {
        let insert = |rest: &Vec<u32>, at| [&rest[..at], &[last as u32], &rest[at..]].concat();
        shorter.iter().flat_map(|rest| (0..=last).map(move |at| insert(rest, at))).collect()
    })
}

fn compose(outer: &[u32], inner: &[u32]) -> Vec<u32> {
    inner.iter().map(|&point| outer[point as usize]).collect()
}

fn equivalent_orders(labelling: &Labelling) -> BTreeSet<Vec<u32>> {
    let elements = labelling.symmetries.elements(usize::MAX).unwrap();
    elements.iter().map(|element| compose(&labelling.order, element)).collect()
}

#[test]
fn agrees_with_brute_force() {
    let (mut rng, mut labeller) = (Rng::with_seed(1), Labeller::default());
    let (mut by_form, mut by_certificate) = (BTreeMap::new(), BTreeMap::new());
    for round in 0..1500 {
        let plain = Plain::random(&mut rng, 1 + round % 6);
        let found = plain.label(&mut labeller);
        assert!(!found.exhausted);
        let form = plain.renamings().map(|names| plain.renamed(&names)).min().unwrap();
        assert_eq!(*by_form.entry(form.clone()).or_insert(found.certificate), found.certificate);
        assert_eq!(*by_certificate.entry(found.certificate).or_insert(form.clone()), form);

        let symmetries = plain.renamings().filter(|names| plain.renamed(names) == plain);
        let orders: BTreeSet<_> = symmetries.map(|names| compose(&names, &found.order)).collect();
        assert_eq!(equivalent_orders(&found), orders, "{plain:?}");
        assert_eq!(Some(&found.least_order()), orders.first(), "{plain:?}");
        assert!(found.order.is_sorted_by_key(|&node| plain.colours[node as usize]));
    }
}

#[test]
fn a_renamed_graph_gets_the_corresponding_order() {
    let (mut rng, mut labeller) = (Rng::with_seed(2), Labeller::default());
    for round in 0..1500 {
        let plain = Plain::random(&mut rng, 2 + round % 24);
        let names = plain.shuffle(&mut rng);
        let (first, second) =
            (plain.label(&mut labeller), plain.renamed(&names).label(&mut labeller));
        assert!(!first.exhausted && !second.exhausted);
        assert_eq!(first.certificate, second.certificate, "{plain:?}");
        let mut order = compose(&names, &first.order);
        first.symmetries.minimize(&mut order);
        assert_eq!(order, second.least_order(), "{plain:?}");
    }
}

fn rook(side: u32) -> Plain {
    Plain::from_fn(side * side, |a, b| u8::from(a / side == b / side || a % side == b % side))
}

#[test]
fn large_groups_stay_within_the_budget() {
    let (mut rng, mut labeller) = (Rng::with_seed(3), Labeller::default());
    let graphs = [
        ("complete", Plain::from_fn(1024, |_, _| 1)),
        ("all but pairs", Plain::from_fn(256, |a, b| u8::from(a / 2 != b / 2))),
        ("blocks", Plain::from_fn(256, |a, b| 1 + u8::from(a / 16 == b / 16))),
        ("two blocks", Plain::from_fn(256, |a, b| 1 + u8::from(a / 128 == b / 128))),
        ("ring", Plain::from_fn(1024, |a, b| u8::from((a + 1) % 1024 == b))),
        ("ring of twins", Plain::from_fn(256, |a, b| u8::from((a / 4 + 1) % 64 == b / 4))),
        ("cube", Plain::from_fn(256, |a, b| u8::from((a ^ b).count_ones() == 1))),
        ("hierarchy", Plain::from_fn(256, |a, b| (a ^ b).leading_zeros() as u8)),
        ("rook", rook(12)),
    ];
    for (name, plain) in graphs {
        let first = plain.label(&mut labeller);
        let second = plain.renamed(&plain.shuffle(&mut rng)).label(&mut labeller);
        assert!(!first.exhausted && !second.exhausted, "{name}");
        assert_eq!(first.certificate, second.certificate, "{name}");
        let all: Vec<u32> = (0..plain.distinguished as u32).collect();
        assert_eq!(second.ties(), [all], "{name}");
        assert_eq!(second.least_order()[0], 0, "{name}");
    }
}

#[test]
fn tells_apart_what_refinement_cannot() {
    let (mut rng, mut labeller) = (Rng::with_seed(4), Labeller::default());
    let step = |a: u32, b: u32| ((a / 4 + 4 - b / 4) % 4, (a + 4 - b % 4) % 4);
    let near = |a, b| matches!(step(a, b), (0, 1 | 3) | (1 | 3, 0) | (1, 1) | (3, 3));
    let shrikhande = Plain::from_fn(16, |a, b| u8::from(near(a, b)));
    assert_ne!(
        shrikhande.label(&mut labeller).certificate,
        rook(4).label(&mut labeller).certificate
    );
    assert_eq!(equivalent_orders(&shrikhande.label(&mut labeller)).len(), 192);
    assert_eq!(equivalent_orders(&rook(4).label(&mut labeller)).len(), 1152);

    // A ring of six and two of three, in one piece: each node's cell is not its orbit.
    let next = [1, 2, 3, 4, 5, 0, 7, 8, 6, 10, 11, 9];
    let rings = Plain::from_fn(12, |a, b| match (next[a as usize] == b, (a < 6) == (b < 6)) {
        (true, _) => 1,
        (false, same) => 2 * u8::from(!same && a % 3 == b % 3),
    });
    let expected = rings.label(&mut labeller);
    assert_eq!(expected.ties(), [vec![0, 1, 2, 3, 4, 5], vec![6, 7, 8, 9, 10, 11]]);
    for _ in 0..50 {
        let renamed = rings.renamed(&rings.shuffle(&mut rng));
        assert_eq!(renamed.label(&mut labeller).certificate, expected.certificate);
    }
}

#[test]
fn a_spent_budget_is_reported_and_claims_nothing_false() {
    let (mut rng, mut labeller) = (Rng::with_seed(5), Labeller::default());
    let mut spent = 0;
    for _ in 0..500 {
        let plain = Plain::random(&mut rng, 6);
        let budget = Some(rng.usize(..120));
        let hurried = labeller.label_within(&plain.graph(), plain.distinguished, budget);
        let again = Labeller::default().label_within(&plain.graph(), plain.distinguished, budget);
        assert_eq!((hurried.certificate, &hurried.order), (again.certificate, &again.order));
        let symmetries = plain.renamings().filter(|names| plain.renamed(names) == plain);
        let orders: BTreeSet<_> = symmetries.map(|names| compose(&names, &hurried.order)).collect();
        assert!(equivalent_orders(&hurried).is_subset(&orders));
        assert!(hurried.exhausted || equivalent_orders(&hurried) == orders);
        spent += usize::from(hurried.exhausted);
    }
    assert!(spent > 50);
}

#[test]
fn the_certificate_is_the_same_everywhere() {
    let certificate = rook(3).label(&mut Labeller::default()).certificate;
    assert_eq!(certificate, 315076261018227169751160124152067526809);
}

#[test]
fn a_gadget_has_exactly_its_group() {
    let (mut rng, mut labeller) = (Rng::with_seed(6), Labeller::default());
    for round in 0..400 {
        let degree = 1 + round % 6;
        let all = permutations(degree);
        let generators: Vec<_> =
            (0..rng.usize(..3)).map(|_| all[rng.usize(..all.len())].clone()).collect();
        let (mut closure, mut open) =
            (BTreeSet::new(), vec![(0..degree as u32).collect::<Vec<_>>()]);
        while let Some(element) = open.pop() {
            if closure.insert(element.clone()) {
                open.extend(generators.iter().map(|generator| compose(generator, &element)));
            }
        }
        let group = Group::generated_by(degree, &generators).unwrap();
        assert_eq!(BTreeSet::from_iter(group.elements(720).unwrap()), closure);

        let gadget = Gadget::new(&group, &mut labeller).unwrap();
        let mut graph = Graph::default();
        (0..degree as u32).for_each(|point| _ = graph.add_node(gadget.orbit(point).into()));
        gadget.attach(&mut graph, |point| point);
        let found = labeller.label(&graph, degree);
        let expected = closure.iter().map(|element| compose(element, &found.order)).collect();
        assert_eq!(equivalent_orders(&found), expected, "{generators:?}");
    }
}
