//! An expansion that only applies where a directive has switched it on.
//!
//! ```prolog
//! term_expansion((:- on), []) :- prolog_load_context(source, File), assertz(on(File)).
//! term_expansion(In, Out) :- prolog_load_context(source, File), on(File), expand(In, Out).
//! ```

use hashbrown::HashSet;
use hornflow_ir::internal::builtins::{Trait, Usage};
use hornflow_ir::internal::model::{Callee, PredId};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::{
    ClauseView, Clauses, Form, Named, ReferenceKind, Site, Unit, subterms,
};
use hornflow_syntax::{Symbol, Term};

use super::Directives;
use super::rules::{Rule, conjuncts};
use crate::safety::facts::Facts;
use crate::safety::modules::Modules;
use crate::safety::obstacle::ObstacleKind;

/// The test is looked for this deep in helpers, and among this many of the first goals of each.
const DEPTH: u32 = 2;
const GOALS: usize = 16;
/// A switch that more clauses may lead to is taken to be on everywhere.
pub(super) const MOST_CLAUSES: usize = 1_000;

pub(super) struct Switches<'c, 'a> {
    pub modules: &'c Modules<'a>,
    pub clauses: &'c Clauses<'a>,
    pub directives: &'c Directives<'a>,
    pub facts: &'c Facts,
}

impl<'a> Switches<'_, 'a> {
    /// The only namespaces whose code a clause of an expansion gets to look at, sorted.
    pub fn of(&self, head: &Site<'a>) -> Option<Vec<NamespaceId>> {
        let mut found = self.test_in(head.unit, Some(head.arg(0)?), DEPTH)?;
        found.sort_unstable();
        found.dedup();
        Some(found)
    }

    /// Where a clause can succeed, by a test that comes before `code` can make a difference.
    fn test_in(&self, unit: Unit, code: Option<Term<'a>>, depth: u32) -> Option<Vec<NamespaceId>> {
        let view = self.clauses.view(unit);
        let (goals, blind) = match code {
            Some(code) => self.idle_goals(&view, code),
            None => (first_goals(self.clauses, &view), usize::MAX),
        };
        goals.iter().enumerate().find_map(|(at, goal)| {
            let id = goal.callee.defined()?;
            if !self.is_known(id) {
                None
            } else if self.clauses.resolver.predicate(id).dynamic {
                let mut args = goal.args.iter().enumerate();
                args.find_map(|(at, &arg)| self.noted(id, at, key_of(&goals, arg)?))
            } else {
                (at < blind).then_some(())?;
                let heads = self.clauses.clauses_of(goal.callee, goal.arity);
                let each = heads.map(|head| self.test_in(head.unit, None, depth.checked_sub(1)?));
                Some(each.collect::<Option<Vec<_>>>()?.concat())
            }
        })
    }

    /// The calls that a rule starts with, while its failure would still leave no trace of the term
    /// that `pattern` gets, and how many of them run whatever that term is. The others only ask.
    pub fn idle_goals<'v>(
        &self,
        view: &'v ClauseView<'a>,
        pattern: Term<'a>,
    ) -> (Vec<&'v Named<'a>>, usize) {
        let parts: Vec<_> = subterms(pattern, |_| true).collect();
        let code = || parts.iter().copied().filter(|it| it.variable().is_some());
        let is_open = |it: &Term<'a>| {
            it.variable().is_some()
                || it.functor().is_some_and(|(name, arity)| Form::is_frame(name, arity as u32))
        };
        let is_linear = |head: &Named<'a>| code().all(|it| view.count_in(it, head.term) == 1);
        let mut is_blind = parts.iter().all(is_open) && view.reading.head().is_some_and(is_linear);
        let (mut goals, mut blind) = (Vec::new(), 0);
        for goal in conjuncts(self.clauses, view).into_iter().take(GOALS) {
            is_blind &= code().all(|it| view.count_in(it, goal) == 0);
            let call = view.names(goal).next();
            if !is_blind && !call.is_some_and(|it| self.only_asks(it)) {
                break;
            }
            goals.extend(call);
            blind += usize::from(is_blind && call.is_some());
        }
        (goals, blind)
    }

    /// Whether a goal has no effect, and raises no error for any term.
    fn only_asks(&self, goal: &Named<'a>) -> bool {
        [Trait::TellsLoad, Trait::Matches, Trait::TestsEquality].into_iter().any(|it| goal.is(it))
            || goal.row.is_some_and(|row| row.is(Trait::Pure) && row.usage(0) == Usage::Tested)
            || (self.is_table(goal) && !self.has_rule(goal))
    }

    /// Whether the program may assert a clause with a body for a goal.
    fn has_rule(&self, goal: &Named<'a>) -> bool {
        let (name, arity) = (goal.term.name(), goal.arity);
        let is_rule = |site: &Site<'a>| {
            let holds = |it: Term<'a>| it.span().contains(site.term.span());
            let mut around = subterms(self.clauses.view(site.unit).clause, holds);
            around.any(|it| it.is(":-", 2) && holds(it.arg(0)))
        };
        let mut namesakes = self.modules.namesakes.of(name, arity).iter();
        self.facts.made.contains(&(name, arity))
            || namesakes.any(|&id| self.facts.of(id).has_held_rule)
            || self.modules.sites_named(self.clauses, name, arity).iter().any(is_rule)
    }

    /// Whether a goal is for a predicate that has only the clauses which the program asserts.
    pub fn is_table(&self, goal: &Named<'a>) -> bool {
        if goal.row.is_some() {
            return false;
        }
        let sites = self.modules.sites_named(self.clauses, goal.term.name(), goal.arity);
        let has = |kind| sites.iter().any(|it| it.kind == kind);
        has(ReferenceKind::Stored) && !has(ReferenceKind::Head)
    }

    /// Whether all the calls and clauses of a predicate are written out.
    pub fn is_known(&self, id: PredId) -> bool {
        let mut obstacles = self.facts.of(id).obstacles.iter();
        self.is_named(id) && obstacles.all(|it| it.kind != ObstacleKind::Ambiguous)
    }

    /// The same, though some may be written for a module that is not known.
    pub fn is_named(&self, id: PredId) -> bool {
        use ObstacleKind::{Ambiguous, ArgumentsRead, Interpreted, NameRead, Reflection};
        let known = self.facts.of(id);
        let is_harmless =
            |kind| matches!(kind, Reflection | ArgumentsRead | NameRead | Interpreted | Ambiguous);
        known.followed.is_empty() && known.obstacles.iter().all(|it| is_harmless(it.kind))
    }

    /// The namespaces that an argument of a table may stand for, if it is always given what `key` tells.
    fn noted(&self, table: PredId, position: usize, key: Symbol) -> Option<Vec<NamespaceId>> {
        let (resolver, mut writers) = (self.clauses.resolver, Vec::new());
        for site in self.clauses.clauses_of(Callee::Defined(table), resolver.predicate(table).arity)
        {
            let view = self.clauses.view(site.unit);
            let (call, at) = view.reading.around(view.names(site.term).next()?.within).next()?;
            if call.row?.usage(at) == Usage::Pattern {
                continue;
            }
            let mut goals = first_goals(self.clauses, &view);
            goals.truncate(goals.iter().position(|it| it.term.id() == call.term.id())?);
            (key_of(&goals, site.arg(position)?)? == key).then_some(())?;
            writers.push(site.unit);
        }
        let (names, (directives, _)) = (resolver.names, self.directives_running(writers, &[])?);
        let loaded: HashSet<_> = directives.iter().map(|it| it.namespace).collect();
        // A file has its test units, and all the groups of plain files are one module.
        let is_user = |id| key.as_str() == "module" && names.user_of(id) == id;
        let has_user = loaded.iter().any(|&it| is_user(it));
        let regions = names.regions().iter();
        let files: HashSet<_> =
            regions.clone().filter(|it| loaded.contains(&it.namespace)).map(|it| it.file).collect();
        let found =
            regions.filter(|it| files.contains(&it.file) || (has_user && is_user(it.namespace)));
        Some(found.map(|it| it.namespace).collect())
    }

    /// The directives that may be being read while one of the units runs, and the clauses on the way.
    pub fn directives_running(
        &self,
        mut pending: Vec<Unit>,
        rules: &[Rule<'a>],
    ) -> Option<(Vec<Unit>, Vec<Unit>)> {
        let (mut seen, mut found) = (HashSet::new(), Vec::new());
        while let Some(unit) = pending.pop() {
            if !seen.insert(unit) {
                continue;
            }
            (seen.len() <= MOST_CLAUSES).then_some(())?;
            let reading = &self.clauses.view(unit).reading;
            // Such a goal may run when another file is being loaded.
            let is_later = |it: &Named<'a>| {
                it.is(Trait::Defers)
                    || it.is(Trait::Suspends)
                    || (it.kind.is_called() && reading.caller(it.within).is_some_and(is_stored))
            };
            (!reading.named.iter().any(is_later)).then_some(())?;
            let Some(head) = reading.head() else {
                found.push(unit);
                continue;
            };
            let id = reading.owner?;
            let hook = self.clauses.resolver.hook(id).filter(|row| row.is(Trait::ExpandsTerms));
            let rule = rules.iter().find(|it| it.unit == unit);
            if let Some(pattern) = rule.map(|it| it.pattern).or(hook.map(|_| head.args[0])) {
                let sites = self.directives.matching(self.modules, self.clauses, pattern)?;
                let units = sites.iter().map(|it| it.unit);
                found
                    .extend(units.filter(|it| rule.is_none_or(|rule| rule.is_on_in(it.namespace))));
            } else {
                self.is_known(id).then_some(())?;
                let calls = self.modules.program.refs().to(id).filter(|it| it.kind.is_called());
                for call in calls {
                    pending.push(call.unit.filter(|_| !call.inferred)?);
                }
            }
        }
        Some((found, seen.into_iter().collect()))
    }
}

fn is_stored(head: &Named<'_>) -> bool {
    head.kind == ReferenceKind::Stored
}

/// The calls that every way through a clause starts with.
pub(super) fn first_goals<'v, 'a>(
    clauses: &Clauses<'a>,
    view: &'v ClauseView<'a>,
) -> Vec<&'v Named<'a>> {
    let goals = conjuncts(clauses, view).into_iter();
    goals.filter_map(|it| view.names(it).next()).take(GOALS).collect()
}

/// The key by which one of the goals gives a variable the file or the module that is being loaded.
pub(super) fn key_of(goals: &[&Named<'_>], term: Term<'_>) -> Option<Symbol> {
    let variable = term.variable()?;
    let told = goals.iter().filter(|it| it.is(Trait::TellsLoad));
    let mut keys = told.filter(|it| it.args[1].variable() == Some(variable)).map(|it| it.args[0]);
    keys.find(|it| matches!(it.functor(), Some(("source" | "file" | "module", 0)))).map(Term::name)
}
