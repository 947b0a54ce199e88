//! Tells a singleton that is a slip from one that only lacks its `_`, by its clause alone.

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{Callee, Expr, GoalKind, PredicateKind};
use hornflow_syntax::Span;

use super::role::{Role, is_input};
use super::{Search, Singleton};
use crate::lints::context::Context;
use crate::lints::facts::{Argument, ClauseFacts, Fresh, Site};
use crate::lints::variable_names::{family, stem, words};

/// Why a singleton is taken for a slip, the surest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Harm {
    /// Another variable has its name but for a letter.
    Misspelt,
    /// Its value is needed.
    Needed,
    /// It lacks a value that a variable of a like name has, or another singleton.
    Lacking,
    /// Another branch hands a value on through it.
    CutOff,
    /// It is in the head, and the body has another variable for it.
    Renamed,
    /// It has a value, and a variable of a like name is used in its place.
    Replaced,
    /// A recursion goes into the part before it, and not into this one.
    Unvisited,
}

pub(super) struct Judge<'a, 'p> {
    pub context: &'a Context<'p>,
    pub clause: &'a ClauseFacts<'a>,
    pub search: &'a Search<'a>,
    /// The singletons of the clause.
    pub all: &'a [Singleton],
}

impl Judge<'_, '_> {
    pub fn harm(&self, own: &Singleton) -> Option<Harm> {
        let tests: [(Harm, &dyn Fn() -> bool); 7] = [
            (Harm::Misspelt, &|| self.is_misspelt(own)),
            (Harm::Needed, &|| own.role == Role::Needed || self.is_taken_as_input(own)),
            (Harm::Lacking, &|| own.role.lacks_value() && self.has_source(own)),
            (Harm::CutOff, &|| self.is_cut_off(own)),
            (Harm::Renamed, &|| own.role == Role::Given && self.is_renamed(own)),
            (Harm::Replaced, &|| own.role == Role::Dropped && self.is_replaced(own)),
            (Harm::Unvisited, &|| own.role == Role::Given && self.is_unvisited(own.span())),
        ];
        tests.into_iter().find(|it| it.1()).map(|it| it.0)
    }

    pub fn is_in_work(&self, own: &Singleton) -> bool {
        let kind = self.context.program.predicate(self.clause.predicate).kind;
        match self.maker(own.span()) {
            Some(site) => !site.is_condition && !site.is_tried && kind != PredicateKind::Directives,
            None => own.role.lacks_value() && self.clause.sites().next().is_some(),
        }
    }

    fn is_in_head(&self, span: Span) -> bool {
        self.clause.written.head_span.contains(span)
    }

    fn are_in_one_goal(&self, one: Span, other: Span) -> bool {
        self.clause.sites().any(|it| it.goal.span.contains(one) && it.goal.span.contains(other))
    }

    /// The occurrences of each variable that has a name like the singleton's.
    fn namesakes(&self, own: &Singleton) -> impl Iterator<Item = Vec<Span>> {
        let alike = self.search.variables().filter(|it| is_akin(own.name.as_str(), it[0].name()));
        alike.map(|all| all.iter().map(|it| it.term.span()).collect())
    }

    /// `Item1` beside `Item2` is a name of its own, and so are `Items` beside `Item`, `CostA` beside
    /// `CostB`, and two whole arguments of the head.
    fn is_misspelt(&self, own: &Singleton) -> bool {
        let Some((near, span)) = own.near else { return false };
        let [one, other] = [own.name, near].map(|it| stem(it.as_str()));
        let [first, second] = [one, other].map(|stem| {
            let root = stem.strip_suffix(|c: char| c == 's' || c.is_uppercase());
            root.filter(|root| root.ends_with(char::is_lowercase)).unwrap_or(stem)
        });
        let is_recased = one.eq_ignore_ascii_case(other);
        let is_inner = first.bytes().next() == second.bytes().next() && first != second;
        one != other
            && (is_recased
                || is_inner && (own.role.lacks_value() || !self.are_in_one_goal(own.span(), span)))
            && (own.role.lacks_value() || !(self.is_in_head(own.span()) && self.is_in_head(span)))
    }

    /// Whether it is part of a message, or stands between the inputs and the result of a callee of
    /// which nothing else is known.
    fn is_taken_as_input(&self, own: &Singleton) -> bool {
        let Some(site) = self.maker(own.span()).filter(|it| !it.is_tried) else { return false };
        let is_between = || match (site.fresh(), site.arguments()) {
            ([first, result], [_, .., last]) => {
                first.variable.span == own.span()
                    && first.position > 0
                    && result.variable.span == last.term.span
                    && last.neighbours[1] != 0
            }
            _ => false,
        };
        match site.callee() {
            Some(Callee::Unknown(_)) => {
                own.role == Role::Dropped && !site.is_condition && is_between()
            }
            _ => site.row().is_some_and(|row| row.is(Trait::Complains) && !row.never_succeeds),
        }
    }

    /// Whether the clause has a value that may be meant for a singleton that lacks one.
    fn has_source(&self, own: &Singleton) -> bool {
        let is_lacking =
            |span| self.all.iter().any(|it| it.span() == span && it.role.lacks_value());
        let has_namesake = || self.namesakes(own).any(|all| !is_lacking(all[0]));
        let is_rule = self.clause.sites().next().is_some();
        is_rule && has_namesake() || own.role == Role::Owed && self.is_owed_a_value(own)
    }

    /// Whether an output has a spare value beside it, or is the result that other clauses give.
    fn is_owed_a_value(&self, own: &Singleton) -> bool {
        let head = self.clause.head();
        let parameters = self.context.facts().parameters(self.clause.predicate);
        let is_given_elsewhere = head.last().is_some_and(|it| it.term.span == own.span())
            && parameters.last().is_some_and(|it| it.is_written || it.is_tied);
        let is_rule = self.clause.sites().next().is_some();
        let is_spare = |it: &Singleton| match it.role {
            Role::Dropped => {
                !it.is_in_branch && (own.name.as_str().len() > 1 || self.all.len() == 2)
            }
            Role::Given => is_given_elsewhere && self.is_whole_argument(it.span()),
            _ => false,
        };
        is_given_elsewhere && is_rule || self.all.iter().any(is_spare)
    }

    fn is_whole_argument(&self, span: Span) -> bool {
        self.clause.head().iter().any(|it| it.term.span == span)
    }

    /// An argument of the head is unused, and the body starts on a variable that stands for it.
    fn is_renamed(&self, own: &Singleton) -> bool {
        let is_whole = self.is_whole_argument(own.span());
        let is_partner = |it: &Singleton| {
            let is_pair = self.all.len() == 2 && it.role == Role::Dropped && !it.is_in_branch;
            is_pair
                && is_whole
                && (self.may_be_output(own)
                    || self.is_first_argument(it.span())
                    || it.name.as_str().starts_with(own.name.as_str()))
        };
        let is_taken = |site: Site<'_>, it: &Fresh<'_>| {
            let (at, name) = (it.position as usize, it.variable.name.as_str());
            let is_tested =
                site.index == 0 && site.arguments().len() == 1 && self.is_named_as_test(site);
            site.arguments()[at].term.span == it.variable.span
                && !name.starts_with('_')
                && (is_whole || is_akin(own.name.as_str(), name))
                && (is_input(self.context, site, at) || is_tested)
        };
        let shares_word = |it: &Singleton| {
            let words = |it: &Singleton| words(stem(it.name.as_str())).filter(|it| it.len() > 2);
            !it.is_in_branch
                && !self.is_in_head(it.span())
                && words(own).any(|one| words(it).any(|other| one == other))
        };
        // Among versions of one value in the head, one may well be spare.
        let is_only_version = !self.namesakes(own).any(|all| self.is_in_head(all[0]));
        self.all.iter().any(|it| is_partner(it) || shares_word(it))
            || self
                .namesakes(own)
                .any(|all| !self.is_in_head(all[0]) && (all.len() == 1 || is_only_version))
            || self.clause.sites().any(|site| site.fresh().iter().any(|it| is_taken(site, it)))
    }

    /// Whether a variable leads the arguments of a call, as an input does, and is not the only one.
    fn is_first_argument(&self, span: Span) -> bool {
        let call = self.maker(span).filter(|it| matches!(it.goal.kind, GoalKind::Call(_)));
        call.is_some_and(|it| {
            matches!(it.arguments(), [first, _, ..] if first.term.span == span)
                && it.target.is_none_or(|it| {
                    self.context.facts().wanted(it, 0).direction != Some(Mode::Out)
                })
        })
    }

    fn may_be_output(&self, own: &Singleton) -> bool {
        let (head, facts) = (self.clause.head(), self.context.facts());
        head.last().is_some_and(|it| it.term.span == own.span())
            && facts.direction(self.clause.predicate, head.len() - 1) != Some(Mode::In)
    }

    /// Whether the callee has the word `is` in its name.
    fn is_named_as_test(&self, site: Site<'_>) -> bool {
        let callee = site.callee().filter(|&it| it != Callee::Variable);
        let name = callee.map(|it| self.context.program.callee_name(it));
        name.is_some_and(|it| it.as_str().split('_').any(|word| word == "is"))
    }

    /// A result is dropped, and a namesake is used after it or is a singleton too.
    fn is_replaced(&self, own: &Singleton) -> bool {
        let span = own.span();
        let Some(maker) = self.maker(span).filter(|it| !it.is_condition) else { return false };
        let is_used_next = |all: &[Span]| {
            let has = |it: &Argument<'_>| all.iter().any(|&own| it.term.span.contains(own));
            maker.after().any(|site| site.arguments().iter().any(has))
        };
        // Calls of one predicate have like names for like things.
        let is_parallel = |other: Span| {
            maker.target.is_some() && self.maker(other).is_some_and(|it| it.target == maker.target)
        };
        let is_only_result = maker.fresh().len() == 1;
        self.namesakes(own).any(|all| match all[..] {
            [only] => {
                !maker.goal.span.contains(only)
                    && (!is_parallel(only) || only.range().len() != span.range().len())
            }
            _ => {
                all[0].end() <= maker.goal.span.start()
                    && is_used_next(&all)
                    && (is_only_result || !is_parallel(all[0]))
            }
        })
    }

    /// A goal of one branch has it alone, where another branch hands a value on through it.
    fn is_cut_off(&self, own: &Singleton) -> bool {
        let is_pattern = |site: Site<'_>| {
            matches!(site.goal.kind, GoalKind::Unify(_)) && own.role == Role::Other
        };
        own.is_linked_elsewhere
            && !own.is_negated
            && self
                .maker(own.span())
                .is_some_and(|it| !it.is_condition && !it.is_tried && !is_pattern(it))
    }

    /// The goal that has a variable.
    fn maker(&self, span: Span) -> Option<Site<'_>> {
        self.clause.sites().filter(|it| it.goal.span.contains(span)).last()
    }

    /// `depth(node(Left, Right), D) :- depth(Left, …)`
    fn is_unvisited(&self, span: Span) -> bool {
        self.clause.head().iter().enumerate().any(|(at, argument)| {
            let [earlier, last] = self.clause.definition.exprs(argument.term.args()) else {
                return false;
            };
            let visits = |part: &Expr| {
                let mut calls = self.clause.sites().filter(|it| it.is_recursive());
                calls.any(|it| it.arguments()[at].term.variable() == part.variable())
            };
            last.span == span
                && argument.term.name.as_str().starts_with(char::is_alphabetic)
                && earlier.variable().is_some()
                && visits(earlier)
        })
    }
}

/// Whether two names are versions of one, differ by a letter, or one extends the other.
fn is_akin(one: &str, other: &str) -> bool {
    let [short, long] = if one.len() <= other.len() { [one, other] } else { [other, one] };
    let extends = short.len() > 1 && (long.starts_with(short) || long.ends_with(short));
    one != other
        && !other.starts_with('_')
        && (family(one).eq_ignore_ascii_case(family(other))
            || extends
            || short.len() > 2 && strsim::osa_distance(one, other) == 1)
}
