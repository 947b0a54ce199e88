//! Shortest paths of data from source arguments to sink arguments.
//!
//! A call passes on what its callee's clauses do, and no more: unlike in a profile, a key that only
//! selects a value does not taint it. The parts of a term are followed apart, to a depth of
//! [`TaintQuery::DEPTH`].
//!
//! ```
//! use hornflow_analysis::taint::{StepKind, TaintQuery};
//! use hornflow_ir::{Program, Project};
//!
//! let text = "main :- read(Name), run(job(Name, 'log.txt')).
//!             run(job(Command, Log)) :- tell(Log), shell(Command).";
//! let program = Program::new(Project::from_texts([("jobs.pl", text)]), &[]);
//!
//! // Positions count from 0.
//! let taint = TaintQuery::new(&program)
//!     .source(&"read/1".parse()?, 0)?
//!     .sink(&"shell/1".parse()?, 0)?
//!     .sink(&"tell/1".parse()?, 0)?
//!     .run();
//!
//! let [flow] = taint.flows() else { panic!("only the command is read") };
//! let last = flow.steps().last().unwrap();
//! assert_eq!((last.kind(), last.location().line()), (StepKind::Sink, 2));
//! assert_eq!(taint.absences()[0].sink().to_string(), "tell/1:1");
//! assert!(taint.absences()[0].caveats().is_empty());
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod aliases;
mod build;
mod clause;
mod endpoint;
mod graph;
mod outcome;
mod parts;
mod search;
mod shapes;
mod steps;
mod store;

use hornflow_ir::internal::model::Place;
use hornflow_ir::{Program, Selector};
use rayon::prelude::*;

use self::endpoint::Target;
pub use self::endpoint::{Endpoint, Preset, QueryError};
use self::graph::ValueGraph;
pub use self::outcome::{Absence, Caveat, Flow, Step, StepKind, Taint};
use self::search::Search;
use crate::Location;

/// Which data to follow, and where it must not go.
///
/// A selector may name a predicate of the program, a built-in, or a predicate that the program
/// calls but does not define. `call/1` stands for any goal that is known only at run time.
#[derive(Clone)]
#[must_use]
pub struct TaintQuery<'p> {
    program: &'p Program,
    sources: Vec<Endpoint>,
    sinks: Vec<Endpoint>,
    sanitizers: Vec<Target>,
    each_call: bool,
    depth: usize,
}

impl<'p> TaintQuery<'p> {
    /// How many levels of a term are told apart. Below them, a part stands for all that it holds.
    pub const DEPTH: usize = 5;

    /// A query with no source and no sink yet.
    pub fn new(program: &'p Program) -> TaintQuery<'p> {
        let (sources, sinks, sanitizers) = Default::default();
        TaintQuery { program, sources, sinks, sanitizers, each_call: false, depth: Self::DEPTH }
    }

    /// Follows the data at an argument, counted from 0.
    pub fn source(mut self, predicate: &Selector, position: usize) -> Result<Self, QueryError> {
        endpoint::add(&mut self.sources, Endpoint::new(self.program, predicate, position)?);
        Ok(self)
    }

    /// Reports data that reaches an argument, counted from 0.
    pub fn sink(mut self, predicate: &Selector, position: usize) -> Result<Self, QueryError> {
        endpoint::add(&mut self.sinks, Endpoint::new(self.program, predicate, position)?);
        Ok(self)
    }

    /// Lets no data into or out of a predicate. What a caller keeps of its inputs stays tainted.
    pub fn sanitizer(mut self, predicate: &Selector) -> Result<Self, QueryError> {
        self.sanitizers.push(Target::new(self.program, predicate)?);
        Ok(self)
    }

    /// Adds those sources and sinks of a preset that the program uses.
    pub fn preset(mut self, preset: Preset) -> Self {
        let [sources, sinks] = preset.endpoints(self.program);
        sources.into_iter().for_each(|source| endpoint::add(&mut self.sources, source));
        sinks.into_iter().for_each(|sink| endpoint::add(&mut self.sinks, sink));
        self
    }

    /// Whether to give a path to each call of a sink, and not only to the nearest.
    pub fn each_call(self, each_call: bool) -> Self {
        TaintQuery { each_call, ..self }
    }

    /// With 0, every term is tainted as a whole.
    #[doc(hidden)]
    pub fn depth(self, depth: usize) -> Self {
        TaintQuery { depth, ..self }
    }

    /// Searches from each source, on the current rayon pool.
    pub fn run(&self) -> Taint<'p> {
        let graph = tracing::info_span!("value graph").in_scope(|| build::build(self));
        let _span = tracing::info_span!("taint").entered();
        let ports = graph.sources.iter().chain(&graph.sinks);
        let endpoints = self.sources.iter().chain(&self.sinks).zip(ports);
        let unused =
            endpoints.filter(|(endpoint, ports)| ports.is_empty() && !endpoint.is_optional);
        let unused = unused.map(|(endpoint, _)| endpoint.clone()).collect();
        let mut all = Taint { unused, ..Taint::default() };
        let sources = (0..self.sources.len()).into_par_iter();
        for part in sources.map(|source| self.follow(&graph, source)).collect::<Vec<_>>() {
            all.flows.extend(part.flows);
            all.absences.extend(part.absences);
        }
        all
    }

    fn follow(&self, graph: &ValueGraph, source: usize) -> Taint<'p> {
        let (mut taint, origins, source) =
            (Taint::default(), &graph.sources[source], &self.sources[source]);
        let search = Search::run(graph, origins, self.depth);
        let blind_spots = std::cell::LazyCell::new(|| self.blind_spots(graph, &search));
        for (sink, ports) in self.sinks.iter().zip(&graph.sinks) {
            if origins.is_empty() && source.is_optional || ports.is_empty() && sink.is_optional {
                continue;
            }
            let reached = ports
                .iter()
                .filter_map(|port| Some((port, search.first_at(port.node, port.concern)?)));
            let mut reached: Vec<_> = reached.collect();
            // A call in a predicate with several modes is still one call.
            reached.sort_by_key(|&(port, fact)| (port.place, search.length(fact)));
            reached.dedup_by_key(|(port, _)| port.place);
            reached.sort_by_key(|&(_, fact)| search.length(fact));
            if reached.is_empty() {
                let caveats = Vec::clone(&blind_spots);
                taint.absences.push(Absence {
                    source: source.clone(),
                    sink: sink.clone(),
                    caveats,
                });
            }
            for &(port, fact) in reached.iter().take(if self.each_call { usize::MAX } else { 1 }) {
                let (origin, hops) = search.path(fact);
                let ends = [(source, &origins[origin]), (sink, port)];
                let (steps, caveats) = steps::describe(self.program, graph, ends, &hops);
                taint.flows.push(Flow {
                    source: source.clone(),
                    sink: sink.clone(),
                    steps,
                    caveats,
                    calls_reached: reached.len(),
                    caller: self.program.predicate(port.owner),
                });
            }
        }
        taint
    }

    fn blind_spots(&self, graph: &ValueGraph, search: &Search<'_>) -> Vec<Caveat<'p>> {
        let reached =
            graph.leaks.iter().filter(|leak| search.first_at(leak.node, leak.concern).is_some());
        let mut caveats: Vec<_> = reached
            .map(|leak| steps::caveat(self.program, graph, leak.point, leak.doubt))
            .collect();
        for (file, source) in self.program.project.reported() {
            let unread = source.unreadable.first().copied().filter(|_| source.error_count() > 0);
            caveats.extend(unread.or(source.failed.then(Default::default)).map(|span| Caveat {
                location: Location::new(self.program, Place { file, span }),
                reason: "text that could not be read".to_owned(),
            }));
        }
        Caveat::sorted(caveats)
    }
}

impl std::fmt::Debug for TaintQuery<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let mut fields = f.debug_struct("TaintQuery");
        fields.field("sources", &self.sources).field("sinks", &self.sinks).finish_non_exhaustive()
    }
}
