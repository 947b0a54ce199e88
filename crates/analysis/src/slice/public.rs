//! A slice, as a library user sees it.

use super::{Criterion, slice};
use crate::{Location, Procedure};

/// Which flows of a procedure to slice. By default all of them, without their conditions.
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct SliceOptions(Criterion);

impl SliceOptions {
    /// Only the flows that start at an argument, counted from 0.
    pub fn source(self, position: usize) -> SliceOptions {
        SliceOptions(Criterion { from: Some(position), ..self.0 })
    }

    /// Only the flows that end at an argument, counted from 0.
    pub fn target(self, position: usize) -> SliceOptions {
        SliceOptions(Criterion { to: Some(position), ..self.0 })
    }

    /// Whether to add the tests that decide if those flows happen.
    pub fn conditions(self, conditions: bool) -> SliceOptions {
        SliceOptions(Criterion { conditions, ..self.0 })
    }
}

/// The unifications and calls behind some flows of a procedure, through all its callees.
///
/// ```
/// use hornflow_analysis::{Analysis, Slice, SliceOptions};
/// use hornflow_ir::{Program, Project};
///
/// let text = ":- mode(price(+, +, -, -)).
///             price(Base, Name, Price, Label) :-
///                 Base > 0,
///                 Price is Base - 5,
///                 atom_concat(Name, ' on sale', Label).";
/// let program = Program::new(Project::from_texts([("price.pl", text)]), &[]);
/// let analysis = Analysis::new(&program);
/// let price = analysis.procedures().next().unwrap();
///
/// let slice = Slice::new(price, SliceOptions::default().target(2).conditions(true));
/// let mut lines: Vec<_> =
///     slice.atoms().iter().map(|atom| (atom.location().line(), atom.is_condition())).collect();
/// lines.dedup();
/// assert_eq!(lines, [(3, true), (4, false)]);
/// ```
#[derive(Clone, Debug)]
pub struct Slice<'a> {
    atoms: Vec<SliceAtom<'a>>,
}

impl<'a> Slice<'a> {
    /// It is empty if no flow matches, as where a position is no argument's.
    pub fn new(procedure: Procedure<'a>, options: SliceOptions) -> Slice<'a> {
        let analysis = procedure.analysis();
        let atoms = slice(analysis, procedure.id(), options.0).into_iter().map(|one| SliceAtom {
            point: one.point,
            procedure: analysis.procedure(one.procedure),
            location: Location::new(analysis.program(), one.place),
            is_condition: one.is_condition,
        });
        Slice { atoms: atoms.collect() }
    }

    /// In the order of their program points.
    pub fn atoms(&self) -> &[SliceAtom<'a>] {
        &self.atoms
    }
}

/// One unification or call of a [`Slice`].
#[derive(Clone, Copy, Debug)]
pub struct SliceAtom<'a> {
    point: u32,
    procedure: Procedure<'a>,
    location: Location<'a>,
    is_condition: bool,
}

impl<'a> SliceAtom<'a> {
    /// Its program point, as in a profile and for [`Analysis::operation`](crate::Analysis::operation).
    pub fn point(self) -> u32 {
        self.point
    }

    /// The procedure that it is in: the one that was sliced, or one that this calls.
    pub fn procedure(self) -> Procedure<'a> {
        self.procedure
    }

    /// The goal or term that it comes from.
    pub fn location(self) -> Location<'a> {
        self.location
    }

    /// Whether it is no part of a flow, but decides if a part runs.
    pub fn is_condition(self) -> bool {
        self.is_condition
    }
}
