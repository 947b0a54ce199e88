//! A variable that `findall/3` or its kin collects, although its goal never binds it.

use hornflow_ir::internal::builtins::{Construct, Trait};

use super::early::next_use;
use crate::lints::clauses::callee_in_words;
use crate::lints::context::Context;
use crate::lints::facts::{Fresh, Site};
use crate::lints::{Finding, Rule};

/// A template with more free variables is there to make them.
const MOST_FREE: usize = 8;

pub(super) fn finding(context: &Context<'_>, site: Site<'_>) -> Option<Finding> {
    site.row().filter(|row| row.construct == Some(Construct::Findall))?;
    let free = Some(site.fresh()).filter(|all| all.len() <= MOST_FREE)?;
    // A variable that a template has twice links two of its parts.
    let is_lone = |own: &Fresh<'_>| {
        free.iter().filter(|it| it.variable.link == own.variable.link).count() == 1
    };
    let own = free.iter().find(|it| {
        it.position == 0
            && !it.variable.name.as_str().starts_with('_')
            && context.is_written(site, it.variable)
            && is_lone(it)
    })?;
    let (name, callee) = (own.variable.name, callee_in_words(context.program, site));
    let message = format!("`{name}` is collected by {callee}, whose goal never binds it");
    let (place, subject) = (site.place(own.variable.span), format!("call of {callee}, argument 1"));
    let finding = Finding::new(Rule::UnboundInput, site.caller(), place, subject, message);
    Some(finding.about(name).doubted_if(is_counted(site)))
}

/// Whether the answers go straight to `length/2`, which does not look at them.
fn is_counted(site: Site<'_>) -> bool {
    let answers = site.arguments().last().and_then(|it| it.term.variable());
    let user = answers.and_then(|it| next_use(site, it));
    user.is_some_and(|it| it.0.row().is_some_and(|row| row.is(Trait::Sketches)))
}
