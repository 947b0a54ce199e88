//! Decides what each name in a clause means, by propagating the declared types.
//!
//! A name with one meaning gives its types at once. The others lose the meanings that no longer
//! fit, round by round. This is no type checker: a clash is not reported, but after one, no choice
//! that types made in that clause is trusted.

use hashbrown::HashMap;
use smallvec::SmallVec;

use super::catalog::Catalog;
use super::insts::ArgFlow;
use super::meaning::{Meaning, Meanings, OccurrenceTypes};
use super::modules::ModuleId;
use super::routine::Routine;
use super::solver::{Parameters, Solver, TypeSlot};
use super::tree::{Kind, NodeId, Tree};
use super::types::Shape;
use crate::model::mode::ArgMode;

/// How many times the undecided names of a clause are gone through.
const MAX_ROUNDS: usize = 32;

/// With more undecided names than this, none is tried against the others.
const MAX_LOOKAHEAD: usize = 48;

/// The modes in which a closure can be called.
pub(super) type Signatures = SmallVec<[Box<[ArgMode]>; 1]>;

/// A name that has several meanings.
pub(super) struct Overload {
    pub node: NodeId,
    pub all: Meanings,
    /// Those that the types allow.
    pub left: Meanings,
    /// Those that only the order of the arguments rules out. Kept only if the resolver `audits`.
    pub rivals: Meanings,
}

pub(super) struct Resolver<'c, 'a> {
    catalog: &'c Catalog<'a>,
    solver: Solver<'c, 'a>,
    module: ModuleId,
    audits: bool,
    /// One for each node.
    pub meanings: Vec<Meaning>,
    pub overloads: Vec<Overload>,
    /// The first node whose types clash with the others.
    pub clash: Option<NodeId>,
    /// For each higher-order call whose closure has a known inst.
    pub signatures: HashMap<NodeId, Signatures>,
}

impl<'c, 'a> Resolver<'c, 'a> {
    pub fn new(catalog: &'c Catalog<'a>, audits: bool) -> Self {
        let (solver, module) = (Solver::new(catalog), ModuleId(0));
        let (meanings, overloads, signatures) = Default::default();
        Resolver { catalog, solver, module, audits, meanings, overloads, clash: None, signatures }
    }

    /// Resolves a clause of `routine`, or a fragment of a declaration.
    pub fn resolve(&mut self, tree: &Tree<'a>, module: ModuleId, routine: Option<&Routine<'a>>) {
        (self.module, self.clash) = (module, None);
        self.solver.start(module, tree.nodes.len() + tree.variables as usize);
        self.meanings.clear();
        self.meanings.resize(tree.nodes.len(), Meaning::Unknown);
        self.overloads.clear();
        let mut parameters = Parameters::new();
        for (&arg, declared) in tree.head().iter().zip(routine.map_or(&[][..], |it| &it.types)) {
            self.solver.fit(slot(tree, arg), declared, &mut parameters);
        }
        if routine.is_some_and(|routine| !routine.existential) {
            for (index, slot) in
                (0..).zip(parameters).filter_map(|(index, slot)| Some((index, slot?)))
            {
                self.solver.shape(slot, Shape::Rigid(index), &[]);
            }
        }
        for node in tree.ids() {
            if !self.constrain(tree, node) {
                self.clash.get_or_insert(node);
            }
        }
        self.settle(tree);
        for overload in &self.overloads {
            let chosen = self.catalog.common_meaning(&overload.left);
            self.meanings[overload.node.index()] =
                chosen.or(overload.left.first().copied()).unwrap_or(overload.all[0]);
        }
        self.find_signatures(tree, routine);
    }

    /// Whether the flows through an overloaded name are known.
    pub fn is_settled(&self, overload: &Overload) -> bool {
        self.catalog
            .common_meaning(if self.clash.is_some() { &overload.all } else { &overload.left })
            .is_some()
    }

    fn constrain(&mut self, tree: &Tree<'a>, node: NodeId) -> bool {
        let own = slot(tree, node);
        let children = || -> SmallVec<[TypeSlot; 8]> {
            tree.children(node).iter().map(|&child| slot(tree, child)).collect()
        };
        let child = |index: usize| slot(tree, tree.children(node)[index]);
        let solver = &mut self.solver;
        match tree.node(node).kind {
            Kind::Literal(_, _, name) => solver.shape(own, Shape::Primitive(name), &[]),
            Kind::Tuple => solver.shape(own, Shape::Tuple, &children()),
            Kind::Unify => solver.unify(child(0), child(1)),
            Kind::Both => solver.unify(own, child(0)) && solver.unify(own, child(1)),
            Kind::Conditional => solver.unify(own, child(1)) && solver.unify(own, child(2)),
            Kind::Typed(term) => {
                let declared = self.catalog.type_of(self.module, term);
                solver.unify(own, child(0)) && solver.fit(own, &declared, &mut Parameters::new())
            }
            Kind::CallClosure => solver.shape(child(0), Shape::Predicate, &children()[1..]),
            Kind::Apply => {
                solver.shape(child(0), Shape::Function, &[&children()[1..], &[own]].concat())
            }
            Kind::Lambda(index) => {
                let lambda = &tree.lambdas[index as usize];
                solver.shape(
                    own,
                    Shape::closure(lambda.function),
                    &children()[..lambda.modes.len()],
                )
            }
            kind @ (Kind::Functor(reference) | Kind::Call(reference)) => {
                let (arity, is_goal) = (tree.children(node).len(), matches!(kind, Kind::Call(_)));
                let all = self.catalog.meanings(self.module, reference.name, arity, is_goal);
                match all[..] {
                    [] => true,
                    [only] => self.commit(tree, node, only),
                    _ => {
                        self.overloads.push(Overload {
                            node,
                            left: all.clone(),
                            all,
                            rivals: Meanings::new(),
                        });
                        true
                    }
                }
            }
            _ => true,
        }
    }

    /// Gives a name its meaning, and says whether the types fit. If they do not, but a missing
    /// module could define the name, it stays unknown and that is no clash.
    fn commit(&mut self, tree: &Tree<'a>, node: NodeId, meaning: Meaning) -> bool {
        let mark = self.solver.mark();
        let fits = meaning.fit(self.catalog, &mut self.solver, &site(tree, node));
        if !fits {
            self.solver.undo(mark);
            if self.may_be_missing(tree, node) {
                return true;
            }
        }
        self.meanings[node.index()] = meaning;
        fits
    }

    pub fn may_be_missing(&self, tree: &Tree<'a>, node: NodeId) -> bool {
        let (Kind::Functor(reference) | Kind::Call(reference)) = tree.node(node).kind else {
            return false;
        };
        self.catalog.modules.missing_source(self.module, reference.name).is_some()
    }

    fn settle(&mut self, tree: &Tree<'a>) {
        let mut open: Vec<usize> = (0..self.overloads.len()).collect();
        for _ in 0..MAX_ROUNDS {
            let before = open.len();
            open.retain(|&index| !self.narrow(tree, index));
            if open.len() == before && !self.look_ahead(tree, &open) {
                break;
            }
            // Types travel both ways along a chain of names.
            open.reverse();
        }
    }

    /// Drops the meanings that do not fit, and says whether that decides the name.
    fn narrow(&mut self, tree: &Tree<'a>, index: usize) -> bool {
        let (catalog, solver) = (self.catalog, &mut self.solver);
        let Overload { node, all, left, rivals } = &mut self.overloads[index];
        let (node, site) = (*node, site(tree, *node));
        left.retain(|meaning| solver.would(|solver| meaning.fit(catalog, solver, &site)));
        let chosen = match left[..] {
            [] => None,
            [only] => Some(only),
            [Meaning::Select(..) | Meaning::Update(..), Meaning::Call(_)]
                if let Some(one) = catalog.common_meaning(left) =>
            {
                Some(one)
            }
            _ => return false,
        };
        if self.audits {
            rivals.extend(
                all.iter()
                    .copied()
                    .filter(|it| !left.contains(it) && !it.fits_no_order(catalog, solver, &site)),
            );
        }
        match chosen {
            Some(meaning) => _ = meaning.fit(catalog, solver, &site),
            None if self.may_be_missing(tree, node) => {
                self.overloads[index].left.push(Meaning::Unknown)
            }
            None => _ = self.clash.get_or_insert(node),
        }
        true
    }

    /// Drops the meanings that would leave another name without any. False if there are none.
    fn look_ahead(&mut self, tree: &Tree<'a>, open: &[usize]) -> bool {
        let is_incomplete = |&index: &usize| self.may_be_missing(tree, self.overloads[index].node);
        if !(2..=MAX_LOOKAHEAD).contains(&open.len()) || open.iter().any(is_incomplete) {
            return false;
        }
        let (catalog, mut has_dropped) = (self.catalog, false);
        for &index in open {
            let Overload { node, ref left, .. } = self.overloads[index];
            if catalog.common_meaning(left).is_some() {
                continue;
            }
            let others_fit = |solver: &mut Solver<'_, '_>| {
                open.iter().filter(|&&other| other != index).all(|&other| {
                    let Overload { node, ref left, .. } = self.overloads[other];
                    let site = site(tree, node);
                    let mut fitting = left
                        .iter()
                        .filter(|it| solver.would(|solver| it.fit(catalog, solver, &site)));
                    match (fitting.next(), fitting.next()) {
                        (Some(only), None) => only.fit(catalog, solver, &site),
                        (first, _) => first.is_some(),
                    }
                })
            };
            let mut kept = left.clone();
            kept.retain(|it| {
                self.solver.would(|solver| {
                    it.fit(catalog, solver, &site(tree, node)) && others_fit(solver)
                })
            });
            has_dropped |= kept.len() < left.len();
            self.overloads[index].left = kept;
        }
        has_dropped
    }

    /// A closure's inst is carried along with its type, from wherever one is declared.
    fn find_signatures(&mut self, tree: &Tree<'a>, routine: Option<&Routine<'a>>) {
        self.signatures.clear();
        let calls = || {
            tree.ids()
                .filter(|&node| matches!(tree.node(node).kind, Kind::CallClosure | Kind::Apply))
        };
        if calls().next().is_none() {
            return;
        }
        let directions = |flows: &[ArgFlow]| flows.iter().map(|flow| flow.mode).collect();
        let declared = |routine: &Routine<'a>, at: usize| -> Signatures {
            routine.modes.iter().filter_map(|line| line.args[at].closure.clone()).collect()
        };
        // Visit the places that make or receive a closure before those that only pass it on.
        let (mut made, mut passed): (Vec<(TypeSlot, Signatures)>, Vec<_>) = Default::default();
        if let Some(routine) = routine {
            made.extend(
                tree.head()
                    .iter()
                    .enumerate()
                    .map(|(at, &arg)| (slot(tree, arg), declared(routine, at))),
            );
        }
        for node in tree.ids() {
            let children = tree.children(node).iter().map(|&child| slot(tree, child));
            match (tree.node(node).kind, self.meanings[node.index()]) {
                (Kind::Lambda(index), _) => {
                    let modes = &tree.lambdas[index as usize].modes;
                    made.push((slot(tree, node), [directions(modes)].into()));
                    made.extend(
                        children
                            .zip(modes)
                            .map(|(arg, flow)| (arg, flow.closure.iter().cloned().collect())),
                    );
                }
                (_, Meaning::Closure(id)) => {
                    let lines = self.catalog.routine(id).modes.iter();
                    made.push((
                        slot(tree, node),
                        lines.map(|line| directions(&line.args[children.len()..])).collect(),
                    ));
                }
                (_, Meaning::Call(id)) => {
                    let callee = self.catalog.routine(id);
                    let slots = children.chain([slot(tree, node)]).take(callee.types.len());
                    passed.extend(slots.enumerate().map(|(at, slot)| (slot, declared(callee, at))));
                }
                _ => {}
            }
        }
        made.extend(self.solver.moded.drain(..).map(|(slot, modes)| (slot, [modes].into())));
        let mut known = HashMap::new();
        for (slot, signatures) in made.into_iter().chain(passed).filter(|(_, all)| !all.is_empty())
        {
            known.entry(self.solver.root(slot)).or_insert(signatures);
        }
        for call in calls() {
            let closure = self.solver.root(slot(tree, tree.children(call)[0]));
            self.signatures
                .extend(known.get(&closure).map(|signatures| (call, signatures.clone())));
        }
    }
}

/// Each node has a type of its own, but the occurrences of a variable share one.
fn slot(tree: &Tree<'_>, node: NodeId) -> TypeSlot {
    match tree.node(node).kind {
        Kind::Variable(variable, _) => TypeSlot::new(tree.nodes.len() + variable.index()),
        _ => TypeSlot(node.0),
    }
}

fn site(tree: &Tree<'_>, node: NodeId) -> OccurrenceTypes {
    let args = tree.children(node).iter().map(|&child| slot(tree, child)).collect();
    OccurrenceTypes {
        args,
        value: matches!(tree.node(node).kind, Kind::Functor(_)).then(|| slot(tree, node)),
    }
}
