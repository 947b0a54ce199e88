//! Turns a clause into a [`Tree`]: expands state variables, grammar rules and the derived goals,
//! and renames variables apart.

mod effects;
mod expression;
mod goal;
mod grammar;
mod state;

use hornflow_syntax::{Diagnostic, Span, Term};

use super::catalog::Catalog;
use super::modules::ModuleId;
use super::name::{MercuryClause, split};
use super::scopes::{Groups, RegionKind, Scopes};
use super::tree::{Kind, Node, NodeId, Tree};
use crate::model::definition::Variable;
use crate::model::limits::MAX_GOALS;
use crate::model::origin::IdxRange;
use state::{Position, State};

/// Nodes pile up on a stack until a parent takes them.
pub(super) struct Desugarer<'c, 'a> {
    catalog: &'c Catalog<'a>,
    module: ModuleId,
    pub tree: Tree<'a>,
    pub errors: Vec<Diagnostic>,
    stack: Vec<NodeId>,
    scopes: Scopes,
    /// The state variables in scope, innermost last.
    states: Vec<State>,
    position: Position,
    /// Goals are those of a grammar rule.
    grammar: bool,
    goal_count: usize,
}

impl<'c, 'a> Desugarer<'c, 'a> {
    pub fn new(catalog: &'c Catalog<'a>) -> Self {
        Desugarer {
            catalog,
            module: ModuleId(0),
            tree: Tree::default(),
            errors: Vec::new(),
            stack: Vec::new(),
            scopes: Scopes::default(),
            states: Vec::new(),
            position: Position::Body,
            grammar: false,
            goal_count: 0,
        }
    }

    /// Leaves the clause in `tree`. False if it has errors.
    pub fn clause(&mut self, module: ModuleId, rule: &MercuryClause<'a>) -> bool {
        let errors = self.errors.len();
        self.start(module);
        self.abstraction(
            &rule.head.args,
            rule.head.result,
            rule.body,
            rule.grammar,
            rule.head.span,
        );
        self.finish();
        if self.goal_count > MAX_GOALS {
            self.error(
                rule.head.span,
                format!("this clause has more than {MAX_GOALS} goals, which is the limit"),
            );
        }
        self.errors.len() == errors
    }

    /// Leaves an expression or goal of a declaration in `tree`, as a clause.
    pub fn fragment(&mut self, module: ModuleId, value: Option<Term<'a>>, goal: Option<Term<'a>>) {
        self.start(module);
        self.abstraction(&[], value, goal, false, Span::default());
        self.finish();
    }

    fn start(&mut self, module: ModuleId) {
        (self.module, self.goal_count) = (module, 0);
        self.tree.nodes.clear();
        self.tree.links.clear();
        self.tree.lambdas.clear();
        self.scopes.start_clause();
    }

    /// Numbers the variables in the order of their first occurrences.
    fn finish(&mut self) {
        self.tree.root.clear();
        self.tree.root.append(&mut self.stack);
        let mut numbers = vec![None; self.scopes.next().index()];
        let mut count = 0;
        for node in &mut self.tree.nodes {
            if let Kind::Variable(variable, _) = &mut node.kind {
                *variable = *numbers[self.scopes.representative(*variable).index()]
                    .get_or_insert_with(|| {
                        count += 1;
                        Variable(count - 1)
                    });
            }
        }
        self.tree.variables = count;
    }

    /// Pushes the arguments, any result, and the body of a clause or lambda.
    fn abstraction(
        &mut self,
        args: &[Term<'a>],
        result: Option<Term<'a>>,
        body: Option<Term<'a>>,
        grammar: bool,
        span: Span,
    ) {
        let own = self.states.len();
        let outer = (self.position, self.grammar);
        (self.position, self.grammar) = (Position::Argument { own }, grammar);
        args.iter().for_each(|&arg| self.argument(split(arg, "::").0));
        if grammar {
            self.grammar_pair(span);
        }
        self.position = Position::Result { own };
        result.into_iter().for_each(|result| self.expression(split(result, "::").0));
        self.position = Position::Body;
        let start = self.stack.len();
        body.into_iter().for_each(|body| self.goal(body));
        self.close_states(own);
        self.conjoin(start, body.map_or(span, Term::span));
        (self.position, self.grammar) = outer;
    }

    fn error(&mut self, span: Span, message: impl Into<String>) {
        self.errors.push(Diagnostic::error(span, message));
    }

    /// Replaces the nodes from `start` up with their parent.
    fn adopt(&mut self, start: usize, kind: Kind<'a>, span: Span) {
        let first = self.tree.links.len();
        self.tree.links.extend(self.stack.drain(start..));
        self.stack.push(NodeId::new(self.tree.nodes.len()));
        self.tree.nodes.push(Node {
            kind,
            span,
            children: IdxRange::between(first, self.tree.links.len()),
        });
    }

    /// Pushes a node whose children are those that `push` pushes.
    fn enclose(&mut self, kind: Kind<'a>, span: Span, push: impl FnOnce(&mut Self)) {
        let start = self.stack.len();
        push(self);
        self.adopt(start, kind, span);
    }

    fn leaf(&mut self, kind: Kind<'a>, span: Span) {
        self.adopt(self.stack.len(), kind, span);
    }

    fn pop(&mut self) -> NodeId {
        self.stack.pop().expect("a node was pushed")
    }

    /// Replaces the goals from `start` up with one.
    fn conjoin(&mut self, start: usize, span: Span) {
        if self.stack.len() != start + 1 {
            self.adopt(start, Kind::And, span);
        }
    }

    fn within<T>(&mut self, region: RegionKind, work: impl FnOnce(&mut Self) -> T) -> T {
        self.scopes.enter(region);
        let result = work(self);
        self.scopes.leave();
        result
    }

    /// Runs `work` with new meanings for the ordinary variables in `terms`.
    fn shadowing<T>(&mut self, terms: &[Term<'a>], work: impl FnOnce(&mut Self) -> T) -> T {
        let (mut rest, mut hidden) = (terms.to_vec(), Vec::new());
        while let Some(term) = rest.pop() {
            if let Some(name) = term.variable() {
                hidden.push((name, self.scopes.replace(name, Groups::default())));
            } else if matches!(term.functor(), Some(("::" | ":", 2))) {
                rest.push(term.arg(0));
            } else if !matches!(term.functor(), Some(("!" | "!." | "!:", 1))) {
                rest.extend(term.args());
            }
        }
        let result = work(self);
        for (name, groups) in hidden.into_iter().rev() {
            self.scopes.replace(name, groups);
        }
        result
    }
}
