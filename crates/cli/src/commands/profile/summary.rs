//! The lines that end the text output.

use std::cmp::Reverse;
use std::collections::BTreeMap;
use std::io::{self, Write};

use hornflow_analysis::Analysis;
use hornflow_ir::Program;
use hornflow_ir::internal::model::Reason;
use hornflow_syntax::{Severity, Symbol};

use crate::input;
use crate::text::{count, safe};

/// How many callees are named for a reason.
const CALLEES_NAMED: usize = 3;

/// The number of errors in each file, by its id.
pub fn errors_by_file(program: &Program) -> Vec<usize> {
    let mut errors = vec![0; program.project.reported().count()];
    for (file, diagnostic) in input::diagnostics(program) {
        if let Some(errors) = errors.get_mut(file.index()) {
            *errors += usize::from(diagnostic.severity() == Severity::Error);
        }
    }
    errors
}

pub fn write(out: &mut impl Write, analysis: &Analysis<'_>) -> io::Result<()> {
    let errors = errors_by_file(analysis.program());
    let procedures = analysis.procedures().len();
    let predicates = analysis.procedures().filter(|procedure| procedure.is_primary()).count();
    let exact = analysis.procedures().filter(|procedure| procedure.is_exact()).count();
    write!(out, "{}, {}", count(errors.len(), "file"), count(predicates, "predicate"))?;
    // Rounded down, so that 100% means all.
    if let Some(share) = (exact * 100).checked_div(procedures) {
        write!(out, ", {}, {exact} exact ({share}%)", count(procedures, "procedure"))?;
    }
    if let errors @ 1.. = errors.iter().sum() {
        write!(out, ", {}", count(errors, "error"))?;
    }
    writeln!(out)?;
    write_reasons(out, analysis)
}

/// How many procedures have one reason, in all and for each callee.
#[derive(Default)]
struct Tally {
    procedures: usize,
    callees: BTreeMap<(Symbol, u32), usize>,
}

fn write_reasons(out: &mut impl Write, analysis: &Analysis<'_>) -> io::Result<()> {
    let mut tallies = BTreeMap::<Reason, Tally>::new();
    for procedure in analysis.procedures() {
        let all = procedure.flat().approximations.iter();
        let mut own: Vec<_> = all.map(|one| (one.reason, one.subject)).collect();
        own.sort_unstable();
        own.dedup();
        for same in own.chunk_by(|a, b| a.0 == b.0) {
            let tally = tallies.entry(same[0].0).or_default();
            tally.procedures += 1;
            for (name, arity) in same.iter().filter_map(|(_, subject)| *subject) {
                arity.into_iter().for_each(|it| *tally.callees.entry((name, it)).or_default() += 1);
            }
        }
    }
    let mut tallies = Vec::from_iter(tallies);
    tallies.sort_by_key(|(_, tally)| Reverse(tally.procedures));
    let Some((_, commonest)) = tallies.first() else { return Ok(()) };
    let width = commonest.procedures.to_string().len();
    writeln!(out, "procedures that are approximate, by reason:")?;
    for (reason, tally) in tallies {
        write!(out, "  {:>width$}  {}", tally.procedures, reason.as_str())?;
        let mut callees = Vec::from_iter(tally.callees);
        callees.sort_by_key(|&(_, procedures)| Reverse(procedures));
        for (nth, ((name, arity), _)) in callees.iter().take(CALLEES_NAMED).enumerate() {
            write!(out, "{} {}/{arity}", if nth == 0 { ":" } else { "," }, safe(name.as_str()))?;
        }
        writeln!(out, "{}", if callees.len() > CALLEES_NAMED { ", …" } else { "" })?;
    }
    Ok(())
}
