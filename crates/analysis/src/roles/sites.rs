//! The source behind one interaction.

use hashbrown::HashSet;
use hornflow_domain::Interaction;
use hornflow_ir::Mode;
use hornflow_ir::internal::model::{Op, Place, PredId, ProcId};

use super::{ArgumentRole, Influence, Role};
use crate::dataflow::flow::{FlowGraph, FlowLabel};
use crate::dataflow::transitive::TransitiveClosure;
use crate::{Analysis, Procedure};

/// Where an interaction's points stand in the procedure's own clauses. Those in callees are counted.
#[derive(Clone, Debug, Default)]
pub struct FlowSites {
    /// In text order, each once.
    pub places: Vec<Place>,
    /// The other predicates with source that are called at those places, in the order met.
    pub callees: Vec<PredId>,
    pub points_in_callees: usize,
}

pub fn flow_sites(analysis: &Analysis<'_>, id: ProcId, interaction: &Interaction) -> FlowSites {
    let procedure = analysis.flat().get(id);
    let mut found = FlowSites::default();
    let mut seen: HashSet<_> = [procedure.predicate].into();
    for clause in &procedure.clauses {
        let atoms = procedure.atoms(clause);
        let points = interaction.points().iter_from(clause.first_point);
        for atom in points.map_while(|point| atoms.get((point - clause.first_point) as usize)) {
            found.places.push(Place { file: clause.file, span: atom.span });
            if let Op::Call(callee) = atom.op {
                let predicate = analysis.flat().get(callee).predicate;
                found.callees.extend(seen.insert(predicate).then_some(predicate));
            }
        }
    }
    found.points_in_callees = interaction.points().len() - found.places.len();
    found.places.sort_unstable();
    found.places.dedup();
    found
}

/// The first interactions of a procedure, those that surely pass data first. A profile joins each
/// input of a call to each output, so some have no influence at all.
#[derive(Clone, Debug)]
pub struct RankedFlows<'a> {
    pub first: Vec<(&'a Interaction, Option<Influence>)>,
    /// How many of all the interactions have an influence, and how many have none.
    pub active: usize,
    pub idle: usize,
}

impl<'a> RankedFlows<'a> {
    pub fn new(procedure: Procedure<'a>, roles: &[ArgumentRole], most: usize) -> RankedFlows<'a> {
        let (modes, all) = (procedure.modes(), procedure.profile().interactions());
        let (mut ranks, mut idle) = (<[Vec<_>; 4]>::default(), 0);
        for leaving in all.chunk_by(|one, other| one.from() == other.from()) {
            let mut influences = roles[leaving[0].from()].influences().iter().peekable();
            for flow in leaving {
                while influences.next_if(|it| (it.0 as usize) < flow.to()).is_some() {}
                let kind = match (modes[flow.from()], modes[flow.to()]) {
                    (Mode::In, Mode::Out) => {
                        influences.next_if(|it| it.0 as usize == flow.to()).map(|it| it.1)
                    }
                    _ if roles[flow.from()].role() == Role::Unused => None,
                    _ => Some(Influence::Possible),
                };
                idle += usize::from(kind.is_none());
                let rank = &mut ranks[match kind {
                    Some(Influence::Data | Influence::Computed) => 0,
                    Some(Influence::Possible) => 1,
                    Some(Influence::Choice) => 2,
                    None => 3,
                }];
                if rank.len() < most {
                    rank.push((flow, kind));
                }
            }
        }
        let first = ranks.into_iter().flatten().take(most).collect();
        RankedFlows { first, active: all.len() - idle, idle }
    }
}

/// A call that lies on a flow.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct CallOnFlow {
    pub place: Place,
    pub callee: ProcId,
    /// The ends of the callee's interaction that the flow takes. None for the call's own ψ edge.
    pub through: Option<(usize, usize)>,
}

/// For each of some interactions of a procedure, the calls on it, in the order of execution.
pub fn calls_on_flows(
    analysis: &Analysis<'_>,
    id: ProcId,
    flows: &[&Interaction],
) -> Vec<Vec<CallOnFlow>> {
    /// Of a callee with more interactions, the others are not looked at.
    const MOST_INTERACTIONS: usize = 1024;
    let procedure = analysis.flat().get(id);
    let mut found = vec![Vec::new(); flows.len()];
    let (mut graph, mut closure) = (FlowGraph::default(), TransitiveClosure::default());
    let ends = |flow: &Interaction| (flow.from(), flow.to());
    for clause in procedure.clauses.iter().filter(|_| !flows.is_empty()) {
        let atoms = procedure.atoms(clause);
        if !atoms.iter().any(|atom| matches!(atom.op, Op::Call(_))) {
            continue;
        }
        let inner = |callee| analysis.profile(callee).interactions();
        graph.build(procedure, clause, |callee| {
            inner(callee).iter().take(MOST_INTERACTIONS).map(ends)
        });
        closure.compute(&graph, &procedure.modes);
        for edge in &graph.edges {
            let (atom, interaction) = match edge.label {
                FlowLabel::Atom(atom) => (&atoms[atom as usize], None),
                FlowLabel::Callee { atom, interaction } => {
                    (&atoms[atom as usize], Some(interaction))
                }
                _ => continue,
            };
            let Op::Call(callee) = atom.op else { continue };
            let through = interaction.map(|index| ends(&inner(callee)[index as usize]));
            let call =
                CallOnFlow { place: Place { file: clause.file, span: atom.span }, callee, through };
            let (sources, targets) = (closure.sources(edge.from), closure.targets(edge.to));
            for (flow, calls) in flows.iter().zip(&mut found) {
                let is_on =
                    sources.contains(flow.from() as u32) && targets.contains(flow.to() as u32);
                calls.extend(is_on.then_some(call));
            }
        }
    }
    found
}
