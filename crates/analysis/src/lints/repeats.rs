//! Findings that repeat one cause in a file are told once, or not at all where they show a habit.

use hashbrown::HashMap;
use hornflow_ir::internal::model::PredId;
use hornflow_syntax::Symbol;

use super::Finding;
use super::context::Context;
use crate::words::in_words;

/// So many findings with one cause in a file are a habit, where the cause may be one.
const HABIT: usize = 3;

/// What several findings of one rule may have in common, besides all their words.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Cause {
    /// The predicate lacks a clause.
    MissingClause(PredId),
    /// Predicates were given so many more arguments than their templates list.
    AddedArguments(isize),
    /// The clause with this index has data where goals belong.
    VariableGoals(u32),
    /// The list of exports is out of date.
    Exports,
    /// This module is taken to be visible in full.
    Module(Symbol),
    /// Strings are taken for lists of codes, as they are under another flag.
    StringsAsCodes,
    /// Templates have C's directives, as they may in GNU Prolog.
    PercentDirectives,
    /// A predicate only calls itself, as one does that stands in for a built-in.
    StandIn,
    /// Clauses that were copied from each other have no use for a variable.
    SpareVariable(Symbol),
    /// What is written there, such as a template or the name of an argument.
    Text(String),
}

impl Cause {
    /// Whether working code may have it throughout, as it does if it is written for another system.
    fn may_be_habit(&self) -> bool {
        matches!(
            self,
            Cause::StringsAsCodes
                | Cause::PercentDirectives
                | Cause::StandIn
                | Cause::SpareVariable(_)
        )
    }
}

/// Keeps the first finding of each cause in a file, which names the lines of the others.
/// `findings` are in text order.
pub(super) fn merge(context: &Context<'_>, findings: &mut Vec<Finding>) {
    let mut groups = HashMap::<_, Vec<usize>>::new();
    for (index, it) in findings.iter().enumerate() {
        // Like slips that each have their own mend are not one cause.
        let has_own_mend = it.cause.is_none() && it.fix().is_some();
        if !context.options.is_named(it.rule) && !has_own_mend {
            // A variable's name means nothing outside its predicate.
            let scope = it.variable.map(|_| it.predicate);
            let cause = it.cause.as_ref().ok_or((&it.subject, &it.message, scope));
            groups.entry((it.place.file, it.rule, cause)).or_default().push(index);
        }
    }
    let groups: Vec<_> = groups.into_values().filter(|group| group.len() > 1).collect();
    let mut is_kept = vec![true; findings.len()];
    for group in groups {
        let source = &context.program.project.file(findings[group[0]].place.file).source;
        let line = |&at: &usize| source.line(findings[at].place.span.start());
        let mut lines: Vec<_> = group.iter().map(line).collect();
        lines.dedup();
        let first = &mut findings[group[0]];
        let is_habit =
            group.len() >= HABIT && first.cause.as_ref().is_some_and(Cause::may_be_habit);
        if context.options.lists_repeats && !is_habit {
            continue;
        }
        group[usize::from(!is_habit)..].iter().for_each(|&at| is_kept[at] = false);
        if let [_, others @ ..] = &lines[..]
            && !others.is_empty()
        {
            let (noun, numbers) = (if others.len() == 1 { "line" } else { "lines" }, others.iter());
            let numbers: Vec<_> = numbers.map(u32::to_string).collect();
            first.message += &format!(" (likewise on {noun} {})", in_words(&numbers, "and"));
        }
    }
    let mut is_kept = is_kept.into_iter();
    findings.retain(|_| is_kept.next() == Some(true));
}
