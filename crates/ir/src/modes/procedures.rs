//! Finds every procedure of a program, and numbers the program points.
//!
//! The primary and declared procedures are flattened first. Their calls may ask for further modes,
//! which are flattened in the next round, until none is asked for.

mod primary;
mod table;
mod wide;

use hornflow_syntax::Diagnostic;
use rayon::prelude::*;

use self::primary::{Plan, Selection};
pub(crate) use self::table::{Entry, Table, deciding_declarations};
use crate::model::digraph::Lists;
use crate::model::flat::{Op, ProcId, Procedure, Procedures};
use crate::model::mode::ModeSource;
use crate::model::origin::{FileId, IdxRange};
use crate::model::predicate::{PredId, Predicate, PredicateKind};
use crate::model::prefetch::prefetch;
use crate::modes::flatten::{Flattened, Scratch};
use crate::modes::infer::primary_modes;
use crate::modes::sharing;
use crate::program::{Program, sort_diagnostics};
use crate::source::project::Language;

/// A round with fewer procedures is not worth handing to other threads.
const PARALLEL_ROUND: usize = 16;

/// The most procedures in one job. They differ widely in size, and a running job is not shared.
const JOB: usize = 256;

pub(crate) fn discover(program: &Program) -> Procedures {
    let primaries = tracing::info_span!("infer").in_scope(|| primary_modes(program));
    let _span = tracing::info_span!("flatten").entered();
    let mut table = Table::new(&program.predicates, primaries);
    let mut flattened = flatten_all(program, &mut table);
    wide::leave_out_too_many(program, &mut flattened);

    let mut diagnostics: Vec<_> = program.predicates.iter().filter_map(missing_mode).collect();
    flattened.iter_mut().for_each(|done| diagnostics.append(&mut done.errors));
    sort_diagnostics(&mut diagnostics);

    let calls = call_graph(&flattened);
    let share = || {
        tracing::debug_span!("share").in_scope(|| sharing::link(program, &mut flattened, &calls))
    };
    let ((), plan) = rayon::join(share, || Plan::new(program, &table, &calls));
    let selection = primary::select(program, &plan, &table, &flattened, &calls);
    let (mut list, of_predicate, calls) =
        group_by_predicate(program, &table, flattened, &calls, &selection);
    let (clause_order, points) = number_points(program, &mut list);
    tracing::debug!(procedures = list.len(), points);
    Procedures { list, of_predicate, calls, clause_order, points, diagnostics }
}

/// One result for each entry of the table, which grows meanwhile.
fn flatten_all(program: &Program, table: &mut Table) -> Vec<Flattened> {
    // Room that is never filled costs no memory, and spares moving them all.
    let mut done: Vec<Flattened> = Vec::with_capacity(2 * table.entries.len());
    let mut scratch = Scratch::default();
    let mut refused: Vec<usize> = Vec::new();
    while done.len() < table.entries.len() || !refused.is_empty() {
        let flatten = |scratch: &mut Scratch, index: usize| {
            if let Some(next) = table.entries.get(index + 1) {
                program.predicate(next.predicate).definition.prefetch();
            }
            scratch.flatten(program, table, &table.entries[index])
        };
        refused.iter().for_each(|&index| done[index] = flatten(&mut scratch, index));
        let new = done.len()..table.entries.len();
        if new.len() < PARALLEL_ROUND {
            done.extend(new.clone().map(|index| flatten(&mut scratch, index)));
        } else {
            done.par_extend(
                new.clone().into_par_iter().with_max_len(JOB).map_init(Scratch::default, flatten),
            );
        }
        let round: Vec<usize> = refused
            .into_iter()
            .chain(new)
            .filter(|&index| !done[index].requests.is_empty())
            .collect();
        refused = grant_requests(table, &mut done, round);
    }
    done
}

/// Makes the procedures that a round asks for, and returns the callers whose request was refused.
fn grant_requests(table: &mut Table, done: &mut [Flattened], mut round: Vec<usize>) -> Vec<usize> {
    let requests = round.iter().flat_map(|&index| &done[index].requests);
    let mut wanted: Vec<_> = requests.map(|request| &request.callee).collect();
    wanted.sort_by_key(|&entry| (entry.predicate, &entry.modes));
    for entry in wanted {
        if !table.is_full(entry.predicate) && table.find(entry.predicate, &entry.modes).is_none() {
            table.add(entry.clone());
        }
    }
    round.retain(|&index| {
        let Flattened { procedure, requests, .. } = &mut done[index];
        !std::mem::take(requests).into_iter().all(|request| {
            let granted = table.find(request.callee.predicate, &request.callee.modes);
            granted
                .map(|callee| procedure.atoms[request.atom as usize].op = Op::Call(callee))
                .is_some()
        })
    });
    round
}

fn missing_mode(predicate: &Predicate) -> Option<(FileId, Diagnostic)> {
    let Predicate { name, arity, place, .. } = *predicate;
    let needs_one = predicate.language == Language::Mlp
        && arity > 0
        && !predicate.definition.clauses.is_empty();
    (needs_one && predicate.declarations.is_empty()).then(|| {
        let help =
            format!("declare one, with `in` or `out` for each argument: `:- mode {name}(…).`");
        (
            place.file,
            Diagnostic::error(place.span, format!("`{name}/{arity}` has no mode")).with_help(help),
        )
    })
}

/// For each procedure, the callee of each of its calls.
fn call_graph(flattened: &[Flattened]) -> Lists {
    Lists::in_parallel(flattened.len(), |index, callees| {
        flattened.get(index + 2).inspect(|later| prefetch(&later.procedure.atoms));
        callees.extend(flattened[index].procedure.callees().map(|callee| callee.0));
    })
}

/// Renumbers the procedures that are kept, so that those of one predicate are neighbours and the
/// primary one is first. An inferred mode counts as called once another predicate calls it.
fn group_by_predicate(
    program: &Program,
    table: &Table,
    flattened: Vec<Flattened>,
    calls: &Lists,
    selection: &Selection,
) -> (Vec<Procedure>, Vec<IdxRange>, Lists) {
    let mut old_ids = Vec::with_capacity(flattened.len());
    let mut renumbered = vec![ProcId(0); flattened.len()];
    let mut unplaced: Vec<_> = flattened.into_iter().map(Some).collect();
    let mut list = Vec::with_capacity(unplaced.len());
    let mut of_predicate = Vec::with_capacity(program.predicates.len());
    for predicate in (0..program.predicates.len()).map(PredId::new) {
        let start = list.len();
        let primary = selection.primaries[predicate.index()];
        let is_secondary = |&old: &ProcId| Some(old) != primary && selection.is_kept[old.index()];
        for old in
            primary.into_iter().chain(table.of(predicate).iter().copied().filter(is_secondary))
        {
            renumbered[old.index()] = ProcId::new(list.len());
            let Flattened { mut procedure, .. } =
                unplaced[old.index()].take().expect("a procedure is placed once");
            if selection.calls[old.index()] > 0 && procedure.mode_source == ModeSource::Inferred {
                procedure.mode_source = ModeSource::Called;
            }
            procedure.tie_broken |= selection.is_tied[predicate.index()];
            list.push(procedure);
            old_ids.push(old);
        }
        of_predicate.push(IdxRange::between(start, list.len()));
    }
    list.par_iter_mut().for_each(|procedure| {
        for atom in &mut procedure.atoms {
            if let Op::Call(callee) = &mut atom.op {
                *callee = renumbered[callee.index()];
            }
        }
    });
    let calls = Lists::in_parallel(list.len(), |index, callees| {
        callees.extend(calls.get(old_ids[index].0).iter().map(|&old| renumbered[old as usize].0));
        callees.sort_unstable();
        callees.dedup();
    });
    (list, of_predicate, calls)
}

/// Numbers the atoms in text order. A predicate's further procedures follow its last clause, and
/// directives come last, so that they move no predicate's points.
fn number_points(program: &Program, list: &mut [Procedure]) -> (Vec<(ProcId, u32)>, u32) {
    let mut keyed = Vec::with_capacity(list.iter().map(|procedure| procedure.clauses.len()).sum());
    for (id, procedure) in list.iter().enumerate() {
        let predicate = program.predicate(procedure.predicate);
        let is_directive = predicate.kind == PredicateKind::Directives;
        let is_primary = id == 0 || list[id - 1].predicate != procedure.predicate;
        let sources = &predicate.definition.clauses;
        for (clause, index) in procedure.clauses.iter().zip(0..) {
            let source =
                &sources[if is_primary { clause.source as usize } else { sources.len() - 1 }];
            let place = u64::from(is_directive) << 63
                | u64::from(source.file.0) << 32
                | u64::from(source.item);
            keyed.push((place, ProcId::new(id), index));
        }
    }
    // They are nearly in order, which this sort makes use of.
    keyed.par_sort_by_key(|&(place, ..)| place);
    let mut points = 0;
    for &(_, id, index) in &keyed {
        let procedure = &mut list[id.index()];
        let clause = &mut procedure.clauses[index as usize];
        let rows = program.predicate(procedure.predicate).definition.folded_after(clause.source);
        clause.first_point = points + 1;
        points += clause.atoms.len * (1 + rows);
    }
    (keyed.into_iter().map(|(_, id, index)| (id, index)).collect(), points)
}
