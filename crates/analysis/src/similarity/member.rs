//! One predicate in relation to another, as a library user sees it.

use std::fmt;

use hornflow_ir::Program;
use hornflow_ir::internal::model::{PredId, Predicate};

use crate::Location;

/// What the members of a group differ in. Each kind allows all that those before it do.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum CloneKind {
    /// Layout, comments, and the names of variables and predicates. Calls match if they go to the
    /// same predicate, or to renamed or permuted clones.
    Renamed,
    /// Also the order of arguments.
    Permuted,
    /// Also the order of clauses or goals, here or in a callee, which can change behaviour.
    Reordered,
    /// Also a few goals, clauses, constants or arguments.
    Similar,
}

impl CloneKind {
    /// The name in lower case.
    pub fn as_str(self) -> &'static str {
        match self {
            CloneKind::Renamed => "renamed",
            CloneKind::Permuted => "permuted",
            CloneKind::Reordered => "reordered",
            CloneKind::Similar => "similar",
        }
    }
}

/// A predicate in a group or a comparison. Argument positions count from 0.
#[derive(Clone)]
pub struct CloneMember<'p> {
    pub(crate) program: &'p Program,
    pub(crate) id: PredId,
    pub(crate) kind: CloneKind,
    pub(crate) mapping: Vec<Option<usize>>,
}

impl<'p> CloneMember<'p> {
    /// The first member of a group.
    pub(crate) fn first(program: &'p Program, id: PredId) -> CloneMember<'p> {
        let mapping = (0..program.predicate(id).arity as usize).map(Some).collect();
        CloneMember { program, id, kind: CloneKind::Renamed, mapping }
    }

    /// The predicate's module, which is `user` for a file without one.
    pub fn module(&self) -> &'p str {
        self.predicate().module.as_str()
    }

    /// The predicate's name.
    pub fn name(&self) -> &'p str {
        self.predicate().name.as_str()
    }

    /// The number of arguments, with a grammar rule's lists and a function's result.
    pub fn arity(&self) -> usize {
        self.predicate().arity as usize
    }

    /// Where the predicate's first clause starts.
    pub fn location(&self) -> Location<'p> {
        Location::new(self.program, self.predicate().place)
    }

    /// How it differs from the first member.
    pub fn kind(&self) -> CloneKind {
        self.kind
    }

    /// For each argument of the first member, the position that plays its part in this one.
    pub fn mapping(&self) -> &[Option<usize>] {
        &self.mapping
    }

    #[doc(hidden)]
    pub fn id(&self) -> PredId {
        self.id
    }

    #[doc(hidden)]
    pub fn predicate(&self) -> &'p Predicate {
        self.program.predicate(self.id)
    }
}

impl fmt::Debug for CloneMember<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}/{} {:?}", self.module(), self.name(), self.arity(), self.mapping)
    }
}
