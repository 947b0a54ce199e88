//! One procedure of an analysis, as a library user sees it.

use std::fmt;
use std::path::Path;

use hornflow_domain::{Arrangement, Order, Profile, Psi};
use hornflow_ir::internal::model as ir;
use hornflow_ir::internal::model::{Place, Predicate, ProcId};
use hornflow_ir::{Mode, ModeSource, Program};

use crate::Analysis;

/// A predicate in one mode, with its profile. Argument positions count from 0.
#[derive(Clone, Copy)]
pub struct Procedure<'a> {
    analysis: &'a Analysis<'a>,
    id: ProcId,
}

impl<'a> Procedure<'a> {
    pub(crate) fn new(analysis: &'a Analysis<'a>, id: ProcId) -> Procedure<'a> {
        Procedure { analysis, id }
    }

    /// The predicate's module, which is `user` for a file without one.
    pub fn module(self) -> &'a str {
        self.predicate().module.as_str()
    }

    /// The predicate's name.
    pub fn name(self) -> &'a str {
        self.predicate().name.as_str()
    }

    /// The number of arguments, with a grammar rule's lists and a function's result.
    pub fn arity(self) -> usize {
        self.modes().len()
    }

    /// Where the predicate's first clause starts.
    pub fn location(self) -> Location<'a> {
        Location { program: self.analysis.program(), place: self.predicate().place }
    }

    /// A distinct name for each argument, from its declarations, heads, callers, callees or shape.
    pub fn argument_names(self) -> Vec<&'a str> {
        self.analysis
            .namer()
            .names(self.flat().predicate)
            .iter()
            .map(|name| name.as_str())
            .collect()
    }

    /// The mode of each argument.
    pub fn modes(self) -> &'a [Mode] {
        &self.flat().modes
    }

    /// Where the modes come from.
    pub fn mode_source(self) -> ModeSource {
        self.flat().mode_source
    }

    /// Whether this is the predicate's first procedure, the one that a rewrite follows.
    pub fn is_primary(self) -> bool {
        self.analysis.flat().of(self.flat().predicate).next() == Some(self.id)
    }

    /// Whether nothing had to be guessed in the procedure's own clauses, given its modes.
    pub fn is_exact(self) -> bool {
        self.flat().approximations.is_empty()
    }

    /// Each reason why the profile may miss or invent a flow, with its place, in text order.
    pub fn approximations(self) -> impl ExactSizeIterator<Item = (String, Location<'a>)> {
        let program = self.analysis.program();
        let all = self.flat().approximations.iter();
        all.map(move |one| (one.to_string(), Location { program, place: one.place }))
    }

    /// The interactions between the arguments.
    pub fn profile(self) -> &'a Profile {
        self.analysis.profile(self.id)
    }

    /// The profile's fingerprint, which depends on no name and no order of arguments.
    pub fn psi(self) -> Psi {
        self.analysis.psi(self.id)
    }

    /// The arguments sorted by an order on their profiles, such as the paper's or one of your own.
    pub fn order_by(self, order: &(impl Order + ?Sized)) -> Arrangement {
        order.arrange(self.profile())
    }

    pub(crate) fn analysis(self) -> &'a Analysis<'a> {
        self.analysis
    }

    #[doc(hidden)]
    pub fn id(self) -> ProcId {
        self.id
    }

    #[doc(hidden)]
    pub fn flat(self) -> &'a ir::Procedure {
        self.analysis.flat().get(self.id)
    }

    #[doc(hidden)]
    pub fn predicate(self) -> &'a Predicate {
        self.analysis.program().predicate(self.flat().predicate)
    }
}

impl fmt::Debug for Procedure<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct(self.name());
        fields.field("modes", &self.modes()).field("profile", self.profile()).finish()
    }
}

/// A place in a source file.
#[derive(Clone, Copy)]
pub struct Location<'a> {
    program: &'a Program,
    place: Place,
}

impl<'a> Location<'a> {
    pub(crate) fn new(program: &'a Program, place: Place) -> Location<'a> {
        Location { program, place }
    }

    #[doc(hidden)]
    pub fn place(self) -> Place {
        self.place
    }

    /// The file, as it was named when the project was read.
    pub fn path(self) -> &'a Path {
        &self.program.project.file(self.place.file).path
    }

    /// The line, counted from 1.
    pub fn line(self) -> u32 {
        self.program.project.file(self.place.file).line(self.place.span.start())
    }

    /// The column, in characters and counted from 1.
    pub fn column(self) -> u32 {
        self.program.project.file(self.place.file).source.column(self.place.span.start())
    }
}

impl fmt::Debug for Location<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:?}:{}:{}", self.path(), self.line(), self.column())
    }
}
