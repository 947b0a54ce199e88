//! What a reader sees done with each argument in the procedure's own clauses.

use std::hash::Hash;

use hashbrown::HashSet;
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
use crate::Procedure;
use crate::dataflow::flow::{FlowLabel, NodeId};
use crate::words::Called;

/// A call as it is written.
#[derive(Clone, Copy)]
pub(super) struct Site {
    pub called: Called,
    pub span: Span,
}

/// What a call does with an input.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Verb {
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
    /// The calls that give an output, and those that give what is put into it.
    pub givers: Distinct<Callee, Site>,
    pub part_givers: Distinct<Callee, Site>,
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

/// What a value comes from.
#[derive(Clone, Copy)]
enum Source {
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

struct Reader<'a> {
    roles: &'a Roles<'a>,
    program: &'a Program,
    id: ProcId,
    flat: &'a Flat,
    clause: &'a FlatClause,
}

pub(super) fn find(roles: &Roles<'_>, procedure: Procedure<'_>, links: &mut Links) -> Vec<Visible> {
    let (program, id, flat) = (roles.analysis.program(), procedure.id(), procedure.flat());
    let mut all: Vec<Visible> = flat.modes.iter().map(|_| Visible::default()).collect();
    links.enter(program, flat);
    for clause in flat.clauses.iter().filter(|_| !flat.modes.is_empty()) {
        let reader = Reader { roles, program, id, flat, clause };
        links.start(program, flat, clause, |_| std::iter::empty());
        links.finish();
        for input in (0..all.len()).filter(|&at| flat.modes[at] == Mode::In) {
            reader.follow_input(links, input as u32, &mut all[input]);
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

impl Reader<'_> {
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

    /// None if the atom is no call, or one of the predicate itself.
    fn site(&self, atom: &Atom) -> Option<Site> {
        let called = Called::by(self.program, atom.op)?;
        let is_own = called.callee == Callee::Defined(self.flat.predicate);
        (!is_own).then_some(Site { called, span: atom.span })
    }

    fn follow_input(&self, links: &mut Links, input: NodeId, visible: &mut Visible) {
        links.spread(input, |_, link, ways, found| {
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
        for (atom, operand, ways) in reads {
            self.note_read(self.atom(atom), operand as usize, ways, visible);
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
        let only_reads = self.flat.operands(atom).iter().all(|it| it.mode() == Mode::In);
        let (walks, runs, tests) = match atom.op {
            // A callee that only unifies may still bind parts of an input, so it is not said to test.
            Op::Call(id) => {
                let usage = self.roles.usages(id).get(operand);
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
        visible.takers.add((callee, verb), (verb, site));
    }

    /// For each node, what it comes from.
    fn sources(&self, links: &Links) -> Lists<Source> {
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
    fn follow_back(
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
        let gathers = walks_list(callee)
            || matches!(callee, Callee::Builtin(row) if row.get().construct == Some(Construct::Findall));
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
