//! The predicates that `record` and `persistent` declarations stand for.

use hornflow_syntax::{Symbol, Term};

use crate::model::mode::ArgMode::{self, Either, In, Inspected, Out};
use crate::model::predicate::Generated;

/// A predicate's name, modes and effect.
pub(super) type Made = (Symbol, Vec<ArgMode>, Generated);

/// What `:- record Name(Field, …)` defines.
pub(super) fn record(spec: Term<'_>) -> Vec<Made> {
    use Generated::{Plain, Sketches, Updates};
    let record = spec.name();
    let mut made = Vec::new();
    let mut add = |name: String, modes: &[ArgMode], effect| {
        made.push((Symbol::new(&name), modes.to_vec(), effect))
    };
    add(format!("default_{record}"), &[Out], Sketches);
    add(format!("is_{record}"), &[Inspected], Plain);
    add(format!("make_{record}"), &[In, Out], Sketches);
    add(format!("make_{record}"), &[In, Out, Out], Sketches);
    add(format!("{record}_data"), &[Either, In, Out], Plain);
    add(format!("set_{record}_field"), &[In, In, Out], Plain);
    add(format!("set_{record}_fields"), &[In, In, Out], Plain);
    add(format!("set_{record}_fields"), &[In, In, Out, Out], Plain);
    for mut field in spec.args() {
        while matches!(field.functor(), Some(("=" | ":", 2))) {
            field = field.arg(0);
        }
        let field = field.name();
        add(format!("{record}_{field}"), &[In, Out], Plain);
        add(format!("set_{field}_of_{record}"), &[In, In, Out], Plain);
        add(format!("set_{field}_of_{record}"), &[In, In], Updates);
        add(format!("nb_set_{field}_of_{record}"), &[In, In], Updates);
    }
    made
}

/// What `:- persistent Name(Field, …)` defines beside the predicate itself.
pub(super) fn persistent(spec: Term<'_>) -> Vec<Made> {
    let name = spec.name();
    [
        ("assert", In, Generated::Asserts(name)),
        ("asserta", In, Generated::Asserts(name)),
        ("retract", Either, Generated::Retracts(name)),
        ("retractall", Inspected, Generated::Plain),
    ]
    .map(|(action, mode, effect)| {
        (Symbol::new(&format!("{action}_{name}")), vec![mode; spec.arity()], effect)
    })
    .into()
}
