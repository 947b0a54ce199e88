//! `wrong-arity`: a call that nothing defines, whose name exists with another arity.

use crate::lints::context::Context;
use crate::lints::pass::Pass;
use crate::lints::unknown::{Guess, stored, strays, terms};
use crate::lints::{Finding, Rule};
use crate::words::in_words;

pub(in crate::lints) fn find<'c>(context: &'c Context<'_>) -> Pass<'c> {
    let findings = context.unknown_calls().iter().filter_map(|call| {
        let Guess::Arities(others) = &call.guess else { return None };
        let (called, verb) =
            (call.indicator(call.name, call.arity), if others.len() == 1 { "is" } else { "are" });
        let known: Vec<_> =
            others.iter().map(|&(arity, _)| call.indicator(call.name, arity)).collect();
        let known = in_words(&known, "and");
        let (subject, message, remark) = match call.is_stored() {
            true => {
                let message = format!("nothing else has {called}, but {known} is dynamic");
                (format!("term {called}"), message, "declared here")
            }
            false => {
                let message = format!("{called} is not defined, but {known} {verb}{}", call.note());
                (format!("call of {called}"), message, "defined here")
            }
        };
        let related = others
            .iter()
            .find_map(|it| it.1)
            .map(|id| (context.program.predicate(id).place, remark));
        let finding = Finding::new(Rule::WrongArity, call.caller, call.place, subject, message);
        let finding = finding.with_cause(call.cause(context.program)).doubted_if(call.is_doubtful);
        Some(finding.with_related(related))
    });
    let findings = findings.chain(stored::idle_declarations(context)).chain(terms::find(context));
    Pass::done(findings).and(strays::find(context, Rule::WrongArity))
}
