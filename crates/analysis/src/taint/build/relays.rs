//! The procedures that run an input as a closure, themselves or through their callees.
//!
//! What such a procedure hands to the closure leaves it by doors of its own, as an exception does.
//! So it reaches the closure that the same call gave, and no other.

use hashbrown::HashMap;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Op, ProcId};

use crate::roles::calls_closure;
use crate::taint::graph::{Doubt, Node, NodeKind, ValueGraph};
use crate::taint::shapes::Shapes;

/// A procedure's input.
type Input = (ProcId, usize);

pub(super) struct Relays {
    /// The first door of each input that is run, and the most arguments that it is given.
    doors: HashMap<Input, (Node, usize)>,
    /// Each door that is handed a value, with the point where that happens.
    entrances: Vec<(Node, u32)>,
}

impl Relays {
    pub fn new(program: &Program, graph: &mut ValueGraph) -> Relays {
        let (mut due, mut handed_by) = (Vec::new(), HashMap::<Input, Vec<Input>>::new());
        for (id, procedure) in (0..).map(ProcId).zip(&program.procedures().list) {
            for clause in &procedure.clauses {
                let shapes = std::cell::LazyCell::new(|| Shapes::of(procedure, clause));
                for atom in procedure.atoms(clause) {
                    let input = |at: usize| {
                        Some((id, shapes.parameter(procedure, procedure.operands(atom)[at].var())?))
                    };
                    match atom.op {
                        Op::External { callee, arity }
                            if arity > 1 && calls_closure(program, callee) =>
                        {
                            due.extend(input(0).map(|own| (own, arity as usize - 1)));
                        }
                        Op::Call(callee) => {
                            for at in 0..program.procedures().get(callee).modes.len() {
                                input(at).into_iter().for_each(|own| {
                                    handed_by.entry((callee, at)).or_default().push(own)
                                });
                            }
                        }
                        _ => {}
                    }
                }
            }
        }
        let mut counts = std::collections::BTreeMap::new();
        while let Some((input, count)) = due.pop() {
            let known = counts.entry(input).or_insert(0);
            if count > *known {
                *known = count;
                due.extend(
                    handed_by.get(&input).into_iter().flatten().map(|&caller| (caller, count)),
                );
            }
        }
        let doors = counts.into_iter().map(|(input, count): (Input, usize)| {
            let (first, door) =
                (graph.nodes.len(), NodeKind::Door(program.procedures().get(input.0).predicate));
            graph.nodes.resize(first + count, door);
            (input, (first as Node, count))
        });
        Relays { doors: doors.collect(), entrances: Vec::new() }
    }

    /// The doors of an input. There are none unless it is run with arguments.
    pub fn doors(&self, input: Input) -> std::ops::Range<Node> {
        self.doors.get(&input).map_or(0..0, |&(first, count)| first..first + count as Node)
    }

    pub fn note_entrance(&mut self, door: Node, point: u32) {
        self.entrances.push((door, point));
    }

    /// Where nothing calls a procedure, its closure could be any. The graph must be indexed.
    pub fn note_dead_ends(self, graph: &mut ValueGraph) {
        for (door, point) in self.entrances {
            if graph.leaving(door).is_empty() {
                graph.add_leak(door, point, Doubt::RuntimeGoal);
            }
        }
    }
}
