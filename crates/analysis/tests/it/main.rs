//! The integration tests of the analysis.

mod canonical;
mod clones;
mod compare;
mod conventional;
mod explain;
mod generate;
mod lints;
mod need;
mod reference;
mod slice;
mod taint;
mod wide;

use hornflow_ir::internal::model::Place;
use hornflow_ir::{Program, Project};

/// The program of these paths and texts, which must have no error.
#[track_caller]
fn program(files: &[(&str, &str)]) -> Program {
    let program = Program::new(Project::from_texts(files.iter().copied()), &[]);
    let faults = program.diagnostics().map(|(.., fault)| fault);
    let errors: Vec<_> =
        faults.filter(|fault| fault.severity() == hornflow_syntax::Severity::Error).collect();
    assert!(errors.is_empty(), "{errors:?} in {files:?}");
    program
}

fn line(program: &Program, place: Place) -> u32 {
    program.project.file(place.file).source.line(place.span.start())
}
