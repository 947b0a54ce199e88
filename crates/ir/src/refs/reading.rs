//! What the terms of one clause or directive stand for.

use hornflow_syntax::{Span, Term};
use smallvec::SmallVec;

use super::reference::ReferenceKind;
use super::resolver::{Module, Resolver, Scope};
use crate::builtins::{Builtin, Construct, Trait, Usage};
use crate::front::prolog::{NamespaceId, Region, directive_goal, unit_after};
use crate::model::definition::Callee;
use crate::model::mode::MetaArg;
use crate::model::origin::FileId;
use crate::model::predicate::PredId;

/// A clause or directive, as one namespace reads it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Unit {
    pub file: FileId,
    pub item: u32,
    pub namespace: NamespaceId,
    /// It stands between `begin_tests` and `end_tests`, which may be in a skipped branch.
    pub in_tests: bool,
}

impl<'a> Resolver<'a> {
    /// The units of a region, in text order, those in skipped `:- if` branches too.
    pub fn units(&self, region: &Region) -> impl Iterator<Item = Unit> + use<'a> {
        let (source, file, namespace) =
            (self.project.file(region.file), region.file, region.namespace);
        let is_included_by_unit = region.items.start == 0 && self.names.is_test_unit(namespace);
        region.items.clone().scan(is_included_by_unit, move |in_tests, item| {
            let unit = Unit { file, item, namespace, in_tests: *in_tests };
            let written = &source.items[item as usize];
            source.prefetch_after(item);
            let goal = written.is_directive.then(|| directive_goal(source.term(written))).flatten();
            *in_tests = goal.and_then(unit_after).map_or(*in_tests, |it| it.is_some());
            Some(unit)
        })
    }

    pub fn term(&self, unit: Unit) -> Term<'a> {
        let file = self.project.file(unit.file);
        file.term(&file.items[unit.item as usize])
    }
}

/// An argument of one of [`Reading::named`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Argument {
    pub named: u32,
    pub position: u32,
}

/// A term that names a predicate.
#[derive(Clone)]
pub struct Named<'a> {
    /// Without its module. Of an indicator, only the name.
    pub term: Term<'a>,
    /// The text of the term, or of the whole indicator.
    pub span: Span,
    pub kind: ReferenceKind,
    pub callee: Callee,
    /// The row of the table that describes the callee, or the directive.
    pub row: Option<&'static Builtin>,
    /// With the hidden and the supplied arguments.
    pub arity: u32,
    /// The first arguments: its own, then those that `call/N` writes out.
    pub args: SmallVec<[Term<'a>; 4]>,
    pub scope: Scope,
    /// The argument that it stands in.
    pub within: Option<Argument>,
    /// It is run only by an argument that no declaration says is run.
    pub inferred: bool,
}

impl Named<'_> {
    pub fn construct(&self) -> Option<Construct> {
        self.row?.construct
    }

    pub fn is(&self, one: Trait) -> bool {
        self.row.is_some_and(|row| row.is(one))
    }
}

/// A term in which no name is seen to refer to a predicate.
///
/// If its usage is one that names predicates, the term is a variable or is otherwise not written
/// out, and only its value can tell which.
#[derive(Clone, Copy)]
pub struct Leaf<'a> {
    pub term: Term<'a>,
    pub usage: Usage,
    pub module: Module,
    pub within: Option<Argument>,
}

/// One unit's terms, split into those that name predicates and the rest. Both lists have the outer
/// terms first. A term that is run in several ways is listed for each.
#[derive(Clone, Default)]
pub struct Reading<'a> {
    /// The predicate that it is a clause of. Its head is then the first of `named`.
    pub owner: Option<PredId>,
    pub named: Vec<Named<'a>>,
    pub leaves: Vec<Leaf<'a>>,
}

impl<'a> Reading<'a> {
    /// The calls that a term stands in, each with the position, from the innermost outwards.
    pub fn around(&self, within: Option<Argument>) -> impl Iterator<Item = (&Named<'a>, usize)> {
        std::iter::successors(within, |at| self.named[at.named as usize].within)
            .map(|at| (&self.named[at.named as usize], at.position as usize))
    }

    /// The head of the asserted clause whose body a term stands in, or else the clause's own.
    pub fn caller(&self, within: Option<Argument>) -> Option<&Named<'a>> {
        let stored = self.around(within).find(|(named, position)| {
            named.kind == ReferenceKind::Stored && *position == named.arity as usize
        });
        stored.map(|(head, _)| head).or(self.head())
    }

    pub fn head(&self) -> Option<&Named<'a>> {
        self.named.first().filter(|first| first.kind == ReferenceKind::Head)
    }

    /// The position of the head's argument that a term is, if it is a variable and stands there whole.
    pub fn parameter(&self, term: Term<'_>) -> Option<usize> {
        let variable = term.variable()?;
        self.head()?.args.iter().position(|arg| arg.variable() == Some(variable))
    }
}

impl Resolver<'_> {
    /// Whether the answers of the goal in an argument are grouped by its free variables.
    pub fn groups(&self, call: &Named<'_>, position: usize) -> bool {
        match (call.row, call.callee) {
            (Some(row), _) => row.is(Trait::Groups) && row.usage(position).is_run(),
            (_, Callee::Defined(id)) if call.kind.is_called() => {
                let declared = self.predicate(id).meta.as_ref().map(|meta| meta[position]);
                declared == Some(MetaArg::Existential)
                    || self.meta.at(id, position).any(|run| run.grouped)
            }
            _ => false,
        }
    }
}
