//! `unconventional-order`: what `normalize --order conventional` would move, and by which convention.

use crate::Conventions;
use crate::lints::context::Context;
use crate::lints::finding::{Change, Fix};
use crate::lints::pass::Pass;
use crate::lints::{Finding, Rule};
use crate::names::argument_names;
use crate::words::indicator;

pub(in crate::lints) fn find<'c>(context: &'c Context<'_>) -> Pass<'c> {
    let conventions = Conventions::new(context.program);
    Pass::over_predicates(move |id, predicate, findings| {
        // Others decide the order of these.
        let is_fixed = predicate.dynamic
            || predicate.multifile
            || context.is_entry_point(id)
            || context.program.resolver().hook(id).is_some();
        let Some(repair) = conventions.repair_of(id).filter(|_| !is_fixed) else { return };
        let order = repair.order().old_positions()[..predicate.visible_arity() as usize].to_vec();
        let (names, name) = (argument_names(predicate), indicator(predicate));
        let better = order.iter().map(|&at| names[at].as_str()).collect::<Vec<_>>().join(", ");
        let breaches = repair.breaches().iter();
        let why = breaches.map(|it| format!("{} [{}]", it.description(), it.convention().as_str()));
        let why = why.collect::<Vec<_>>().join("; ");
        let message = format!("{name} is conventionally written `{better}`: {why}");
        let fix = Fix::safe(
            format!("reorder {name} to `{better}`"),
            Change::Reorder { predicate: id, order },
        );
        let finding =
            Finding::new(Rule::UnconventionalOrder, id, predicate.place, "order", message);
        findings.push(finding.with_fix(fix));
    })
}
