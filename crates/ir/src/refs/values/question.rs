//! What a search is asked, and what it meets.

use std::hash::Hash;

use hornflow_syntax::Term;

use super::clauses::{Clauses, Site};
use crate::builtins::{Part, Path};
use crate::refs::{Leaf, Module, Unit};

/// A longer path is cut, and goes on with [`Part::Anywhere`].
const LONGEST_PATH: usize = 5;

/// Why a search looks at a term. The search hands it back with all that it meets.
pub trait Question: Copy + Eq + Hash {
    /// Whether it asks where a term goes. Otherwise it asks what a place gets, and only what has run
    /// before, and can bind, counts.
    fn is_forward(&self) -> bool;

    /// Whether a goal settles the question for its argument, so that the goals after it do not count.
    fn is_settled_by<'a>(
        &self,
        _clauses: &Clauses<'a>,
        _site: &Site<'a>,
        _position: usize,
    ) -> bool {
        false
    }
}

/// Which goals of a clause count, and where its head leads.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Context {
    /// Those before an offset. The head leads to every caller.
    Before(u32),
    /// All. The head leads back to the calls that wait for this summary.
    Summary(u32),
}

/// The way by which a search came to a place.
#[derive(Clone, Copy, Debug)]
pub struct Trail(pub(super) Option<u32>);

/// A question about one part of a term, and how the search got there.
pub(super) struct Asked<Q> {
    pub question: Q,
    /// Where the names in the term will be looked up.
    pub module: Module,
    /// The term has lost its qualifier, so a meta-predicate's caller has no say in that.
    pub is_bare: bool,
    pub path: Path,
    pub context: Context,
    pub trail: Trail,
}

impl<Q: Copy> Clone for Asked<Q> {
    /// A derived one would copy the path part by part.
    fn clone(&self) -> Self {
        Asked { path: Path::from_slice(&self.path), ..*self }
    }
}

/// What tells two [`Asked`] apart, whatever their context.
pub(super) type Key<Q> = (Q, Module, bool, Path);

impl<Q: Question> Asked<Q> {
    pub fn new(question: Q, module: Module, path: &[Part], context: Context, trail: Trail) -> Self {
        Asked { question, module, is_bare: false, path: path.into(), context, trail }
    }

    /// The same question about the term from which a qualifier was taken.
    pub fn stripped(&self) -> Asked<Q> {
        let is_bare = self.path.is_empty() && matches!(self.module, Module::Known(_));
        Asked { is_bare: self.is_bare || is_bare, ..self.clone() }
    }

    pub fn key(&self) -> Key<Q> {
        (self.question, self.module, self.is_bare, Path::from_slice(&self.path))
    }

    /// The same question about the part that `outer` and then `inner` lead to.
    pub fn at(&self, outer: &[Part], inner: &[Part]) -> Asked<Q> {
        let mut path = Path::new();
        let mut parts = outer.iter().chain(inner).copied();
        while let Some(part) = parts.next() {
            if part == Part::Anywhere || path.len() + 1 == LONGEST_PATH {
                path.push(Part::Anywhere);
                path.extend(self.last_step([part].into_iter().chain(parts)));
                break;
            }
            path.push(part);
        }
        Asked { path, ..*self }
    }

    /// What is kept of the steps that [`Part::Anywhere`] stands for. So a recursive interpreter is
    /// known to call the argument of `{Goal}` at any depth, and no other part of its input.
    fn last_step(&self, mut steps: impl Iterator<Item = Part>) -> Option<Part> {
        let is_plain = |step: &Part| !matches!(step, Part::Supplied { .. });
        let last = steps.try_fold(Part::Anywhere, |_, step| Some(step).filter(is_plain))?;
        let is_named = matches!(last, Part::Argument { name, .. } if name.as_str() != "[|]");
        (is_named && !self.question.is_forward()).then_some(last)
    }

    /// Whether it is about an argument that a closure is supplied with.
    pub fn is_supplied(&self) -> bool {
        self.path.iter().any(|part| matches!(part, Part::Supplied { .. }))
    }

    pub fn within(&self, context: Context) -> Asked<Q> {
        Asked { context, ..self.clone() }
    }
}

/// What a search comes to.
pub enum Met<'a> {
    /// A written term that is no variable, and may be the part that is asked about.
    Term(Term<'a>),
    /// An argument of a call, which holds the part.
    Call(Site<'a>, usize),
    /// An argument of the clause's head. The search goes on at the callers.
    Head(Site<'a>, usize),
    /// A variable that is run or asserted. Only a forward search reports it.
    Code(Leaf<'a>),
}

pub struct Meeting<'a, Q> {
    pub met: Met<'a>,
    pub unit: Unit,
    pub(super) asked: Asked<Q>,
}

impl<Q: Copy> Meeting<'_, Q> {
    pub fn question(&self) -> Q {
        self.asked.question
    }

    /// The same meeting, from which another question goes on.
    #[must_use]
    pub fn asking(mut self, question: Q) -> Self {
        self.asked.question = question;
        self
    }

    pub fn module(&self) -> Module {
        self.asked.module
    }

    /// The way from the argument or variable that was met to the part that is asked about.
    /// It ends at the first [`Part::Anywhere`].
    pub fn path(&self) -> &[Part] {
        let mut pieces = self.asked.path.split_inclusive(|&part| part == Part::Anywhere);
        pieces.next().unwrap_or_default()
    }

    /// Whether the term loses its qualifier on the way, and with it the module that it is written in.
    pub fn is_bare(&self) -> bool {
        self.asked.is_bare
    }

    pub fn trail(&self) -> Trail {
        self.asked.trail
    }
}
