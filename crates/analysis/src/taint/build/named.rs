//! Calls that no atom makes, whose callee is known by its name.

use hashbrown::HashMap;
use hornflow_ir::internal::model::{Callee, Place, PredId};
use hornflow_ir::internal::refs::{Reading, ReferenceKind};
use hornflow_ir::{Mode, Program};
use hornflow_syntax::Symbol;

use super::Builder;
use crate::taint::graph::{Concern, Doubt, EdgeKind, Exit, Node, Port};
use crate::taint::parts::Part;

#[derive(Clone, Copy)]
pub(super) enum Argument {
    /// It holds no data.
    Absent,
    Input(Node),
    Output(Node),
}

impl Builder<'_> {
    /// The predicate of that name in the module of `caller`, or else those in all modules.
    pub(super) fn named(&self, caller: PredId, name: Symbol, arity: u32) -> Vec<PredId> {
        let all = self.by_name.get(&(name, arity)).map_or(&[][..], Vec::as_slice);
        let module = self.program.predicate(caller).module;
        let own = all.iter().find(|&&id| self.program.predicate(id).module == module);
        own.map_or_else(|| all.to_vec(), |&id| vec![id])
    }

    /// Calls what `caller` means by a name, and says whether the program defines it.
    pub(super) fn call_named(
        &mut self,
        caller: PredId,
        name: Symbol,
        args: &[Argument],
        point: u32,
    ) -> bool {
        let callees = self.named(caller, name, args.len() as u32);
        callees
            .iter()
            .for_each(|&id| self.call_predicate(caller, Callee::Defined(id), args, point));
        if callees.is_empty() {
            self.call_predicate(caller, Callee::Unknown(name), args, point);
        }
        !callees.is_empty()
    }

    /// Joins the arguments to every procedure that has their modes.
    pub(super) fn call_predicate(
        &mut self,
        caller: PredId,
        callee: Callee,
        args: &[Argument],
        point: u32,
    ) {
        let (program, arity) = (self.program, args.len() as u32);
        let place = self.graph.site(point).unwrap_or_else(|| {
            let (_, clause, atom) = program.procedures().locate(point);
            Place { file: clause.file, span: atom.span }
        });
        for (sink, ports) in self.query.sinks.iter().zip(&mut self.graph.sinks) {
            if sink.target.is_called(program, callee, arity)
                && let Argument::Input(node) = args[sink.position]
            {
                ports.push(Port { node, concern: Concern::Anywhere, place, owner: caller });
            }
        }
        let Some(id) = callee.defined().filter(|_| !self.is_sanitizer(callee, arity)) else {
            return;
        };
        for (position, &arg) in args.iter().enumerate() {
            let mut is_followed = false;
            for procedure in program.procedures().of(id) {
                let door = self.door(procedure, position);
                let edge = match (arg, program.procedures().get(procedure).modes[position]) {
                    (Argument::Input(node), Mode::In) => {
                        self.graph.add_edge(node, door, EdgeKind::Call, point)
                    }
                    (Argument::Output(node), Mode::Out) => {
                        self.graph.add_edge(door, node, EdgeKind::Return(Exit::Argument), point)
                    }
                    _ => continue,
                };
                edge.at(position);
                is_followed = true;
            }
            if let (Argument::Input(node), false) = (arg, is_followed) {
                self.graph.add_leak(node, point, Doubt::RuntimeGoal);
            }
        }
    }

    /// The value at `node` is run, with that many more arguments.
    pub(super) fn add_run(&mut self, node: Node, supplied: u32, point: u32) {
        self.graph
            .add_edge(node, node, EdgeKind::Run(supplied), point)
            .doubting(Doubt::RuntimeGoal);
        self.supplied_counts.insert(supplied);
    }

    /// Lets each term that is built somewhere be the goal of a predicate with its name.
    pub(super) fn add_goals(&mut self) {
        let counts = std::mem::take(&mut self.supplied_counts);
        for ((name, arity), (builder, built_at)) in std::mem::take(&mut self.functors) {
            for &supplied in &counts {
                let key = (name, arity + supplied);
                let callees = self.by_name.get(&key).cloned().unwrap_or_default();
                let is_sink = self.query.sinks.iter().any(|sink| sink.target.external == Some(key));
                if callees.is_empty() && !is_sink {
                    continue;
                }
                let mut args = vec![Argument::Absent; key.1 as usize];
                for index in 0..arity {
                    let node = self.junction();
                    self.graph.goals.insert((Part::Field { name, arity, index }, supplied), node);
                    args[index as usize] = Argument::Input(node);
                }
                for id in callees {
                    let point = self.graph.add_site(self.program.predicate(id).place);
                    self.call_predicate(id, Callee::Defined(id), &args, point);
                }
                if is_sink {
                    self.call_predicate(builder, Callee::Unknown(name), &args, built_at);
                }
            }
        }
    }

    /// A table hands two of its answers to its join, whose result is an answer too.
    pub(super) fn add_joins(&mut self) {
        let (flat, mut answers) = (self.program.procedures(), HashMap::new());
        for Join { tabled, position, callee, arity, place } in joins(self.program) {
            let (point, answer, result) =
                (self.graph.add_site(place), self.junction(), self.junction());
            for id in flat.of(tabled).filter(|&id| flat.get(id).modes[position] == Mode::Out) {
                let door = self.door(id, position);
                answers.insert(door, (answer, point));
                self.graph
                    .add_edge(door, answer, EdgeKind::Return(Exit::Argument), point)
                    .at(position);
                self.graph.add_edge(result, door, EdgeKind::Silent, point);
            }
            let args = [Argument::Input(answer), Argument::Input(answer), Argument::Output(result)];
            self.call_predicate(tabled, callee, &args[..arity], point);
        }
        // An answer that is made from a call's input would return to that call alone.
        let given =
            self.graph.edges.iter().filter_map(|edge| Some((edge.from, *answers.get(&edge.to)?)));
        for (value, (answer, point)) in given.collect::<Vec<_>>() {
            self.graph.add_edge(value, answer, EdgeKind::Store, point);
        }
    }
}

/// The predicate that a `table` declaration names for one argument.
struct Join {
    tabled: PredId,
    position: usize,
    callee: Callee,
    arity: usize,
    place: Place,
}

fn joins(program: &Program) -> Vec<Join> {
    let (resolver, mut reading, mut found) = (program.resolver(), Reading::default(), Vec::new());
    for unit in program.names.regions().iter().flat_map(|region| resolver.units(region)) {
        let item = &program.project.file(unit.file).items[unit.item as usize];
        if !(item.is_directive && item.active) {
            continue;
        }
        resolver.read(unit, &mut reading);
        for named in reading
            .named
            .iter()
            .filter(|named| named.kind == ReferenceKind::Closure && named.arity <= 3)
        {
            if let Some((template, position)) = reading.around(named.within).next()
                && let (ReferenceKind::Template, Callee::Defined(tabled)) =
                    (template.kind, template.callee)
            {
                let place = Place { file: unit.file, span: named.span };
                found.push(Join {
                    tabled,
                    position,
                    callee: named.callee,
                    arity: named.arity as usize,
                    place,
                });
            }
        }
    }
    found
}
