//! What closures are called with.
//!
//! A closure's code stands where the closure is written, before the term that stands for it.
//! Lowering leaves its inputs without a source, or guesses them; here they get their edges.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::Mode;
use hornflow_ir::internal::model::{CLOSURE, Callee, Op, Var};
use hornflow_syntax::TermKind;

use super::named::Argument;
use super::{Builder, Call};
use crate::roles::calls_closure;
use crate::taint::clause::ClauseView;
use crate::taint::graph::{Concern, Doubt, EdgeKind, Exit, Leak, Node};
use crate::taint::parts::Transfer;

/// Which of the supplied arguments an input of a closure is.
#[derive(Clone, Copy)]
enum Slot {
    /// One of a lambda's inputs, and their number.
    Parameter { index: usize, count: usize },
    /// The last argument of a call is 0.
    FromEnd(usize),
}

impl Slot {
    fn takes(self, supplied: usize, of: usize) -> bool {
        match self {
            Slot::Parameter { index, count } => count != of || index == supplied,
            Slot::FromEnd(distance) => supplied + distance + 1 == of,
        }
    }
}

/// The closures of one clause.
#[derive(Default)]
pub(super) struct Closures {
    /// By the variable that holds its term.
    inputs: HashMap<Var, Vec<(Slot, Node)>>,
    /// The assignments by which lowering guesses an input.
    guesses: HashSet<usize>,
    /// The atoms that are a closure's one call.
    calls: HashSet<usize>,
}

impl Closures {
    pub fn of(view: &ClauseView<'_>) -> Closures {
        let is_term = |op| match op {
            Op::Construct(functor) => functor.name.as_str() == CLOSURE,
            Op::BuildGround(term) => {
                let term = &view.definition.exprs[term as usize];
                term.kind == TermKind::Compound && term.name.as_str() == CLOSURE
            }
            _ => false,
        };
        let mut closures = Closures::default();
        if !view.atoms().iter().any(|atom| is_term(atom.op)) {
            return closures;
        }
        let (mut receives, mut by_span) = (Vec::new(), HashMap::<_, Vec<usize>>::new());
        for (index, atom) in view.atoms().iter().enumerate() {
            match atom.op {
                Op::Receive if !view.is_catch(index) => receives.push(index),
                Op::Assign | Op::Call(_) | Op::External { .. } => {
                    by_span.entry(atom.span).or_default().push(index)
                }
                op if is_term(op) && !closures.inputs.contains_key(&view.variable(index, 0)) => {
                    let is_inside =
                        |receive: &mut usize| atom.span.contains(view.atoms()[*receive].span);
                    let own: Vec<_> = receives.extract_if(.., is_inside).collect();
                    let inputs = closures.inputs_of(
                        view,
                        &own,
                        &by_span.remove(&atom.span).unwrap_or_default(),
                    );
                    closures.inputs.insert(view.variable(index, 0), inputs);
                }
                _ => {}
            }
        }
        closures
    }

    /// `written` are the assignments and calls that have the closure's own span.
    fn inputs_of(
        &mut self,
        view: &ClauseView<'_>,
        receives: &[usize],
        written: &[usize],
    ) -> Vec<(Slot, Node)> {
        let mut parameters = Vec::new();
        for &receive in receives {
            let slot = |index| Slot::Parameter { index, count: view.width(receive) };
            let outputs = view.operands(receive, Mode::Out);
            parameters.extend(
                outputs.map(|(index, node)| (view.variable(receive, index), (slot(index), node))),
            );
        }
        let mut inputs = Vec::new();
        if let Some(at) = written.iter().position(|&atom| view.atoms()[atom].op != Op::Assign) {
            let call = written[at];
            self.calls.insert(call);
            let (arity, is_unknown) = match view.atoms()[call].op {
                Op::External { callee, arity } => (arity as usize, callee == Callee::Variable),
                _ => (view.procedure.operands(&view.atoms()[call]).len(), false),
            };
            for position in 0..arity.min(view.width(call)) {
                let (variable, (node, mode)) =
                    (view.variable(call, position), view.operand(call, position));
                let guesses: Vec<_> = written[..at]
                    .iter()
                    .filter(|&&atom| view.variable(atom, 0) == variable)
                    .collect();
                let is_received =
                    parameters.extract_if(.., |(own, _)| *own == variable).count() > 0;
                if is_received || !guesses.is_empty() || is_unknown && mode == Mode::Out {
                    inputs.push((Slot::FromEnd(arity - 1 - position), node));
                }
                self.guesses.extend(guesses);
            }
        }
        inputs.extend(parameters.into_iter().map(|(_, input)| input));
        inputs
    }

    pub fn is_guess(&self, atom: usize) -> bool {
        self.guesses.contains(&atom)
    }

    /// The parameters of lambdas. In Prolog, some of them are outputs.
    pub fn parameters(&self) -> Vec<Node> {
        let inputs = self.inputs.values().flatten();
        let mut nodes: Vec<_> = inputs
            .filter(|(slot, _)| matches!(slot, Slot::Parameter { .. }))
            .map(|&(_, node)| node)
            .collect();
        nodes.sort_unstable();
        nodes
    }

    fn at(&self, call: &Call<'_>, position: usize) -> Option<&[(Slot, Node)]> {
        let variable = call.view.shapes.original(call.view.variable(call.index, position));
        self.inputs.get(&variable).map(Vec::as_slice)
    }
}

impl Builder<'_> {
    /// Adds the edges by which a call supplies arguments to the closures that it is given.
    pub(super) fn add_closures(&mut self, call: &Call<'_>, closures: &Closures) {
        let point = call.point();
        if calls_closure(self.program, call.callee) {
            let (goal, count) = (call.operand(0).0, call.arity - 1);
            // Where the call is a closure's, whoever runs that closure may bind its outputs.
            let is_given = |&(_, mode): &(Node, Mode)| {
                mode == Mode::In || closures.calls.contains(&call.index)
            };
            let supplied: Vec<_> = (1..=count as usize)
                .map(|at| Some(call.operand(at)).filter(is_given).map(|(node, _)| node))
                .collect();
            // A goal that is scheduled before its term is made is bound by the matches after it.
            let variable = |at| call.view.variable(call.index, at);
            let late = call.operands(Mode::Out).find(|&(at, _)| variable(at) == variable(0));
            let late = late.map(|(_, node)| node);
            self.aliases.unbound.extend(late);
            for node in [goal].into_iter().chain(late) {
                self.add_run(node, count, point);
                let (concern, doubt) = (Concern::OutsideClosure, Doubt::RuntimeGoal);
                self.graph.leaks.push(Leak { node, concern, point, doubt });
            }
            return self.supply(call, 0, &supplied, closures, EdgeKind::Supply);
        }
        for (position, _) in call.operands(Mode::In) {
            let doors = match call.view.atoms()[call.index].op {
                Op::Call(callee) => self.relays.doors((callee, position)),
                _ => 0..0,
            };
            if !doors.is_empty() {
                let supplied = Vec::from_iter(doors.map(|door| {
                    let node = self.junction();
                    self.graph
                        .add_edge(door, node, EdgeKind::Return(Exit::Supplied), point)
                        .at(position);
                    Some(node)
                }));
                self.supply(call, position, &supplied, closures, EdgeKind::Silent);
            } else if let Some(inputs) = closures.at(call, position) {
                for (_, data) in
                    call.operands(Mode::In).filter(|&(at, _)| closures.at(call, at).is_none())
                {
                    for &(_, input) in inputs {
                        self.graph
                            .add_edge(data, input, EdgeKind::Supply, point)
                            .moving(Transfer::Spread)
                            .doubting(Doubt::Supplied);
                    }
                }
            }
        }
    }

    /// The operand at `position` is called with these arguments.
    fn supply(
        &mut self,
        call: &Call<'_>,
        position: usize,
        supplied: &[Option<Node>],
        closures: &Closures,
        kind: EdgeKind,
    ) {
        let (view, point) = (call.view, call.point());
        let values = || supplied.iter().enumerate().filter_map(|(at, node)| Some((at, (*node)?)));
        if let Some(inputs) = closures.at(call, position) {
            for (at, value) in values() {
                for &(_, input) in inputs.iter().filter(|(slot, _)| slot.takes(at, supplied.len()))
                {
                    self.graph.add_edge(value, input, kind, point);
                }
            }
        } else if let Some(own) =
            view.shapes.parameter(view.procedure, view.variable(call.index, position))
        {
            for (at, value) in values() {
                let door = self.relays.doors((view.id, own)).start + at as Node;
                self.graph.add_edge(value, door, kind, point);
                self.relays.note_entrance(door, point);
            }
        } else {
            let is_known = view.built(call.index, position).is_some_and(|(name, args)| {
                let args = args
                    .iter()
                    .chain(supplied)
                    .map(|node| node.map_or(Argument::Absent, Argument::Input));
                self.call_named(view.procedure.predicate, name, &args.collect::<Vec<_>>(), point)
            });
            for (_, value) in values().filter(|_| !is_known) {
                self.graph.add_leak(value, point, Doubt::RuntimeGoal);
            }
        }
    }
}
