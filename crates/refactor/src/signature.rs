//! A predicate's new name and arguments, and how each of its references follows them.

mod closure;
mod lambdas;
mod mentions;

use hornflow_domain::Permutation;
use hornflow_ir::Language;
use hornflow_ir::internal::model::PredId;
use hornflow_ir::internal::refs::{Reference, ReferenceKind};
use hornflow_syntax::Symbol;

use crate::patch::{Patch, Piece, Slot};
use crate::rewriter::Rewriter;
use crate::safety::{Obstacle, ObstacleKind};

#[derive(Clone, Debug)]
pub(crate) struct Signature {
    /// None if the name stays.
    pub name: Option<Symbol>,
    /// The old position of each argument, hidden ones included. A new argument has none.
    pub args: Vec<Option<usize>>,
    /// A closure whose callers supply an argument that changes is wrapped, and not refused.
    pub wraps: bool,
}

impl Signature {
    /// The arguments at these old positions, under the old name.
    pub fn of(positions: impl IntoIterator<Item = usize>) -> Signature {
        Signature { name: None, args: positions.into_iter().map(Some).collect(), wraps: false }
    }

    pub fn reordered(order: &Permutation) -> Signature {
        Signature::of(order.old_positions().iter().copied())
    }

    /// Whether the last `count` of `arity` old arguments are still the last, in their order.
    pub fn keeps_last(&self, count: usize, arity: usize) -> bool {
        let last = self.args.len().checked_sub(count).map(|start| &self.args[start..]);
        last.is_some_and(|last| last.iter().copied().eq((arity - count..arity).map(Some)))
    }

    /// The arguments of a reference that writes `slots` of `arity` old ones.
    fn pieces(
        &self,
        slots: &[Slot],
        arity: usize,
        added: &str,
    ) -> Result<Vec<Piece>, ObstacleKind> {
        let starts: Vec<usize> = positions(slots).map(|(start, _)| start).collect();
        let written: usize = slots.iter().map(|slot| usize::from(slot.width)).sum();
        let supplied = arity.checked_sub(written).ok_or(ObstacleKind::SharedText)?;
        if !self.keeps_last(supplied, arity) {
            return Err(ObstacleKind::Supplied);
        }
        let (mut pieces, mut args) = (Vec::new(), self.args[..self.args.len() - supplied].iter());
        while let Some(&arg) = args.next() {
            let Some(old) = arg else {
                pieces.push(Piece::New(added.to_owned()));
                continue;
            };
            let slot = slots[starts.binary_search(&old).or(Err(ObstacleKind::Inseparable))?];
            if !(1..usize::from(slot.width)).all(|offset| args.next() == Some(&Some(old + offset)))
            {
                return Err(ObstacleKind::Inseparable);
            }
            pieces.push(Piece::Old(slot));
        }
        Ok(pieces)
    }
}

/// Each slot with its first position.
pub(crate) fn positions(slots: &[Slot]) -> impl Iterator<Item = (usize, &Slot)> {
    slots.iter().scan(0, |next, slot| {
        *next += usize::from(slot.width);
        Some((*next - usize::from(slot.width), slot))
    })
}

impl<'p> Rewriter<'p> {
    /// Lets every reference to a predicate follow a signature, and the comments that mention it.
    /// `added` gives what a reference writes for a new argument.
    pub(crate) fn write_signature(
        &self,
        patch: &mut Patch<'p>,
        id: PredId,
        signature: &Signature,
        added: impl Fn(&Reference) -> String,
    ) -> Result<(), Obstacle> {
        let (predicate, references) = (self.program.predicate(id), self.references(id));
        let (arity, visible) = (predicate.arity as usize, predicate.visible_arity() as usize);
        if !signature.keeps_last(arity - visible, arity) {
            return Err(ObstacleKind::Hidden.at(predicate.place));
        }
        self.write_references(patch, id, signature, &references, added)?;
        self.write_mentions(patch, id, signature, &references);
        Ok(())
    }

    /// A reference that cannot follow a signature without being wrapped.
    pub(crate) fn stuck_reference(&self, id: PredId, signature: &Signature) -> Option<Obstacle> {
        let arity = self.program.predicate(id).arity as usize;
        self.safety.references(id).filter(|it| it.kind.has_arguments()).find_map(|reference| {
            let slots = Slot::of_reference(self.file(reference), reference);
            Some(signature.pieces(&slots, arity, "").err()?.at(reference.place))
        })
    }

    /// Lets some references to a predicate follow a signature.
    pub(crate) fn write_references(
        &self,
        patch: &mut Patch<'p>,
        id: PredId,
        signature: &Signature,
        references: &[&Reference],
        added: impl Fn(&Reference) -> String,
    ) -> Result<(), Obstacle> {
        let arity = self.program.predicate(id).arity as usize;
        let growth = signature.args.len() as isize - arity as isize;
        let mut stuck = Vec::new();
        for &reference in references {
            let (name, place) = (self.new_name(id, reference, signature), reference.place);
            let file = patch.file(place.file, id);
            if !reference.kind.has_arguments() {
                if name.is_some() {
                    file.respell(reference, name, None);
                }
                if growth != 0 && !file.change_arity(reference, growth) {
                    return Err(ObstacleKind::Unverified.at(place));
                }
                if let Some(old) = self.safety.number_at(id, reference) {
                    let new = signature.args.iter().position(|&it| it == Some(old.position));
                    let new = new.ok_or(ObstacleKind::OptionPositions.at(place))?;
                    if new != old.position {
                        file.replace(file.source.terms.get(old.term), &(new + 1).to_string());
                    }
                }
                continue;
            }
            let (slots, added) = (Slot::of_reference(file.source, reference), added(reference));
            match signature.pieces(&slots, arity, &added) {
                Ok(mut pieces) => {
                    if signature.wraps && self.is_direct(reference) {
                        closure::unwrap(file, reference, &slots, &mut pieces);
                    }
                    file.respell(reference, name, Some(&pieces));
                }
                Err(ObstacleKind::Supplied)
                    if signature.wraps && reference.kind == ReferenceKind::Closure =>
                {
                    stuck.push((reference, added));
                }
                Err(kind) => return Err(kind.at(place)),
            }
        }
        self.wrap_closures(patch, id, signature, &stuck)
    }

    /// The name that a reference gets. One that an import's `as` gave it stays.
    fn new_name(&self, id: PredId, reference: &Reference, signature: &Signature) -> Option<Symbol> {
        let (old, new, file) =
            (self.program.predicate(id).name, signature.name?, self.file(reference));
        let written = reference.term.map_or_else(
            || file.source.slice(reference.name),
            |term| file.terms.get(term).name().as_str(),
        );
        match written.strip_suffix(old.as_str())? {
            "" => Some(new),
            module if file.language == Language::Mercury && module.ends_with("__") => {
                Some(Symbol::new(&format!("{module}{new}")))
            }
            _ => None,
        }
    }
}
