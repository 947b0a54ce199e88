//! The fixpoint of one component of the call graph, in two stages.
//!
//! Which interactions exist is settled first, without any point set. Then each set is a union of
//! single points, finished sets and other sets of the component. Sets that include each other are
//! equal, so one union for each component of that inclusion graph finds them all.

use std::mem;

use hornflow_domain::{Interaction, InteractionSet, PointSet, Profile};
use hornflow_ir::Mode;
use hornflow_ir::internal::model::{Components, IdxRange, Lists, ProcId};
use smallvec::SmallVec;

use crate::Analysis;
use crate::dataflow::equations::{
    Environment, EquationWriter, Equations, Part, Unknown, inputs_to_outputs,
};

/// Solves component after component, and keeps its memory.
#[derive(Default)]
pub struct Solver {
    writer: EquationWriter,
    /// These two have an entry for each member, and spare ones left over from larger components.
    equations: Vec<Equations>,
    assumed: Vec<Vec<Unknown>>,
    stale: Vec<bool>,
    /// The unknowns of all members, and where each member's start.
    vertices: Vec<Vertex>,
    starts: Vec<usize>,
    inclusions: Lists,
    groups: Components,
    /// The solution for each group.
    sets: Vec<PointSet>,
    points: Vec<u32>,
}

struct Vertex {
    member: u32,
    unknown: Unknown,
    parts: IdxRange,
}

impl Solver {
    /// Gives every procedure of `component` its profile. Its callees must have theirs.
    pub fn solve(&mut self, analysis: &Analysis<'_>, component: u32) {
        let members = analysis.graph().members(component);
        self.write_equations(analysis, component);
        if let [only] = *members
            && self.equations[0].is_empty()
        {
            let arity = analysis.flat().get(only).modes.len();
            return analysis.finish(only, Profile::new(arity, InteractionSet::default()));
        }
        self.link_unknowns(members.len());
        self.unite(analysis);
        for (member, &id) in members.iter().enumerate() {
            analysis.finish(id, self.profile(analysis, member, id));
        }
        self.sets.clear();
    }

    /// A recursive call takes every input to every output by its ψ⊥ alone. So only an interaction
    /// between two outputs, or into an input, can make new paths in a caller, which is then written again.
    fn write_equations(&mut self, analysis: &Analysis<'_>, component: u32) {
        let (graph, flat) = (analysis.graph(), analysis.flat());
        let (members, is_recursive) = (graph.members(component), graph.is_recursive(component));
        if self.equations.len() < members.len() {
            self.equations.resize_with(members.len(), Vec::new);
            self.assumed.resize_with(members.len(), Vec::new);
        }
        for (assumed, &id) in self.assumed.iter_mut().zip(members).filter(|_| is_recursive) {
            assumed.clear();
            assumed.extend(inputs_to_outputs(&flat.get(id).modes));
        }
        self.stale.clear();
        self.stale.resize(members.len(), true);
        let mut work: SmallVec<[usize; 8]> = (0..members.len()).collect();
        while let Some(member) = work.pop() {
            self.stale[member] = false;
            let environment = Environment { analysis, members, assumed: &self.assumed };
            self.writer.write(environment, member, &mut self.equations[member]);
            if is_recursive && self.assume_found(member, &flat.get(members[member]).modes) {
                let callers = graph.callers_among(members, member);
                work.extend(callers.filter(|&caller| !mem::replace(&mut self.stale[caller], true)));
            }
        }
    }

    /// Adds a member's other interactions to those assumed. Says whether any was new.
    fn assume_found(&mut self, member: usize, modes: &[Mode]) -> bool {
        let assumed = &mut self.assumed[member];
        let before = assumed.len();
        for parts in self.equations[member].chunk_by(|a, b| a.0 == b.0) {
            let unknown = parts[0].0;
            let is_usual =
                |(from, to): (usize, usize)| (modes[from], modes[to]) == (Mode::In, Mode::Out);
            if unknown.ends().is_some_and(|ends| !is_usual(ends))
                && assumed[..before].binary_search(&unknown).is_err()
            {
                assumed.push(unknown);
            }
        }
        assumed.sort_unstable();
        assumed.len() > before
    }

    /// Builds the graph of which unknown includes which, and finds its components.
    fn link_unknowns(&mut self, members: usize) {
        self.vertices.clear();
        self.starts.clear();
        for (member, equations) in self.equations[..members].iter().enumerate() {
            self.starts.push(self.vertices.len());
            let mut start = 0;
            for parts in equations.chunk_by(|a, b| a.0 == b.0) {
                let (unknown, parts) = (parts[0].0, IdxRange { start, len: parts.len() as u32 });
                self.vertices.push(Vertex { member: member as u32, unknown, parts });
                start += parts.len;
            }
        }
        self.starts.push(self.vertices.len());

        // An assumed interaction that no clause makes has no vertex, and is empty.
        let mut last_found = [0; 2];
        let mut find = |&(_, part): &(Unknown, Part)| {
            let Part::Pending(member, unknown) = part else { return None };
            let (start, end) = (self.starts[member as usize], self.starts[member as usize + 1]);
            // Most often it is the bundle that was found last, or the next interaction.
            let is_interaction = usize::from(unknown.ends().is_some());
            let (own, last) = (&self.vertices[start..end], &mut last_found[is_interaction]);
            *last = match own.get(*last + is_interaction) {
                Some(guess) if guess.unknown == unknown => *last + is_interaction,
                _ => own.binary_search_by_key(&unknown, |it| it.unknown).ok()?,
            };
            Some((start + *last) as u32)
        };
        self.inclusions.clear();
        for vertex in &self.vertices {
            let parts = &self.equations[vertex.member as usize][vertex.parts.range()];
            self.inclusions.push(parts.iter().filter_map(&mut find));
        }
        self.groups.find(&self.inclusions, 0..self.vertices.len() as u32);
    }

    fn unite(&mut self, analysis: &Analysis<'_>) {
        for group in 0..self.groups.len() as u32 {
            let mut sets = SmallVec::<[&PointSet; 16]>::new();
            self.points.clear();
            for &index in self.groups.members(group) {
                let vertex = &self.vertices[index as usize];
                for &(_, part) in &self.equations[vertex.member as usize][vertex.parts.range()] {
                    match part {
                        Part::Point(point) => self.points.push(point),
                        Part::Known(callee, index) => {
                            let interactions = analysis.profile(callee).interactions();
                            sets.push(interactions[index as usize].points());
                        }
                        Part::Pending(..) => {}
                    }
                }
                // Earlier groups have their sets, and this one has none yet.
                let included = self.inclusions.get(index).iter();
                let groups = included.filter_map(|&other| self.groups.of(other));
                sets.extend(groups.filter_map(|other| self.sets.get(other as usize)));
            }
            let union = PointSet::union_of(sets, &self.points, analysis.table());
            self.sets.push(union);
        }
    }

    fn solution(&self, vertex: usize) -> Option<&PointSet> {
        self.sets.get(self.groups.of(vertex as u32)? as usize)
    }

    fn profile(&self, analysis: &Analysis<'_>, member: usize, id: ProcId) -> Profile {
        let vertices = self.starts[member]..self.starts[member + 1];
        let mut interactions = Vec::with_capacity(vertices.len());
        interactions.extend(vertices.filter_map(|vertex| {
            let (from, to) = self.vertices[vertex].unknown.ends()?;
            Some(Interaction::new(from, to, self.solution(vertex)?.clone()))
        }));
        let arity = analysis.flat().get(id).modes.len();
        Profile::new(arity, InteractionSet::of(interactions, analysis.table()))
    }
}
