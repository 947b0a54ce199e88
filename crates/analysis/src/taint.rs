//! Shortest paths of data from source arguments to sink arguments.
//!
//! All clauses make one graph of values. A call passes on what its callee's clauses do, and no
//! more: unlike in a profile, a key that only selects a value does not taint it.

mod build;
mod clause;
mod endpoint;
mod graph;
mod search;
mod shapes;
mod steps;
mod store;

use hornflow_ir::Program;
use hornflow_ir::internal::model::Place;
use rayon::prelude::*;

pub use self::endpoint::Endpoint;
use self::graph::ValueGraph;
use self::search::Search;
pub use self::steps::{StepKind, TaintStep};

/// What was found for all pairs of a source and a sink.
#[derive(Clone, Debug, Default)]
pub struct Taint {
    /// By source, then by sink, then the shortest first.
    pub flows: Vec<TaintFlow>,
    /// The pairs with no flow, in the same order.
    pub absences: Vec<Absence>,
}

#[derive(Clone, Debug)]
pub struct TaintFlow {
    /// Indexes into the sources and the sinks.
    pub source: usize,
    pub sink: usize,
    pub steps: Vec<TaintStep>,
    /// Why the path may not exist when the program runs.
    pub caveats: Vec<Caveat>,
    /// How many calls of the sink this source reaches in all.
    pub calls_reached: usize,
}

#[derive(Clone, Debug)]
pub struct Absence {
    pub source: usize,
    pub sink: usize,
    /// Where the source's data goes out of sight, so that a path may exist after all.
    pub caveats: Vec<Caveat>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Caveat {
    pub place: Place,
    pub reason: String,
}

/// A program's values, with the places of some sources and sinks among them.
pub struct TaintQuery<'p> {
    program: &'p Program,
    sources: &'p [Endpoint],
    sinks: &'p [Endpoint],
    graph: ValueGraph,
}

impl<'p> TaintQuery<'p> {
    pub fn new(
        program: &'p Program,
        sources: &'p [Endpoint],
        sinks: &'p [Endpoint],
    ) -> TaintQuery<'p> {
        let _span = tracing::info_span!("value graph").entered();
        TaintQuery { program, sources, sinks, graph: build::build(program, sources, sinks) }
    }

    /// The sources and sinks that occur nowhere in the program.
    pub fn unused_endpoints(&self) -> impl Iterator<Item = &Endpoint> {
        let ports = self.graph.sources.iter().chain(&self.graph.sinks);
        let all = self.sources.iter().chain(self.sinks).zip(ports);
        all.filter(|(_, ports)| ports.is_empty()).map(|(endpoint, _)| endpoint)
    }

    /// A shortest path for each pair, or with `each_call` one to each call of the sink.
    pub fn run(&self, each_call: bool) -> Taint {
        let _span = tracing::info_span!("taint").entered();
        let sources = (0..self.sources.len()).into_par_iter();
        let parts: Vec<Taint> = sources.map(|source| self.follow(source, each_call)).collect();
        let mut all = Taint::default();
        for part in parts {
            all.flows.extend(part.flows);
            all.absences.extend(part.absences);
        }
        all
    }

    fn follow(&self, source: usize, each_call: bool) -> Taint {
        let search = Search::run(&self.graph, &self.graph.sources[source]);
        let mut taint = Taint::default();
        for (sink, ports) in self.graph.sinks.iter().enumerate() {
            let mut reached: Vec<_> =
                ports.iter().filter_map(|port| Some((port, search.first_at(port.node)?))).collect();
            // A call in a predicate with several modes is still one call.
            reached.sort_by_key(|&(port, fact)| (port.place, search.length(fact)));
            reached.dedup_by_key(|(port, _)| port.place);
            reached.sort_by_key(|&(_, fact)| search.length(fact));
            if reached.is_empty() {
                taint.absences.push(Absence { source, sink, caveats: self.blind_spots(&search) });
            }
            for &(port, fact) in reached.iter().take(if each_call { usize::MAX } else { 1 }) {
                let (origin, hops) = search.path(fact);
                let ends = [
                    (&self.sources[source], &self.graph.sources[source][origin]),
                    (&self.sinks[sink], port),
                ];
                let (steps, caveats) = steps::describe(self.program, &self.graph, ends, &hops);
                let calls_reached = reached.len();
                taint.flows.push(TaintFlow { source, sink, steps, caveats, calls_reached });
            }
        }
        taint
    }

    fn blind_spots(&self, search: &Search<'_>) -> Vec<Caveat> {
        let reached = self.graph.leaks.iter().filter(|leak| search.first_at(leak.node).is_some());
        let mut caveats: Vec<_> =
            reached.map(|leak| steps::caveat(self.program, leak.point, leak.doubt)).collect();
        for (file, source) in self.program.project.reported() {
            let unread = source.unreadable.first().copied().filter(|_| source.error_count() > 0);
            caveats.extend(unread.or(source.failed.then(Default::default)).map(|span| Caveat {
                place: Place { file, span },
                reason: "text that could not be read".to_owned(),
            }));
        }
        caveats.sort_unstable();
        caveats.dedup();
        caveats
    }
}
