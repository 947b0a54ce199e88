//! The reports of all clauses, put together.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::model::{FileId, Place, PredId};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_syntax::Symbol;

use super::finding::{Finding, Lookup, Module, Node, Opening, Pattern, Reach, Report};
use super::scene::{Scene, Unit};
use crate::reorder::obstacle::{Obstacle, ObstacleKind};
use crate::reorder::uses::Uses;

/// A predicate's name outside a goal.
#[derive(Clone, Copy)]
pub(super) struct Mention {
    pub place: Place,
    /// The namespace of its clause.
    pub namespace: NamespaceId,
    pub owner: Option<PredId>,
    pub in_fact: bool,
    pub module: Module,
    pub name: Symbol,
    pub arity: u32,
    pub reach: Reach,
    pub form: Form,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Form {
    Term,
    /// `\name(…)`.
    Rule,
    /// A word of a longer text.
    Quoted {
        applied: bool,
    },
}

/// A place that reads clauses.
#[derive(Clone, Copy)]
pub(super) struct Reader {
    pub place: Place,
    /// It may go on to the clauses of their goals, as an interpreter does.
    pub goes_on: bool,
}

/// The first place where a namespace, or the whole program, does each thing.
#[derive(Clone, Default)]
pub(super) struct Habits {
    /// Calls or stores a term known only at run time.
    pub opens: Option<Place>,
    pub stores: Option<Place>,

    pub renders_html: Option<Place>,
    pub unknown_rule: Option<Place>,
    pub builds: Option<Place>,
    pub parses: Option<Place>,
    /// Keeps what is printed as text, or gets printed terms through `portray/1`.
    pub reads_output: Option<Place>,
    pub cuts: Option<Place>,
    pub loads_foreign: Option<Place>,
    pub reads_suspended: Option<Place>,
}

#[derive(Default)]
pub(super) struct Evidence {
    pub everywhere: Habits,
    pub habits: Vec<Habits>,
    pub mentions: Vec<Mention>,
    /// The constants of each namespace, and whether each is only printed or compared.
    words: Vec<HashMap<Symbol, bool>>,
    pub joins: Vec<Vec<(Pattern, Place)>>,
    pub lookups: Vec<(NamespaceId, Lookup, Place)>,
    pub loads: Vec<(NamespaceId, Option<Symbol>, Place)>,
    /// The predicates that each one's clauses call, and where.
    pub callees: HashMap<Node, Vec<(Node, Place)>>,
    /// The predicates that a directive or another predicate calls.
    pub called: HashSet<PredId>,
    /// The predicates of other namespaces that each one calls.
    pub namespace_calls: Vec<(NamespaceId, PredId)>,
    /// Where clauses of a predicate known only at run time are read, and in whose clause.
    pub readers: Vec<(NamespaceId, Option<PredId>, Reader)>,
    /// The predicates whose bodies are read as terms, and where.
    pub exposed: Vec<(Node, Place)>,
    /// The predicates called in goals that wait on a variable.
    pub suspended: Vec<(PredId, NamespaceId, Place)>,
    /// The clauses of each predicate.
    pub clauses: Vec<Vec<Unit>>,
}

impl Evidence {
    /// Moves the uses and the obstacles that are already certain to `uses`, and keeps the rest.
    pub fn gather(scene: &Scene<'_>, reports: Vec<Report>, uses: &mut Uses) -> Evidence {
        let namespaces = scene.members.len();
        let evidence = Evidence {
            habits: vec![Habits::default(); namespaces],
            words: vec![HashMap::new(); namespaces],
            joins: vec![Vec::new(); namespaces],
            clauses: vec![Vec::new(); scene.program.predicates.len()],
            ..Evidence::default()
        };
        block_unshared(scene, &reports, uses);
        let mut gatherer = Gatherer {
            scene,
            uses,
            evidence,
            first_arguments: HashMap::new(),
            doubts: HashSet::new(),
        };
        for (&unit, report) in scene.units.iter().zip(reports) {
            gatherer.add(unit, report);
        }
        gatherer.evidence
    }

    /// The constants that a namespace could make a name of.
    pub fn words(&self, namespace: usize) -> impl Iterator<Item = &'static str> {
        let reads_output = self.habits[namespace].reads_output.is_some();
        let usable = self.words[namespace]
            .iter()
            .filter(move |(_, only_shown)| reads_output || !**only_shown);
        usable.map(|(word, _)| word.as_str())
    }

    /// Notes the first place where a namespace does something.
    pub fn note(
        &mut self,
        namespace: NamespaceId,
        place: Place,
        habit: fn(&mut Habits) -> &mut Option<Place>,
    ) {
        habit(&mut self.habits[namespace.index()]).get_or_insert(place);
        habit(&mut self.everywhere).get_or_insert(place);
    }
}

struct Gatherer<'a> {
    scene: &'a Scene<'a>,
    uses: &'a mut Uses,
    evidence: Evidence,
    first_arguments: HashMap<PredId, (hornflow_syntax::TermKind, Symbol, u32)>,
    doubts: HashSet<(Symbol, u32, bool)>,
}

impl Gatherer<'_> {
    fn add(&mut self, unit: Unit, Report { owner, is_fact, uses, findings }: Report) {
        for (span, _) in findings.iter().filter(|(_, finding)| matches!(finding, Finding::Suspends))
        {
            let inside = uses.iter().filter(|found| span.contains(found.place.span));
            self.evidence
                .suspended
                .extend(inside.map(|found| (found.predicate, unit.namespace, found.place)));
        }
        uses.into_iter().for_each(|found| self.uses.add(found));
        if let Some(owner) = owner {
            self.evidence.clauses[owner.index()].push(unit);
        }
        for (span, finding) in findings {
            self.add_finding(
                unit.namespace,
                owner,
                is_fact,
                Place { file: unit.file, span },
                finding,
            );
        }
    }

    fn add_finding(
        &mut self,
        namespace: NamespaceId,
        owner: Option<PredId>,
        in_fact: bool,
        place: Place,
        finding: Finding,
    ) {
        let Gatherer { scene, uses, evidence, .. } = self;
        match finding {
            Finding::Calls { caller, callee } => {
                if let Some(caller) = caller {
                    evidence.callees.entry(caller).or_default().push((callee, place));
                }
                if let Node::Defined(id) = callee
                    && caller != Some(callee)
                {
                    evidence.called.insert(id);
                    if scene.members[namespace.index()].binary_search(&id).is_err() {
                        evidence.namespace_calls.push((namespace, id));
                    }
                }
            }
            Finding::FirstArgument(id, functor) => {
                if *self.first_arguments.entry(id).or_insert(functor) != functor {
                    uses.of_mut(id).indexed.get_or_insert(place);
                }
            }
            Finding::Blocks(id, kind) => uses.block(id, kind, place),
            Finding::Inspected(id, because) => {
                uses.obstruct(
                    id,
                    Obstacle { kind: ObstacleKind::Inspected, place, because: Some(because) },
                );
            }
            Finding::Tabled(id) => _ = uses.of_mut(id).tabled.get_or_insert(place),
            Finding::Doubt { name, arity, only_public } => {
                let namesakes = scene
                    .namesakes(name, arity)
                    .filter(|_| self.doubts.insert((name, arity, only_public)));
                for &id in namesakes.iter().flat_map(|namesakes| &namesakes.all) {
                    if !only_public || scene.is_public(id) {
                        uses.block(id, ObstacleKind::Ambiguous, place);
                    }
                }
            }
            Finding::Lists(Module::Known(module)) => {
                for &id in &scene.members[module.index()] {
                    uses.block(id, ObstacleKind::Reflection, place);
                    evidence.exposed.push((Node::Defined(id), place));
                }
            }
            Finding::Lists(module) => {
                evidence.lookups.push((namespace, Lookup::all(module), place));
                evidence.note(namespace, place, |habits| &mut habits.opens);
            }
            Finding::Exposes(node) => evidence.exposed.push((node, place)),
            Finding::Mention { module, name, arity, reach, rule } => {
                let form = if rule { Form::Rule } else { Form::Term };
                evidence.mentions.push(Mention {
                    place,
                    namespace,
                    owner,
                    in_fact,
                    module,
                    name,
                    arity,
                    reach,
                    form,
                });
            }
            Finding::Quoted { name, reach, applied } => {
                let (module, form) = (Module::Known(namespace), Form::Quoted { applied });
                evidence.mentions.push(Mention {
                    place,
                    namespace,
                    owner,
                    in_fact,
                    module,
                    name,
                    arity: 0,
                    reach,
                    form,
                });
            }
            Finding::Word { word, only_shown } => {
                *evidence.words[namespace.index()].entry(word).or_insert(only_shown) &= only_shown;
            }
            Finding::ReadsOutput => {
                evidence.note(namespace, place, |habits| &mut habits.reads_output)
            }
            Finding::Joins(pattern) => evidence.joins[namespace.index()].push((pattern, place)),
            Finding::Enumerates(lookup) => evidence.lookups.push((namespace, lookup, place)),
            Finding::Loads(stem) => evidence.loads.push((namespace, stem, place)),
            Finding::Opens(Opening::Html) => {
                evidence.note(namespace, place, |habits| &mut habits.renders_html)
            }
            Finding::Opens(opening) => {
                evidence.note(namespace, place, |habits| &mut habits.opens);
                match opening {
                    Opening::Store => evidence.note(namespace, place, |habits| &mut habits.stores),
                    Opening::Bodies | Opening::Listing => {
                        let reader = Reader { place, goes_on: opening == Opening::Bodies };
                        evidence.readers.push((namespace, owner, reader));
                    }
                    Opening::Call | Opening::Html => {}
                }
            }
            Finding::UnknownRule => {
                evidence.note(namespace, place, |habits| &mut habits.unknown_rule)
            }
            Finding::Cuts => evidence.note(namespace, place, |habits| &mut habits.cuts),
            Finding::Builds => evidence.note(namespace, place, |habits| &mut habits.builds),
            Finding::Parses => evidence.note(namespace, place, |habits| &mut habits.parses),
            Finding::LoadsForeign => {
                evidence.note(namespace, place, |habits| &mut habits.loads_foreign)
            }
            Finding::ReadsSuspended => {
                evidence.note(namespace, place, |habits| &mut habits.reads_suspended)
            }
            Finding::Asserts(_) | Finding::Suspends => {}
            Finding::CallsArgument { .. } | Finding::Touches { .. } | Finding::Probes { .. } => {}
        }
    }
}

/// Text that several modules include may only change where it means the same in all.
fn block_unshared(scene: &Scene<'_>, reports: &[Report], uses: &mut Uses) {
    let mut readers: HashMap<FileId, usize> = HashMap::new();
    for unit in scene.units.iter().filter(|unit| unit.item == 0) {
        *readers.entry(unit.file).or_default() += 1;
    }
    readers.retain(|_, count| *count > 1);
    let mut readings: HashMap<(Place, PredId), usize> = HashMap::new();
    for found in reports
        .iter()
        .flat_map(|report| &report.uses)
        .filter(|found| readers.contains_key(&found.place.file))
    {
        *readings.entry((found.place, found.predicate)).or_default() += 1;
    }
    for ((place, id), count) in readings {
        if count < readers[&place.file] {
            uses.block(id, ObstacleKind::SharedText, place);
        }
    }
}
