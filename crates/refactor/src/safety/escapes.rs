//! Blocks the predicates that a term could reach which is not seen to be a goal.

use hashbrown::HashSet;
use hornflow_ir::internal::model::Place;
use hornflow_ir::internal::prolog::NamespaceId;

use super::facts::Facts;
use super::finding::Reach;
use super::modules::Modules;
use super::observations::{FirstPlaces, Form, Mention, Observations};
use super::obstacle::ObstacleKind;

pub(super) fn block(modules: &Modules<'_>, observed: &Observations, facts: &mut Facts) {
    block_mentioned(modules, observed, facts);

    let stores = nearby(modules, observed, |habits| habits.stores);
    for (members, store) in modules.members.iter().zip(stores) {
        for (&id, place) in members.iter().filter_map(|id| Some((id, store?))) {
            if modules.program.predicate(id).dynamic {
                facts.block(id, ObstacleKind::Stored, place);
            }
        }
    }
    let readers = nearby(modules, observed, |habits| habits.reads_suspended);
    for &(id, namespace, place) in &observed.suspended {
        if let because @ Some(_) = readers[namespace.index()] {
            facts.obstruct(id, ObstacleKind::Inspected.at(place).because(because));
        }
    }
}

/// For each namespace, where it or else a neighbour has a habit.
pub(super) fn nearby(
    modules: &Modules<'_>,
    observed: &Observations,
    habit: fn(&FirstPlaces) -> Option<Place>,
) -> Vec<Option<Place>> {
    let of = |id: &NamespaceId| habit(&observed.habits[id.index()]);
    let all = modules.neighbours.iter().zip(&observed.habits);
    all.map(|(neighbours, own)| habit(own).or_else(|| neighbours.iter().find_map(of))).collect()
}

/// Where a mention could become a goal.
fn opening(observed: &Observations, mention: &Mention) -> Option<Place> {
    let (own, everywhere) = (&observed.habits[mention.namespace.index()], &observed.everywhere);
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

fn block_mentioned(modules: &Modules<'_>, observed: &Observations, facts: &mut Facts) {
    let (mut seen_here, mut seen_anywhere) = (HashSet::new(), HashSet::new());
    for mention in &observed.mentions {
        let Mention { place, namespace, module, name, arity, reach, form, .. } = *mention;
        if !seen_here.insert((namespace, module, name, arity, reach, form)) {
            continue;
        }
        if let (Reach::Handed(kind), Form::Term | Form::Rule) = (reach, form) {
            modules
                .reachable(module, name, arity)
                .into_iter()
                .for_each(|id| facts.block(id, kind, place));
        }
        let because @ Some(_) = opening(observed, mention) else { continue };
        let obstacle = ObstacleKind::NamedAsData.at(place).because(because);
        // A term that is taken apart lends its name to goals of any arity.
        if observed.habits[namespace.index()].builds.is_some() && reach != Reach::Nowhere {
            modules
                .reachable(module, name, 0)
                .into_iter()
                .for_each(|id| facts.obstruct(id, obstacle.clone()));
        }
        if seen_anywhere.insert((name, arity)) {
            let namesakes = modules.namesakes.named(name).filter(|&(own, _)| own >= arity);
            namesakes
                .flat_map(|(_, namesakes)| namesakes)
                .for_each(|&id| facts.obstruct(id, obstacle.clone()));
        }
    }
}
