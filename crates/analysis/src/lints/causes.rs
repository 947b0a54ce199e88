//! One cause gives one finding: those that only follow from another are dropped.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::Program;
use hornflow_ir::internal::model::{FileId, PredId};

use super::{Finding, Rule};

/// Findings further apart than this, in one predicate, are taken to have different causes.
const NEAR: usize = 32;

/// `findings` are in text order.
pub(super) fn drop_consequences(program: &Program, findings: &mut Vec<Finding>) {
    let mut by_predicate = HashMap::<PredId, Vec<usize>>::new();
    for (index, finding) in findings.iter().enumerate() {
        by_predicate.entry(finding.predicate).or_default().push(index);
    }
    let mut is_kept = vec![true; findings.len()];
    for own in by_predicate.values() {
        for (nth, &effect) in own.iter().enumerate() {
            let near = &own[nth.saturating_sub(NEAR)..own.len().min(nth + NEAR)];
            let mut causes = near.iter().filter(|&&cause| cause != effect);
            is_kept[effect] =
                !causes.any(|&cause| explains(program, &findings[cause], &findings[effect]));
        }
    }
    // A swapped call makes its callee's modes look wrong.
    let swaps = findings.iter().filter(|it| it.rule == Rule::SwappedArguments);
    let miscalled: HashSet<_> = swaps.filter_map(|it| Some(it.related()?.0)).collect();
    let is_miscalled = |it: &Finding| {
        it.rule == Rule::ContradictedMode
            && miscalled.contains(&program.predicate(it.predicate).place)
    };
    let mut is_kept = is_kept.into_iter();
    findings.retain(|it| is_kept.next() == Some(true) && !is_miscalled(it));
}

/// The file and the index of the clause that a finding stands in.
fn clause(program: &Program, finding: &Finding) -> (FileId, usize) {
    let (file, start) = (finding.place.file, finding.place.span.start());
    (file, program.project.file(file).item_at(start))
}

fn explains(program: &Program, cause: &Finding, effect: &Finding) -> bool {
    use Rule::*;
    let same_clause = || clause(program, cause) == clause(program, effect);
    let same_variable =
        || cause.variable.is_some() && cause.variable == effect.variable && same_clause();
    let line =
        |it: &Finding| program.project.file(it.place.file).source.line(it.place.span.start());
    match (cause.rule, effect.rule) {
        (NeverSucceeds, UnusedArgument | UnboundOutput) => true,
        (WrongArity, ImpossibleCall) => same_clause(),
        (SwappedArguments, StaleVariable | ImpossibleCall | ContradictedMode | FormatArguments) => {
            same_clause()
        }
        // A wrong goal leaves wrong bindings and shapes for those that follow.
        (SwappedArguments, UnboundInput) => {
            same_clause() && cause.place.span.start() <= effect.place.span.start()
        }
        (SwappedArguments, SwappedArguments) => {
            same_clause()
                && cause.place < effect.place
                && cause.subject != effect.subject
                && effect.is_later_kind()
        }
        (UnboundInput, SwappedArguments) => {
            same_clause()
                && cause.place.span.end() <= effect.place.span.start()
                && effect.is_later_kind()
        }
        (FormatArguments, UnboundInput) => same_clause() && line(cause) == line(effect),
        (UnboundInput, ImpossibleCall) => same_clause() && cause.place <= effect.place,
        (UnboundInput | ImpossibleCall | StaleVariable | UnboundOutput, SingletonVariable) => {
            same_variable()
        }
        // A misspelt variable leaves the one that was meant unused or unbound.
        (SingletonVariable, UnusedArgument) => same_clause(),
        (StaleVariable | SwappedArguments, UnusedArgument) => true,
        _ => false,
    }
}
