//! Draws the definitions of one component of the call graph as a coloured graph.
//!
//! Clauses, goals, variables and terms are nodes. A ground term is folded into the node above it.

use std::ops::Range;

use hornflow_domain::canonical::{Graph, mix128};
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Callee, Clause, Definition, Expr, Goal, GoalKind, PredId};

use super::colour;
use super::form::{Form, static_callee};

/// The plain colours and labels. All others are hashes, or positions from `POSITION` up.
const ARGUMENT: u128 = 1;
const PREDICATE: u128 = 2;
const CLAUSE: u128 = 3;
const VARIABLE: u128 = 4;
const PORT: u128 = 5;
const RECURSION: u128 = 6;
const POSITION: u128 = 1 << 32;
const ROLE: u128 = 2 << 32;
const SUPPLIED: u128 = 3 << 32;

/// In a graph this large, a call is no longer given a copy of its callee's gadget.
const MAX_WIRED_EDGES: usize = 4_000_000;

pub(super) struct Drawn {
    /// The nodes of each member's arguments. One node for each member follows them.
    pub heads: Vec<Range<u32>>,
    /// The form of some callee is unfinished, or was left out.
    pub exhausted: bool,
}

/// Makes `graph` that of the predicates `members`, which are sorted. Any other callee counts by its
/// `form`, or without one as different from all others.
pub(super) fn draw<'a>(
    graph: &mut Graph,
    program: &'a Program,
    members: &[u32],
    form: &dyn Fn(PredId) -> Option<&'a Form>,
) -> Drawn {
    graph.clear();
    let predicates = members.iter().map(|&member| program.predicate(PredId(member)));
    let mut heads = Vec::with_capacity(members.len());
    for predicate in predicates.clone() {
        let start = graph.node_count();
        (0..predicate.arity).for_each(|_| _ = graph.add_node(ARGUMENT));
        heads.push(start..graph.node_count());
    }
    let first_member = graph.node_count();
    for head in &heads {
        let member = graph.add_node(PREDICATE);
        head.clone().for_each(|argument| graph.add_edge(member, argument, ARGUMENT));
    }
    let component = Component { program, members, heads: &heads, first_member, form };
    let mut exhausted = false;
    for (member, predicate) in predicates.enumerate() {
        let mut add = |definition: &Definition| {
            let (component, variables) = (&component, Vec::new());
            let mut drawer = Drawer { graph, component, definition, variables, exhausted };
            definition.clauses.iter().for_each(|clause| drawer.clause(member, clause));
            exhausted = drawer.exhausted;
        };
        add(&predicate.definition);
        program.resolver().unfold(&predicate.definition).for_each(|rows| add(&rows));
    }
    Drawn { heads, exhausted }
}

struct Component<'a, 'b> {
    program: &'a Program,
    members: &'b [u32],
    heads: &'b [Range<u32>],
    first_member: u32,
    form: &'b dyn Fn(PredId) -> Option<&'a Form>,
}

#[derive(Clone, Copy, Default)]
struct Variable {
    node: Option<u32>,
    /// How many collections it has been an element of so far.
    collections: u32,
}

struct Drawer<'a, 'p> {
    graph: &'a mut Graph,
    component: &'a Component<'p, 'a>,
    definition: &'a Definition,
    variables: Vec<Variable>,
    exhausted: bool,
}

impl<'a> Drawer<'a, '_> {
    fn clause(&mut self, member: usize, clause: &Clause) {
        self.variables.clear();
        self.variables.resize(clause.variables as usize, Variable::default());
        let colour = clause.only_for.map_or(CLAUSE, |mode| mix128(CLAUSE, mode.into()));
        let node = self.graph.add_node(colour);
        self.graph.add_edge(self.component.first_member + member as u32, node, CLAUSE);
        let arguments = self.component.heads[member].clone();
        for (argument, expr) in arguments.zip(self.definition.exprs(clause.head)) {
            if expr.ground {
                self.graph.add_edge(node, argument, self.ground(expr));
            } else {
                let term = self.attach(node, CLAUSE, expr);
                self.graph.add_edge(argument, term, ARGUMENT);
            }
        }
        if !clause.is_fact() {
            let body = self.goal(&clause.body);
            self.graph.add_edge(node, body, ROLE);
        }
    }

    fn goal(&mut self, goal: &Goal) -> u32 {
        let (program, args) = (self.component.program, self.definition.exprs(goal.args));
        let mut colour = u128::from(colour::goal(program, goal.kind));
        match goal.kind {
            GoalKind::Call(callee) => {
                if let Some(callee) = static_callee(program, callee) {
                    if let Ok(member) = self.component.members.binary_search(&callee.0) {
                        return self.recursive_call(member, args);
                    }
                    let form = (self.component.form)(callee);
                    let has_room = self.graph.edge_count() < MAX_WIRED_EDGES;
                    match form.filter(|form| has_room || !form.is_wired()) {
                        Some(form) => return self.call(form, args),
                        None => colour = mix128(colour, callee.0.into()),
                    }
                    self.exhausted |= form.is_some();
                } else if let Callee::Defined(id) = callee {
                    colour = mix128(colour, program.predicate(id).module.stable_hash().into());
                }
            }
            // `partition` puts an element in one part or the other, and the parts differ.
            GoalKind::Element(_) => {
                if let Some(element) = args.last().and_then(Expr::variable) {
                    let collections = &mut self.variables[element.index()].collections;
                    *collections += 1;
                    colour = mix128(colour, (*collections).into());
                }
            }
            _ => {}
        }
        let is_ordered = colour::is_ordered_goal(goal.kind);
        let node = self.node(colour, labelled(args, is_ordered));
        for (role, child) in colour::subgoals(self.definition, goal) {
            let below = self.goal(child);
            self.graph.add_edge(node, below, ROLE + u128::from(role));
            if let GoalKind::Closure { supplied } = goal.kind {
                let last = self.definition.exprs(child.args).iter().rev().take(supplied.into());
                for (label, expr) in (SUPPLIED..).zip(last).filter(|(_, expr)| !expr.ground) {
                    self.attach(node, label, expr);
                }
            }
        }
        node
    }

    /// Each argument of the call gets an edge from the head's, so that a symmetry must move both.
    fn recursive_call(&mut self, member: usize, args: &'a [Expr]) -> u32 {
        let node = self.graph.add_node(RECURSION);
        self.graph.add_edge(node, self.component.first_member + member as u32, RECURSION);
        for (argument, expr) in self.component.heads[member].clone().zip(args) {
            let port = self.port(node, PORT, expr);
            self.graph.add_edge(argument, port, PORT);
        }
        node
    }

    /// Each argument is labelled with its orbit in the callee, and wired up if that is not enough.
    fn call(&mut self, callee: &Form, args: &'a [Expr]) -> u32 {
        self.exhausted |= callee.exhausted;
        let label = |position: usize| POSITION + u128::from(callee.orbit(position));
        let symmetries = callee.symmetries.as_deref();
        let is_wired =
            |position: usize| symmetries.is_some_and(|it| it.is_wired(callee.points[position]));
        let plain = args.iter().enumerate().filter(|&(position, _)| !is_wired(position));
        let node = self.node(callee.certificate, plain.map(|(own, expr)| (label(own), expr)));
        if let Some(symmetries) = symmetries {
            let mut ports = vec![0; args.len()];
            for (position, expr) in args.iter().enumerate().filter(|&(own, _)| is_wired(own)) {
                ports[callee.points[position] as usize] = self.port(node, label(position), expr);
            }
            symmetries.attach(self.graph, |point| ports[point as usize]);
        }
        node
    }

    fn port(&mut self, call: u32, label: u128, expr: &'a Expr) -> u32 {
        let port = self.node(PORT, std::iter::once((PORT, expr)));
        self.graph.add_edge(call, port, label);
        port
    }

    /// A node with these terms below it.
    fn node(&mut self, colour: u128, terms: impl Iterator<Item = (u128, &'a Expr)> + Clone) -> u32 {
        let node = self.graph.add_node(self.with_ground(colour, terms.clone()));
        for (label, expr) in terms.filter(|(_, expr)| !expr.ground) {
            self.attach(node, label, expr);
        }
        node
    }

    /// Draws a term that is not ground below `parent`, and gives its node.
    fn attach(&mut self, mut parent: u32, mut label: u128, mut expr: &'a Expr) -> u32 {
        let mut top = None;
        loop {
            let (node, last) = match expr.variable() {
                Some(variable) => {
                    let node = &mut self.variables[variable.index()].node;
                    (*node.get_or_insert_with(|| self.graph.add_node(VARIABLE)), None)
                }
                None => self.compound(expr),
            };
            self.graph.add_edge(parent, node, label);
            let top = *top.get_or_insert(node);
            let Some(last) = last else { return top };
            (parent, (label, expr)) = (node, last);
        }
    }

    /// Draws a term but for the last argument that is not ground, which it hands back.
    fn compound(&mut self, expr: &Expr) -> (u32, Option<(u128, &'a Expr)>) {
        let args = labelled(self.definition.exprs(expr.args()), colour::is_ordered_term(expr));
        let node =
            self.graph.add_node(self.with_ground(colour::functor(expr).into(), args.clone()));
        let mut last = None;
        for open in args.filter(|(_, arg)| !arg.ground) {
            if let Some((label, earlier)) = last.replace(open) {
                self.attach(node, label, earlier);
            }
        }
        (node, last)
    }

    fn with_ground(&self, colour: u128, terms: impl Iterator<Item = (u128, &'a Expr)>) -> u128 {
        let ground = terms.filter(|(_, expr)| expr.ground);
        let sum = ground.map(|(label, expr)| mix128(label, self.ground(expr)));
        sum.reduce(u128::wrapping_add).map_or(colour, |sum| mix128(colour, sum))
    }

    fn ground(&self, mut expr: &'a Expr) -> u128 {
        let mut hash = 0;
        loop {
            hash = mix128(hash, colour::functor(expr).into());
            let Some((last, rest)) = self.definition.exprs(expr.args()).split_last() else {
                return hash;
            };
            hash = rest.iter().fold(hash, |hash, arg| mix128(hash, self.ground(arg)));
            expr = last;
        }
    }
}

fn labelled(args: &[Expr], is_ordered: bool) -> impl Iterator<Item = (u128, &Expr)> + Clone {
    let label = move |position: usize| POSITION + if is_ordered { position as u128 } else { 0 };
    args.iter().enumerate().map(move |(position, expr)| (label(position), expr))
}
