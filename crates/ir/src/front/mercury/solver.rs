//! Unification of types, with a trail to undo what was only tried.

use smallvec::SmallVec;

use super::catalog::Catalog;
use super::modules::ModuleId;
use super::types::{Shape, Type};
use crate::model::mode::ArgMode;
use crate::model::origin::{IdxRange, id};

/// How many equivalences one declared type may unfold. They can be circular.
const FUEL: u32 = 512;

id! {
    /// The type of something in a clause.
    TypeSlot
}

#[derive(Clone, Copy)]
enum TypeState {
    Unknown,
    Same(TypeSlot),
    Known(Shape, IdxRange),
}

/// What the type variables of one declaration stand for.
pub(super) type Parameters = SmallVec<[Option<TypeSlot>; 8]>;

#[derive(Clone, Copy)]
pub(super) struct Mark {
    slots: usize,
    args: usize,
    trail: usize,
    moded: usize,
}

pub(super) struct Solver<'c, 'a> {
    catalog: &'c Catalog<'a>,
    module: ModuleId,
    slots: Vec<TypeState>,
    args: Vec<TypeSlot>,
    trail: Vec<(TypeSlot, TypeState)>,
    pairs: Vec<(TypeSlot, TypeSlot)>,
    fuel: u32,
    /// The closure types that came with modes.
    pub moded: Vec<(TypeSlot, Box<[ArgMode]>)>,
}

impl<'c, 'a> Solver<'c, 'a> {
    pub fn new(catalog: &'c Catalog<'a>) -> Self {
        let (slots, args, trail, pairs, moded) = Default::default();
        Solver { catalog, module: ModuleId(0), slots, args, trail, pairs, fuel: 0, moded }
    }

    /// Starts a clause with that many unknown types.
    pub fn start(&mut self, module: ModuleId, slots: usize) {
        self.module = module;
        self.slots.clear();
        self.slots.resize(slots, TypeState::Unknown);
        self.args.clear();
        self.trail.clear();
        self.moded.clear();
    }

    pub fn mark(&self) -> Mark {
        Mark {
            slots: self.slots.len(),
            args: self.args.len(),
            trail: self.trail.len(),
            moded: self.moded.len(),
        }
    }

    pub fn undo(&mut self, mark: Mark) {
        for (slot, content) in self.trail.drain(mark.trail..).rev() {
            self.slots[slot.index()] = content;
        }
        self.slots.truncate(mark.slots);
        self.args.truncate(mark.args);
        self.moded.truncate(mark.moded);
    }

    /// Whether `work` succeeds. What it does is undone.
    pub fn would(&mut self, work: impl FnOnce(&mut Self) -> bool) -> bool {
        let mark = self.mark();
        let succeeds = work(self);
        self.undo(mark);
        succeeds
    }

    fn add(&mut self, content: TypeState) -> TypeSlot {
        self.slots.push(content);
        TypeSlot::new(self.slots.len() - 1)
    }

    pub fn unknown(&mut self) -> TypeSlot {
        self.add(TypeState::Unknown)
    }

    fn set(&mut self, slot: TypeSlot, content: TypeState) {
        self.trail.push((slot, std::mem::replace(&mut self.slots[slot.index()], content)));
    }

    /// The one slot that stands for all that are known to be the same type.
    pub fn root(&mut self, mut slot: TypeSlot) -> TypeSlot {
        while let TypeState::Same(parent) = self.slots[slot.index()] {
            if let TypeState::Same(grandparent) = self.slots[parent.index()] {
                self.set(slot, TypeState::Same(grandparent));
            }
            slot = parent;
        }
        slot
    }

    /// Equal types are joined before their arguments, so circular ones end too.
    pub fn unify(&mut self, one: TypeSlot, other: TypeSlot) -> bool {
        self.pairs.clear();
        self.pairs.push((one, other));
        while let Some((one, other)) = self.pairs.pop() {
            let (one, other) = (self.root(one), self.root(other));
            match (self.slots[one.index()], self.slots[other.index()]) {
                _ if one == other => {}
                (TypeState::Known(shape, args), TypeState::Known(same, others)) => {
                    if shape != same || args.len != others.len {
                        return false;
                    }
                    self.set(one, TypeState::Same(other));
                    self.pairs.extend(
                        args.range().zip(others.range()).map(|(a, b)| (self.args[a], self.args[b])),
                    );
                }
                (TypeState::Known(..), _) => self.set(other, TypeState::Same(one)),
                _ => self.set(one, TypeState::Same(other)),
            }
        }
        true
    }

    /// Gives a type that shape, and tells where its arguments are. None if it has another.
    fn open(&mut self, slot: TypeSlot, shape: Shape, arity: usize) -> Option<IdxRange> {
        let slot = self.root(slot);
        if let TypeState::Known(own, args) = self.slots[slot.index()] {
            return (own == shape && args.len as usize == arity).then_some(args);
        }
        let args = IdxRange::between(self.args.len(), self.args.len() + arity);
        for _ in 0..arity {
            let arg = self.unknown();
            self.args.push(arg);
        }
        self.set(slot, TypeState::Known(shape, args));
        Some(args)
    }

    /// Unifies a type with `shape(args)`.
    pub fn shape(&mut self, slot: TypeSlot, shape: Shape, args: &[TypeSlot]) -> bool {
        let opened = self.open(slot, shape, args.len());
        opened.is_some_and(|own| {
            own.range().zip(args).all(|(at, &arg)| self.unify(self.args[at], arg))
        })
    }

    /// Unifies a type with a declared one.
    pub fn fit(&mut self, slot: TypeSlot, declared: &Type, parameters: &mut Parameters) -> bool {
        self.fuel = FUEL;
        self.fit_part(slot, declared, parameters)
    }

    fn fit_part(&mut self, slot: TypeSlot, declared: &Type, parameters: &mut Parameters) -> bool {
        match declared {
            Type::Any => true,
            &Type::Parameter(index) => {
                if parameters.len() <= index as usize {
                    parameters.resize(index as usize + 1, None);
                }
                let known = *parameters[index as usize].get_or_insert(slot);
                known == slot || self.unify(slot, known)
            }
            Type::Moded(inner, modes) => {
                self.moded.push((slot, modes.clone()));
                self.fit_part(slot, inner, parameters)
            }
            Type::Apply(shape, args) => match self.catalog.equivalent(self.module, *shape) {
                Some(_) if self.fuel == 0 => true,
                Some(body) => {
                    self.fuel -= 1;
                    let mut own = Parameters::new();
                    for arg in args {
                        let part = self.unknown();
                        self.fit_part(part, arg, parameters);
                        own.push(Some(part));
                    }
                    self.fit_part(slot, body, &mut own)
                }
                None => self.open(slot, *shape, args.len()).is_some_and(|own| {
                    own.range()
                        .zip(args)
                        .all(|(at, arg)| self.fit_part(self.args[at], arg, parameters))
                }),
            },
        }
    }
}
