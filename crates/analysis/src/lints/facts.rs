//! The two analyses behind the rules, made in one walk over each clause, callees first.
//!
//! - **Bindings.** Which variables are certainly free at each goal, and which arguments each
//!   predicate needs bound.
//! - **Shapes.** What each variable must be if the goals so far succeeded, and what each argument
//!   must be if its predicate succeeds.
//!
//! A predicate's summary comes from its clauses alone, so no call can explain its own slip away.

mod call;
mod directions;
mod walk;

use std::ops::Range;

use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_ir::internal::model::{
    Callee, Components, Definition, Expr, Goal, GoalKind, Place, PredId,
};
use hornflow_ir::{Mode, Program};
use hornflow_syntax::Span;

use super::shape::Shape;
use super::unseen::Unseen;

/// What a variable holds at some point of a clause.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Binding {
    /// No goal can have bound it.
    Free,
    /// It is free after one branch of a choice. This indexes [`Facts::splits`].
    Partly(u32),
    /// It is all or part of this argument of the head, and is free if the caller left that free.
    Parameter(u32),
    /// An earlier goal has it, and so has presumably bound it.
    Bound,
    Unknown,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Value {
    pub binding: Binding,
    /// It has this shape, or is free.
    pub sure: Shape,
    /// What it usually is. This is evidence, and no proof.
    pub likely: Shape,
    /// The goal that last narrowed `sure`.
    pub origin: Span,
}

/// An argument of a goal just before it runs, or of a head once the body has run.
#[derive(Clone, Copy, Debug)]
pub(super) struct Argument<'p> {
    pub term: &'p Expr,
    /// `term` is a list that `maplist/3` or its kin walks, and the value is one of its elements.
    pub is_element: bool,
    pub value: Value,
}

/// What describes a callee.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Target {
    Own(PredId),
    Row(BuiltinId),
}

/// A call or a unification.
#[derive(Debug)]
pub(super) struct Site<'p> {
    pub goal: &'p Goal,
    pub target: Option<Target>,
    /// Its index in [`Facts::clauses`].
    pub clause: u32,
    /// Its failure or its error is looked for: it stands under `\+` or `catch/3`, or in a test.
    pub is_tried: bool,
    first_argument: u32,
    branch: u32,
}

/// A branch of a choice. The sites from `end` up to `choice_end` are those of its alternatives.
#[derive(Debug)]
struct Branch {
    parent: u32,
    end: u32,
    choice_end: u32,
}

#[derive(Debug)]
pub(super) struct ClauseFacts {
    pub predicate: PredId,
    /// Its index among the predicate's clauses.
    pub index: u32,
    pub sites: Range<u32>,
    first_argument: u32,
}

/// How surely a callee wants an argument bound, weakest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Need {
    #[default]
    None,
    /// It takes a copy, so a later binding comes too late.
    Copied,
    /// It prints the value, or compares it as it stands.
    Shown,
    /// Some way through it raises an error otherwise, and none gives the argument a value.
    Sometimes,
    Always,
}

/// What the clauses of a predicate say of one argument.
#[derive(Clone, Copy, Debug)]
pub(super) struct Parameter {
    pub sure: Shape,
    pub likely: Shape,
    pub need: Need,
    /// The call of a built-in that the need comes from.
    pub cause: Option<(Place, Callee)>,
    /// Some clause first uses it as an input.
    pub is_read: bool,
    /// Some clause first uses it as an output.
    pub is_written: bool,
    /// Some clause asks whether it is bound.
    pub is_tested: bool,
    /// Some clause makes it part of another term, so it may be a hole that is filled later.
    pub is_tied: bool,
}

/// A variable that is free where it is wanted.
#[derive(Debug)]
pub(super) struct Unbound<'p> {
    pub site: u32,
    pub position: usize,
    pub variable: &'p Expr,
    pub need: Need,
    /// The branch that leaves it free, if others bind it.
    pub branch: Option<Span>,
}

/// A term that cannot have the shape that is wanted.
#[derive(Debug)]
pub(super) struct Mismatch<'p> {
    pub site: u32,
    pub position: usize,
    pub term: &'p Expr,
    pub has: Value,
    pub wanted: Shape,
}

pub(super) struct Facts<'p> {
    program: &'p Program,
    /// Those of one predicate stand together, in text order. Of a long table, only the first.
    pub clauses: Vec<ClauseFacts>,
    pub sites: Vec<Site<'p>>,
    pub unbound: Vec<Unbound<'p>>,
    pub mismatches: Vec<Mismatch<'p>>,
    arguments: Vec<Argument<'p>>,
    branches: Vec<Branch>,
    /// A choice, and the branch of it that leaves some variable free.
    splits: Vec<(&'p Goal, Span)>,
    targets: Vec<Target>,
    /// For each predicate, the index of its first argument in `parameters` and `directions`.
    starts: Vec<u32>,
    parameters: Vec<Parameter>,
    directions: Vec<Option<Mode>>,
}

impl Value {
    const fn new(binding: Binding, shape: Shape) -> Value {
        Value { binding, sure: shape, likely: shape, origin: Span::new(0, 0) }
    }
}

impl Parameter {
    const UNKNOWN: Parameter = Parameter {
        sure: Shape::ANY,
        likely: Shape::ANY,
        need: Need::None,
        cause: None,
        is_read: false,
        is_written: false,
        is_tested: false,
        is_tied: false,
    };

    /// The direction on which the clauses agree.
    pub fn direction(&self) -> Option<Mode> {
        let is_clear = self.is_read != self.is_written && !self.is_tested;
        is_clear.then_some(if self.is_read { Mode::In } else { Mode::Out })
    }
}

impl<'p> Facts<'p> {
    pub fn new(program: &'p Program, unseen: &Unseen<'_>) -> Facts<'p> {
        let _span = tracing::debug_span!("facts").entered();
        let ids = || (0..program.predicates.len()).map(PredId::new);
        let target = |id: PredId| {
            let row = program.predicate(id).exported.then(|| program.resolver().library_row(id));
            row.flatten()
                .filter(|row| !row.get().modes.is_empty())
                .map_or(Target::Own(id), Target::Row)
        };
        let mut starts = vec![0];
        program.predicates.iter().for_each(|it| starts.push(starts[starts.len() - 1] + it.arity));
        let mut facts = Facts {
            program,
            clauses: Vec::new(),
            sites: Vec::new(),
            unbound: Vec::new(),
            mismatches: Vec::new(),
            arguments: Vec::new(),
            branches: vec![Branch { parent: 0, end: 0, choice_end: 0 }],
            splits: Vec::new(),
            targets: ids().map(target).collect(),
            parameters: vec![Parameter::UNKNOWN; starts[starts.len() - 1] as usize],
            directions: Vec::new(),
            starts,
        };
        let (calls, mut components) = (program.calls(), Components::default());
        components.find(calls, ids().map(|id| id.0));
        for component in 0..components.len() as u32 {
            let members = components.members(component);
            let is_recursive = members.len() > 1 || calls.get(members[0]).contains(&members[0]);
            // Each round starts from summaries that are true, so any number of rounds is sound.
            for is_last in [false, true].into_iter().skip(usize::from(!is_recursive)) {
                for id in members.iter().map(|&id| PredId(id)) {
                    let summary = walk::summarize(&mut facts, id, is_last);
                    if !unseen.may_have_clauses(id) {
                        let range = facts.range(id);
                        facts.parameters[range].copy_from_slice(&summary);
                    }
                }
            }
        }
        facts.directions = directions::of_all(&facts);
        facts
    }

    fn range(&self, id: PredId) -> Range<usize> {
        self.starts[id.index()] as usize..self.starts[id.index() + 1] as usize
    }

    pub fn parameters(&self, id: PredId) -> &[Parameter] {
        &self.parameters[self.range(id)]
    }

    pub fn target(&self, callee: Callee) -> Option<Target> {
        match callee {
            Callee::Defined(id) => Some(self.targets[id.index()]),
            Callee::Builtin(row) => Some(Target::Row(row)),
            Callee::Unknown(_) | Callee::Variable => None,
        }
    }

    pub fn arguments(&self, site: &Site<'_>) -> &[Argument<'p>] {
        &self.arguments[site.first_argument as usize..][..site.goal.args.len as usize]
    }

    /// A head's arguments. One that the body reads is `Bound`, and one that it writes is `Free`.
    pub fn head(&self, clause: &ClauseFacts) -> &[Argument<'p>] {
        let arity = self.program.predicate(clause.predicate).arity as usize;
        &self.arguments[clause.first_argument as usize..][..arity]
    }

    pub fn caller(&self, site: &Site<'_>) -> PredId {
        self.clauses[site.clause as usize].predicate
    }

    pub fn definition(&self, site: &Site<'_>) -> &'p Definition {
        &self.program.predicate(self.caller(site)).definition
    }

    pub fn place(&self, site: &Site<'_>, span: Span) -> Place {
        let index = self.clauses[site.clause as usize].index as usize;
        Place { file: self.definition(site).clauses[index].file, span }
    }

    /// Whether one run of their clause can go through the site `from` and later through `to`.
    pub fn reaches(&self, from: u32, to: u32) -> bool {
        let outer = |&at: &u32| Some(self.branches[at as usize].parent).filter(|_| at != 0);
        let mut around = std::iter::successors(Some(self.sites[from as usize].branch), outer);
        from < to
            && around.all(|at| {
                let Branch { end, choice_end, .. } = self.branches[at as usize];
                !(end..choice_end).contains(&to)
            })
    }

    /// The next sites of the clause that can run after one. Far ones are left out, which keeps the
    /// work on a huge clause linear.
    pub fn after(&self, from: u32) -> impl Iterator<Item = (u32, &Site<'p>)> {
        const NEAR: usize = 128;
        let end = self.clauses[self.sites[from as usize].clause as usize].sites.end;
        let later = (from + 1..end).take(NEAR).filter(move |&to| self.reaches(from, to));
        later.map(|to| (to, &self.sites[to as usize]))
    }
}

impl Site<'_> {
    pub fn callee(&self) -> Option<Callee> {
        match self.goal.kind {
            GoalKind::Call(callee) => Some(callee),
            GoalKind::Element(row) => Some(Callee::Builtin(row)),
            _ => None,
        }
    }
}
