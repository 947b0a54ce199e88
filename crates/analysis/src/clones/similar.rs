//! Aligns the candidates for `similar`, and keeps the closest pairs.

use std::cmp::Reverse;

use hornflow_ir::Program;
use hornflow_ir::internal::model::{Expr, GoalKind, PredId, Predicate, Variable};
use petgraph::unionfind::UnionFind;
use rayon::prelude::*;

use super::{CloneGroup, CloneOptions, candidates};
use crate::similarity::{Aligner, Classes, CloneKind, CloneMember, Tree, TreeBuilder, inexact};

struct Pair {
    ends: [u32; 2],
    similarity: f64,
    mapping: Vec<Option<usize>>,
}

/// The `similar` groups among `firsts`, of which no two are exact clones, and the predicates on
/// which an alignment ran out of budget.
pub(super) fn groups<'p>(
    program: &'p Program,
    classes: &Classes,
    firsts: &[PredId],
    options: CloneOptions,
) -> (Vec<CloneGroup<'p>>, Vec<PredId>) {
    let _span = tracing::info_span!("similar").entered();
    if options.similarity >= 1.0 {
        return Default::default();
    }
    let is_large = |&id: &PredId| classes.size(id) >= options.min_size;
    let mut ids: Vec<PredId> = firsts.iter().copied().filter(is_large).collect();
    ids.retain(|&id| !is_table(program.predicate(id)));
    ids.sort_unstable();
    let size = |end: u32| classes.size(ids[end as usize]);

    let mut proposed = candidates::propose(program, classes, &ids, options.similarity);
    let least = options.min_size.saturating_add(options.min_size / 2);
    proposed.retain(|&[first, second]| size(first).max(size(second)) >= least);
    let (mut pairs, exhausted) = confirm(program, classes, &ids, &proposed, options.similarity);
    tracing::debug!(predicates = ids.len(), proposed = proposed.len(), confirmed = pairs.len());

    // A family of near copies is shown by the closest pairs that connect it, not by all its pairs.
    pairs.sort_by_key(|pair| Reverse(pair.similarity.to_bits()));
    let mut families = UnionFind::<u32>::new(ids.len());
    pairs.retain(|pair| families.union(pair.ends[0], pair.ends[1]));
    let group = |Pair { ends, similarity, mapping }| {
        let [first, id] = ends.map(|end| ids[end as usize]);
        let second = CloneMember { program, id, kind: CloneKind::Similar, mapping };
        let smaller = classes.size(first).min(classes.size(id));
        CloneGroup {
            members: vec![CloneMember::first(program, first), second],
            size: classes.size(first),
            // The parts that differ count twice: they stay, and they must be passed as arguments.
            saved: (smaller as f64 * (2.0 * similarity - 1.0).max(0.0)).round() as usize,
            similarity,
            porting_trap: false,
        }
    };
    (pairs.into_iter().map(group).collect(), exhausted)
}

fn confirm(
    program: &Program,
    classes: &Classes,
    ids: &[PredId],
    proposed: &[[u32; 2]],
    threshold: f64,
) -> (Vec<Pair>, Vec<PredId>) {
    let _span = tracing::info_span!("align").entered();
    let start = || (TreeBuilder::new(program, classes), [Tree::default(), Tree::default()]);
    let outcomes: Vec<_> = (proposed.par_iter().with_max_len(32))
        .map_init(start, |(builder, trees), &ends| {
            for (tree, id) in trees.iter_mut().zip(ends.map(|end| ids[end as usize])) {
                if tree.id != Some(id) {
                    builder.build(id, tree);
                }
            }
            let mut aligner = Aligner::new(program, classes, &trees[0], &trees[1]);
            let pair = aligner.search(threshold).map(|alignment| Pair {
                ends,
                similarity: inexact(alignment.similarity),
                mapping: alignment.mapping,
            });
            (
                pair.filter(|pair| pair.similarity >= threshold),
                aligner.is_exhausted().then_some(ends),
            )
        })
        .collect();
    let exhausted = outcomes.iter().filter_map(|outcome| outcome.1).flatten();
    let exhausted = exhausted.map(|end| ids[end as usize]).collect();
    (outcomes.into_iter().filter_map(|outcome| outcome.0).collect(), exhausted)
}

/// Whether it only lists data: no clause calls anything or uses a variable twice. Tables
/// that share some rows are not near copies of a piece of code.
fn is_table(predicate: &Predicate) -> bool {
    let definition = &predicate.definition;
    let bodies = definition.clauses.iter().map(|clause| &clause.body);
    if bodies.chain(&definition.goals).any(|goal| matches!(goal.kind, GoalKind::Call(_))) {
        return false;
    }
    let mut seen = Vec::new();
    definition.clauses.iter().all(|clause| {
        let head = definition.exprs(clause.head);
        let mut is_row = true;
        seen.clear();
        seen.resize(clause.variables as usize, false);
        let mut visit = |variable: Variable, expr: &Expr| {
            let is_written = expr.name.as_str() != "_";
            is_row &= !(std::mem::replace(&mut seen[variable.index()], true) && is_written);
        };
        head.iter().for_each(|arg| definition.each_variable(arg, &mut visit));
        definition.each_goal(&clause.body, &mut |goal| {
            let args = definition.exprs(goal.args);
            args.iter().for_each(|arg| definition.each_variable(arg, &mut visit));
        });
        is_row
    })
}
