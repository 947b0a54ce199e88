//! The colours of terms and goals. None depends on the name of a variable or a static predicate.

use hornflow_domain::canonical::mix64;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{
    CLOSURE, Callee, Definition, Expr, Goal, GoalKind, Unification,
};
use hornflow_syntax::TermKind;

/// A constant, or the functor of a term.
#[inline]
pub(super) fn functor(expr: &Expr) -> u64 {
    let kind = match expr.kind {
        TermKind::Number => 1,
        TermKind::String => 2,
        TermKind::EmptyList => 3,
        TermKind::Compound => 4,
        _ => 0,
    };
    mix64(expr.name.stable_hash(), u64::from(expr.arity) << 8 | kind)
}

/// Whether the order of a term's arguments means anything.
#[inline]
pub(super) fn is_ordered_term(expr: &Expr) -> bool {
    expr.name.as_str() != CLOSURE
}

/// Whether the order of a goal's terms means anything.
pub(super) fn is_ordered_goal(kind: GoalKind) -> bool {
    !matches!(
        kind,
        GoalKind::Unify(Unification::Any | Unification::Test)
            | GoalKind::Closure { .. }
            | GoalKind::Scope(_)
    )
}

/// A goal without its terms and subgoals. A call goes by its callee's name.
pub(super) fn goal(program: &Program, kind: GoalKind) -> u64 {
    let (tag, detail) = match kind {
        GoalKind::And => (1, 0),
        GoalKind::Or => (2, 0),
        GoalKind::IfThenElse => (3, 0),
        GoalKind::Not => (4, 0),
        GoalKind::Cut => (5, 0),
        GoalKind::Unify(Unification::Any) => (6, 0),
        GoalKind::Unify(Unification::Deconstruct) => (7, 0),
        GoalKind::Unify(Unification::Construct) => (8, 0),
        GoalKind::Unify(Unification::Assign) => (9, 0),
        GoalKind::Unify(Unification::Test) => (10, 0),
        GoalKind::Call(Callee::Variable) => (11, 0),
        GoalKind::Call(callee) => (12, program.callee_name(callee).stable_hash()),
        GoalKind::Closure { supplied } => (13, supplied.into()),
        GoalKind::Element(row) => (14, row.get().name.stable_hash()),
        GoalKind::Wrap(name) => (15, name.stable_hash()),
        GoalKind::Scope(name) => (16, name.stable_hash()),
        GoalKind::Receive => (17, 0),
    };
    mix64(tag, detail)
}

/// The subgoals, each with a role. Those with the same role may change places: the branches of a
/// disjunction, and the goals of a conjunction that no cut separates.
pub(super) fn subgoals<'a>(
    definition: &'a Definition,
    goal: &Goal,
) -> impl Iterator<Item = (u64, &'a Goal)> {
    let (kind, mut role) = (goal.kind, 0);
    definition.goals(goal.children).iter().map(move |child| {
        let is_cut = kind == GoalKind::And && child.kind == GoalKind::Cut;
        role += u64::from(is_cut || kind == GoalKind::IfThenElse);
        (role, child)
    })
}
