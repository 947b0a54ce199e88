//! A clause's goals as they are written, each with the variables that have several versions.

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::{Trait, Usage};
use hornflow_ir::internal::model::{ArgMode, Expr, GoalKind};

use crate::lints::facts::{Argument, ClauseFacts, Facts, Site};
use crate::lints::variable_names::{bare, family, number};

/// A clause with more goals or variables is not searched.
const MOST: usize = 256;

pub(super) struct Use<'a> {
    pub term: &'a Expr,
    /// The same for all versions of one value.
    pub family: usize,
    pub position: usize,
    pub is_whole: bool,
    pub is_fresh: bool,
    /// The goal presumably gives it its value.
    pub is_result: bool,
}

pub(super) struct Step<'a> {
    pub site: Site<'a>,
    pub uses: Vec<Use<'a>>,
    /// It prints or compares, and hands nothing on.
    pub only_watches: bool,
}

pub(super) struct Steps<'a> {
    pub head: Vec<Use<'a>>,
    pub goals: Vec<Step<'a>>,
}

impl Use<'_> {
    pub fn is_version_of(&self, other: &Use<'_>) -> bool {
        self.family == other.family && self.term.link != other.term.link
    }

    pub fn is_just_before(&self, other: &Use<'_>) -> bool {
        let [own, next] = [self, other].map(|it| number(it.term.name.as_str()));
        own.is_some_and(|it| it.checked_add(1) == next)
    }
}

impl<'a> Step<'a> {
    pub fn find(&self, variable: &Expr) -> Option<&Use<'a>> {
        self.uses.iter().find(|it| it.term.link == variable.link)
    }

    /// The version of a variable that it has as its result.
    pub fn successor(&self, of: &Use<'_>) -> Option<&'a Expr> {
        self.uses.iter().find(|it| it.is_result && it.is_version_of(of)).map(|it| it.term)
    }
}

/// None if no goal makes a new version of a value.
pub(super) fn of<'a>(facts: &Facts<'_>, clause: &'a ClauseFacts<'a>) -> Option<Steps<'a>> {
    let families = families(clause)?;
    let uses = |arguments: &[Argument<'a>], site: Option<Site<'a>>| {
        let mut found = Vec::new();
        for (position, argument) in arguments.iter().enumerate() {
            clause.definition.each_variable(argument.term, &mut |variable, term| {
                let Some(family) = families[variable.index()] else { return };
                let is_whole = argument.term.variable().is_some();
                let is_fresh = site
                    .is_some_and(|it| it.fresh().iter().any(|it| it.variable.link == term.link));
                let is_result = is_fresh
                    || site.is_some_and(|it| facts.passed(it, argument) == Some(Mode::Out));
                found.push(Use { term, family, position, is_whole, is_fresh, is_result });
            });
        }
        found.truncate(MOST);
        found
    };
    let mut steps: Vec<Step<'a>> = Vec::new();
    for site in clause.sites() {
        let mut step = Step {
            site,
            uses: uses(site.arguments(), Some(site)),
            only_watches: only_watches(site),
        };
        // `S1 = S0.put(…)` and `maplist(…)` are lowered to several goals.
        while let Some(part) = steps.pop_if(|last| is_part(last.site, site)) {
            step.uses.retain(|own| part.uses.iter().all(|it| it.term.span != own.term.span));
            step.uses.splice(0..0, part.uses);
            step.only_watches = false;
        }
        steps.push(step);
    }
    Some(Steps { head: uses(clause.head(), None), goals: steps })
}

fn is_part(earlier: Site<'_>, site: Site<'_>) -> bool {
    let is_lowered = |it: Site<'_>| {
        matches!(it.goal.kind, GoalKind::Element(_))
            || it.row().is_some_and(|row| row.is(Trait::AppliesToDict))
    };
    let (one, other) = (earlier.goal.span, site.goal.span);
    (is_lowered(earlier) || is_lowered(site)) && (one.contains(other) || other.contains(one))
}

fn only_watches(site: Site<'_>) -> bool {
    site.row().is_some_and(|row| {
        let has_result = row.modes.iter().any(|mode| mode.contains(&ArgMode::Out));
        let looks = row.usages.iter().any(|it| matches!(it, Usage::Shown | Usage::Tested));
        (looks || row.is(Trait::Prints)) && !has_result && site.fresh().is_empty()
    })
}

/// For each variable that has another version, the first variable of its family.
fn families(clause: &ClauseFacts<'_>) -> Option<Vec<Option<usize>>> {
    let count = clause.written.variables as usize;
    let is_fit = count <= MOST && (2..=MOST).contains(&clause.all_sites().count());
    (is_fit && !clause.record.fresh.is_empty()).then_some(())?;
    let mut names = vec![None; count];
    let head = clause.head().iter().map(|it| it.term);
    for term in head.chain(clause.record.fresh.iter().map(|it| it.variable)) {
        clause
            .definition
            .each_variable(term, &mut |it, term| names[it.index()] = bare(term).map(family));
    }
    let mut families = vec![None; count];
    for (own, name) in names.iter().enumerate().filter(|it| it.1.is_some()) {
        if let Some(first) = names[..own].iter().position(|it| it == name) {
            (families[first], families[own]) = (Some(first), Some(first));
        }
    }
    families.iter().any(Option::is_some).then_some(families)
}
