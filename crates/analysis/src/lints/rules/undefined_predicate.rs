//! `undefined-predicate`: a call or closure that nothing defines.

use hornflow_syntax::{Edit, quote_atom};

use crate::lints::context::Context;
use crate::lints::finding::Fix;
use crate::lints::pass::Pass;
use crate::lints::unknown::{Guess, strays};
use crate::lints::{Finding, Rule};

pub(in crate::lints) fn find<'c>(context: &'c Context<'_>) -> Pass<'c> {
    let findings = context.unknown_calls().iter().filter_map(|call| {
        let (called, mut fix, mut related) = (call.indicator(call.name, call.arity), None, None);
        let rest = match call.guess {
            Guess::Arities(_) => return None,
            Guess::Name(near) => {
                let text = quote_atom(near.as_str());
                let edit = Edit::new(call.place.span, &*text);
                fix = Some(Fix::suggested(format!("write `{text}`"), call.place.file, vec![edit]));
                format!("; did you mean {}?", call.indicator(near, call.arity))
            }
            Guess::Private(id) => {
                let other = context.program.predicate(id);
                related = Some((other.place, "defined here"));
                let module = quote_atom(other.module.as_str());
                match other.exported {
                    true => format!(" here: it is not imported from the module {module}"),
                    false => format!(" here: the module {module} does not export it"),
                }
            }
            Guess::Nothing => call.note(),
        };
        let (subject, message) = match call.is_stored() {
            true => (format!("term {called}"), format!("nothing else has {called}{rest}")),
            false => (format!("call of {called}"), format!("{called} is not defined{rest}")),
        };
        let finding =
            Finding::new(Rule::UndefinedPredicate, call.caller, call.place, subject, message);
        let finding = finding.with_cause(call.cause(context.program)).doubted_if(call.is_doubtful);
        Some(finding.with_related(related).with_fix(fix))
    });
    Pass::done(findings).and(strays::find(context, Rule::UndefinedPredicate))
}
