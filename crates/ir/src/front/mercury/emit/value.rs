//! Expressions: data stays a term, and whatever computes becomes goals before it.

use hornflow_syntax::{Span, Symbol, TermKind};
use smallvec::SmallVec;

use super::Emitter;
use crate::front::builder::Builder;
use crate::front::mercury::catalog::ConstructorId;
use crate::front::mercury::meaning::Meaning;
use crate::front::mercury::tree::{Kind, NodeId};
use crate::model::definition::{CLOSURE, Expr, GoalKind};
use crate::model::flat::Reason;

impl Emitter<'_, '_, '_> {
    /// An expression without the annotations around it.
    pub(super) fn bare(&self, mut node: NodeId) -> NodeId {
        while matches!(self.tree.node(node).kind, Kind::Typed(_) | Kind::Coerce) {
            node = self.tree.children(node)[0];
        }
        node
    }

    /// Whether it takes a goal to get the value.
    fn is_computed(&self, node: NodeId) -> bool {
        matches!(self.tree.node(node).kind, Kind::Apply | Kind::Conditional | Kind::Both)
            || matches!(self.meaning(node), Meaning::Call(_) | Meaning::Select(..))
    }

    /// Gives the term for an expression, after pushing the goals that compute its parts.
    pub(super) fn value(&mut self, node: NodeId) -> Expr {
        let mut spine = SmallVec::<[(NodeId, usize); 8]>::new();
        let mut node = self.bare(node);
        let is_data = |this: &Self, node| match this.tree.node(node).kind {
            Kind::Functor(_) => {
                matches!(this.meaning(node), Meaning::Constructor(_) | Meaning::Unknown)
            }
            kind => matches!(kind, Kind::Tuple),
        };
        while is_data(self, node)
            && let Some((&last, others)) = self.tree.children(node).split_last()
        {
            spine.push((node, self.out.exprs.len()));
            others.iter().for_each(|&arg| self.push_value(arg));
            node = self.bare(last);
        }
        let mut value = self.innermost(node);
        for (node, start) in spine.into_iter().rev() {
            let name = self.functor_name(node);
            self.out.exprs.push(value);
            value = self.out.builder.compound(
                name,
                &self.out.exprs[start..],
                self.tree.node(node).span,
            );
            self.out.exprs.truncate(start);
        }
        value
    }

    pub(super) fn push_value(&mut self, node: NodeId) {
        let value = self.value(node);
        self.out.exprs.push(value);
    }

    /// A name that is not declared is taken for a constructor, through which data goes both ways.
    fn functor_name(&mut self, node: NodeId) -> Symbol {
        match (self.tree.node(node).kind, self.meaning(node)) {
            (_, Meaning::Constructor(id)) => self.catalog.constructors[id.index()].name,
            (Kind::Functor(reference), meaning) => {
                if meaning == Meaning::Unknown
                    && !matches!(reference.name.base.as_str(), "[]" | "[|]")
                {
                    self.approximate(Reason::UnknownCallee, node);
                }
                reference.name.base
            }
            _ => Symbol::new("{}"),
        }
    }

    fn innermost(&mut self, node: NodeId) -> Expr {
        let span = self.tree.node(node).span;
        match (self.tree.node(node).kind, self.meaning(node)) {
            (Kind::Variable(variable, name), _) => {
                self.partial.mention(variable);
                Expr {
                    name,
                    span,
                    link: variable.0,
                    arity: 0,
                    kind: TermKind::Variable,
                    ground: false,
                }
            }
            (Kind::Literal(kind, name, _), _) => Builder::constant(kind, name, span),
            (Kind::Lambda(index), _) => self.lambda(node, index),
            (_, Meaning::Closure(id)) => self.curried(node, id, &[]),
            (_, Meaning::Update(id, index)) => self.update(node, id, index),
            (Kind::Both, _) if let Some((variable, other)) = self.named_side(node) => {
                let variable = self.value(variable);
                self.value_into(variable, other, span);
                variable
            }
            _ if self.is_computed(node) => {
                let result = self.out.builder.fresh(span);
                self.value_into(result, node, span);
                result
            }
            _ => {
                let name = self.functor_name(node);
                Builder::constant(
                    if name.as_str() == "[]" { TermKind::EmptyList } else { TermKind::Atom },
                    name,
                    span,
                )
            }
        }
    }

    /// The side of `X @ Y` that is a variable, and the other.
    fn named_side(&self, node: NodeId) -> Option<(NodeId, NodeId)> {
        let [left, right] = [0, 1].map(|side| self.bare(self.tree.children(node)[side]));
        [(left, right), (right, left)]
            .into_iter()
            .find(|&(side, _)| matches!(self.tree.node(side).kind, Kind::Variable(..)))
    }

    /// Pushes `left = right`. A side that computes puts its result straight into the other.
    pub(super) fn equate(&mut self, left: NodeId, right: NodeId, span: Span) {
        let (left, right) = (self.bare(left), self.bare(right));
        let (target, source) = if self.is_computed(left) && !self.is_computed(right) {
            (right, left)
        } else {
            (left, right)
        };
        let target = self.value(target);
        self.value_into(target, source, span);
    }

    /// Pushes the goals for `target = node`.
    pub(super) fn value_into(&mut self, target: Expr, node: NodeId, span: Span) {
        let node = self.bare(node);
        let (children, own_span) = (self.tree.children(node), self.tree.node(node).span);
        match (self.tree.node(node).kind, self.meaning(node)) {
            (Kind::Apply, _) => self.call_closure(node, Some(target)),
            (_, Meaning::Call(id)) => self.call(self.callee(id), node, Some(target)),
            (_, Meaning::Select(id, index)) => {
                let record = self.value(children[0]);
                let mut fields = self.fresh_fields(id, own_span);
                fields[index as usize] = target;
                let pattern = self.record(id, &fields, own_span);
                self.unify(record, pattern, own_span);
            }
            (Kind::Conditional, _) if target.variable().is_some() => {
                self.enclose(GoalKind::IfThenElse, &[], own_span, |this| {
                    this.nested(children[0], |this| this.goal(children[0]));
                    for &branch in &children[1..] {
                        this.nested(branch, |this| {
                            this.value_into(target, branch, this.tree.node(branch).span)
                        });
                    }
                });
            }
            (Kind::Both, _) if target.variable().is_some() && self.named_side(node).is_none() => {
                children.iter().for_each(|&side| self.value_into(target, side, own_span));
            }
            _ => {
                let value = self.value(node);
                self.unify(target, value, span);
            }
        }
    }

    fn update(&mut self, node: NodeId, id: ConstructorId, index: u32) -> Expr {
        let (children, span) = (self.tree.children(node), self.tree.node(node).span);
        let (record, value) = (self.value(children[0]), self.value(children[1]));
        let mut fields = self.fresh_fields(id, span);
        let pattern = self.record(id, &fields, span);
        self.unify(record, pattern, span);
        fields[index as usize] = value;
        self.record(id, &fields, span)
    }

    fn fresh_fields(&mut self, id: ConstructorId, span: Span) -> SmallVec<[Expr; 16]> {
        self.catalog.constructors[id.index()]
            .fields
            .iter()
            .map(|_| self.out.builder.fresh(span))
            .collect()
    }

    fn record(&mut self, id: ConstructorId, fields: &[Expr], span: Span) -> Expr {
        self.out.builder.compound(self.catalog.constructors[id.index()].name, fields, span)
    }

    /// Two terms with one functor are unified argument by argument.
    pub(super) fn unify(&mut self, left: Expr, right: Expr, span: Span) {
        let mut pairs = SmallVec::<[(Expr, Expr); 4]>::from_elem((left, right), 1);
        // Terms that hold each other would be filled for ever.
        let mut fills = 0..self.tree.nodes.len();
        while let Some((left, right)) = pairs.pop() {
            if left.arity > 0
                && (left.name, left.arity) == (right.name, right.arity)
                && left.name.as_str() != CLOSURE
            {
                let args =
                    |expr: Expr| self.out.builder.definition.exprs(expr.args()).iter().copied();
                pairs.extend(args(left).zip(args(right)).rev());
            } else if let Some(fields) = fills.next().and_then(|_| self.fill(left, right)) {
                pairs.extend(fields.into_iter().rev());
            } else {
                self.out.goals.push(self.out.builder.unify(left, right, span));
            }
        }
    }
}
