//! What callers do with the arguments of a predicate that hands none to a call, such as a table of facts.

use hornflow_ir::Mode;
use hornflow_ir::internal::model::{Op, ProcId};

use super::Roles;
use super::kinship::Kinship;
use super::links::Links;
use super::visible::{Reader, Visible};
use crate::Procedure;

const CALLERS_READ: usize = 4;
/// A caller with more atoms is passed over, or a long one would be read for each table that it calls.
const LONGEST_CALLER: usize = 512;

/// What one call does with an argument: where it gets an input, or where it sends an output.
pub(super) struct CallerUse {
    pub caller: ProcId,
    pub visible: Visible,
    /// How the caller's own outputs stem from the output.
    pub returned: Kinship,
}

impl CallerUse {
    fn is_telling(&self) -> bool {
        let Visible { patterns, takers, givers, .. } = &self.visible;
        !(patterns.items.is_empty() && takers.items.is_empty() && givers.items.is_empty())
    }
}

/// For each argument, the first call that shows most of it.
pub(super) fn uses(
    roles: &Roles<'_>,
    procedure: Procedure<'_>,
    links: &mut Links,
) -> Vec<Option<CallerUse>> {
    let mut uses: Vec<_> = procedure.modes().iter().map(|_| None).collect();
    let analysis = roles.analysis;
    let callers = analysis.graph().callers(procedure.id()).iter().map(|&id| ProcId(id));
    let own = procedure.flat().predicate;
    let others = callers.filter(|&id| analysis.flat().get(id).predicate != own);
    let short = others.filter(|&id| analysis.flat().get(id).atoms.len() <= LONGEST_CALLER);
    for caller in short.take(CALLERS_READ) {
        let flat = analysis.flat().get(caller);
        let call = flat.clauses.iter().find_map(|clause| {
            let atoms = flat.atoms(clause);
            Some((clause, atoms.iter().position(|atom| atom.op == Op::Call(procedure.id()))?))
        });
        let Some((clause, atom)) = call else { continue };
        links.enter(analysis.program(), flat);
        let reader = Reader::start(roles, caller, clause, links);
        let (sources, nodes) = (reader.sources(links), links.graph.operands(atom as u32).to_vec());
        for ((best, &mode), node) in uses.iter_mut().zip(procedure.modes()).zip(nodes) {
            let is_settled = best.as_ref().is_some_and(CallerUse::is_telling);
            let Some(node) = node.filter(|_| !is_settled) else { continue };
            let mut found =
                CallerUse { caller, visible: Visible::default(), returned: Kinship::NONE };
            if mode == Mode::In {
                reader.follow_back(links, &sources, &[node], u32::MAX, &mut found.visible);
            } else {
                reader.follow(links, node, &mut found.visible);
                let outputs =
                    links.reached().filter(|it| links.output(it.0, &flat.modes).is_some());
                found.returned = outputs.fold(Kinship::NONE, |all, it| all.or(it.1));
            }
            if best.is_none() || found.is_telling() {
                *best = Some(found);
            }
        }
    }
    uses
}
