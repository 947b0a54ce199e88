//! One place that names a predicate.

use hornflow_syntax::{Notation, Span, Term, TermId};
use smallvec::SmallVec;

use super::reading::Unit;
use crate::model::definition::Callee;
use crate::model::origin::Place;
use crate::model::predicate::PredId;
use crate::source::project::SourceFile;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum ReferenceKind {
    /// The head of a clause.
    Head,
    /// A goal or a nonterminal.
    Call,
    /// A goal whose last arguments are supplied where it is called.
    Closure,
    /// The head of a clause that is asserted, or a pattern for one, as in `retract/1`.
    Stored,
    /// `name/arity`, or another mention with no arguments.
    Indicator,
    /// A head whose arguments describe those of the predicate, in a declaration or a comment.
    Template,
}

impl ReferenceKind {
    pub fn has_arguments(self) -> bool {
        self != ReferenceKind::Indicator
    }

    pub fn is_called(self) -> bool {
        matches!(self, ReferenceKind::Call | ReferenceKind::Closure)
    }
}

/// Why a reference may mean another predicate, or cannot simply be edited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// It may mean any predicate of its name and arity.
    AnyNamesake,
    /// It may mean any of those that is exported or in `user`.
    PublicNamesake,
    /// Only types tell what the name means, and they may tell otherwise after a change.
    Overloaded,
    /// Its name occurs in a clause that has errors.
    Malformed,
    /// A module that was not found may have the same name.
    MissingModule,
    /// A submodule that was not found may use it.
    MissingSubmodule,
    /// It is a method, or implements one.
    Method,
    /// It is written as a field access.
    Field,
    /// It is defined in, or exported to, another language.
    Foreign,
    /// It reads or writes a mutable.
    Generated,
    /// The run-time system calls it.
    Hook,
    /// A pragma speaks of its arguments by position.
    Pragma,
}

/// The first arguments of a reference. Any others are hidden or supplied.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Slots {
    /// In Mercury, `!X` is one slot and two arguments.
    Terms(SmallVec<[TermId; 4]>),
    Comment(Box<[Span]>),
}

#[derive(Clone, Debug)]
pub struct Reference {
    pub callee: Callee,
    /// With the hidden and the supplied arguments.
    pub arity: u32,
    pub kind: ReferenceKind,
    /// The whole term, without its module.
    pub place: Place,
    /// The name as it is written, with any quotes. An import's `as` may give another than the callee's.
    pub name: Span,
    /// None in a comment, and where Mercury's syntax hides the term.
    pub term: Option<TermId>,
    pub slots: Slots,
    /// The Prolog clause or directive that it stands in.
    pub unit: Option<Unit>,
    /// The predicate whose clause it stands in, written or asserted.
    pub caller: Option<PredId>,
    pub doubt: Option<Doubt>,
    /// It is run only by an argument that no declaration says is run.
    pub inferred: bool,
    /// It stands in a skipped `:- if` branch.
    pub skipped: bool,
}

impl Reference {
    /// A sure reference with no term of its own.
    pub(crate) fn new(callee: Callee, arity: u32, kind: ReferenceKind, place: Place) -> Reference {
        let (name, slots) = (place.span, Slots::Terms(SmallVec::new()));
        Reference {
            callee,
            arity,
            kind,
            place,
            name,
            term: None,
            slots,
            unit: None,
            caller: None,
            doubt: None,
            inferred: false,
            skipped: false,
        }
    }

    /// The same, written as `term` with these arguments.
    pub(crate) fn written<'a>(
        self,
        file: &SourceFile,
        term: Term<'a>,
        args: impl Iterator<Item = Term<'a>>,
    ) -> Reference {
        let mut ids = SmallVec::new();
        args.for_each(|arg| ids.push(arg.id()));
        let slots = Slots::Terms(ids);
        Reference { name: name_span(file, term), term: Some(term.id()), slots, ..self }
    }

    /// The terms in its slots. A comment has none.
    pub fn arguments(&self) -> &[TermId] {
        if let Slots::Terms(terms) = &self.slots { terms } else { &[] }
    }

    /// How many slots it has.
    pub fn written_arity(&self) -> usize {
        match &self.slots {
            Slots::Terms(terms) => terms.len(),
            Slots::Comment(spans) => spans.len(),
        }
    }
}

/// Where the name of an atom or a compound term is written.
pub fn name_span(file: &SourceFile, term: Term<'_>) -> Span {
    let whole = term.span();
    let Some((first, last)) = term.args().next().zip(term.args().next_back()) else { return whole };
    let (first, last) = (first.outer_span(), last.outer_span());
    let (start, end) = match term.notation() {
        Notation::Plain | Notation::Prefix => (whole.start(), first.start()),
        Notation::Infix => (first.end(), term.arg(1).outer_span().start()),
        Notation::Postfix => (last.end(), whole.end()),
        _ => return whole,
    };
    let mut gap = Span::new(start, end.max(start));
    // Nearly always it holds just the name and a bracket.
    let (name, text) = (term.name().as_str(), file.source.slice(gap));
    if term.notation() == Notation::Plain && text.strip_prefix(name) == Some("(") {
        return Span::new(start, end - 1);
    }
    // The name is what the gap holds before any comment that follows it.
    let first_comment = file.comments.partition_point(|comment| comment.start() < start);
    for comment in file.comments[first_comment..].iter().take_while(|comment| comment.end() <= end)
    {
        let before = Span::new(gap.start(), comment.start());
        if !file.source.slice(before).trim().is_empty() {
            gap = before;
            break;
        }
        gap = Span::new(comment.end(), gap.end());
    }
    let text = file.source.slice(gap);
    let start = gap.start() + (text.len() - text.trim_start().len()) as u32;
    let name = text.trim();
    let name =
        name.strip_suffix('(').filter(|_| term.notation() == Notation::Plain).unwrap_or(name);
    Span::new(start, start + name.len() as u32)
}
