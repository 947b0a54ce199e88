//! Puts in doubt the predicates whose clauses and goals an expansion looks into.

mod directives;
mod early;
mod loads;
mod range;
mod rules;
mod section;
mod switch;

use std::cell::OnceCell;
use std::collections::BTreeMap;

use hashbrown::HashMap;
use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{Callee, Place, PredId};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::{Clauses, Form, Reference, ReferenceKind, Site, Unit};
use hornflow_syntax::{Symbol, Term, TermId};
use rayon::prelude::*;

pub(super) use self::directives::Directives;
use self::early::LoadOrder;
use self::range::Range;
use self::rules::Rule;
use self::section::Sections;
use self::switch::Switches;
use super::facts::Facts;
use super::inspection::{Aspect, Held, Inside, Look, Subject, inspect};
use super::modules::Modules;
use super::obstacle::ObstacleKind;
use super::reach::Lookups;

/// A program with up to this many references is not large, however long its values take to follow.
const SMALL: usize = 2_000;

/// The heads of the clauses that each namespace has for each expansion.
fn hooks<'a>(
    modules: &Modules<'a>,
    clauses: &Clauses<'a>,
) -> BTreeMap<(NamespaceId, PredId), Vec<Site<'a>>> {
    let mut found: BTreeMap<_, Vec<_>> = BTreeMap::new();
    let expands = |id| clauses.resolver.hook(id).is_some_and(|row| row.is(Trait::Expands));
    for (id, predicate) in modules.predicates().filter(|&(id, _)| expands(id)) {
        let heads = clauses.clauses_of(Callee::Defined(id), predicate.arity);
        for head in heads.filter(|it| it.kind == ReferenceKind::Head) {
            found.entry((head.unit.namespace, id)).or_default().push(head);
        }
    }
    found
}

pub(super) fn block<'a>(
    modules: &Modules<'a>,
    clauses: &Clauses<'a>,
    directives: &Directives<'a>,
    lookups: &Lookups,
    facts: &mut Facts,
) {
    let hooks = hooks(modules, clauses);
    let expands_terms =
        |id| clauses.resolver.hook(id).is_some_and(|row| row.is(Trait::ExpandsTerms));
    let mut groups: BTreeMap<_, Group<'a>> = BTreeMap::new();
    let switches = Switches { modules, clauses, directives, facts };
    let of_hooks = hooks.iter().flat_map(|(&(_, hook), all)| all.iter().map(move |it| (hook, it)));
    let switched: HashMap<_, _> =
        of_hooks.clone().map(|(_, it)| ((it.unit, it.term.id()), switches.of(it))).collect();
    let switched = |head: &Site<'a>| &switched[&(head.unit, head.term.id())];
    let rules = of_hooks.filter(|&(hook, _)| expands_terms(hook));
    let rules: Vec<_> =
        rules.flat_map(|(hook, it)| Rule::all_of(&switches, hook, it, switched(it))).collect();
    let mut sections = Sections::new(&switches, lookups, &rules);
    let mut by_entry: HashMap<_, Vec<_>> = HashMap::new();
    for rule in &rules {
        by_entry.entry(rule.entry).or_default().push((rule.unit, rule.pattern, sections.of(rule)));
    }
    for (&(home, hook), heads) in &hooks {
        for (head, pattern) in heads.iter().filter_map(|it| Some((it, it.arg(0)?))) {
            // A helper's clauses are told apart only where that narrows what one of them sees.
            let own = by_entry.remove(&head.unit).filter(|all| all.iter().any(|it| it.2.is_some()));
            for (unit, pattern, section) in own.unwrap_or_else(|| vec![(head.unit, pattern, None)])
            {
                let is_frame = |&(name, arity): &(&str, usize)| Form::is_frame(name, arity as u32);
                let outline = pattern.functor().filter(is_frame).filter(|_| expands_terms(hook));
                let group = groups
                    .entry((home, hook, outline, switched(head).clone(), section))
                    .or_default();
                group.starts.push((unit, pattern));
                group.entries.push(head.unit);
            }
        }
    }
    // An expansion may also ask for the whole term that is being loaded.
    for site in clauses.calls_of(|row| row.is(Trait::TellsLoad)) {
        let Some(term) = site.arg(1).filter(|_| site.args[0].is("term", 0)) else { continue };
        for (&(home, hook), heads) in hooks.iter().filter(|(it, _)| it.0 == site.unit.namespace) {
            let group = groups.entry((home, hook, None, None, None)).or_default();
            group.starts.push((site.unit, term));
            group.entries.extend(heads.iter().map(|it| it.unit));
        }
    }
    let mut of_terms: Vec<_> =
        hooks.keys().map(|&(_, id)| id).filter(|&id| expands_terms(id)).collect();
    of_terms.sort_unstable();
    of_terms.dedup();
    let (order, mut early) = (OnceCell::new(), HashMap::new());
    for &entry in groups.values().filter_map(|it| it.first_entry()) {
        let order = order.get_or_init(|| LoadOrder::new(&switches));
        early.entry(entry).or_insert_with(|| order.before(entry));
    }
    let inspected = groups.into_par_iter().map(|(key, group)| {
        let (home, hook, outline, switched, section) = key;
        let looks = inspect(modules, clauses, facts, &group.starts, Held::Whole, Some(hook));
        let is_global = modules.is_global(hook);
        let comes_first =
            |&id: &_| !expands_terms(hook) || stage(modules, id) < stage(modules, hook);
        let earlier = of_terms.iter().copied().filter(|id| is_global && comes_first(id));
        let is_first = !earlier.clone().any(|id| modules.is_global(id));
        let range = Range {
            modules,
            home,
            is_global,
            scope: modules.expanded_by(hook, home),
            switched,
            outline: outline.filter(|_| is_first),
            section: section.filter(|_| is_first),
            expanded_before: earlier.filter_map(|id| modules.home(id)).collect(),
            early: group.first_entry().and_then(|it| early[it].as_ref()),
        };
        (range, expands_terms(hook) && looks.iter().any(Look::may_keep), looks)
    });
    let inspected: Vec<_> = inspected.collect();
    let keepers: Vec<_> = inspected.iter().filter(|it| it.1).map(|it| &it.0).collect();
    let is_large = is_large(modules, clauses);
    let keepers = &keepers[..];
    let by_hand =
        !early.is_empty() && !clauses.calls_of(|row| row.is(Trait::RunsExpansions)).is_empty();
    for (range, _, looks) in &inspected {
        Expansion { modules, facts, range, keepers, by_hand, is_large, outside: None }.look(looks);
        if let outside @ Some(_) = range.section.as_ref().and_then(|it| it.offer) {
            let range = &Range { switched: None, section: None, ..range.clone() };
            Expansion { modules, facts, range, keepers, by_hand, is_large, outside }.look(looks);
        }
    }
}

/// An expansion that is asserted may see any text that is read near the place that asserts it.
pub(super) fn block_added<'a>(
    modules: &Modules<'a>,
    clauses: &Clauses<'a>,
    patterns: &[(Unit, TermId)],
    facts: &mut Facts,
) {
    for &(unit, pattern) in patterns {
        let pattern = modules.program.project.file(unit.file).terms.get(pattern);
        let looks = inspect(modules, clauses, facts, &[(unit, pattern)], Held::Whole, None);
        let loaded = facts.loaded.iter().filter_map(|&file| modules.program.names.of_file(file));
        let mut scope: Vec<_> =
            modules.neighbours[unit.namespace.index()].iter().copied().chain(loaded).collect();
        scope.sort_unstable();
        let range = &Range {
            modules,
            home: unit.namespace,
            is_global: true,
            scope,
            switched: None,
            outline: None,
            section: None,
            expanded_before: Default::default(),
            early: None,
        };
        let is_large = is_large(modules, clauses);
        Expansion { modules, facts, range, keepers: &[], by_hand: false, is_large, outside: None }
            .look(&looks);
    }
}

fn is_large(modules: &Modules<'_>, clauses: &Clauses<'_>) -> bool {
    clauses.trusts_modes() && modules.program.refs().count() > SMALL
}

/// A term goes to its own module's expansion, and what comes of it to `user`'s and then to `system`'s.
/// The hooks of one module are alternatives.
fn stage(modules: &Modules<'_>, hook: PredId) -> u8 {
    match modules.program.predicate(hook).is_in_user() {
        true => 1,
        false if modules.is_global(hook) => 2,
        false => 0,
    }
}

/// The rules of a hook that apply to the same text.
#[derive(Default)]
struct Group<'a> {
    /// The terms that the code is unified with.
    starts: Vec<(Unit, Term<'a>)>,
    /// The hook's clauses that lead there.
    entries: Vec<Unit>,
}

impl Group<'_> {
    /// None if they are in several files.
    fn first_entry(&self) -> Option<&Unit> {
        self.entries
            .iter()
            .min()
            .filter(|first| self.entries.iter().all(|it| it.file == first.file))
    }
}

struct Expansion<'c, 'a> {
    modules: &'c Modules<'a>,
    facts: &'c mut Facts,
    range: &'c Range<'c, 'a>,
    /// The expansions that may keep a clause, and hand it on when later ones exist.
    keepers: &'c [&'c Range<'c, 'a>],
    /// The program itself calls the expansions, at any time.
    by_hand: bool,
    is_large: bool,
    /// It only applies once a caller from outside has come to this place.
    outside: Option<Place>,
}

impl Expansion<'_, '_> {
    fn look(&mut self, looks: &[Look]) {
        let (is_global, is_wide) = (self.range.is_global, self.range.is_wide(self.is_large));
        self.look_at_any(looks, is_wide);
        for look in looks {
            match look.subject {
                Subject::Named(name, written) => self.look_at_named(look, name, written, is_global),
                Subject::Mentioned => {
                    for (mention, _) in self.modules.mentions().all() {
                        if self.range.expands(mention.namespace, is_wide) {
                            let written = (mention.arity > 0).then_some(mention.arity);
                            self.look_at_named(look, mention.name, written, is_wide);
                        }
                    }
                }
                Subject::Any { .. } | Subject::Kept => {}
            }
        }
    }

    fn sees(&self, reference: &Reference, widely: bool) -> bool {
        let Some(unit) = reference.unit.filter(|_| reference.kind.has_arguments()) else {
            return false;
        };
        let gets = |range: &Range<'_, '_>, widely| {
            range.expands(unit.namespace, widely) && range.takes(unit)
        };
        let keeps =
            |it: &&Range<'_, '_>| gets(it, it.is_wide(self.is_large)) && !it.comes_after(unit);
        let is_held =
            || reference.callee.defined().is_some_and(|id| self.facts.of(id).has_held_goal);
        // A library may compile its own kind of rule at the end of the file, as CHR does.
        let is_clause = || {
            let item = self.modules.program.project.file(unit.file).items[unit.item as usize];
            item.is_directive || reference.caller.is_some() || reference.kind == ReferenceKind::Head
        };
        gets(self.range, widely)
            && (!self.range.comes_after(unit)
                || !is_clause()
                || (self.by_hand && is_held())
                || self.keepers.iter().any(keeps))
    }

    fn block(&mut self, id: PredId, look: &Look) {
        if let Some(place) = self.outside {
            return self.facts.add_outside(id, place);
        }
        let kind = match look.aspect {
            Aspect::Everything => ObstacleKind::Expansion,
            Aspect::Positions => ObstacleKind::ArgumentsExpanded,
            Aspect::Arity => ObstacleKind::ArityExpanded,
            Aspect::Name => ObstacleKind::NameExpanded,
        };
        self.facts.obstruct(id, kind.at(look.place).because(Some(look.start)));
    }

    /// The expansion knows the code of one name.
    fn look_at_named(&mut self, look: &Look, name: Symbol, written: Option<u32>, widely: bool) {
        let fits =
            |&(arity, _): &(u32, _)| written.is_none_or(|own| arity == own || arity == own + 2);
        for &id in self.modules.namesakes.named(name).filter(fits).flat_map(|(_, all)| all) {
            if self.modules.program.refs().to(id).any(|it| {
                self.sees(it, widely) && written.is_none_or(|own| it.written_arity() as u32 == own)
            }) {
                self.block(id, look);
            }
        }
    }

    /// The expansion looks at code whatever its name.
    fn look_at_any(&mut self, looks: &[Look], widely: bool) {
        let mut by_outer: HashMap<_, Vec<_>> = HashMap::new();
        for look in looks {
            if let Subject::Any { inside, count } = look.subject {
                by_outer.entry(inside).or_default().push((look, count));
            }
        }
        if by_outer.is_empty() {
            return;
        }
        let program = self.modules.program;
        let regions = program.names.regions().iter();
        let mut files: Vec<_> = regions
            .filter(|it| self.range.expands(it.namespace, widely))
            .map(|it| it.file)
            .collect();
        files.dedup();
        for outer in files.into_iter().flat_map(|file| program.refs().of_file(file)) {
            if !self.sees(outer, widely) {
                continue;
            }
            let (name, alone) = (program.callee_name(outer.callee), std::slice::from_ref(outer));
            let mut around = vec![(Inside::Anything, alone)];
            if by_outer.contains_key(&Inside::Calls(name)) {
                around.push((Inside::Calls(name), program.refs().inside(outer.place)));
            }
            if let Some(unit) = outer.unit.filter(|_| by_outer.contains_key(&Inside::Clauses(name)))
                && (outer.kind == ReferenceKind::Head)
            {
                let span = program.resolver().term(unit).span();
                around.push((
                    Inside::Clauses(name),
                    program.refs().inside(Place { span, ..outer.place }),
                ));
            }
            // An earlier expansion may have given the clause any head.
            if outer.unit.is_some_and(|it| self.range.expanded_before.contains(&it.namespace)) {
                let heads = by_outer.keys().filter(|it| matches!(it, Inside::Clauses(_)));
                around.extend(heads.map(|&it| (it, alone)));
            }
            for (inside, affected) in around {
                for &(look, count) in by_outer.get(&inside).into_iter().flatten() {
                    let fits = |it: &&Reference| count.is_none_or(|own| it.written_arity() == own);
                    let ids = affected.iter().filter(fits).filter_map(|it| it.callee.defined());
                    ids.for_each(|id| self.block(id, look));
                }
            }
        }
    }
}
