//! A template that lists the clauses' arguments in another order.

use hornflow_ir::internal::model::{PredId, Predicate};
use hornflow_syntax::Edit;

use crate::lints::clauses::misordered_template;
use crate::lints::context::Context;
use crate::lints::finding::Fix;
use crate::lints::{Finding, Rule};
use crate::words::indicator;

pub(super) fn finding(context: &Context<'_>, id: PredId, predicate: &Predicate) -> Option<Finding> {
    let (moves, template) = (misordered_template(predicate)?, &predicate.declarations[0]);
    let place = template.place?;
    let source = &context.program.project.file(place.file).source;
    let mut sources: Vec<_> = moves.iter().map(|&(from, to)| (to, from)).collect();
    sources.sort_unstable();
    let name = |at: usize| template.args[at].name.map_or("_", |name| name.as_str());
    let now: Vec<_> = sources.iter().map(|it| name(it.0)).collect();
    let better: Vec<_> = sources.iter().map(|it| name(it.1)).collect();
    let message = format!(
        "the template of {} lists `{}`, where the clauses have `{}`",
        indicator(predicate),
        now.join(", "),
        better.join(", ")
    );
    let edit = |&(to, from): &(usize, usize)| {
        Some(Edit::new(template.args[to].span?, source.slice(template.args[from].span?)))
    };
    let edits: Option<Vec<_>> = sources.iter().map(edit).collect();
    let fix = edits
        .map(|edits| Fix::suggested("list them as the clauses do".to_owned(), place.file, edits));
    let finding = Finding::new(Rule::ContradictedMode, id, place, "template", message);
    Some(
        finding
            .with_related(Some((predicate.place, "the first clause")))
            .with_fix(fix)
            .of_later_kind(true),
    )
}
