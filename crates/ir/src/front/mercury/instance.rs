//! The clauses that instances give for the methods of their class.

use hornflow_syntax::Term;

use super::catalog::Catalog;
use super::modules::ModuleId;
use super::name::{MercuryClause, Name, split};
use super::routine::{ModeLine, Origin, Routine};
use super::scan::{Entry, EntryKind};
use super::types::Type;
use crate::model::limits::MAX_ARITY;
use crate::model::origin::Place;

/// Adds a routine for each method that an instance defines by clauses.
pub(super) fn add_methods(catalog: &mut Catalog<'_>) {
    for (module, entry) in catalog.entries(EntryKind::Instance) {
        for routine in methods(catalog, module, entry) {
            catalog.add_routine(routine);
        }
    }
}

/// The items between an instance's brackets.
pub(super) fn members(instance: Term<'_>) -> impl Iterator<Item = Term<'_>> {
    split(instance, "where").1.into_iter().flat_map(Term::elements)
}

fn methods<'a>(catalog: &Catalog<'a>, module: ModuleId, entry: Entry<'a>) -> Vec<Routine<'a>> {
    let mut routines: Vec<Routine<'a>> = Vec::new();
    for term in members(entry.term).filter(|term| !term.is("is", 2)) {
        let Some(rule) = MercuryClause::of(term).filter(|rule| rule.arity() <= MAX_ARITY as usize)
        else {
            continue;
        };
        let key = (rule.head.name.base, rule.head.result.is_some(), rule.arity());
        let is_named =
            |routine: &Routine<'a>| (routine.name, routine.function, routine.types.len()) == key;
        let index = routines.iter().position(is_named).unwrap_or_else(|| {
            let place = Place { file: catalog.file(module), span: rule.head.span };
            let mut routine = Routine::new(module, key.0, key.1, key.2, place);
            if let Some((types, modes)) = declared(catalog, module, entry.term, is_named) {
                (routine.types, routine.modes) = (types, modes);
            }
            routine.origin = Origin::Instance;
            routine.add_default_mode();
            routines.push(routine);
            routines.len() - 1
        });
        routines[index].clauses.push((entry.item, term));
    }
    routines
}

/// The types and modes that the class gives a method, for this instance.
fn declared<'a>(
    catalog: &Catalog<'a>,
    module: ModuleId,
    instance: Term<'a>,
    is_named: impl Fn(&Routine<'a>) -> bool,
) -> Option<(Box<[Type]>, Vec<ModeLine<'a>>)> {
    let (name, head) = Name::of(split(split(instance, "where").0, "<=").0)?;
    let class = &catalog.classes.find(&catalog.modules, module, name, head.arity())?.what;
    let method = class.methods.iter().map(|&id| catalog.routine(id)).find(|it| is_named(it))?;
    let specialize = |variable| match class.parameters.iter().position(|&it| it == Some(variable)) {
        Some(position) => catalog.type_of(module, head.arg(position)).substitute(&|_| Type::Any),
        None => Type::Parameter(variable),
    };
    Some((method.types.iter().map(|it| it.substitute(&specialize)).collect(), method.modes.clone()))
}
