//! The integration tests of the domain.

mod canonical;
mod lattice;
mod points;
mod psi;

use fastrand::Rng;
use hornflow_domain::{Functor, Operation, OperationTable};

/// The operation that the tests give a point. Few are distinct, so that multisets often agree.
fn operation(point: u32) -> Operation<'static> {
    match point % 6 {
        0 => Operation::Assign,
        1 => Operation::Construct(Functor::new("f", 1)),
        2 => Operation::Construct(Functor::new("f", 2)),
        3 => Operation::Deconstruct(Functor::new("f", 1)),
        4 => Operation::External(Functor::new("f", 1)),
        _ => Operation::Recursive,
    }
}

fn table(last_point: u32) -> OperationTable {
    let table = OperationTable::new(last_point);
    (0..=last_point).for_each(|point| table.record(point, operation(point)));
    table
}

fn shuffled(rng: &mut Rng, len: usize) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..len).collect();
    rng.shuffle(&mut positions);
    positions
}
