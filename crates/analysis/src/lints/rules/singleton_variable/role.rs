//! What the place of a singleton does with a value.

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::Usage;
use hornflow_ir::internal::model::{Clause, GoalKind, Predicate, PredicateKind};
use hornflow_syntax::Span;

use crate::lints::clauses::{never_succeeds, only_complains};
use crate::lints::context::Context;
use crate::lints::facts::{Argument, Binding, ClauseFacts, Site, Target};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// It is an input of a call, or is asserted.
    Needed,
    /// It is a whole output of the head.
    Owed,
    /// It is part of an output of the head, or of a term that is handed to a call.
    Built,
    /// It is all or part of an input of the head.
    Given,
    /// It is a whole result of a goal.
    Dropped,
    /// It is part of a pattern, or nothing is known.
    Other,
}

impl Role {
    pub fn of(context: &Context<'_>, clause: &ClauseFacts<'_>, variable: Span) -> Role {
        let position =
            |all: &[Argument<'_>]| all.iter().position(|it| it.term.span.contains(variable));
        if context.program.predicate(clause.predicate).kind == PredicateKind::Directives {
            return Role::Other;
        }
        if let Some(at) = position(clause.head()) {
            return in_head(context, clause, at, clause.head()[at].term.span == variable);
        }
        // Of the lists that `maplist/3` or its kin walks, the first is given.
        let walks = || clause.sites().filter(|it| matches!(it.goal.kind, GoalKind::Element(_)));
        let walk = walks().find(|it| it.arguments()[0].term.span == variable);
        if let Some(own) = walk
            && walks()
                .find(|it| it.goal.span == own.goal.span)
                .is_some_and(|it| it.index == own.index)
        {
            return Role::Needed;
        }
        // A closure or a goal may be an argument of another goal.
        let having = clause.sites().filter_map(|site| Some((site, position(site.arguments())?)));
        let innermost =
            having.min_by_key(|(site, at)| site.arguments()[*at].term.span.range().len());
        innermost.map_or(Role::Other, |(site, at)| {
            in_goal(context, site, at, site.arguments()[at].term.span == variable)
        })
    }

    pub fn lacks_value(self) -> bool {
        matches!(self, Role::Needed | Role::Owed | Role::Built)
    }
}

fn in_head(context: &Context<'_>, clause: &ClauseFacts<'_>, at: usize, is_whole: bool) -> Role {
    let (program, body) = (context.program, &clause.written.body);
    if context.facts().direction(clause.predicate, at) != Some(Mode::Out) {
        return Role::Given;
    }
    let last = clause.definition.goals(body.children).last().filter(|_| body.kind == GoalKind::And);
    match is_whole {
        _ if never_succeeds(program, last.unwrap_or(body)) => Role::Other,
        _ if only_complains(program, clause.definition, body) => Role::Other,
        true => Role::Owed,
        false => Role::Built,
    }
}

fn in_goal(context: &Context<'_>, site: Site<'_>, at: usize, is_whole: bool) -> Role {
    let facts = context.facts();
    if let (GoalKind::Unify(_), [left, right]) = (site.goal.kind, site.arguments()) {
        let other = if at == 0 { right } else { left };
        let is_result =
            other.term.variable().is_some() && facts.passed(site, other) == Some(Mode::Out);
        return match (is_result, is_whole) {
            // A new term may be a pattern for a later goal.
            (true, _) if other.binding == Binding::Free => Role::Other,
            (true, true) => Role::Owed,
            (true, false) => Role::Built,
            (false, true) => Role::Dropped,
            (false, false) => Role::Other,
        };
    }
    if site.row().is_some_and(|row| row.usage(at) == Usage::Clause) {
        // A rule that is asserted has variables of its own.
        let (definition, mut term) = (site.clause.definition, site.arguments()[at].term);
        while let (":", [_, inner]) = (term.name.as_str(), definition.exprs(term.args())) {
            term = inner;
        }
        return if term.name.as_str() == ":-" { Role::Other } else { Role::Needed };
    }
    match (is_input(context, site, at), is_whole) {
        (true, true) if !site.is_tried => Role::Needed,
        (true, _) => Role::Built,
        (false, true) => Role::Dropped,
        (false, false) if site.arguments()[at].term.functor().is_list_cell() => {
            let usual = site.target.and_then(|it| facts.wanted(it, at).usual);
            if usual == Some(Mode::In) { Role::Built } else { Role::Other }
        }
        (false, false) => Role::Other,
    }
}

/// Whether the callee reads a position and no other call leaves it free, or all of several calls
/// bind it and the callee is no table to look things up in.
pub(super) fn is_input(context: &Context<'_>, site: Site<'_>, at: usize) -> bool {
    let (facts, Some(target)) = (context.facts(), site.target) else { return false };
    let [bound, free] = facts.other_calls(site, at);
    let is_table = || match target {
        Target::Own(id) => context.program.predicate(id).definition.goals.is_empty(),
        Target::Row(_) => false,
    };
    let is_read = facts.wanted(target, at).direction.map(|it| it == Mode::In);
    free <= bound / 4 && is_read.unwrap_or_else(|| bound > 1 && free == 0 && !is_table())
}

/// Whether a variable is in a fact or a directive, is a whole argument of one clause among several, or is the
/// last argument of a call.
pub(super) fn is_often_ignored(predicate: &Predicate, clause: &Clause, variable: Span) -> bool {
    let definition = &predicate.definition;
    let (mut is_fact, mut is_result) = (true, false);
    definition.each_goal(&clause.body, &mut |goal| {
        let last = definition.exprs(goal.args).last();
        is_fact &= goal.kind == GoalKind::And;
        is_result |=
            matches!(goal.kind, GoalKind::Call(_)) && last.is_some_and(|it| it.span == variable);
    });
    let is_argument = definition.exprs(clause.head).iter().any(|it| it.span == variable);
    is_fact
        || is_result
        || predicate.kind == PredicateKind::Directives
        || is_argument && definition.clauses.len() > 1
}
