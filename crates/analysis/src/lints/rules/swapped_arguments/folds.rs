//! A fold is expanded into a call of its closure, so the order of its own arguments is judged there.

use hornflow_ir::internal::model::Expr;
use hornflow_syntax::Edit;

use crate::lints::context::Context;
use crate::lints::facts::{Argument, Site};
use crate::lints::finding::Fix;
use crate::lints::shape::Shape;
use crate::lints::variable_names::{bare, family, is_plural, stem};
use crate::lints::{Finding, Rule};

/// `foldl(add, Sum0, Items, Sum)`: an earlier version of the result stands for the list, and a list
/// for the start.
pub(super) fn finding(context: &Context<'_>, site: Site<'_>) -> Option<Finding> {
    let [.., list, start, result] = site.arguments() else { return None };
    (list.is_element && !start.is_element && !result.is_element).then_some(())?;
    let is_many = |it: &Argument<'_>| bare(it.term).map(stem).is_some_and(is_plural);
    let own = family(bare(result.term)?);
    let is_version = |it: &Argument<'_>| bare(it.term).map(family) == Some(own);
    let is_slip = is_version(list)
        && !is_many(list)
        && !is_version(start)
        && is_many(start)
        && start.sure.overlaps(Shape::LIST)
        && context.is_written(site, start.term);
    is_slip.then(|| exchange(site, list.term, start.term))
}

fn exchange(site: Site<'_>, one: &Expr, other: &Expr) -> Finding {
    let (place, names) = (site.place(site.goal.span), [one, other].map(|it| it.name));
    let message = format!(
        "this fold passes `{}, {}`, but its list comes before its start value",
        names[0], names[1]
    );
    let edits =
        vec![Edit::new(one.span, names[1].as_str()), Edit::new(other.span, names[0].as_str())];
    let fix = Fix::suggested(format!("write `{}, {}`", names[1], names[0]), place.file, edits);
    Finding::new(Rule::SwappedArguments, site.caller(), place, "fold", message)
        .with_fix(fix)
        .of_later_kind(true)
}
