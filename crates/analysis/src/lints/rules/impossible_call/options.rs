//! `thread_create(Goal, [detached(true)])`: options stand where a built-in gives its result.

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::{BuiltinId, Sort};
use hornflow_syntax::TermKind;

use crate::lints::clauses::callee_in_words;
use crate::lints::context::Context;
use crate::lints::facts::Site;
use crate::lints::{Finding, Rule};

pub(super) fn finding(context: &Context<'_>, site: Site<'_>) -> Option<Finding> {
    let (row, (last, others)) = (site.row()?, site.arguments().split_last()?);
    let first = site.clause.definition.exprs(last.term.args()).first()?;
    let is_misplaced = last.term.functor().is_list_cell()
        && first.kind == TermKind::Compound
        && first.arity == 1
        && row.sort(others.len()).is_none()
        && context.facts().defined_direction(site.target?, others.len()) == Some(Mode::Out)
        && BuiltinId::find(row.name, row.arity + 1)?.get().sort(others.len() + 1)
            == Some(Sort::Options);
    is_misplaced.then(|| {
        let (name, number) = (callee_in_words(context.program, site), row.arity);
        let message = format!(
            "argument {number} of {name} is its result; options belong in argument {}",
            number + 1
        );
        let (place, subject) = (site.place(last.term.span), format!("call of {name}"));
        Finding::new(Rule::ImpossibleCall, site.caller(), place, subject, message)
    })
}
