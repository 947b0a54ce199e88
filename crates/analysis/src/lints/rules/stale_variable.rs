//! `stale-variable`: `S0` is used again where its successor `S1` was meant.

use hornflow_ir::internal::model::{Definition, Expr, GoalKind};
use hornflow_ir::{Language, Mode};
use hornflow_syntax::Edit;
use smallvec::SmallVec;

use crate::lints::clauses::callee_in_words;
use crate::lints::context::Context;
use crate::lints::facts::{Argument, Binding, ClauseFacts, Facts, Site, Target};
use crate::lints::finding::Fix;
use crate::lints::variable_names::{bare, family};
use crate::lints::{Finding, Rule};

/// A clause with more goals is not searched.
const MOST_SITES: usize = 512;

pub(in crate::lints) fn find(context: &Context<'_>) -> Vec<Finding> {
    let (facts, mut findings) = (context.facts(), Vec::new());
    for clause in facts.clauses.iter().filter(|it| (2..=MOST_SITES).contains(&it.sites.len())) {
        let predicate = context.program.predicate(clause.predicate);
        let written = &predicate.definition.clauses[clause.index as usize];
        if context.reports_on(written.file) && predicate.language != Language::Mlp {
            let definition = &predicate.definition;
            let head = definition.exprs(written.head);
            findings.extend(Search { context, facts, clause, definition, head }.first());
        }
    }
    findings
}

struct Search<'c, 'p> {
    context: &'c Context<'p>,
    facts: &'c Facts<'p>,
    clause: &'c ClauseFacts,
    definition: &'p Definition,
    head: &'p [Expr],
}

fn are_versions(one: &Expr, other: &Expr) -> bool {
    let names = bare(one).zip(bare(other));
    names.is_some_and(|(a, b)| a != b && family(a) == family(b))
}

/// The number at the end of a variable's name.
fn number(variable: &Expr) -> Option<u32> {
    let name = variable.name.as_str();
    name[name.trim_end_matches(|c: char| c.is_ascii_digit()).len()..].parse().ok()
}

impl<'p> Search<'_, 'p> {
    fn variables(&self, terms: impl Iterator<Item = &'p Expr>) -> SmallVec<[&'p Expr; 8]> {
        let mut found = SmallVec::new();
        terms.for_each(|term| self.definition.each_variable(term, &mut |_, it| found.push(it)));
        found
    }

    fn at(&self, site: &Site<'p>) -> SmallVec<[&'p Expr; 8]> {
        self.variables(self.facts.arguments(site).iter().map(|it| it.term))
    }

    fn has(&self, site: &Site<'p>, variable: &Expr) -> bool {
        self.at(site).iter().any(|it| it.link == variable.link)
    }

    /// The variables that a goal presumably gives a value.
    fn results(&self, site: &Site<'p>) -> impl Iterator<Item = &'p Expr> {
        let is_result = |it: &&Argument<'p>| {
            it.term.variable().is_some() && self.facts.passed(site, it) == Some(Mode::Out)
        };
        self.facts.arguments(site).iter().filter(is_result).map(|it| it.term)
    }

    fn first(&self) -> Option<Finding> {
        self.clause.sites.clone().find_map(|index| {
            let site = &self.facts.sites[index as usize];
            let arguments = self.facts.arguments(site).iter();
            let mut new =
                arguments.filter(|it| it.value.binding == Binding::Free && bare(it.term).is_some());
            new.find_map(|new| {
                let is_old = |it: &&Expr| {
                    are_versions(it, new.term) && !self.results(site).any(|own| own.link == it.link)
                };
                let old = self.at(site).into_iter().find(is_old)?;
                self.stale_use(index, old, new.term)
            })
        })
    }

    /// A later goal that goes on from `old`, while `new`, which `step` made of it, leads nowhere.
    fn stale_use(&self, step: u32, old: &'p Expr, new: &'p Expr) -> Option<Finding> {
        let (facts, in_head) = (self.facts, self.variables(self.head.iter()));
        let is_threaded = self.is_threaded(&in_head, old);
        let mut all_sites = self.clause.sites.clone().filter(|&at| at != step);
        let is_used = all_sites.any(|at| self.has(&facts.sites[at as usize], new));
        let is_marked = new.name.as_str().starts_with('_');
        if is_marked && number(new).is_none() || is_used && !is_threaded {
            return None;
        }
        facts.after(step).find_map(|(index, site)| {
            let stale = self.at(site).into_iter().find(|it| it.link == old.link)?;
            let is_later = |it: &Expr| {
                are_versions(it, new) && number(it).is_none_or(|own| Some(own) > number(new))
            };
            let goes_on = self.results(site).any(is_later);
            let mut uses = facts.after(step).filter(|&(_, it)| self.has(it, new));
            let is_fit = match is_used {
                true => goes_on && !matches!(site.goal.kind, GoalKind::Unify(_)),
                false => {
                    goes_on
                        || site.target == Some(Target::Own(self.clause.predicate))
                        || self.gives_last(site, old)
                }
            };
            // `new` leads somewhere if this goal, a later one or an earlier branch has it, or if an
            // earlier goal derives from it.
            let leads_on = |(at, user): (u32, &Site<'p>)| {
                at == index
                    || facts.reaches(index, at)
                    || facts.reaches(at, index) && self.derives(user, new)
                    || at < index && !facts.reaches(at, index)
            };
            (is_fit && !uses.any(leads_on)).then(|| self.finding(step, site, stale, new))
        })
    }

    /// Whether a goal has another version of a value that the head has too, as in `S = S0`.
    fn gives_last(&self, site: &Site<'p>, old: &Expr) -> bool {
        let in_head = self.variables(self.head.iter());
        self.at(site)
            .iter()
            .any(|it| are_versions(it, old) && in_head.iter().any(|own| own.link == it.link))
    }

    /// Whether the head has the first and the last version of a value.
    fn is_threaded(&self, in_head: &[&Expr], old: &Expr) -> bool {
        let mut own = in_head.iter().filter(|it| it.link == old.link || are_versions(it, old));
        own.next().is_some_and(|first| own.any(|other| other.link != first.link))
    }

    /// Whether a goal hands a value on: into a new variable, or into the head.
    fn derives(&self, site: &Site<'p>, from: &Expr) -> bool {
        let arguments = self.facts.arguments(site).iter();
        let mut others = arguments.filter(|it| it.term.variable() != from.variable());
        others.any(|it| self.facts.passed(site, it) != Some(Mode::In))
    }

    fn finding(&self, step: u32, site: &Site<'p>, stale: &Expr, new: &Expr) -> Finding {
        let (facts, (old_name, new_name)) = (self.facts, (stale.name, new.name));
        let message =
            format!("`{old_name}` is used again, and its successor `{new_name}` leads nowhere");
        let subject = format!("call of {}", callee_in_words(self.context.program, site));
        let (place, made) =
            (facts.place(site, stale.span), facts.place(&facts.sites[step as usize], new.span));
        let name = new_name.as_str().trim_start_matches('_');
        let mut edits = vec![Edit::new(stale.span, name)];
        edits.extend((name != new_name.as_str()).then(|| Edit::new(new.span, name)));
        Finding::new(Rule::StaleVariable, self.clause.predicate, place, subject, message)
            .about(new_name)
            .with_related(Some((made, "the successor")))
            .with_fix(Fix::suggested(format!("use `{name}`"), place.file, edits))
    }
}
