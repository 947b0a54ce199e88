//! Blocks the predicates that code outside the given files calls, defines or stands in for.

use hashbrown::HashSet;
use hornflow_ir::internal::model::{Place, PredId, Predicate};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_ir::internal::source::{Load, LoadKind};

use hornflow_ir::{Language, ModeSource};
use hornflow_syntax::Symbol;

use super::evidence::Evidence;
use super::finding::Module;
use super::roles::Roles;
use super::scene::Scene;
use crate::reorder::obstacle::ObstacleKind;
use crate::reorder::text::Unreadable;
use crate::reorder::uses::Uses;

/// Whether a Prolog system or a standard library calls a predicate of this name, undeclared.
fn is_hook(Predicate { module, name, arity, .. }: &Predicate, is_called: bool) -> bool {
    let in_any_module = matches!(
        (name.as_str(), arity),
        ("term_expansion" | "goal_expansion", 2..=6)
            | (
                "attr_unify_hook" | "attr_portray_hook" | "project_attributes" | "attribute_goal",
                2
            )
            | ("attribute_goals" | "verify_attributes" | "opt_type" | "portray_attribute", 3)
            | ("opt_help" | "opt_meta" | "foreign_resource" | "foreign_file", 2)
            | ("stream_read" | "stream_write", 2)
    );
    let in_user = matches!(
        (name.as_str(), arity),
        ("exception" | "message_hook" | "thread_message_hook" | "unknown_predicate_handler", 3)
            | (
                "file_search_path" | "message_property" | "prolog_file_type" | "prolog_load_file",
                2
            )
            | ("portray_message" | "prolog_clause_name" | "prolog_predicate_name" | "url_path", 2)
            | ("prolog_exception_hook" | "prolog_trace_interception" | "expand_query", 4 | 5)
            | ("expand_answer" | "generate_message_hook" | "error_exception", 2 | 3)
    );
    // A program that calls one of these itself means something else by the word.
    let is_table = !is_called && matches!((name.as_str(), arity), ("resource" | "foreign", 2 | 3));
    let is_test = module.as_str().starts_with("plunit_") && name.as_str() == "test";
    in_any_module
        || is_table
        || is_test
        || name.as_str().starts_with('$')
        || (in_user && module.as_str() == "user")
}

/// Whether ISO reserves a name and arity, so that a definition of it is rejected.
fn is_reserved(predicate: &Predicate) -> bool {
    matches!(
        (predicate.name.as_str(), predicate.arity),
        ("=" | "\\=" | "==" | "\\==" | "@<" | "@>" | "@=<" | "@>=" | "=.." | "," | ";" | "->", 2)
            | ("is" | "<" | ">" | "=<" | ">=" | "=:=" | "=\\=" | "length" | "sort" | "keysort", 2)
            | ("atom_length" | "atom_chars" | "atom_codes" | "char_code" | "number_chars", 2)
            | ("number_codes" | "copy_term" | "clause" | "term_variables" | "subsumes_term", 2)
            | ("unify_with_occurs_check" | "close" | "stream_property" | "set_stream_position", 2)
            | ("get_char" | "peek_char" | "put_char" | "get_code" | "peek_code" | "put_code", 2)
            | ("get_byte" | "peek_byte" | "put_byte" | "read" | "write" | "writeq", 2)
            | (
                "write_canonical" | "set_prolog_flag" | "current_prolog_flag" | "char_conversion",
                2
            )
            | ("current_char_conversion" | "predicate_property", 2)
            | ("read_term" | "write_term" | "phrase", 2 | 3)
            | ("functor" | "arg" | "compare" | "findall" | "bagof" | "setof" | "catch", 3)
            | ("atom_concat" | "op" | "current_op" | "numbervars", 3)
            | ("open", 3 | 4)
            | ("sub_atom", 5)
            | ("call", _)
    )
}

/// Whether a head's qualifier names a module of the system or of a library.
pub(super) fn is_library_module(scene: &Scene<'_>, module: Module, name: Symbol) -> bool {
    let has_source = matches!(module, Module::Known(id) if scene.program.names.file(id).is_some());
    matches!(name.as_str(), "system" | "prolog" | "sandbox")
        || (!has_source && name.as_str() != "user")
}

/// Whether a library's hook of this name calls nothing that its head holds.
pub(super) fn takes_only_data(name: &str) -> bool {
    name.contains("message") || name.ends_with("_expansion") || name == "has_type"
}

pub(super) fn block(scene: &Scene<'_>, roles: &Roles, evidence: &mut Evidence, uses: &mut Uses) {
    for (index, members) in scene.members.iter().enumerate() {
        let namespace = NamespaceId::new(index);
        for &id in members {
            let predicate = scene.program.predicate(id);
            let kind = obstacle(scene, evidence, namespace, id);
            if let Some(kind) = kind {
                uses.block(id, kind, predicate.place);
            }
            if (predicate.name.as_str(), predicate.arity) == ("portray", 1) {
                let homes: HashSet<_> =
                    evidence.clauses[id.index()].iter().map(|unit| unit.namespace).collect();
                for &around in
                    homes.iter().flat_map(|home| scene.loaders[home.index()].iter().chain([home]))
                {
                    evidence.note(around, predicate.place, |habits| &mut habits.reads_output);
                }
            }
            // Where the callers are not all known, neither are the goals that they hand over.
            let is_hook = predicate.name.as_str() == "portray"
                || matches!(kind, Some(ObstacleKind::Hook | ObstacleKind::Multifile));
            let is_entry = predicate.exported || !evidence.called.contains(&id);
            for parameter in
                roles.parameters.get(&id).into_iter().flatten().filter(|it| !it.calls.is_empty())
            {
                if let Some(place) =
                    parameter.bound.filter(|_| is_entry).or(is_hook.then_some(predicate.place))
                {
                    evidence.note(namespace, place, |habits| &mut habits.opens);
                }
            }
        }
    }
    block_unread(scene, evidence, uses);
    block_loaded_late(scene, evidence, uses);
}

fn obstacle(
    scene: &Scene<'_>,
    evidence: &Evidence,
    namespace: NamespaceId,
    id: PredId,
) -> Option<ObstacleKind> {
    let predicate = scene.program.predicate(id);
    let is_called = evidence.called.contains(&id);
    let is_generated = || {
        predicate
            .declarations
            .iter()
            .any(|it| it.source == ModeSource::Declared && it.place.is_none())
    };
    let extends_library = is_library_module(scene, Module::Known(namespace), predicate.module);
    let is_system = matches!(predicate.module.as_str(), "system" | "prolog");
    let has_no_source = predicate.definition.clauses.is_empty() && !predicate.dynamic;
    let only_foreign_code_calls = evidence.habits[namespace.index()].loads_foreign.is_some()
        && !is_called
        && !predicate.exported;
    let kinds = [
        (
            ObstacleKind::Hook,
            is_hook(predicate, is_called) || is_system || (extends_library && !is_called),
        ),
        (ObstacleKind::Multifile, predicate.multifile),
        (ObstacleKind::Builtin, is_reserved(predicate)),
        (ObstacleKind::Generated, is_generated()),
        (ObstacleKind::Foreign, has_no_source || only_foreign_code_calls),
    ];
    kinds
        .into_iter()
        .find(|&(_, applies)| applies && predicate.language == Language::Prolog)
        .map(|(kind, _)| kind)
}

/// What is missing from a namespace's own text, or cannot be read, may do anything there.
fn block_unread(scene: &Scene<'_>, evidence: &mut Evidence, uses: &mut Uses) {
    for (file, source, namespace) in scene.files() {
        if let Some(&span) = source.unreadable.first() {
            evidence.note(namespace, Place { file, span }, |habits| &mut habits.opens);
        }
        // A library that is neither at hand nor standard may expand any term into a goal.
        let is_unknown = |load: &&Load| load.target.is_none() && !load.is_shipped();
        if let Some(load) = source.loads.iter().find(is_unknown) {
            let place = Place { file, span: source.items[load.item as usize].span };
            evidence.note(namespace, place, |habits| &mut habits.opens);
        }
        let is_missing = |load: &&Load| {
            load.kind == LoadKind::Include
                && load.target.is_none_or(|target| scene.program.project.file(target).failed)
        };
        if let Some(load) = source.loads.iter().find(is_missing) {
            let place = Place { file, span: source.items[load.item as usize].span };
            scene.members[namespace.index()]
                .iter()
                .for_each(|&id| uses.block(id, ObstacleKind::MissingFile, place));
        }
    }
    let unreadable = Unreadable::new(scene.program);
    for (alias, id) in scene.names().filter(|&(name, id)| scene.program.predicate(id).name != name)
    {
        if let Some(place) = unreadable.hiding(Language::Prolog, alias.as_str()) {
            uses.block(id, ObstacleKind::Unreadable, place);
        }
    }
}

/// A file that a clause loads joins the namespace of that clause, which name resolution misses.
fn block_loaded_late(scene: &Scene<'_>, evidence: &Evidence, uses: &mut Uses) {
    let mut seen = HashSet::new();
    for &(namespace, stem, place) in
        evidence.loads.iter().filter(|&&(namespace, stem, _)| seen.insert((namespace, stem)))
    {
        let members = &scene.members[namespace.index()];
        if stem.is_some_and(|stem| !scene.by_stem.contains_key(&stem)) {
            members.iter().for_each(|&id| uses.block(id, ObstacleKind::MissingFile, place));
        }
        for &id in members {
            let predicate = scene.program.predicate(id);
            let namesakes =
                scene.namesakes(predicate.name, predicate.arity).into_iter().flat_map(|it| &it.all);
            for &other in namesakes.filter(|&&other| {
                other != id && scene.program.predicate(other).module.as_str() == "user"
            }) {
                uses.block(id, ObstacleKind::Ambiguous, place);
                uses.block(other, ObstacleKind::Ambiguous, place);
            }
        }
    }
}
