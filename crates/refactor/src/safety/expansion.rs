//! Blocks the predicates that a term or goal expansion knows by name or by position.

use hashbrown::HashSet;
use hornflow_ir::internal::builtins::Trait;
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::prolog::{NamespaceId, WrittenClause};
use hornflow_syntax::Term;

use super::expansion_inspection;
use super::finding::{Node, Reach};
use super::modules::Modules;
use super::observations::{Form, Observations};
use hornflow_ir::internal::refs::Unit;

use super::facts::Facts;
use super::obstacle::ObstacleKind;

pub(super) fn block(modules: &Modules<'_>, observed: &mut Observations, facts: &mut Facts) {
    let expands =
        |id| modules.program.resolver().hook(id).is_some_and(|row| row.is(Trait::Expands));
    let hooks = modules.predicates().filter(|&(id, _)| expands(id));
    let hooks: Vec<PredId> = hooks.map(|(id, _)| id).collect();
    for &hook in &hooks {
        let is_global =
            matches!(modules.program.predicate(hook).module.as_str(), "user" | "system");
        for unit in observed.clauses[hook.index()].clone() {
            let (file, item) = modules.source(unit);
            let (rule, place) = (
                WrittenClause::of(file.term(item), file.language),
                Place { file: unit.file, span: item.span },
            );
            // Whatever an expansion gives back becomes code.
            observed.note(unit.namespace, place, |habits| &mut habits.opens);
            let Some(pattern) = rule.head.args().next() else { continue };
            expose_matched(modules, observed, unit, pattern, place);

            if let Some(place) = expansion_inspection::find(modules, observed, unit, pattern) {
                let loaders = modules.loaders[unit.namespace.index()].iter();
                let mut affected: Vec<_> =
                    loaders.filter(|_| is_global).copied().chain([unit.namespace]).collect();
                if modules.program.names.name(unit.namespace).as_str() == "user" {
                    affected.clone_from(&modules.neighbours[unit.namespace.index()]);
                }
                affected
                    .into_iter()
                    .for_each(|namespace| block_all(modules, observed, namespace, place, facts));
            }
        }
    }
    block_named(modules, observed, &hooks, facts);
}

/// Blocks all that a namespace defines or calls.
fn block_all(
    modules: &Modules<'_>,
    observed: &Observations,
    namespace: NamespaceId,
    place: Place,
    facts: &mut Facts,
) {
    for &id in &modules.members[namespace.index()] {
        facts.block(id, ObstacleKind::Expansion, place);
        for &(callee, _) in observed.callees.get(&Node::Defined(id)).into_iter().flatten() {
            if let Node::Defined(callee) = callee {
                facts.block(callee, ObstacleKind::Expansion, place);
            }
        }
    }
}

/// An expansion that matches `name(…) :- Body` gets the bodies of that predicate as terms.
fn expose_matched(
    modules: &Modules<'_>,
    observed: &mut Observations,
    unit: Unit,
    pattern: Term<'_>,
    place: Place,
) {
    let rule = WrittenClause::of(pattern, modules.source(unit).0.language);
    if rule.body.is_some() && rule.head.functor().is_some() {
        let namesakes = modules.namesakes.of(rule.head.name(), rule.arity()).iter();
        observed.exposed.extend(namesakes.map(|&id| (Node::Defined(id), place)));
    }
}

fn block_named(
    modules: &Modules<'_>,
    observed: &Observations,
    hooks: &[PredId],
    facts: &mut Facts,
) {
    let mut pending: Vec<_> = hooks.iter().map(|&id| Node::Defined(id)).collect();
    let mut code: HashSet<_> = pending.iter().copied().collect();
    while let Some(node) = pending.pop() {
        let callees = observed.callees.get(&node).into_iter().flatten().map(|&(callee, _)| callee);
        pending.extend(callees.filter(|&callee| code.insert(callee)));
    }
    let mut done = HashSet::new();
    for mention in &observed.mentions {
        let is_term =
            mention.form == Form::Term && (mention.arity > 0 || mention.reach != Reach::Nowhere);
        if is_term
            && mention.owner.is_some_and(|owner| code.contains(&Node::Defined(owner)))
            && done.insert((mention.module, mention.name, mention.arity))
        {
            let obstacle = ObstacleKind::Expansion.at(mention.place).because(None);
            let named = modules.reachable(mention.module, mention.name, mention.arity);
            named.into_iter().for_each(|id| facts.obstruct(id, obstacle.clone()));
        }
    }
}
