//! A predicate's clauses with names resolved and syntactic sugar removed, before any mode is known.
//!
//! Lists may be millions of cells long, so whatever walks an [`Expr`] loops on the last argument.

use hornflow_syntax::{Span, Symbol, TermKind};

use crate::builtins::BuiltinId;
use crate::model::flat::Approximation;
use crate::model::origin::{FileId, IdxRange, Place, id};
use crate::model::predicate::PredId;
use crate::model::prefetch::prefetch;

/// The functor that stands for a goal or closure where a meta-predicate is handed one. Its
/// arguments are the closure's variables, in no order that means anything.
pub const CLOSURE: &str = "$closure";

/// The clauses of one predicate, and the arenas that they index.
#[derive(Debug, Default)]
pub struct Definition {
    pub clauses: Vec<Clause>,
    pub exprs: Vec<Expr>,
    pub goals: Vec<Goal>,
    /// What lowering had to guess, whatever the mode. No mode error is reported where there is any.
    pub approximations: Vec<Approximation>,
    /// The places of the [`GoalKind::Receive`] goals that receive an exception. Each opens a branch
    /// of a disjunction, whose first branch is the goal that may throw it.
    pub catches: Vec<Place>,
    /// Its modes say more than `in` and `out` can, so a fault in flattening is no mode error.
    pub unchecked: bool,
    /// Rows that are not among `clauses`, in order. Only a program that is read for its profiles has any.
    pub folded: Vec<FoldedRows>,
}

/// Ground facts that follow one of a definition's clauses, item after item.
#[derive(Clone, Copy, Debug)]
pub struct FoldedRows {
    pub clause: u32,
    pub count: u32,
}

impl Definition {
    pub fn is_ground_fact(&self, clause: &Clause) -> bool {
        clause.is_fact() && self.exprs(clause.head).iter().all(|arg| arg.ground)
    }

    #[inline]
    pub fn prefetch(&self) {
        prefetch(&self.clauses);
        prefetch(&self.goals);
        prefetch(&self.exprs);
    }

    /// How many rows are folded after a clause. Each has as many atoms as that clause.
    #[inline]
    pub fn folded_after(&self, clause: u32) -> u32 {
        let found = self.folded.binary_search_by_key(&clause, |rows| rows.clause);
        found.map_or(0, |index| self.folded[index].count)
    }

    #[inline]
    pub fn exprs(&self, run: IdxRange) -> &[Expr] {
        &self.exprs[run.range()]
    }

    #[inline]
    pub fn goals(&self, run: IdxRange) -> &[Goal] {
        &self.goals[run.range()]
    }

    /// Calls `visit` for each occurrence of a variable in `expr`, from left to right.
    // Most terms are a variable or ground, and take no call.
    #[inline(always)]
    pub fn each_variable<'a>(&'a self, expr: &'a Expr, visit: &mut impl FnMut(Variable, &'a Expr)) {
        match expr.variable() {
            Some(variable) => visit(variable, expr),
            None if expr.ground => {}
            None => self.each_variable_inside(expr, visit),
        }
    }

    fn each_variable_inside<'a>(
        &'a self,
        mut compound: &'a Expr,
        visit: &mut impl FnMut(Variable, &'a Expr),
    ) {
        while let Some((last, rest)) = self.exprs(compound.args()).split_last() {
            rest.iter().for_each(|arg| self.each_variable(arg, visit));
            if let Some(variable) = last.variable() {
                return visit(variable, last);
            } else if last.ground {
                return;
            }
            compound = last;
        }
    }

    /// Calls `visit` for `goal` and every goal inside it, in text order.
    pub fn each_goal<'a>(&'a self, goal: &'a Goal, visit: &mut impl FnMut(&'a Goal)) {
        visit(goal);
        self.goals(goal.children).iter().for_each(|child| self.each_goal(child, visit));
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Clause {
    pub file: FileId,
    /// Its index in the file's items.
    pub item: u32,
    pub head_span: Span,
    /// The head's arguments, hidden ones included.
    pub head: IdxRange,
    pub body: Goal,
    /// The number of variables.
    pub variables: u32,
    /// The one declaration that it holds for, if it is a mode-specific clause.
    pub only_for: Option<u32>,
}

impl Clause {
    /// Whether its body is `true`.
    #[inline]
    pub fn is_fact(&self) -> bool {
        self.body.kind == GoalKind::And && self.body.children.len == 0
    }
}

id! {
    /// A variable of one clause.
    Variable
}

/// A term.
#[derive(Clone, Copy, Debug)]
pub struct Expr {
    /// The functor, the constant's text or the variable's name. A variable that is not written is `_`.
    pub name: Symbol,
    /// Its text, or that of the construct it comes from.
    pub span: Span,
    /// The first argument, or the variable.
    pub link: u32,
    pub arity: u32,
    pub kind: TermKind,
    pub ground: bool,
}

impl Expr {
    #[inline]
    pub fn variable(&self) -> Option<Variable> {
        (self.kind == TermKind::Variable).then_some(Variable(self.link))
    }

    #[inline]
    pub fn args(&self) -> IdxRange {
        IdxRange { start: if self.arity == 0 { 0 } else { self.link }, len: self.arity }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Goal {
    pub kind: GoalKind,
    pub span: Span,
    /// Its terms, in [`Definition::exprs`].
    pub args: IdxRange,
    /// Its subgoals, in [`Definition::goals`].
    pub children: IdxRange,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GoalKind {
    /// All children; `true` has none. No child is itself an `And`.
    And,
    /// Any child; `fail` has none.
    Or,
    /// Condition, then and else.
    IfThenElse,
    /// One child, which binds nothing outside itself.
    Not,
    Cut,
    /// Two terms.
    Unify(Unification),
    Call(Callee),
    /// A closure handed to a meta-predicate that is not expanded in place. The one child is its
    /// `Call`, whose last `supplied` arguments are fresh variables. `args` are the meta-predicate's
    /// other arguments, which feed those of them that are inputs.
    Closure {
        supplied: u8,
    },
    /// Two terms, a collection and one of its elements, of which either gives the other. The
    /// operation is labelled with the meta-predicate that walks the collection.
    Element(BuiltinId),
    /// One child, run by the named construct, such as `once`, `catch` or `maplist`.
    Wrap(Symbol),
    /// One child, run by the named construct, such as `findall` or a lambda. Of the variables that
    /// it binds, only those in `args` stay bound.
    Scope(Symbol),
    /// Binds the variables of `args` to values that come from nowhere in the clause: a lambda's
    /// inputs, or a caught exception.
    Receive,
}

/// `=`, or one of the paper's four moded forms, whose sides are as written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Unification {
    Any,
    Deconstruct,
    Construct,
    Assign,
    Test,
}

/// What a call goes to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Callee {
    /// A predicate of the program. It may be dynamic, or have no clauses.
    Defined(PredId),
    Builtin(BuiltinId),
    /// A name that resolves to nothing.
    Unknown(Symbol),
    /// `call/N` of a goal known only at run time, which is the first argument.
    Variable,
}

impl Callee {
    pub fn defined(self) -> Option<PredId> {
        if let Callee::Defined(id) = self { Some(id) } else { None }
    }
}
