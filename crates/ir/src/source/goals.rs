//! The goals of a clause or directive, as far as they can be told before names are resolved.

use hornflow_syntax::{Symbol, Term, TermKind};

use crate::builtins::{Builtin, BuiltinId, Construct, Usage};
use crate::front::prolog::{ClauseForm, WrittenClause, directive_goal};
use crate::refs::Form;
use crate::source::project::Language;

/// A goal that is no control construct.
#[derive(Clone, Copy)]
pub(super) struct Goal<'t> {
    /// With its qualifiers.
    pub written: Term<'t>,
    pub term: Term<'t>,
    pub row: Option<&'static Builtin>,
    /// It stands in a disjunction or an if-then-else.
    pub in_branch: bool,
}

impl Goal<'_> {
    /// Whether it may load a file or change a search path. Few goals do.
    #[inline]
    pub fn may_load(self) -> bool {
        use Usage::{Clause, Files, Goal, Pattern};
        self.row.is_some_and(|row| matches!(row.usage(0), Files | Goal(1) | Clause | Pattern))
            || self.term.name() == Symbol::LIST_CELL && self.term.arity() == 2
    }
}

/// Visits the goals of an item in text order, and those in the meta-arguments of built-ins.
pub(super) fn each_goal<'t>(item: Term<'t>, visit: &mut dyn FnMut(Goal<'t>)) {
    if let Some(goal) = directive_goal(item) {
        return walk(goal, Usage::Goal(0), false, visit);
    }
    let clause = WrittenClause::of(item, Language::Prolog);
    let is_grammar = matches!(clause.form, ClauseForm::Grammar { .. });
    if let Some(body) = clause.body {
        walk(body, if is_grammar { Usage::Grammar } else { Usage::Goal(0) }, false, visit);
    }
}

fn walk<'t>(
    mut term: Term<'t>,
    mut usage: Usage,
    mut in_branch: bool,
    visit: &mut dyn FnMut(Goal<'t>),
) {
    let mut written = term;
    loop {
        term = match Form::of(term, usage) {
            Form::Qualified(_, inner) => {
                term = inner;
                continue;
            }
            Form::Conjunction(first, rest) => {
                walk(first, usage, in_branch, visit);
                rest
            }
            Form::Disjunction(first, rest) | Form::Conditional(first, rest) => {
                in_branch = true;
                walk(first, usage, in_branch, visit);
                rest
            }
            Form::Existential(_, inner) | Form::Lookahead(inner) => inner,
            Form::Embedded(Some(goal)) => {
                usage = Usage::Goal(0);
                goal
            }
            Form::Call if usage == Usage::Goal(0) => break,
            _ => return,
        };
        written = term;
    }
    let row = BuiltinId::find(term.name(), term.arity() as u32).map(BuiltinId::get);
    visit(Goal { written, term, row, in_branch });
    let Some(row) = row.filter(|row| row.meta.is_some()) else { return };
    for (position, arg) in term.args().enumerate() {
        match row.usage(position) {
            Usage::Goal(0) => walk(arg, usage, in_branch, visit),
            Usage::Goal(_) if is_lambda(arg) => walk(arg.arg(1), usage, in_branch, visit),
            _ => {}
        }
    }
}

fn is_lambda(closure: Term<'_>) -> bool {
    let row = || BuiltinId::find(closure.name(), 2).map(BuiltinId::get);
    closure.kind() == TermKind::Compound
        && closure.arity() == 2
        && row().is_some_and(|row| row.construct == Some(Construct::Lambda))
}
