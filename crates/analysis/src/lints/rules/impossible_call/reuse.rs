//! One variable stands for two values in a goal, as if it could be assigned to.

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::{Construct, Trait};
use hornflow_ir::internal::model::{ArgMode, Expr, GoalKind};

use crate::lints::clauses::{callee_in_words, elements, elements_and_lists, occurs_in};
use crate::lints::context::Context;
use crate::lints::facts::{Argument, Binding, Site};
use crate::lints::variable_names::{bare, family};
use crate::lints::{Finding, Rule};

/// How many variables of a clause are searched for another version of one.
const SEARCHED: usize = 256;

pub(super) fn finding(context: &Context<'_>, site: Site<'_>) -> Option<Finding> {
    contains_itself(context, site).or_else(|| is_own_element(context, site)).or_else(|| {
        is_own_result(
            context,
            site,
            updated(context, site).or_else(|| extended(site)).or_else(|| printed(site))?,
        )
    })
}

/// `format(atom(Text), "~w!", [Text])`: a text is made from itself.
fn printed<'f>(site: Site<'f>) -> Option<&'f Expr> {
    let (definition, row) = (site.clause.definition, site.row()?);
    let [output, _, values] = definition.exprs(site.goal.args) else { return None };
    let [text] = definition.exprs(output.args()) else { return None };
    let captures = || row.modes.iter().any(|mode| mode[0] != ArgMode::In);
    let is_sink = matches!(output.name.as_str(), "atom" | "string" | "codes" | "chars");
    (is_sink && captures() && text.variable().is_some()).then_some(())?;
    let mut shown = elements(definition, values).0.into_iter().chain([values]);
    let is_shown = shown.any(|it| it.variable() == text.variable());
    (is_shown && !site.is_condition).then_some(text)
}

/// `append(Items, [Item], Items)`: a list that is joined with more and stays the same.
fn extended<'f>(site: Site<'f>) -> Option<&'f Expr> {
    let (row, [one, other, whole]) = (site.row()?, site.arguments()) else { return None };
    // Only a join of lists gives its parts back.
    let joins = row.is(Trait::Rearranges)
        && row.modes.len() > 1
        && elements_and_lists(row).next().is_none();
    let grows = |(old, more): (&Argument<'_>, &Argument<'_>)| {
        whole.term.variable().is_some()
            && old.term.variable() == whole.term.variable()
            && more.term.functor().is_list_cell()
    };
    (joins && [(one, other), (other, one)].into_iter().any(grows)).then_some(whole.term)
}

/// `sort(Items, Items)`: a result that is an input too, where the clause made the
/// value and goes on to use it. Elsewhere such a call is a test.
fn updated<'f>(context: &Context<'_>, site: Site<'f>) -> Option<&'f Expr> {
    let (facts, target, args) = (context.facts(), site.target?, site.arguments());
    (!site.is_condition).then_some(())?;
    let (input, output) = (0..args.len().min(SEARCHED)).find_map(|one| {
        let variable = args[one].term.variable().filter(|_| args[one].binding != Binding::Free)?;
        let other = (one + 1..args.len()).find(|&at| args[at].term.variable() == Some(variable))?;
        let directions = [one, other].map(|at| facts.defined_direction(target, at));
        (directions == [Some(Mode::In), Some(Mode::Out)]).then_some((one, other))
    })?;
    let (term, head) = (args[output].term, site.clause.definition.exprs(site.clause.written.head));
    let is_local = !occurs_in(site.clause.definition, term.variable()?, head);
    let goes_on = is_local && args[output].neighbours[1] != 0;
    let is_update = match site.row() {
        Some(row) => row.is(Trait::Pure) && row.sort(input) == row.sort(output),
        None => has_other_version(site, term),
    };
    (is_update && goes_on).then_some(term)
}

fn is_own_result(context: &Context<'_>, site: Site<'_>, term: &Expr) -> Option<Finding> {
    context.is_written(site, term).then(|| {
        let name = callee_in_words(context.program, site);
        let message = format!(
            "`{}` is both an input and the result of {name}; a new value needs a new variable",
            term.name
        );
        let (place, subject) = (site.place(term.span), format!("call of {name}"));
        Finding::new(Rule::ImpossibleCall, site.caller(), place, subject, message)
    })
}

/// `List = [Item|List]` and `N is N + 1`, written as if a variable could be assigned to.
fn contains_itself(context: &Context<'_>, site: Site<'_>) -> Option<Finding> {
    let evaluates = site.row().is_some_and(|row| row.is(Trait::Assigns));
    (evaluates || matches!(site.goal.kind, GoalKind::Unify(_))).then_some(())?;
    let (definition, [left, right]) = (site.clause.definition, site.arguments()) else {
        return None;
    };
    let (variable, parts) = (left.term.variable()?, definition.exprs(right.term.args()));
    let is_slip = match evaluates {
        // `X is X * X` is a test that some numbers pass.
        true => {
            matches!(right.term.name.as_str(), "+" | "-") && parts.len() == 2 && parts[1].ground
        }
        // A new variable may be meant to be a cyclic term, unless it has another version.
        false if left.binding == Binding::Free => has_other_version(site, left.term),
        false => left.binding == Binding::Bound,
    };
    (is_slip && !site.is_condition && occurs_in(definition, variable, parts)).then_some(())?;
    let name = left.term.name;
    context.is_written(site, left.term).then(|| {
        let message = format!("`{name}` is defined by itself; a new value needs a new variable");
        let (place, subject) = (site.place(site.goal.span), "variable in its own value");
        Finding::new(Rule::ImpossibleCall, site.caller(), place, subject, message)
    })
}

/// `member(Items, Items)`: one variable stands for a list and for an element of it.
fn is_own_element(context: &Context<'_>, site: Site<'_>) -> Option<Finding> {
    let variable = |position: usize| site.arguments().get(position)?.term.variable();
    let is_same = |&(one, other): &_| variable(one).is_some() && variable(one) == variable(other);
    // The template of `findall/3` is free again when the list is made.
    let row = site.row().filter(|row| row.construct != Some(Construct::Findall))?;
    let (element, _) = elements_and_lists(row).find(is_same)?;
    let (term, name) = (site.arguments()[element].term, callee_in_words(context.program, site));
    context.is_written(site, term).then(|| {
        let message =
            format!("`{}` is both the list and its element in this call of {name}", term.name);
        let (place, subject) = (site.place(term.span), format!("call of {name}"));
        Finding::new(Rule::ImpossibleCall, site.caller(), place, subject, message)
    })
}

fn has_other_version(site: Site<'_>, variable: &Expr) -> bool {
    let own = bare(variable).map(family);
    let made = site.clause.record.fresh.iter().take(SEARCHED).map(|it| it.variable);
    let mut others = made.chain(site.clause.head().iter().map(|it| it.term));
    others.any(|it| it.link != variable.link && bare(it).map(family) == own)
}
