//! A rule of an expansion that only applies between two directives.
//!
//! ```prolog
//! term_expansion((:- begin), []) :- assertz(on).
//! term_expansion((:- end), []) :- retractall(on).
//! term_expansion(In, Out) :- on, expand(In, Out).
//! ```
//!
//! Each section must surely end in its own file and load nothing. Otherwise the flag may be up anywhere.

use std::cell::OnceCell;
use std::collections::{BTreeMap, BTreeSet};

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::builtins::{Trait, Usage};
use hornflow_ir::internal::model::{Callee, FileId, Place};
use hornflow_ir::internal::prolog::directive_goal;
use hornflow_ir::internal::refs::{Module, Named, ReferenceKind, Site, Unit, subterms};
use hornflow_syntax::{Symbol, Term};

use super::loads::{late_files, may_load};
use super::rules::{Rule, conjuncts, is_same};
use super::switch::{Switches, first_goals, key_of};
use crate::safety::reach::Lookups;

/// The name and arity of a dynamic predicate that a rule tests.
type Flag = (Symbol, u32);

/// What is read while a flag may be up.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Section {
    /// The clauses and directives, by file and item.
    pub items: BTreeSet<(FileId, u32)>,
    /// Where an export raises the flag and may load any file, for a caller from outside.
    pub offer: Option<Place>,
}

pub(super) struct Sections<'c, 'a> {
    switches: &'c Switches<'c, 'a>,
    lookups: &'c Lookups,
    /// Those of all term expansions.
    rules: &'c [Rule<'a>],
    known: HashMap<Flag, Option<Section>>,
    late: OnceCell<HashSet<FileId>>,
}

/// What the module or an argument of a flag is given.
#[derive(Clone, Copy, PartialEq)]
enum Value {
    Any,
    Module(Module),
    Atom(Symbol),
    /// What is being loaded, by its key.
    Loaded(Symbol),
}

impl<'c, 'a> Sections<'c, 'a> {
    pub fn new(
        switches: &'c Switches<'c, 'a>,
        lookups: &'c Lookups,
        rules: &'c [Rule<'a>],
    ) -> Self {
        Sections { switches, lookups, rules, known: HashMap::new(), late: OnceCell::new() }
    }

    /// All that a rule gets to look at, if it tests a flag before it looks.
    pub fn of(&mut self, rule: &Rule<'a>) -> Option<Section> {
        let view = self.switches.clauses.view(rule.unit);
        let (goals, _) = self.switches.idle_goals(&view, rule.pattern);
        let tests = goals.into_iter().filter(|it| self.switches.is_table(it));
        let tests: Vec<Flag> = tests.map(|it| (it.term.name(), it.arity)).collect();
        tests.into_iter().find_map(|flag| {
            if !self.known.contains_key(&flag) {
                self.known.insert(flag, self.section(flag));
            }
            self.known[&flag].clone()
        })
    }

    fn section(&self, flag: Flag) -> Option<Section> {
        let Switches { modules, clauses, .. } = self.switches;
        let sites = modules.sites_named(clauses, flag.0, flag.1);
        let (mut begins, mut clearers) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
        let mut offer = None;
        for site in sites.iter().filter(|it| it.kind == ReferenceKind::Stored) {
            let view = clauses.view(site.unit);
            let (call, at) = view.reading.around(view.names(site.term).next()?.within).next()?;
            let row = call.row?;
            if row.usage(at) == Usage::Pattern {
                let clears = row.access.is_some_and(|it| it.reads.is_none() && it.writes.is_none());
                clearers.extend(clears.then_some((site, call.term)));
                continue;
            }
            let (directives, way) =
                self.switches.directives_running(vec![site.unit], self.rules)?;
            let is_offered = directives.is_empty() && way.iter().all(|&it| !self.is_start(it));
            if may_load(clauses, way) {
                offer.get_or_insert(is_offered.then(|| site.place())?);
            }
            directives.into_iter().for_each(|it| begins.entry(it).or_default().push(site));
        }
        (!begins.is_empty() && self.is_written_out(flag, &sites)).then_some(())?;
        let late = self.late.get_or_init(|| late_files(self.switches)).iter().copied();
        let items =
            |id| (0..modules.program.project.file(id).items.len() as u32).map(move |it| (id, it));
        let mut section: BTreeSet<_> = late.flat_map(items).collect();
        for (&begin, writers) in &begins {
            for writer in writers {
                let fits = |it: &&(&Site<'a>, Term<'a>)| self.undoes(it.0, it.1, writer);
                let clearers: Vec<_> = clearers.iter().filter(fits).map(|it| it.0.unit).collect();
                let end = self.end_of(begin, &clearers)?;
                section.extend((begin.item..=end).map(|item| (begin.file, item)));
            }
        }
        Some(Section { items: section, offer })
    }

    /// Whether a run may start with a clause. An export with arguments waits for a caller instead,
    /// who says what it loads.
    fn is_start(&self, unit: Unit) -> bool {
        let program = self.switches.modules.program;
        self.switches.clauses.view(unit).reading.owner.is_none_or(|id| {
            let predicate = program.predicate(id);
            let is_called =
                program.refs().to(id).any(|it| it.kind.is_called() && it.caller != Some(id));
            !(is_called || (predicate.exported && predicate.arity > 0))
        })
    }

    /// Whether `sites` and indicators are all that the program makes of a flag's name.
    fn is_written_out(&self, (name, arity): Flag, sites: &[Site<'a>]) -> bool {
        let Switches { modules, facts, .. } = self.switches;
        let seen: HashSet<_> = sites.iter().map(|it| (it.unit.file, it.term.id())).collect();
        let mut files = modules.files().filter(|it| it.1.source.text().contains(name.as_str()));
        !facts.made.contains(&(name, arity))
            && modules.namesakes.of(name, arity).iter().all(|&id| self.switches.is_named(id))
            && !modules.unreadable().may_hide(name)
            && !self.lookups.may_join(name, arity)
            && files.all(|(id, file, _)| {
                let terms = file.items.iter().map(|it| file.term(it));
                let mut all = terms.flat_map(|it| subterms(it, |outer| !outer.is("/", 2)));
                all.all(|it| {
                    it.functor().is_none_or(|(own, _)| own != name.as_str())
                        || seen.contains(&(id, it.id()))
                })
            })
    }

    /// Whether a clause that runs surely comes to `call`, which removes all that `writer` asserts.
    fn undoes(&self, pattern: &Site<'a>, call: Term<'a>, writer: &Site<'a>) -> bool {
        let clauses = self.switches.clauses;
        let (view, writing) = (clauses.view(pattern.unit), clauses.view(writer.unit));
        let (goals, passed) = (conjuncts(clauses, &view), first_goals(clauses, &writing));
        let Some(at) = goals.iter().position(|it| it.id() == call.id()) else { return false };
        let (told, is_sure) = (first_goals(clauses, &view), |it: &Named<'a>| {
            it.row.is_some_and(|row| row.access.is_some_and(|it| it.reads.is_none()))
        });
        let values = |goal: &Named<'a>, around: &[&Named<'a>]| -> Option<Vec<_>> {
            goal.args.iter().map(|&it| value_of(around, it)).collect()
        };
        // A test that the writer has passed is passed again.
        let is_repeated = |goal: &Named<'a>| {
            let is_twin = |it: &&Named<'a>| {
                (it.callee, values(it, &passed)) == (goal.callee, values(goal, &told))
            };
            let before = passed.iter().filter(|it| it.span.end() <= writer.term.span().start());
            (goal.is(Trait::TellsLoad) || self.switches.is_table(goal))
                && values(goal, &told).is_some()
                && before.copied().any(|it| is_twin(&it))
        };
        let passes = |&goal: &Term<'a>| {
            goal.is("!", 0)
                || view.names(goal).next().is_some_and(|it| is_sure(it) || is_repeated(it))
        };
        let covers = |(removed, added): (Option<Value>, Option<Value>)| {
            removed == Some(Value::Any) || (removed.is_some() && removed == added)
        };
        goals[..at].iter().all(passes)
            && self.values(pattern).into_iter().zip(self.values(writer)).all(covers)
    }

    /// The module and the arguments of a stored term, where they are known.
    fn values(&self, site: &Site<'a>) -> Vec<Option<Value>> {
        let clauses = self.switches.clauses;
        let view = clauses.view(site.unit);
        let goals = first_goals(clauses, &view);
        let mut all = subterms(view.clause, |_| true);
        let qualified = all.find(|it| it.is(":", 2) && it.arg(1).id() == site.term.id());
        let known = view.names(site.term).next().map(|it| it.scope.module);
        let module = known.filter(|it| it.known().is_some()).map(Value::Module);
        let module = module.or_else(|| value_of(&goals, qualified?.arg(0)));
        let value =
            |&it| if view.is_singleton(it) { Some(Value::Any) } else { value_of(&goals, it) };
        [module].into_iter().chain(site.args.iter().map(value)).collect()
    }

    /// The first directive after `begin` that surely runs one of the `clearers`.
    fn end_of(&self, begin: Unit, clearers: &[Unit]) -> Option<u32> {
        let file = self.switches.modules.program.project.file(begin.file);
        // Conditions that have opened since, and whether one around `begin` has closed or turned.
        let (mut depth, mut least) = (0_i32, 0);
        for (item, written) in (begin.item..).zip(&file.items[begin.item as usize..]) {
            let (unit, term) = (Unit { item, ..begin }, file.term(written));
            let Some(goal) = directive_goal(term).filter(|_| written.is_directive) else {
                (!term.is("end_of_file", 0)).then_some(())?;
                continue;
            };
            match goal.functor() {
                Some(("if", 1)) => depth += 1,
                Some(("elif", 1) | ("else", 0)) => least = least.min(depth - 1),
                Some(("endif", 0)) => depth -= 1,
                // The module that is being loaded changes.
                Some(("begin_tests" | "end_tests", _)) => return None,
                _ => {}
            }
            least = least.min(depth);
            (!may_load(self.switches.clauses, vec![unit])
                && file.loads.iter().all(|it| it.item != item))
            .then_some(())?;
            if item > begin.item && depth == least && self.runs(unit, term, clearers) {
                return Some(item);
            }
        }
        None
    }

    /// Whether reading a directive surely runs one of the clauses.
    fn runs(&self, unit: Unit, directive: Term<'a>, wanted: &[Unit]) -> bool {
        let Switches { modules, clauses, .. } = self.switches;
        let takes = |rule: &&Rule<'a>| rule.may_take(clauses, unit.namespace, directive);
        let takers: Vec<_> = self.rules.iter().filter(takes).collect();
        if !takers.is_empty() {
            return takers.iter().any(|rule| {
                wanted.contains(&rule.unit)
                    && is_same(rule.pattern, directive)
                    && (modules.is_global(rule.hook) || rule.entry.namespace == unit.namespace)
                    && takers.iter().all(|other| other.follows(rule))
            });
        }
        let view = clauses.view(unit);
        let first = conjuncts(clauses, &view).first().and_then(|&it| view.names(it).next());
        let clause = first.filter(|it| it.arity == 0).and_then(|call| {
            let id = call.callee.defined().filter(|&id| !clauses.resolver.predicate(id).dynamic)?;
            clauses.clauses_of(Callee::Defined(id), 0).next()
        });
        wanted.contains(&unit) || clause.is_some_and(|it| wanted.contains(&it.unit))
    }
}

/// What a term is, in a clause that starts with `goals`.
fn value_of(goals: &[&Named<'_>], term: Term<'_>) -> Option<Value> {
    let atom = || matches!(term.functor(), Some((_, 0))).then(|| Value::Atom(term.name()));
    key_of(goals, term).map(Value::Loaded).or_else(atom)
}
