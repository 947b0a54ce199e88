//! The text of one argument.

use hornflow_ir::Language;
use hornflow_ir::internal::mercury::is_state_pair;
use hornflow_ir::internal::refs::{Reference, Slots};
use hornflow_ir::internal::source::SourceFile;
use hornflow_syntax::{Notation, Span, Term, TermId, TermKind};
use smallvec::SmallVec;

/// The highest priority of a term that may stand as an argument in every dialect.
const ARGUMENT_PRIORITY: u16 = 999;

/// Two slots of a file are disjoint, or one lies inside the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Slot {
    pub span: Span,
    /// None inside a comment.
    pub term: Option<TermId>,
    /// How many positions it stands for: two for Mercury's `!X`.
    pub width: u8,
    /// The priority of its text.
    priority: u16,
    /// The priority of the operator that it is an operand of.
    operator: Option<u16>,
}

/// An argument of a term that is written anew.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Piece {
    /// Text of the same clause, with the changes inside it.
    Old(Slot),
    /// The text of a term that may stand as an argument.
    New(String),
}

impl Slot {
    /// The arguments that a reference writes, those that `call/N` adds included.
    pub fn of_reference(file: &SourceFile, reference: &Reference) -> SmallVec<[Slot; 4]> {
        let args = match &reference.slots {
            Slots::Comment(spans) => return spans.iter().copied().map(Slot::text).collect(),
            Slots::Terms(args) => args.iter().map(|&arg| file.terms.get(arg)),
        };
        let term = reference.term.map(|term| file.terms.get(term));
        let own = term.map(|term| Slot::of_arguments(file, term)).unwrap_or_default();
        let slot = |(index, arg): (usize, Term<'_>)| {
            let own = own.get(index).filter(|slot| slot.term == Some(arg.id()));
            let mut slot = own.copied().unwrap_or_else(|| Slot::argument(arg));
            slot.width += u8::from(file.language == Language::Mercury && is_state_pair(arg));
            slot
        };
        args.enumerate().map(slot).collect()
    }

    /// An argument between parentheses.
    pub(super) fn argument(term: Term<'_>) -> Slot {
        let priority = if term.is_parenthesized() { 0 } else { term.priority() };
        Slot { term: Some(term.id()), priority, ..Slot::text(term.outer_span()) }
    }

    fn text(span: Span) -> Slot {
        Slot { span, term: None, width: 1, priority: 0, operator: None }
    }

    /// The arguments of a compound, whether it is written `name(…)` or with an operator.
    pub(super) fn of_arguments(file: &SourceFile, compound: Term<'_>) -> SmallVec<[Slot; 4]> {
        let operator = is_operation(compound).then(|| compound.priority());
        let slot = |arg: Term<'_>| {
            let mut slot = Slot { operator, ..Slot::argument(arg) };
            if operator.is_some() && arg.kind() == TermKind::Atom && !arg.is_parenthesized() {
                let (name, operators) = (arg.name(), &file.operators);
                let is_operator = operators.prefix(name).or(operators.infix(name)).is_some();
                slot.priority = if is_operator { u16::MAX } else { 0 };
            }
            slot
        };
        compound.args().map(slot).collect()
    }

    /// Whether its text needs parentheses in the place of `target`, or else as an argument.
    pub(super) fn needs_parentheses_in(&self, target: Option<&Slot>) -> bool {
        match target.and_then(|target| target.operator) {
            Some(operator) => self.priority >= operator,
            None => self.operator.is_some() && self.priority > ARGUMENT_PRIORITY,
        }
    }
}

impl Piece {
    pub(super) fn is(&self, slot: &Slot) -> bool {
        matches!(self, Piece::Old(own) if own.span == slot.span)
    }
}

pub(super) fn is_operation(term: Term<'_>) -> bool {
    matches!(term.notation(), Notation::Prefix | Notation::Infix | Notation::Postfix)
}
