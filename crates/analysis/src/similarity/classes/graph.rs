//! A definition as a coloured graph, whose first nodes are its arguments.

use hornflow_domain::canonical::{Graph, mix64};
use hornflow_ir::internal::model::{Definition, Expr, Goal, GoalKind, PredId};
use smallvec::SmallVec;

use super::matching::{Matcher, Ports};
use crate::similarity::vocabulary::{Target, keeps_argument_order};

const NONE: u32 = u32::MAX;

/// The kind of a node or edge, which goes into the high bits of its colour or label.
#[derive(Clone, Copy)]
enum Tag {
    Argument,
    Clause,
    Goal,
    Term,
    Variable,
    Head,
    Fills,
    Port,
    Child,
    Occurrence,
}

impl Tag {
    fn with(self, value: u64) -> u128 {
        (self as u128) << 64 | u128::from(value)
    }
}

/// Draws one definition after another, in the same memory.
#[derive(Default)]
pub(super) struct Drawing {
    pub graph: Graph,
    /// The node of each variable of the clause.
    variables: Vec<u32>,
    occurrences: Vec<u32>,
}

struct Subject<'a> {
    matcher: &'a Matcher<'a>,
    id: PredId,
    definition: &'a Definition,
}

impl Drawing {
    pub fn draw(&mut self, matcher: &Matcher<'_>, id: PredId) {
        let predicate = matcher.program.predicate(id);
        let subject = Subject { matcher, id, definition: &predicate.definition };
        self.graph.clear();
        // The arguments keep the orbits found so far, so that a new drawing can only split them.
        let own = matcher.ports(id.0);
        for position in 0..predicate.arity {
            let orbit = own.map_or(0, |ports| ports.orbit(position));
            self.graph.add_node(Tag::Argument.with(orbit.into()));
        }
        own.into_iter().for_each(|ports| ports.attach(&mut self.graph, |position| position));

        for (index, clause) in (0..).zip(&predicate.definition.clauses) {
            let mark = matcher.vocabulary.written(matcher.program, clause).mark;
            let place = if matcher.ordered { index } else { 0 };
            let node = self.graph.add_node(Tag::Clause.with(mix64(mark, place)));
            self.variables.clear();
            self.variables.resize(clause.variables as usize, NONE);
            for (position, arg) in (0..).zip(subject.definition.exprs(clause.head)) {
                let term = self.term(&subject, arg);
                self.graph.add_edge(node, term, Tag::Head.with(0));
                self.graph.add_edge(term, position, Tag::Fills.with(0));
            }
            self.goal(&subject, &clause.body, node, 0);
        }
    }

    fn goal(&mut self, subject: &Subject<'_>, goal: &Goal, parent: u32, place: u64) {
        let matcher = subject.matcher;
        let (mut colour, target) = matcher.vocabulary.goal(matcher.program, subject.id, goal);
        let callee = match target {
            Target::Closed(callee) => Some(matcher.quotient.leader(callee.0)),
            Target::Fixed => None,
        };
        if let Some(callee) = callee {
            colour = mix64(colour, matcher.partition.class_of(callee).into());
        }
        let node = self.graph.add_node(Tag::Goal.with(colour));
        self.graph.add_edge(parent, node, Tag::Child.with(place));

        let args = subject.definition.exprs(goal.args).iter();
        let terms: SmallVec<[u32; 8]> = args.map(|arg| self.term(subject, arg)).collect();
        match callee.filter(|&callee| !matcher.partition.is_alone(callee)) {
            Some(callee) => {
                let is_pinned = matcher.pins_recursion && callee == subject.id.0;
                self.call(node, &terms, matcher.ports(callee), is_pinned);
            }
            None if keeps_argument_order(goal) => self.join(node, &terms, |position| position),
            None => self.join(node, &terms, |_| 0),
        }

        let is_ordered = matcher.ordered || goal.kind == GoalKind::IfThenElse;
        for (index, child) in (0..).zip(subject.definition.goals(goal.children)) {
            self.goal(subject, child, node, if is_ordered { index } else { 0 });
        }
    }

    /// A call to a predicate that may have clones, whose arguments count by the part they play.
    fn call(&mut self, node: u32, terms: &[u32], ports: Option<&Ports>, is_pinned: bool) {
        let Some(ports) = ports else { return self.join(node, terms, |_| 0) };
        self.join(node, terms, |position| ports.orbit(position));
        if is_pinned && ports.is_symmetric() {
            for (position, &term) in (0..).zip(terms) {
                self.graph.add_edge(term, position, Tag::Fills.with(1));
            }
        } else {
            ports.attach(&mut self.graph, |position| terms[position as usize]);
        }
    }

    fn join(&mut self, node: u32, terms: &[u32], port: impl Fn(u32) -> u32) {
        for (position, &term) in (0..).zip(terms) {
            self.graph.add_edge(node, term, Tag::Port.with(port(position).into()));
        }
    }

    fn term(&mut self, subject: &Subject<'_>, expr: &Expr) -> u32 {
        self.occurrences.clear();
        let vocabulary = subject.matcher.vocabulary;
        let skeleton = vocabulary.skeleton(subject.definition, expr, &mut self.occurrences);
        let node = self.graph.add_node(Tag::Term.with(skeleton.hash));
        for (index, &variable) in self.occurrences.iter().enumerate() {
            let variable = &mut self.variables[variable as usize];
            if *variable == NONE {
                *variable = self.graph.add_node(Tag::Variable.with(0));
            }
            self.graph.add_edge(node, *variable, Tag::Occurrence.with(skeleton.place_of(index)));
        }
        node
    }
}
