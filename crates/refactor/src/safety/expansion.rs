//! Puts in doubt the predicates whose clauses and goals an expansion looks into.

mod directives;
mod loads;
mod rules;
mod section;
mod switch;

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{Callee, Place, PredId};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::{Clauses, Form, Reference, ReferenceKind, Site, Unit};
use hornflow_syntax::{Span, Symbol};
use rayon::prelude::*;

pub(super) use self::directives::Directives;
use self::rules::Rule;
use self::section::{Section, Sections};
use self::switch::Switches;
use super::facts::Facts;
use super::inspection::{Aspect, Held, Inside, Look, Subject, inspect};
use super::modules::Modules;
use super::obstacle::ObstacleKind;
use super::reach::Lookups;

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
    let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
    let switches = Switches { modules, clauses, directives, facts };
    let of_hooks = hooks.iter().flat_map(|(&(_, hook), all)| all.iter().map(move |it| (hook, it)));
    let rules = of_hooks.filter(|&(hook, _)| expands_terms(hook));
    let rules: Vec<_> = rules.flat_map(|(hook, it)| Rule::all_of(&switches, hook, it)).collect();
    let mut sections = Sections::new(&switches, lookups, &rules);
    let mut by_entry: HashMap<_, Vec<_>> = HashMap::new();
    for rule in &rules {
        by_entry.entry(rule.entry).or_default().push((rule.unit, rule.pattern, sections.of(rule)));
    }
    for (&(home, hook), heads) in &hooks {
        for (head, pattern) in heads.iter().filter_map(|it| Some((it, it.arg(0)?))) {
            // A helper's clauses are told apart only where that narrows what one of them sees.
            let own = by_entry.remove(&head.unit).filter(|all| all.iter().any(|it| it.2.is_some()));
            let switched = switches.of(head);
            for (unit, pattern, section) in own.unwrap_or_else(|| vec![(head.unit, pattern, None)])
            {
                let is_frame = |&(name, arity): &(&str, usize)| Form::is_frame(name, arity as u32);
                let outline = pattern.functor().filter(is_frame).filter(|_| expands_terms(hook));
                let group = (home, hook, outline, switched.clone(), section);
                groups.entry(group).or_default().push((unit, pattern));
            }
        }
    }
    // An expansion may also ask for the whole term that is being loaded.
    for site in clauses.calls_of(|row| row.is(Trait::TellsLoad)) {
        let Some(term) = site.arg(1).filter(|_| site.args[0].is("term", 0)) else { continue };
        for &(home, hook) in hooks.keys().filter(|it| it.0 == site.unit.namespace) {
            groups.entry((home, hook, None, None, None)).or_default().push((site.unit, term));
        }
    }
    let mut of_terms: Vec<_> =
        hooks.keys().map(|&(_, id)| id).filter(|&id| expands_terms(id)).collect();
    of_terms.sort_unstable();
    of_terms.dedup();
    let inspected = groups.into_par_iter().map(|(group, starts)| {
        let looks = inspect(modules, clauses, facts, &starts, Held::Whole, Some(group.1));
        (group, looks)
    });
    for ((home, hook, outline, switched, section), looks) in inspected.collect::<Vec<_>>() {
        let (scope, is_global) = (modules.expanded_by(hook, home), modules.is_global(hook));
        // The clauses of one hook are alternatives, though each group of plain files has its own `user`.
        let stage =
            |id| (modules.program.predicate(id).module, modules.program.predicate(id).arity);
        let earlier = of_terms.iter().copied().filter(|&id| is_global && stage(id) != stage(hook));
        let is_first = !earlier.clone().any(|id| modules.is_global(id));
        let (outline, section) = (outline.filter(|_| is_first), section.filter(|_| is_first));
        let expanded_before = earlier.filter_map(|id| modules.home(id)).collect();
        let offer = section.as_ref().and_then(|it| it.offer);
        let mut expansion = Expansion {
            modules,
            facts,
            home,
            scope,
            switched,
            outline,
            section,
            expanded_before,
            outside: None,
        };
        // In a large program, one that looks at any code is taken to ask which module is being loaded.
        let is_wide = is_global && !clauses.trusts_modes();
        expansion.look(&looks, is_global, is_wide);
        if offer.is_some() {
            let mut anywhere =
                Expansion { switched: None, section: None, outside: offer, ..expansion };
            anywhere.look(&looks, is_global, is_wide);
        }
    }
}

struct Expansion<'c, 'a> {
    modules: &'c Modules<'a>,
    facts: &'c mut Facts,
    home: NamespaceId,
    /// The namespaces that ask for it, sorted. A global one expands whatever is loaded later, too.
    scope: Vec<NamespaceId>,
    /// The only namespaces that switch it on, sorted. They need not ask for it otherwise.
    switched: Option<Vec<NamespaceId>>,
    /// The name and arity of the only clauses that it takes, such as `-->/2`.
    outline: Option<(&'a str, usize)>,
    /// The only clauses that are read while its flag is up.
    section: Option<Section>,
    /// The namespaces whose own expansion comes first, and may give a clause that outline or move it.
    expanded_before: HashSet<NamespaceId>,
    /// It only applies once a caller from outside has come to this place.
    outside: Option<Place>,
}

impl Expansion<'_, '_> {
    fn look(&mut self, looks: &[Look], is_global: bool, is_wide: bool) {
        self.look_at_any(looks, is_wide);
        for look in looks {
            match look.subject {
                Subject::Named(name, written) => self.look_at_named(look, name, written, is_global),
                Subject::Mentioned => {
                    for (mention, _) in self.modules.mentions().all() {
                        if self.expands(mention.namespace, is_wide) {
                            let written = (mention.arity > 0).then_some(mention.arity);
                            self.look_at_named(look, mention.name, written, is_wide);
                        }
                    }
                }
                Subject::Any { .. } => {}
            }
        }
    }

    fn expands(&self, namespace: NamespaceId, widely: bool) -> bool {
        match &self.switched {
            Some(switched) => switched.binary_search(&namespace).is_ok(),
            None => {
                self.scope.binary_search(&namespace).is_ok()
                    || (widely && self.modules.run_together(self.home, namespace))
            }
        }
    }

    fn takes(&self, unit: Unit) -> bool {
        let term = self.modules.program.resolver().term(unit);
        (self.outline.is_none_or(|(name, arity)| term.is(name, arity))
            && self.section.as_ref().is_none_or(|it| it.items.contains(&(unit.file, unit.item))))
            || self.expanded_before.contains(&unit.namespace)
    }

    fn sees(&self, reference: &Reference, widely: bool) -> bool {
        reference.kind.has_arguments()
            && reference.unit.is_some_and(|it| self.expands(it.namespace, widely) && self.takes(it))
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
        let mut files: Vec<_> =
            regions.filter(|it| self.expands(it.namespace, widely)).map(|it| it.file).collect();
        files.dedup();
        let whole = |file| program.refs().inside(Place { file, span: Span::new(0, u32::MAX) });
        for outer in files.into_iter().flat_map(whole) {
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
            if outer.unit.is_some_and(|it| self.expanded_before.contains(&it.namespace)) {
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
