//! A program that starts another Prolog may hand it any goal, as if from outside.

use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::words;
use hornflow_ir::internal::refs::{Clauses, Module, subterms, text_of};

use super::facts::Facts;
use super::modules::Modules;

/// The commands that start a Prolog, and the flag that holds the running one's.
const COMMANDS: [&str; 7] = ["swipl", "gprolog", "sicstus", "scryer", "yap", "xsb", "executable"];

pub(super) fn tell(modules: &Modules<'_>, clauses: &Clauses<'_>, facts: &mut Facts) {
    let sites = clauses.calls_of(|row| row.is(Trait::RunsCommand));
    let mut homes: Vec<_> = sites.iter().map(|it| (it.unit.namespace, it.place())).collect();
    homes.dedup_by_key(|&mut (home, _)| home);
    let names_prolog = |home| {
        let regions = modules.program.names.regions().iter().filter(|it| it.namespace == home);
        let clauses =
            regions.flat_map(|it| clauses.resolver.units(it)).map(|it| clauses.resolver.term(it));
        let texts = clauses.flat_map(|it| subterms(it, |_| true)).filter_map(text_of);
        texts.flat_map(|it| words(it.as_str())).any(|(_, word)| COMMANDS.contains(&word))
    };
    homes.retain(|&(home, _)| names_prolog(home));
    for (home, place) in homes {
        for id in modules.callable_from(Module::Known(home), home) {
            facts.add_outside(id, place);
        }
    }
}
