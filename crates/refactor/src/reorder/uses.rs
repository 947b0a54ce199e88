//! Where each predicate's arguments are written, and what forbids moving them.

use hornflow_domain::Permutation;
use hornflow_ir::Program;
use hornflow_ir::internal::model::{Place, PredId};
use hornflow_syntax::{Notation, Operators, Span, Term, TermId, TermKind};
use rayon::prelude::*;
use smallvec::SmallVec;

use super::obstacle::{Obstacle, ObstacleKind};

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
    /// It is the head of a clause. A `hornflow: keep` comment goes to the next of these.
    pub is_head: bool,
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
            return Err(ObstacleKind::Ambiguous);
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

/// What is known of one predicate.
#[derive(Clone, Debug, Default)]
pub(super) struct Usage {
    /// In text order, once [`Uses::settle`] has run.
    pub uses: Vec<Use>,
    /// What forbids every move.
    pub obstacle: Option<Obstacle>,
    /// A clause whose first argument tells it from an earlier one.
    pub indexed: Option<Place>,
    pub tabled: Option<Place>,
    /// Uses at which some positions must keep their order among themselves.
    pub ordered: Vec<(Place, Vec<usize>)>,
}

/// The uses of every predicate of a program.
#[derive(Debug)]
pub(super) struct Uses(Vec<Usage>);

impl Uses {
    pub fn new(program: &Program) -> Uses {
        Uses(vec![Usage::default(); program.predicates.len()])
    }

    pub fn of(&self, predicate: PredId) -> &Usage {
        &self.0[predicate.index()]
    }

    pub fn of_mut(&mut self, predicate: PredId) -> &mut Usage {
        &mut self.0[predicate.index()]
    }

    pub fn all(&self) -> impl Iterator<Item = &Use> {
        self.0.iter().flat_map(|usage| &usage.uses)
    }

    /// Records a use. Recording it twice does no harm.
    pub fn add(&mut self, found: Use) {
        self.of_mut(found.predicate).uses.push(found);
    }

    /// Forbids every move of a predicate's arguments.
    pub fn block(&mut self, predicate: PredId, kind: ObstacleKind, place: Place) {
        self.obstruct(predicate, kind.at(place));
    }

    /// As [`Uses::block`]. Which of several obstacles is kept does not depend on their arrival.
    pub fn obstruct(&mut self, predicate: PredId, obstacle: Obstacle) {
        let known = &mut self.of_mut(predicate).obstacle;
        *known = Some(known.map_or(obstacle, |known| known.min(obstacle)));
    }

    /// Sorts the uses, and blocks the predicates that lay claim to the same slot.
    pub fn settle(&mut self) {
        self.0.par_iter_mut().for_each(|usage| {
            usage.uses.sort_by_key(|found| found.place);
            usage
                .uses
                .dedup_by(|one, other| (one.place, &one.slots) == (other.place, &other.slots));
        });
        let mut claims = Vec::new();
        for Use { predicate, place, slots, .. } in self.all() {
            claims
                .extend(slots.iter().map(|slot| (Place { span: slot.span, ..*place }, *predicate)));
        }
        claims.par_sort_unstable();
        for rivals in claims.chunk_by(|one, other| one.0 == other.0).filter(|all| all.len() > 1) {
            for &(place, predicate) in rivals {
                self.block(predicate, ObstacleKind::SharedText, place);
            }
        }
    }
}
