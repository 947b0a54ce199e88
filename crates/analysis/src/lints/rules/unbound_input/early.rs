//! A free variable at an argument for which no error is known. Is it an input that comes too late?

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::{Sort, Trait, Usage};
use hornflow_ir::internal::model::{GoalKind, Variable};

use super::slot::{Feature, Slot};
use crate::lints::Rule;
use crate::lints::clauses::occurs_in;
use crate::lints::context::Context;
use crate::lints::facts::{Argument, Need, Site, Target, Unbound};
use crate::lints::odds::{Features, Model, features, names};

/// The odds that are enough by default, where the first goal may well generate the value, and where it reads it.
const FOR_GENERATOR: f32 = 2.0;
const FOR_READER: f32 = 0.8;

pub static MODEL: Model = Model::new("used before its producer", || {
    [names("", Pair::ALL), names("User.", Feature::ALL), names("Producer.", Feature::ALL)].concat()
});

features! {
    /// What is said of the first goal that has the variable, and of the next one, together.
    Pair {
        Always,
        Adjacent,
        /// The later goal has another variable that the first binds, so it cannot come first.
        Depends,
        SameCallee,
        Copied,
        Shown,
        Needed,
        Tried,
        /// A third goal has the variable.
        UsedAgain,
    }
}

/// The next goal that has a variable, the argument that has it, and whether that goal comes at once.
pub(super) fn next_use<'f>(site: Site<'f>, variable: Variable) -> Option<(Site<'f>, usize, bool)> {
    let later = site.after().filter(|it| it.goal.span != site.goal.span);
    later.enumerate().find_map(|(nth, it)| Some((it, position(it, variable)?, nth == 0)))
}

fn position(site: Site<'_>, variable: Variable) -> Option<usize> {
    let has = |it: &Argument<'_>| {
        occurs_in(site.clause.definition, variable, std::slice::from_ref(it.term))
    };
    site.arguments().iter().position(has)
}

/// Whether a goal has a free variable as an input, and a later goal as a result.
pub(super) fn comes_later(context: &Context<'_>, site: Site<'_>, unbound: &Unbound<'_>) -> bool {
    let Some(variable) = unbound.variable.variable() else { return false };
    // What every mode of a built-in gives is no input, and a unification may come in any order.
    let gives = |it| {
        matches!(it, Target::Row(_))
            && context.facts().defined_direction(it, unbound.position) == Some(Mode::Out)
    };
    if matches!(site.goal.kind, GoalKind::Unify(_)) || site.target.is_some_and(gives) {
        return false;
    }
    // A constraint waits for its variables, an option or a pattern may hold a result, and a term
    // that is only put somewhere or printed may have a hole.
    let is_part = site.arguments()[unbound.position].term.variable().is_none();
    let may_wait = site.row().map_or(is_part, |row| {
        row.is(Trait::Constrains)
            || row.is(Trait::Attaches)
            || is_part
                && (row.sort(unbound.position) == Some(Sort::Options)
                    || row.is(Trait::Prints)
                    || row.is(Trait::Pure)
                        && row.sort(unbound.position).is_none()
                        && !row.is(Trait::Strict)
                    || row.argument_name(unbound.position) == Some("Options"))
    });
    if may_wait {
        return false;
    }
    let Some((producer, at, is_adjacent)) = next_use(site, variable) else { return false };
    if producer
        .row()
        .is_some_and(|row| matches!(row.usage(at), Usage::Tested) || row.is(Trait::Prints))
    {
        return false;
    }
    if producer.is_tried && !site.is_tried {
        return false;
    }
    let (user, maker) =
        (Slot::new(context, site, unbound.position), Slot::new(context, producer, at));
    // A built-in that has all else gives the variable its value.
    if user.is(Feature::FitsFree) && user.is(Feature::RestBound) && !user.is(Feature::Only) {
        return false;
    }
    let mut others = site.fresh().iter().filter_map(|it| it.variable.variable());
    let depends = others.any(|it| it != variable && position(producer, it).is_some());
    let flags = [
        (Pair::Always, true),
        (Pair::Adjacent, is_adjacent),
        (Pair::Depends, depends),
        (Pair::SameCallee, site.target == producer.target),
        (Pair::Copied, unbound.need == Need::Copied),
        (Pair::Shown, unbound.need == Need::Shown),
        (Pair::Needed, unbound.need >= Need::Sometimes),
        (Pair::Tried, site.is_tried || site.is_condition),
        (Pair::UsedAgain, next_use(producer, variable).is_some()),
    ];
    let mut features: Features =
        flags.into_iter().filter(|it| it.1).map(|it| (it.0 as usize, 1.0)).collect();
    let of_slots = [user, maker]
        .into_iter()
        .flat_map(|slot| Feature::ALL.iter().map(move |&it| slot.value(it)));
    features.extend((Pair::ALL.len()..).zip(of_slots).filter(|it| it.1 != 0.0));
    let only_gives = maker.is(Feature::AlwaysOutput);
    // `next(N1), N1 is N + 1`: a later goal computes it from what was at hand before.
    let is_computed =
        only_gives && maker.is(Feature::First) && !maker.is(Feature::Part) && !depends;
    let may_be_result = || {
        user.is(Feature::Unknown) || user.is(Feature::FreeElsewhere) || user.is(Feature::FitsFree)
    };
    // A goal that needs no value may generate one for the next, unless that only gives results.
    let least = match unbound.need == Need::None && !only_gives {
        _ if context.options.is_named(Rule::UnboundInput) => 0.0,
        true if user.is(Feature::Tied) || !user.is(Feature::Read) => FOR_GENERATOR,
        true => FOR_READER,
        false => FOR_READER / 2.0,
    };
    let (one, other) = (site.goal.span, producer.goal.span);
    context.odds(&MODEL, site.clause, &[(one, other), (other, one)], &features) > least
        || is_computed && !may_be_result()
}
