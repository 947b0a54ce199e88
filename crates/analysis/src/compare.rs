//! Aligns two predicates and anti-unifies them.
//!
//! It works on the clauses as they are written, so that what it marks and prints is the user's own
//! text, and takes from the definitions only what each call goes to.

mod clause;
pub(crate) mod declarations;
mod generalize;
pub(crate) mod lockstep;
pub(crate) mod mismatch;
mod names;
pub(crate) mod runnable;
mod text;
mod unmatched;
mod view;

use hornflow_ir::internal::model::{Place, PredId};
use hornflow_ir::{Program, Selector, SelectorError};

pub use self::clause::{ClausePair, ComparedClause};
use self::generalize::Generalizer;
pub use self::mismatch::Mismatch;
pub use self::names::Binding;
use self::names::Names;
pub use self::runnable::Generalization;
use self::view::View;
use crate::similarity::tree::Kind;
use crate::similarity::{
    Aligner, Classes, CloneKind, CloneMember, NEAR_COPY, Tree, TreeBuilder, inexact,
};

/// Two predicates aligned: how their arguments and clauses correspond, and what they share.
///
/// ```
/// use hornflow_analysis::Comparison;
/// use hornflow_ir::{Program, Project};
///
/// let text = "sum([], 0).  sum([X|Xs], S) :- sum(Xs, T), S is X + T.
///             product(1, []).  product(P, [N|Ns]) :- product(Q, Ns), P is N * Q.";
/// let program = Program::new(Project::from_texts([("folds.pl", text)]), &[]);
/// let comparison = Comparison::new(&program, &"sum/2".parse()?, &"product/2".parse()?)?;
///
/// assert_eq!(comparison.second().mapping(), [Some(1), Some(0)]);
/// assert_eq!(comparison.clauses()[0].generalization(), "sum([], Term1).");
/// # Ok::<(), hornflow_ir::SelectorError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Comparison<'p> {
    members: [CloneMember<'p>; 2],
    similarity: f64,
    clauses: Vec<ClausePair<'p>>,
    callees: Vec<[CloneMember<'p>; 2]>,
    exhausted: bool,
}

impl<'p> Comparison<'p> {
    /// Compares the two predicates that the selectors name.
    ///
    /// This finds the program's exact clones first. To compare many pairs, use
    /// [`Clones::compare`](crate::Clones::compare).
    pub fn new(
        program: &'p Program,
        first: &Selector,
        second: &Selector,
    ) -> Result<Comparison<'p>, SelectorError> {
        let (first, second) = (first.find(program)?, second.find(program)?);
        Ok(Comparison::of(program, first, second))
    }

    #[doc(hidden)]
    pub fn of(program: &'p Program, first: PredId, second: PredId) -> Comparison<'p> {
        Comparison::within(program, &Classes::new(program), first, second)
    }

    pub(crate) fn within(
        program: &'p Program,
        classes: &Classes,
        first: PredId,
        second: PredId,
    ) -> Comparison<'p> {
        let (mut builder, mut trees) = (TreeBuilder::new(program, classes), <[Tree; 2]>::default());
        builder.build(first, &mut trees[0]);
        builder.build(second, &mut trees[1]);
        let has_clauses = trees.iter().all(|tree| !tree.clauses().is_empty());
        let exact = classes.relate(program, first, second).filter(|_| has_clauses);
        let (kind, mapping) = exact.unzip();
        let mut aligner = Aligner::new(program, classes, &trees[0], &trees[1]);
        let alignment = aligner.align(mapping);
        let view = View::new(&aligner.pairing, &alignment);

        let pair = |first, id, kind, mapping| {
            [CloneMember::first(program, first), CloneMember { program, id, kind, mapping }]
        };
        let callee = |(one, other)| {
            let (kind, mapping) = classes.relate(program, one, other)?;
            Some(pair(one, other, kind, mapping))
        };
        Comparison {
            members: pair(
                first,
                second,
                kind.unwrap_or(CloneKind::Similar),
                alignment.mapping.clone(),
            ),
            similarity: if kind.is_some() { 1.0 } else { inexact(alignment.similarity) },
            clauses: clause_pairs(program, &view),
            callees: view.clone_callees().into_iter().filter_map(callee).collect(),
            exhausted: aligner.is_exhausted(),
        }
    }

    /// The first predicate.
    pub fn first(&self) -> &CloneMember<'p> {
        &self.members[0]
    }

    /// The second predicate, whose [mapping](CloneMember::mapping) is that of the comparison.
    pub fn second(&self) -> &CloneMember<'p> {
        &self.members[1]
    }

    /// What kind of clones they are, whatever their size. None if they are less alike than
    /// [`CloneOptions::SIMILARITY`](crate::CloneOptions::SIMILARITY).
    pub fn kind(&self) -> Option<CloneKind> {
        (self.similarity >= NEAR_COPY).then(|| self.second().kind())
    }

    /// The share that they have in common: 1 exactly when they are exact clones.
    pub fn similarity(&self) -> f64 {
        self.similarity
    }

    /// Every clause of both, in the first predicate's order.
    pub fn clauses(&self) -> &[ClausePair<'p>] {
        &self.clauses
    }

    /// A callee of each predicate, wherever the two are different predicates but exact clones.
    pub fn callees(&self) -> &[[CloneMember<'p>; 2]] {
        &self.callees
    }

    /// A predicate of this name that does the work of both, if they differ only in terms and in the
    /// predicates that they call. Do not call it from inside a parallel loop.
    pub fn generalize(&self, name: &str) -> Result<Generalization, Mismatch> {
        let [first, second] = &self.members;
        if second.kind == CloneKind::Reordered {
            return Err(mismatch::MismatchKind::Reordered.at(second.predicate().place));
        }
        runnable::generalize(first.program, [first.id, second.id], &second.mapping, name)
    }

    /// Whether the search ran out of budget. The generalization is still true, but a more specific
    /// one may exist.
    pub fn budget_exhausted(&self) -> bool {
        self.exhausted
    }
}

fn clause_pairs<'p>(program: &'p Program, view: &View<'_>) -> Vec<ClausePair<'p>> {
    let mut names = Names::new(variable_names(view).into_iter());
    let compared = |side: usize, index: u32| {
        let clause = &view.predicates()[side].definition.clauses[index as usize];
        let span = program.project.file(clause.file).items[clause.item as usize].span;
        let (place, differences) =
            (Place { file: clause.file, span }, view.differences(side, index));
        ComparedClause { program, index: index as usize, place, differences }
    };
    let pair = |[x, y]: [Option<u32>; 2]| {
        let (generalization, bindings) = match (x, y) {
            (Some(x), Some(y)) => Generalizer::clause(view, &mut names, [x, y]),
            _ => unmatched::generalize(view, &mut names, usize::from(x.is_none()), x.or(y)?),
        };
        let clauses = [x.map(|x| compared(0, x)), y.map(|y| compared(1, y))];
        Some(ClausePair { clauses, generalization, bindings })
    };
    view.clause_pairs().into_iter().filter_map(pair).collect()
}

/// The names that the variables of both predicates have.
fn variable_names(view: &View<'_>) -> Vec<&'static str> {
    let mut names = Vec::new();
    for side in 0..2 {
        for clause in view.tree(side).clauses() {
            let (text, mut waiting) = (view.side(side, clause), vec![clause]);
            while let Some(index) = waiting.pop() {
                let node = text.tree.node(index);
                names.extend(
                    (node.kind == Kind::Variable).then(|| text.term(index).name().as_str()),
                );
                waiting.extend(node.children());
            }
        }
    }
    names
}
