//! Paired clauses, as a library user sees them.

use std::fmt;
use std::ops::Range;

use hornflow_ir::Program;
use hornflow_ir::internal::model::Place;
use hornflow_syntax::Span;

use super::names::Binding;
use crate::Location;

/// A clause of each predicate, or one that the other lacks, and their generalization.
#[derive(Clone, Debug)]
pub struct ClausePair<'p> {
    pub(super) clauses: [Option<ComparedClause<'p>>; 2],
    pub(super) generalization: String,
    pub(super) bindings: Vec<Binding>,
}

impl<'p> ClausePair<'p> {
    /// The first predicate's clause.
    pub fn first(&self) -> Option<&ComparedClause<'p>> {
        self.clauses[0].as_ref()
    }

    /// The second predicate's clause.
    pub fn second(&self) -> Option<&ComparedClause<'p>> {
        self.clauses[1].as_ref()
    }

    /// A clause, with its full stop, of which both are instances by [`ClausePair::bindings`].
    ///
    /// It has the first predicate's name, neck and callees, and its order of arguments and goals.
    /// Arguments that only the second has come last.
    pub fn generalization(&self) -> &str {
        &self.generalization
    }

    /// The named variables of the generalization.
    pub fn bindings(&self) -> &[Binding] {
        &self.bindings
    }
}

/// A clause as it is written, with what sets it apart from its partner.
#[derive(Clone)]
pub struct ComparedClause<'p> {
    pub(super) program: &'p Program,
    pub(super) index: usize,
    pub(super) place: Place,
    pub(super) differences: Vec<Span>,
}

impl<'p> ComparedClause<'p> {
    /// Which clause of its predicate it is, counted from 0.
    pub fn index(&self) -> usize {
        self.index
    }

    /// Where it starts.
    pub fn location(&self) -> Location<'p> {
        Location::new(self.program, self.place)
    }

    /// Its text, through the full stop.
    pub fn text(&self) -> &'p str {
        self.program.project.file(self.place.file).source.slice(self.place.span)
    }

    /// The bytes of [`ComparedClause::text`] that differ, in order and without overlap.
    pub fn differences(&self) -> impl Iterator<Item = Range<usize>> {
        let start = self.place.span.start();
        let relative = move |offset: u32| (offset - start) as usize;
        self.differences.iter().map(move |span| relative(span.start())..relative(span.end()))
    }

    #[doc(hidden)]
    pub fn place(&self) -> Place {
        self.place
    }
}

impl fmt::Debug for ComparedClause<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?} {:?}", self.text(), self.differences().collect::<Vec<_>>())
    }
}
