//! What a reader sees done with each argument in the procedure's own clauses.

use std::hash::Hash;
use std::rc::Rc;

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::builtins::{Construct, Trait};
use hornflow_ir::internal::model::{
    Atom, Callee, FlatClause, Functor, Lists, Op, ProcId, Procedure as Flat,
};
use hornflow_ir::{Mode, Program};
use hornflow_syntax::Span;

use super::Roles;
use super::kinship::Kinship;
use super::links::{Link, Links, operand_nodes};
use super::purity::{calls_closure, is_pure, walks_list};
use super::qualified::QualifiedCalls;
use crate::Procedure;
use crate::dataflow::flow::{FlowLabel, NodeId};
use crate::words::Called;

/// A call as it is written.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub called: Called,
    pub span: Span,
    /// The callee's argument that the value is, if it is handed over as it is.
    pub position: Option<usize>,
}

/// Of one input, this many results of calls are followed to the next call.
const RESULTS_FOLLOWED: usize = 4;

/// What a call does with an input.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Verb {
    Qualifies,
    Runs,
    Walks,
    Takes,
    Tests,
    TakesParts,
    TestsParts,
}

/// Items in the order met, with one for each key.
pub(super) struct Distinct<K, T> {
    pub items: Vec<T>,
    keys: HashSet<K>,
}

impl<K, T> Default for Distinct<K, T> {
    fn default() -> Self {
        Distinct { items: Vec::new(), keys: HashSet::new() }
    }
}

impl<K: Eq + Hash, T> Distinct<K, T> {
    fn add(&mut self, key: K, item: T) {
        self.items.extend(self.keys.insert(key).then_some(item));
    }
}

#[derive(Default)]
pub(super) struct Visible {
    /// What an input is matched against, or an output is built as.
    pub patterns: Distinct<Functor, Functor>,
    /// The calls that take an input. Calls of the predicate itself are left out.
    pub takers: Distinct<(Callee, Verb), (Verb, Site)>,
    /// The calls that take what those give back.
    pub later_takers: Distinct<Callee, Site>,
    /// The other inputs that an input is unified with, each with whether only a part of it is meant.
    pub partners: Distinct<u32, (usize, bool)>,
    /// The calls that give an output, and those that give what is put into it.
    pub givers: Distinct<Callee, Site>,
    pub part_givers: Distinct<Callee, Site>,
    /// An output is made from all the answers of a goal.
    pub collected: bool,
    /// An input is run, with this many more arguments.
    pub run_with: Option<u32>,
    /// Arithmetic reads an input, or gives an output.
    pub arithmetic: bool,
    /// An input is compared as a number.
    pub compared: bool,
    /// A recursive call has something else than an input, or a part of one, in this input's place.
    pub replaced: bool,
    /// An output is an input, or a part of one.
    pub from_input: bool,
    /// An output is that of a recursive call, in the same place.
    pub from_recursion: bool,
    /// An output may have a value that nothing above describes.
    pub other: bool,
}

impl Visible {
    pub fn meets_call(&self) -> bool {
        let givers = self.givers.items.len() + self.part_givers.items.len();
        givers + self.takers.items.len() > 0 || self.run_with.is_some() || self.arithmetic
    }
}

/// What a value comes from.
#[derive(Clone, Copy)]
pub(super) enum Source {
    Same(NodeId),
    PartOf(NodeId),
    Atom { index: u32, operand: u32 },
}

/// How a value on the way back relates to the one that was asked about.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Depth {
    Itself,
    Around,
    Inside,
}

/// An atom, one of its operands, and how the value there stems from the one that is followed.
type Read = (u32, u32, Kinship);

/// Reads one clause.
pub(super) struct Reader<'a> {
    roles: &'a Roles<'a>,
    program: &'a Program,
    id: ProcId,
    flat: &'a Flat,
    clause: &'a FlatClause,
    qualified: Option<Rc<QualifiedCalls>>,
}

pub(super) fn find(roles: &Roles<'_>, procedure: Procedure<'_>, links: &mut Links) -> Vec<Visible> {
    let (program, id, flat) = (roles.analysis.program(), procedure.id(), procedure.flat());
    let mut all: Vec<Visible> = flat.modes.iter().map(|_| Visible::default()).collect();
    links.enter(program, flat);
    for clause in flat.clauses.iter().filter(|_| !flat.modes.is_empty()) {
        let reader = Reader::start(roles, id, clause, links);
        let mut unified = HashMap::new();
        for input in (0..all.len()).filter(|&at| flat.modes[at] == Mode::In) {
            let reads = reader.follow(links, input as u32, &mut all[input]);
            reader.note_partners(input, &reads, &mut unified, &mut all);
            reader.follow_results(links, &reads, &mut all[input]);
        }
        let sources = reader.sources(links);
        let nodes = 0..links.len() as NodeId;
        let outputs = nodes.filter_map(|node| Some((links.output(node, &flat.modes)?, node)));
        let values = Lists::grouped(all.len(), outputs);
        for (output, visible) in (0..).zip(&mut all) {
            reader.follow_back(links, &sources, values.get(output), output, visible);
        }
        reader.note_replaced(links, &sources, &mut all);
    }
    all
}

impl<'a> Reader<'a> {
    /// Makes `links` those of the clause. They must have entered its procedure.
    pub fn start(
        roles: &'a Roles<'a>,
        id: ProcId,
        clause: &'a FlatClause,
        links: &mut Links,
    ) -> Reader<'a> {
        let (program, flat) = (roles.analysis.program(), roles.analysis.flat().get(id));
        links.start(program, flat, clause, |_| std::iter::empty());
        links.finish();
        Reader { roles, program, id, flat, clause, qualified: links.qualified.clone() }
    }

    fn atom(&self, index: u32) -> &Atom {
        &self.flat.atoms(self.clause)[index as usize]
    }

    fn pattern(&self, op: Op) -> Option<Functor> {
        match op {
            Op::Construct(functor) | Op::Deconstruct(functor) => Some(functor),
            Op::BuildGround(term) | Op::MatchGround(term) => {
                let definition = &self.program.predicate(self.flat.predicate).definition;
                Some(definition.exprs[term as usize].functor())
            }
            _ => None,
        }
    }

    fn qualified_callee(&self, atom: &Atom) -> Option<Callee> {
        self.qualified.as_ref()?.callee(atom)
    }

    /// None if the atom is no call, or one of the predicate itself.
    fn site(&self, atom: &Atom) -> Option<Site> {
        let mut called = Called::by(self.program, atom.op)?;
        if let Some(callee) = self.qualified_callee(atom) {
            called = Called { callee, arity: called.arity.saturating_sub(1) };
        }
        let is_own = called.callee == Callee::Defined(self.flat.predicate);
        (!is_own).then_some(Site { called, span: atom.span, position: None })
    }

    /// Notes what is done with a value, its parts and the terms that hold it, and lists those reads.
    pub fn follow(&self, links: &mut Links, value: NodeId, visible: &mut Visible) -> Vec<Read> {
        links.spread(value, |_, link, ways, found| {
            if let Link::Flow(to, step) = link
                && ways.then(step).meets(Kinship::STRUCTURAL)
            {
                found.push((to, ways.then(step)));
            }
        });
        let mut reads = Vec::new();
        for (node, ways) in links.reached() {
            reads.extend(links.leaving(node).filter_map(|link| match link {
                Link::Read { atom, operand } => Some((atom, operand, ways)),
                Link::Flow(..) => None,
            }));
        }
        reads.sort_by_key(|&(atom, ..)| self.atom(atom).span.start());
        for &(atom, operand, ways) in &reads {
            self.note_read(self.atom(atom), operand as usize, ways, visible);
        }
        reads
    }

    /// `unified` has, for each unification, the first input that was seen on one of its sides.
    fn note_partners(
        &self,
        input: usize,
        reads: &[Read],
        unified: &mut HashMap<u32, (usize, u32, Kinship)>,
        all: &mut [Visible],
    ) {
        for &(atom, side, ways) in reads {
            if self.atom(atom).op != Op::Test || !ways.meets(Kinship::AS_IS) {
                continue;
            }
            let (other, other_side, other_ways) =
                *unified.entry(atom).or_insert((input, side, ways));
            let both = [(input, ways, other, other_ways), (other, other_ways, input, ways)];
            for (own, own_ways, partner, partner_ways) in both {
                if own != partner && side != other_side && own_ways.meets(Kinship::SAME) {
                    let is_part = !partner_ways.meets(Kinship::SAME);
                    all[own].partners.add(partner as u32, (partner, is_part));
                }
            }
        }
    }

    fn follow_results(&self, links: &mut Links, reads: &[Read], visible: &mut Visible) {
        let is_taker = |&index: &u32| {
            self.site(self.atom(index)).is_some_and(|Site { called, .. }| {
                !walks_list(called.callee) && !is_arithmetic(called.callee)
            })
        };
        let takers = reads.iter().map(|read| read.0).filter(is_taker);
        let results = takers
            .flat_map(|it| operand_nodes(&links.graph, self.flat, self.atom(it), it, Mode::Out));
        let results: Vec<_> = results.take(RESULTS_FOLLOWED).collect();
        for (_, result) in results {
            let mut later = Visible::default();
            self.follow(links, result, &mut later);
            for (_, site) in later.takers.items {
                visible.later_takers.add(site.called.callee, Site { position: None, ..site });
            }
        }
    }

    fn note_read(&self, atom: &Atom, operand: usize, ways: Kinship, visible: &mut Visible) {
        let is_itself = ways.meets(Kinship::SAME);
        let is_whole = is_itself || ways.meets(Kinship::HOLDS);
        if let (Op::Deconstruct(_) | Op::MatchGround(_), true) = (atom.op, is_itself) {
            self.pattern(atom.op).into_iter().for_each(|it| visible.patterns.add(it, it));
        }
        let Some(site @ Site { called: Called { callee, arity }, .. }) = self.site(atom) else {
            return;
        };
        if is_itself && operand == 0 && self.qualified_callee(atom).is_some() {
            return visible.takers.add((callee, Verb::Qualifies), (Verb::Qualifies, site));
        }
        let only_reads = self.flat.operands(atom).iter().all(|it| it.mode() == Mode::In);
        let (walks, runs, tests) = match atom.op {
            // A callee that only unifies may still bind parts of an input, so it is not said to test.
            Op::Call(id) => {
                let usage = self.roles.usage(id, operand);
                usage.map_or_else(<_>::default, |it| (it.is_walked(), it.called, false))
            }
            _ if is_itself && operand == 0 && calls_closure(self.program, callee) => {
                visible.run_with.get_or_insert(arity.saturating_sub(1));
                return;
            }
            _ if is_arithmetic(callee) => {
                visible.compared |= only_reads && is_itself;
                visible.arithmetic = true;
                return;
            }
            _ if walks_list(callee) && operand > 0 => return,
            _ => (walks_list(callee), false, is_pure(self.program, callee)),
        };
        let verb = match (is_whole, tests && only_reads) {
            _ if is_itself && runs => Verb::Runs,
            _ if is_itself && walks => Verb::Walks,
            (true, true) => Verb::Tests,
            (true, false) => Verb::Takes,
            (false, true) => Verb::TestsParts,
            (false, false) => Verb::TakesParts,
        };
        let position = (ways == Kinship::SAME).then_some(operand);
        visible.takers.add((callee, verb), (verb, Site { position, ..site }));
    }

    /// For each node, what it comes from.
    pub fn sources(&self, links: &Links) -> Lists<Source> {
        let (graph, mut all) = (&links.graph, Vec::new());
        for edge in graph.edges.iter().filter(|edge| edge.label == FlowLabel::Merge) {
            let is_value = graph.nodes[edge.from as usize].variable.is_some();
            all.extend(is_value.then_some((edge.to, Source::Same(edge.from))));
        }
        for (index, atom) in (0..).zip(self.flat.atoms(self.clause)) {
            let with = |mode| operand_nodes(graph, self.flat, atom, index, mode);
            let read = with(Mode::In).next();
            all.extend(with(Mode::Out).map(|(operand, node)| match (atom.op, read) {
                (Op::Assign, Some((_, from))) if !links.is_guess(atom) => {
                    (node, Source::Same(from))
                }
                (Op::Deconstruct(_), Some((_, from))) => (node, Source::PartOf(from)),
                (Op::External { callee, .. }, Some((0, from))) if walks_list(callee) => {
                    (node, Source::PartOf(from))
                }
                _ => (node, Source::Atom { index, operand }),
            }));
        }
        Lists::grouped(links.len(), all.iter().copied())
    }

    /// Notes what gives the `values` of the argument at `position`.
    pub fn follow_back(
        &self,
        links: &Links,
        sources: &Lists<Source>,
        values: &[NodeId],
        position: u32,
        visible: &mut Visible,
    ) {
        let mut waiting: Vec<_> = values.iter().rev().map(|&node| (node, Depth::Itself)).collect();
        let mut seen = HashSet::new();
        while let Some((node, depth)) = waiting.pop() {
            if !seen.insert((node, depth)) {
                continue;
            }
            let is_input = self.flat.modes.get(node as usize) == Some(&Mode::In);
            visible.from_input |= is_input && depth != Depth::Inside;
            for &source in sources.get(node).iter().rev() {
                match source {
                    Source::Same(from) => waiting.push((from, depth)),
                    Source::PartOf(from) if depth == Depth::Inside => waiting.push((from, depth)),
                    Source::PartOf(from) => waiting.push((from, Depth::Around)),
                    Source::Atom { index, operand } => {
                        let atom = self.atom(index);
                        let held = self.note_source(atom, operand == position, depth, visible);
                        let read = operand_nodes(&links.graph, self.flat, atom, index, Mode::In);
                        let first = waiting.len();
                        waiting.extend(read.take(held).map(|(_, from)| (from, Depth::Inside)));
                        waiting[first..].reverse();
                    }
                }
            }
        }
    }

    /// Notes an atom that gives a value, and says how many of its first inputs the value holds.
    fn note_source(
        &self,
        atom: &Atom,
        in_place: bool,
        depth: Depth,
        visible: &mut Visible,
    ) -> usize {
        if let Some(functor) = self.pattern(atom.op) {
            match depth {
                Depth::Itself => visible.patterns.add(functor, functor),
                Depth::Around => visible.other = true,
                Depth::Inside => {}
            }
            return if depth == Depth::Around { 0 } else { usize::MAX };
        }
        let Some(site) = self.site(atom) else {
            let is_recursion = atom.op == Op::Call(self.id) && in_place && depth == Depth::Itself;
            visible.from_recursion |= is_recursion;
            visible.other |= !is_recursion && depth != Depth::Inside;
            return 0;
        };
        let callee = site.called.callee;
        let collects = matches!(callee, Callee::Builtin(row) if row.get().construct == Some(Construct::Findall));
        let gathers = collects || walks_list(callee);
        visible.collected |= collects && depth == Depth::Itself;
        match depth {
            Depth::Inside if gathers || is_arithmetic(callee) => {}
            Depth::Inside => visible.part_givers.add(callee, site),
            _ if is_arithmetic(callee) => visible.arithmetic = true,
            _ => visible.givers.add(callee, site),
        }
        usize::from(gathers && depth != Depth::Around)
    }

    fn note_replaced(&self, links: &Links, sources: &Lists<Source>, all: &mut [Visible]) {
        let atoms = (0..).zip(self.flat.atoms(self.clause));
        for (index, atom) in atoms.filter(|(_, atom)| atom.op == Op::Call(self.id)) {
            for (position, node) in operand_nodes(&links.graph, self.flat, atom, index, Mode::In) {
                let mut given = Visible::default();
                self.follow_back(links, sources, &[node], u32::MAX, &mut given);
                if let Some(visible) = all.get_mut(position as usize) {
                    visible.replaced |= given.other
                        || given.arithmetic
                        || !given.patterns.items.is_empty()
                        || !given.givers.items.is_empty();
                }
            }
        }
    }
}

/// Whether it is `is/2` or a comparison of numbers.
fn is_arithmetic(callee: Callee) -> bool {
    matches!(callee, Callee::Builtin(row) if row.get().is(Trait::Evaluates) && row.get().library.is_none())
}
