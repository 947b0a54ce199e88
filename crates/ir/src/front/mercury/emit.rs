//! Writes a resolved [`Tree`] as a clause of a `Definition`. Functions become calls.

mod closure;
mod partial;
mod value;

use hornflow_syntax::{Span, Symbol};

pub(super) use self::partial::PartialTerms;
use super::catalog::Catalog;
use super::meaning::Meaning;
use super::resolve::{Resolver, Signatures};
use super::routine::{Routine, RoutineId};
use super::tree::{Kind, NodeId, Tree};
use crate::front::builder::Builder;
use crate::model::definition::{Callee, Clause, Expr, Goal, GoalKind};
use crate::model::flat::{Approximation, Reason};
use crate::model::mode::ArgMode;
use crate::model::origin::{FileId, Place};
use crate::model::predicate::PredId;

/// `call/N` or `apply/N` in the modes that a closure's inst declares.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct ClosureCall {
    pub function: bool,
    pub signatures: Signatures,
}

/// What the clauses of one definition are written to.
pub(super) struct Output {
    pub builder: Builder,
    /// Until all routines are lowered, call `i` has the `PredId` `i` places past the last routine.
    pub closure_calls: Vec<(ClosureCall, Place)>,
    goals: Vec<Goal>,
    exprs: Vec<Expr>,
}

impl Output {
    pub fn new() -> Output {
        Output {
            builder: Builder::new(),
            closure_calls: Vec::new(),
            goals: Vec::new(),
            exprs: Vec::new(),
        }
    }
}

/// Goals and terms pile up on the output's two stacks until a parent takes them.
pub(super) struct Emitter<'e, 'c, 'a> {
    pub catalog: &'c Catalog<'a>,
    pub tree: &'e Tree<'a>,
    pub resolver: &'e Resolver<'c, 'a>,
    pub out: &'e mut Output,
    pub file: FileId,
    /// The id of the first routine.
    pub first: PredId,
    /// The first and last node that each variable occurs at, if there are lambdas.
    pub extents: Vec<(NodeId, NodeId)>,
    pub partial: PartialTerms,
}

impl<'e, 'a> Emitter<'e, '_, 'a> {
    pub fn clause(mut self, routine: &Routine<'a>, item: u32, head_span: Span) -> &'e mut Clause {
        let tree = self.tree;
        self.out.builder.start_clause(tree.variables);
        self.measure_extents();
        self.note_overloads();
        // What an output's expression calls comes after the body.
        let is_output = |at: usize| {
            routine.modes.first().is_some_and(|line| line.args[at].mode == ArgMode::Out)
        };
        let mut head = vec![None; tree.head().len()];
        for outputs in [false, true] {
            for (at, &arg) in
                tree.head().iter().enumerate().filter(|&(at, _)| is_output(at) == outputs)
            {
                head[at] = Some(self.value(arg));
            }
            if !outputs {
                self.goal(tree.body());
            }
        }
        let body = self.conjoin(0, tree.node(tree.body()).span);
        let head: Vec<Expr> = head.into_iter().flatten().collect();
        self.out.builder.finish_clause(self.file, item, head_span, &head, body)
    }

    fn note_overloads(&mut self) {
        for overload in self.resolver.overloads.iter().filter(|it| !self.resolver.is_settled(it)) {
            self.approximate(Reason::Overloaded, overload.node);
        }
        // After a type clash, either the clashing name is not the declared one, or some other name
        // was resolved wrongly.
        if let Some(node) = self.resolver.clash {
            tracing::debug!(file = %self.catalog.project.file(self.file).path.display(), at = ?self.tree.node(node).span, "types clash");
            let is_overloaded = self.resolver.overloads.iter().any(|it| it.node == node);
            if !is_overloaded && self.meaning(node) != Meaning::Unknown {
                self.approximate(Reason::UnknownCallee, node);
            }
            let is_open = |&node: &NodeId| {
                self.meaning(node).routine().is_some()
                    && self.resolver.may_be_missing(self.tree, node)
            };
            if let Some(node) = self.tree.ids().find(is_open) {
                self.approximate(Reason::Overloaded, node);
            }
        }
    }

    fn approximate(&mut self, reason: Reason, node: NodeId) {
        let subject = match self.tree.node(node).kind {
            Kind::Functor(it) | Kind::Call(it) => {
                Some((it.name.base, Some(self.tree.children(node).len() as u32)))
            }
            _ => None,
        };
        let place = Place { file: self.file, span: self.tree.node(node).span };
        self.out.builder.definition.approximations.push(Approximation { reason, subject, place });
    }

    fn meaning(&self, node: NodeId) -> Meaning {
        self.resolver.meanings[node.index()]
    }

    fn callee(&self, id: RoutineId) -> GoalKind {
        GoalKind::Call(Callee::Defined(PredId(self.first.0 + id.0)))
    }

    /// Pushes the goals that a node stands for.
    fn goal(&mut self, node: NodeId) {
        let (children, span) = (self.tree.children(node), self.tree.node(node).span);
        let each = |this: &mut Self| {
            children.iter().for_each(|&child| this.nested(child, |this| this.goal(child)))
        };
        match self.tree.node(node).kind {
            Kind::Or => self.enclose(GoalKind::Or, &[], span, each),
            Kind::IfThenElse => self.enclose(GoalKind::IfThenElse, &[], span, each),
            Kind::Not => self.enclose(GoalKind::Not, &[], span, each),
            Kind::Trace => self.enclose(GoalKind::Scope(Symbol::new("trace")), &[], span, each),
            Kind::Try => self.enclose(GoalKind::Wrap(Symbol::new("try")), &[], span, each),
            Kind::Unify => self.equate(children[0], children[1], span),
            Kind::Receive => self.call(GoalKind::Receive, node, None),
            Kind::Catch => {
                self.out.builder.definition.catches.push(Place { file: self.file, span });
                self.call(GoalKind::Receive, node, None)
            }
            Kind::CallClosure => self.call_closure(node, None),
            Kind::Call(reference) => match self.meaning(node) {
                Meaning::Call(id) => self.call(self.callee(id), node, None),
                _ => {
                    self.approximate(Reason::UnknownCallee, node);
                    self.call(GoalKind::Call(Callee::Unknown(reference.name.base)), node, None);
                }
            },
            _ => children.iter().for_each(|&child| self.goal(child)),
        }
    }

    /// Pushes a goal whose arguments are the node's children and any result.
    fn call(&mut self, kind: GoalKind, node: NodeId, result: Option<Expr>) {
        let start = self.out.exprs.len();
        if let Meaning::Call(id) = self.meaning(node) {
            let mut args = self.catalog.routine(id).modes.iter().flat_map(|line| &line.args);
            self.out.builder.definition.unchecked |= args.any(|arg| arg.partial);
        }
        self.push_arguments(node);
        self.finish_call(kind, start, result, self.tree.node(node).span);
    }

    fn finish_call(&mut self, kind: GoalKind, start: usize, result: Option<Expr>, span: Span) {
        let Output { builder, goals, exprs, .. } = self.out;
        exprs.extend(result);
        goals.push(builder.goal(kind, &exprs[start..], &[], span));
        exprs.truncate(start);
    }

    fn push(&mut self, kind: GoalKind, args: &[Expr], span: Span) {
        self.out.goals.push(self.out.builder.goal(kind, args, &[], span));
    }

    /// Pushes a goal whose children are those that `emit` pushes.
    fn enclose(&mut self, kind: GoalKind, args: &[Expr], span: Span, emit: impl FnOnce(&mut Self)) {
        let start = self.out.goals.len();
        emit(self);
        self.adopt(start, kind, args, span);
    }

    fn adopt(&mut self, start: usize, kind: GoalKind, args: &[Expr], span: Span) {
        let goal = self.out.builder.goal(kind, args, &self.out.goals[start..], span);
        self.out.goals.truncate(start);
        self.out.goals.push(goal);
    }

    /// Pushes what `emit` pushes for `node` as a single goal.
    fn nested(&mut self, node: NodeId, emit: impl FnOnce(&mut Self)) {
        let (start, outer) = (self.out.goals.len(), self.partial.open_scope());
        emit(self);
        self.partial.close_scope(outer);
        let goal = self.conjoin(start, self.tree.node(node).span);
        self.out.goals.push(goal);
    }

    fn conjoin(&mut self, start: usize, span: Span) -> Goal {
        let goal = self.out.builder.and(&self.out.goals[start..], span);
        self.out.goals.truncate(start);
        goal
    }
}
