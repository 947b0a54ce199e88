//! The directives that expansions take, and those that they write.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::prolog::directive_goal;
use hornflow_ir::internal::refs::{Clauses, Form, Site, Unit, subterms};
use hornflow_syntax::{Symbol, Term};

use super::rules::helper_patterns;
use crate::safety::mentions::stays_data;
use crate::safety::modules::Modules;

/// The directives that the modules with an expansion write as data.
#[derive(Default)]
pub(in crate::safety) struct Directives<'a>(HashMap<(Symbol, u32), Vec<(Unit, Term<'a>)>>);

impl<'a> Directives<'a> {
    pub fn new(modules: &Modules<'a>, clauses: &Clauses<'a>) -> Directives<'a> {
        let (hooks, resolver) = (super::hooks(modules, clauses), clauses.resolver);
        let homes: HashSet<_> = hooks.keys().map(|&(home, _)| home).collect();
        let heads = hooks.values().flatten();
        let helpers = heads.clone().filter_map(|it| helper_patterns(modules, clauses, it));
        let own = heads.filter_map(|it| Some((it.unit, it.arg(0)?)));
        let patterns = own.chain(helpers.flat_map(|it| it.1)).map(|(unit, it)| (unit, it.id()));
        let (patterns, mut made): (HashSet<_>, HashMap<_, Vec<_>>) =
            (patterns.collect(), HashMap::new());
        let regions = resolver.names.regions().iter().filter(|it| homes.contains(&it.namespace));
        for unit in regions.flat_map(|region| resolver.units(region)) {
            let inner = resolver.term(unit).args().flat_map(|part| subterms(part, |_| true));
            let directives = inner.filter_map(|it| Some((it, directive_goal(it)?)));
            for (whole, goal) in directives.filter(|(it, _)| !patterns.contains(&(unit, it.id()))) {
                if goal.functor().is_some() && !stays_data(modules, clauses, unit, whole) {
                    made.entry((goal.name(), goal.arity() as u32)).or_default().push((unit, goal));
                }
            }
        }
        Directives(made)
    }

    /// The goals of the directives of one name that an expansion may write.
    pub fn made(&self, name: Symbol, arity: u32) -> &[(Unit, Term<'a>)] {
        self.0.get(&(name, arity)).map_or(&[], Vec::as_slice)
    }

    /// The goals that an expansion's pattern may match, if that is one directive which no other
    /// expansion writes and no syntax error hides.
    pub fn matching(
        &self,
        modules: &Modules<'a>,
        clauses: &Clauses<'a>,
        pattern: Term<'a>,
    ) -> Option<Vec<Site<'a>>> {
        let goal = directive_goal(pattern).filter(|&it| matches!(Form::of_goal(it), Form::Call))?;
        let (name, arity) = (goal.name(), goal.arity() as u32);
        (self.made(name, arity).is_empty() && !modules.unreadable().may_hide(name))
            .then(|| modules.sites_named(clauses, name, arity))
    }
}
