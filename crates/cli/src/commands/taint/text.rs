//! Taint paths for reading.

use std::io::{self, Write};

use hornflow_analysis::taint::{Caveat, Endpoint, Flow, Step, StepKind};

use super::{Args, View};
use crate::places;
use crate::style::Styles;
use crate::text::{count, safe};

const MOST_CAVEATS: usize = 6;

/// A path with more steps is shown without the insides of the calls that it returns from.
const LONGEST_UNFOLDED: usize = 60;

/// Calls deeper than this are not indented further.
const DEEPEST: usize = 8;

pub fn write(out: &mut impl Write, view: &View<'_>, args: &Args, styles: Styles) -> io::Result<()> {
    let Styles { name, .. } = styles;
    let mut separator = "";
    let mut heading = |out: &mut dyn Write, source: &Endpoint, sink: &Endpoint, verdict: &str| {
        let pair = format!("{source} → {sink}");
        let gap = std::mem::replace(&mut separator, "\n");
        writeln!(out, "{gap}{name}{}{name:#}  {verdict}", safe(&pair))
    };
    for flow in &view.flows {
        heading(out, flow.source(), flow.sink(), &count(flow.steps().len(), "step"))?;
        steps(out, view, flow, styles)?;
        caveats(out, view, "this path rests on an approximation", flow.caveats(), styles)?;
        if flow.calls_reached() > 1 && !args.each_call {
            writeln!(
                out,
                "  the sink is reached at {} places; `--each-call` shows all",
                flow.calls_reached()
            )?;
        }
    }
    for absence in view.absences.iter().filter(|_| args.preset.is_none()) {
        let verdict = if absence.caveats().is_empty() { "no flow" } else { "no flow found" };
        heading(out, absence.source(), absence.sink(), verdict)?;
        caveats(
            out,
            view,
            "this rests on an approximation; the data goes out of sight here",
            absence.caveats(),
            styles,
        )?;
    }
    if args.preset.is_some() || view.known > 0 {
        summary(out, view, args, separator, styles)?;
    }
    Ok(())
}

/// What is not listed one by one: the flows in the baseline, and a preset's many pairs without a flow.
fn summary(
    out: &mut impl Write,
    view: &View<'_>,
    args: &Args,
    gap: &str,
    styles: Styles,
) -> io::Result<()> {
    write!(out, "{gap}{}", count(view.flows.len(), "flow"))?;
    if view.known > 0 {
        write!(out, ", and {} in the baseline", view.known)?;
    }
    if args.preset.is_none() {
        return writeln!(out);
    }
    if view.flows.is_empty() && view.known == 0 && view.absences.is_empty() {
        return writeln!(out, "; the program uses no source or no sink of the preset");
    }
    writeln!(
        out,
        "; none found for {} of a source and a sink",
        count(view.absences.len(), "pair")
    )?;
    let unseen =
        Caveat::sorted(view.absences.iter().flat_map(|it| it.caveats()).cloned().collect());
    caveats(out, view, "the data goes out of sight here", &unseen, styles)
}

/// Each line of source that the path passes, and under it what happens there.
fn steps(
    out: &mut impl Write,
    view: &View<'_>,
    flow: &Flow<'_>,
    Styles { dim, accent, .. }: Styles,
) -> io::Result<()> {
    let project = &view.program.project;
    let is_long = flow.steps().len() > LONGEST_UNFOLDED;
    let mut shown = if is_long { folded(flow.steps()) } else { flow.steps().iter().collect() };
    let hidden = flow.steps().len() - shown.len();
    let position = |step: &Step<'_>| {
        (step.location().place().file, places::line(project, step.location().place()), step.depth())
    };
    // Each cell of a list is a step, and reads like the one before.
    shown.dedup_by_key(|&mut step| (position(step), step.description()));
    let width = shown.iter().map(|step| position(step).1).max().unwrap_or(0).to_string().len();
    let mut previous: Option<&Step<'_>> = None;
    for step in shown {
        let (line, indent) = (position(step).1, 2 * step.depth().min(DEEPEST));
        if previous
            .is_none_or(|previous| previous.location().place().file != step.location().place().file)
        {
            writeln!(
                out,
                "  {dim}{}{dim:#}",
                places::file_and_line(project, step.location().place())
            )?;
        }
        if previous.replace(step).map(position) != Some(position(step)) {
            writeln!(
                out,
                "    {dim}{line:>width$} |{dim:#} {:indent$}{}",
                "",
                places::line_text(project, step.location().place())
            )?;
        }
        writeln!(
            out,
            "    {dim}{:width$} |{dim:#} {:indent$}  {accent}↳{accent:#} {}",
            "",
            "",
            safe(step.description())
        )?;
    }
    if hidden > 0 {
        writeln!(
            out,
            "  {} inside calls that return; `--format json` lists all",
            count(hidden, "more step")
        )?;
    }
    Ok(())
}

/// The steps, except those between a call and its own return.
fn folded<'a, 'p>(steps: &'a [Step<'p>]) -> Vec<&'a Step<'p>> {
    let (mut shown, mut calls) = (Vec::new(), Vec::new());
    for step in steps {
        match step.kind() {
            StepKind::Call => calls.push(shown.len() + 1),
            StepKind::Return => shown.truncate(calls.pop().unwrap_or(usize::MAX)),
            StepKind::Store => calls.clear(),
            _ => {}
        }
        shown.push(step);
    }
    shown
}

fn caveats(
    out: &mut impl Write,
    view: &View<'_>,
    lead: &str,
    caveats: &[Caveat<'_>],
    styles: Styles,
) -> io::Result<()> {
    let Styles { warning, dim, .. } = styles;
    if !caveats.is_empty() {
        writeln!(out, "  {warning}approximate{warning:#}: {lead}")?;
    }
    for caveat in caveats.iter().take(MOST_CAVEATS) {
        let place = places::file_and_line(&view.program.project, caveat.location().place());
        writeln!(out, "    {dim}{place}{dim:#}  {}", safe(caveat.reason()))?;
    }
    if caveats.len() > MOST_CAVEATS {
        writeln!(out, "    and {} more; `--format json` lists all", caveats.len() - MOST_CAVEATS)?;
    }
    Ok(())
}
