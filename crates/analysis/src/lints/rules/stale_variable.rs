//! `stale-variable`: `S0` is used again where its successor `S1` was meant.

mod again;
mod candidate;
mod steps;

use hornflow_ir::Language;
use hornflow_ir::internal::model::GoalKind;
use hornflow_syntax::Edit;

use self::candidate::Candidate;
use self::candidate::Feature::{self, *};
use self::steps::{Step, Steps, Use};
use crate::lints::clauses::callee_in_words;
use crate::lints::context::Context;
use crate::lints::finding::Fix;
use crate::lints::odds::{Model, names};
use crate::lints::pass::Pass;
use crate::lints::variable_names::number;
use crate::lints::{Finding, Rule};

pub static MODEL: Model = Model::new("stale", || names("", Feature::ALL));

pub(in crate::lints) fn find<'c>(context: &'c Context<'_>) -> Pass<'c> {
    Pass::over_clauses(context, move |clause, findings| {
        if context.program.predicate(clause.predicate).language == Language::Mlp {
            return;
        }
        findings.extend(clause.sites().find_map(|site| again::finding(context, site)));
        let Some(steps) = steps::of(context.facts(), clause) else { return };
        let mut best = (0.0, None);
        for candidate in candidates(&steps).filter(|&it| !is_discarded(it)) {
            let mend = [(candidate.stale.term.span, candidate.new.term.span)];
            let odds = context.odds(&MODEL, clause, &mend, &candidate.features());
            let odds = if loses_step(context, candidate) { odds.max(f32::EPSILON) } else { odds };
            best = if odds > best.0 { (odds, Some(candidate)) } else { best };
        }
        findings.extend(best.1.map(|it| finding(context, it).doubted_if(is_often_meant(it))));
    })
}

fn candidates<'a>(clause: &'a Steps<'a>) -> impl Iterator<Item = Candidate<'a>> {
    const MOST: usize = 256;
    let made = clause.goals.iter().flat_map(|step| step.uses.iter().map(move |it| (step, it)));
    // `_State` is no step of a chain, nor is the tail in `Items1 = [Item|_Items2]`.
    let is_named = |maker: &Step<'_>, it: &Use<'_>| {
        let name = it.term.name.as_str();
        let is_taken_out = !it.is_whole && matches!(maker.site.goal.kind, GoalKind::Unify(_));
        !name.starts_with('_') || number(name).is_some() && !is_taken_out
    };
    let made = made.filter(move |(maker, it)| it.is_fresh && is_named(maker, it));
    let all = made.flat_map(move |(maker, new)| {
        let users = clause.goals.iter().filter(move |user| maker.site.reaches(user.site));
        users.flat_map(move |user| {
            let is_stale = move |it: &&Use<'_>| {
                let old = maker.find(it.term).filter(|old| old.is_version_of(new));
                !it.is_fresh && old.is_some_and(|old| !old.is_result || old.is_just_before(new))
            };
            let stale = user.uses.iter().filter(is_stale);
            stale.map(move |stale| Candidate { clause, maker, new, user, stale })
        })
    });
    all.take(MOST)
}

fn is_marked(candidate: Candidate<'_>) -> bool {
    candidate.new.term.name.as_str().starts_with('_')
}

/// `_S1` is the author's word that the value is of no use, unless a chain breaks there.
fn is_discarded(it: Candidate<'_>) -> bool {
    is_marked(it) && !(it.is(GoesOn) || it.is(GivesLast) || it.is(UserIsRecursive))
}

/// Whether a step is surely lost, whatever the weights say.
fn loses_step(context: &Context<'_>, it: Candidate<'_>) -> bool {
    // A recursion hands on the old value, although it ends by that value or gives it back.
    let stands_still = || {
        let own = || context.facts().parameters(it.user.site.caller())[it.stale.position];
        it.is(Unchanged) && it.is(MakerEvaluates) && (it.is(NoProgress) || own().is_tied)
    };
    // `eval(A, V, V1), eval(B, V, V2), V1 > V2` makes two values from one.
    let is_compared = || {
        let has_both = |step: &Step<'_>, result| {
            step.only_watches && step.find(result).is_some() && step.find(it.new.term).is_some()
        };
        let result = it.user.successor(it.stale);
        result.is_some_and(|result| it.clause.goals.iter().any(|step| has_both(step, result)))
    };
    (it.is(Threaded) && it.is(GoesOnInOrder) || stands_still())
        && it.is(NewOnlyWatched)
        && !(it.is(NewTested) || it.is(NewInOtherBranch) || it.is(OldIsSibling) || it.is(NewIsPart))
        && !is_compared()
}

/// A test makes no step of a chain, the parts of one term are no versions of each other, and one
/// branch may go on with the new value and another with the old.
fn is_often_meant(it: Candidate<'_>) -> bool {
    it.maker.site.is_tried
        || it.is(MakerIsCondition) && is_marked(it)
        || it.is(MakerUnifies) && it.is(NewIsPart)
        || it.is(NewInOtherBranch) && !it.is(SameResultInOtherBranch) && !it.is(UserIsRecursive)
}

fn finding(context: &Context<'_>, Candidate { new, user, stale, .. }: Candidate<'_>) -> Finding {
    let (site, stale, new) = (user.site, stale.term, new.term);
    let message = format!("`{}` is used again, and not its successor `{}`", stale.name, new.name);
    let subject = format!("call of {}", callee_in_words(context.program, site));
    let (place, made) = (site.place(stale.span), site.place(new.span));
    let name = new.name.as_str().trim_start_matches('_');
    let mut edits = vec![Edit::new(stale.span, name)];
    edits.extend((name != new.name.as_str()).then(|| Edit::new(new.span, name)));
    Finding::new(Rule::StaleVariable, site.caller(), place, subject, message)
        .about(new.name)
        .with_related(Some((made, "the successor")))
        .with_fix(Fix::suggested(format!("use `{name}`"), place.file, edits))
}
