//! A slice for reading: its own predicate first, then each callee, clause by clause.

use std::io::{self, Write};

use hornflow_analysis::Analysis;
use hornflow_analysis::internal::slice::{Criterion, SlicePoint};
use hornflow_ir::internal::model::ProcId;

use super::highlight::{self, Mark};
use crate::places;
use crate::style::Styles;
use crate::text::{count, safe};

pub fn write(
    out: &mut impl Write,
    analysis: &Analysis<'_>,
    id: ProcId,
    criterion: Criterion,
    mut points: Vec<SlicePoint>,
    styles: Styles,
) -> io::Result<()> {
    let (program, Styles { name, dim, .. }) = (analysis.program(), styles);
    let owner = |one: &SlicePoint| analysis.flat().get(one.procedure).predicate;
    let own = analysis.flat().get(id).predicate;
    points.sort_by_key(|one| (owner(one) != own, owner(one), one.clause, one.place));
    let predicates = points.chunk_by(|a, b| owner(a) == owner(b));
    heading(out, analysis, id, criterion, &points, predicates.clone().count(), styles)?;

    for points in predicates {
        let predicate = program.predicate(owner(&points[0]));
        let head = |one: &SlicePoint| predicate.definition.clauses[one.clause as usize].head_span;
        for points in points.chunk_by(|a, b| a.place.file == b.place.file) {
            let first =
                hornflow_ir::internal::model::Place { span: head(&points[0]), ..points[0].place };
            let (title, place) =
                (places::qualified_name(predicate), places::file_and_line(&program.project, first));
            writeln!(out, "\n{name}{title}{name:#}  {dim}{place}{dim:#}")?;
            let spans = points.iter().flat_map(|one| {
                let mark = if one.is_condition { Mark::Condition } else { Mark::Flow };
                [(head(one), Mark::None), (one.place.span, mark)]
            });
            highlight::write(
                out,
                &program.project.file(first.file).source,
                spans.collect(),
                styles,
            )?;
        }
    }
    Ok(())
}

fn heading(
    out: &mut impl Write,
    analysis: &Analysis<'_>,
    id: ProcId,
    criterion: Criterion,
    points: &[SlicePoint],
    predicates: usize,
    Styles { name, accent, warning, .. }: Styles,
) -> io::Result<()> {
    let procedure = analysis.procedure(id);
    let names = procedure.argument_names();
    let end = |end: Option<usize>| {
        end.map_or("any".to_owned(), |at| format!("{} ({})", safe(names[at]), at + 1))
    };
    let (title, from, to) =
        (places::qualified_name(procedure.predicate()), end(criterion.from), end(criterion.to));
    write!(out, "{name}{title}{name:#}  {accent}{from} → {to}{accent:#}: ")?;
    let conditions = points.iter().filter(|one| one.is_condition).count();
    if points.is_empty() {
        let modes: Vec<_> = procedure.modes().iter().map(|mode| mode.as_str()).collect();
        writeln!(out, "no flow in mode ({})", modes.join(", "))?;
    } else {
        write!(out, "{}", count(points.len() - conditions, "point"))?;
        if criterion.conditions {
            write!(out, " and {}", count(conditions, "condition"))?;
        }
        writeln!(out, " in {}", count(predicates, "predicate"))?;
    }
    let mut involved: Vec<ProcId> = points.iter().map(|one| one.procedure).chain([id]).collect();
    involved.sort_unstable();
    involved.dedup();
    let mut reasons = involved.iter().flat_map(|&id| &analysis.flat().get(id).approximations);
    if let Some(first) = reasons.next() {
        let place = places::file_and_line(&analysis.program().project, first.place);
        let more =
            Some(reasons.count()).filter(|&more| more > 0).map(|more| format!(", and {more} more"));
        writeln!(
            out,
            "{warning}approximate{warning:#}: {}  {place}{}",
            safe(&first.to_string()),
            more.unwrap_or_default()
        )?;
    }
    Ok(())
}
