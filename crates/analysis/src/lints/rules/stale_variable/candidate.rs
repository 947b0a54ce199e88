//! One later use of an old version, and what speaks for and against a slip there.

use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{Expr, GoalKind};

use super::steps::{Step, Steps, Use};
use crate::lints::odds::{Features, features};
use crate::lints::variable_names::number;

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

#[derive(Clone, Copy)]
pub(super) struct Candidate<'a> {
    pub clause: &'a Steps<'a>,
    pub maker: &'a Step<'a>,
    pub new: &'a Use<'a>,
    pub user: &'a Step<'a>,
    pub stale: &'a Use<'a>,
}

impl<'a> Candidate<'a> {
    pub fn features(self) -> Features {
        Feature::ALL.iter().filter(|&&it| self.is(it)).map(|&it| (it as usize, 1.0)).collect()
    }

    pub fn is(self, feature: Feature) -> bool {
        let Candidate { clause, maker, new, user, stale } = self;
        let (site, steps) = (user.site, || clause.goals.iter());
        let here = || self.readers(new).filter(|it| self.is_on_way(it));
        let elsewhere = || self.readers(new).filter(|it| !self.is_on_way(it));
        let result = || user.successor(stale).filter(|it| it.link != new.term.link);
        let is_in_head = |term: &Expr| clause.head.iter().any(|it| it.term.link == term.link);
        let is_unchanged = |at: usize| {
            let own = site.clause.head()[at].term.variable();
            own.is_some() && own == site.arguments()[at].term.variable()
        };
        match feature {
            Feature::Always => true,
            Feature::NewUnused => self.readers(new).next().is_none(),
            Feature::NewUnusedHere => here().next().is_none(),
            Feature::NewOnlyWatched => here().all(|it| it.only_watches),
            Feature::NewInUser => user.find(new.term).is_some(),
            Feature::NewUsedLater => {
                here().any(|it| it.site.index > site.index && !it.only_watches)
            }
            Feature::NewWentOn => {
                here().any(|it| self.is_between(it) && it.successor(new).is_some())
            }
            Feature::NewTested => steps().any(|it| self.tests_result(it)),
            Feature::NewInOtherBranch => elsewhere().next().is_some(),
            Feature::SameResultInOtherBranch => {
                result().is_some_and(|term| elsewhere().any(|it| it.find(term).is_some()))
            }
            Feature::NewHasSeveralMakers => {
                steps().filter(|it| it.find(new.term).is_some_and(|it| it.is_fresh)).count() > 1
            }
            Feature::NewIsPart => !new.is_whole,
            Feature::OldIsPart => !stale.is_whole,
            Feature::OldIsSibling => maker.find(stale.term).is_some_and(|it| it.is_fresh),
            Feature::OldInHead => is_in_head(stale.term),
            Feature::OldTwiceInUser => {
                user.uses.iter().filter(|it| it.term.link == stale.term.link).count() > 1
            }
            Feature::OldUsedBetween => self.readers(stale).any(|it| self.is_between(it)),
            Feature::OldUsedLater => self.readers(stale).any(|it| site.reaches(it.site)),
            Feature::Threaded => {
                clause.head.iter().filter(|it| it.family == new.family).count() > 1
            }
            Feature::GoesOn => result().is_some(),
            Feature::GoesOnInOrder => result().is_some_and(|term| {
                let [made, next] = [new.term, term].map(|it| number(it.name.as_str()));
                next.is_none() || next > made
            }),
            Feature::GivesLast => {
                user.uses.iter().any(|it| it.is_version_of(stale) && is_in_head(it.term))
            }
            Feature::Unchanged => {
                site.is_recursive() && stale.is_whole && is_unchanged(stale.position)
            }
            Feature::NoProgress => {
                let is_result = |at| site.fresh().iter().any(|it| it.position as usize == at);
                site.is_recursive()
                    && (0..site.arguments().len()).all(|at| is_unchanged(at) || is_result(at))
            }
            Feature::UserIsRecursive => site.is_recursive(),
            Feature::UserUnifies => matches!(site.goal.kind, GoalKind::Unify(_)),
            Feature::UserWatches => user.only_watches,
            Feature::MakerUnifies => matches!(maker.site.goal.kind, GoalKind::Unify(_)),
            Feature::MakerEvaluates => maker.site.row().is_some_and(|it| it.is(Trait::Evaluates)),
            Feature::MakerIsCondition => maker.site.is_condition,
            Feature::SameCallee => site.target.is_some() && site.target == maker.site.target,
            Feature::Next => !steps()
                .any(|it| self.is_between(it) && it.uses.iter().any(|it| it.is_version_of(new))),
        }
    }

    /// The goals that have a variable once it is made.
    fn readers(self, of: &'a Use<'a>) -> impl Iterator<Item = &'a Step<'a>> {
        self.clause.goals.iter().filter(move |it| it.find(of.term).is_some_and(|it| !it.is_fresh))
    }

    fn is_between(self, step: &Step<'_>) -> bool {
        self.maker.site.reaches(step.site) && step.site.reaches(self.user.site)
    }

    /// Whether a way through the maker and the user goes on through a goal.
    fn is_on_way(self, step: &Step<'_>) -> bool {
        let own = self.user.site;
        self.is_between(step) || step.site.index == own.index || own.reaches(step.site)
    }

    fn tests_result(self, step: &Step<'_>) -> bool {
        let is_made = |term: &Expr| {
            self.maker.site.fresh().iter().any(|it| it.variable.variable() == term.variable())
        };
        step.site.is_condition
            && (self.maker.site.index + 1..self.user.site.index).contains(&step.site.index)
            && step.site.arguments().iter().any(|it| is_made(it.term))
    }
}
