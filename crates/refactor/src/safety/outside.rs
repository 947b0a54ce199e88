//! Blocks the predicates that code outside the given files calls, defines or stands in for.

use hashbrown::HashSet;
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::source::Load;

use hornflow_ir::{Language, ModeSource};
use hornflow_syntax::Symbol;

use super::comments::Unreadable;
use super::facts::Facts;
use super::modules::Modules;
use super::observations::Observations;
use super::obstacle::ObstacleKind;
use super::parameters::Parameters;
use hornflow_ir::internal::builtins::{BuiltinId, Trait};
use hornflow_ir::internal::refs::Module;

/// Whether a head's qualifier names a module of the system or of a library.
pub(super) fn is_library_module(modules: &Modules<'_>, module: Module, name: Symbol) -> bool {
    let has_source =
        matches!(module, Module::Known(id) if modules.program.names.file(id).is_some());
    matches!(name.as_str(), "system" | "prolog" | "sandbox")
        || (!has_source && name.as_str() != "user")
}

/// Whether a library's hook of this name calls nothing that its head holds.
pub(super) fn takes_only_data(name: &str) -> bool {
    name.contains("message") || name.ends_with("_expansion") || name == "has_type"
}

pub(super) fn block(
    modules: &Modules<'_>,
    parameters: &Parameters,
    observed: &mut Observations,
    facts: &mut Facts,
) {
    for (index, members) in modules.members.iter().enumerate() {
        let namespace = NamespaceId::new(index);
        for &id in members {
            let predicate = modules.program.predicate(id);
            let kind = obstacle(modules, observed, namespace, id);
            if let Some(kind) = kind {
                facts.block(id, kind, predicate.place);
            }
            if modules.program.resolver().hook(id).is_some_and(|row| row.is(Trait::Portrays)) {
                let homes: HashSet<_> =
                    observed.clauses[id.index()].iter().map(|unit| unit.namespace).collect();
                for &around in
                    homes.iter().flat_map(|home| modules.loaders[home.index()].iter().chain([home]))
                {
                    observed.note(around, predicate.place, |habits| &mut habits.reads_output);
                }
            }
            // Where the callers are not all known, neither are the goals that they hand over.
            let is_hook = matches!(kind, Some(ObstacleKind::Hook | ObstacleKind::Multifile));
            let is_entry = predicate.exported || !observed.called.contains(&id);
            for run in modules.program.resolver().meta.of(id) {
                let parameter = parameters.of(id, run.position as usize);
                if let Some(place) =
                    parameter.bound.filter(|_| is_entry).or(is_hook.then_some(predicate.place))
                {
                    observed.note(namespace, place, |habits| &mut habits.opens);
                }
            }
        }
    }
    block_unread(modules, observed, facts);
    block_loaded_late(modules, observed, facts);
}

fn obstacle(
    modules: &Modules<'_>,
    observed: &Observations,
    namespace: NamespaceId,
    id: PredId,
) -> Option<ObstacleKind> {
    let predicate = modules.program.predicate(id);
    let is_called = observed.called.contains(&id);
    let is_hook = modules
        .program
        .resolver()
        .hook(id)
        .is_some_and(|row| !(is_called && row.is(Trait::Everyday)));
    let row = BuiltinId::find(predicate.name, predicate.arity);
    let is_generated = || {
        predicate
            .declarations
            .iter()
            .any(|it| it.source == ModeSource::Declared && it.place.is_none())
    };
    let extends_library = is_library_module(modules, Module::Known(namespace), predicate.module);
    let is_system = matches!(predicate.module.as_str(), "system" | "prolog");
    let has_no_source = predicate.definition.clauses.is_empty() && !predicate.dynamic;
    let only_foreign_code_calls = observed.habits[namespace.index()].loads_foreign.is_some()
        && !is_called
        && !predicate.exported;
    let kinds = [
        (
            ObstacleKind::Hook,
            is_hook
                || predicate.name.as_str().starts_with('$')
                || is_system
                || (extends_library && !is_called),
        ),
        (ObstacleKind::Multifile, predicate.multifile),
        (ObstacleKind::Builtin, row.is_some_and(|row| row.get().is(Trait::Reserved))),
        (ObstacleKind::Generated, is_generated()),
        (ObstacleKind::Foreign, has_no_source || only_foreign_code_calls),
    ];
    kinds
        .into_iter()
        .find(|&(_, applies)| applies && predicate.language == Language::Prolog)
        .map(|(kind, _)| kind)
}

/// What is missing from a namespace's own text, or cannot be read, may do anything there.
fn block_unread(modules: &Modules<'_>, observed: &mut Observations, facts: &mut Facts) {
    for (file, source, namespace) in modules.files() {
        if let Some(&span) = source.unreadable.first() {
            observed.note(namespace, Place { file, span }, |habits| &mut habits.opens);
        }
        // A library that is neither at hand nor standard may expand any term into a goal.
        let is_unknown = |load: &&Load| load.target.is_none() && !load.is_shipped();
        if let Some(load) = source.loads.iter().find(is_unknown) {
            let place = Place { file, span: source.items[load.item as usize].span };
            observed.note(namespace, place, |habits| &mut habits.opens);
        }
    }
    let unreadable = Unreadable::new(modules.program);
    let aliases = modules
        .predicates()
        .flat_map(|(id, it)| modules.program.names.aliases(it.name).map(move |alias| (alias, id)));
    for (alias, id) in aliases {
        if let Some(place) = unreadable.hiding(Language::Prolog, alias.as_str()) {
            facts.block(id, ObstacleKind::Unreadable, place);
        }
    }
}

/// A file that a clause loads joins the namespace of that clause, which name resolution misses.
fn block_loaded_late(modules: &Modules<'_>, observed: &Observations, facts: &mut Facts) {
    let mut done = HashSet::new();
    for &(namespace, stem, place) in
        observed.loads.iter().filter(|&&(namespace, stem, _)| done.insert((namespace, stem)))
    {
        let members = &modules.members[namespace.index()];
        if stem.is_some_and(|stem| !modules.by_stem.contains_key(&stem)) {
            members.iter().for_each(|&id| facts.block(id, ObstacleKind::MissingFile, place));
        }
        for &id in members {
            let predicate = modules.program.predicate(id);
            let namesakes = modules.namesakes.of(predicate.name, predicate.arity).iter();
            for &other in namesakes.filter(|&&other| {
                other != id && modules.program.predicate(other).module.as_str() == "user"
            }) {
                facts.block(id, ObstacleKind::Ambiguous, place);
                facts.block(other, ObstacleKind::Ambiguous, place);
            }
        }
    }
}
