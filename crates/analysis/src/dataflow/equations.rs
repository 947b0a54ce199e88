//! The paper's predicate analysis 𝕊, as equations: what each interaction of a procedure unites.

use hashbrown::HashMap;
use hornflow_ir::Mode;
use hornflow_ir::internal::model::{FlatClause, Op, ProcId, Procedure};
use smallvec::SmallVec;

use crate::Analysis;
use crate::dataflow::flow::{FlowEdge, FlowGraph, FlowLabel};
use crate::dataflow::transitive::{Positions, TransitiveClosure};

/// An edge that feeds more interactions than this goes into a bundle.
const BUNDLE_ABOVE: usize = 6;

/// So many are sorted fastest by comparing.
const FEW_EQUATIONS: usize = 8;

/// A set of points to be found, within one procedure.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unknown(u32);

impl Unknown {
    const FIRST_BUNDLE: u32 = 1 << 31;

    /// The interaction between two arguments. These sort by their ends, and before any bundle.
    fn interaction(from: u32, to: u32) -> Unknown {
        Unknown(from << 15 | to)
    }

    /// The points of all edges with the same source arguments and the same target outputs.
    /// Uniting them once keeps a long clause with many arguments from costing the product.
    fn bundle(index: usize) -> Unknown {
        Unknown(Unknown::FIRST_BUNDLE + index as u32)
    }

    /// Its place in the order of all that a procedure of this arity could have.
    #[inline]
    fn rank(self, arity: usize) -> usize {
        let bundle = || arity * arity + (self.0 - Unknown::FIRST_BUNDLE) as usize;
        self.ends().map_or_else(bundle, |(from, to)| from * arity + to)
    }

    /// The ends of an interaction; none for a bundle.
    #[inline]
    pub fn ends(self) -> Option<(usize, usize)> {
        (self.0 < Unknown::FIRST_BUNDLE)
            .then_some((self.0 as usize >> 15, self.0 as usize & 0x7fff))
    }
}

/// One operand of a union.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    Point(u32),
    /// An interaction of a callee that is done, by its index.
    Known(ProcId, u32),
    /// An unknown of a procedure in this component, by the procedure's index there.
    Pending(u32, Unknown),
}

/// The equations of one procedure: each unknown with each of its parts, sorted by the unknowns.
pub type Equations = Vec<(Unknown, Part)>;

/// What is known of a component while its equations are written.
#[derive(Clone, Copy)]
pub struct Environment<'a> {
    pub analysis: &'a Analysis<'a>,
    pub members: &'a [ProcId],
    /// For each member, the interactions that a call of it is taken to have.
    pub assumed: &'a [Vec<Unknown>],
}

impl<'a> Environment<'a> {
    fn member(self, procedure: ProcId) -> Option<usize> {
        self.members.binary_search(&procedure).ok()
    }

    fn interactions(self, callee: ProcId) -> impl Iterator<Item = (usize, usize)> + 'a {
        let (assumed, known) = match self.member(callee) {
            Some(member) => (&self.assumed[member][..], &[][..]),
            None => (&[][..], self.analysis.profile(callee).interactions()),
        };
        let assumed = assumed.iter().filter_map(|unknown| unknown.ends());
        assumed.chain(known.iter().map(|flow| (flow.from(), flow.to())))
    }
}

/// Every interaction from an input to an output that a procedure could have.
pub fn inputs_to_outputs(modes: &[Mode]) -> impl Iterator<Item = Unknown> {
    let with = move |mode| (0..modes.len() as u32).filter(move |&at| modes[at as usize] == mode);
    with(Mode::In)
        .flat_map(move |from| with(Mode::Out).map(move |to| Unknown::interaction(from, to)))
}

/// Writes equations, and keeps its memory from one procedure to the next.
#[derive(Default)]
pub struct EquationWriter {
    graph: FlowGraph,
    closure: TransitiveClosure,
    bundles: HashMap<SmallVec<[u64; 4]>, Unknown>,
    starts: Vec<u32>,
    unsorted: Equations,
}

impl EquationWriter {
    pub fn write(&mut self, environment: Environment<'_>, member: usize, out: &mut Equations) {
        out.clear();
        let id = environment.members[member];
        let procedure = environment.analysis.flat().get(id);
        let has_target = procedure.modes.contains(&Mode::Out) || !procedure.links.is_empty();
        if procedure.modes.len() < 2 || !has_target || procedure.is_left_out {
            return;
        }
        self.bundles.clear();
        for clause in procedure.clauses.iter().filter(|clause| may_flow(procedure, clause)) {
            self.graph.build_linked(procedure, clause, |callee| environment.interactions(callee));
            self.closure.compute(&self.graph, &procedure.modes);
            self.write_clause(environment, member, clause, out);
        }
        self.sort(procedure.modes.len(), out);
        out.dedup();
    }

    /// Sorts by the unknowns. Where there are few of those, it counts instead of comparing.
    fn sort(&mut self, arity: usize, equations: &mut Equations) {
        let (starts, unknowns) = (&mut self.starts, arity * arity + self.bundles.len());
        if equations.len() <= FEW_EQUATIONS || unknowns > 4 * equations.len() {
            return equations.sort_by_key(|&(unknown, _)| unknown);
        }
        starts.clear();
        starts.resize(unknowns, 0);
        equations.iter().for_each(|(unknown, _)| starts[unknown.rank(arity)] += 1);
        starts.iter_mut().fold(0, |total, start| total + std::mem::replace(start, total));
        self.unsorted.clone_from(equations);
        for &equation in &self.unsorted {
            let start = &mut starts[equation.0.rank(arity)];
            equations[*start as usize] = equation;
            *start += 1;
        }
    }

    fn write_clause(
        &mut self,
        environment: Environment<'_>,
        member: usize,
        clause: &FlatClause,
        out: &mut Equations,
    ) {
        // An atom's edges follow one another.
        let mut last = (FlowLabel::Merge, Part::Point(0));
        for edge in self.graph.edges.iter().filter(|edge| edge.label != FlowLabel::Merge) {
            let (sources, targets) =
                (self.closure.sources(edge.from), self.closure.targets(edge.to));
            let pairs = sources.count() * targets.count();
            if pairs == 0 {
                continue;
            }
            if edge.label != last.0 {
                last =
                    (edge.label, part_of(edge, environment, environment.members[member], clause));
            }
            let part = last.1;
            let excluded = self.closure.excluded_pair(&self.graph, edge);
            if pairs <= BUNDLE_ABOVE || excluded.is_some() {
                add_to_pairs(part, sources, targets, excluded, out);
                continue;
            }
            let fresh = Unknown::bundle(self.bundles.len());
            let mut key = SmallVec::from_slice(sources.0);
            key.extend_from_slice(targets.0);
            let bundle = *self.bundles.entry(key).or_insert(fresh);
            if bundle == fresh {
                add_to_pairs(Part::Pending(member as u32, bundle), sources, targets, None, out);
            }
            out.push((bundle, part));
        }
    }
}

/// Whether some atom has two operands or a link. In a table of ground facts none has.
fn may_flow(procedure: &Procedure, clause: &FlatClause) -> bool {
    procedure.atoms(clause).iter().any(|atom| atom.operands.len > 1)
        || !procedure.links(clause).is_empty()
}

fn part_of(edge: &FlowEdge, environment: Environment<'_>, id: ProcId, clause: &FlatClause) -> Part {
    let analysis = environment.analysis;
    let atoms = analysis.flat().get(id).atoms(clause);
    match edge.label {
        FlowLabel::Atom(atom) => {
            let point = clause.first_point + atom;
            analysis.record(point, id, &atoms[atom as usize]);
            Part::Point(point)
        }
        FlowLabel::Callee { atom, interaction } => {
            let Op::Call(callee) = atoms[atom as usize].op else { unreachable!("not a call") };
            match environment.member(callee) {
                Some(member) => {
                    Part::Pending(member as u32, environment.assumed[member][interaction as usize])
                }
                None => Part::Known(callee, interaction),
            }
        }
        FlowLabel::Merge => unreachable!("a merge has no points"),
    }
}

#[inline(always)]
fn add_to_pairs(
    part: Part,
    sources: Positions<'_>,
    targets: Positions<'_>,
    excluded: Option<(u32, u32)>,
    out: &mut Equations,
) {
    for from in sources.iter() {
        for to in targets.iter().filter(|&to| from != to && excluded != Some((from, to))) {
            out.push((Unknown::interaction(from, to), part));
        }
    }
}
