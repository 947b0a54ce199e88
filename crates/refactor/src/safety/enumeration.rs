//! Puts in doubt the names of a module's predicates, where the program lists them and looks at them.

use hashbrown::HashSet;
use hornflow_ir::internal::builtins::{Trait, Usage};
use hornflow_ir::internal::refs::{Clauses, Form, Module, Site};
use hornflow_syntax::Term;

use super::facts::Facts;
use super::inspection::{Held, Subject, inspect};
use super::modules::Modules;
use super::obstacle::ObstacleKind;

/// The variable that a call gives each predicate of a known module in, if it is new there.
pub(super) fn enumerated<'a>(clauses: &Clauses<'a>, site: &Site<'a>) -> Option<(Module, Term<'a>)> {
    let is_subject = |usage: &Usage| matches!(usage, Usage::Pattern | Usage::Indicators);
    let mut term = site.arg(site.row?.usages.iter().position(is_subject)?)?;
    let mut module = Module::Known(site.unit.namespace);
    while term.variable().is_none() {
        term = match (Form::of_goal(term), term.functor()?) {
            (Form::Qualified(qualifier, inner), _) => {
                module = clauses.resolver.qualifier(site.unit.namespace, qualifier);
                inner
            }
            (_, ("/" | "//", 2)) => term.arg(0),
            _ => return None,
        };
    }
    module.known()?;
    // `current_predicate/2` has the name beside the head.
    let name = site.arg(0).filter(|_| !is_subject(&site.row.map_or(Usage::Data, |it| it.usage(0))));
    let view = clauses.view(site.unit);
    let is_open = view.has_new_variable(term) && name.is_none_or(|it| view.has_new_variable(it));
    is_open.then(|| (module, name.filter(|&it| !view.is_singleton(it)).unwrap_or(term)))
}

pub(super) fn block<'a>(modules: &Modules<'a>, clauses: &Clauses<'a>, facts: &mut Facts) {
    let mut blocked = HashSet::new();
    for site in clauses.calls_of(|row| row.is(Trait::Enumerates)) {
        let found = enumerated(clauses, &site).filter(|(module, _)| !blocked.contains(module));
        let Some((module, variable)) = found else { continue };
        let looks = inspect(modules, clauses, facts, &[(site.unit, variable)], Held::Name, None);
        for look in looks {
            let members = modules.members_of(module, site.unit.namespace).iter();
            let is_seen = |&&id: &_| match look.subject {
                Subject::Named(name, _) => modules.program.predicate(id).name == name,
                _ => true,
            };
            for &id in members.filter(is_seen) {
                facts.obstruct(
                    id,
                    ObstacleKind::Enumerated.at(site.place()).because(Some(look.place)),
                );
            }
            blocked.extend((!matches!(look.subject, Subject::Named(..))).then_some(module));
        }
    }
}
