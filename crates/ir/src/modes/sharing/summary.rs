//! What a caller needs to know of a procedure, besides its modes.

use smallvec::{SmallVec, smallvec};

use super::keys::Keys;
use super::stores::Traffic;
use crate::model::mode::Mode;

/// A small set of arguments, holes or reads. All from the last bit on share that bit, which can add
/// a flow and never loses one.
pub(super) type Set = u32;

const LAST: usize = Set::BITS as usize - 1;

#[inline]
pub(super) fn bit(index: usize) -> Set {
    1 << index.min(LAST)
}

/// The members of a set, among `count` candidates.
#[inline]
pub(super) fn members(mut set: Set, count: usize) -> impl Iterator<Item = usize> {
    let mut past_last = LAST..if set >> LAST == 1 { count } else { 0 };
    set &= bit(count) - 1;
    std::iter::from_fn(move || {
        if set == 0 {
            return past_last.next();
        }
        let index = set.trailing_zeros() as usize;
        set &= set - 1;
        Some(index)
    })
}

#[derive(Clone, Default, PartialEq)]
pub(super) struct Summary {
    pub arity: u32,
    arguments: SmallVec<[Argument; 4]>,
    /// The inputs of which some part is unified, so that a hole there would be bound.
    pub unified: Set,
    /// The inputs that are changed in place below their principal functor.
    pub updated_inside: Set,
    pub traffic: Option<Box<Traffic>>,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Argument {
    /// For an output, the inputs with which it may have a subterm in common.
    pub holds: Set,
    /// Those of them of which it may itself be a subterm.
    pub part_of: Set,
    /// For an output that may have holes of its own, the outputs that may have them too, and itself.
    pub shares_holes: Set,
    /// For an input, the inputs whose data would go into any hole in it.
    pub filled_from: Set,
    /// For an input, the inputs whose data is put into it in place.
    pub updated_from: Set,
}

impl Summary {
    pub fn new(arity: usize) -> Summary {
        let arguments = smallvec![Argument::default(); arity.min(LAST + 1)];
        Summary { arity: arity as u32, arguments, ..Summary::default() }
    }

    /// That of a procedure that may put anything into any argument, and under any of these keys.
    pub fn any(modes: &[Mode], keys: Keys) -> Summary {
        let with = |mode| {
            let positions = (0..modes.len()).filter(|&position| modes[position] == mode);
            positions.fold(0, |set, position| set | bit(position))
        };
        let (inputs, outputs) = (with(Mode::In), with(Mode::Out));
        let argument = Argument {
            holds: inputs,
            part_of: inputs,
            shares_holes: outputs,
            filled_from: inputs,
            updated_from: inputs,
        };
        Summary {
            arity: modes.len() as u32,
            arguments: smallvec![argument; modes.len().min(LAST + 1)],
            unified: inputs,
            updated_inside: inputs,
            traffic: (!keys.is_empty()).then(|| Box::new(Traffic::any(inputs | outputs, keys))),
        }
    }

    #[inline]
    pub fn argument(&self, position: usize) -> Argument {
        self.arguments[position.min(LAST)]
    }

    #[inline]
    pub fn argument_mut(&mut self, position: usize) -> &mut Argument {
        &mut self.arguments[position.min(LAST)]
    }

    /// One for each bit of a [`Set`] that stands for an argument.
    #[inline]
    pub fn arguments_mut(&mut self) -> &mut [Argument] {
        &mut self.arguments
    }

    /// Whether an input may as well be unbound: it is bound here, or an output holds it.
    pub fn takes_hole(&self, position: usize) -> bool {
        let used = self.arguments.iter().fold(self.unified, |all, one| all | one.holds);
        used & bit(position) != 0
    }
}
