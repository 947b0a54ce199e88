//! Assembles a [`Definition`] from the leaves up. Every front end lowers through it.

use hornflow_syntax::{Span, Symbol, Term, TermKind};

use crate::model::definition::{Clause, Definition, Expr, Goal, GoalKind, Unification};
use crate::model::origin::{FileId, IdxRange};

/// Terms and goals are plain values until a parent takes them, which stores them side by side.
pub(crate) struct Builder {
    pub definition: Definition,
    variables: u32,
}

impl Builder {
    pub fn new() -> Builder {
        Builder { definition: Definition::default(), variables: 0 }
    }

    /// Hands over the definition in allocations of its exact size, and keeps the buffers for the next.
    pub fn take(&mut self) -> Definition {
        let Definition { clauses, exprs, goals, approximations, catches, unchecked, folded } =
            &mut self.definition;
        Definition {
            clauses: take_tight(clauses),
            exprs: take_tight(exprs),
            goals: take_tight(goals),
            approximations: take_tight(approximations),
            catches: take_tight(catches),
            folded: std::mem::take(folded),
            unchecked: std::mem::take(unchecked),
        }
    }

    /// Starts a clause whose text has that many variables. They keep their numbers.
    pub fn start_clause(&mut self, variables: u32) {
        self.variables = variables;
    }

    pub fn finish_clause(
        &mut self,
        file: FileId,
        item: u32,
        head_span: Span,
        head: &[Expr],
        body: Goal,
    ) -> &mut Clause {
        let head = self.store(head);
        let clause =
            Clause { file, item, head_span, head, body, variables: self.variables, only_for: None };
        self.definition.clauses.push_mut(clause)
    }

    /// A new variable that is not written in the source.
    pub fn fresh(&mut self, span: Span) -> Expr {
        self.fresh_named(Symbol::ANONYMOUS, span)
    }

    pub fn fresh_named(&mut self, name: Symbol, span: Span) -> Expr {
        self.variables += 1;
        Expr {
            name,
            span,
            link: self.variables - 1,
            arity: 0,
            kind: TermKind::Variable,
            ground: false,
        }
    }

    pub fn constant(kind: TermKind, name: Symbol, span: Span) -> Expr {
        Expr { name, span, link: 0, arity: 0, kind, ground: true }
    }

    /// A variable or constant as it is written.
    pub fn leaf(term: Term<'_>) -> Expr {
        let constant = Builder::constant(term.kind(), term.name(), term.span());
        term.variable().map_or(constant, |link| Expr { link, ground: false, ..constant })
    }

    pub fn compound(&mut self, name: Symbol, args: &[Expr], span: Span) -> Expr {
        let IdxRange { start: link, len: arity } = self.store(args);
        Expr {
            name,
            span,
            link,
            arity,
            kind: TermKind::Compound,
            ground: args.iter().all(|arg| arg.ground),
        }
    }

    pub fn goal(&mut self, kind: GoalKind, args: &[Expr], children: &[Goal], span: Span) -> Goal {
        let start = self.definition.goals.len();
        for child in children {
            if kind == GoalKind::And && child.kind == GoalKind::And {
                self.definition.goals.extend_from_within(child.children.range());
            } else {
                self.definition.goals.push(*child);
            }
        }
        Goal {
            kind,
            span,
            args: self.store(args),
            children: IdxRange::between(start, self.definition.goals.len()),
        }
    }

    /// A conjunction. One goal stands for itself.
    pub fn and(&mut self, goals: &[Goal], span: Span) -> Goal {
        match goals {
            [only] => *only,
            _ => self.goal(GoalKind::And, &[], goals, span),
        }
    }

    pub fn unify(&mut self, left: Expr, right: Expr, span: Span) -> Goal {
        self.goal(GoalKind::Unify(Unification::Any), &[left, right], &[], span)
    }

    fn store(&mut self, exprs: &[Expr]) -> IdxRange {
        let start = self.definition.exprs.len();
        self.definition.exprs.extend_from_slice(exprs);
        IdxRange::between(start, self.definition.exprs.len())
    }
}

/// Empties a buffer into an allocation of the exact size. A small one keeps its memory for reuse.
pub(crate) fn take_tight<T>(buffer: &mut Vec<T>) -> Vec<T> {
    const LARGE: usize = 1 << 16;
    if buffer.len() > LARGE {
        return std::mem::take(buffer);
    }
    let mut tight = Vec::with_capacity(buffer.len());
    tight.append(buffer);
    tight
}
