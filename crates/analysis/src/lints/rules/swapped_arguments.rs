//! `swapped-arguments`: a call, or one clause's head, has its arguments in another order.
//!
//! Each call and each head is compared with all else that is known of its predicate, and has no say
//! in that itself. A finding needs a near order that fits much better than the written one.

mod call;
mod callee;
mod clues;
mod head;
mod orders;
mod plain;
mod report;
mod signs;
mod tally;

use hashbrown::HashMap;
use hornflow_ir::internal::model::PredId;
use rayon::prelude::*;

use self::callee::Callee;
use self::clues::Names;
pub(in crate::lints) use self::orders::{BUILTIN_CALLS, HEADS, OWN_CALLS};
use self::orders::{Reason, Verdict};
use crate::lints::Finding;
use crate::lints::context::Context;
use crate::lints::facts::{Site, Target};

pub(in crate::lints) fn find(context: &Context<'_>) -> Vec<Finding> {
    let mut all = HashMap::<Target, Vec<Site<'_>>>::new();
    for clause in context.facts().all_clauses().filter(|it| !context.is_generated(it.written.file))
    {
        if context.reports_on(clause.written.file) && clause.head().len() > 1 {
            all.entry(Target::Own(clause.predicate)).or_default();
        }
        for site in clause.all_sites().filter(|site| site.arguments().len() > 1) {
            site.target.into_iter().for_each(|it| all.entry(it).or_default().push(site));
        }
    }
    let all: Vec<_> = all.into_iter().collect();
    let check =
        |names: &mut _, (target, calls): &(_, Vec<_>)| check(context, *target, calls, names);
    all.par_iter().map_init(Names::default, check).flatten_iter().collect()
}

fn check<'f>(
    context: &'f Context<'_>,
    target: Target,
    calls: &'f [Site<'f>],
    names: &mut Names,
) -> Vec<Finding> {
    let is_asked = |site: &Site<'_>| context.reports_on(site.clause.written.file);
    let is_own = |id: PredId| context.has_clause_to_report(id);
    if !matches!(target, Target::Own(id) if is_own(id)) && !calls.iter().any(is_asked) {
        return Vec::new();
    }
    let Some(mut callee) = Callee::new(context, target, calls, names) else { return Vec::new() };
    let mut of_calls: Vec<_> =
        (0..calls.len()).filter_map(|at| Some((calls[at], callee.judge_call(at)?))).collect();
    // Two calls that only accuse each other are two ways to use the callee.
    if calls.len() == 2
        && of_calls.iter().filter(|it| it.1.reason == Reason::OtherCalls).count() == 2
    {
        of_calls.clear();
    }
    let heads = callee.heads;
    let mut of_heads: Vec<_> =
        (0..heads.len()).filter_map(|at| Some((&heads[at], callee.judge_head(at)?))).collect();
    // Where a head and its calls disagree, only the likelier side is to blame.
    let is_blamed = |call: &Verdict, head: &Verdict| {
        of_calls.len() == 1 && call.odds > head.odds || heads.len() == 1 && call.crosses
    };
    if !matches!(&of_heads[..], [(_, head)] if !of_calls.iter().any(|it| is_blamed(&it.1, head))) {
        of_heads.clear();
    }
    of_calls.retain(|(_, call)| {
        !of_heads.iter().any(|(_, head)| head.moves.iter().any(|it| it.0 == call.moves[0].0))
    });
    let calls = of_calls.iter().map(|(site, verdict)| report::call(context, *site, verdict));
    calls.chain(of_heads.iter().map(|(it, verdict)| report::head(context, it, verdict))).collect()
}
