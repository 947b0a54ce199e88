//! The text that an expansion gets to see.

use hashbrown::HashSet;
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::refs::Unit;

use super::early::Early;
use super::section::Section;
use crate::safety::modules::Modules;

#[derive(Clone)]
pub(super) struct Range<'c, 'a> {
    pub modules: &'c Modules<'a>,
    pub home: NamespaceId,
    pub is_global: bool,
    /// The namespaces that ask for it, sorted. A global one expands whatever is loaded later, too.
    pub scope: Vec<NamespaceId>,
    /// The only namespaces that switch it on, sorted. They need not ask for it otherwise.
    pub switched: Option<Vec<NamespaceId>>,
    /// The name and arity of the only clauses that it takes, such as `-->/2`.
    pub outline: Option<(&'a str, usize)>,
    /// The only clauses that are read while its flag is up.
    pub section: Option<Section>,
    /// The namespaces whose own expansion comes first, and may give a clause that outline or move it.
    pub expanded_before: HashSet<NamespaceId>,
    /// What is read before its first clause is.
    pub early: Option<&'c Early>,
}

impl Range<'_, '_> {
    pub fn expands(&self, namespace: NamespaceId, widely: bool) -> bool {
        match &self.switched {
            Some(switched) => switched.binary_search(&namespace).is_ok(),
            None => {
                self.scope.binary_search(&namespace).is_ok()
                    || (widely && self.modules.run_together(self.home, namespace))
            }
        }
    }

    pub fn takes(&self, unit: Unit) -> bool {
        let term = self.modules.program.resolver().term(unit);
        (self.outline.is_none_or(|(name, arity)| term.is(name, arity))
            && self.section.as_ref().is_none_or(|it| it.items.contains(&(unit.file, unit.item))))
            || self.expanded_before.contains(&unit.namespace)
    }

    pub fn comes_after(&self, unit: Unit) -> bool {
        self.early.is_some_and(|it| it.has(self.modules.program.resolver(), unit))
    }

    /// In a large program, one that looks at any code is taken to ask which module is being loaded.
    pub fn is_wide(&self, is_large: bool) -> bool {
        self.is_global && !is_large
    }
}
