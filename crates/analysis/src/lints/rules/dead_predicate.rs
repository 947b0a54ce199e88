//! `dead-predicate`: no export, entry point, hook, test or directive reaches a predicate.

use hornflow_ir::internal::builtins::{BuiltinId, Trait, Usage};
use hornflow_ir::internal::model::{Callee, Lists, PredId, Predicate, PredicateKind};
use hornflow_ir::internal::refs::{Reference, ReferenceKind};
use hornflow_ir::{Language, Program};
use hornflow_syntax::TermKind;

use crate::lints::context::Context;
use crate::lints::finding::{Change, Fix};
use crate::lints::pass::Pass;
use crate::lints::{Finding, Rule};
use crate::words::indicator;

pub(in crate::lints) fn find<'c>(context: &'c Context<'_>) -> Pass<'c> {
    let program = context.program;
    let count = program.predicates.len();
    // The last vertex is the world outside, which reaches the roots.
    let outside = count as u32;
    let mut edges = mentions(program, outside);
    let roots = (0..count).map(PredId::new).filter(|&id| is_root(context, id));
    edges.extend(roots.map(|id| (outside, id.0)));
    let graph: Lists = Lists::grouped(count + 1, edges.iter().copied());

    let mut is_alive = vec![false; count];
    let mut work = vec![outside];
    while let Some(from) = work.pop() {
        let targets = graph.get(from).iter();
        work.extend(targets.filter(|&&to| !std::mem::replace(&mut is_alive[to as usize], true)));
    }
    let callers = graph.reversed();
    Pass::over_predicates(move |id, predicate, findings| {
        if is_alive[id.index()] {
            return;
        }
        let name = indicator(predicate);
        let message = match callers.get(id.0).iter().find(|&&caller| caller != id.0) {
            Some(&caller) => {
                let caller = indicator(program.predicate(PredId(caller)));
                format!("{name} is only called from dead code, such as {caller}")
            }
            None => format!("{name} is never called"),
        };
        let fix = Fix::safe(format!("delete {name}"), Change::DeletePredicate(id));
        let finding = Finding::new(Rule::DeadPredicate, id, predicate.place, "is dead", message);
        findings.push(finding.with_fix(fix));
    })
}

fn is_root(context: &Context<'_>, id: PredId) -> bool {
    let (program, predicate) = (context.program, context.program.predicate(id));
    let Predicate { exported, dynamic, multifile, reported, .. } = *predicate;
    // Without modules or entry points, any predicate may be typed at the top level.
    let is_open = predicate.is_in_user() && context.options.entry_points.is_empty();
    let is_main = predicate.is_main();
    (exported || dynamic || multifile || !reported || is_open || is_main)
        || predicate.language != Language::Prolog
        || predicate.kind == PredicateKind::Directives
        || context.is_entry_point(id)
        || program.resolver().hook(id).is_some()
        || !program.project.file(predicate.place.file).unreadable.is_empty()
        || is_for_another_module(program, predicate)
}

/// As in `other:hook(X) :- …`, which that module calls.
fn is_for_another_module(program: &Program, predicate: &Predicate) -> bool {
    let home = program.names.of_file(predicate.place.file).map(|id| program.names.name(id));
    home != Some(predicate.module) && !predicate.module.as_str().starts_with("plunit_")
}

/// Each predicate, or `outside`, with one that it may run.
fn mentions(program: &Program, outside: u32) -> Vec<(u32, u32)> {
    let (refs, mut edges) = (program.refs(), Vec::new());
    for reference in refs.all().filter(|it| may_run(program, it)) {
        let from = reference.caller.map_or(outside, |id| id.0);
        edges.extend(reference.callee.defined().map(|id| (from, id.0)));
        if reference.doubt.is_some() || matches!(reference.callee, Callee::Unknown(_)) {
            let namesakes =
                refs.namesakes.of(program.callee_name(reference.callee), reference.arity);
            edges.extend(namesakes.iter().map(|id| (from, id.0)));
        }
    }
    // A name in data may be called with more arguments, wherever the data goes.
    for (from, predicate) in (0..).zip(&program.predicates) {
        let terms = predicate.definition.exprs.iter();
        for term in terms.filter(|it| matches!(it.kind, TermKind::Atom | TermKind::Compound)) {
            let named = refs.namesakes.named(term.name).filter(|&(arity, _)| arity >= term.arity);
            edges.extend(named.flat_map(|(_, ids)| ids).map(|id| (from, id.0)));
        }
    }
    edges
}

/// A head or a template describes its predicate, and does not keep it alive.
fn may_run(program: &Program, reference: &Reference) -> bool {
    match reference.kind {
        ReferenceKind::Head | ReferenceKind::Template => false,
        ReferenceKind::Indicator if reference.caller.is_none() => {
            let file = program.project.file(reference.place.file);
            let item = file.item_at(reference.name.start());
            let goal = file.items.get(item).and_then(|it| file.term(it).args().next());
            let row = goal.and_then(|it| BuiltinId::find(it.name(), it.arity() as u32));
            row.map(BuiltinId::get).is_none_or(|row| {
                row.is(Trait::DeclaresPublic)
                    || !matches!(row.usage(0), Usage::Indicators | Usage::Templates)
            })
        }
        _ => true,
    }
}
