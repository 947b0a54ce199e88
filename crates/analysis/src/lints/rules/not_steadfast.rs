//! `not-steadfast`: an output is bound before the cut, so a call with it bound takes a wrong clause.

use hornflow_ir::Mode;
use hornflow_ir::internal::model::{Clause, Definition, Expr, Goal, GoalKind, Place};
use hornflow_syntax::{Edit, Span};

use crate::lints::clauses::{CLAUSES_SEARCHED, argument_in_words, never_succeeds, occurs_in};
use crate::lints::context::Context;
use crate::lints::finding::Fix;
use crate::lints::pass::Pass;
use crate::lints::shape::Shape;
use crate::lints::{Finding, Rule};
use crate::words::indicator;

pub(in crate::lints) fn find<'c>(context: &'c Context<'_>) -> Pass<'c> {
    let (facts, program) = (context.facts(), context.program);
    Pass::over_predicates(move |id, predicate, findings| {
        let definition = &predicate.definition;
        let is_output = |&at: &usize| facts.direction(id, at) == Some(Mode::Out);
        let outputs: Vec<usize> =
            (0..predicate.visible_arity() as usize).filter(is_output).collect();
        if outputs.is_empty() || context.unseen.may_have_clauses(id) {
            return;
        }
        for (index, clause) in definition.clauses.iter().enumerate() {
            let goals = conjuncts(definition, clause);
            // The cut that `=>` stands for has the head's span, and matching binds nothing.
            let is_cut = |goal: &Goal| goal.kind == GoalKind::Cut && goal.span != clause.head_span;
            let Some(cut) = goals.iter().position(is_cut) else { continue };
            let head = definition.exprs(clause.head);
            let takes_over = |later: &Clause| {
                let pairs = head.iter().zip(definition.exprs(later.head)).enumerate();
                pairs
                    .filter(|(at, _)| !outputs.contains(at))
                    .all(|(_, (a, b))| Shape::of(a).overlaps(Shape::of(b)))
                    && !conjuncts(definition, later)
                        .iter()
                        .any(|goal| never_succeeds(program, goal))
            };
            let early = outputs
                .iter()
                .find_map(|&at| Some((at, early_binding(definition, head, &goals[..cut], at)?)));
            let mut later = definition.clauses[index + 1..].iter().take(CLAUSES_SEARCHED);
            let Some(((position, span), later)) = early.zip(later.find(|it| takes_over(it))) else {
                continue;
            };
            let (argument, name) = (argument_in_words(predicate, position), indicator(predicate));
            let message = format!(
                "{argument} of {name} is bound before the cut, so a call with another value there skips the cut"
            );
            let (place, subject) =
                (Place { file: clause.file, span }, format!("argument {}", position + 1));
            let fix =
                (span == head[position].span).then(|| fix(context, clause, span, goals[cut].span));
            let related =
                (Place { file: later.file, span: later.head_span }, "and takes this clause");
            let finding = Finding::new(Rule::NotSteadfast, id, place, subject, message);
            findings.push(finding.with_related(Some(related)).with_fix(fix.flatten()));
        }
    })
}

fn conjuncts<'p>(definition: &'p Definition, clause: &'p Clause) -> &'p [Goal] {
    match clause.body.kind {
        GoalKind::And => definition.goals(clause.body.children),
        _ => std::slice::from_ref(&clause.body),
    }
}

/// Where the head, or a unification in the guard, gives an output its value.
fn early_binding(
    definition: &Definition,
    head: &[Expr],
    guard: &[Goal],
    position: usize,
) -> Option<Span> {
    let Some(variable) = head[position].variable() else { return Some(head[position].span) };
    let is_tied = [&head[..position], &head[position + 1..]]
        .iter()
        .any(|it| occurs_in(definition, variable, it));
    let binds = |goal: &&Goal| {
        matches!(goal.kind, GoalKind::Unify(_))
            && definition.exprs(goal.args)[0].variable() == Some(variable)
    };
    is_tied
        .then_some(head[position].span)
        .or_else(|| guard.iter().find(binds).map(|goal| goal.span))
}

/// Puts a new variable in the head, and unifies it after the cut.
fn fix(context: &Context<'_>, clause: &Clause, argument: Span, cut: Span) -> Option<Fix> {
    let file = context.program.project.file(clause.file);
    let item = &file.items[clause.item as usize];
    let (text, value) = (file.source.slice(item.span), file.source.slice(argument));
    let name = ["Result", "Output", "Answer"].into_iter().find(|name| !text.contains(name))?;
    let value = if value.contains([' ', '=', ':', ';']) && !value.ends_with(']') {
        format!("({value})")
    } else {
        value.to_owned()
    };
    let goal = format!("{name} = {value}");
    let goal = if file.term(item).is("-->", 2) { format!("{{ {goal} }}") } else { goal };
    let edits = vec![Edit::new(argument, name), Edit::new(cut, format!("!, {goal}"))];
    Some(Fix::suggested("bind the output after the cut".to_owned(), clause.file, edits))
}
