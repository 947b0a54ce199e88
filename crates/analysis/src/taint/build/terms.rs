//! The edges of unifications.

use hornflow_ir::internal::model::{CLOSURE, Functor, Op, Reason};
use hornflow_syntax::Symbol;

use super::Builder;
use crate::taint::aliases::Write;
use crate::taint::clause::ClauseView;
use crate::taint::parts::{FIRST, Part, Transfer};

impl Builder<'_> {
    pub(super) fn add_unification(&mut self, view: &ClauseView<'_>, atom: usize) {
        match view.atoms()[atom].op {
            Op::Assign => self.pass(view, atom, [1, 0], Transfer::Keep, None),
            Op::Test if self.is_prolog(view) => {
                let ([one, other], point) =
                    ([0, 1].map(|at| view.operand(atom, at).0), view.point(atom));
                let write = |(from, to)| Write { from, to, point, transfer: Transfer::Keep };
                self.aliases.tests.extend([(one, other), (other, one)].map(write));
            }
            op @ (Op::Construct(functor) | Op::Deconstruct(functor)) => {
                let builds = matches!(op, Op::Construct(_));
                if builds {
                    self.functors
                        .entry((functor.name, functor.arity))
                        .or_insert((view.procedure.predicate, view.point(atom)));
                }
                // An undeclared name in Mercury may be a function's.
                let is_function =
                    !self.is_prolog(view) && view.is_approximate(atom, Reason::UnknownCallee);
                for position in 1..view.width(atom) {
                    let transfer = match (part(view, atom, functor, position), builds) {
                        _ if is_function => Transfer::Spread,
                        (part, true) => Transfer::Put(part.unwrap_or(Part::Argument(None))),
                        (part, false) => part.map_or(Transfer::TakeName, Transfer::Take),
                    };
                    self.pass(
                        view,
                        atom,
                        if builds { [position, 0] } else { [0, position] },
                        transfer,
                        None,
                    );
                }
            }
            _ => {}
        }
    }
}

/// The part of a term that an operand is. A dict's tag and keys are none.
fn part(
    view: &ClauseView<'_>,
    atom: usize,
    Functor { name, arity, .. }: Functor,
    position: usize,
) -> Option<Part> {
    if name.as_str() != "dict" || arity % 2 == 0 {
        return Some(field(name, arity, position as u32 - 1));
    }
    let key =
        || view.ground(atom, position - 1).map_or(Part::Argument(None), |key| Part::Key(key.name));
    (position > 1 && position % 2 == 1).then(key)
}

/// The part that an argument is, counted from 0.
pub(super) fn field(name: Symbol, arity: u32, index: u32) -> Part {
    match (name.as_str(), arity, index) {
        ("[|]", 2, 0) => Part::Element(FIRST),
        ("[|]", 2, _) => Part::Tail,
        (CLOSURE, ..) => Part::Closure,
        _ => Part::Field { name, arity, index },
    }
}
