//! A free variable at an argument for which no error is known. Is it an input that comes too late?

use hornflow_ir::Mode;
use hornflow_ir::internal::builtins::{Sort, Trait, Usage};
use hornflow_ir::internal::model::{ArgMode, Expr, GoalKind, Variable};

use crate::lints::Rule;
use crate::lints::clauses::{declared_mode, occurs_in};
use crate::lints::context::Context;
use crate::lints::facts::{Argument, Need, Site, Target, Unbound};
use crate::lints::odds::{Features, Model, damped, features, names};

/// The odds that are enough by default, where the first goal may well generate the value, and where it reads it.
const FOR_GENERATOR: f32 = 2.0;
const FOR_READER: f32 = 0.8;

pub static MODEL: Model = Model::new("used before its producer", || {
    [names("", Pair::ALL), names("User.", Slot::ALL), names("Producer.", Slot::ALL)].concat()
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

features! {
    /// What is said of the argument that has the variable, in each of the two goals.
    Slot {
        /// The variable is only a part of it.
        Part,
        PartOfList,
        First,
        Last,
        Only,
        /// A later argument is an output, and an earlier one is not bound.
        OutputAfter,
        OutputBefore,
        /// Every other argument is bound.
        RestBound,
        Recursive,
        Unifies,
        Unknown,
        DeclaredInput,
        DeclaredOutput,
        DeclaredEither,
        Read,
        Written,
        Tested,
        Tied,
        /// Every head has a term there, and not a variable.
        Matched,
        Dynamic,
        /// Counts of the other calls.
        BoundElsewhere,
        FreeElsewhere,
        AlwaysInput,
        AlwaysOutput,
        UsualInput,
        UsualOutput,
        /// A mode of the built-in fits if the variable is free, and another if it is bound.
        FitsFree,
        FitsBound,
        HasSort,
        Pure,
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
    for (nth, (site, position)) in
        [(site, unbound.position), (producer, at)].into_iter().enumerate()
    {
        let first = Pair::ALL.len() + nth * Slot::ALL.len();
        describe(context, site, position, &mut |slot, value| {
            features.extend((value != 0.0).then_some((first + slot as usize, value)));
        });
    }
    let has = |first: usize, slot: Slot| {
        features.iter().any(|it| it.0 == Pair::ALL.len() + first + slot as usize)
    };
    let (of_user, of_producer) = (|slot| has(0, slot), |slot| has(Slot::ALL.len(), slot));
    // A built-in that has all else gives the variable its value.
    if of_user(Slot::FitsFree) && of_user(Slot::RestBound) && !of_user(Slot::Only) {
        return false;
    }
    // `next(N1), N1 is N + 1`: a later goal computes it from what was at hand before.
    let is_computed = of_producer(Slot::First)
        && of_producer(Slot::AlwaysOutput)
        && !of_producer(Slot::Part)
        && !depends;
    let may_be_result =
        [Slot::Unknown, Slot::FreeElsewhere, Slot::FitsFree].into_iter().any(of_user);
    // A goal that needs no value may generate one for the next, unless that only gives results.
    let may_generate = unbound.need == Need::None && !of_producer(Slot::AlwaysOutput);
    let least = match may_generate {
        _ if context.options.is_named(Rule::UnboundInput) => 0.0,
        true if of_user(Slot::Tied) || !of_user(Slot::Read) => FOR_GENERATOR,
        true => FOR_READER,
        false => FOR_READER / 2.0,
    };
    let (one, other) = (site.goal.span, producer.goal.span);
    context.odds(&MODEL, site.clause, &[(one, other), (other, one)], &features) > least
        || is_computed && !may_be_result
}

fn describe(
    context: &Context<'_>,
    site: Site<'_>,
    position: usize,
    add: &mut impl FnMut(Slot, f32),
) {
    let (facts, arguments) = (context.facts(), site.arguments());
    let own = site.callee().and_then(|it| it.defined()).map(|id| context.program.predicate(id));
    let arity = own.map_or(arguments.len(), |it| it.visible_arity() as usize).min(arguments.len());
    let (term, passed) = (arguments[position].term, |at: usize| facts.passed(site, &arguments[at]));
    let [bound, free] = facts.other_calls(site, position);
    add(Slot::BoundElsewhere, damped(bound as usize));
    add(Slot::FreeElsewhere, damped(free as usize));
    let mut flag = |slot, is_set: bool| add(slot, f32::from(is_set));
    flag(Slot::Part, term.variable().is_none());
    flag(Slot::PartOfList, term.functor().is_list_cell());
    flag(Slot::First, position == 0 && arity > 1);
    flag(Slot::Last, position + 1 >= arity && arity > 1);
    flag(Slot::Only, arity == 1);
    flag(Slot::OutputAfter, (position + 1..arity).any(|at| passed(at) == Some(Mode::Out)));
    flag(Slot::OutputBefore, (0..position).any(|at| passed(at) == Some(Mode::Out)));
    flag(Slot::RestBound, (0..arity).all(|at| at == position || passed(at) == Some(Mode::In)));
    flag(Slot::Recursive, site.is_recursive());
    match site.target {
        Some(Target::Own(id)) => {
            let (predicate, parameter) =
                (context.program.predicate(id), &facts.parameters(id)[position]);
            let declared = declared_mode(predicate, position);
            let is_term = |it: &[Expr]| it[position].variable().is_none();
            let mut heads = predicate.definition.clauses.iter().take(8);
            flag(Slot::DeclaredInput, declared.and_then(ArgMode::definite) == Some(Mode::In));
            flag(Slot::DeclaredOutput, declared == Some(ArgMode::Out));
            flag(Slot::DeclaredEither, declared == Some(ArgMode::Either));
            flag(Slot::Read, parameter.is_read);
            flag(Slot::Written, parameter.is_written);
            flag(Slot::Tested, parameter.is_tested);
            flag(Slot::Tied, parameter.is_tied);
            flag(Slot::Matched, heads.all(|it| is_term(predicate.definition.exprs(it.head))));
            flag(Slot::Dynamic, context.unseen.may_have_clauses(id));
        }
        Some(target @ Target::Row(row)) => {
            let (row, wanted) = (row.get(), facts.wanted(target, position));
            let always = facts.defined_direction(target, position);
            let fits = |is_input: bool| {
                row.modes.iter().any(|mode| {
                    let is_met = |at: usize| {
                        at == position || mode[at] != ArgMode::In || passed(at) != Some(Mode::Out)
                    };
                    (mode[position].definite() == Some(Mode::In)) == is_input
                        && (0..arity).all(is_met)
                })
            };
            flag(Slot::AlwaysInput, always == Some(Mode::In));
            flag(Slot::AlwaysOutput, always == Some(Mode::Out));
            flag(Slot::UsualInput, wanted.usual == Some(Mode::In));
            flag(Slot::UsualOutput, wanted.usual == Some(Mode::Out));
            flag(Slot::FitsFree, fits(false));
            flag(Slot::FitsBound, fits(true));
            flag(Slot::HasSort, row.sort(position).is_some());
            flag(Slot::Pure, row.is(Trait::Pure));
        }
        None if matches!(site.goal.kind, GoalKind::Unify(_)) => flag(Slot::Unifies, true),
        None => flag(Slot::Unknown, true),
    }
}
