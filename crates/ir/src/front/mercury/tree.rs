//! A clause without its syntactic sugar, in which no name is resolved yet.

use hornflow_syntax::{Span, Symbol, Term, TermKind};

use super::insts::ArgFlow;
use super::name::Name;
use crate::model::definition::Variable;
use crate::model::origin::{IdxRange, id};

id! {
    /// A goal or expression. Children have lower ids than their parent.
    NodeId
}

#[derive(Default)]
pub(super) struct Tree<'a> {
    pub nodes: Vec<Node<'a>>,
    pub links: Vec<NodeId>,
    pub lambdas: Vec<Lambda>,
    /// The head's arguments, then the body.
    pub root: Vec<NodeId>,
    /// The number of variables, once they are renamed apart.
    pub variables: u32,
}

impl<'a> Tree<'a> {
    #[inline]
    pub fn node(&self, id: NodeId) -> &Node<'a> {
        &self.nodes[id.index()]
    }

    #[inline]
    pub fn children(&self, id: NodeId) -> &[NodeId] {
        &self.links[self.node(id).children.range()]
    }

    pub fn ids(&self) -> impl Iterator<Item = NodeId> + use<> {
        (0..self.nodes.len()).map(NodeId::new)
    }

    pub fn head(&self) -> &[NodeId] {
        &self.root[..self.root.len() - 1]
    }

    pub fn body(&self) -> NodeId {
        self.root[self.root.len() - 1]
    }
}

#[derive(Clone, Copy)]
pub(super) struct Node<'a> {
    pub kind: Kind<'a>,
    pub span: Span,
    pub children: IdxRange,
}

#[derive(Clone, Copy)]
pub(super) enum Kind<'a> {
    Variable(Variable, Symbol),
    /// A number or string, with the name of its type.
    Literal(TermKind, Symbol, &'static str),
    /// A constructor, function, field or closure, with its arguments.
    Functor(Reference<'a>),
    Tuple,
    /// A closure and the arguments that it is applied to.
    Apply,
    /// A goal and two expressions.
    Conditional,
    /// `X @ Y`.
    Both,
    /// An expression with the type that is written for it.
    Typed(Term<'a>),
    /// An expression whose type changes.
    Coerce,
    /// The arguments, any result, and the body of one of [`Tree::lambdas`].
    Lambda(u32),

    And,
    Or,
    IfThenElse,
    Not,
    Unify,
    Call(Reference<'a>),
    /// A closure and the arguments that it is called with.
    CallClosure,
    /// Binds a variable to a value from outside the clause.
    Receive,
    /// Binds a variable to the exception that a handler catches.
    Catch,
    /// A goal that may not run, and binds nothing outside itself.
    Trace,
    /// A disjunction of the goal that is tried and the handlers.
    Try,
}

/// An occurrence of a name.
#[derive(Clone, Copy)]
pub(super) struct Reference<'a> {
    pub name: Name,
    /// The term that holds the arguments; none where a field access stands for it.
    pub written: Option<Term<'a>>,
}

pub(super) struct Lambda {
    pub function: bool,
    pub modes: Box<[ArgFlow]>,
    /// The nodes inside it.
    pub nodes: IdxRange,
}
