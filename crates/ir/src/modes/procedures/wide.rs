//! Generated files, such as those of a partial evaluator, can have thousands of predicates with a
//! hundred arguments each. Their profiles would not fit in memory.

use crate::model::flat::{Approximation, Procedure, Reason};
use crate::model::limits::{MAX_WIDE_PAIRS, NARROW_ARITY};
use crate::modes::flatten::Flattened;
use crate::program::Program;

/// Marks the wide procedures of each file that has too many. No other file has a say in it.
pub(super) fn leave_out_too_many(program: &Program, all: &mut [Flattened]) {
    let procedures = all.iter_mut().map(|one| &mut one.procedure);
    let wide: Vec<_> = procedures.filter(|it| it.modes.len() > NARROW_ARITY).collect();
    let place = |procedure: &Procedure| program.predicate(procedure.predicate).place;
    let mut pairs = vec![0; program.project.files.len()];
    wide.iter().for_each(|it| pairs[place(it).file.index()] += it.modes.len().pow(2));
    for procedure in wide.into_iter().filter(|it| pairs[place(it).file.index()] > MAX_WIDE_PAIRS) {
        let place = place(procedure);
        procedure.approximations.push(Approximation {
            reason: Reason::TooWide,
            subject: None,
            place,
        });
        Approximation::sort(&mut procedure.approximations);
        procedure.is_left_out = true;
    }
}
