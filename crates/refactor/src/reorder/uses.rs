//! Where each predicate's arguments are written.

use hornflow_domain::Permutation;

use hornflow_ir::internal::model::{Place, PredId};
use hornflow_syntax::{Notation, Operators, Span, Term, TermId, TermKind};

use smallvec::SmallVec;

use crate::safety::ObstacleKind;

/// The highest priority of a term that may stand as an argument in every dialect.
const ARGUMENT_PRIORITY: u16 = 999;

/// The text of one argument. Two slots of a file are disjoint, or one lies inside the other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Slot {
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

impl Slot {
    /// An argument between parentheses.
    pub fn argument(term: Term<'_>) -> Slot {
        let priority = if term.is_parenthesized() { 0 } else { term.priority() };
        Slot { span: term.outer_span(), term: Some(term.id()), width: 1, priority, operator: None }
    }

    /// An argument of a template in a comment.
    pub fn comment(span: Span) -> Slot {
        Slot { span, term: None, width: 1, priority: 0, operator: None }
    }

    /// The arguments of a compound, whether it is written `name(…)` or with an operator.
    pub fn all_of<'a>(
        compound: Term<'a>,
        operators: &'a Operators,
    ) -> impl Iterator<Item = Slot> + 'a {
        let operator = match compound.notation() {
            Notation::Prefix | Notation::Infix | Notation::Postfix => Some(compound.priority()),
            _ => None,
        };
        compound.args().map(move |arg| {
            let mut slot = Slot { operator, ..Slot::argument(arg) };
            if operator.is_some() && arg.kind() == TermKind::Atom && !arg.is_parenthesized() {
                let name = arg.name();
                let is_operator = operators.prefix(name).or(operators.infix(name)).is_some();
                slot.priority = if is_operator { u16::MAX } else { 0 };
            }
            slot
        })
    }

    /// Whether its text needs parentheses to stand in `target`.
    pub fn needs_parentheses_in(&self, target: &Slot) -> bool {
        match target.operator {
            Some(operator) => self.priority >= operator,
            None => self.operator.is_some() && self.priority > ARGUMENT_PRIORITY,
        }
    }
}

/// A head, call, closure or declaration of a predicate.
#[derive(Clone, Debug)]
pub(super) struct Use {
    pub predicate: PredId,
    /// The term that names it.
    pub place: Place,
    /// The first arguments, in order. Any others are not written here, so they cannot move.
    pub slots: SmallVec<[Slot; 3]>,
}

/// Text that goes to another slot.
#[derive(Clone, Copy, Debug)]
pub(super) struct Move {
    pub text: Slot,
    /// The slot that it fills.
    pub target: Slot,
    pub predicate: PredId,
}

impl Use {
    /// Each slot with its first position.
    pub fn positions(&self) -> impl Iterator<Item = (usize, &Slot)> {
        self.slots.iter().scan(0, |next, slot| {
            *next += usize::from(slot.width);
            Some((*next - usize::from(slot.width), slot))
        })
    }

    /// What has to move for this use to follow `order`.
    pub fn moves(&self, order: &Permutation) -> Result<SmallVec<[Move; 4]>, ObstacleKind> {
        let order = order.old_positions();
        let starts: SmallVec<[usize; 8]> = self.positions().map(|(start, _)| start).collect();
        let written: usize = self.slots.iter().map(|slot| usize::from(slot.width)).sum();
        if written > order.len() {
            return Err(ObstacleKind::SharedText);
        }
        if (written..order.len()).any(|position| order[position] != position) {
            return Err(ObstacleKind::Supplied);
        }
        let (mut moves, mut position) = (SmallVec::new(), 0);
        for &target in &self.slots {
            let old = order[position];
            let text = self.slots[starts.binary_search(&old).or(Err(ObstacleKind::Inseparable))?];
            let width = usize::from(text.width);
            if !(0..width).all(|offset| order.get(position + offset) == Some(&(old + offset))) {
                return Err(ObstacleKind::Inseparable);
            }
            position += width;
            if text.span != target.span {
                moves.push(Move { text, target, predicate: self.predicate });
            }
        }
        Ok(moves)
    }
}
