//! Profiles for reading.

use std::io::{self, Write};

use hornflow_analysis::Procedure;
use hornflow_domain::{Arrangement, PointSet};
use hornflow_ir::Mode;
use unicode_width::UnicodeWidthStr;

use super::View;
use super::operations::tally;
use crate::labels::{self, atom};
use crate::output::Output;
use crate::places::{Approximation, qualified_name};
use crate::style::Styles;
use crate::text::{safe, safe_path};

/// An argument's flows past this many are only counted.
const MOST_FLOWS: usize = 12;

pub fn write(out: &mut Output, view: &View<'_>, styles: Styles) -> io::Result<()> {
    out.write_each(view.analysis.roots(), |_, &id, out| {
        let procedure = view.analysis.procedure(id);
        let (names, arrangement) = (procedure.argument_names(), view.arrangement(procedure));
        Block { view, styles, procedure, names, arrangement }.write(out)
    })
}

/// The lines of one procedure.
struct Block<'a> {
    view: &'a View<'a>,
    styles: Styles,
    procedure: Procedure<'a>,
    names: Vec<&'a str>,
    arrangement: &'a Arrangement,
}

impl Block<'_> {
    fn write(&self, out: &mut Vec<u8>) -> io::Result<()> {
        self.heading(out)?;
        if self.view.ordered { self.ordered(out) } else { self.arguments(out) }?;
        self.order(out)?;
        self.caveats(out)?;
        writeln!(out)
    }

    fn heading(&self, out: &mut Vec<u8>) -> io::Result<()> {
        let (Styles { name, dim, .. }, procedure) = (self.styles, self.procedure);
        write!(out, "{name}{}", qualified_name(procedure.predicate()))?;
        let (at, source) = (procedure.location(), procedure.mode_source().as_str());
        let (path, line) = (safe_path(at.path()), at.line());
        writeln!(out, "{name:#}  {dim}{path}:{line}  (modes {source}){dim:#}")
    }

    fn arguments(&self, out: &mut Vec<u8>) -> io::Result<()> {
        let (Styles { input, output, accent, .. }, profile) =
            (self.styles, self.procedure.profile());
        let digits = self.names.len().to_string().len();
        let widest = self.names.iter().map(|name| name.width()).max().unwrap_or(0);
        let targets = profile.interactions().iter().map(|flow| self.names[flow.to()].width());
        let widest_target = targets.max().unwrap_or(0);
        for (position, &mode) in self.procedure.modes().iter().enumerate() {
            let (name, style) =
                (self.names[position], if mode == Mode::In { input } else { output });
            let (number, gap, mode) = (position + 1, widest - name.width(), mode.as_str());
            write!(out, "  {number:>digits$}  {name}{:gap$}  {style}{mode}{style:#}", "")?;
            let (flows, margin) = (profile.argument(position).o_sets(), digits + widest + 11);
            let (count, shown) =
                (flows.len(), if self.view.points { usize::MAX } else { MOST_FLOWS });
            for (nth, (points, to)) in flows.enumerate().take(shown) {
                match nth {
                    0 => write!(out, "{:1$}", "", 5 - mode.len()),
                    _ => write!(out, "\n{:margin$}", ""),
                }?;
                let (target, gap) = (self.names[to], widest_target - self.names[to].width());
                write!(out, "{accent}→ {target}{accent:#}{:gap$} ", "")?;
                for (label, count) in labels::of_flow(self.view.analysis, points) {
                    repeated(&label, count, out)?;
                }
                self.points(points, out)?;
            }
            if count > shown {
                write!(out, "\n{:margin$}→ {} more", "", count - shown)?;
            }
            writeln!(out)?;
        }
        Ok(())
    }

    fn points(&self, points: &PointSet, out: &mut Vec<u8>) -> io::Result<()> {
        if !self.view.points {
            return Ok(());
        }
        let dim = self.styles.dim;
        write!(out, "  {dim}")?;
        for (nth, point) in points.iter().enumerate() {
            write!(out, "{}{point}", if nth == 0 { "{" } else { ", " })?;
        }
        write!(out, "}}{dim:#}")
    }

    /// The paper's `opr`, which holds no name of a predicate or variable.
    fn ordered(&self, out: &mut Vec<u8>) -> io::Result<()> {
        let profile = self.procedure.profile().permuted(self.arrangement.permutation());
        let (accent, digits) = (self.styles.accent, self.names.len().to_string().len());
        for (argument, number) in profile.arguments().zip(1..) {
            write!(out, "  {number:>digits$}")?;
            if argument.o_sets().len() == 0 {
                writeln!(out, "  ∅")?;
            }
            for (nth, (points, to)) in argument.o_sets().enumerate() {
                let margin = if nth == 0 { 0 } else { digits + 2 };
                write!(out, "{:margin$}  {accent}→ {}{accent:#} ", "", to + 1)?;
                for (operation, count) in tally(self.view.analysis, points) {
                    repeated(&safe(&operation.to_string()), count, out)?;
                }
                self.points(points, out)?;
                writeln!(out)?;
            }
        }
        writeln!(out, "  ψ: {}", self.procedure.psi())
    }

    fn order(&self, out: &mut Vec<u8>) -> io::Result<()> {
        if self.names.len() < 2 {
            return Ok(());
        }
        let list = |positions: &[usize], separator| {
            positions.iter().map(|&old| self.names[old]).collect::<Vec<_>>().join(separator)
        };
        let order = list(self.arrangement.permutation().old_positions(), ", ");
        write!(out, "  order: {}({order})", atom(self.procedure.name()))?;
        let ties: Vec<_> = self.arrangement.ties().iter().map(|group| list(group, " ~ ")).collect();
        if !ties.is_empty() {
            write!(out, "  tied: {}", ties.join(", "))?;
        }
        writeln!(out)?;
        let (repair, warning) = (self.view.repair(self.procedure), self.styles.warning);
        for breach in repair.iter().flat_map(|repair| repair.breaches()) {
            let (name, why) = (breach.convention().as_str(), safe(breach.description()));
            writeln!(out, "  {warning}breaks {name}{warning:#}: {why}")?;
        }
        Ok(())
    }

    fn caveats(&self, out: &mut Vec<u8>) -> io::Result<()> {
        Approximation::write_list(out, &Approximation::distinct_of(self.procedure), self.styles)?;
        let warning = self.styles.warning;
        for search in self.view.exhausted(self.procedure, self.arrangement) {
            writeln!(out, "  {warning}note{warning:#}: the search for {search} ran out of budget")?;
        }
        Ok(())
    }
}

fn repeated(label: &str, count: usize, out: &mut Vec<u8>) -> io::Result<()> {
    if count == 1 { write!(out, "  {label}") } else { write!(out, "  {label}×{count}") }
}
