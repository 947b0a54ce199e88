//! The source behind one interaction.

use hashbrown::HashSet;
use hornflow_domain::Interaction;
use hornflow_ir::internal::model::{Op, Place, PredId, ProcId};

use crate::Analysis;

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
