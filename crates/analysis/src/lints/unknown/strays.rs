//! Clauses that nothing calls, as a slip in their name or arity keeps them from their predicate.

use hornflow_ir::internal::model::{Clause, PredId, Predicate, PredicateKind};
use hornflow_ir::internal::refs::ReferenceKind;

use super::kin::is_own_name;
use crate::lints::clauses::has_unchecked_modes;
use crate::lints::context::Context;
use crate::lints::pass::Pass;
use crate::lints::{Finding, Rule};
use crate::words::indicator;

/// How many predicates before and after a misspelt one are asked whether it is theirs.
const NEAR: usize = 4;

/// How many clauses away those of its predicate may stand.
const AROUND: u32 = 32;

/// `rule` is one of the two for unknown names.
pub fn find<'c>(context: &'c Context<'_>, rule: Rule) -> Pass<'c> {
    let program = context.program;
    Pass::over_predicates(move |id, stray, findings| {
        let is_alone = stray.definition.clauses.len() == 1 && !stray.exported;
        if !is_alone
            || !has_unchecked_modes(stray)
            || stray.kind == PredicateKind::Directives
            || !is_unused(context, id)
        {
            return;
        }
        let is_home = |&other: &PredId| {
            let home = program.predicate(other);
            home.module == stray.module
                && !(home.multifile
                    && home.definition.clauses.len() < 3
                    && rule == Rule::WrongArity)
                && stands_among(context, id, other)
                && (home.exported || !is_unused(context, other))
        };
        let home = match rule {
            Rule::WrongArity => {
                let near = program
                    .refs()
                    .namesakes
                    .named(stray.name)
                    .filter(|it| it.0.abs_diff(stray.arity) == 1);
                near.flat_map(|it| it.1).copied().find(is_home)
            }
            _ => {
                let end = program.predicates.len().min(id.index() + NEAR + 1);
                let near = (id.index().saturating_sub(NEAR)..end).map(PredId::new);
                near.filter(|&it| is_misspelt(stray, program.predicate(it))).find(is_home)
            }
        };
        let Some(home) = home.map(|it| program.predicate(it)) else {
            return;
        };

        let (own, other) = (indicator(stray), indicator(home));
        let message =
            format!("nothing calls {own}, whose one clause stands among those of {other}");
        let finding = Finding::new(rule, id, stray.place, "stray clause", message);
        findings.push(finding.with_related(Some((home.place, "the other clauses"))));
    })
}

fn is_misspelt(stray: &Predicate, home: &Predicate) -> bool {
    const LETTERS_FOR_EACH_EDIT: usize = 6;
    let (one, other) = (stray.name.as_str(), home.name.as_str());
    let allowed = (other.len() / LETTERS_FOR_EACH_EDIT).min(2);
    stray.name != home.name
        && stray.arity == home.arity
        && one.len().abs_diff(other.len()) <= allowed
        && !is_own_name(one, other)
        && strsim::osa_distance(one, other) <= allowed
}

/// Whether a clause stands between two of another predicate, or is private and next to several.
fn stands_among(context: &Context<'_>, id: PredId, other: PredId) -> bool {
    let (stray, home) =
        (context.program.predicate(id), &context.program.predicate(other).definition);
    let own = &stray.definition.clauses[0];
    let is_next =
        home.clauses.iter().filter(|it| it.file == own.file && it.item.abs_diff(own.item) == 1);
    let calls = context.program.calls().get(id.0);
    let is_wrapper = calls.contains(&other.0);
    match is_next.count() {
        0 => {
            let is_around =
                |it: &&Clause| it.file == own.file && it.item.abs_diff(own.item) < AROUND;
            stray.name == context.program.predicate(other).name
                && !own.is_fact()
                && !is_wrapper
                && home.clauses.iter().filter(is_around).count() > 2
                && home.clauses[0].item < own.item
        }
        1 => {
            // A clause that only raises an error ends a predicate, and is none by itself.
            let is_last = || home.clauses.last().is_some_and(|it| it.item + 1 == own.item);
            let is_case = home.clauses.len() > 2
                || stray.never_succeeds
                || stray.name == context.program.predicate(other).name
                    && own.is_fact()
                    && is_last();
            // A recursion of one clause lacks the other as its end.
            let is_recursive = calls.contains(&id.0);
            !is_wrapper && (is_recursive || !stray.is_public() && is_case)
        }
        // A predicate with no arguments that calls the other is a way to start it.
        _ => stray.arity > 0 || !is_wrapper,
    }
}

pub(super) fn is_unused(context: &Context<'_>, id: PredId) -> bool {
    let program = context.program;
    program.refs().to(id).all(|it| it.kind == ReferenceKind::Head || it.caller == Some(id))
        && !context.unseen.may_have_clauses(id)
        && !context.is_entry_point(id)
        && program.resolver().hook(id).is_none()
}
