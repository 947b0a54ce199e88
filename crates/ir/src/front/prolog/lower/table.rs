//! Folds a large table of ground facts. Its rows stay terms, and are lowered when they are asked for.

use smallvec::SmallVec;

use super::Lowering;
use crate::front::prolog::catalog::ClauseSource;
use crate::model::definition::{Definition, FoldedRows};
use crate::refs::Resolver;
use crate::source::project::Language;

/// The fewest clauses that are folded, and how many are unfolded at a time.
const LARGE: usize = 1024;

/// So many clauses stay, for every pass to see that they are a table.
const KEPT: usize = 2;

impl Lowering<'_> {
    /// The definition with its rows folded, if it is a large table of ground facts.
    pub(super) fn table(&mut self, sources: &[ClauseSource]) -> Option<Definition> {
        if sources.iter().map(|source| source.items.len()).sum::<usize>() < LARGE {
            return None;
        }
        let mut folded = Vec::new();
        let is_table = sources.iter().all(|source| self.fold(source, &mut folded));
        self.errors.clear();
        self.assertions.clear();
        let definition = Definition { folded, ..self.builder.take() };
        is_table.then_some(definition)
    }

    /// Folds each clause that follows another in the text. False at the first that is no row.
    fn fold(&mut self, source: &ClauseSource, folded: &mut Vec<FoldedRows>) -> bool {
        self.enter(source);
        let mut previous = None;
        source.items.iter().all(|&item| {
            let Definition { clauses, exprs, .. } = &self.builder.definition;
            let (kept, kept_exprs) = (clauses.len(), exprs.len());
            self.clause(item);
            let definition = &mut self.builder.definition;
            let is_row =
                definition.clauses.get(kept).is_some_and(|it| definition.is_ground_fact(it));
            if previous.replace(item).is_some_and(|before| before + 1 == item) && kept >= KEPT {
                definition.clauses.truncate(kept);
                definition.exprs.truncate(kept_exprs);
                let clause = kept as u32 - 1;
                match folded.last_mut().filter(|rows| rows.clause == clause) {
                    Some(rows) => rows.count += 1,
                    None => folded.push(FoldedRows { clause, count: 1 }),
                }
            }
            is_row && self.language == Language::Prolog
        })
    }
}

impl<'a> Resolver<'a> {
    /// The rows that were folded out of a definition, a few at a time.
    pub fn unfold(self, definition: &'a Definition) -> impl Iterator<Item = Definition> + 'a {
        definition.folded.iter().flat_map(move |rows| {
            let before = &definition.clauses[rows.clause as usize];
            let (file, end) = (before.file, before.item + 1 + rows.count);
            // A ground fact resolves no name, so any namespace will do.
            let namespace = self.names.of_file(file).expect("it is a Prolog file");
            let mut lowering = Lowering::new(self);
            (before.item + 1..end).step_by(LARGE).map(move |start| {
                let items: SmallVec<_> = (start..end).take(LARGE).collect();
                lowering.definition(&[ClauseSource { file, namespace, items }])
            })
        })
    }
}
