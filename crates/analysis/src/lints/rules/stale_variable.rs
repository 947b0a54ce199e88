//! `stale-variable`: `S0` is used again where its successor `S1` was meant.

mod again;
mod steps;

use hornflow_ir::Language;
use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{Expr, GoalKind};
use hornflow_syntax::Edit;

use self::steps::{Step, Use};
use crate::lints::clauses::callee_in_words;
use crate::lints::context::Context;
use crate::lints::facts::ClauseFacts;
use crate::lints::finding::Fix;
use crate::lints::odds::{Features, Model, features, names};
use crate::lints::pass::Pass;
use crate::lints::variable_names::number;
use crate::lints::{Finding, Rule};

pub static MODEL: Model = Model::new("stale", || names("", Feature::ALL));

features! {
    /// The maker is the goal that has the old variable and binds the new one. The user has the old one again.
    Feature {
        Always,
        /// No goal but its makers has the new variable.
        NewUnused,
        /// None has it on any way through the user.
        NewUnusedHere,
        /// Some do, but only look at it.
        NewOnlyWatched,
        NewInUser,
        NewUsedLater,
        /// A goal between the two makes a further version of it.
        NewWentOn,
        /// A goal between the two tests it, or another result of the maker.
        NewTested,
        NewInOtherBranch,
        /// There it gives the same version that the user gives.
        SameResultInOtherBranch,
        NewHasSeveralMakers,
        NewIsPart,
        OldIsPart,
        /// The maker binds the old variable too.
        OldIsSibling,
        OldInHead,
        OldTwiceInUser,
        OldUsedBetween,
        OldUsedLater,
        /// The head has the first and the last version.
        Threaded,
        /// The user makes another version.
        GoesOn,
        /// That version comes after the new one, by its number.
        GoesOnInOrder,
        /// It is the last one, which the head has.
        GivesLast,
        /// The user is a recursive call that hands the old variable back unchanged.
        Unchanged,
        /// It hands on unchanged all that the head has as a plain variable, and takes nothing apart.
        NoProgress,
        UserIsRecursive,
        UserUnifies,
        UserWatches,
        MakerUnifies,
        MakerEvaluates,
        MakerIsCondition,
        SameCallee,
        /// The user is the next goal with any version.
        Next,
    }
}

pub(in crate::lints) fn find<'c>(context: &'c Context<'_>) -> Pass<'c> {
    Pass::over_clauses(context, move |clause, findings| {
        if context.program.predicate(clause.predicate).language == Language::Mlp {
            return;
        }
        findings.extend(clause.sites().find_map(|site| again::finding(context, site)));
        let Some((head, steps)) = steps::of(context.facts(), clause) else { return };
        findings.extend(Search { context, clause, head: &head, steps: &steps }.best());
    })
}

struct Search<'a, 'p> {
    context: &'a Context<'p>,
    clause: &'a ClauseFacts<'a>,
    head: &'a [Use<'a>],
    steps: &'a [Step<'a>],
}

#[derive(Clone, Copy)]
struct Candidate<'a> {
    maker: &'a Step<'a>,
    new: &'a Use<'a>,
    user: &'a Step<'a>,
    stale: &'a Use<'a>,
}

impl<'a> Search<'a, '_> {
    fn best(&self) -> Option<Finding> {
        let mut best: Option<(f32, Candidate<'a>)> = None;
        for candidate in self.candidates() {
            let mend = [(candidate.stale.term.span, candidate.new.term.span)];
            let features = self.features(candidate);
            let has = |feature: Feature| features.iter().any(|it| it.0 == feature as usize);
            // `_S1` is the author's word that the value is of no use, unless a chain breaks there.
            let is_chained =
                has(Feature::GoesOn) || has(Feature::GivesLast) || has(Feature::UserIsRecursive);
            if candidate.new.term.name.as_str().starts_with('_') && !is_chained {
                continue;
            }
            let needed = [Feature::Threaded, Feature::GoesOnInOrder, Feature::NewOnlyWatched];
            let doubts = [
                Feature::NewTested,
                Feature::NewInOtherBranch,
                Feature::OldIsSibling,
                Feature::NewIsPart,
            ];
            // A recursion hands on the old value, although it ends by that value or gives it back.
            let stands_still = || {
                let own = || {
                    self.context.facts().parameters(self.clause.predicate)[candidate.stale.position]
                };
                [Feature::Unchanged, Feature::NewOnlyWatched, Feature::MakerEvaluates]
                    .into_iter()
                    .all(has)
                    && (has(Feature::NoProgress) || own().is_tied)
            };
            // `eval(A, V, V1), eval(B, V, V2), V1 > V2` makes two values from one.
            let is_sibling = || {
                let result = Search::goes_on(candidate.user, candidate.stale);
                let has_both = |step: &Step<'_>, result| {
                    step.only_watches
                        && step.find(result).is_some()
                        && step.find(candidate.new.term).is_some()
                };
                result.is_some_and(|result| self.steps.iter().any(|it| has_both(it, result)))
            };
            let loses_step = (needed.into_iter().all(has) || stands_still())
                && !doubts.into_iter().any(has)
                && !is_sibling();
            let odds = self.context.odds(&MODEL, self.clause, &mend, &features);
            let odds = if loses_step { odds.max(f32::EPSILON) } else { odds };
            best = if odds > best.map_or(0.0, |it| it.0) { Some((odds, candidate)) } else { best };
        }
        best.map(|(_, it)| self.finding(it).doubted_if(self.is_often_meant(it)))
    }

    fn candidates(&self) -> impl Iterator<Item = Candidate<'a>> {
        const MOST: usize = 256;
        let steps = self.steps;
        let made = steps.iter().flat_map(|step| step.uses.iter().map(move |it| (step, it)));
        // `_State` is no step of a chain, nor is the tail in `Items1 = [Item|_Items2]`.
        let is_named = |maker: &Step<'_>, it: &Use<'_>| {
            let name = it.term.name.as_str();
            let is_taken_out = !it.is_whole && matches!(maker.site.goal.kind, GoalKind::Unify(_));
            !name.starts_with('_') || number(name).is_some() && !is_taken_out
        };
        let all = made.filter(move |(maker, it)| it.is_fresh && is_named(maker, it)).flat_map(
            move |(maker, new)| {
                let users = steps.iter().filter(move |user| maker.site.reaches(user.site));
                users.flat_map(move |user| {
                    let is_stale = move |it: &&Use<'_>| {
                        let old = maker.find(it.term).filter(|old| old.is_version_of(new));
                        !it.is_fresh
                            && old.is_some_and(|old| !old.is_result || old.is_just_before(new))
                    };
                    user.uses.iter().filter(is_stale).map(move |stale| Candidate {
                        maker,
                        new,
                        user,
                        stale,
                    })
                })
            },
        );
        all.take(MOST)
    }

    /// Whether a goal has a version of a variable as its result.
    fn goes_on(step: &Step<'a>, from: &Use<'_>) -> Option<&'a Expr> {
        step.uses.iter().find(|it| it.is_result && it.is_version_of(from)).map(|it| it.term)
    }

    fn features(&self, Candidate { maker, new, user, stale }: Candidate<'a>) -> Features {
        let (old, site) = (maker.find(stale.term).unwrap_or(stale), user.site);
        let having = |term: &'a Expr| {
            self.steps.iter().filter(move |it| it.find(term).is_some_and(|it| !it.is_fresh))
        };
        let is_between = |it: &&Step<'_>| maker.site.reaches(it.site) && it.site.reaches(site);
        let is_here =
            |it: &&Step<'_>| is_between(it) || it.site.index == site.index || site.reaches(it.site);
        let here = || having(new.term).filter(is_here);
        let elsewhere = || having(new.term).filter(|it| !is_here(it));
        let result = Search::goes_on(user, stale).filter(|it| it.link != new.term.link);
        let in_head = |term: &Expr| self.head.iter().find(|it| it.term.link == term.link);
        let is_last = |it: &Use<'_>| it.is_version_of(stale) && in_head(it.term).is_some();
        let has_result = |step: &Step<'_>| {
            step.site.arguments().iter().any(|it| {
                maker
                    .site
                    .fresh()
                    .iter()
                    .any(|own| Some(own.variable.link) == it.term.variable().map(|it| it.0))
            })
        };
        let is_unchanged = |at: usize| {
            let own = self.clause.head()[at].term.variable();
            own.is_some() && own == site.arguments()[at].term.variable()
        };
        let is_same_result = |it: &Step<'_>| result.is_some_and(|term| it.find(term).is_some());
        let has_version = |it: &Step<'_>| it.uses.iter().any(|it| it.is_version_of(new));
        let [made, next] = [Some(new.term), result].map(|it| it.map(|it| number(it.name.as_str())));
        let flags = [
            (Feature::Always, true),
            (Feature::NewUnused, having(new.term).next().is_none()),
            (Feature::NewUnusedHere, here().next().is_none()),
            (Feature::NewOnlyWatched, here().all(|it| it.only_watches)),
            (Feature::NewInUser, user.find(new.term).is_some()),
            (
                Feature::NewUsedLater,
                here().any(|it| it.site.index > site.index && !it.only_watches),
            ),
            (
                Feature::NewWentOn,
                here().filter(is_between).any(|it| Search::goes_on(it, new).is_some()),
            ),
            (
                Feature::NewTested,
                self.steps.iter().any(|it| {
                    it.site.is_condition
                        && (maker.site.index + 1..site.index).contains(&it.site.index)
                        && has_result(it)
                }),
            ),
            (Feature::NewInOtherBranch, elsewhere().next().is_some()),
            (Feature::SameResultInOtherBranch, elsewhere().any(is_same_result)),
            (
                Feature::NewHasSeveralMakers,
                self.steps
                    .iter()
                    .filter(|it| it.find(new.term).is_some_and(|it| it.is_fresh))
                    .count()
                    > 1,
            ),
            (Feature::NewIsPart, !new.is_whole),
            (Feature::OldIsPart, !stale.is_whole),
            (Feature::OldIsSibling, old.is_fresh),
            (Feature::OldInHead, in_head(stale.term).is_some()),
            (
                Feature::OldTwiceInUser,
                user.uses.iter().filter(|it| it.term.link == stale.term.link).count() > 1,
            ),
            (Feature::OldUsedBetween, having(stale.term).any(|it| is_between(&it))),
            (Feature::OldUsedLater, having(stale.term).any(|it| site.reaches(it.site))),
            (Feature::Threaded, self.head.iter().filter(|it| it.family == new.family).count() > 1),
            (Feature::GoesOn, result.is_some()),
            (Feature::GoesOnInOrder, next.is_some_and(|it| it.is_none() || it > made.flatten())),
            (Feature::GivesLast, user.uses.iter().any(is_last)),
            (
                Feature::Unchanged,
                site.is_recursive() && stale.is_whole && is_unchanged(stale.position),
            ),
            (
                Feature::NoProgress,
                site.is_recursive()
                    && (0..site.arguments().len()).all(|at| {
                        is_unchanged(at) || site.fresh().iter().any(|it| it.position as usize == at)
                    }),
            ),
            (Feature::UserIsRecursive, site.is_recursive()),
            (Feature::UserUnifies, matches!(site.goal.kind, GoalKind::Unify(_))),
            (Feature::UserWatches, user.only_watches),
            (Feature::MakerUnifies, matches!(maker.site.goal.kind, GoalKind::Unify(_))),
            (Feature::MakerEvaluates, maker.site.row().is_some_and(|it| it.is(Trait::Evaluates))),
            (Feature::MakerIsCondition, maker.site.is_condition),
            (Feature::SameCallee, site.target.is_some() && site.target == maker.site.target),
            (Feature::Next, !self.steps.iter().filter(is_between).any(has_version)),
        ];
        flags.into_iter().filter(|it| it.1).map(|it| (it.0 as usize, 1.0)).collect()
    }

    /// A test makes no step of a chain, the parts of one term are no versions of each other, and
    /// one branch may go on with the new value and another with the old.
    fn is_often_meant(&self, candidate @ Candidate { maker, new, .. }: Candidate<'a>) -> bool {
        let features = self.features(candidate);
        let has = |feature: Feature| features.iter().any(|it| it.0 == feature as usize);
        maker.site.is_tried
            || has(Feature::MakerIsCondition) && new.term.name.as_str().starts_with('_')
            || has(Feature::MakerUnifies) && has(Feature::NewIsPart)
            || has(Feature::NewInOtherBranch)
                && !has(Feature::SameResultInOtherBranch)
                && !has(Feature::UserIsRecursive)
    }

    fn finding(&self, Candidate { new, user, stale, .. }: Candidate<'a>) -> Finding {
        let (stale, new) = (stale.term, new.term);
        let message =
            format!("`{}` is used again, and not its successor `{}`", stale.name, new.name);
        let subject = format!("call of {}", callee_in_words(self.context.program, user.site));
        let (place, made) = (self.clause.place(stale.span), self.clause.place(new.span));
        let name = new.name.as_str().trim_start_matches('_');
        let mut edits = vec![Edit::new(stale.span, name)];
        edits.extend((name != new.name.as_str()).then(|| Edit::new(new.span, name)));
        Finding::new(Rule::StaleVariable, self.clause.predicate, place, subject, message)
            .about(new.name)
            .with_related(Some((made, "the successor")))
            .with_fix(Fix::suggested(format!("use `{name}`"), place.file, edits))
    }
}
