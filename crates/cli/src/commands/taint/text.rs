//! Taint paths for reading.

use std::io::{self, Write};

use hornflow_analysis::internal::{Caveat, TaintFlow};
use unicode_width::UnicodeWidthStr;

use super::View;
use crate::places;
use crate::style::Styles;
use crate::text::{count, safe};

const MOST_CAVEATS: usize = 6;

/// Calls deeper than this are not indented further.
const DEEPEST: usize = 8;

pub fn write(
    out: &mut impl Write,
    view: &View<'_>,
    each_call: bool,
    styles: Styles,
) -> io::Result<()> {
    let Styles { name, .. } = styles;
    let mut separator = "";
    let mut heading = |out: &mut dyn Write, source: usize, sink: usize, verdict: &str| {
        let pair = format!("{} → {}", view.sources[source], view.sinks[sink]);
        let gap = std::mem::replace(&mut separator, "\n");
        writeln!(out, "{gap}{name}{}{name:#}  {verdict}", safe(&pair))
    };
    for flow in &view.taint.flows {
        heading(out, flow.source, flow.sink, &count(flow.steps.len(), "step"))?;
        steps(out, view, flow, styles)?;
        caveats(out, view, "this path rests on an approximation", &flow.caveats, styles)?;
        if flow.calls_reached > 1 && !each_call {
            writeln!(
                out,
                "  the sink is reached at {} places; `--each-call` shows all",
                flow.calls_reached
            )?;
        }
    }
    for absence in &view.taint.absences {
        let verdict = if absence.caveats.is_empty() { "no flow" } else { "no flow found" };
        heading(out, absence.source, absence.sink, verdict)?;
        caveats(
            out,
            view,
            "this rests on an approximation; the data goes out of sight here",
            &absence.caveats,
            styles,
        )?;
    }
    Ok(())
}

/// Each line of source that the path passes, and under it what happens there.
fn steps(
    out: &mut impl Write,
    view: &View<'_>,
    flow: &TaintFlow,
    Styles { dim, accent, .. }: Styles,
) -> io::Result<()> {
    let project = &view.program.project;
    let labels: Vec<_> =
        flow.steps.iter().map(|step| places::file_and_line(project, step.place)).collect();
    let width = labels.iter().map(|label| label.width()).max().unwrap_or(0);
    let mut previous = None;
    let mut all: Vec<_> = flow.steps.iter().zip(&labels).collect();
    // Each cell of a list is a step, and reads like the one before.
    all.dedup_by_key(|&mut (step, label)| (label, step.depth, &step.description));
    for (step, label) in all {
        let indent = 2 * step.depth.min(DEEPEST);
        if previous.replace((label, indent)) != Some((label, indent)) {
            let (gap, code) =
                (width - label.width() + indent, places::line_text(project, step.place));
            writeln!(out, "  {dim}{label}{dim:#}{:gap$}  {code}", "")?;
        }
        writeln!(
            out,
            "  {:1$}    {accent}↳{accent:#} {2}",
            "",
            width + indent,
            safe(&step.description)
        )?;
    }
    Ok(())
}

fn caveats(
    out: &mut impl Write,
    view: &View<'_>,
    lead: &str,
    caveats: &[Caveat],
    styles: Styles,
) -> io::Result<()> {
    let Styles { warning, dim, .. } = styles;
    if !caveats.is_empty() {
        writeln!(out, "  {warning}approximate{warning:#}: {lead}")?;
    }
    for caveat in caveats.iter().take(MOST_CAVEATS) {
        let place = places::file_and_line(&view.program.project, caveat.place);
        writeln!(out, "    {dim}{place}{dim:#}  {}", safe(&caveat.reason))?;
    }
    if caveats.len() > MOST_CAVEATS {
        writeln!(out, "    and {} more; `--format json` lists all", caveats.len() - MOST_CAVEATS)?;
    }
    Ok(())
}
