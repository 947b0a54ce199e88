//! What the walk records of one clause.

use std::ops::Deref;

use hornflow_ir::internal::builtins::{Builtin, Usage};
use hornflow_ir::internal::model::{
    Callee, Clause, Definition, Expr, Goal, GoalKind, IdxRange, Place, PredId, prefetch,
};
use hornflow_syntax::Span;

use super::{Need, Target};
use crate::lints::shape::Shape;

/// How many goals ahead a rule looks, which keeps the work on a huge clause linear.
const NEAR: usize = 128;

/// What a variable holds at some point of a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binding {
    /// No goal can have bound it.
    Free,
    /// It is free after one branch of a choice, which this numbers.
    Partly(u32),
    /// It is all or part of this argument of the head, and is free if the caller left that free.
    Parameter(u32),
    /// An earlier goal has it, and so has presumably bound it.
    Bound,
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub struct Value {
    pub binding: Binding,
    /// It has this shape, or is free.
    pub sure: Shape,
    /// What it usually is. This is evidence, and no proof.
    pub likely: Shape,
    /// The goal that last narrowed `sure`.
    pub origin: Span,
}

impl Value {
    pub(super) const fn new(binding: Binding, shape: Shape) -> Value {
        Value { binding, sure: shape, likely: shape, origin: Span::new(0, 0) }
    }
}

/// An argument of a goal just before it runs, or of a head once the body has run.
#[derive(Clone, Copy, Debug)]
pub struct Argument<'p> {
    pub term: &'p Expr,
    pub binding: Binding,
    pub sure: Shape,
    pub likely: Shape,
    /// `term` is a list that `maplist/3` or its kin walks, and the rest speaks of its elements.
    pub is_element: bool,
    /// Hashes of the callee and the position that have its variable before, and next; or 0.
    pub neighbours: [u32; 2],
    /// The usual shape in that next position.
    pub later: Shape,
}

impl<'p> Argument<'p> {
    pub(super) fn new(term: &'p Expr, Value { binding, sure, likely, .. }: Value) -> Self {
        let (is_element, neighbours, later) = (false, [0; 2], Shape::ANY);
        Argument { term, binding, sure, likely, is_element, neighbours, later }
    }
}

/// A call, a unification, or the head of a clause that is asserted or retracted.
#[derive(Clone, Copy, Debug)]
pub struct SiteFacts<'p> {
    pub goal: &'p Goal,
    pub target: Option<Target>,
    /// Its failure or its error is looked for: it stands under `\+` or `catch/3`, or in a test.
    pub is_tried: bool,
    /// It stands in the condition of an if-then-else.
    pub is_condition: bool,
    /// It is a term in `goal`, and is not run.
    pub is_stored: bool,
    pub(super) arguments: IdxRange,
    pub(super) branch: u32,
}

/// A branch of a choice. The sites from `end` up to `choice_end` are those of its alternatives.
#[derive(Clone, Copy, Debug)]
pub(super) struct Branch {
    pub parent: Option<u32>,
    pub end: u32,
    pub choice_end: u32,
}

/// A named variable that is free when a goal has it.
#[derive(Clone, Copy, Debug)]
pub struct Fresh<'p> {
    pub site: u32,
    pub position: u32,
    pub variable: &'p Expr,
}

/// A variable that is free where it is wanted, or an argument of the head that may be.
#[derive(Clone, Copy, Debug)]
pub struct Unbound<'p> {
    pub site: u32,
    pub position: usize,
    pub variable: &'p Expr,
    pub need: Need,
    /// The branch that leaves it free, if others bind it.
    pub branch: Option<Span>,
    /// The position that it has in the head.
    pub parameter: Option<u32>,
}

/// A term that cannot have the shape that is wanted.
#[derive(Clone, Copy, Debug)]
pub struct Mismatch<'p> {
    pub site: u32,
    pub position: usize,
    pub term: &'p Expr,
    pub has: Value,
    pub wanted: Shape,
}

/// The tables of one clause, each in the order of the sites.
#[derive(Clone, Debug, Default)]
pub struct Record<'p> {
    pub(super) sites: Vec<SiteFacts<'p>>,
    /// Those of the head come first.
    pub(super) arguments: Vec<Argument<'p>>,
    pub(super) branches: Vec<Branch>,
    pub fresh: Vec<Fresh<'p>>,
    pub unbound: Vec<Unbound<'p>>,
    pub mismatches: Vec<Mismatch<'p>>,
}

impl Record<'_> {
    pub(super) fn prefetch(&self) {
        prefetch(&self.sites);
        prefetch(&self.arguments);
        prefetch(&self.fresh);
    }

    pub(super) fn clear(&mut self) {
        self.sites.clear();
        self.arguments.clear();
        self.branches.clear();
        self.fresh.clear();
        self.unbound.clear();
        self.mismatches.clear();
    }
}

#[derive(Debug)]
pub struct ClauseFacts<'p> {
    pub predicate: PredId,
    pub definition: &'p Definition,
    pub written: &'p Clause,
    pub record: Record<'p>,
}

impl<'p> ClauseFacts<'p> {
    /// The head's arguments. One that the body reads is `Bound`, and one that it writes is `Free`.
    pub fn head(&self) -> &[Argument<'p>] {
        &self.record.arguments[..self.written.head.len as usize]
    }

    pub fn site(&self, index: u32) -> Site<'_> {
        Site { clause: self, index }
    }

    /// With those that are stored.
    pub fn all_sites(&self) -> impl Iterator<Item = Site<'_>> {
        (0..self.record.sites.len() as u32).map(|index| self.site(index))
    }

    /// The goals that run.
    pub fn sites(&self) -> impl Iterator<Item = Site<'_>> {
        self.all_sites().filter(|site| !site.is_stored)
    }

    pub fn place(&self, span: Span) -> Place {
        Place { file: self.written.file, span }
    }
}

/// A site with its clause.
#[derive(Clone, Copy)]
pub struct Site<'f> {
    pub clause: &'f ClauseFacts<'f>,
    pub index: u32,
}

impl<'f> Deref for Site<'f> {
    type Target = SiteFacts<'f>;

    fn deref(&self) -> &SiteFacts<'f> {
        &self.clause.record.sites[self.index as usize]
    }
}

impl<'f> Site<'f> {
    pub fn arguments(self) -> &'f [Argument<'f>] {
        &self.clause.record.arguments[self.arguments.range()]
    }

    pub fn caller(self) -> PredId {
        self.clause.predicate
    }

    pub fn callee(self) -> Option<Callee> {
        match (self.goal.kind, self.target) {
            (_, Some(Target::Own(id))) => Some(Callee::Defined(id)),
            (GoalKind::Call(callee), _) => Some(callee),
            (GoalKind::Element(row), _) => Some(Callee::Builtin(row)),
            _ => None,
        }
    }

    pub fn row(self) -> Option<&'static Builtin> {
        if let Some(Target::Row(row)) = self.target { Some(row.get()) } else { None }
    }

    /// Whether it is the head of a clause that is added.
    pub fn is_asserted(self) -> bool {
        self.is_stored
            && matches!(self.goal.kind, GoalKind::Call(Callee::Builtin(row)) if row.get().usage(0) == Usage::Clause)
    }

    pub fn is_recursive(self) -> bool {
        !self.is_stored && self.target == Some(Target::Own(self.caller()))
    }

    pub fn place(self, span: Span) -> Place {
        self.clause.place(span)
    }

    /// The named variables that no earlier goal can have bound.
    pub fn fresh(self) -> &'f [Fresh<'f>] {
        let all = &self.clause.record.fresh;
        let rest = &all[all.partition_point(|it| it.site < self.index)..];
        &rest[..rest.partition_point(|it| it.site == self.index)]
    }

    /// Whether one run of the clause can go through this site and later through the other.
    pub fn reaches(self, other: Site<'_>) -> bool {
        let branches = &self.clause.record.branches;
        let own = branches.get(self.branch as usize);
        let mut around = std::iter::successors(own, |it| Some(&branches[it.parent? as usize]));
        self.index < other.index && around.all(|it| !(it.end..it.choice_end).contains(&other.index))
    }

    /// Whether this site comes earlier, in the other's branch or in one around that.
    pub fn precedes(self, other: Site<'_>) -> bool {
        let branch = self.clause.record.branches.get(self.branch as usize);
        self.index < other.index && branch.is_none_or(|it| other.index < it.end)
    }

    /// The next goals that can run after this one.
    pub fn after(self) -> impl Iterator<Item = Site<'f>> {
        let later = (self.index + 1..self.clause.record.sites.len() as u32).take(NEAR);
        let later = later.map(move |index| self.clause.site(index));
        later.filter(move |&it| !it.is_stored && self.reaches(it))
    }
}
