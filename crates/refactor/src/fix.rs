//! Carries out the safe fixes of findings, and of those that the fixes bring to light.

use hornflow_analysis::Finding;
use hornflow_analysis::internal::lints::{Applicability, Change};
use hornflow_ir::Program;
use hornflow_ir::internal::model::PredId;

use crate::reorder::NormalizeOptions;
use crate::request::whole_order;
use crate::rewriter::{Changed, Rewrite, Rewriter};
use crate::rounds::until_settled;
use crate::safety::{Caution, Judgement, ObstacleKind};

/// What fixes may do.
#[derive(Clone, Copy, Debug, Default)]
pub struct FixOptions {
    /// Change predicates that are exported, or that a goal from outside may call.
    pub exports: bool,
    pub force: bool,
}

/// The result of [`fix`].
#[derive(Debug)]
pub struct Fixed {
    pub rewrite: Rewrite,
    /// The program after the rewrite, if that changes anything.
    pub program: Option<Program>,
    /// What is still found, in that program.
    pub findings: Vec<Finding>,
}

/// Fixes what `find` finds until nothing more can be fixed.
pub fn fix(
    program: &Program,
    options: FixOptions,
    mut find: impl FnMut(&Program) -> Vec<Finding>,
) -> Fixed {
    let mut findings = Vec::new();
    let (rewrite, program) = until_settled(program, |program| {
        findings = find(program);
        if findings.iter().all(|finding| safe_change(finding).is_none()) {
            return Rewrite::default();
        }
        Rewriter::new(program).forcing(options.force).fix(&findings, options.exports)
    });
    Fixed { rewrite, program, findings }
}

fn safe_change(finding: &Finding) -> Option<&Change> {
    finding.fix().filter(|fix| fix.applicability == Applicability::Safe).map(|fix| &fix.change)
}

impl Rewriter<'_> {
    /// One round: the safe fixes of the first kind of which any goes through. Fixes of different
    /// kinds may touch the same text.
    pub fn fix(&self, findings: &[Finding], exports: bool) -> Rewrite {
        let restrict = |judgement: &mut Judgement| {
            if !exports {
                judgement.insist(Caution::Exported, ObstacleKind::Exported);
                judgement.insist(Caution::Outside, ObstacleKind::Outside);
            }
            judgement.insist(Caution::Tabled, ObstacleKind::Tabled);
            judgement.insist(Caution::Reindexed, ObstacleKind::Indexing);
        };
        let (mut dead, mut unused, mut orders) = (Vec::new(), Vec::new(), Vec::new());
        for change in findings.iter().filter_map(safe_change) {
            match change {
                Change::DeletePredicate(id) => dead.push(*id),
                Change::RemoveArgument { predicate, position } => {
                    unused.push((*predicate, *position))
                }
                Change::Reorder { predicate, order } => orders.push((*predicate, &order[..])),
                // No rule has plain edits that keep behaviour.
                Change::Edits(..) => {}
            }
        }
        let kinds: [&dyn Fn() -> Rewrite; 3] = [
            &|| self.delete(&dead, restrict),
            &|| self.remove_arguments(&unused, false, restrict),
            &|| self.reorder_all(&orders, exports),
        ];
        let mut skipped = Vec::new();
        for kind in kinds {
            let mut rewrite = kind();
            if !rewrite.files.is_empty() {
                return rewrite;
            }
            skipped.append(&mut rewrite.skipped);
        }
        skipped.sort_unstable();
        Rewrite { skipped, ..Rewrite::default() }
    }

    fn reorder_all(&self, orders: &[(PredId, &[usize])], exports: bool) -> Rewrite {
        let decide = |&(id, order): &(PredId, &[usize])| {
            let order = whole_order(self.program.predicate(id), order).ok()?;
            let options = NormalizeOptions { exports, ..NormalizeOptions::default() };
            Some((id, self.judge_unasked(id, &order, options), Changed::Reordered(order)))
        };
        self.carry_out_unasked(orders.iter().filter_map(decide).collect())
    }
}
