//! Blocks the predicates that are called in bodies which the program reads as terms.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::model::Place;
use hornflow_ir::internal::prolog::NamespaceId;

use super::facts::Facts;
use super::finding::{Node, Reach};
use super::modules::Modules;
use super::observations::{Form, Observations, Reader};
use super::obstacle::ObstacleKind;
use hornflow_ir::internal::refs::Module;

pub(super) fn block(modules: &Modules<'_>, observed: &Observations, facts: &mut Facts) {
    let readers = readers(modules, observed);
    let mut pending = Vec::new();
    for &(node, place) in &observed.exposed {
        let around = modules.program.names.of_file(place.file).and_then(|id| readers.get(&id));
        pending
            .push((node, Reader { place, goes_on: around.is_some_and(|reader| reader.goes_on) }));
    }
    // A reader may also take its terms from facts that its module calls.
    let mut suppliers = HashMap::new();
    for &(namespace, callee) in &observed.namespace_calls {
        if let Some(&reader) = readers.get(&namespace) {
            add(&mut suppliers, callee, reader);
        }
    }
    let mut done = HashSet::new();
    for mention in
        observed.mentions.iter().filter(|it| it.reach != Reach::Nowhere && it.form == Form::Term)
    {
        let supplied = || suppliers.get(&mention.owner?).filter(|_| mention.in_fact);
        let Some(&reader) = readers.get(&mention.namespace).or_else(supplied) else { continue };
        let module = if mention.module == Module::Any {
            Module::Known(mention.namespace)
        } else {
            mention.module
        };
        if !done.insert((module, mention.name, mention.arity, reader.goes_on)) {
            continue;
        }
        for id in modules.reachable(module, mention.name, mention.arity) {
            // A word that merely shares the name of another module's predicate starts no interpreter.
            let is_own = matches!(module, Module::Known(home) if modules.members[home.index()].binary_search(&id).is_ok());
            let is_goal = is_own || modules.program.predicate(id).arity == mention.arity;
            pending
                .push((Node::Defined(id), Reader { goes_on: reader.goes_on && is_goal, ..reader }));
        }
    }
    pending.reverse();
    let mut done = HashSet::new();
    while let Some((node, reader)) = pending.pop() {
        let callees = observed.callees.get(&node).filter(|_| done.insert((node, reader.goes_on)));
        for &(callee, place) in callees.into_iter().flatten() {
            if let Node::Defined(id) = callee {
                let because = Some(reader.place);
                facts.obstruct(id, ObstacleKind::Reflection.at(place).because(because));
            }
            pending.extend(reader.goes_on.then_some((callee, reader)));
        }
    }
}

/// The namespaces that read the clauses of predicates known only at run time: themselves, or by
/// calling a module's predicate that leads to such a place in that module.
fn readers(modules: &Modules<'_>, observed: &Observations) -> HashMap<NamespaceId, Reader> {
    let (mut namespaces, mut leading) = (HashMap::new(), HashMap::new());
    for &(namespace, owner, reader) in &observed.readers {
        add(&mut namespaces, namespace, reader);
        owner.into_iter().for_each(|owner| _ = add(&mut leading, owner, reader));
    }
    let mut homes: Vec<_> = namespaces.keys().copied().collect();
    homes.sort_unstable();
    for members in homes.iter().map(|home| &modules.members[home.index()]) {
        let mut callers: HashMap<Node, Vec<_>> = HashMap::new();
        for &id in members {
            let callees = observed.callees.get(&Node::Defined(id)).into_iter().flatten();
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
    for (namespace, callee) in &observed.namespace_calls {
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
