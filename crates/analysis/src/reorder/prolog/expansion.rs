//! Blocks the predicates that a term or goal expansion knows by name or by position.

use hashbrown::HashSet;
use hornflow_ir::internal::{Callee, NamespaceId, Place, PredId, Rule};
use hornflow_syntax::{Term, TermKind};

use super::evidence::{Evidence, Form};
use super::finding::{Node, Reach};
use super::scene::{Scene, Unit};
use super::walk::each_variable;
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
                Rule::of(file.term(item), file.language),
                Place { file: unit.file, span: item.span },
            );
            // Whatever an expansion gives back becomes code.
            evidence.note(unit.namespace, place, |habits| &mut habits.opens);
            let Some(pattern) = rule.head.args().next() else { continue };
            expose_matched(scene, evidence, unit, pattern, place);
            let mut tracer = Tracer { scene, evidence, seen: HashSet::new() };
            if let Some(place) = tracer.dissection(unit, pattern) {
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
    let rule = Rule::of(pattern, scene.source(unit).0.language);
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

/// Follows the heads and goals that an expansion takes whatever their names, to see whether the
/// positions of their arguments matter to it.
struct Tracer<'a> {
    scene: &'a Scene<'a>,
    evidence: &'a Evidence,
    seen: HashSet<(PredId, usize)>,
}

impl Tracer<'_> {
    /// Where a term that matches `pattern` in a clause's head is taken apart, printed or quoted.
    fn dissection(&mut self, unit: Unit, pattern: Term<'_>) -> Option<Place> {
        let mut pending = Vec::new();
        let mut found = self.in_clause(unit, pattern, &mut pending);
        while let Some((id, index)) = pending.pop().filter(|_| found.is_none()) {
            found = self.evidence.clauses[id.index()].iter().find_map(|&unit| {
                let (file, item) = self.scene.source(unit);
                let pattern = Rule::of(file.term(item), file.language).head.args().nth(index)?;
                self.in_clause(unit, pattern, &mut pending)
            });
        }
        found
    }

    fn in_clause(
        &mut self,
        unit: Unit,
        pattern: Term<'_>,
        pending: &mut Vec<(PredId, usize)>,
    ) -> Option<Place> {
        let (file, item) = self.scene.source(unit);
        let rule = Rule::of(file.term(item), file.language);
        let mut code = HashSet::new();
        each_part(pattern, &mut |part| code.extend(part.variable()));
        let (mut goals, mut quotation) = (Vec::new(), None);
        rule.body.into_iter().for_each(|body| each_part(body, &mut |goal| goals.push(goal)));
        let is_code = |code: &HashSet<u32>, term: Term<'_>| {
            term.variable().is_some_and(|variable| code.contains(&variable))
        };
        // Once a term is matched against a name, only predicates of that name are affected.
        let is_named = |term: Term<'_>| term.functor().is_some() && !is_control(term);
        for goal in goals {
            let Some((name, arity)) = goal.functor() else { continue };
            let Some(index) = goal
                .args()
                .position(|arg| is_code(&code, arg) || arg.elements().any(|it| is_code(&code, it)))
            else {
                continue;
            };
            match (name, arity, index) {
                ("=" | "subsumes_term", 2, _) if is_named(goal.arg(1 - index)) => {
                    _ = goal.arg(index).variable().map(|it| code.remove(&it))
                }
                ("=", 2, _) => goal
                    .args()
                    .for_each(|arg| each_part(arg, &mut |part| code.extend(part.variable()))),
                ("functor", 3, 0) if goal.arg(1).kind() == TermKind::Atom => {
                    _ = goal.arg(0).variable().map(|it| code.remove(&it))
                }
                ("=..", 2, 0)
                    if goal
                        .arg(1)
                        .elements()
                        .next()
                        .is_some_and(|name| name.kind() == TermKind::Atom) => {}
                ("=..", 2, 0) | ("arg", 3, 1) | ("compound_name_arguments", 3, 0) => {
                    return Some(Place { file: unit.file, span: goal.span() });
                }
                ("write" | "writeln" | "writeq" | "print" | "portray_clause" | "format", ..) => {
                    return Some(Place { file: unit.file, span: goal.span() });
                }
                _ => {
                    if let Callee::Defined(id) =
                        self.scene.program.resolve(Some(unit.namespace), goal.name(), arity as u32)
                    {
                        let passed = (0..arity).filter(|&index| is_code(&code, goal.arg(index)));
                        pending.extend(
                            passed
                                .map(|index| (id, index))
                                .filter(|&passed| self.seen.insert(passed)),
                        );
                    }
                }
            }
        }
        // In the result, `log(Goal)` turns the goal into data.
        for result in rule.head.args().filter(|arg| arg.id() != pattern.id()) {
            each_part(result, &mut |part| {
                if !matches!(
                    part.functor(),
                    Some(("once" | "call" | "ignore" | "catch" | "forall" | "findall", _))
                ) {
                    part.args().for_each(|arg| {
                        each_variable(arg, &mut |term, _| {
                            quotation = quotation.or(is_code(&code, term).then(|| part.span()))
                        })
                    });
                }
            });
        }
        quotation.map(|span| Place { file: unit.file, span })
    }
}

fn is_control(term: Term<'_>) -> bool {
    matches!(
        term.functor(),
        Some((":-" | "-->" | "=>" | "," | ";" | "->" | "*->" | ":" | "[|]", 2) | ("\\+" | "{}", 1))
    )
}

/// Visits the heads and goals of a clause or body, or of a list of them.
fn each_part<'a>(mut term: Term<'a>, visit: &mut impl FnMut(Term<'a>)) {
    while is_control(term) {
        if term.arity() == 2 && !term.is(":", 2) {
            each_part(term.arg(0), visit);
        }
        term = term.arg(term.arity() - 1);
    }
    visit(term);
}
