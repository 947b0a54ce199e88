//! Blocks the predicates that a term could reach which is not seen to be a goal.

use hashbrown::HashSet;
use hornflow_ir::internal::model::Place;
use hornflow_ir::internal::prolog::NamespaceId;

use super::evidence::{Evidence, Form, Habits, Mention};
use super::finding::Reach;
use super::scene::Scene;
use crate::reorder::obstacle::{Obstacle, ObstacleKind};
use crate::reorder::uses::Uses;

pub(super) fn block(scene: &Scene<'_>, evidence: &Evidence, uses: &mut Uses) {
    block_mentioned(scene, evidence, uses);

    let stores = nearby(scene, evidence, |habits| habits.stores);
    for (members, store) in scene.members.iter().zip(stores) {
        for (&id, place) in members.iter().filter_map(|id| Some((id, store?))) {
            if scene.program.predicate(id).dynamic {
                uses.block(id, ObstacleKind::Stored, place);
            }
        }
    }
    let readers = nearby(scene, evidence, |habits| habits.reads_suspended);
    for &(id, namespace, place) in &evidence.suspended {
        if let because @ Some(_) = readers[namespace.index()] {
            uses.obstruct(id, Obstacle { kind: ObstacleKind::Inspected, place, because });
        }
    }
}

/// For each namespace, where it or else a neighbour has a habit.
pub(super) fn nearby(
    scene: &Scene<'_>,
    evidence: &Evidence,
    habit: fn(&Habits) -> Option<Place>,
) -> Vec<Option<Place>> {
    let of = |id: &NamespaceId| habit(&evidence.habits[id.index()]);
    let all = scene.neighbours.iter().zip(&evidence.habits);
    all.map(|(neighbours, own)| habit(own).or_else(|| neighbours.iter().find_map(of))).collect()
}

/// Where a mention could become a goal.
fn opening(evidence: &Evidence, mention: &Mention) -> Option<Place> {
    let (own, everywhere) = (&evidence.habits[mention.namespace.index()], &evidence.everywhere);
    let escapes = match (mention.form, mention.reach) {
        // What is printed may be read again.
        (Form::Quoted { applied }, Reach::Nowhere) => applied && own.parses.is_some(),
        (Form::Term | Form::Rule, Reach::Nowhere) => {
            own.reads_output.is_some() || (mention.arity > 0 && own.parses.is_some())
        }
        (Form::Quoted { applied }, _) => {
            own.parses.is_some() || (applied && everywhere.parses.is_some())
        }
        (Form::Term | Form::Rule, _) => true,
    };
    let is_rule = mention.form == Form::Rule || everywhere.unknown_rule.is_some();
    own.opens
        .or(everywhere.opens)
        .or(everywhere.renders_html.filter(|_| is_rule))
        .filter(|_| escapes)
}

fn block_mentioned(scene: &Scene<'_>, evidence: &Evidence, uses: &mut Uses) {
    let (mut seen_here, mut seen_anywhere) = (HashSet::new(), HashSet::new());
    for mention in &evidence.mentions {
        let Mention { place, namespace, module, name, arity, reach, form, .. } = *mention;
        if !seen_here.insert((namespace, module, name, arity, reach, form)) {
            continue;
        }
        if let (Reach::Handed(kind), Form::Term | Form::Rule) = (reach, form) {
            scene
                .reachable(module, name, arity)
                .into_iter()
                .for_each(|id| uses.block(id, kind, place));
        }
        let because @ Some(_) = opening(evidence, mention) else { continue };
        let obstacle = Obstacle { kind: ObstacleKind::NamedAsData, place, because };
        // A term that is taken apart lends its name to goals of any arity.
        if evidence.habits[namespace.index()].builds.is_some() && reach != Reach::Nowhere {
            scene.reachable(module, name, 0).into_iter().for_each(|id| uses.obstruct(id, obstacle));
        }
        if seen_anywhere.insert((name, arity)) {
            let namesakes = scene.named(name).iter().filter(|(own, _)| *own >= arity);
            namesakes
                .flat_map(|(_, namesakes)| &namesakes.all)
                .for_each(|&id| uses.obstruct(id, obstacle));
        }
    }
}
