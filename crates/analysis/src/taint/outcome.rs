//! What a query finds.

use std::fmt;

use hornflow_ir::internal::model::Predicate;

use super::Endpoint;
use crate::Location;
use crate::words::indicator;

/// What was found for all pairs of a source and a sink.
#[derive(Clone, Debug, Default)]
pub struct Taint<'p> {
    pub(super) flows: Vec<Flow<'p>>,
    pub(super) absences: Vec<Absence<'p>>,
    pub(super) unused: Vec<Endpoint>,
}

impl<'p> Taint<'p> {
    /// By source, then by sink, then the shortest first.
    pub fn flows(&self) -> &[Flow<'p>] {
        &self.flows
    }

    /// The pairs with no flow, in the same order.
    pub fn absences(&self) -> &[Absence<'p>] {
        &self.absences
    }

    /// The sources and sinks that were named, but that no call in the program has a value at.
    pub fn unused_endpoints(&self) -> &[Endpoint] {
        &self.unused
    }
}

/// A path from a source to one call of a sink.
#[derive(Clone)]
pub struct Flow<'p> {
    pub(super) source: Endpoint,
    pub(super) sink: Endpoint,
    pub(super) steps: Vec<Step<'p>>,
    pub(super) caveats: Vec<Caveat<'p>>,
    pub(super) calls_reached: usize,
    /// The predicate that the last step is in.
    pub(super) caller: &'p Predicate,
}

impl<'p> Flow<'p> {
    /// Where the data comes from.
    pub fn source(&self) -> &Endpoint {
        &self.source
    }

    /// Where it arrives.
    pub fn sink(&self) -> &Endpoint {
        &self.sink
    }

    /// The first is at the source, and the last at the sink.
    pub fn steps(&self) -> &[Step<'p>] {
        &self.steps
    }

    /// Why the path may not exist when the program runs.
    pub fn caveats(&self) -> &[Caveat<'p>] {
        &self.caveats
    }

    /// How many calls of the sink this source reaches in all.
    pub fn calls_reached(&self) -> usize {
        self.calls_reached
    }

    /// Names the source, the sink and the predicate that calls the sink. It outlives edits.
    pub fn key(&self) -> String {
        format!(
            "{} to {} in {}:{}",
            self.source,
            self.sink,
            self.caller.module,
            indicator(self.caller)
        )
    }
}

impl fmt::Debug for Flow<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct(&self.key())
            .field("steps", &self.steps)
            .field("caveats", &self.caveats)
            .finish()
    }
}

/// A source and a sink with no path between them.
#[derive(Clone, Debug)]
pub struct Absence<'p> {
    pub(super) source: Endpoint,
    pub(super) sink: Endpoint,
    pub(super) caveats: Vec<Caveat<'p>>,
}

impl<'p> Absence<'p> {
    /// Where the data comes from.
    pub fn source(&self) -> &Endpoint {
        &self.source
    }

    /// Where it does not arrive.
    pub fn sink(&self) -> &Endpoint {
        &self.sink
    }

    /// Where the source's data goes out of sight, so that a path may exist after all.
    pub fn caveats(&self) -> &[Caveat<'p>] {
        &self.caveats
    }
}

/// Something that had to be guessed.
#[derive(Clone, Debug)]
pub struct Caveat<'p> {
    pub(super) location: Location<'p>,
    pub(super) reason: String,
}

impl<'p> Caveat<'p> {
    /// The goal or term that it is about.
    pub fn location(&self) -> Location<'p> {
        self.location
    }

    /// In words, which may change between releases.
    pub fn reason(&self) -> &str {
        &self.reason
    }

    /// In text order, each once.
    #[doc(hidden)]
    pub fn sorted(mut all: Vec<Caveat<'p>>) -> Vec<Caveat<'p>> {
        all.sort_by(|a, b| (a.location.place(), &a.reason).cmp(&(b.location.place(), &b.reason)));
        all.dedup_by(|a, b| (a.location.place(), &a.reason) == (b.location.place(), &b.reason));
        all
    }
}

/// One thing that happens to the data.
#[derive(Clone, Debug)]
pub struct Step<'p> {
    pub(super) kind: StepKind,
    pub(super) location: Location<'p>,
    pub(super) description: String,
    pub(super) depth: usize,
}

impl<'p> Step<'p> {
    /// What happens.
    pub fn kind(&self) -> StepKind {
        self.kind
    }

    /// The goal or term at which it happens.
    pub fn location(&self) -> Location<'p> {
        self.location
    }

    /// In words, which may change between releases.
    pub fn description(&self) -> &str {
        &self.description
    }

    /// The number of calls that the path has entered and not left.
    pub fn depth(&self) -> usize {
        self.depth
    }
}

/// What happens to the data in a [`Step`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StepKind {
    /// It starts here.
    Source,
    /// It goes into a clause, at its head.
    Enter,
    /// It is copied to another variable.
    Assign,
    /// It is put into a term.
    Construct,
    /// It is taken out of a term.
    Deconstruct,
    /// It passes a call that is not looked into.
    Through,
    /// It is passed to a predicate.
    Call,
    /// It comes back from one.
    Return,
    /// It is part of an exception.
    Throw,
    /// That exception is caught.
    Catch,
    /// It is kept in the database, a global variable or a queue.
    Store,
    /// It is read back from there.
    Load,
    /// It arrives.
    Sink,
}

impl StepKind {
    /// Its name in the command's JSON.
    pub fn as_str(self) -> &'static str {
        match self {
            StepKind::Source => "source",
            StepKind::Enter => "enter",
            StepKind::Assign => "assign",
            StepKind::Construct => "construct",
            StepKind::Deconstruct => "deconstruct",
            StepKind::Through => "through",
            StepKind::Call => "call",
            StepKind::Return => "return",
            StepKind::Throw => "throw",
            StepKind::Catch => "catch",
            StepKind::Store => "store",
            StepKind::Load => "load",
            StepKind::Sink => "sink",
        }
    }
}
