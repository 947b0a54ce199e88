//! The other places of a name, and where a variable's value flows.

use hashbrown::HashSet;
use hornflow_analysis::Analysis;
use hornflow_ir::Mode;
use hornflow_ir::internal::model::{Atom, FlatClause, Op, ProcId};
use hornflow_ir::internal::refs::{ReferenceKind, each_variable};
use hornflow_syntax::{Span, Symbol};
use lsp_types::{DocumentHighlight, DocumentHighlightKind, DocumentHighlightParams};

use super::Answer;
use crate::cursor::Variable;
use crate::view::View;

/// A variable itself is marked as written, which editors show more strongly, and the variables that
/// get some of its value as read.
pub fn highlights(
    view: View<'_>,
    params: DocumentHighlightParams,
) -> Answer<Vec<DocumentHighlight>> {
    let offset = view.offset(params.text_document_position_params.position);
    let highlight = |span: Span, is_source: bool| DocumentHighlight {
        range: view.range(span),
        kind: Some(if is_source {
            DocumentHighlightKind::WRITE
        } else {
            DocumentHighlightKind::READ
        }),
    };
    if let Some(variable) = view.variable_at(offset) {
        let (reached, mut found) = (reached(view, &variable), Vec::new());
        each_variable(variable.clause, &mut |term, _| {
            let is_own = variable.occurrences.binary_search(&term.span()).is_ok();
            if is_own || reached.contains(&term.name()) {
                found.push(highlight(term.span(), is_own));
            }
        });
        return Ok(found);
    }
    let all = view.reference_at(offset).map(|it| view.references_like(it)).unwrap_or_default();
    let here = all.into_iter().filter(|it| it.place.file == view.file);
    Ok(here.map(|it| highlight(it.name, it.kind == ReferenceKind::Head)).collect())
}

/// The names of the clause's variables that get data from `variable`, in the primary mode.
fn reached(view: View<'_>, variable: &Variable<'_>) -> HashSet<Symbol> {
    let Some((id, clause)) =
        flat_clause(view, variable.item).filter(|_| variable.name.as_str() != "_")
    else {
        return HashSet::new();
    };
    let analysis = Analysis::of(view.program, [id]);
    let procedure = analysis.flat().get(id);
    let variables = procedure.variables(clause);
    let mut holds: Vec<bool> = variables.iter().map(|it| it.name == Some(variable.name)).collect();
    let passes = |atom: &Atom, from: usize, to: usize| match atom.op {
        Op::Call(callee) if to < analysis.profile(callee).arity() => {
            analysis.profile(callee).interaction(from, to).is_some()
        }
        _ => true,
    };
    // Only a variable that is read before it is bound needs a second round.
    let mut again = true;
    while std::mem::take(&mut again) {
        for atom in procedure.atoms(clause) {
            let operands = || procedure.operands(atom).iter().enumerate();
            let sources =
                operands().filter(|(_, it)| it.mode() == Mode::In && holds[it.var().index()]);
            let sources: Vec<usize> = sources.map(|(from, _)| from).collect();
            for (to, output) in operands().filter(|(_, it)| it.mode() == Mode::Out) {
                let index = output.var().index();
                if !holds[index] && sources.iter().any(|&from| passes(atom, from, to)) {
                    holds[index] = true;
                    again |= variables[index].open;
                }
            }
        }
    }
    let names =
        variables.iter().zip(holds).filter(|(_, holds)| *holds).filter_map(|(it, _)| it.name);
    names.filter(|name| name.as_str() != "_").collect()
}

fn flat_clause(view: View<'_>, item: usize) -> Option<(ProcId, &FlatClause)> {
    let span = view.source_file().items[item].span;
    let head = view.references_in(span).find(|it| it.kind == ReferenceKind::Head)?;
    let (predicate, flat) = (head.callee.defined()?, view.program.procedures());
    let written = &view.program.predicate(predicate).definition.clauses;
    flat.of(predicate).find_map(|id| {
        let is_it = |clause: &&FlatClause| {
            clause.file == view.file && written[clause.source as usize].item as usize == item
        };
        Some((id, flat.get(id).clauses.iter().find(is_it)?))
    })
}
