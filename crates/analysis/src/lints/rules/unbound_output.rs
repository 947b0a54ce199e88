//! `unbound-output`: some way through a clause never mentions an output.

use hashbrown::HashSet;
use hornflow_ir::internal::builtins::{BuiltinId, Construct, Trait};
use hornflow_ir::internal::model::{
    ArgMode, Callee, Clause, Definition, Expr, Goal, GoalKind, Place, PredId, Variable,
};
use hornflow_ir::{Mode, Program};
use hornflow_syntax::{Span, TermKind};

use crate::lints::clauses::{
    CLAUSES_SEARCHED, argument_in_words, calls, declared_mode, declared_place, has_unchecked_modes,
    head_occurrences, misordered_template, never_succeeds, occurs_in, only_complains,
};
use crate::lints::context::Context;
use crate::lints::facts::{ClauseFacts, Site, Target};
use crate::lints::finding::mark_as;
use crate::lints::{Finding, Rule};
use crate::words::indicator;

pub(in crate::lints) fn find(context: &Context<'_>) -> Vec<Finding> {
    let program = context.program;
    let (facts, tested) = (context.facts(), tested_results(context));
    let reports_all = context.options.is_named(Rule::UnboundOutput);
    context.for_each_predicate(|id, predicate, findings| {
        if !has_unchecked_modes(predicate)
            || predicate.dynamic
            || context.unseen.is_expanded(id)
            || misordered_template(predicate).is_some()
        {
            return;
        }
        for position in 0..predicate.visible_arity() as usize {
            let is_declared = declared_mode(predicate, position) == Some(ArgMode::Out);
            let is_inferred = predicate.declarations.is_empty()
                && !predicate.multifile
                && facts.direction(id, position) == Some(Mode::Out)
                && !facts.parameters(id)[position].is_read;
            if !reports_all && (predicate.multifile || tested.contains(&(id, position))) {
                continue;
            }
            if is_declared || is_inferred && gives_value(program, &predicate.definition, position) {
                check_output(context, id, position, is_declared, findings);
            }
        }
        if !reports_all {
            findings.sort_by_key(|finding| finding.place);
            findings.dedup_by_key(|finding| finding.place);
        }
    })
}

/// The outputs of which some caller asks whether they were bound, as it would of a flag.
fn tested_results(context: &Context<'_>) -> HashSet<(PredId, usize)> {
    let is_test = |site: &Site<'_>| {
        site.row().is_some_and(|row| {
            let compares = row.modes.first().is_some_and(|it| **it == [ArgMode::Inspected; 2]);
            row.is(Trait::TestsBinding) || row.is(Trait::Pure) && compares
        })
    };
    let mut found = HashSet::new();
    for test in context.facts().all_clauses().flat_map(ClauseFacts::sites).filter(is_test) {
        let Some(variable) = test.arguments()[0].term.variable() else { continue };
        for site in (0..test.index).rev().take(CLAUSES_SEARCHED).map(|at| test.clause.site(at)) {
            let position = site.arguments().iter().position(|it| it.term.variable() == Some(variable));
            if let (Some(Target::Own(id)), Some(position)) = (site.target, position) {
                found.insert((id, position));
            }
        }
    }
    found
}

/// Whether some clause plainly binds an argument. A variable that is only ever put into terms, as
/// in code that writes code, is inferred to be an output too.
fn gives_value(program: &Program, definition: &Definition, position: usize) -> bool {
    definition.clauses.iter().any(|clause| {
        let Some(variable) = definition.exprs(clause.head)[position].variable() else {
            return true;
        };
        let mut gives = head_occurrences(definition, clause)[variable.index()] > 1;
        definition.each_goal(&clause.body, &mut |goal| {
            let args = definition.exprs(goal.args);
            gives |=
                (0..args.len()).filter(|&at| args[at].variable() == Some(variable)).any(|at| {
                    match goal.kind {
                        GoalKind::Unify(_) => at == 0 || args[0].variable().is_none(),
                        GoalKind::Call(Callee::Builtin(id)) => {
                            id.get().modes.first().is_some_and(|usual| usual[at] == ArgMode::Out)
                        }
                        GoalKind::Call(Callee::Defined(id)) => {
                            declared_mode(program.predicate(id), at) == Some(ArgMode::Out)
                        }
                        _ => false,
                    }
                });
        });
        gives
    })
}

fn check_output(
    context: &Context<'_>,
    id: PredId,
    position: usize,
    is_declared: bool,
    findings: &mut Vec<Finding>,
) {
    let (program, reports_all) = (context.program, context.options.is_named(Rule::UnboundOutput));
    let predicate = program.predicate(id);
    let definition = &predicate.definition;
    for clause in &definition.clauses {
        let arg = definition.exprs(clause.head)[position];
        let Some(variable) =
            arg.variable().filter(|_| !only_complains(program, definition, &clause.body))
        else {
            continue;
        };
        // `_` is the author's word that the argument is no concern here.
        if !(is_declared && reports_all) && arg.name.as_str().starts_with('_')
            || head_occurrences(definition, clause)[variable.index()] > 1
        {
            continue;
        }
        let Binding::Missing(branch) =
            (Search { program, definition, variable }).binding(&clause.body)
        else {
            continue;
        };
        if !reports_all && tells_caller(context, id, clause, branch) {
            continue;
        }
        let (span, culprit) = branch.map_or((arg.span, "clause"), |span| (span, "branch"));
        let argument = argument_in_words(predicate, position);
        let message =
            format!("this {culprit} never binds {argument}, an output of {}", indicator(predicate));
        let (place, subject) =
            (Place { file: clause.file, span }, format!("argument {}", position + 1));
        let declared = declared_place(predicate, position);
        let mut has_idle_goal = false;
        definition.each_goal(&clause.body, &mut |goal| has_idle_goal |= is_idle(definition, goal));
        findings.push(
            Finding::new(Rule::UnboundOutput, id, place, subject, message)
                .about(arg.name)
                .with_related(declared.map(|place| (place, "declared as an output")))
                .with_fix(declared.and_then(|place| mark_as(program, place, '?')))
                .of_later_kind(has_idle_goal || !is_declared),
        );
        // By default, the first finding stands for the other clauses.
        if !reports_all {
            return;
        }
    }
}

/// Whether a clause or its branch gives another output an atom, such as `not_modified`, from which
/// the caller can tell that this one has no value.
fn tells_caller(context: &Context<'_>, id: PredId, clause: &Clause, branch: Option<Span>) -> bool {
    let definition = &context.program.predicate(id).definition;
    let is_output =
        |(at, _): &(usize, &Expr)| context.facts().direction(id, *at) == Some(Mode::Out);
    let mut outputs = definition.exprs(clause.head).iter().enumerate().filter(is_output);
    outputs.any(|(_, output)| {
        let mut tells = output.kind == TermKind::Atom;
        definition.each_goal(&clause.body, &mut |goal| {
            if let (GoalKind::Unify(_), [left, right]) = (goal.kind, definition.exprs(goal.args)) {
                let is_own = left.variable().is_some() && left.variable() == output.variable();
                tells |= is_own
                    && right.kind == TermKind::Atom
                    && branch.is_none_or(|it| it.contains(goal.span));
            }
        });
        tells
    })
}

/// Whether a goal is `X = X`.
fn is_idle(definition: &Definition, goal: &Goal) -> bool {
    matches!((goal.kind, definition.exprs(goal.args)), (GoalKind::Unify(_), [left, right])
        if left.variable().is_some() && left.variable() == right.variable())
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Binding {
    /// Every way through the goal may bind the variable, or fails.
    Present,
    /// With the branch that leaves it out, where another has it.
    Missing(Option<Span>),
}

struct Search<'a> {
    program: &'a Program,
    definition: &'a Definition,
    variable: Variable,
}

impl Search<'_> {
    fn binding(&self, goal: &Goal) -> Binding {
        let children = self.definition.goals(goal.children);
        match goal.kind {
            _ if never_succeeds(self.program, goal) => Binding::Present,
            // What follows a `catch` or `ignore` is written knowing that the goal may not have ended.
            GoalKind::Wrap(name)
                if BuiltinId::named(name).any(|row| {
                    matches!(row.get().construct, Some(Construct::Catch | Construct::Ignore))
                }) && self.is_mentioned(goal) =>
            {
                Binding::Present
            }
            GoalKind::And | GoalKind::Wrap(_) => self.all_of(children),
            GoalKind::IfThenElse if self.asks_if_bound(&children[0]) => Binding::Present,
            GoalKind::Or => self.one_of(children.iter().map(std::slice::from_ref)),
            GoalKind::IfThenElse => self.one_of([&children[..2], &children[2..]].into_iter()),
            GoalKind::Not | GoalKind::Cut => Binding::Missing(None),
            // A goal that is handed in may share the variable.
            GoalKind::Call(Callee::Variable) => Binding::Present,
            _ if self.may_bind(goal) => Binding::Present,
            _ => self.all_of(children),
        }
    }

    fn may_bind(&self, goal: &Goal) -> bool {
        let args = self.definition.exprs(goal.args);
        !calls(goal, Trait::Prints)
            && !is_idle(self.definition, goal)
            && occurs_in(self.definition, self.variable, args)
    }

    fn asks_if_bound(&self, goal: &Goal) -> bool {
        calls(goal, Trait::TestsBinding) && self.may_bind(goal)
            || self.definition.goals(goal.children).iter().any(|child| self.asks_if_bound(child))
    }

    fn all_of(&self, goals: &[Goal]) -> Binding {
        let mut branch = None;
        for goal in goals {
            match self.binding(goal) {
                Binding::Present => return Binding::Present,
                // Two choices that each bind it may well cover all cases between them.
                Binding::Missing(Some(_)) if branch.is_some() => return Binding::Present,
                Binding::Missing(inner) => branch = branch.or(inner),
            }
        }
        Binding::Missing(branch)
    }

    fn one_of<'g>(&self, branches: impl Iterator<Item = &'g [Goal]> + Clone) -> Binding {
        let outcomes = branches
            .clone()
            .filter(|branch| {
                !branch
                    .last()
                    .is_some_and(|last| only_complains(self.program, self.definition, last))
            })
            .map(|branch| (self.all_of(branch), branch));
        let Some((Binding::Missing(inner), branch)) =
            outcomes.into_iter().find(|(binding, _)| *binding != Binding::Present)
        else {
            return Binding::Present;
        };
        let own = branch.last().map(|goal| goal.span);
        Binding::Missing(
            inner
                .or_else(|| own.filter(|_| branches.flatten().any(|goal| self.is_mentioned(goal)))),
        )
    }

    fn is_mentioned(&self, goal: &Goal) -> bool {
        self.may_bind(goal)
            || self.definition.goals(goal.children).iter().any(|child| self.is_mentioned(child))
    }
}
