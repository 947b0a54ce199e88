//! Blocks the predicates that a term or goal expansion knows by name or by position.

use hashbrown::HashSet;
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::internal::prolog::{NamespaceId, WrittenClause};
use hornflow_syntax::Term;

use super::dissection;
use super::evidence::{Evidence, Form};
use super::finding::{Node, Reach};
use super::scene::{Scene, Unit};

use crate::reorder::obstacle::{Obstacle, ObstacleKind};
use crate::reorder::uses::Uses;

pub(super) fn block(scene: &Scene<'_>, evidence: &mut Evidence, uses: &mut Uses) {
    let is_hook =
        |name: &str, arity| matches!(name, "term_expansion" | "goal_expansion") && arity >= 2;
    let hooks = scene
        .predicates()
        .filter(|(_, predicate)| is_hook(predicate.name.as_str(), predicate.arity));
    let hooks: Vec<PredId> = hooks.map(|(id, _)| id).collect();
    for &hook in &hooks {
        let is_global = matches!(scene.program.predicate(hook).module.as_str(), "user" | "system");
        for unit in evidence.clauses[hook.index()].clone() {
            let (file, item) = scene.source(unit);
            let (rule, place) = (
                WrittenClause::of(file.term(item), file.language),
                Place { file: unit.file, span: item.span },
            );
            // Whatever an expansion gives back becomes code.
            evidence.note(unit.namespace, place, |habits| &mut habits.opens);
            let Some(pattern) = rule.head.args().next() else { continue };
            expose_matched(scene, evidence, unit, pattern, place);

            if let Some(place) = dissection::find(scene, evidence, unit, pattern) {
                let loaders = scene.loaders[unit.namespace.index()].iter();
                let mut affected: Vec<_> =
                    loaders.filter(|_| is_global).copied().chain([unit.namespace]).collect();
                if scene.program.names.name(unit.namespace).as_str() == "user" {
                    affected.clone_from(&scene.neighbours[unit.namespace.index()]);
                }
                affected
                    .into_iter()
                    .for_each(|namespace| block_all(scene, evidence, namespace, place, uses));
            }
        }
    }
    block_named(scene, evidence, &hooks, uses);
}

/// Blocks all that a namespace defines or calls.
fn block_all(
    scene: &Scene<'_>,
    evidence: &Evidence,
    namespace: NamespaceId,
    place: Place,
    uses: &mut Uses,
) {
    for &id in &scene.members[namespace.index()] {
        uses.block(id, ObstacleKind::Expansion, place);
        for &(callee, _) in evidence.callees.get(&Node::Defined(id)).into_iter().flatten() {
            if let Node::Defined(callee) = callee {
                uses.block(callee, ObstacleKind::Expansion, place);
            }
        }
    }
}

/// An expansion that matches `name(…) :- Body` gets the bodies of that predicate as terms.
fn expose_matched(
    scene: &Scene<'_>,
    evidence: &mut Evidence,
    unit: Unit,
    pattern: Term<'_>,
    place: Place,
) {
    let rule = WrittenClause::of(pattern, scene.source(unit).0.language);
    if rule.body.is_some() && rule.head.functor().is_some() {
        let namesakes =
            scene.namesakes(rule.head.name(), rule.arity()).into_iter().flat_map(|it| &it.all);
        evidence.exposed.extend(namesakes.map(|&id| (Node::Defined(id), place)));
    }
}

fn block_named(scene: &Scene<'_>, evidence: &Evidence, hooks: &[PredId], uses: &mut Uses) {
    let mut pending: Vec<_> = hooks.iter().map(|&id| Node::Defined(id)).collect();
    let mut code: HashSet<_> = pending.iter().copied().collect();
    while let Some(node) = pending.pop() {
        let callees = evidence.callees.get(&node).into_iter().flatten().map(|&(callee, _)| callee);
        pending.extend(callees.filter(|&callee| code.insert(callee)));
    }
    let mut seen = HashSet::new();
    for mention in &evidence.mentions {
        let is_term =
            mention.form == Form::Term && (mention.arity > 0 || mention.reach != Reach::Nowhere);
        if is_term
            && mention.owner.is_some_and(|owner| code.contains(&Node::Defined(owner)))
            && seen.insert((mention.module, mention.name, mention.arity))
        {
            let obstacle =
                Obstacle { kind: ObstacleKind::Expansion, place: mention.place, because: None };
            let named = scene.reachable(mention.module, mention.name, mention.arity);
            named.into_iter().for_each(|id| uses.obstruct(id, obstacle));
        }
    }
}
