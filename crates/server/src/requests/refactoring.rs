//! Carries out a refactoring, and words its refusal or its cautions.

use std::cell::OnceCell;

use hornflow_analysis::Conventions;
use hornflow_analysis::internal::lints::Change;
use hornflow_analysis::internal::roles::indicator;
use hornflow_ir::internal::model::PredId;
use hornflow_refactor::internal::{Obstacle, Rewrite, Rewriter, annotate, whole_order};
use lsp_types::WorkspaceEdit;

use crate::view::View;

#[derive(Clone, Debug)]
pub enum Plan {
    /// What the fix of a finding could ask for too.
    Change(Change),
    Rename(PredId, String),
    ConventionalOrder(PredId),
    Template(PredId),
    Merge {
        kept: PredId,
        copy: PredId,
    },
}

pub struct Outcome {
    pub edit: WorkspaceEdit,
    /// What the user should know once the edit is made.
    pub cautions: Vec<String>,
}

/// Finding the uses of all predicates takes time, so one request does it once at most.
pub struct Refactorer<'a> {
    view: View<'a>,
    rewriter: OnceCell<Rewriter<'a>>,
}

impl<'a> Refactorer<'a> {
    pub fn new(view: View<'a>) -> Refactorer<'a> {
        Refactorer { view, rewriter: OnceCell::new() }
    }

    /// The edit, or why there is none.
    pub fn carry_out(&self, plan: &Plan) -> Result<Outcome, String> {
        let (view, program) = (self.view, self.view.program);
        let rewriter = || self.rewriter.get_or_init(|| Rewriter::new(program));
        let rewrite = match *plan {
            Plan::Change(Change::Edits(file, ref edits)) => {
                let edit = view.workspace_edit(&[(file, edits.clone())]);
                return Ok(Outcome { edit, cautions: Vec::new() });
            }
            Plan::Change(Change::Reorder { predicate, ref order }) => {
                let order = whole_order(program.predicate(predicate), order);
                rewriter().reorder(predicate, order.map_err(|error| error.to_string())?)
            }
            Plan::Change(Change::RemoveArgument { predicate, position }) => {
                rewriter().remove_argument(predicate, position)
            }
            Plan::Change(ref deletion @ Change::DeletePredicate(_)) => {
                let mut findings = view.snapshot.findings(view.file).to_vec();
                findings.retain(|it| it.fix().is_some_and(|fix| fix.change == *deletion));
                rewriter().fix(&findings, true)
            }
            Plan::Merge { kept, copy } => {
                rewriter().merge(kept, copy).map_err(|error| error.to_string())?
            }
            Plan::Template(id) => annotate(program, Some(id)),
            Plan::ConventionalOrder(id) => {
                let order = Conventions::new(program).order_of(id).permutation().clone();
                if order.is_identity() {
                    return Err(format!(
                        "{} is in that order already.",
                        indicator(program.predicate(id))
                    ));
                }
                rewriter().reorder(id, order)
            }
            Plan::Rename(id, ref name) => {
                rewriter().rename(id, name).map_err(|error| error.to_string())?
            }
        };
        self.outcome(rewrite)
    }

    fn outcome(&self, rewrite: Rewrite) -> Result<Outcome, String> {
        let view = self.view;
        if let Some((id, obstacle)) = rewrite.skipped.first() {
            return Err(self.refusal(*id, obstacle));
        }
        if rewrite.files.is_empty() {
            return Err("There is nothing to change.".to_owned());
        }
        let cautions = rewrite.cautions.iter().map(|(id, caution, place)| {
            let name = indicator(view.program.predicate(*id));
            format!("{name} {} ({}).", caution.message(), view.file_and_line(*place))
        });
        let cautions = cautions.collect();
        let files: Vec<_> = rewrite.files.into_iter().map(|it| (it.file, it.edits)).collect();
        Ok(Outcome { edit: view.workspace_edit(&files), cautions })
    }

    fn refusal(&self, id: PredId, obstacle: &Obstacle) -> String {
        let (view, kind) = (self.view, obstacle.kind);
        let name = indicator(view.program.predicate(id));
        let mut text = format!(
            "Cannot change {name}: {} ({})",
            kind.reason(),
            view.file_and_line(obstacle.place)
        );
        if let Some(last) = obstacle.path.last() {
            text += &format!("; {} ({})", last.what, view.file_and_line(last.place));
        }
        format!("{text}. Help: {}.", kind.help())
    }
}
