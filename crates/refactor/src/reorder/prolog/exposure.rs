//! Blocks the predicates that are called in bodies which the program reads as terms.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::model::Place;
use hornflow_ir::internal::prolog::NamespaceId;

use super::evidence::{Evidence, Form, Reader};
use super::finding::{Module, Node, Reach};
use super::scene::Scene;
use crate::reorder::obstacle::{Obstacle, ObstacleKind};
use crate::reorder::uses::Uses;

pub(super) fn block(scene: &Scene<'_>, evidence: &Evidence, uses: &mut Uses) {
    let readers = readers(scene, evidence);
    let mut pending = Vec::new();
    for &(node, place) in &evidence.exposed {
        let around = scene.program.names.of_file(place.file).and_then(|id| readers.get(&id));
        pending
            .push((node, Reader { place, goes_on: around.is_some_and(|reader| reader.goes_on) }));
    }
    // A reader may also take its terms from facts that its module calls.
    let mut suppliers = HashMap::new();
    for &(namespace, callee) in &evidence.namespace_calls {
        if let Some(&reader) = readers.get(&namespace) {
            add(&mut suppliers, callee, reader);
        }
    }
    let mut seen = HashSet::new();
    for mention in
        evidence.mentions.iter().filter(|it| it.reach != Reach::Nowhere && it.form == Form::Term)
    {
        let supplied = || suppliers.get(&mention.owner?).filter(|_| mention.in_fact);
        let Some(&reader) = readers.get(&mention.namespace).or_else(supplied) else { continue };
        let module = if mention.module == Module::Any {
            Module::Known(mention.namespace)
        } else {
            mention.module
        };
        if !seen.insert((module, mention.name, mention.arity, reader.goes_on)) {
            continue;
        }
        for id in scene.reachable(module, mention.name, mention.arity) {
            // A word that merely shares the name of another module's predicate starts no interpreter.
            let is_own = matches!(module, Module::Known(home) if scene.members[home.index()].binary_search(&id).is_ok());
            let is_goal = is_own || scene.program.predicate(id).arity == mention.arity;
            pending
                .push((Node::Defined(id), Reader { goes_on: reader.goes_on && is_goal, ..reader }));
        }
    }
    pending.reverse();
    let mut seen = HashSet::new();
    while let Some((node, reader)) = pending.pop() {
        let callees = evidence.callees.get(&node).filter(|_| seen.insert((node, reader.goes_on)));
        for &(callee, place) in callees.into_iter().flatten() {
            if let Node::Defined(id) = callee {
                let because = Some(reader.place);
                uses.obstruct(id, Obstacle { kind: ObstacleKind::Reflection, place, because });
            }
            pending.extend(reader.goes_on.then_some((callee, reader)));
        }
    }
}

/// The namespaces that read the clauses of predicates known only at run time: themselves, or by
/// calling a module's predicate that leads to such a place in that module.
fn readers(scene: &Scene<'_>, evidence: &Evidence) -> HashMap<NamespaceId, Reader> {
    let (mut namespaces, mut leading) = (HashMap::new(), HashMap::new());
    for &(namespace, owner, reader) in &evidence.readers {
        add(&mut namespaces, namespace, reader);
        owner.into_iter().for_each(|owner| _ = add(&mut leading, owner, reader));
    }
    let mut homes: Vec<_> = namespaces.keys().copied().collect();
    homes.sort_unstable();
    for members in homes.iter().map(|home| &scene.members[home.index()]) {
        let mut callers: HashMap<Node, Vec<_>> = HashMap::new();
        for &id in members {
            let callees = evidence.callees.get(&Node::Defined(id)).into_iter().flatten();
            callees.for_each(|&(callee, _): &(Node, Place)| {
                callers.entry(callee).or_default().push(id)
            });
        }
        let mut pending: Vec<_> =
            members.iter().filter_map(|&id| Some((id, *leading.get(&id)?))).collect();
        while let Some((id, reader)) = pending.pop() {
            let callers = callers.get(&Node::Defined(id)).into_iter().flatten();
            pending.extend(
                callers
                    .filter(|&&caller| add(&mut leading, caller, reader))
                    .map(|&caller| (caller, reader)),
            );
        }
    }
    for (namespace, callee) in &evidence.namespace_calls {
        leading
            .get(callee)
            .into_iter()
            .for_each(|&reader| _ = add(&mut namespaces, *namespace, reader));
    }
    namespaces
}

/// Keeps the reader that goes furthest, and says whether that is the new one.
fn add<K: Eq + std::hash::Hash>(map: &mut HashMap<K, Reader>, key: K, reader: Reader) -> bool {
    let is_news = map.get(&key).is_none_or(|known| reader.goes_on && !known.goes_on);
    map.extend(is_news.then_some((key, reader)));
    is_news
}
