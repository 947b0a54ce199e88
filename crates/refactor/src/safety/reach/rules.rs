//! The rules that are not read as clauses, though their heads take the arguments of calls.

use hornflow_ir::internal::builtins::Usage;
use hornflow_ir::internal::refs::{Module, Reading, ReferenceKind, Unit, subterms};
use hornflow_syntax::Term;

use super::{Ask, Fate, Origin, Reach};
use crate::safety::obstacle::ObstacleKind;

impl<'a> Reach<'_, 'a> {
    /// Lets the search through the heads of a CHR rule, and through a rule with `=>` or `-->` that
    /// is asserted or that an expansion gives.
    pub(super) fn add_foreign_rules(&mut self, unit: Unit, reading: &Reading<'a>, origin: Origin) {
        for leaf in reading.leaves.iter().filter(|it| it.usage == Usage::Expanded) {
            let (rule, module) = (leaf.term, leaf.module);
            if let Some((neck @ ("=>" | "-->"), 2)) = rule.functor() {
                let usage = if neck == "=>" { Usage::Goal(0) } else { Usage::Grammar };
                self.add_heads(unit, rule.arg(0), usage, module);
                let ask = Ask { fate: Fate::Code(usage), doubt: ObstacleKind::Expansion, origin };
                self.search.ask(unit, rule.arg(1), ask, module, &[]);
            } else if leaf.within.is_none() && !reading.named.is_empty() {
                self.add_heads(unit, rule, Usage::Goal(0), module);
            }
        }
    }

    fn add_heads(&mut self, unit: Unit, heads: Term<'a>, usage: Usage, module: Module) {
        let joins = |it: Term<'a>| matches!(it.functor(), Some(("," | "\\" | "#", 2)));
        for term in subterms(heads, joins).filter(|&it| !joins(it)) {
            let mut reading = Reading::default();
            self.clauses.resolver.read_term(unit, term, usage, module, &mut reading);
            if let Some(named) = reading.named.first().filter(|it| it.row.is_none()) {
                let mut site = self.clauses.site_of_named(unit, named);
                site.kind = ReferenceKind::Head;
                self.search.add_code(site);
            }
        }
    }
}
