//! The predicates that `record` and `persistent` declarations stand for.

use hornflow_syntax::{Symbol, Term};

use crate::model::mode::ArgMode::{self, Either, In, Inspected, Out};

/// The names and modes that `:- record Name(Field, …)` defines.
pub(super) fn record(spec: Term<'_>) -> Vec<(Symbol, Vec<ArgMode>)> {
    let record = spec.name();
    let mut made = Vec::new();
    let mut add = |name: String, modes: &[ArgMode]| made.push((Symbol::new(&name), modes.to_vec()));
    add(format!("default_{record}"), &[Out]);
    add(format!("is_{record}"), &[Inspected]);
    add(format!("make_{record}"), &[In, Out]);
    add(format!("make_{record}"), &[In, Out, Out]);
    add(format!("{record}_data"), &[Either, In, Out]);
    add(format!("set_{record}_field"), &[In, In, Out]);
    add(format!("set_{record}_fields"), &[In, In, Out]);
    add(format!("set_{record}_fields"), &[In, In, Out, Out]);
    for mut field in spec.args() {
        while matches!(field.functor(), Some(("=" | ":", 2))) {
            field = field.arg(0);
        }
        let field = field.name();
        add(format!("{record}_{field}"), &[In, Out]);
        add(format!("set_{field}_of_{record}"), &[In, In, Out]);
        add(format!("set_{field}_of_{record}"), &[In, In]);
        add(format!("nb_set_{field}_of_{record}"), &[In, In]);
    }
    made
}

/// The names and modes that `:- persistent Name(Field, …)` defines beside the predicate itself.
pub(super) fn persistent(spec: Term<'_>) -> Vec<(Symbol, Vec<ArgMode>)> {
    [("assert", In), ("asserta", In), ("retract", Either), ("retractall", Inspected)]
        .map(|(action, mode)| {
            (Symbol::new(&format!("{action}_{}", spec.name())), vec![mode; spec.arity()])
        })
        .into()
}
