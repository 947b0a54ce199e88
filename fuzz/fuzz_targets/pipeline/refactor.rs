//! Every refactoring. Each reads its new texts again, and its edits must also apply to the old ones.

use hornflow_analysis::internal::order::OrderKind;
use hornflow_analysis::{Analysis, CheckOptions, Conventions, Procedure};
use hornflow_domain::Permutation;
use hornflow_ir::{Program, Selector};
use hornflow_refactor::internal::{NormalizeOptions, Rewrite, Rewriter};
use hornflow_refactor::{Changes, Refactorer};
use hornflow_syntax::apply_edits;

use crate::show;

pub fn reorder(analysis: &Analysis<'_>, chosen: &[Procedure<'_>]) {
    let program = analysis.program();
    let rewriter = Rewriter::new(program);
    for order in [OrderKind::Canonical, OrderKind::Paper] {
        let options = NormalizeOptions { order, exports: true, allow_reindex: true };
        verify(program, &rewriter.normalize(analysis, options));
    }
    let conventions = Conventions::new(program);
    for &procedure in chosen {
        conventions.repair(procedure);
        let visible = procedure.predicate().visible_arity() as usize;
        let reversed = (0..visible).rev().chain(visible..procedure.arity());
        let order = Permutation::new(reversed.collect()).expect("each position comes once");
        verify(program, &rewriter.reorder(procedure.flat().predicate, order));
    }
}

/// With `force`, a doubt stops nothing, so more of the editing is reached.
pub fn others(program: &Program, selectors: &[Selector], force: bool) {
    let refactorer = Refactorer::new(program).fix_exports();
    let refactorer = if force { refactorer.force() } else { refactorer };
    let mut outcomes =
        vec![refactorer.annotate(None), Ok(refactorer.fix(&CheckOptions::default()))];
    let names: Vec<_> = selectors.iter().map(Selector::to_string).collect();
    if let [first, .., last] = &names[..] {
        outcomes
            .extend([refactorer.merge(first, last), refactorer.generalize(first, last, "both")]);
    }
    for name in names.iter().take(2) {
        outcomes.push(refactorer.rename(name, "new name"));
        outcomes.push(refactorer.add_argument(name, "Added", "a:-b", Some(1)));
        outcomes.push(refactorer.remove_argument(name, "1"));
    }
    for outcome in outcomes {
        match outcome {
            Ok(changes) => verify_changes(program, &changes),
            Err(error) => assert!(!error.to_string().is_empty()),
        }
    }
}

fn verify(program: &Program, rewrite: &Rewrite) {
    rewrite.skipped.iter().for_each(|(_, obstacle)| show(program, obstacle.place));
    for new in &rewrite.files {
        let old = program.project.file(new.file).source.text();
        apply_edits(old, &new.edits).expect("the edits lie in the text and do not overlap");
    }
}

fn verify_changes(program: &Program, changes: &Changes) {
    for new in changes.files() {
        let old = program.project.files.iter().find(|file| file.path == new.path());
        let edited = apply_edits(old.expect("it was read").source.text(), new.edits());
        assert_eq!(edited.ok().as_deref(), Some(new.text()));
    }
}
