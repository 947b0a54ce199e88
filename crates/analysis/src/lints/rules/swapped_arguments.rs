//! `swapped-arguments`: a call, or one clause's head, has its arguments in another order.
//!
//! Each call and each head is compared with all else that is known of its predicate, and has no say
//! in that itself. A finding needs a near order that fits much better than the written one.

mod call;
mod callee;
mod clues;
mod folds;
mod head;
mod orders;
mod plain;
mod report;
mod signs;
mod tally;

use std::cell::Cell;

use hornflow_ir::internal::builtins::BuiltinId;
use hornflow_ir::internal::model::{Lists, PredId};
use rayon::prelude::*;

use self::callee::Callee;
use self::clues::Names;
pub(in crate::lints) use self::orders::{BUILTIN_CALLS, HEADS, OWN_CALLS};
use self::orders::{Reason, Verdict};
use crate::lints::Finding;
use crate::lints::context::Context;
use crate::lints::facts::{Site, Target};
use crate::lints::pass::Pass;

/// A few callees have most of the calls, and a running job is not shared.
const CALLEES_PER_JOB: usize = 256;

thread_local! {
    static NAMES: Cell<Names> = Cell::default();
}

pub(in crate::lints) fn find<'c>(context: &'c Context<'_>) -> Pass<'c> {
    let (facts, predicates) = (context.facts(), context.program.predicates.len());
    let uses_in = |uses: &mut Vec<_>, id: PredId| {
        facts.prefetch_after(id);
        for clause in facts.clauses(id).iter().filter(|it| !context.is_generated(it.written.file)) {
            if context.reports_on(clause.written.file) && clause.head().len() > 1 {
                uses.push((Target::Own(id), None));
            }
            let sites = clause.all_sites().filter(|site| site.arguments().len() > 1);
            uses.extend(sites.filter_map(|site| Some((site.target?, Some(site)))));
        }
    };
    let mut uses = Vec::new();
    (0..predicates).for_each(|index| uses_in(&mut uses, PredId::new(index)));
    // In the order of the predicates, one callee's calls are near those of the next.
    let index = |target| match target {
        Target::Own(id) => id.0,
        Target::Row(row) => predicates as u32 + row.0,
    };
    let count = predicates + BuiltinId::all().count();
    let by_callee = Lists::grouped(count, uses.iter().map(|&it| (index(it.0), it)));
    let check = |calls: &mut Vec<_>, uses: &[(Target, Option<_>)]| {
        calls.clear();
        calls.extend(uses.iter().filter_map(|it| it.1));
        let mut names = NAMES.take();
        let findings = check(context, uses[0].0, calls, &mut names);
        NAMES.set(names);
        findings
    };
    let callees = (0..count as u32).map(|it| by_callee.get(it)).filter(|it| !it.is_empty());
    let callees = Vec::from_iter(callees).into_par_iter().with_max_len(CALLEES_PER_JOB);
    let findings: Vec<_> = callees.map_init(Default::default, check).flatten_iter().collect();
    Pass::done(findings).and(Pass::over_prolog_clauses(context, move |clause, findings| {
        findings.extend(clause.sites().filter_map(|site| folds::finding(context, site)));
    }))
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
