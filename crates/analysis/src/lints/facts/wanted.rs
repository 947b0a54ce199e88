//! What a callee wants in one position, whether it is a built-in or has clauses.

use hornflow_ir::Mode;
use hornflow_ir::internal::model::ArgMode;

use super::{Facts, Need, Target};
use crate::lints::clauses::declared_mode;
use crate::lints::shape::Shape;

#[derive(Clone, Copy)]
pub struct Wanted {
    pub sure: Shape,
    pub likely: Shape,
    /// In every mode.
    pub direction: Option<Mode>,
    /// In the first mode of a built-in, or in all declarations.
    pub usual: Option<Mode>,
    pub is_needed: bool,
}

impl Facts<'_> {
    pub fn wanted(&self, target: Target, position: usize) -> Wanted {
        let direction = self.defined_direction(target, position);
        match target {
            Target::Own(id) => {
                let parameter = &self.parameters(id)[position];
                let declared = declared_mode(self.program.predicate(id), position);
                Wanted {
                    sure: parameter.sure,
                    likely: parameter.likely,
                    // A hole is a free variable at an input.
                    direction: direction
                        .filter(|&it| it == Mode::Out || !parameter.is_tied || parameter.is_read),
                    usual: declared.and_then(ArgMode::definite),
                    is_needed: parameter.need >= Need::Sometimes,
                }
            }
            Target::Row(row) => {
                let (row, sort) = (row.get(), row.get().sort(position));
                let is_needed = !row.needs.is_empty()
                    && row.needs.iter().all(|set| u32::from(*set) >> position & 1 == 1)
                    && row.modes.iter().all(|mode| mode[position] == ArgMode::In);
                Wanted {
                    sure: sort.map_or(Shape::ANY, Shape::accepted),
                    likely: sort.map_or(Shape::ANY, Shape::usual),
                    direction: direction.filter(|_| row.modes[0][position] != ArgMode::Inspected),
                    usual: row.modes.first().and_then(|mode| mode[position].definite()),
                    is_needed,
                }
            }
        }
    }
}
