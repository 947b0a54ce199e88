//! The reports of all clauses, put together.

use hashbrown::{HashMap, HashSet};
use hornflow_ir::internal::model::{FileId, Place, PredId};
use hornflow_ir::internal::prolog::NamespaceId;
use hornflow_syntax::Symbol;

use super::facts::Facts;
use super::finding::{Finding, Lookup, Node, Opening, Pattern, Reach, Report};
use super::modules::Modules;
use super::obstacle::ObstacleKind;
use hornflow_ir::internal::refs::Module;
use hornflow_ir::internal::refs::Unit;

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
pub(super) struct FirstPlaces {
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
pub(super) struct Observations {
    pub everywhere: FirstPlaces,
    pub habits: Vec<FirstPlaces>,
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

impl Observations {
    /// Moves the obstacles that are already certain to `uses`, and keeps the rest.
    pub fn gather(modules: &Modules<'_>, reports: Vec<Report>, facts: &mut Facts) -> Observations {
        let namespaces = modules.members.len();
        let observed = Observations {
            habits: vec![FirstPlaces::default(); namespaces],
            words: vec![HashMap::new(); namespaces],
            joins: vec![Vec::new(); namespaces],
            clauses: vec![Vec::new(); modules.program.predicates.len()],
            ..Observations::default()
        };
        block_unshared(modules, facts);
        let mut gatherer = Gatherer { modules, facts, observed, first_arguments: HashMap::new() };
        for (&unit, report) in modules.units.iter().zip(reports) {
            gatherer.add(unit, report);
        }
        gatherer.observed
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
        habit: fn(&mut FirstPlaces) -> &mut Option<Place>,
    ) {
        habit(&mut self.habits[namespace.index()]).get_or_insert(place);
        habit(&mut self.everywhere).get_or_insert(place);
    }
}

struct Gatherer<'a> {
    modules: &'a Modules<'a>,
    facts: &'a mut Facts,
    observed: Observations,
    first_arguments: HashMap<PredId, (hornflow_syntax::TermKind, Symbol, u32)>,
}

impl Gatherer<'_> {
    fn add(&mut self, unit: Unit, Report { owner, is_fact, findings }: Report) {
        if let Some(owner) = owner {
            self.observed.clauses[owner.index()].push(unit);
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
        let Gatherer { modules, facts, observed, .. } = self;
        match finding {
            Finding::Calls { caller, callee } => {
                if let Some(caller) = caller {
                    observed.callees.entry(caller).or_default().push((callee, place));
                }
                if let Node::Defined(id) = callee
                    && caller != Some(callee)
                {
                    observed.called.insert(id);
                    if modules.members[namespace.index()].binary_search(&id).is_err() {
                        observed.namespace_calls.push((namespace, id));
                    }
                }
            }
            Finding::FirstArgument(id, functor) => {
                if *self.first_arguments.entry(id).or_insert(functor) != functor {
                    facts.of_mut(id).indexed.get_or_insert(place);
                }
            }
            Finding::Blocks(id, kind) => facts.block(id, kind, place),
            Finding::Inspected(id, because) => {
                facts.obstruct(id, ObstacleKind::Inspected.at(place).because(Some(because)));
            }
            Finding::Tabled(id) => _ = facts.of_mut(id).tabled.get_or_insert(place),
            Finding::Ordered(id, positions) => facts.of_mut(id).ordered.push((place, positions)),
            Finding::Suspended(id) => observed.suspended.push((id, namespace, place)),
            Finding::Lists(Module::Known(module)) => {
                for &id in &modules.members[module.index()] {
                    facts.block(id, ObstacleKind::Reflection, place);
                    observed.exposed.push((Node::Defined(id), place));
                }
            }
            Finding::Lists(module) => {
                observed.lookups.push((namespace, Lookup::all(module), place));
                observed.note(namespace, place, |habits| &mut habits.opens);
            }
            Finding::Exposes(node) => observed.exposed.push((node, place)),
            Finding::Mention { module, name, arity, reach, rule } => {
                let form = if rule { Form::Rule } else { Form::Term };
                observed.mentions.push(Mention {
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
                observed.mentions.push(Mention {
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
                *observed.words[namespace.index()].entry(word).or_insert(only_shown) &= only_shown;
            }
            Finding::ReadsOutput => {
                observed.note(namespace, place, |habits| &mut habits.reads_output)
            }
            Finding::Joins(pattern) => observed.joins[namespace.index()].push((pattern, place)),
            Finding::Enumerates(lookup) => observed.lookups.push((namespace, lookup, place)),
            Finding::Loads(stem) => observed.loads.push((namespace, stem, place)),
            Finding::Opens(Opening::Html) => {
                observed.note(namespace, place, |habits| &mut habits.renders_html)
            }
            Finding::Opens(opening) => {
                observed.note(namespace, place, |habits| &mut habits.opens);
                match opening {
                    Opening::Store => observed.note(namespace, place, |habits| &mut habits.stores),
                    Opening::Bodies | Opening::Listing => {
                        let reader = Reader { place, goes_on: opening == Opening::Bodies };
                        observed.readers.push((namespace, owner, reader));
                    }
                    Opening::Call | Opening::Html => {}
                }
            }
            Finding::UnknownRule => {
                observed.note(namespace, place, |habits| &mut habits.unknown_rule)
            }
            Finding::Cuts => observed.note(namespace, place, |habits| &mut habits.cuts),
            Finding::Builds => observed.note(namespace, place, |habits| &mut habits.builds),
            Finding::Parses => observed.note(namespace, place, |habits| &mut habits.parses),
            Finding::LoadsForeign => {
                observed.note(namespace, place, |habits| &mut habits.loads_foreign)
            }
            Finding::ReadsSuspended => {
                observed.note(namespace, place, |habits| &mut habits.reads_suspended)
            }
            Finding::Asserts(_) | Finding::Touches { .. } | Finding::Probes { .. } => {}
        }
    }
}

/// Text that several modules include may only change where it means the same in all.
fn block_unshared(modules: &Modules<'_>, facts: &mut Facts) {
    let mut readers: HashMap<FileId, usize> = HashMap::new();
    for unit in modules.units.iter().filter(|unit| unit.item == 0) {
        *readers.entry(unit.file).or_default() += 1;
    }
    readers.retain(|_, count| *count > 1);
    let mut readings: HashMap<(Place, PredId), usize> = HashMap::new();
    let shared = modules
        .program
        .refs()
        .all()
        .iter()
        .filter(|it| readers.contains_key(&it.place.file) && it.term.is_some());
    for (found, id) in shared.filter_map(|it| Some((it, it.callee.defined()?))) {
        *readings.entry((found.place, id)).or_default() += 1;
    }
    for ((place, id), count) in readings {
        if count < readers[&place.file] {
            facts.block(id, ObstacleKind::SharedText, place);
        }
    }
}
