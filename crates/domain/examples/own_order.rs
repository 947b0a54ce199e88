//! Builds the profile of `concat/3` by hand, and sorts its arguments by two orders.

use std::cmp::Ordering;

use hornflow_domain::{
    ArgumentProfile, Functor, Interaction, InteractionSet, Operation, OperationTable, Order,
    PaperOrder, PointSet, Profile,
};

/// Arguments that are handed on as they are come first.
struct AssignedFirst;

impl Order for AssignedFirst {
    fn compare(&self, a: ArgumentProfile<'_>, b: ArgumentProfile<'_>) -> Ordering {
        b.features().assignments.cmp(&a.features().assignments).then(PaperOrder.compare(a, b))
    }
}

fn main() {
    // concat(A, B, C) :- B => nil, A := C.
    // concat(A, B, C) :- B => cons(I, Is), concat(As, Is, C), A <= cons(I, As).
    let cons = Functor::new("cons", 2);
    let table = OperationTable::new(5);
    table.record(2, Operation::Assign);
    table.record(3, Operation::Deconstruct(cons));
    table.record(4, Operation::Recursive);
    table.record(5, Operation::Construct(cons));

    let flows = vec![
        Interaction::new(1, 0, PointSet::of(&[3, 4, 5], &table)),
        Interaction::new(2, 0, PointSet::of(&[2, 4, 5], &table)),
    ];
    let concat = Profile::new(3, InteractionSet::of(flows, &table));

    println!("ψ = {}", concat.psi());
    for (name, order) in [("paper", &PaperOrder as &dyn Order), ("assigned first", &AssignedFirst)]
    {
        let arrangement = order.arrange(&concat);
        let arguments: Vec<_> =
            arrangement.permutation().apply(&["A", "B", "C"]).copied().collect();
        println!("{name}: concat({})", arguments.join(", "));
    }
}
